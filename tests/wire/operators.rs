//! Operators 201 to 208, 221 and 241 to 243.

use bufr_typed::ErrorKind;
use bufr_typed::untyped::Role;

use crate::support::*;

#[test]
fn no_operator_touches_class_31() {
    let descriptors = "201130 202129 204002 031021 101000 031001 001001 031031 031002";
    rule(descriptors, "6:1 8:1 2:3 9:15 1:1 16:7", "1 1 3 1.5 1 7");
    rule("207002 031001 207000 203010 031001", "8:5 8:6", "5 6");
}

#[test]
fn an_operator_ends_with_its_subset() {
    rule("001001 201129 001001", "7:1 8:2 | 7:3 8:4", "1 2 | 3 4");
}

#[test]
fn an_operator_reaches_into_a_sequence() {
    rule("201129 301001", "8:1 11:2", "1 2");
}

#[test]
fn an_operator_outlasts_its_sequence() {
    let bits = "14:8500 14:7000 6:7 7:99 7:1 10:2";
    rule("303021 001001 204000 001002", bits, "85000 70000 7 99 1 2");
}

#[test]
fn operator_201_changes_the_width() {
    rule("201131 001001 201126 001001 201000 001001", "10:900 5:30 7:3", "900 30 3");
}

#[test]
fn operator_202_changes_the_scale() {
    rule("202130 001001 202127 001001 202000 001001", "7:125 7:125 7:125", "1.25 1250 125");
}

#[test]
fn text_codes_and_flags_keep_their_width_and_scale() {
    for operator in ["201130", "202130", "207002"] {
        rule(&format!("{operator} 001062 002001 002002"), "'ABCD' 2:1 4:8", "'ABCD' 1 8");
    }
}

#[test]
fn operator_203_reads_sign_and_magnitude_references() {
    let descriptors = "203010 007001 012101 203255 007001 012101 001001";
    let bytes = rule(descriptors, "10:612 10:100 15:30 16:1 7:1", "-100 100 -70 1.01 1");
    with_data(&bytes, |data| {
        assert_eq!(nth(data, 0).role(), Role::NewReference);
        assert_eq!(nth(data, 2).field().reference(), -100);
        assert_eq!(show(data.select("007001").unwrap()), "-70");
    });
}

#[test]
fn each_subset_has_its_own_references() {
    let descriptors = "001001 203008 001001 203255 001001";
    rule(descriptors, "7:1 8:10 7:1 | 7:1 8:* 7:1", "1 10 11 | 1 -127 -126");
}

#[test]
fn blocks_of_references_add_up_until_all_are_restored() {
    rule(
        "203008 001001 203255 203006 001002 203255 301001 203004 001001 203255 301001 203000 301001",
        "8:100 6:20 7:1 10:2 4:5 7:1 10:2 7:1 10:2",
        "100 20 101 22 5 6 22 1 2",
    );
}

#[test]
fn a_compressed_reference_may_lack_its_six_zero_bits() {
    let (descriptors, values) = ("203010 007001 203255 007001", "-100 -70 | -100 -68");
    both_ways(&compressed(), descriptors, "10:612 6:0 15:30 6:2 2:0 2:2", values);
    reads(&compressed(), descriptors, "10:612 15:30 6:2 2:0 2:2", values);
}

#[test]
fn operator_204_puts_a_field_before_each_element() {
    let descriptors = "204002 031021 001001 001062 204000 001001";
    with_data(&rule(descriptors, "6:2 2:1 7:5 2:0 'ABCD' 7:6", "2 1 5 0 'ABCD' 6"), |data| {
        let (field, element) = (nth(data, 1), nth(data, 2));
        assert_eq!((field.descriptor(), field.role()), (fxy("204002"), Role::Associated));
        assert_eq!(
            (show(field.describes()), show(element.attachments())),
            ("5".into(), "1".into())
        );
        assert_eq!(show(field.significance()), "2");
        assert_eq!(nth(data, 5).attachments().count(), 0);
    });
}

#[test]
fn nested_fields_add_up_and_the_latest_goes_first() {
    let descriptors = "204002 031021 204003 031021 001001 204000 001001 204000 001001";
    with_data(&rule(descriptors, "6:2 6:7 5:17 7:1 2:3 7:2 7:3", "2 7 17 1 3 2 3"), |data| {
        assert_eq!(nth(data, 2).descriptor(), fxy("204005"));
        assert_eq!(show([2, 4].map(|at| nth(data, at).significance().unwrap())), "7 2");
    });
}

#[test]
fn operator_205_inserts_text() {
    with_data(&rule("001001 205003 208002 205003", "7:1 'AB_' 'XYZ'", "1 'AB' 'XYZ'"), |data| {
        assert_eq!(
            (nth(data, 1).descriptor(), nth(data, 1).role()),
            (fxy("205003"), Role::InlineText)
        );
    });
}

#[test]
fn operator_206_decodes_an_element_known_at_that_width() {
    with_data(&rule("206016 012101 001001", "16:27315 7:1", "273.15 1"), |data| {
        assert_eq!(nth(data, 0).role(), Role::Element);
    });
}

#[test]
fn operator_206_gives_any_other_as_its_raw_integer() {
    with_data(
        &rule("206012 012101 206005 063200 012101", "12:2731 5:9 16:1", "2731 9 0.01"),
        |data| {
            assert_eq!([0, 1].map(|at| nth(data, at).role()), [Role::Unknown; 2]);
            assert_eq!(nth(data, 0).unit(), "");
        },
    );
}

#[test]
fn operator_207_raises_scale_reference_and_width() {
    rule(
        "207001 007001 207002 007001 207003 007001 207000 007001",
        "19:1 22:1 25:1 15:1",
        "-399.9 -399.99 -399.999 -399",
    );
}

#[test]
fn operator_208_sets_the_length_of_text() {
    rule(
        "208002 001062 001001 208006 001062 208000 001062",
        "'AB' 7:1 'ABCDEF' 'ABCD'",
        "'AB' 1 'ABCDEF' 'ABCD'",
    );
}

#[test]
fn operator_221_leaves_data_to_classes_1_to_9_and_31() {
    rule("221005 001001 012101 007001 010004 031001 012101", "7:1 15:402 8:3 16:4", "1 2 3 0.04");
}

#[test]
fn operators_241_to_243_carry_no_bits() {
    rule("241000 001001 241255 242000 001001 242255 243000 001001 243255", "7:1 7:2 7:3", "1 2 3");
}

#[test]
fn an_impossible_operator_is_refused_by_name() {
    for (descriptors, culprit) in [
        ("209001", "209001"),
        ("201121 001001", "001001"),
        ("201185 001001", "001001"),
        ("203064", "203064"),
    ] {
        let errors = [
            read_error(&message(&plain(), descriptors, 1, "")),
            encode(&plain(), descriptors, "").unwrap_err(),
        ];
        for error in errors {
            assert_eq!(error.kind(), ErrorKind::InvalidDescriptors, "{error}");
            assert_eq!(error.descriptor(), Some(fxy(culprit)));
        }
    }
}
