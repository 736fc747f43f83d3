//! Diagnostics on standard error, and the exit status that follows from them.

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use bufr_jobs::{Diagnostic, Error, Observer, Repeats, Severity};
use bufr_tables::Diagnostics;
use bufr_tables::text::{is_unprintable, printable, printable_lines};

const FAILED: u8 = 1;
const WRONG_USAGE: u8 = 2;

/// Prints faults and warnings. Any fault makes the exit status 1.
#[derive(Default)]
pub struct Terminal {
    has_faults: AtomicBool,
    repeats: Repeats,
    #[cfg(feature = "convert")]
    pub bar: crate::progress::Bar,
}

impl Observer for Terminal {
    /// Of warnings that differ only in their figures, the first is shown and the rest are counted.
    fn diagnostic(&self, diagnostic: Diagnostic) {
        if self.repeats.is_repeat(&diagnostic) {
            return;
        }
        let line = format!("{}{diagnostic}", if diagnostic.file.is_none() { "bufr: " } else { "" });
        match diagnostic.severity {
            Severity::Fault => self.fault(line),
            Severity::Warning => self.note(printable(&line)),
        }
    }

    fn table_diagnostics(&self, diagnostics: &Diagnostics) {
        diagnostics.iter().for_each(|diagnostic| self.note(format_args!("{diagnostic}\n")));
    }

    #[cfg(feature = "convert")]
    fn progress(&self, progress: bufr_jobs::Progress) {
        self.bar.update(progress);
    }
}

impl Terminal {
    pub fn fault(&self, line: impl Display) {
        self.fail();
        self.note(printable(&line.to_string()));
    }

    /// Makes the exit status 1, and prints nothing.
    pub fn fail(&self) {
        self.has_faults.store(true, Ordering::Relaxed);
    }

    /// Prints text that does not change the exit status. It may have several lines.
    pub fn note(&self, text: impl Display) {
        let print = || write_line(printable_lines(&text.to_string()));
        #[cfg(feature = "convert")]
        let print = || self.bar.suspend(print);
        print();
    }

    /// Sums up the warnings that were not shown.
    pub fn summarise_warnings(&self) {
        for (first, count) in self.repeats.take() {
            self.note(printable(&format!("bufr: warning: {count} more like \"{first}\"")));
        }
    }

    /// Says why the command stopped, if it did, and gives the exit status.
    pub fn conclude(&self, outcome: Result<(), Error>) -> u8 {
        if !matches!(outcome, Err(Error::OutputClosed)) {
            self.summarise_warnings();
        }
        let error = match outcome {
            Ok(()) | Err(Error::OutputClosed) => {
                return if self.has_faults.load(Ordering::Relaxed) { FAILED } else { 0 };
            }
            Err(error) => error,
        };
        if let Error::Tables(diagnostics) = &error {
            self.table_diagnostics(diagnostics);
        }
        error.to_string().lines().for_each(|line| self.note(format_args!("bufr: {line}")));
        if let Error::Usage(_) = error { WRONG_USAGE } else { FAILED }
    }

    /// Prints the help, the version or the complaint that the argument parser ended with.
    pub fn conclude_parsing(&self, error: &clap::Error, arguments: &[OsString]) -> u8 {
        if !error.use_stderr() {
            return self.conclude(error.print().map_err(Error::from));
        }
        // A complaint quotes arguments, which may be file names with control characters in them.
        let is_harmless =
            |argument: &OsString| !argument.to_string_lossy().contains(is_unprintable);
        if io::stderr().is_terminal() && arguments.iter().all(is_harmless) {
            let _ = error.print();
        } else {
            self.note(error.render().to_string().trim_end());
        }
        WRONG_USAGE
    }
}

/// One write for a line keeps lines whole. If standard error fails there is nowhere to say so.
pub fn write_line(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
