//! The macros and the feature `serde`, as a crate with its own tables uses them.

mod encoding_paths;
mod meaning;
mod picking;
mod real_files;
mod serde;
mod templates;

use std::fs;

use bufr_test_support::shared;
use bufr_typed::{Decoder, FromBufr, Header, Sequence};

/// Every record in every message.
fn decode<T: FromBufr>(bytes: &[u8]) -> Vec<T> {
    let mut decoder = Decoder::new();
    bufr_typed::messages(bytes).flat_map(|it| decoder.decode(&it.unwrap()).unwrap()).collect()
}

fn encode<T: Sequence>(records: &[T]) -> Vec<u8> {
    bufr_typed::encode(&Header::new(), records).unwrap()
}

/// What `P` picks from one record, which must not depend on compression.
fn pick<P: FromBufr + PartialEq + std::fmt::Debug>(record: &impl Sequence) -> P {
    let records = [record.clone(), record.clone()];
    let compressed = bufr_typed::encode(&Header::new().with_compression(true), &records).unwrap();
    let mut picked: Vec<P> = decode(&encode(&records));
    assert_eq!(picked, decode(&compressed));
    picked.pop().unwrap()
}

/// A file of the benchmark workloads, unless they are absent.
fn workload(name: &str) -> Option<Vec<u8>> {
    shared(&format!("bench/{name}")).map(|path| fs::read(path).unwrap())
}
