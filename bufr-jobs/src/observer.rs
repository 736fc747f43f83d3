//! How a caller follows a job, and stops it.

use std::collections::BTreeMap;
use std::mem;
use std::sync::{Mutex, PoisonError};

use bufr_tables::Diagnostics;

use crate::{Diagnostic, Location, Severity};

/// How many different warnings are remembered, to count their repeats. Further ones are all new.
const REMEMBERED_WARNINGS: usize = 1000;

/// Receives what a job has to say while it runs. Any of the job's threads may call it.
pub trait Observer: Send + Sync {
    /// A fault or a warning. Faults come in the order of the input.
    fn diagnostic(&self, diagnostic: Diagnostic);

    /// What is wrong with the user's tables, where that does not end the job.
    fn table_diagnostics(&self, diagnostics: &Diagnostics) {
        for found in diagnostics {
            let mut diagnostic = Diagnostic::warning(&found.message).in_file(&found.origin.file);
            if found.severity == bufr_tables::Severity::Error {
                diagnostic.severity = Severity::Fault;
            }
            let line = found.origin.line;
            self.diagnostic(if line > 0 {
                diagnostic.at(Location::of_row(line))
            } else {
                diagnostic
            });
        }
    }

    /// How far a scan or a conversion has come.
    fn progress(&self, _: Progress) {}

    /// Asked for each message or row. True ends the job with [`Cancelled`](crate::Error::Cancelled).
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// How far a job has come that reads its inputs twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The headers of this many messages have been read.
    Headers(u64),
    /// The data is being read.
    Data {
        /// The messages so far.
        done: u64,
        /// All the messages.
        total: u64,
    },
}

/// An observer that keeps the diagnostics.
#[derive(Debug, Default)]
pub struct Collector(Mutex<Vec<Diagnostic>>);

impl Collector {
    /// Those that have come since the last call.
    pub fn take(&self) -> Vec<Diagnostic> {
        mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Observer for Collector {
    fn diagnostic(&self, diagnostic: Diagnostic) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(diagnostic);
    }
}

/// Counts warnings that differ only in their figures, so that a caller can show the first alone.
#[derive(Debug, Default)]
pub struct Repeats(Mutex<BTreeMap<String, (String, u64)>>);

impl Repeats {
    /// Whether this is a warning like an earlier one. It is then counted.
    pub fn is_repeat(&self, diagnostic: &Diagnostic) -> bool {
        if diagnostic.severity == Severity::Fault {
            return false;
        }
        let wording = diagnostic.wording();
        let mut seen = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, count)) = seen.get_mut(&wording) {
            *count += 1;
            return true;
        }
        if seen.len() < REMEMBERED_WARNINGS {
            seen.insert(wording, (diagnostic.cause.clone(), 0));
        }
        false
    }

    /// The cause of each warning that was repeated and how often, since the last call.
    pub fn take(&self) -> Vec<(String, u64)> {
        let seen = mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        seen.into_values().filter(|&(_, count)| count > 0).collect()
    }
}
