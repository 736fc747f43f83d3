//! What ends a command early.

use std::io::{self, IsTerminal};

use bufr_tables::text::{is_unprintable, printable_lines};

/// Why a command stops. A fault that the command can go on from goes to the `Report` instead.
#[derive(Debug)]
pub enum Failure {
    /// The command line is wrong. Exit status 2.
    Usage(String),
    /// The work cannot go on. Exit status 1.
    Fatal(String),
    /// The cause is already on standard error. Exit status 1.
    Reported,
    /// The argument parser has printed its complaint. Exit status 2.
    ReportedUsage,
    /// The reader of the output has gone, which is no fault.
    ClosedPipe,
}

/// For the errors of an `Output`, which name it.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Fatal(describe(&error)),
        }
    }
}

/// The system's words for an error, without its number.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error").map_or(text.as_str(), |(words, _)| words).to_owned()
}

/// Prints the help, the version or the complaint that the argument parser ended with.
pub fn from_parser(error: &clap::Error) -> Result<(), Failure> {
    if !error.use_stderr() {
        return Ok(error.print()?);
    }
    // A complaint quotes arguments, which may be file names with control characters in them.
    let is_harmless =
        |argument: std::ffi::OsString| !argument.to_string_lossy().contains(is_unprintable);
    if io::stderr().is_terminal() && std::env::args_os().all(is_harmless) {
        let _ = error.print();
    } else {
        crate::report::write_line(printable_lines(error.render().to_string().trim_end()));
    }
    Err(Failure::ReportedUsage)
}
