//! gzip, bzip2 and Unix `compress`, of one member or many, within a limit.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use super::lzw::LzwDecoder;

pub const MAGIC_LENGTH: usize = 4;

/// By default any file may expand to this much,
const FREE_ALLOWANCE: u64 = 128 << 20;
/// and beyond it to this many times what has been read. Even one message over and over stays below
/// that with gzip, while a bomb is of no use below about 1,000.
const MAX_RATIO: u64 = 500;

#[derive(Clone, Copy, Debug)]
pub enum Format {
    Gzip,
    Bzip2,
    Compress,
}

impl Format {
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            [0x1f, 0x9d, ..] => Some(Self::Compress),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Compress => "compress (.Z)",
        }
    }
}

/// The compressed bytes. Unlike a `BufReader` it can always show the start of the next member.
struct Packed {
    source: Box<dyn Read + Send>,
    buffer: Box<[u8]>,
    unread: Range<usize>,
    /// How much has been taken from the source.
    count: u64,
}

impl Packed {
    /// At least `wanted` bytes, unless the source ends first.
    fn peek(&mut self, wanted: usize) -> io::Result<&[u8]> {
        while self.unread.len() < wanted {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
            match self.source.read(&mut self.buffer[self.unread.end..]) {
                Ok(0) => break,
                Ok(count) => {
                    (self.unread.end, self.count) =
                        (self.unread.end + count, self.count + count as u64)
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(&self.buffer[self.unread.clone()])
    }
}

impl BufRead for Packed {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    fn consume(&mut self, count: usize) {
        self.unread.start += count;
    }
}

impl Read for Packed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&count| self.consume(count))
    }
}

enum Member {
    Gzip(Box<GzDecoder<Packed>>),
    Bzip2(BzDecoder<Packed>),
    Compress(Box<LzwDecoder<Packed>>),
}

impl Member {
    fn new(packed: Packed, format: Format) -> Self {
        match format {
            Format::Gzip => Self::Gzip(Box::new(GzDecoder::new(packed))),
            Format::Bzip2 => Self::Bzip2(BzDecoder::new(packed)),
            Format::Compress => Self::Compress(Box::new(LzwDecoder::new(packed))),
        }
    }

    fn into_inner(self) -> Packed {
        match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Bzip2(decoder) => decoder.into_inner(),
            Self::Compress(decoder) => decoder.into_inner(),
        }
    }
}

pub struct Decompressed {
    member: Option<Member>,
    /// That of the current member.
    format: Format,
    limit: Option<u64>,
    free_allowance: u64,
    produced: u64,
}

impl Decompressed {
    pub fn new(source: Box<dyn Read + Send>, format: Format, limit: Option<u64>) -> Self {
        let packed = Packed { source, buffer: vec![0; 32 << 10].into(), unread: 0..0, count: 0 };
        Self {
            member: Some(Member::new(packed, format)),
            format,
            limit,
            free_allowance: FREE_ALLOWANCE,
            produced: 0,
        }
    }

    /// Moves on from a member that has ended. The next may be of another format, as in the files of
    /// Météo-France, and tapes and transfers pad files with zeros.
    fn next_member(&mut self) -> io::Result<()> {
        let Some(mut packed) = self.member.take().map(Member::into_inner) else { return Ok(()) };
        while let zeros @ 1.. = packed.fill_buf()?.iter().take_while(|&&it| it == 0).count() {
            packed.consume(zeros);
        }
        if let start @ [_, ..] = packed.peek(MAGIC_LENGTH)? {
            // What is no member at all is left to the last decoder to complain of.
            self.format = Format::of(start).unwrap_or(self.format);
            self.member = Some(Member::new(packed, self.format));
        }
        Ok(())
    }

    fn explain(&self, error: io::Error) -> io::Error {
        let format = self.format.name();
        match error.kind() {
            _ if error.raw_os_error().is_some() => error,
            io::ErrorKind::UnexpectedEof => {
                io::Error::other(format!("the {format} data is cut short"))
            }
            _ => io::Error::other(format!("the {format} data is damaged: {error}")),
        }
    }

    fn refusal(&self, allowed: u64) -> io::Error {
        let format = self.format.name();
        let bound = match self.limit {
            Some(_) => format!("{allowed} bytes"),
            None => format!("{MAX_RATIO} times its size"),
        };
        io::Error::other(format!(
            "the {format} data expands to more than {bound}; --max-decompressed raises the limit"
        ))
    }
}

impl Read for Decompressed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member
            && !buffer.is_empty()
        {
            let consumed = match member {
                Member::Gzip(decoder) => decoder.get_ref().count,
                Member::Bzip2(decoder) => decoder.get_ref().count,
                Member::Compress(decoder) => decoder.get_ref().count,
            };
            let by_ratio = self.free_allowance.max(consumed.saturating_mul(MAX_RATIO));
            let allowed = self.limit.unwrap_or(by_ratio);
            // All that is within the limit is given before the refusal.
            let room = allowed.saturating_sub(self.produced).clamp(1, buffer.len() as u64) as usize;
            let count = match member {
                Member::Gzip(decoder) => decoder.read(&mut buffer[..room]),
                Member::Bzip2(decoder) => decoder.read(&mut buffer[..room]),
                Member::Compress(decoder) => decoder.read(&mut buffer[..room]),
            };
            let count = count.map_err(|error| self.explain(error))?;
            self.produced += count as u64;
            if self.produced > allowed {
                return Err(self.refusal(allowed));
            } else if count > 0 {
                return Ok(count);
            }
            self.next_member()?;
        }
        Ok(0)
    }
}

#[cfg(test)]
mod tests {
    use flate2::Compression;
    use flate2::read::GzEncoder;

    use super::*;

    /// How much comes out, with a smaller allowance than a real run has.
    fn expand(content: &[u8], limit: Option<u64>) -> io::Result<u64> {
        let mut packed = Vec::new();
        GzEncoder::new(content, Compression::default()).read_to_end(&mut packed)?;
        let whole = Decompressed::new(Box::new(io::Cursor::new(packed)), Format::Gzip, limit);
        io::copy(&mut Decompressed { free_allowance: 1000, ..whole }, &mut io::sink())
    }

    #[test]
    fn the_ratio_stops_a_bomb_and_not_a_repeated_message() {
        const LENGTH: usize = 200_000;
        let refusal = expand(&[0; LENGTH], None).unwrap_err().to_string();
        assert!(refusal.contains("more than 500 times its size"), "{refusal}");
        assert_eq!(expand(&[0; LENGTH], Some(1 << 20)).unwrap(), LENGTH as u64);

        let message: Vec<u8> = (0..50).collect();
        assert_eq!(expand(&message.repeat(LENGTH / 50), None).unwrap(), LENGTH as u64);
    }
}
