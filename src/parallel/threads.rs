//! Sharing batches among threads, and putting their outputs back in order.
//!
//! No thread only reads or only receives, as it would have to wait for a core at every batch. Each
//! in turn takes a batch from the source, and decodes it while the bytes are in its core's cache.
//! The calling thread also receives what is ready, whenever it has something to send itself.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{
    Receiver, Sender, SyncSender, TryRecvError, TrySendError, channel, sync_channel,
};
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use bufr_runtime::frame::store::MessageStore;

use super::{BATCH_BYTES, MessageSource, Parallel, Worker, weight};
use crate::Decoder;

/// How many outputs of one batch may wait before its worker does.
const WAITING_OUTPUTS: usize = 32;
/// How many finished batches may wait for a slow one before them; half as many if they are large.
pub(super) const WAITING_BATCHES: usize = 8;
const MOST_THREADS: usize = 1 << 12;
/// About how long a batch of small messages takes to read.
const EAGER_WAIT: Duration = Duration::from_micros(300);

/// The outputs of one batch. `None` ends them; it is lacking only if the worker panicked.
type Outputs<T> = Receiver<Option<T>>;

pub(super) fn run<W: Worker, E>(
    parallel: &Parallel,
    source: impl MessageSource,
    worker: impl Fn(Decoder) -> W + Sync,
    receive: impl FnMut(W::Output) -> Result<(), E>,
) -> Result<(), E> {
    let shared = &Shared {
        source: Mutex::new(Some(source)),
        batch_bytes: parallel.batch_bytes,
        is_stopped: AtomicBool::new(false),
    };
    let worker = || worker(parallel.decoder());
    thread::scope(|scope| {
        let count = parallel.threads.min(MOST_THREADS);
        let waiting = WAITING_BATCHES / if parallel.batch_bytes > BATCH_BYTES { 2 } else { 1 };
        let (tickets, taken) = sync_channel(count + waiting);
        let (queue, batches) = channel();
        let spawn = |_| {
            let (tickets, queue, worker) = (tickets.clone(), queue.clone(), &worker);
            let work = move || shared.work(worker(), &tickets, queue, &mut Waiting);
            thread::Builder::new().spawn_scoped(scope, work).ok()
        };
        let threads: Vec<_> = (1..count).map_while(spawn).collect();
        let mut inbox = Inbox { batches, taken, current: None, receive, outcome: None };
        shared.work(worker(), &tickets, queue, &mut inbox);
        let outcome = inbox.finish();
        shared.is_stopped.store(true, Ordering::Relaxed);
        for thread in threads {
            thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
        }
        outcome
    })
}

struct Shared<S> {
    source: Mutex<Option<S>>,
    batch_bytes: usize,
    is_stopped: AtomicBool,
}

impl<S: MessageSource> Shared<S> {
    /// Takes batches and works through them, until there are no more or none is wanted.
    fn work<W: Worker>(
        &self,
        mut worker: W,
        tickets: &SyncSender<()>,
        queue: Sender<Outputs<W::Output>>,
        post: &mut impl Post,
    ) {
        let is_stopped = || self.is_stopped.load(Ordering::Relaxed);
        let (mut batch, mut store) = (Vec::new(), MessageStore::default());
        let mut next_batch = || {
            // Before the lock, as the thread that makes room may be waiting for that.
            post.send(tickets, ())?;
            let mut source = lock_eagerly(&self.source)?;
            let feeder = source.as_mut()?;
            // Queueing under the lock is what keeps the order.
            let (outputs, receiver) = sync_channel(WAITING_OUTPUTS);
            queue.send(receiver).ok()?;
            store.clear();
            let mut bytes = 0;
            let flow = feeder.feed(|input, message| {
                bytes += weight(&message);
                batch.push((input, message.map(|message| store.push(message))));
                go_on_if(bytes < self.batch_bytes && !is_stopped())
            });
            source.take_if(|_| flow.is_continue());
            drop(source);
            store.pad();

            let mut send = |output| go_on_if(post.send(&outputs, Some(output)).is_some());
            for (input, message) in batch.drain(..).take_while(|_| !is_stopped()) {
                let message = message.map(|stored| store.get(stored));
                worker.message(input, message, &mut send).continue_value()?;
            }
            worker.end_batch(&mut send).continue_value()?;
            post.send(&outputs, None)
        };
        while next_batch().is_some() {}
    }
}

fn go_on_if(condition: bool) -> ControlFlow<()> {
    if condition { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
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

/// How a thread sends to the [`Inbox`].
trait Post {
    /// `None` if nothing more is wanted.
    fn send<M>(&mut self, to: &SyncSender<M>, item: M) -> Option<()>;
}

/// Any thread but the calling one.
struct Waiting;

impl Post for Waiting {
    fn send<M>(&mut self, to: &SyncSender<M>, item: M) -> Option<()> {
        to.send(item).ok()
    }
}

/// Receives outputs in order. Dropping it releases every thread that waits to send.
struct Inbox<T, R, E> {
    batches: Receiver<Outputs<T>>,
    /// A ticket for each batch that has not been received whole.
    taken: Receiver<()>,
    current: Option<Outputs<T>>,
    receive: R,
    /// Set once nothing more is to be received.
    outcome: Option<Result<(), E>>,
}

impl<T, R: FnMut(T) -> Result<(), E>, E> Inbox<T, R, E> {
    /// Takes one step, if it can or may wait. False if it did not.
    fn advance(&mut self, may_wait: bool) -> bool {
        fn next<M>(from: &Receiver<M>, may_wait: bool) -> Result<M, TryRecvError> {
            if may_wait { Ok(from.recv()?) } else { from.try_recv() }
        }
        let step = match &self.current {
            _ if self.outcome.is_some() => return false,
            None => next(&self.batches, may_wait).map(|outputs| self.current = Some(outputs)),
            Some(outputs) => next(outputs, may_wait).map(|output| match output {
                Some(output) => self.outcome = (self.receive)(output).err().map(Err),
                None => (self.current, _) = (None, self.taken.try_recv()),
            }),
        };
        if step == Err(TryRecvError::Disconnected) {
            self.outcome = Some(Ok(()));
        }
        step.is_ok()
    }

    fn finish(mut self) -> Result<(), E> {
        while self.advance(true) {}
        self.outcome.unwrap_or(Ok(()))
    }
}

impl<T, R: FnMut(T) -> Result<(), E>, E> Post for Inbox<T, R, E> {
    fn send<M>(&mut self, to: &SyncSender<M>, mut item: M) -> Option<()> {
        while let Err(TrySendError::Full(back)) = to.try_send(item) {
            item = back;
            self.advance(true).then_some(())?;
        }
        while self.advance(false) {}
        self.outcome.is_none().then_some(())
    }
}
