//! Files, bytes and streams, decompressed where need be.

mod content;
mod decompress;
mod files;
mod lzw;

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use bufr_tables::text::printable;
use same_file::Handle;

pub(crate) use self::content::Content;
pub(crate) use self::files::{Files, for_each_message};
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
}

#[derive(Clone)]
enum Source {
    Path(PathBuf),
    Stdin,
    Bytes(SharedBytes),
    /// Empty once a job has taken it.
    Stream(Arc<Mutex<Option<Stream>>>),
    Copy(SharedFile),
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

    fn new(name: &str, source: Source) -> Self {
        Self { name: printable(name).into(), source }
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
            Source::Bytes(_) | Source::Copy(_) => false,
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
        Ok(Self { name: self.name.clone(), source: Source::Copy(copy) })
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
        Ok(match &self.source {
            Source::Path(path) => {
                let file = File::open(path)?;
                if file.metadata()?.is_dir() {
                    return Err(io::Error::other("this is a directory; name the files in it"));
                }
                Box::new(file)
            }
            Source::Stdin => Box::new(io::stdin()),
            Source::Bytes(bytes) => Box::new(io::Cursor::new(bytes.clone())),
            Source::Stream(stream) => {
                let stream = stream.lock().unwrap_or_else(PoisonError::into_inner).take();
                stream.ok_or_else(|| io::Error::other("this stream has been read already"))?
            }
            Source::Copy(file) => Box::new(file.clone()),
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
