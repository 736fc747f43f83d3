//! Decoding on several threads, with results in the order of the messages.

mod threads;

use std::io::Read;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::{mem, thread};

use crate::tables::Catalog;
use crate::{Decoder, Limits, Message, Messages, Reader, Result};

/// Enough to make handing over rare, and little enough to stay in a core's cache.
const BATCH_BYTES: usize = 256 << 10;
/// What a message or an error counts for in a batch, beyond its bytes.
const ITEM_BYTES: usize = 64;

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

    /// Uses this many threads, the calling one among them. With 1 (or 0) no message is copied.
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
        mut source: impl MessageSource,
        worker: impl Fn(Decoder) -> W + Sync,
        mut receive: impl FnMut(W::Output) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.threads > 1 {
            return threads::run(self, source, worker, receive);
        }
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
}

fn weight(message: &Result<Message<'_>>) -> usize {
    ITEM_BYTES + message.as_ref().map_or(0, |message| message.bytes().len())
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
