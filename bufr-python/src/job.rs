//! Work on a thread of its own, so that Python's can wait without the GIL and answer Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use bufr_jobs::{Context, Diagnostic, Error, Observer, Repeats, Settings};
use pyo3::prelude::*;

use crate::errors::{self, BufrError};

/// How long Ctrl-C may go unanswered.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// How far the work may run ahead of Python. It bounds the memory of a reading.
const MOST_WAITING: usize = 2;

enum Event<T> {
    Item(T),
    Diagnostic(Box<Diagnostic>),
    End(PyResult<Result<(), Error>>),
}

/// The working thread's end of a [`Job`].
pub struct Link<T> {
    sender: SyncSender<Event<T>>,
    is_abandoned: AtomicBool,
    repeats: Repeats,
}

impl<T> Link<T> {
    /// Waits until there is room for the item.
    pub fn send(&self, item: T) -> Result<(), Error> {
        self.sender.send(Event::Item(item)).map_err(|_| Error::Cancelled)
    }
}

impl<T: Send> Observer for Link<T> {
    fn diagnostic(&self, diagnostic: Diagnostic) {
        if !self.repeats.is_repeat(&diagnostic) {
            let _ = self.sender.send(Event::Diagnostic(diagnostic.into()));
        }
    }

    fn is_cancelled(&self) -> bool {
        self.is_abandoned.load(Ordering::Relaxed)
    }
}

/// Running work that gives items. Dropping it stops the work.
pub struct Job<T> {
    /// Empty once the work has ended or failed.
    receiver: Mutex<Option<Receiver<Event<T>>>>,
    link: Arc<Link<T>>,
    reporter: Py<PyAny>,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(
        settings: Settings,
        reporter: Py<PyAny>,
        work: impl FnOnce(&Context, &Link<T>) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<Self> {
        let (sender, receiver) = sync_channel(MOST_WAITING);
        let link =
            Arc::new(Link { sender, is_abandoned: false.into(), repeats: Repeats::default() });
        let own = Arc::clone(&link);
        thread::Builder::new().name("bufr".into()).stack_size(8 << 20).spawn(move || {
            let outcome = errors::guarded(|| Ok(work(&Context::new(settings, own.clone()), &own)));
            let _ = own.sender.send(Event::End(outcome));
        })?;
        Ok(Self { receiver: Mutex::new(Some(receiver)), link, reporter })
    }

    /// The next item. The diagnostics before it go to the reporter. An exception ends the work.
    pub fn next(&mut self, py: Python<'_>) -> PyResult<Option<T>> {
        let item = self.wait(py);
        if !matches!(item, Ok(Some(_))) {
            self.link.is_abandoned.store(true, Ordering::Relaxed);
            *self.receiver.get_mut().unwrap_or_else(PoisonError::into_inner) = None;
        }
        item
    }

    fn wait(&self, py: Python<'_>) -> PyResult<Option<T>> {
        let (reporter, receiver) = (self.reporter.bind(py), &self.receiver);
        loop {
            py.check_signals()?;
            let event = py.detach(|| {
                let receiver = receiver.lock().unwrap_or_else(PoisonError::into_inner);
                receiver.as_ref().map(|it| it.recv_timeout(SIGNAL_INTERVAL))
            });
            match event {
                Some(Ok(Event::Item(item))) => return Ok(Some(item)),
                Some(Ok(Event::Diagnostic(found))) => errors::report(reporter, &found)?,
                Some(Ok(Event::End(outcome))) => {
                    reporter.call_method1("end", (self.link.repeats.take(),))?;
                    return outcome?.map(|()| None).map_err(errors::exception);
                }
                Some(Err(RecvTimeoutError::Timeout)) => {}
                Some(Err(RecvTimeoutError::Disconnected)) | None => return Ok(None),
            }
        }
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.link.is_abandoned.store(true, Ordering::Relaxed);
    }
}

/// Does work that has one result.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    settings: Settings,
    reporter: Py<PyAny>,
    work: impl FnOnce(&Context) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let send = |context: &Context, link: &Link<T>| link.send(work(context)?);
    let mut job = Job::start(settings, reporter, send)?;
    let result = job.next(py)?;
    job.next(py)?;
    result.ok_or_else(|| BufrError::new_err("the work ended without a result"))
}
