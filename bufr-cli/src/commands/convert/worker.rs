//! The second reading: what each thread does.

use std::mem;
use std::ops::ControlFlow;

use bufr_typed::arrow::{Batcher, Table, is_ncep_table};
use bufr_typed::{Decoder, Error, ErrorKind, Message, Worker};

use super::destination::{Encoding, RowEncoder, Rows};
use super::filter::{Filters, RowFilter};
use super::survey::Groups;
use crate::report::Place;

type Send<'a> = &'a mut dyn FnMut(Piece) -> ControlFlow<()>;

/// One output.
pub struct Target {
    pub table: Table,
    pub filter: RowFilter,
    pub encoding: Encoding,
}

pub struct Job<'a> {
    pub targets: &'a [Target],
    pub groups: &'a Groups,
    pub filters: &'a Filters,
    pub names: &'a [String],
}

pub enum Piece {
    /// For the target with this index.
    Rows(usize, Rows),
    /// How many more messages were seen, and how many of those had no fault.
    Done {
        seen: u64,
        good: u64,
    },
    /// From the input with this index.
    Skipped(usize, Error),
    Warning(usize, Place, String),
    Failed(String),
}

pub struct Converter<'a> {
    decoder: Decoder,
    job: &'a Job<'a>,
    lanes: Vec<Lane<'a>>,
    seen: u64,
    good: u64,
}

/// The rows on their way to one target.
struct Lane<'a> {
    batcher: Batcher,
    encoder: RowEncoder<'a>,
    input: Option<usize>,
}

impl<'a> Converter<'a> {
    pub fn new(decoder: Decoder, job: &'a Job<'a>) -> Self {
        let lane = |target: &'a Target| Lane {
            batcher: target.table.batcher(),
            encoder: RowEncoder::new(&target.encoding),
            input: None,
        };
        Self { decoder, job, lanes: job.targets.iter().map(lane).collect(), seen: 0, good: 0 }
    }

    /// Gives the index of the lane that took the message, if one did.
    fn append(&mut self, input: usize, message: &Message<'_>) -> Result<Option<usize>, Error> {
        if !self.job.filters.admits(message.header()) || is_ncep_table(message) {
            return Ok(None);
        }
        let index = match self.job.groups {
            Some(groups) => groups.get(message.descriptor_bytes()).copied(),
            None => Some(0),
        };
        let Some(index) = index else {
            self.decoder.read(message)?;
            let cause = "the input changed while it was being converted";
            return Err(message.locate(Error::new(ErrorKind::InvalidInput, cause)));
        };
        let lane = &mut self.lanes[index];
        if lane.input.replace(input) != Some(input) {
            lane.batcher.set_file(&self.job.names[input]);
        }
        lane.batcher.append(&mut self.decoder, message).map(|()| Some(index))
    }

    fn drain(&mut self, index: usize, is_last: bool, send: Send<'_>) -> ControlFlow<()> {
        let Lane { batcher, encoder, .. } = &mut self.lanes[index];
        let mut encode = || -> Result<_, Box<dyn std::error::Error>> {
            let mut flow = ControlFlow::Continue(());
            let mut pass =
                |rows| flow = if flow.is_break() { flow } else { send(Piece::Rows(index, rows)) };
            if !batcher.is_empty() {
                encoder
                    .take(self.job.targets[index].filter.apply(&batcher.finish()?)?, &mut pass)?;
            }
            if is_last {
                encoder.end(&mut pass)?;
            }
            Ok(flow)
        };
        encode().unwrap_or_else(|error| send(Piece::Failed(error.to_string())))
    }

    fn count(&mut self, send: Send<'_>) -> ControlFlow<()> {
        send(Piece::Done { seen: mem::take(&mut self.seen), good: mem::take(&mut self.good) })
    }
}

impl Worker for Converter<'_> {
    type Output = Piece;

    fn message(
        &mut self,
        input: usize,
        message: Result<Message<'_>, Error>,
        send: Send<'_>,
    ) -> ControlFlow<()> {
        self.seen += 1;
        let outcome = match &message {
            Ok(message) => self.append(input, message).map(|index| (index, message)),
            Err(_) => {
                return message
                    .err()
                    .into_iter()
                    .try_for_each(|it| send(Piece::Skipped(input, it)));
            }
        };
        let (index, message) = match outcome {
            Ok((Some(index), message)) => (index, message),
            Ok((None, _)) => return ControlFlow::Continue(()),
            Err(error) => return send(Piece::Skipped(input, error)),
        };
        self.good += 1;
        for warning in self.lanes[index].batcher.warnings() {
            send(Piece::Warning(input, Place::of(message), warning.to_string()))?;
        }
        if self.lanes[index].batcher.is_full() {
            self.drain(index, false, send)?;
            self.count(send)?;
        }
        ControlFlow::Continue(())
    }

    fn end_batch(&mut self, send: Send<'_>) -> ControlFlow<()> {
        (0..self.lanes.len()).try_for_each(|index| self.drain(index, true, send))?;
        self.count(send)
    }
}
