//! A slice, a stream and adjoining ranges give the same messages and errors.

#![no_main]

use std::io::{self, Cursor, Read};

use bufr_runtime::frame::write_message;
use bufr_typed::{Message, Reader, Result, messages};
use libfuzzer_sys::fuzz_target;

/// Gives at most so many bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

fn see(result: Result<Message<'_>>) -> (String, Vec<Vec<u8>>) {
    match result {
        Ok(message) => {
            let tables = message.embedded_tables().into_iter().flat_map(|set| set.messages());
            let bytes = tables.map(|it| it.bytes().to_vec()).chain([message.bytes().to_vec()]);
            (format!("{message:?} {:?}", message.heading()), bytes.collect())
        }
        Err(error) => {
            bufr_fuzz::check_error(&error);
            (error.to_string(), Vec::new())
        }
    }
}

fn see_all(mut reader: Reader<impl Read>) -> Vec<(String, Vec<Vec<u8>>)> {
    std::iter::from_fn(|| reader.next_message().map(see)).collect()
}

fn frame_again(message: Message<'_>) {
    let (descriptors, mut bytes) = (message.descriptors().collect::<Vec<_>>(), Vec::new());
    let (header, subsets) = (message.header(), message.subset_count());
    if write_message(header, &descriptors, subsets, message.data(), &mut bytes).is_ok() {
        let again = messages(&bytes).next().unwrap().unwrap();
        assert!(again.descriptors().eq(descriptors) && again.data().starts_with(message.data()));
        assert_eq!(again.subset_count(), subsets);
        assert_eq!(again.header().typical_time(), header.typical_time());
    }
}

fuzz_target!(|file: &[u8]| {
    let expected: Vec<_> = messages(file).map(see).collect();
    messages(file).flatten().for_each(frame_again);

    let mut rng = fastrand::Rng::with_seed(file.iter().map(|&it| u64::from(it)).sum());
    assert_eq!(see_all(Reader::new(Trickle(file, rng.usize(1..100)))), expected);
    let first = rng.u64(..=file.len() as u64);
    let second = rng.u64(first..=file.len() as u64);
    let in_range = |range| see_all(Reader::with_range(Cursor::new(file), range).unwrap());
    assert_eq!([0..first, first..second, second..u64::MAX].map(in_range).concat(), expected);
});
