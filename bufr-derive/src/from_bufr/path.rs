//! Paths such as `images[0].pressure` and `levels.012101`.

use std::fmt;

use bufr_tables::Descriptor;

use crate::descriptors::six_digits;

pub struct Segment {
    pub key: Key,
    pub index: Option<usize>,
}

pub enum Key {
    Name(String),
    Descriptor(Descriptor),
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(f, "`{name}`"),
            Self::Descriptor(descriptor) => descriptor.fmt(f),
        }
    }
}

/// At least one segment.
pub fn parse(path: &str) -> Result<Vec<Segment>, String> {
    let malformed = || format!("{path:?} is not a path: write one like \"images[0].pressure\"");
    let segment = |text: &str| {
        let (key, index) = match text.split_once('[') {
            Some((key, rest)) => {
                let index = rest.trim().strip_suffix(']').and_then(|it| it.trim().parse().ok());
                (key.trim(), Some(index.ok_or_else(malformed)?))
            }
            None => (text.trim(), None),
        };
        let key = match key.chars().next().ok_or_else(malformed)? {
            '0'..='9' => Key::Descriptor(six_digits(key)?),
            _ => Key::Name(key.to_owned()),
        };
        Ok(Segment { key, index })
    };
    path.split('.').map(segment).collect()
}
