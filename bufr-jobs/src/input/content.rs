//! What an input holds, once it is decompressed.

use std::io::{self, Read};

use super::Input;
use super::decompress::{self, Decompressed};
use crate::Settings;
use crate::error::describe;

/// How much of the start of an input is kept, to say what it is if it is not BUFR.
const HEAD_LENGTH: usize = 64;

/// It is not buffered.
pub struct Content {
    source: Box<dyn Read + Send>,
    head: Vec<u8>,
    pub is_compressed: bool,
}

impl Content {
    /// Errors, here and from reading, give the cause in plain words but not the name.
    pub fn open(input: &Input, settings: &Settings) -> io::Result<Self> {
        let open = || -> io::Result<Self> {
            let mut source = input.open_raw()?;
            let mut magic = Vec::with_capacity(decompress::MAGIC_LENGTH);
            source.by_ref().take(decompress::MAGIC_LENGTH as u64).read_to_end(&mut magic)?;
            let format = decompress::Format::of(&magic);
            let whole = io::Cursor::new(magic).chain(source);
            let source: Box<dyn Read + Send> = match format {
                Some(format) => {
                    Box::new(Decompressed::new(Box::new(whole), format, settings.max_decompressed))
                }
                None => Box::new(whole),
            };
            Ok(Self { source, head: Vec::new(), is_compressed: format.is_some() })
        };
        open().map_err(reworded)
    }

    /// Why an input that has been read to its end gave no message.
    pub fn why_no_messages(&self) -> String {
        const PACKED: [(&[u8], &str); 3] = [
            (b"PK\x03\x04", "a zip archive"),
            (b"\xfd7zXZ\0", "compressed with xz"),
            (b"\x28\xb5\x2f\xfd", "compressed with Zstandard"),
        ];
        const OTHER: [(&[u8], &str); 5] = [
            (b"\x89HDF", "HDF5 or NetCDF"),
            (b"CDF", "NetCDF"),
            (b"PAR1", "Parquet"),
            (b"CREX", "CREX"),
            (b"{", "JSON"),
        ];
        let head = self.head.as_slice();
        let find = |kinds: &[(&[u8], &'static str)]| {
            kinds.iter().find(|(magic, _)| head.starts_with(magic)).map(|&(_, kind)| kind)
        };
        if head.is_empty() {
            "no BUFR message: the input is empty".into()
        } else if head.windows(4).any(|word| word == b"GRIB") {
            "no BUFR message: this is GRIB, which is another format".into()
        } else if let Some(kind) = find(&PACKED) {
            format!("no BUFR message: this is {kind}; unpack it first")
        } else if decompress::Format::of(head).is_some() {
            "no BUFR message: this is compressed twice; unpack it first".into()
        } else if let Some(kind) = find(&OTHER) {
            format!("no BUFR message: this looks like {kind}")
        } else {
            "no BUFR message found".into()
        }
    }
}

impl Read for Content {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer).map_err(reworded)?;
        self.head.extend_from_slice(&buffer[..count.min(HEAD_LENGTH - self.head.len())]);
        Ok(count)
    }
}

fn reworded(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), describe(&error))
}
