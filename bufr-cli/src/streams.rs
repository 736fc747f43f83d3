//! File names as inputs and outputs, where `-` is a standard stream.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use bufr_jobs::output::Output;
use bufr_jobs::{Error, Input};

pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn is_stdout(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|name| path == Path::new(name))
}

pub fn input(path: &Path) -> Input {
    if is_dash(path) { Input::stdin() } else { Input::path(path) }
}

pub fn inputs(paths: &[PathBuf]) -> Vec<Input> {
    paths.iter().map(|path| input(path)).collect()
}

pub fn create(path: &Path, inputs: &[Input]) -> Result<Output, Error> {
    if is_stdout(path) { Ok(stdout()) } else { Output::create(path, inputs) }
}

/// As [`create`], for bytes that a terminal must not be sent.
pub fn create_binary(path: &Path, inputs: &[Input]) -> Result<Output, Error> {
    if is_stdout(path) && io::stdout().is_terminal() {
        let cause = "binary data is not written to a terminal; name a file with -o, or use a pipe";
        return Err(Error::Usage(cause.into()));
    }
    create(path, inputs)
}

/// Lets `job` write to standard output, and flushes that.
pub fn print<T>(job: impl FnOnce(&mut dyn Write) -> Result<T, Error>) -> Result<T, Error> {
    let mut output = stdout();
    let outcome = job(&mut output)?;
    output.finish().map(|()| outcome)
}

fn stdout() -> Output {
    const NAME: &str = "standard output";
    // The standard library's handle searches all that is written for line ends.
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Output::stream(NAME, std::fs::File::from(descriptor));
    }
    Output::stream(NAME, io::stdout())
}
