//! Fixed and delayed replication, delayed repetition, and operators that outlast them.

use bufr_typed::untyped::Warning;
use bufr_typed::{Encoder, ErrorKind};

use crate::support::*;

#[test]
fn a_sequence_counts_as_one_descriptor() {
    rule("102002 301001 002001 001001", "7:1 10:2 2:0 7:3 10:4 2:1 7:5", "1 2 0 3 4 1 5");
}

#[test]
fn the_count_is_not_among_the_descriptors() {
    rule("101000 031001 001001 001002", "8:2 7:1 7:2 10:3", "2 1 2 3");
}

#[test]
fn a_nested_count_is_among_the_descriptors() {
    let descriptors = "103000 031001 101000 031001 001001 001002";
    rule(descriptors, "8:2 8:1 7:7 8:2 7:8 7:9 10:3 | 8:0 10:4", "2 1 7 2 8 9 3 | 0 4");
}

#[test]
fn counts_have_1_8_or_16_bits() {
    let descriptors = "101000 031000 001001 101000 031001 001001 101000 031002 001001";
    rule(descriptors, "1:1 7:4 8:1 7:5 16:1 7:6 | 1:0 8:0 16:0", "1 4 1 5 1 6 | 0 0 0");
}

#[test]
fn a_count_of_255_is_ordinary() {
    let (bits, values) = (" 2:1".repeat(255), " 1".repeat(255));
    rule("101000 031001 002001", &format!("8:255{bits}"), &format!("255{values}"));
}

#[test]
fn a_repetition_stores_its_data_once() {
    rule("102000 031011 001001 002001 001002", "8:3 7:5 2:1 10:9", "3 5 1 5 1 5 1 9");
    rule("101000 031012 001062", "16:2 'AB__'", "2 'AB' 'AB'");
}

#[test]
fn a_repetition_of_none_stores_nothing() {
    rule("101000 031011 001001 001002", "8:0 10:9", "0 9");
}

#[test]
fn repetitions_nest() {
    rule("103000 031011 101000 031011 001001", "8:2 8:3 7:5", "2 3 5 5 5 3 5 5 5");
}

#[test]
fn the_copies_of_a_repetition_must_be_equal() {
    says(&encode(&plain(), "101000 031011 001001", "3 5 5 6").unwrap_err(), "these items differ");
}

#[test]
fn an_operator_outlasts_a_fixed_replication() {
    rule("102003 001001 201129 001001", "7:1 8:2 8:3 8:4", "1 2 3 4");
}

#[test]
fn associated_fields_pile_up_round_by_round() {
    rule("103002 204002 031021 001001", "6:1 2:2 7:5 6:1 4:9 7:6", "1 2 5 1 9 6");
}

#[test]
fn an_operator_outlasts_a_delayed_replication_unless_that_is_empty() {
    rule(
        "102000 031001 001001 201129 001001 201000 001001",
        "8:0 7:4 7:5 | 8:1 7:1 8:4 7:5 | 8:3 7:1 8:2 8:3 8:4 7:5",
        "0 4 5 | 1 1 4 5 | 3 1 2 3 4 5",
    );
}

#[test]
fn a_delayed_replication_may_cancel_an_operator() {
    rule("201129 101000 031000 201000 001001", "1:0 8:4 | 1:1 7:4", "0 4 | 1 4");
}

#[test]
fn a_delayed_replication_may_define_a_reference() {
    rule("203008 101000 031000 001001 203255 001001", "1:1 8:100 7:4 | 1:0 7:4", "1 100 104 | 0 4");
}

#[test]
fn operators_that_depend_on_the_size_of_a_count_are_refused() {
    let error = read_error(&message(&plain(), "102000 031001 204001 031021 001001", 1, "8:0 7:1"));
    assert_eq!(
        (error.kind(), error.descriptor()),
        (ErrorKind::InvalidDescriptors, Some(fxy("102000")))
    );
}

#[test]
fn a_replication_needs_its_count_and_descriptors() {
    says(&encode(&plain(), "101000 001001", "").unwrap_err(), "needs its count next");
    let error = read_error(&message(&plain(), "103002 001001", 1, "7:0"));
    says(&error, "descriptor 103002: it replicates 3 descriptors, but only 1 follow");
}

#[test]
fn an_empty_report_may_end_with_its_count() {
    let descriptors = "001001 103000 031001";
    let bytes = message(&plain(), descriptors, 1, "7:5 8:0");
    with_data(&bytes, |data| {
        assert_eq!(
            (show_all(data), data.warnings()),
            ("5 0".into(), vec![Warning::EmptyReplication])
        );
        assert_eq!(Encoder::new().encode_data(&plain(), data).unwrap(), bytes);
    });
    let lacking = "it replicates 3 descriptors, but none follow";
    says(&read_error(&message(&plain(), descriptors, 2, "7:5 8:0 7:5 8:1")), lacking);
    says(&read_error(&message(&plain(), descriptors, 1, "7:5 8:0 32:0")), lacking);
    says(&encode(&plain(), descriptors, "5 0").unwrap_err(), lacking);
}
