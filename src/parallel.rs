//! Decoding on several threads, with results in the order of the messages.
//!
//! No thread does nothing but read. Each worker in turn takes a batch from the source, and then
//! decodes it while the bytes are still in its core's cache. The calling thread receives results.

use std::io::Read;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};
use std::{mem, panic, thread};

use bufr_runtime::frame::store::MessageStore;

use crate::tables::Catalog;
use crate::{Decoder, Limits, Message, Messages, Reader, Result};

/// Enough to make handing over rare, and little enough to stay in a core's cache.
const BATCH_BYTES: usize = 256 << 10;
/// What a message or an error counts for in a batch, beyond its bytes.
const ITEM_BYTES: usize = 64;
/// How many outputs of one batch may wait before its worker does.
const WAITING_OUTPUTS: usize = 32;
/// How many finished batches may wait for a slow one before them.
const WAITING_BATCHES: usize = 4;
/// About how long a batch of small messages takes to read.
const EAGER_WAIT: Duration = Duration::from_micros(200);

/// Runs a function over messages on several threads, and gives the results in order.
///
/// Each thread has its own [`Decoder`]. Messages are shared out in batches, so that small ones
/// gain as much as large ones, and only a few batches are read ahead, so that memory is bounded.
///
/// ```
/// use bufr_typed::{Error, Parallel, messages};
///
/// # let (header, block) = (bufr_typed::Header::new(), ["001001".parse()?]);
/// # let mut encoder = bufr_typed::Encoder::new();
/// # let bytes = encoder.encode_values(&header, &block, [[3], [6]])?.repeat(5);
/// let mut values = 0;
/// Parallel::new().map(
///     messages(&bytes),
///     |decoder, message| Ok(decoder.read(message)?.values().count()),
///     |count| count.map(|count| values += count),
/// )?;
/// assert_eq!(values, 10);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Parallel {
    threads: usize,
    catalog: Catalog,
    limits: Limits,
    batch_bytes: usize,
}

impl Default for Parallel {
    fn default() -> Self {
        Self::new()
    }
}

impl Parallel {
    /// A thread for each core, with the bundled tables.
    pub fn new() -> Self {
        Self {
            threads: thread::available_parallelism().map_or(1, NonZeroUsize::get),
            catalog: Catalog::new(),
            limits: Limits::default(),
            batch_bytes: BATCH_BYTES,
        }
    }

    /// Uses this many threads. With 1 (or 0) the calling thread does all, and copies no message.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Gives each decoder these tables.
    #[must_use]
    pub fn with_catalog(self, catalog: Catalog) -> Self {
        Self { catalog, ..self }
    }

    /// Gives each decoder these limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Calls `work` for each message on some thread, and `receive` with each result on this one,
    /// in the order of the messages. A damaged message goes straight to `receive`, as an error.
    ///
    /// # Errors
    ///
    /// The first error that `receive` returns, which stops the work. The source may then have been
    /// read beyond that message.
    ///
    /// # Panics
    ///
    /// If `work` or `receive` does. No result of a later message is received.
    pub fn map<T: Send, E>(
        &self,
        source: impl MessageSource,
        work: impl Fn(&mut Decoder, &Message<'_>) -> Result<T> + Sync,
        mut receive: impl FnMut(Result<T>) -> Result<(), E>,
    ) -> Result<(), E> {
        let worker = |decoder| Mapper { decoder, work: &work, results: Vec::new() };
        // Batches only pay where results cross threads.
        let batch_bytes = if self.threads > 1 { self.batch_bytes } else { 0 };
        let parallel = self.clone().with_batch_bytes(batch_bytes);
        parallel.run(source, worker, |results| results.into_iter().try_for_each(&mut receive))
    }

    /// A decoder like those of the threads.
    #[doc(hidden)]
    pub fn decoder(&self) -> Decoder {
        Decoder::new().with_catalog(self.catalog.clone()).with_limits(self.limits)
    }
}

/// For the `bufr` program, whose output for one message may be too much to hold.
#[doc(hidden)]
impl Parallel {
    #[must_use]
    pub fn with_batch_bytes(self, batch_bytes: usize) -> Self {
        Self { batch_bytes, ..self }
    }

    /// As `map`, with a worker for each thread. Batches are the same for any number of threads.
    pub fn run<W: Worker, E>(
        &self,
        source: impl MessageSource,
        worker: impl Fn(Decoder) -> W + Sync,
        mut receive: impl FnMut(W::Output) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut source = Mutex::new(Some(source));
        if self.threads > 1
            && let Some(outcome) = self.run_on_threads(&source, &worker, &mut receive)
        {
            return outcome;
        }
        let Ok(Some(source)) = source.get_mut() else { return Ok(()) };
        let mut failure = None;
        let mut send = |output| match receive(output) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => {
                failure = Some(error);
                ControlFlow::Break(())
            }
        };
        let (mut worker, mut bytes) = (worker(self.decoder()), 0);
        let flow = source.feed(|input, message| {
            bytes += weight(&message);
            worker.message(input, message, &mut send)?;
            if bytes >= self.batch_bytes {
                bytes = 0;
                worker.end_batch(&mut send)?;
            }
            ControlFlow::Continue(())
        });
        if flow.is_continue() {
            let _ = worker.end_batch(&mut send);
        }
        failure.map_or(Ok(()), Err)
    }

    /// `None` if the system gives no thread at all.
    fn run_on_threads<W: Worker, E>(
        &self,
        source: &Mutex<Option<impl MessageSource>>,
        worker: &(impl Fn(Decoder) -> W + Sync),
        receive: impl FnMut(W::Output) -> Result<(), E>,
    ) -> Option<Result<(), E>> {
        let is_stopped = &AtomicBool::new(false);
        thread::scope(|scope| {
            let (queue, batches) = sync_channel(self.threads.min(1 << 12) + WAITING_BATCHES);
            let spawn = |_| {
                let queue = queue.clone();
                let work = move || self.work(source, worker(self.decoder()), &queue, is_stopped);
                thread::Builder::new().spawn_scoped(scope, work).ok()
            };
            let threads: Vec<_> = (0..self.threads).map_while(spawn).collect();
            drop(queue);
            let outcome = (!threads.is_empty()).then(|| receive_in_order(batches, receive));
            is_stopped.store(true, Ordering::Relaxed);
            for thread in threads {
                thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
            }
            outcome
        })
    }

    /// Takes batches and works through them, until there are no more or none is wanted.
    fn work<W: Worker>(
        &self,
        source: &Mutex<Option<impl MessageSource>>,
        mut worker: W,
        queue: &SyncSender<Outputs<W::Output>>,
        is_stopped: &AtomicBool,
    ) {
        let (mut batch, mut store) = (Vec::new(), MessageStore::default());
        let mut next_batch = || {
            let mut source = lock_eagerly(source)?;
            let feeder = source.as_mut()?;
            // Queueing under the lock is what keeps the order.
            let (outputs, receiver) = sync_channel(WAITING_OUTPUTS);
            queue.send(receiver).ok()?;
            store.clear();
            let mut bytes = 0;
            let flow = feeder.feed(|input, message| {
                bytes += weight(&message);
                batch.push((input, message.map(|message| store.push(message))));
                go_on_if(bytes < self.batch_bytes && !is_stopped.load(Ordering::Relaxed))
            });
            source.take_if(|_| flow.is_continue());
            drop(source);
            store.pad();

            let mut send = |output| go_on_if(outputs.send(Some(output)).is_ok());
            for (input, message) in batch.drain(..) {
                let flow = match message {
                    _ if is_stopped.load(Ordering::Relaxed) => return None,
                    Ok(stored) => worker.message(input, Ok(store.get(stored)), &mut send),
                    Err(error) => worker.message(input, Err(error), &mut send),
                };
                flow.continue_value()?;
            }
            worker.end_batch(&mut send).continue_value()?;
            outputs.send(None).ok()
        };
        while next_batch().is_some() {}
    }
}

/// Waits awake at first: the lock is held for less time than a sleeping thread takes to wake.
fn lock_eagerly<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    let start = Instant::now();
    while start.elapsed() < EAGER_WAIT {
        match mutex.try_lock() {
            Err(TryLockError::WouldBlock) => thread::yield_now(),
            outcome => return outcome.ok(),
        }
    }
    mutex.lock().ok()
}

/// The outputs of one batch. `None` ends them; it is lacking only if the worker panicked.
type Outputs<T> = Receiver<Option<T>>;

/// Returning drops the receivers, which releases every worker that waits to send.
fn receive_in_order<T, E>(
    batches: Receiver<Outputs<T>>,
    mut receive: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    for outputs in batches {
        loop {
            match outputs.recv() {
                Ok(Some(output)) => receive(output)?,
                Ok(None) => break,
                Err(_) => return Ok(()),
            }
        }
    }
    Ok(())
}

fn weight(message: &Result<Message<'_>>) -> usize {
    ITEM_BYTES + message.as_ref().map_or(0, |message| message.bytes().len())
}

fn go_on_if(condition: bool) -> ControlFlow<()> {
    if condition { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

/// What [`Parallel::map`] takes messages from: [`messages`](crate::messages) of a slice, a
/// [`Reader`], or a mutable reference to either.
pub trait MessageSource: Send {
    /// Gives `take` each message with the index of its input, until `take` breaks or they end.
    #[doc(hidden)]
    fn feed(
        &mut self,
        take: impl FnMut(usize, Result<Message<'_>>) -> ControlFlow<()>,
    ) -> ControlFlow<()>;
}

impl MessageSource for Messages<'_> {
    fn feed(
        &mut self,
        mut take: impl FnMut(usize, Result<Message<'_>>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.try_for_each(|message| take(0, message))
    }
}

impl<R: Read + Send> MessageSource for Reader<R> {
    fn feed(
        &mut self,
        mut take: impl FnMut(usize, Result<Message<'_>>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        while let Some(message) = self.next_message() {
            take(0, message)?;
        }
        ControlFlow::Continue(())
    }
}

impl<S: MessageSource> MessageSource for &mut S {
    fn feed(
        &mut self,
        take: impl FnMut(usize, Result<Message<'_>>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        (**self).feed(take)
    }
}

/// The state of one thread. It gathers output and sends it on in pieces of a bounded size, and
/// passes a `Break` from `send` straight up.
#[doc(hidden)]
pub trait Worker {
    type Output: Send;

    fn message(
        &mut self,
        input: usize,
        message: Result<Message<'_>>,
        send: &mut dyn FnMut(Self::Output) -> ControlFlow<()>,
    ) -> ControlFlow<()>;

    /// Sends all that is gathered: the next message may not be the one after the last.
    fn end_batch(
        &mut self,
        send: &mut dyn FnMut(Self::Output) -> ControlFlow<()>,
    ) -> ControlFlow<()>;
}

struct Mapper<F, T> {
    decoder: Decoder,
    work: F,
    results: Vec<Result<T>>,
}

impl<T: Send, F: Fn(&mut Decoder, &Message<'_>) -> Result<T>> Worker for Mapper<F, T> {
    type Output = Vec<Result<T>>;

    fn message(
        &mut self,
        _: usize,
        message: Result<Message<'_>>,
        _: &mut dyn FnMut(Self::Output) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.results.push(message.and_then(|message| (self.work)(&mut self.decoder, &message)));
        ControlFlow::Continue(())
    }

    fn end_batch(
        &mut self,
        send: &mut dyn FnMut(Self::Output) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        send(mem::take(&mut self.results))
    }
}

#[cfg(test)]
mod tests;
