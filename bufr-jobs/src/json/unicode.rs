//! A stream of text as UTF-8, whichever Unicode encoding it was saved in.

use std::io::{self, BufReader, Read};

/// JSON starts with an ASCII character, so the first four bytes tell even without a byte-order mark.
/// The mark stays, as UTF-8's, for the parser to drop.
pub fn as_utf8<'a>(mut source: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    let wide = match start[..] {
        [0xff, 0xfe, 0, 0] | [1..0x80, 0, 0, 0] => Some((4, false)),
        [0, 0, 0xfe, 0xff] | [0, 0, 0, 1..0x80] => Some((4, true)),
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => Some((2, false)),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => Some((2, true)),
        _ => None,
    };
    let whole = io::Cursor::new(start).chain(source);
    Ok(match wide {
        Some((unit_length, is_big_endian)) => Box::new(Wide {
            source: BufReader::new(whole),
            unit_length,
            is_big_endian,
            ready: Vec::new(),
        }),
        None => Box::new(whole),
    })
}

/// UTF-16 or UTF-32.
struct Wide<R> {
    source: BufReader<R>,
    unit_length: usize,
    is_big_endian: bool,
    ready: Vec<u8>,
}

impl<R: Read> Wide<R> {
    fn unit(&mut self) -> io::Result<Option<u32>> {
        let mut unit = 0;
        for index in 0..self.unit_length {
            let byte = match (&mut self.source).bytes().next() {
                Some(byte) => u32::from(byte?),
                None if index == 0 => return Ok(None),
                None => return Err(self.damage()),
            };
            unit = if self.is_big_endian { unit << 8 | byte } else { unit | byte << (8 * index) };
        }
        Ok(Some(unit))
    }

    fn character(&mut self) -> io::Result<Option<char>> {
        let Some(first) = self.unit()? else { return Ok(None) };
        let character = if self.unit_length == 2 && (0xd800..0xdc00).contains(&first) {
            let pair = [first, self.unit()?.unwrap_or(0)].map(|unit| unit as u16);
            char::decode_utf16(pair).next().and_then(Result::ok)
        } else {
            char::from_u32(first)
        };
        character.map(Some).ok_or_else(|| self.damage())
    }

    fn damage(&self) -> io::Error {
        let bits = 8 * self.unit_length;
        io::Error::other(format!("the text starts as UTF-{bits} but is damaged or cut short"))
    }
}

impl<R: Read> Read for Wide<R> {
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
