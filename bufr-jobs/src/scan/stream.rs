//! Batches for a caller that pulls them.

use std::sync::mpsc::{Receiver, sync_channel};
use std::{panic, thread};

use bufr_typed::arrow::RecordBatch;

use super::{RowEncoder, Scan, Totals};
use crate::{Context, Error};

/// How much input a thread takes at a time. No batch spans two such shares.
const BATCH_BYTES: usize = 2 << 20;

type ReadingThread = thread::JoinHandle<Result<(), Error>>;

/// The batches of a [`Scan`], in the order of the messages. None is empty, and an error is the last
/// item. Only a few are read ahead, and dropping this stops the reading.
#[derive(Debug)]
pub struct Batches {
    context: Context,
    running: Option<(Receiver<RecordBatch>, ReadingThread)>,
    failure: Option<Error>,
}

impl Scan {
    /// Reads the rows from the start, and hands each batch to `receive` on this thread. What there
    /// is to say goes to the observer of `context`, so that each reading can have its own.
    ///
    /// # Errors
    ///
    /// The first that `receive` gives, or if the job is cancelled.
    pub fn for_each_batch(
        &self,
        context: &Context,
        mut receive: impl FnMut(RecordBatch) -> Result<(), Error>,
    ) -> Result<Totals, Error> {
        self.run(context, BATCH_BYTES, |_| Unchanged::<false>, |_, batch| receive(batch))
    }

    /// As [`for_each_batch`](Self::for_each_batch), for a caller that keeps them all: the batches
    /// are fewer and larger, since every array has a price.
    ///
    /// # Errors
    ///
    /// The first that `receive` gives, or if the job is cancelled.
    pub fn for_each_large_batch(
        &self,
        context: &Context,
        mut receive: impl FnMut(RecordBatch) -> Result<(), Error>,
    ) -> Result<Totals, Error> {
        self.run(context, 2 * BATCH_BYTES, |_| Unchanged::<true>, |_, batch| receive(batch))
    }

    /// Reads the rows from the start. A bad message is reported to the observer and left out.
    pub fn batches(&self) -> Batches {
        let (scan, context) = (self.clone(), self.0.context.for_job());
        let ((sender, receiver), own) = (sync_channel(0), context.clone());
        let spawned = thread::Builder::new().spawn(move || {
            let send = |batch| sender.send(batch).map_err(|_| Error::Cancelled);
            scan.for_each_batch(&own, send).map(drop)
        });
        match spawned {
            Ok(thread) => Batches { context, running: Some((receiver, thread)), failure: None },
            Err(error) => Batches { context, running: None, failure: Some(error.into()) },
        }
    }
}

impl Iterator for Batches {
    type Item = Result<RecordBatch, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(Ok(batch)) = self.running.as_ref().map(|(receiver, _)| receiver.recv()) {
            return Some(Ok(batch));
        }
        if let Some((_, thread)) = self.running.take() {
            self.failure = thread.join().unwrap_or_else(|it| panic::resume_unwind(it)).err();
        }
        self.failure.take().map(Err)
    }
}

/// The thread is not waited for: its observer may need a lock that the caller holds.
impl Drop for Batches {
    fn drop(&mut self) {
        self.context.cancel();
    }
}

struct Unchanged<const KEEPS_ALL: bool>;

impl<const KEEPS_ALL: bool> RowEncoder for Unchanged<KEEPS_ALL> {
    type Rows = RecordBatch;

    const KEEPS_ALL: bool = KEEPS_ALL;

    fn take(&mut self, batch: RecordBatch, pass: &mut dyn FnMut(RecordBatch)) -> Result<(), Error> {
        pass(batch);
        Ok(())
    }
}
