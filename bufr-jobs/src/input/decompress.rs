//! gzip and bzip2, of one member or many, within a limit.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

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
}

impl Format {
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
        }
    }
}

struct Counted {
    source: Box<dyn Read + Send>,
    count: u64,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.read(buffer).inspect(|&count| self.count += count as u64)
    }
}

type Packed = BufReader<Counted>;

enum Member {
    Gzip(Box<GzDecoder<Packed>>),
    Bzip2(BzDecoder<Packed>),
}

impl Member {
    fn new(packed: Packed, format: Format) -> Self {
        match format {
            Format::Gzip => Self::Gzip(Box::new(GzDecoder::new(packed))),
            Format::Bzip2 => Self::Bzip2(BzDecoder::new(packed)),
        }
    }

    /// The member after this one, which has ended. Tapes and transfers pad files with zeros.
    fn next(self) -> io::Result<Option<Self>> {
        let (mut packed, format) = match self {
            Self::Gzip(decoder) => (decoder.into_inner(), Format::Gzip),
            Self::Bzip2(decoder) => (decoder.into_inner(), Format::Bzip2),
        };
        loop {
            let bytes = packed.fill_buf()?;
            match bytes.iter().take_while(|&&byte| byte == 0).count() {
                _ if bytes.is_empty() => return Ok(None),
                0 => return Ok(Some(Self::new(packed, format))),
                zeros => packed.consume(zeros),
            }
        }
    }
}

pub struct Decompressed {
    member: Option<Member>,
    format: Format,
    limit: Option<u64>,
    free_allowance: u64,
    produced: u64,
}

impl Decompressed {
    pub fn new(source: Box<dyn Read + Send>, format: Format, limit: Option<u64>) -> Self {
        let packed = BufReader::with_capacity(32 << 10, Counted { source, count: 0 });
        Self {
            member: Some(Member::new(packed, format)),
            format,
            limit,
            free_allowance: FREE_ALLOWANCE,
            produced: 0,
        }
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
                Member::Gzip(decoder) => decoder.get_ref().get_ref().count,
                Member::Bzip2(decoder) => decoder.get_ref().get_ref().count,
            };
            let by_ratio = self.free_allowance.max(consumed.saturating_mul(MAX_RATIO));
            let allowed = self.limit.unwrap_or(by_ratio);
            // All that is within the limit is given before the refusal.
            let room = allowed.saturating_sub(self.produced).clamp(1, buffer.len() as u64) as usize;
            let count = match member {
                Member::Gzip(decoder) => decoder.read(&mut buffer[..room]),
                Member::Bzip2(decoder) => decoder.read(&mut buffer[..room]),
            };
            let count = count.map_err(|error| self.explain(error))?;
            self.produced += count as u64;
            if self.produced > allowed {
                return Err(self.refusal(allowed));
            } else if count > 0 {
                return Ok(count);
            }
            self.member = self.member.take().map_or(Ok(None), Member::next)?;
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
