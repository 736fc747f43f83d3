//! Streams, and files that appear under their name only when complete.

#[cfg(feature = "codegen")]
pub(crate) mod folder;
mod partial;

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use bufr_tables::text::printable;
use same_file::Handle;

use self::partial::Partial;
pub use self::partial::remove_unfinished;
use crate::error::describe;
use crate::{Error, Input};

const BUFFER_LENGTH: usize = 64 << 10;

/// A buffered destination whose errors name it, so that `?` makes the right [`Error`] of them.
///
/// Call [`finish`](Self::finish) at the end: a file that is dropped without that is removed.
pub struct Output {
    writer: BufWriter<Box<dyn Write + Send>>,
    name: String,
    partial: Option<Partial>,
}

impl Output {
    /// A stream, and what errors call it.
    pub fn stream(name: &str, stream: impl Write + Send + 'static) -> Self {
        Self::new(Box::new(stream), name.into(), None)
    }

    /// A file that replaces `path` when finished. Devices and pipes are written to directly, and a
    /// link is followed.
    ///
    /// # Errors
    ///
    /// If `path` is a directory or one of `inputs`, or cannot be written.
    pub fn create(path: &Path, inputs: &[Input]) -> Result<Self, Error> {
        let name = printable(&path.to_string_lossy()).into_owned();
        let cannot = |error| cannot_write(&name, &error);
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|it| it.is_dir())
            || name.ends_with(std::path::is_separator)
        {
            return Err(Error::Usage(format!("{name} is a directory; name a file to write")));
        }
        if let Some(existing) = &existing {
            let is_input = |file| inputs.iter().any(|input| input.is_file(&file));
            if existing.is_file() && Handle::from_path(path).is_ok_and(is_input) {
                let cause = format!("{name} is an input too; write to another file");
                return Err(Error::Usage(cause));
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

    /// The same new output, for one among thousands: it keeps no file open and has a small buffer.
    #[cfg(feature = "convert")]
    pub(crate) fn among_many(mut self) -> Self {
        if let Some(partial) = &self.partial {
            self.writer =
                BufWriter::with_capacity(BUFFER_LENGTH / 8, Box::new(partial.reopening()));
        }
        self
    }

    fn new(sink: Box<dyn Write + Send>, name: String, partial: Option<Partial>) -> Self {
        Self { writer: BufWriter::with_capacity(BUFFER_LENGTH, sink), name, partial }
    }

    /// Whether dropping this takes back all that was written. A stream cannot.
    pub fn is_atomic(&self) -> bool {
        self.partial.is_some()
    }

    /// Writes what is left, and gives a file its name.
    ///
    /// # Errors
    ///
    /// If that fails. An unfinished file is then removed.
    pub fn finish(mut self) -> Result<(), Error> {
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

impl fmt::Debug for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Output").field(&self.name).finish()
    }
}

#[cold]
fn cannot_write(name: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {}", describe(error)))
}
