use std::io::{self, Cursor, Read};
use std::ops::Range;

use bufr_runtime::ErrorKind;
use bufr_runtime::frame::{Header, OwnedMessage, Reader, messages};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Seen, plain, see, table_message, write};

/// Gives at most `size` bytes at a time, with an interruption before each.
struct Trickle<'a> {
    bytes: &'a [u8],
    size: usize,
    interrupted: bool,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupted = !self.interrupted;
        if self.interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let size = self.size.min(buffer.len());
        self.bytes.read(&mut buffer[..size])
    }
}

fn see_all(reader: Reader<impl Read>) -> Vec<Seen> {
    let see_owned = |result: bufr_runtime::Result<OwnedMessage>| match result {
        Ok(owned) => see(Ok(owned.as_message())),
        Err(error) => see(Err(error)),
    };
    reader.map(see_owned).collect()
}

fn in_range(file: &[u8], range: Range<u64>) -> Reader<Cursor<&[u8]>> {
    Reader::with_range(Cursor::new(file), range).unwrap()
}

fn piece() -> impl Strategy<Value = Vec<u8>> {
    let message = || {
        (2..=4_u8, prop_oneof![Just(0), Just(11)], 0..2_usize, vec(any::<u8>(), 0..20)).prop_map(
            |(edition, category, subsets, data)| {
                write(&Header::new().with_edition(edition).with_category(category), subsets, &data)
            },
        )
    };
    let words: &[&[u8]] =
        &[b"B", b"BU", b"BUF", b"BUFR", b"7777", b"\0\0", b"\r\r\nISMD01 LIIB 210600 CCA\r\r\n"];
    prop_oneof![
        message(),
        message().prop_map(|inner| write(&Header::new().with_section2(inner), 1, b"BUFR")),
        (message(), 0..60_usize).prop_map(|(bytes, cut)| bytes[..cut.min(bytes.len())].to_vec()),
        (message(), 0..44_usize, any::<u8>()).prop_map(|(mut bytes, at, byte)| {
            bytes[at] = byte;
            bytes
        }),
        prop::sample::select(words).prop_map(<[u8]>::to_vec),
        vec(any::<u8>(), 0..90),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(400)
    })]

    #[test]
    fn a_stream_gives_what_a_slice_does(pieces in vec(piece(), 0..12), size in 1..200_usize) {
        let file = pieces.concat();
        let expected: Vec<Seen> = messages(&file).map(see).collect();
        for size in [1, size] {
            let reader = Reader::new(Trickle { bytes: &file, size, interrupted: false });
            prop_assert_eq!(&see_all(reader), &expected);
        }
    }

    #[test]
    fn adjoining_ranges_give_what_a_slice_does(
        pieces in vec(piece(), 0..12),
        first in 0..300_u64,
        second in 0..300_u64,
    ) {
        let file = pieces.concat();
        let ranges = [0..first, first..first + second, first + second..u64::MAX];
        let found: Vec<Seen> = ranges.into_iter().flat_map(|r| see_all(in_range(&file, r))).collect();
        prop_assert_eq!(found, messages(&file).map(see).collect::<Vec<_>>());
    }
}

#[test]
fn every_cut_gives_a_quoting_message_once_and_the_quoted_one_never() {
    let inner = plain(b"inner");
    let outer = write(&Header::new().with_section2(&inner), 1, &inner);
    let file = [&plain(b"a")[..], b"ISMD01 LIIB 210600\n", &outer, &plain(b"b")].concat();
    let expected: Vec<Seen> = messages(&file).map(see).collect();
    assert_eq!(expected.len(), 3);
    for cut in 0..file.len() as u64 + 2 {
        let mut found = see_all(in_range(&file, 0..cut));
        found.extend(see_all(in_range(&file, cut..u64::MAX)));
        assert_eq!(found, expected, "cut at {cut}");
    }
}

#[test]
fn a_range_far_into_a_file_finds_its_place_and_its_tables() {
    // Every part of the file is inside a message that quotes others.
    let quoting = plain(&[plain(b"inner"), vec![0; 100_000]].concat().repeat(30));
    for (first, has_tables) in [(plain(b"first"), false), (table_message(1, b"first"), true)] {
        let file = [first, quoting.repeat(8)].concat();
        let last = (file.len() - quoting.len()) as u64;
        for start in [last - 2_000_000, last] {
            let [owned] = in_range(&file, start..u64::MAX).collect::<Vec<_>>().try_into().unwrap();
            let message = owned.as_ref().unwrap().as_message();
            assert_eq!((message.offset(), message.number()), (last, has_tables.then_some(9)));
            assert_eq!(message.embedded_tables().is_some(), has_tables);
        }
        assert_eq!(in_range(&file, last + 1..u64::MAX).count(), 0);
    }
}

#[test]
fn messages_and_headings_survive_the_buffer_moving_and_growing() {
    let mut file = Vec::new();
    for length in (0..3000).map(|index| index * 37 % 211).chain([400_000, 5, 131_000, 7]) {
        file.extend(b"ISMD01 LIIB 210600 CCA\r\r\n");
        file.extend(plain(&vec![length as u8; length]));
    }
    assert!(see_all(Reader::new(&file[..])) == messages(&file).map(see).collect::<Vec<_>>());
}

#[test]
fn false_starts_that_each_claim_megabytes_take_one_pass() {
    let false_start = [&b"BUFR\x20\0\0\x04"[..], &[0; 56]].concat();
    let file = [false_start.repeat(100_000), plain(b"found")].concat();
    let last = Reader::new(&file[..]).last().unwrap().unwrap();
    assert_eq!(last.as_message().data(), b"found");
}

#[test]
fn a_failed_read_is_one_error_after_the_messages_before_it() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("disk gone"))
        }
    }
    let file = plain(b"a").repeat(2);
    let mut reader = Reader::new(file[..70].chain(Broken));
    assert_eq!(reader.next_message().unwrap().unwrap().data(), b"a");
    let error = reader.next_message().unwrap().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    assert_eq!(error.to_string(), "message 2 (byte 50): disk gone");
    assert!(reader.next_message().is_none());
}

#[test]
fn owned_messages_and_readers_cross_threads() {
    let mut reader = Reader::new(Cursor::new(plain(b"a")));
    let owned = std::thread::spawn(move || reader.next()).join().unwrap();
    assert_eq!(owned.unwrap().unwrap().as_message().data(), b"a");
}

#[test]
fn nil_bulletins_are_not_stray_bytes() {
    let bulletins = |text: &str| {
        format!("0000003800\x01\r\r\n600\r\r\nISIG03 AMMC 130900\r\r\n{text}\r\r\n\x03").repeat(5)
    };
    for (text, count) in [("NIL", 10), ("nil=", 10), ("91945 NIL=", 0)] {
        let gap = bulletins(text).into_bytes();
        let bytes = [&gap[..], &plain(&[0]), &gap].concat();
        // The input may arrive in two parts, cut anywhere.
        for cut in 1..bytes.len() {
            let mut reader = Reader::new(std::io::Read::chain(&bytes[..cut], &bytes[cut..]));
            assert_eq!(reader.by_ref().map(Result::unwrap).count(), 1);
            let (before, after) = reader.stray_bytes();
            assert_eq!(reader.nil_bulletins(), count);
            assert_eq!([before < 64, after < 64], [count > 0; 2], "{text} {cut}");
        }
    }
}
