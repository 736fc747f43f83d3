//! The file that the README and the tutorial read.

use std::fs;

use bufr_jobs::encode::{TableOptions, from_csv};
use bufr_jobs::{Input, Settings};
use bufr_test_support::descriptors;

use crate::collecting;

fn in_checkout(path: &str) -> Vec<u8> {
    fs::read(format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn encode(csv: &[u8], options: &TableOptions) -> Vec<u8> {
    let (context, collector) = collecting(Settings::default());
    let bytes = from_csv(&context, &Input::bytes("in", csv.to_vec()), options).unwrap();
    assert!(collector.take().is_empty());
    bytes
}

#[test]
fn the_example_file_is_what_its_rows_give() {
    let mut options = TableOptions::new(descriptors("307080"));
    options.centre = Some(99);
    assert!(
        encode(&in_checkout("examples/synop.csv"), &options) == in_checkout("examples/synop.bufr")
    );
}
