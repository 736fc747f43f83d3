//! Unix `compress`: what is packed comes back, and any codes read the same in pieces as whole.
//!
//! An input is one byte for the header, and then bytes that serve both as codes and as content.

#![no_main]

use std::io::{self, Read};

use bufr_fuzz::collecting;
use bufr_jobs::{Input, Settings, for_each_message};
use bufr_test_support::compress;
use bufr_typed::{Encoder, Header};
use libfuzzer_sys::fuzz_target;

const LIMIT: u64 = 50_000;

/// Gives a byte at a time, as a slow pipe may.
struct Trickle(io::Cursor<Vec<u8>>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

fuzz_target!(|input: &[u8]| {
    let Some((&flags, content)) = input.split_first() else { return };
    let (width, can_clear) = (u32::from(flags & 0x1f), flags & 0x80 > 0);
    let message = carrying(content);
    let packed = compress(&message, width.clamp(10, 16), can_clear);
    assert_eq!(read(Input::bytes("in", packed)), (message, Vec::new()));

    // A message too short for the width to matter, and then any codes, which may repeat it.
    let first = carrying(b"");
    let mut codes = [&compress(&first, 16, can_clear), content].concat();
    codes[2] = flags;
    let whole = read(Input::bytes("in", codes.clone()));
    assert_eq!(whole.0.starts_with(&first), (9..=16).contains(&width));
    assert!(whole.0.len() as u64 <= LIMIT);
    assert_eq!(whole, read(Input::reader("in", Trickle(io::Cursor::new(codes)))));
});

/// A message with any bytes as its Section 2.
fn carrying(content: &[u8]) -> Vec<u8> {
    let header = Header::new().with_section2(content);
    Encoder::new().encode_values(&header, &["001001".parse().unwrap()], [[1.0]]).unwrap()
}

/// The bytes of the messages, and what was reported.
fn read(input: Input) -> (Vec<u8>, Vec<String>) {
    let settings = Settings { max_decompressed: Some(LIMIT), ..Settings::default() };
    let ((context, collector), mut bytes) = (collecting(settings), Vec::new());
    for_each_message(&context, &[input], |_, message| {
        bytes.extend(message.bytes());
        Ok(())
    })
    .unwrap();
    (bytes, collector.take().iter().map(ToString::to_string).collect())
}
