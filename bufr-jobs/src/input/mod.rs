//! Files, bytes and streams, decompressed where need be.

mod content;
mod decompress;
mod files;
mod lzw;

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use bufr_tables::text::printable;
use same_file::Handle;

pub(crate) use self::content::Content;
pub(crate) use self::files::Files;
pub use self::files::for_each_message;
use crate::Error;
use crate::error::describe;

type Stream = Box<dyn Read + Send>;

/// Something for a job to read. Compression is recognised by the content.
///
/// Nothing is opened until a job comes to it, and what cannot be read is a fault of that job.
#[derive(Clone)]
pub struct Input {
    name: String,
    source: Source,
    part: Option<Arc<Part>>,
}

/// A stretch of a file that can be read by itself, as `scan::outline` finds them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part {
    /// It has the messages that start in this range. A message starts at the start, unless that is 0.
    pub range: Range<u64>,
    /// The number of its first message in the file.
    pub first_message: u64,
    /// The table messages in force at its start, as in NCEP's files.
    pub tables: Vec<u8>,
}

#[derive(Clone)]
enum Source {
    Path(PathBuf),
    Stdin,
    Bytes(SharedBytes),
    /// Empty once a job has taken it.
    Stream(Arc<Mutex<Option<Stream>>>),
    Copy(SharedFile),
    Opener(Arc<dyn Fn(u64) -> io::Result<Stream> + Send + Sync>),
}

impl Input {
    /// A file, a named pipe or a device.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self::new(&path.clone().to_string_lossy(), Source::Path(path))
    }

    /// The standard input of the process.
    pub fn stdin() -> Self {
        Self::new("(standard input)", Source::Stdin)
    }

    /// Bytes in memory. They are shared among the input's clones and readers.
    pub fn bytes(name: &str, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self::new(name, Source::Bytes(SharedBytes(Arc::new(bytes))))
    }

    /// A stream, which only one job can read unless it is made [`repeatable`](Self::repeatable).
    pub fn reader(name: &str, reader: impl Read + Send + 'static) -> Self {
        Self::new(name, Source::Stream(Arc::new(Mutex::new(Some(Box::new(reader))))))
    }

    /// What `open` gives from an offset on, as often as it is asked: an object in a store, say.
    pub fn opener(
        name: &str,
        open: impl Fn(u64) -> io::Result<Box<dyn Read + Send>> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, Source::Opener(Arc::new(open)))
    }

    /// The same input under another name.
    #[must_use]
    pub fn with_name(self, name: &str) -> Self {
        Self { name: printable(name).into(), ..self }
    }

    /// Only this part. Its messages keep the numbers and offsets that they have in the whole.
    #[must_use]
    pub fn with_part(self, part: Part) -> Self {
        Self { part: Some(part.into()), ..self }
    }

    fn new(name: &str, source: Source) -> Self {
        Self { name: printable(name).into(), source, part: None }
    }

    /// What diagnostics and the column `file` call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// An input that can be read many times. A stream or a pipe is copied to a temporary file,
    /// which has no name and so is gone however the process ends.
    ///
    /// # Errors
    ///
    /// If the copy cannot be made.
    pub fn repeatable(&self) -> Result<Self, Error> {
        let is_stream = match &self.source {
            Source::Path(path) => fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir()),
            Source::Stdin | Source::Stream(_) => true,
            Source::Bytes(_) | Source::Copy(_) | Source::Opener(_) => false,
        };
        // What cannot be opened is reported with the other faults of the inputs.
        let Some(Ok(mut stream)) = is_stream.then(|| self.open_raw()) else {
            return Ok(self.clone());
        };
        let copy = tempfile::tempfile().and_then(|mut file| {
            io::copy(&mut stream, &mut file)?;
            Ok(SharedFile { file: Arc::new(Mutex::new(file)), position: 0 })
        });
        let copy = copy.map_err(|error| {
            let (folder, cause) = (std::env::temp_dir(), describe(&error));
            Error::Failed(format!(
                "cannot copy {} to {}: {cause}; TMPDIR chooses another folder",
                self.name,
                folder.display()
            ))
        })?;
        Ok(Self { source: Source::Copy(copy), ..self.clone() })
    }

    pub(crate) fn as_path(&self) -> Option<&Path> {
        if let Source::Path(path) = &self.source { Some(path) } else { None }
    }

    /// Whether this reads that file, under any of its names.
    pub(crate) fn is_file(&self, file: &Handle) -> bool {
        match &self.source {
            Source::Stdin => Handle::stdin().is_ok_and(|it| it == *file),
            // Opening a named pipe would wait for its writer, and then break it.
            Source::Path(path) => {
                path.is_file() && Handle::from_path(path).is_ok_and(|it| it == *file)
            }
            _ => false,
        }
    }

    /// The bytes as they are stored.
    fn open_raw(&self) -> io::Result<Stream> {
        let start = self.part.as_ref().map_or(0, |part| part.range.start);
        Ok(match &self.source {
            Source::Stdin | Source::Stream(_) if start > 0 => {
                return Err(io::Error::other("a stream cannot be read in parts"));
            }
            Source::Path(path) => {
                let mut file = File::open(path)?;
                if file.metadata()?.is_dir() {
                    return Err(io::Error::other("this is a directory; name the files in it"));
                }
                if start > 0 {
                    file.seek(SeekFrom::Start(start))?;
                }
                Box::new(file)
            }
            Source::Stdin => Box::new(io::stdin()),
            Source::Bytes(bytes) => {
                let mut cursor = io::Cursor::new(bytes.clone());
                cursor.set_position(start);
                Box::new(cursor)
            }
            Source::Stream(stream) => {
                let stream = stream.lock().unwrap_or_else(PoisonError::into_inner).take();
                stream.ok_or_else(|| io::Error::other("this stream has been read already"))?
            }
            Source::Copy(file) => Box::new(SharedFile { position: start, ..file.clone() }),
            Source::Opener(open) => open(start)?,
        })
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.name).finish()
    }
}

#[derive(Clone)]
struct SharedBytes(Arc<dyn AsRef<[u8]> + Send + Sync>);

impl AsRef<[u8]> for SharedBytes {
    fn as_ref(&self) -> &[u8] {
        (*self.0).as_ref()
    }
}

/// An open file that each clone reads from its own position.
#[derive(Clone)]
struct SharedFile {
    file: Arc<Mutex<File>>,
    position: u64,
}

impl Read for SharedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.position))?;
        file.read(buffer).inspect(|&count| self.position += count as u64)
    }
}
