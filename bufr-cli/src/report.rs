//! Diagnostics on standard error, and the exit status that follows from them.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use bufr_tables::text::{printable, printable_lines};
use bufr_typed::{ErrorKind, Message};

use crate::failure::Failure;

/// How many different warnings are remembered, to count their repeats. Further ones are all shown.
const REMEMBERED_WARNINGS: usize = 1000;

/// Prints and counts faults and warnings. Any fault makes the exit status 1.
#[derive(Debug, Default)]
pub struct Report {
    faults: AtomicU64,
    warnings: AtomicU64,
    /// How often each warning came again, by its text without figures.
    repeats: Mutex<BTreeMap<String, (String, u64)>>,
}

impl Report {
    /// Prints `file: cause`. A library error brings its own place: `message 3 (byte 812): …`.
    pub fn fault(&self, file: &str, cause: impl Display) {
        self.faults.fetch_add(1, Ordering::Relaxed);
        write_line(printable(&format!("{file}: {cause}")));
    }

    /// As [`fault`](Self::fault), with a word on the options that would get past the error.
    pub fn error(&self, file: &str, error: &bufr_typed::Error) {
        let advice = match error.kind() {
            ErrorKind::Limit => " (see --max-values, --max-layout-size and --max-nesting)",
            _ => "",
        };
        self.fault(file, format_args!("{error}{advice}"));
    }

    /// Prints `file: place: warning: cause` the first time. Later warnings that differ only in
    /// their figures are counted, and summed up at the end.
    pub fn warning(&self, file: &str, place: impl Display, cause: &str) {
        self.warnings.fetch_add(1, Ordering::Relaxed);
        let kind: String = cause.chars().filter(|character| !character.is_ascii_digit()).collect();
        let mut repeats = self.repeats.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, count)) = repeats.get_mut(&kind) {
            *count += 1;
            return;
        }
        if repeats.len() < REMEMBERED_WARNINGS {
            repeats.insert(kind, (cause.to_owned(), 0));
        }
        write_line(printable(&format!("{file}: {place}: warning: {cause}")));
    }

    /// Prints text that is neither a fault nor counted. It may have several lines.
    pub fn note(&self, text: impl Display) {
        write_line(printable_lines(&text.to_string()));
    }

    pub fn fault_count(&self) -> u64 {
        self.faults.load(Ordering::Relaxed)
    }

    pub fn warning_count(&self) -> u64 {
        self.warnings.load(Ordering::Relaxed)
    }

    /// Sums up the warnings that were not shown.
    pub fn summarise_warnings(&self) {
        let mut repeats = self.repeats.lock().unwrap_or_else(PoisonError::into_inner);
        for (first, count) in std::mem::take(&mut *repeats).into_values() {
            if count > 0 {
                write_line(printable(&format!("bufr: warning: {count} more like \"{first}\"")));
            }
        }
    }

    /// Says why the command stopped, if it did, and gives the exit status.
    pub fn conclude(self, outcome: Result<(), Failure>) -> ExitCode {
        if !matches!(outcome, Err(Failure::ClosedPipe)) {
            self.summarise_warnings();
        }
        if let Err(Failure::Usage(cause) | Failure::Fatal(cause)) = &outcome {
            self.note(format_args!("bufr: {cause}"));
        }
        ExitCode::from(match outcome {
            Ok(()) | Err(Failure::ClosedPipe) => u8::from(self.fault_count() > 0),
            Err(Failure::Fatal(_) | Failure::Reported) => 1,
            Err(Failure::Usage(_) | Failure::ReportedUsage) => 2,
        })
    }
}

/// Where a message stands in its file, worded as the library's errors word it.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    number: u64,
    offset: u64,
}

impl Place {
    pub fn of(message: &Message<'_>) -> Self {
        Self { number: message.number().unwrap_or(0), offset: message.offset() }
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "message {} (byte {})", self.number, self.offset)
    }
}

/// One write for a line keeps lines whole. If standard error fails there is nowhere to say so.
pub fn write_line(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
