//! The second reading: what each thread does.

use std::mem;
use std::ops::ControlFlow;

use bufr_typed::arrow::{Batcher, RecordBatch, is_ncep_table};
use bufr_typed::{Decoder, ErrorKind, Message, Worker};

use super::Plan;
use crate::{Diagnostic, Error, Location};

/// Turns the batches of one table into what is written, on the thread that decoded them.
pub(crate) trait RowEncoder {
    type Rows: Send;

    /// Takes a batch that has rows, and passes on whatever is ready.
    fn take(&mut self, batch: RecordBatch, pass: &mut dyn FnMut(Self::Rows)) -> Result<(), Error>;

    fn memory(&self) -> usize {
        0
    }

    /// Passes on all that is held back.
    fn end(&mut self, _pass: &mut dyn FnMut(Self::Rows)) -> Result<(), Error> {
        Ok(())
    }
}

type Sender<'a, R> = &'a mut dyn FnMut(Piece<R>) -> ControlFlow<()>;

/// What a thread sends to the caller's.
pub(super) enum Piece<R> {
    /// For the table with this index.
    Rows(usize, R),
    /// How many more messages were seen, how many of those were read, and the rows that they gave.
    Counts {
        seen: u64,
        good: u64,
        rows: u64,
    },
    Diagnostic(Box<Diagnostic>),
    Failed(Error),
}

pub(super) struct Scanner<'a, E> {
    decoder: Decoder,
    plan: &'a Plan,
    lanes: Vec<Lane<E>>,
    seen: u64,
    good: u64,
    rows: u64,
}

/// The rows on their way to one table.
struct Lane<E> {
    batcher: Batcher,
    encoder: E,
    input: Option<usize>,
}

impl<'a, E: RowEncoder> Scanner<'a, E> {
    pub fn new(decoder: Decoder, plan: &'a Plan, encoder: &'a dyn Fn(usize) -> E) -> Self {
        let lane = |index: usize| Lane {
            batcher: plan.targets[index].table.batcher(),
            encoder: encoder(index),
            input: None,
        };
        let lanes = (0..plan.targets.len()).map(lane).collect();
        Self { decoder, plan, lanes, seen: 0, good: 0, rows: 0 }
    }

    /// Gives the index of the lane that took the message, if one did.
    fn append(&mut self, input: usize, message: &Message<'_>) -> bufr_typed::Result<Option<usize>> {
        if !self.plan.filters.admits(message.header()) || is_ncep_table(message) {
            return Ok(None);
        }
        let index = match &self.plan.groups {
            Some(groups) => groups.get(message.descriptor_bytes()).copied(),
            None => Some(0),
        };
        let Some(index) = index else {
            self.decoder.read(message)?;
            let cause = "the input changed while it was being converted";
            return Err(message.locate(bufr_typed::Error::new(ErrorKind::InvalidInput, cause)));
        };
        let lane = &mut self.lanes[index];
        if lane.input.replace(input) != Some(input) {
            lane.batcher.set_file(self.plan.inputs[input].name());
        }
        lane.batcher.append(&mut self.decoder, message).map(|()| Some(index))
    }

    fn drain(&mut self, index: usize, is_last: bool, send: Sender<'_, E::Rows>) -> ControlFlow<()> {
        let Lane { batcher, encoder, .. } = &mut self.lanes[index];
        let mut encode = || {
            let mut flow = ControlFlow::Continue(());
            let mut pass =
                |rows| flow = if flow.is_break() { flow } else { send(Piece::Rows(index, rows)) };
            if !batcher.is_empty() {
                let batch = batcher.finish().map_err(|it| Error::Failed(it.to_string()))?;
                let batch = self.plan.targets[index].filter.apply(&batch);
                let batch = batch.map_err(|it| Error::Failed(it.to_string()))?;
                self.rows += batch.num_rows() as u64;
                if batch.num_rows() > 0 {
                    encoder.take(batch, &mut pass)?;
                }
            }
            if is_last {
                encoder.end(&mut pass)?;
            }
            Ok(flow)
        };
        encode().unwrap_or_else(|error| send(Piece::Failed(error)))
    }

    fn send_counts(&mut self, send: Sender<'_, E::Rows>) -> ControlFlow<()> {
        let [seen, good, rows] = [&mut self.seen, &mut self.good, &mut self.rows].map(mem::take);
        send(Piece::Counts { seen, good, rows })
    }
}

impl<E: RowEncoder> Worker for Scanner<'_, E> {
    type Output = Piece<E::Rows>;

    fn message(
        &mut self,
        input: usize,
        message: bufr_typed::Result<Message<'_>>,
        send: Sender<'_, E::Rows>,
    ) -> ControlFlow<()> {
        self.seen += 1;
        let file = self.plan.inputs[input].name();
        let (index, message) = match message.and_then(|it| Ok((self.append(input, &it)?, it))) {
            Ok((Some(index), message)) => (index, message),
            Ok((None, _)) => return ControlFlow::Continue(()),
            Err(error) => {
                return send(Piece::Diagnostic(Diagnostic::of_error(file, &error).into()));
            }
        };
        self.good += 1;
        for warning in self.lanes[index].batcher.warnings() {
            let warning = Diagnostic::warning(warning).in_file(file);
            send(Piece::Diagnostic(warning.at(Location::of_message(&message)).into()))?;
        }
        if self.lanes[index].batcher.is_full() {
            self.drain(index, false, send)?;
            self.send_counts(send)?;
        }
        ControlFlow::Continue(())
    }

    fn end_batch(&mut self, send: Sender<'_, E::Rows>) -> ControlFlow<()> {
        (0..self.lanes.len()).try_for_each(|index| self.drain(index, true, send))?;
        self.send_counts(send)
    }
}
