//! The messages that the primer and the tutorial are about.

use std::fs;

use bufr_jobs::dump::{Format, dump};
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
fn the_primer_shows_the_message_that_its_rows_give() {
    let page = String::from_utf8(in_checkout("docs/primer.md")).unwrap();
    let between = |start, end| page.split_once(start).unwrap().1.split_once(end).unwrap().0;
    let option = |name| between(name, " ");
    let mut options = TableOptions::new(descriptors(&option("--sequence ").replace(',', " ")));
    options.centre = option("--centre ").parse().ok();
    options.category = option("--category ").parse().ok();
    let message = [Input::bytes("in", encode(between("```csv\n", "```").as_bytes(), &options))];

    let (context, mut printed) = (collecting(Settings::default()).0, Vec::new());
    dump(&context, &message, Format::Text, &mut printed).unwrap();
    let printed = String::from_utf8(printed).unwrap();
    assert!(printed.starts_with(between("$ bufr dump reports.bufr\n", "...\n")), "{printed}");
}

#[test]
fn the_example_file_is_what_its_rows_give() {
    let mut options = TableOptions::new(descriptors("307080"));
    options.centre = Some(99);
    assert!(
        encode(&in_checkout("examples/synop.csv"), &options) == in_checkout("examples/synop.bufr")
    );
}
