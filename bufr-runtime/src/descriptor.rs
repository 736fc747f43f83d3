use std::fmt;
use std::str::FromStr;

use crate::{Error, ErrorKind};

/// A BUFR descriptor, `FXXYYY`: an element (F = 0), replication (1), operator (2) or sequence (3).
///
/// ```
/// # use bufr_runtime::Descriptor;
/// const PRESSURE: Descriptor = Descriptor::new(0, 7, 4);
/// assert_eq!("0 07 004".parse::<Descriptor>()?, PRESSURE);
/// assert_eq!(PRESSURE.to_string(), "007004");
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Descriptor(u16);

impl Descriptor {
    /// The descriptor with these parts. To read one from input, use [`str::parse`].
    ///
    /// # Panics
    ///
    /// If `f` is above 3 or `x` above 63.
    pub const fn new(f: u8, x: u8, y: u8) -> Self {
        assert!(f <= 3 && x <= 63, "F is at most 3 and X at most 63");
        Self((f as u16) << 14 | (x as u16) << 8 | y as u16)
    }

    /// The descriptor that Section 3 stores as these 16 bits.
    pub const fn from_bits(bits: u16) -> Self {
        Self(bits)
    }

    /// The 16 bits that Section 3 stores.
    pub const fn to_bits(self) -> u16 {
        self.0
    }

    /// The kind of descriptor, 0 to 3.
    pub const fn f(self) -> u8 {
        (self.0 >> 14) as u8
    }

    /// The class of an element, the category of a sequence, or the number of an operator.
    pub const fn x(self) -> u8 {
        (self.0 >> 8) as u8 & 63
    }

    /// The entry within the class or category, or an operator's operand.
    pub const fn y(self) -> u8 {
        self.0 as u8
    }

    /// Whether this is an element or sequence in the range that WMO leaves to centres.
    pub const fn is_local(self) -> bool {
        matches!(self.f(), 0 | 3) && (self.x() >= 48 || self.y() >= 192)
    }

    /// The six characters that `Display` gives.
    #[doc(hidden)]
    #[inline]
    pub fn ascii_digits(self) -> [u8; 6] {
        let (x, y) = (self.x(), self.y());
        [self.f(), x / 10, x % 10, y / 100, y / 10 % 10, y % 10].map(|digit| b'0' + digit)
    }
}

impl fmt::Display for Descriptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(str::from_utf8(&self.ascii_digits()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Descriptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads `001007`, `0 01 007`, `0-01-007`, and `1007` as a spreadsheet leaves it.
impl FromStr for Descriptor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |why: &str| {
            let cause = format!("{text:?} is not a descriptor: {why}");
            Error::new(ErrorKind::InvalidInput, cause)
        };
        let parts = text
            .split(|c: char| c.is_whitespace() || matches!(c, '-' | '\u{2010}'..='\u{2015}' | '−'))
            .filter(|part| !part.is_empty())
            .map(|part| {
                let is_digits = part.len() <= 6 && part.bytes().all(|b| b.is_ascii_digit());
                part.parse::<u32>().ok().filter(|_| is_digits)
            })
            .collect::<Option<Vec<u32>>>()
            .filter(|_| text.trim_start().starts_with(|c: char| c.is_ascii_digit()));
        let (f, x, y) = match parts.as_deref() {
            Some(&[fxy]) => (fxy / 100_000, fxy / 1000 % 100, fxy % 1000),
            Some(&[f, x, y]) => (f, x, y),
            _ => return Err(refuse("write six digits, as in 012101")),
        };
        if f > 3 || x > 63 || y > 255 {
            return Err(refuse("F is at most 3, X at most 63 and Y at most 255"));
        }
        Ok(Self::new(f as u8, x as u8, y as u8))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_usual_spelling() {
        for text in ["001007", "0 01 007", "0-01-007", "1007", " 0–01–007 "] {
            assert_eq!(text.parse::<Descriptor>().unwrap().to_bits(), 0x0107);
        }
    }

    #[test]
    fn refuses_what_is_not_a_descriptor() {
        for text in ["", "401001", "064001", "001256", "1 7", "-1007", "+1007", "0010070"] {
            assert!(text.parse::<Descriptor>().is_err(), "{text}");
        }
    }
}
