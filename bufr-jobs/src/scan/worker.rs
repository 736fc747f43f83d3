//! The second reading: what each thread does.

use std::collections::BTreeMap;
use std::mem;
use std::ops::ControlFlow;

use bufr_typed::arrow::{Batcher, RecordBatch, is_ncep_table};
use bufr_typed::{Decoder, ErrorKind, Limits, Message, Worker};

use super::Plan;
use super::filter::RowFilter;
use crate::{Diagnostic, Error};

/// How much a thread may hold back for all the tables of a split scan together.
const MOST_HELD_BYTES: usize = 128 << 20;
const FEW_TABLES: usize = 16;
/// Where all rows are kept, a batch still ends at about this size.
const LARGE_BATCH_BYTES: usize = 128 << 20;

/// Turns the batches of one table into what is written, on the thread that decoded them.
pub(crate) trait RowEncoder {
    type Rows: Send;

    /// Whether the caller keeps all rows, so that fewer and larger batches cost no more memory.
    const KEEPS_ALL: bool = false;

    /// Takes a batch that has rows, and passes on whatever is ready.
    fn take(&mut self, batch: RecordBatch, pass: &mut dyn FnMut(Self::Rows)) -> Result<(), Error>;

    /// How many bytes are held back.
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
        passed_over: u64,
    },
    Diagnostic(Box<Diagnostic>),
    Failed(Error),
}

pub(super) struct Scanner<'a, E> {
    decoder: Decoder,
    plan: &'a Plan,
    limits: Limits,
    new_encoder: &'a dyn Fn(usize) -> E,
    /// Only for the tables that have had a message, as a split scan may have thousands.
    lanes: BTreeMap<usize, Lane<'a, E>>,
    /// The memory of all lanes.
    held: usize,
    /// How much input this thread takes at a time.
    share_bytes: usize,
    large_batch: LargeBatch,
    /// Of all the messages, those that this thread has not had.
    messages_left: u64,
    seen: u64,
    good: u64,
    rows: u64,
    passed_over: u64,
}

/// What has gone into a batch that grows in its final place.
#[derive(Default)]
struct LargeBatch {
    messages: u64,
    input_bytes: usize,
    moved_bytes: usize,
}

/// The rows on their way to one table.
struct Lane<'a, E> {
    batcher: Batcher,
    outlet: Outlet<'a, E>,
    input: Option<usize>,
}

/// What is done with the finished batches of one table.
struct Outlet<'a, E> {
    table: usize,
    filter: &'a RowFilter,
    encoder: E,
    /// The encoder's memory, which is slow to ask for.
    held: usize,
}

impl<E: RowEncoder> Outlet<'_, E> {
    /// Filters and encodes a batch, and adds its rows to `count`.
    fn take(
        &mut self,
        batch: bufr_typed::Result<RecordBatch>,
        count: &mut u64,
        send: Sender<'_, E::Rows>,
    ) -> ControlFlow<()> {
        let filter = self.filter;
        self.encode(send, |encoder, pass| {
            let batch = batch.map_err(|it| Error::Failed(it.to_string()))?;
            let batch = filter.apply(&batch).map_err(|it| Error::Failed(it.to_string()))?;
            *count += batch.num_rows() as u64;
            if batch.num_rows() > 0 { encoder.take(batch, pass) } else { Ok(()) }
        })
    }

    fn encode(
        &mut self,
        send: Sender<'_, E::Rows>,
        step: impl FnOnce(&mut E, &mut dyn FnMut(E::Rows)) -> Result<(), Error>,
    ) -> ControlFlow<()> {
        let (table, mut flow) = (self.table, ControlFlow::Continue(()));
        let outcome = step(&mut self.encoder, &mut |rows| {
            flow = if flow.is_break() { flow } else { send(Piece::Rows(table, rows)) };
        });
        self.held = self.encoder.memory();
        flow?;
        outcome.map_or_else(|error| send(Piece::Failed(error)), ControlFlow::Continue)
    }
}

impl<E> Lane<'_, E> {
    fn memory(&self) -> usize {
        self.batcher.memory() + self.outlet.held
    }
}

impl<'a, E: RowEncoder> Scanner<'a, E> {
    pub fn new(
        decoder: Decoder,
        plan: &'a Plan,
        share_bytes: usize,
        new_encoder: &'a dyn Fn(usize) -> E,
    ) -> Self {
        let (limits, lanes) = (plan.context.settings.row_limits(), BTreeMap::new());
        Self {
            decoder,
            plan,
            limits,
            new_encoder,
            lanes,
            held: 0,
            share_bytes,
            large_batch: LargeBatch::default(),
            messages_left: plan.messages,
            seen: 0,
            good: 0,
            rows: 0,
            passed_over: 0,
        }
    }

    /// The index of the table that the message is for, unless it is filtered out.
    fn table_of(&mut self, message: &Message<'_>) -> bufr_typed::Result<Option<usize>> {
        if !self.plan.filters.admits(message.header()) || is_ncep_table(message) {
            return Ok(None);
        }
        let Some(groups) = &self.plan.groups else { return Ok(Some(0)) };
        if let Some(&table) = groups.get(message.descriptor_bytes()) {
            return Ok(Some(table));
        }
        self.decoder.read(message)?;
        let cause = "the input changed while it was being converted";
        Err(message.locate(bufr_typed::Error::new(ErrorKind::InvalidInput, cause)))
    }

    fn append(
        &mut self,
        input: usize,
        table: usize,
        message: &Message<'_>,
        send: Sender<'_, E::Rows>,
    ) -> ControlFlow<()> {
        let (file, target) = (self.plan.inputs[input].name(), &self.plan.targets[table]);
        let lane = self.lanes.entry(table).or_insert_with(|| {
            let outlet = Outlet {
                table,
                filter: &target.filter,
                encoder: (self.new_encoder)(table),
                held: 0,
            };
            Lane { batcher: target.table.batcher(), outlet, input: None }
        });
        if lane.input.replace(input) != Some(input) {
            lane.batcher.set_file(file);
        }
        let (held_by_others, mut flow) = (self.held - lane.memory(), ControlFlow::Continue(()));
        let passed_over = lane.batcher.passed_over();
        let outcome =
            lane.batcher.append_in_slices(&mut self.decoder, message, &self.limits, &mut |batch| {
                flow = lane.outlet.take(batch, &mut self.rows, send);
                if flow.is_continue() {
                    // This also learns of a cancellation, where the filters leave no rows to send.
                    flow = send(Piece::Counts { seen: 0, good: 0, rows: 0, passed_over: 0 });
                }
                flow
            });
        flow?;
        self.held = held_by_others + lane.memory();
        if let Err(error) = outcome {
            return send(Piece::Diagnostic(Diagnostic::of_error(file, &error).into()));
        }
        self.good += 1;
        self.passed_over += lane.batcher.passed_over() - passed_over;
        for warning in lane.batcher.warnings() {
            let warning = Diagnostic::of_warning(file, message, warning);
            send(Piece::Diagnostic(warning.into()))?;
        }
        let is_large = E::KEEPS_ALL && !self.plan.filters.has_row_conditions();
        let large = &mut self.large_batch;
        if is_large {
            let batch_bytes = large.moved_bytes + lane.batcher.memory();
            // It ends with the share, with the input, or at its greatest size.
            let moved = lane.batcher.make_room(|| {
                (self.share_bytes as f64 / large.input_bytes as f64)
                    .min(1.0 + self.messages_left as f64 / large.messages as f64)
                    .min(LARGE_BATCH_BYTES as f64 / batch_bytes as f64)
            });
            large.moved_bytes += moved;
            if moved > 0 {
                // This learns of a cancellation.
                send(Piece::Counts { seen: 0, good: 0, rows: 0, passed_over: 0 })?;
            }
        }
        if large.moved_bytes >= LARGE_BATCH_BYTES || lane.batcher.is_full() {
            *large = LargeBatch::default();
            lane.outlet.take(lane.batcher.finish(), &mut self.rows, send)?;
            self.held = held_by_others + lane.memory();
            self.send_counts(send)?;
        }
        if self.held > MOST_HELD_BYTES && self.lanes.len() > 1 {
            self.end_batch(send)?;
        }
        ControlFlow::Continue(())
    }

    fn send_counts(&mut self, send: Sender<'_, E::Rows>) -> ControlFlow<()> {
        let [seen, good, rows] = [&mut self.seen, &mut self.good, &mut self.rows].map(mem::take);
        send(Piece::Counts { seen, good, rows, passed_over: mem::take(&mut self.passed_over) })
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
        self.messages_left = self.messages_left.saturating_sub(1);
        self.large_batch.messages += 1;
        self.large_batch.input_bytes += message.as_ref().map_or(0, |it| it.bytes().len());
        match message.and_then(|message| Ok((self.table_of(&message)?, message))) {
            Ok((Some(table), message)) => self.append(input, table, &message, send),
            Ok((None, _)) => ControlFlow::Continue(()),
            Err(error) => {
                let fault = Diagnostic::of_error(self.plan.inputs[input].name(), &error);
                send(Piece::Diagnostic(fault.into()))
            }
        }
    }

    fn end_batch(&mut self, send: Sender<'_, E::Rows>) -> ControlFlow<()> {
        for Lane { batcher, outlet, .. } in self.lanes.values_mut() {
            if !batcher.is_empty() {
                outlet.take(batcher.finish(), &mut self.rows, send)?;
            }
            outlet.encode(send, E::end)?;
        }
        self.large_batch = LargeBatch::default();
        // A batcher keeps its memory for the next batch, which pays only where there are few.
        if self.plan.targets.len() > FEW_TABLES {
            self.lanes.clear();
        }
        self.held = self.lanes.values().map(Lane::memory).sum();
        self.send_counts(send)
    }
}
