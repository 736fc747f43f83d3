//! Small messages that claim vast amounts. None of these would finish if it were not refused.

use std::fmt::Write as _;
use std::iter::repeat_n;

use bufr_typed::tables::{Catalog, TableSource};
use bufr_typed::{Decoder, Descriptor, Encoder, Error, ErrorKind, Limits};

use crate::support::*;

#[track_caller]
fn is_limit(error: Error, cause: &str) {
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    says(&error, cause);
}

#[test]
fn constant_columns_for_every_subset() {
    let bits = "1:0 6:0 ".repeat(255 * 255);
    let descriptors = "102255 101255 031031";
    is_limit(read_error(&message(&compressed(), descriptors, 65_535, &bits)), "40000000 values");
    let subsets = repeat_n(repeat_n(0, 255 * 255), 65_535);
    let refused = Encoder::new().encode_values(&compressed(), &list(descriptors), subsets);
    is_limit(refused.unwrap_err(), "40000000 values");
}

#[test]
fn constant_columns_under_delayed_replications() {
    let bits = format!("8:30 6:0 {}", format!("8:30 6:0 {}", "8:30 6:0 ".repeat(30)).repeat(30));
    let descriptors = "103000 031001 101000 031001 031001";
    is_limit(read_error(&message(&compressed(), descriptors, 65_535, &bits)), "values");
    let subsets = repeat_n(repeat_n(30, 1 + 30 * 31), 65_535);
    let refused = Encoder::new().encode_values(&compressed(), &list(descriptors), subsets);
    is_limit(refused.unwrap_err(), "values");
}

#[test]
fn nested_repetitions() {
    let descriptors = "105000 031012 103000 031012 101000 031012 001001";
    for (header, bits) in [(plain(), "16:* 16:* 16:* 7:1"), (compressed(), &"16:* 6:0 ".repeat(4))]
    {
        is_limit(read_error(&message(&header, descriptors, 1, bits)), "values");
    }
    let descriptors = "103000 031012 102255 101255 001001";
    is_limit(encode(&plain(), descriptors, "65535 1").unwrap_err(), "values");
}

#[test]
fn what_takes_more_memory_than_a_number_counts_for_more() {
    // Each of these is under 40 million values, and would take a gigabyte or more.
    let bitmap = "223000 236000 103000 031012 101000 031012 031031 223255";
    is_limit(read_error(&message(&plain(), bitmap, 1, "16:600 16:* 1:0 8:0")), "values");

    let text = format!("'{}'", "A".repeat(255));
    let texts = "208255 103000 031012 101000 031012 001015";
    is_limit(read_error(&message(&plain(), texts, 1, &format!("16:600 16:* {text}"))), "values");
    let columns = format!("{text} 6:0 ").repeat(255);
    is_limit(
        read_error(&message(&compressed(), "208255 101255 001015", 65_535, &columns)),
        "values",
    );

    let absent = format!("123000 031002 122025 221021 {}", "012101 ".repeat(21));
    let absent = absent + "223000 101001 031031 223255";
    is_limit(encode(&plain(), &absent, "65535 0 1").unwrap_err(), "values");
}

#[test]
fn one_subset_to_encode_has_a_share_of_the_limit() {
    // 33 million values, and 9 million that markers may point to.
    let marked = "103255 102255 101140 002001 223000 101001 031031 223255";
    for header in [plain(), compressed()] {
        is_limit(
            encode(&header, "104002 103255 102255 101255 002001", "").unwrap_err(),
            "10000000 values",
        );
        is_limit(encode(&header, marked, "").unwrap_err(), "5000000 values");
    }
}

#[test]
fn replicated_operators_that_take_no_bits() {
    for header in [plain(), compressed()] {
        for operator in ["201000", "222000", "237000"] {
            let fixed = format!("106255 105255 104255 103255 102255 101255 {operator}");
            is_limit(read_error(&message(&header, &fixed, 1, "")), "values");
            is_limit(encode(&header, &fixed, "").unwrap_err(), "values");
            let delayed = format!("103000 031002 102255 101255 {operator}");
            is_limit(read_error(&message(&header, &delayed, 1, "16:* 6:0")), "values");
            is_limit(encode(&header, &delayed, "65535").unwrap_err(), "values");
        }
    }
}

#[test]
fn sequences_that_double_at_every_level() {
    let mut table = String::from("FXY1,FXY2\n363000,201000\n");
    for level in 1..=30 {
        let row = format!("3630{level:02},3630{:02}\n", level - 1);
        write!(table, "{row}{row}").unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("d.csv"), table).unwrap();
    let mut catalog = Catalog::new();
    catalog.load_despite_errors(&TableSource::add(folder.path()));
    let bytes = message(&plain(), "363030", 1, "");
    let refused = Decoder::new().with_catalog(catalog.clone()).read(&last(&bytes)).map(drop);
    is_limit(refused.unwrap_err(), "more than 200000 descriptors");
    let refused = Encoder::new().with_catalog(catalog).writer(&plain(), &list("363030")).map(drop);
    is_limit(refused.unwrap_err(), "more than 200000 descriptors");
}

#[test]
fn replications_nested_too_deep() {
    let nest: String = (1..=40).rev().map(|len| format!("1{len:02}001 ")).collect();
    is_limit(read_error(&message(&plain(), &(nest.clone() + "001001"), 1, "7:1")), "32 deep");
    is_limit(encode(&plain(), &(nest + "001001"), "1").unwrap_err(), "32 deep");
}

#[test]
fn the_limit_on_values_is_adjustable_and_the_same_both_ways() {
    // Each subset has the replication and its three rounds.
    let (descriptors, values) = ("101003 001001", "1 2 3 | 4 5 6");
    for (header, limit) in [(plain(), 7), (plain(), 8), (compressed(), 7), (compressed(), 8)] {
        let mut limits = Limits::default();
        limits.values = limit;
        let bytes = encode(&header, descriptors, values).unwrap();
        let read = Decoder::new().with_limits(limits).read(&last(&bytes)).map(drop);
        let mut encoder = Encoder::new().with_limits(limits);
        let written = encoder.encode_values(&header, &list(descriptors), inputs(values));
        assert_eq!((read.is_ok(), written.is_ok()), (limit == 8, limit == 8));
    }
}

#[test]
fn a_decoder_outlives_its_layout_cache() {
    let mut decoder = Decoder::new();
    for number in (0..1200_u16).chain(0..10) {
        let [high, low] = number.to_be_bytes();
        let descriptors =
            [Descriptor::new(2, 2, high), Descriptor::new(2, 2, low), fxy("202000"), fxy("012101")];
        let bytes = frame(&plain(), &descriptors, 1, &[high, low]);
        let data = decoder.read(&last(&bytes)).unwrap();
        assert_eq!(nth(&data, 0).decimal().unwrap().digits(), number.into());
    }
}
