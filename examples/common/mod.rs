//! What the examples share: their input, their loop over messages and their exit status.

use std::error::Error;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;
use std::{env, fmt, fs};

use bufr_typed::{Decoder, Message};

/// Printing a message can fail in its data or in the output.
pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

type Print = fn(&mut Decoder, &Message<'_>, &mut dyn Write) -> Outcome;

/// Prints `heading`, then each message of the file that the argument names, or else of `sample`.
pub fn run(heading: &str, print: Print, sample: fn() -> bufr_typed::Result<Vec<u8>>) -> ExitCode {
    let input: Outcome<_> = match env::args_os().nth(1) {
        Some(path) => fs::read(&path).map_err(|it| format!("{}: {it}", path.display()).into()),
        None => sample().map_err(Into::into),
    };
    match input.and_then(|bytes| print_all(heading, print, &bytes)) {
        Ok(status) => status,
        Err(error) if error.downcast_ref().is_some_and(is_closed_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == ErrorKind::BrokenPipe
}

fn print_all(heading: &str, print: Print, bytes: &[u8]) -> Outcome<ExitCode> {
    let mut messages = bufr_typed::messages(bytes).peekable();
    messages.peek().ok_or("the file has no BUFR messages")?;

    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{heading}")?;
    let (mut decoder, mut status) = (Decoder::new(), ExitCode::SUCCESS);
    for message in messages {
        match message.map_err(Into::into).and_then(|it| print(&mut decoder, &it, &mut out)) {
            // A bad message is one error. The next still comes.
            Err(error) if error.is::<bufr_typed::Error>() => {
                eprintln!("skipped: {error}");
                status = ExitCode::FAILURE;
            }
            outcome => outcome?,
        }
    }
    out.flush()?;
    Ok(status)
}

/// A value for a table, with `-` for a missing one. It takes the width and precision asked for.
pub struct Shown<T>(pub Option<T>);

impl<T: fmt::Display> fmt::Display for Shown<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(f),
            None => write!(f, "{:>1$}", "-", f.width().unwrap_or(0)),
        }
    }
}
