//! What ends a job early.

use std::{fmt, io};

use bufr_tables::text::counted;
use bufr_tables::{Diagnostics, Severity};

/// Why a job stops. A fault that it can go on from is a [`Diagnostic`](crate::Diagnostic) instead.
#[derive(Debug)]
pub enum Error {
    /// The options are wrong, or do not suit the data.
    Usage(String),
    /// The work cannot go on.
    Failed(String),
    /// The user's tables have errors.
    Tables(Diagnostics),
    /// The input to encode has this many faults, each of which the observer has been given.
    Rejected(u64),
    /// The reader of the output has gone, which is no fault.
    OutputClosed,
    /// The observer asked for the job to stop.
    Cancelled,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usage(cause) | Self::Failed(cause) => f.write_str(cause),
            Self::Tables(all) => {
                let errors = all.iter().filter(|it| it.severity == Severity::Error).count();
                let warnings = counted(all.len() - errors, "warning");
                write!(f, "the tables have {} and {warnings}", counted(errors, "error"))
            }
            Self::Rejected(faults) => {
                write!(f, "the input has {}", counted(*faults as usize, "fault"))
            }
            Self::OutputClosed => f.write_str("the output was closed"),
            Self::Cancelled => f.write_str("the job was cancelled"),
        }
    }
}

impl std::error::Error for Error {}

/// For errors of writing. Those of an [`Output`](crate::output::Output) name it.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::OutputClosed,
            _ => Self::Failed(describe(&error)),
        }
    }
}

/// The system's words for an error, without its number.
pub(crate) fn describe(error: &io::Error) -> String {
    let number = error.raw_os_error().map(|code| format!(" (os error {code})"));
    error.to_string().trim_end_matches(&number.unwrap_or_default()).to_owned()
}
