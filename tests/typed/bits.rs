//! Data sections put together bit by bit, without the encoder.

use bufr_runtime::frame::write_message;
use bufr_typed::{Descriptor, Header};

#[derive(Default)]
pub struct Bits(Vec<bool>);

impl Bits {
    pub fn put(mut self, width: u32, raw: u64) -> Self {
        assert!(raw >> width == 0, "{raw} does not fit {width} bits");
        self.0.extend((0..width).rev().map(|bit| raw >> bit & 1 == 1));
        self
    }

    /// Text, padded with spaces.
    pub fn text(self, octets: usize, text: &[u8]) -> Self {
        let octet = |at| text.get(at).copied().unwrap_or(b' ').into();
        (0..octets).fold(self, |bits, at| bits.put(8, octet(at)))
    }

    /// A message with these bits as its data.
    pub fn message(&self, header: &Header<'_>, descriptors: &str, subsets: usize) -> Vec<u8> {
        let octet = |bits: &[bool]| (0..bits.len()).map(|at| u8::from(bits[at]) << (7 - at)).sum();
        let data: Vec<u8> = self.0.chunks(8).map(octet).collect();
        let mut message = Vec::new();
        write_message(header, &parse(descriptors), subsets, &data, &mut message).unwrap();
        message
    }
}

/// Descriptors as Section 3 lists them, with spaces between.
pub fn parse(descriptors: &str) -> Vec<Descriptor> {
    descriptors.split(' ').map(|it| it.parse().unwrap()).collect()
}
