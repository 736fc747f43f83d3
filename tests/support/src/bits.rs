//! Data sections put together bit by bit, without the encoder.

use bufr_runtime::Descriptor;
use bufr_runtime::frame::{Header, write_message};

/// The bits of a data section.
#[derive(Clone, Default)]
pub struct Bits(Vec<bool>);

impl Bits {
    /// Reads fields with spaces between: `16:27315` is 27315 in 16 bits, `7:*` is 7 ones, and
    /// `'AB_'` is text with `_` for a space. A `|` may mark where a subset ends.
    pub fn parse(fields: &str) -> Self {
        let mut bits = Self::default();
        for field in fields.split_whitespace().filter(|&field| field != "|") {
            match (field.strip_prefix('\''), field.split_once(':')) {
                (Some(text), _) => bits.push_text(text.trim_end_matches('\'').replace('_', " ")),
                (_, Some((width, "*"))) => bits.0.extend(vec![true; width.parse().unwrap()]),
                (_, Some((width, raw))) => bits.push(width.parse().unwrap(), raw.parse().unwrap()),
                _ => panic!("{field} is not a field"),
            }
        }
        bits
    }

    /// Adds a number.
    pub fn push(&mut self, width: u32, raw: u64) {
        assert!(raw.checked_shr(width).unwrap_or(0) == 0, "{raw} does not fit {width} bits");
        self.0.extend((0..width).rev().map(|bit| raw.checked_shr(bit).unwrap_or(0) & 1 == 1));
    }

    /// Adds octets.
    pub fn push_text(&mut self, text: impl AsRef<[u8]>) {
        text.as_ref().iter().for_each(|&octet| self.push(8, octet.into()));
    }

    /// Adds other bits.
    pub fn append(&mut self, other: &Self) {
        self.0.extend(&other.0);
    }

    /// These bits, and then a number.
    pub fn put(mut self, width: u32, raw: u64) -> Self {
        self.push(width, raw);
        self
    }

    /// These bits, and then text that is padded with spaces.
    pub fn text(mut self, octets: usize, text: &[u8]) -> Self {
        let mut text = text.to_vec();
        text.resize(octets, b' ');
        self.push_text(text);
        self
    }

    /// The bits, with zeros to fill the last octet.
    pub fn octets(&self) -> Vec<u8> {
        let octet =
            |bits: &[bool]| (0..).zip(bits).map(|(at, &bit)| u8::from(bit) << (7 - at)).sum();
        self.0.chunks(8).map(octet).collect()
    }

    /// A message with these bits as its data.
    pub fn message(&self, header: &Header<'_>, list: &str, subsets: usize) -> Vec<u8> {
        let mut message = Vec::new();
        write_message(header, &descriptors(list), subsets, &self.octets(), &mut message).unwrap();
        message
    }
}

/// A descriptor from its six digits.
pub fn fxy(descriptor: &str) -> Descriptor {
    descriptor.parse().unwrap()
}

/// Descriptors as Section 3 lists them, with spaces between.
pub fn descriptors(list: &str) -> Vec<Descriptor> {
    list.split_whitespace().map(fxy).collect()
}
