//! Standard output, and files that appear under their name only when complete.

mod partial;

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use bufr_tables::text::printable;

use self::partial::Partial;
use crate::failure::{Failure, describe};
use crate::input::is_standard;

const BUFFER_LENGTH: usize = 64 << 10;

/// A buffered destination whose errors name it, so that `?` makes the right [`Failure`] of them.
///
/// Call [`finish`](Self::finish) at the end: a file that is dropped without that is removed.
pub struct Output {
    writer: BufWriter<Box<dyn Write + Send>>,
    name: String,
    partial: Option<Partial>,
}

impl Output {
    pub fn stdout() -> Self {
        Self::new(unbuffered_stdout(), "standard output".into(), None)
    }

    /// A file that replaces `path` when finished, unless that is one of `inputs`.
    ///
    /// `-` is standard output. Devices and pipes are written to directly, and a link is followed.
    pub fn create(path: &Path, inputs: &[PathBuf]) -> Result<Self, Failure> {
        if is_stdout(path) {
            return Ok(Self::stdout());
        }
        let name = printable(&path.to_string_lossy()).into_owned();
        let cannot = |error| cannot_write(&name, &error);
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|it| it.is_dir())
            || name.ends_with(std::path::is_separator)
        {
            return Err(Failure::Usage(format!("{name} is a directory; name a file to write")));
        }
        if let Some(existing) = &existing {
            if existing.is_file() && is_among(path, inputs) {
                let cause = format!("{name} is an input too; write to another file");
                return Err(Failure::Usage(cause));
            }
            // For a plain file this only proves the right to write, which renaming would not ask for.
            let file = File::options().write(true).open(path).map_err(cannot)?;
            if !existing.is_file() {
                return Ok(Self::new(Box::new(file), name, None));
            }
        }
        let permissions = existing.map(|it| it.permissions());
        let (file, partial) = Partial::create(path, permissions).map_err(cannot)?;
        Ok(Self::new(Box::new(file), name, Some(partial)))
    }

    /// As [`create`](Self::create), for bytes that a terminal must not be sent.
    pub fn create_binary(path: &Path, inputs: &[PathBuf]) -> Result<Self, Failure> {
        if is_stdout(path) && io::stdout().is_terminal() {
            let cause =
                "binary data is not written to a terminal; name a file with -o, or use a pipe";
            return Err(Failure::Usage(cause.into()));
        }
        Self::create(path, inputs)
    }

    fn new(sink: Box<dyn Write + Send>, name: String, partial: Option<Partial>) -> Self {
        Self { writer: BufWriter::with_capacity(BUFFER_LENGTH, sink), name, partial }
    }

    /// Whether dropping this takes back all that was written. A stream cannot.
    pub fn is_atomic(&self) -> bool {
        self.partial.is_some()
    }

    /// Writes what is left, and gives a file its name.
    pub fn finish(mut self) -> Result<(), Failure> {
        self.flush()?;
        let Self { writer, name, partial } = self;
        drop(writer);
        Ok(partial.map_or(Ok(()), Partial::complete).map_err(|it| cannot_write(&name, &it))?)
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes).map_err(|error| cannot_write(&self.name, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| cannot_write(&self.name, &error))
    }
}

fn is_stdout(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|name| path == Path::new(name))
}

#[cold]
fn cannot_write(name: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {}", describe(error)))
}

/// The standard library's handle searches all that is written for line ends.
fn unbuffered_stdout() -> Box<dyn Write + Send> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(File::from(descriptor));
    }
    Box::new(io::stdout())
}

/// Whether `path` is one of `inputs`, under any of its names.
fn is_among(path: &Path, inputs: &[PathBuf]) -> bool {
    let Ok(output) = Handle::from_path(path) else { return false };
    inputs.iter().any(|input| {
        if is_standard(input) {
            Handle::stdin().is_ok_and(|input| input == output)
        } else {
            // Opening a named pipe would wait for its writer, and then break it.
            input.is_file() && Handle::from_path(input).is_ok_and(|input| input == output)
        }
    })
}
