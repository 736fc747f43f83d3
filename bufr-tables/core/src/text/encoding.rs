//! Tells a file's encoding from its bytes.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

/// The text of a file.
#[derive(Debug)]
pub struct Decoded<'a> {
    /// The text, without a byte-order mark.
    pub text: Cow<'a, str>,
    /// The first line, from 1, that was not Unicode and so was read as Windows-1252.
    pub guessed_line: Option<u32>,
}

/// Reads UTF-8, UTF-16 or UTF-32, and any other bytes as Windows-1252.
///
/// # Errors
///
/// If the bytes are not text. The cause completes "the file ...".
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, &'static str> {
    let decoded = match (bytes, Wide::detect(bytes)) {
        ([b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..], _) => {
            return Err("is a workbook or an archive, not CSV text");
        }
        ([0x1f, 0x8b, ..], _) => return Err("is compressed with gzip"),
        (_, Some(encoding)) => {
            let mut text = String::new();
            let read = Transcoder::new(bytes, encoding).read_to_string(&mut text);
            read.map_err(|_| encoding.damage())?;
            if text.starts_with('\u{feff}') {
                text.remove(0);
            }
            Decoded { text: Cow::Owned(text), guessed_line: None }
        }
        ([0xef, 0xbb, 0xbf, rest @ ..] | rest, None) => utf8_or_windows_1252(rest),
    };
    if decoded.text.as_bytes().contains(&0) {
        return Err("holds NUL bytes, so it is not text, or not in one encoding");
    }
    Ok(decoded)
}

/// A stream of text as UTF-8, whichever Unicode encoding it was saved in.
/// A byte-order mark stays, as UTF-8's, for the parser to drop.
///
/// # Errors
///
/// If the first bytes cannot be read.
pub fn as_utf8<'a>(mut source: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    let encoding = Wide::detect(&start);
    let whole = io::Cursor::new(start).chain(source);
    Ok(match encoding {
        Some(encoding) => Box::new(Transcoder::new(BufReader::new(whole), encoding)),
        None => Box::new(whole),
    })
}

/// UTF-16 or UTF-32.
#[derive(Clone, Copy)]
struct Wide {
    unit_length: usize,
    is_big_endian: bool,
}

impl Wide {
    /// Without a byte-order mark the zeros in the first character tell, if it is in Latin-1.
    fn detect(start: &[u8]) -> Option<Self> {
        let (unit_length, is_big_endian) = match start {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => (2, false),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => (2, true),
            _ => return None,
        };
        Some(Self { unit_length, is_big_endian })
    }

    fn damage(self) -> &'static str {
        match self.unit_length {
            2 => "starts as UTF-16 but is damaged or cut short",
            _ => "starts as UTF-32 but is damaged or cut short",
        }
    }
}

/// Reads UTF-16 or UTF-32 as UTF-8.
struct Transcoder<R> {
    source: io::Bytes<R>,
    encoding: Wide,
    ready: Vec<u8>,
}

impl<R: BufRead> Transcoder<R> {
    fn new(source: R, encoding: Wide) -> Self {
        Self { source: source.bytes(), encoding, ready: Vec::new() }
    }

    fn unit(&mut self) -> io::Result<Option<u32>> {
        let Wide { unit_length, is_big_endian } = self.encoding;
        let mut unit = 0;
        for index in 0..unit_length {
            let byte = match self.source.next() {
                Some(byte) => u32::from(byte?),
                None if index == 0 => return Ok(None),
                None => return Err(self.damage()),
            };
            unit = if is_big_endian { unit << 8 | byte } else { unit | byte << (8 * index) };
        }
        Ok(Some(unit))
    }

    fn character(&mut self) -> io::Result<Option<char>> {
        let Some(first) = self.unit()? else { return Ok(None) };
        let character = if self.encoding.unit_length == 2 && (0xd800..0xdc00).contains(&first) {
            let pair = [first, self.unit()?.unwrap_or(0)].map(|unit| unit as u16);
            char::decode_utf16(pair).next().and_then(Result::ok)
        } else {
            char::from_u32(first)
        };
        character.map(Some).ok_or_else(|| self.damage())
    }

    fn damage(&self) -> io::Error {
        io::Error::other(format!("the text {}", self.encoding.damage()))
    }
}

impl<R: BufRead> Read for Transcoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.len() < buffer.len()
            && let Some(character) = self.character()?
        {
            self.ready.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
        let count = self.ready.as_slice().read(buffer)?;
        self.ready.drain(..count);
        Ok(count)
    }
}

/// Keeps what is valid UTF-8, as cells pasted in from elsewhere leave a file with both encodings.
fn utf8_or_windows_1252(bytes: &[u8]) -> Decoded<'_> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Decoded { text: Cow::Borrowed(text), guessed_line: None };
    }
    let mut text = String::with_capacity(bytes.len());
    let mut guessed_line = None;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        guessed_line.get_or_insert_with(|| super::records::line_breaks(&text).saturating_add(1));
        text.extend(chunk.invalid().iter().map(|&byte| windows_1252(byte)));
    }
    Decoded { text: Cow::Owned(text), guessed_line }
}

fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{fffd}‚ƒ„…†‡ˆ‰Š‹Œ\u{fffd}Ž\u{fffd}\u{fffd}‘’“”•–—˜™š›œ\u{fffd}žŸ";
    let special = byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into()));
    special.unwrap_or(char::from(byte))
}
