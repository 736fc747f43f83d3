//! The encoder's warnings, and what ecCodes makes of the messages with and without them.

use bufr_test_support::eccodes;
use bufr_typed::untyped::Role;
use bufr_typed::{EncodeWarning, Encoder, ErrorKind, Header};

use crate::support::*;

/// A header, descriptors, values, and a part of the one warning or nothing.
type Case = (Header<'static>, &'static str, &'static str, &'static str);

#[rustfmt::skip]
fn cases() -> Vec<Case> {
    let reference = "203010 001001 203255 001001 203000 001002";
    vec![
        (compressed(), "204002 031021 001001 204000", "8 0 5 | 8 3 5", ""),
        (compressed(), "204007 031021 001001 204000", "7 127 5 | 7 70 5 | 7 71 5", ""),
        (compressed(), "031031 031001 206001 063200", "0 3 1 | 1 255 0", ""),
        (compressed(), "201122 001001 201000", "0 | 1", ""),
        (plain(), "204002 031021 204003 031021 001001 204000 204000 001001", "8 8 9 5 7", "nested"),
        (plain(), reference, "-3 2 9 | 20 25 9", ""),
        (compressed(), reference, "-3 2 9 | -3 4 9", "203 in compressed data"),
        (plain(), "203010 001001 001002 203255 001001 001002 203000", "3 4 8 9", ""),
        (plain(), "203010 001001 203255 203010 001002 203255 001001 001002 203000", "3 4 8 9", "several 203 blocks"),
        (plain(), "203010 001001 203255 001001 203010 001001 203255 001001 203000", "3 8 4 9", ""),
        (plain(), "001001 203010 001001 203255 001001", "5 -3 2 | 5 20 25", "left in force"),
        (plain(), "204002 031021 203010 001001 203255 001001 203000 204000", "8 3 1 8", "while 204"),
        (plain(), "203032 001001 203255 001001 203000", "2147483647 2147483652", ""),
        (plain(), "203033 001001 203255 001001 203000", "2147483648 2147483653", "32 bits"),
        (plain(), "207002 006001 207000", "0.0000001", ""),
        (plain(), "207003 005001 207000", "0.00000001", "32 bits"),
        (plain(), "201130 207001 001001 207000 201000", "5", "207 together with"),
        (plain(), "207001 202129 001001 202000 207000", "0.5", "207 together with"),
        (plain(), "206008 063200 206007 001001", "7 5", ""),
        (plain(), "206016 012101", "273.15", "206 before"),
        (plain(), "206000 063200 001001", "5", "206000"),
        (plain(), "221002 001001 012101 012101", "5 273.15", "221"),
        (plain(), "241000 001001 241255 242000 001002 242255", "5 6", ""),
        (plain(), "243000 001001 243255", "5", "243"),
        (plain(), "101000 031011 001001 001002", "3 5 5 5 6", "delayed repetition"),
        (plain(), "102002 001001 201129 001001", "1 2 3", ""),
        (plain(), "102000 031001 001001 201129 001001", "2 1 2 3", "changes the operators"),
        (plain(), "001001 001002 223000 101002 031031 223255 001001", "1 2 1 0 70 9", ""),
        (plain(), "001001 001002 224000 236000 101002 031031 224255 001001", "1 2 1 0 70 9", ""),
        (plain(), "001001 001002 224000 101002 031031 224255 001001", "1 2 1 0 70 9", "236000"),
        (plain(), "001001 001002 225000 101002 031031 225255 001001", "1 2 1 0 70 9", "236000"),
        (plain(), "001001 001002 232000 101002 031031 232255 001001", "1 2 1 0 70 9", "236000"),
        (plain().with_master_version(47), "001001", "5", "master version 47"),
    ]
}

fn warnings(header: &Header, descriptors: &str, values: &str) -> Vec<EncodeWarning> {
    let mut encoder = Encoder::new();
    encoder.encode_values(header, &list(descriptors), inputs(values)).unwrap();
    encoder.warnings()
}

#[test]
fn each_limitation_has_its_warning() {
    for (header, descriptors, values, expected) in cases() {
        match warnings(&header, descriptors, values).as_slice() {
            [] => assert_eq!(expected, "", "{descriptors}"),
            [warning] if !expected.is_empty() => says(warning, expected),
            other => panic!("{descriptors}: {other:?}"),
        }
    }
}

#[test]
fn eccodes_reads_just_the_messages_without_a_warning() {
    let Some(eccodes) = eccodes() else { return };
    let cases = cases();
    let messages: Vec<_> = cases
        .iter()
        .map(|(header, list, values, _)| encode(header, list, values).unwrap())
        .collect();
    let found = eccodes.values(&messages.concat());
    assert_eq!(found.len(), cases.len());
    for (((_, descriptors, _, warning), bytes), found) in cases.iter().zip(&messages).zip(found) {
        let found: Vec<_> = found.into_iter().flatten().map(|(_, value)| value).collect();
        let own = with_data(bytes, |data| {
            show(data.values().filter(|it| it.role() != Role::NewReference))
        });
        assert_eq!(found.join(" ") == own, warning.is_empty(), "{descriptors}: {found:?}");
    }
}

#[test]
fn some_warnings_depend_on_the_values() {
    let quality = "001001 001002 222000 101002 031031 033007";
    assert_eq!(warnings(&compressed(), quality, "1 2 0 1 70 | 1 2 0 1 71"), []);
    assert_eq!(warnings(&plain(), quality, "1 2 0 1 70 | 1 2 1 0 71"), []);
    says(&warnings(&compressed(), quality, "1 2 0 1 70 | 1 2 1 0 71")[0], "a bitmap that differs");

    let mut encoder = Encoder::new();
    encoder.encode_values(&compressed(), &list("001001"), [[0; 1]; 0]).unwrap();
    says(&encoder.warnings()[0], "without subsets");
    encoder.encode_values(&compressed(), &list("001001"), [[0]]).unwrap();
    assert_eq!(encoder.warnings(), []);
}

#[test]
fn a_listed_figure_of_all_ones_is_written_as_missing_with_a_warning() {
    let marked = "020011 223000 031031 223255";
    for (header, descriptors, values, missing) in [
        (plain(), "020011", "15 | 15", "- | -"),
        (compressed(), "020011", "15 | 3", "- | 3"),
        (plain(), marked, "3 0 15", "3 0 -"),
    ] {
        let bytes = encode(&header, descriptors, values).unwrap();
        assert_eq!(bytes, encode(&header, descriptors, missing).unwrap());
        let [warning] = warnings(&header, descriptors, values).try_into().unwrap();
        says(&warning, "figure 15 of code table 020011");
    }
}

#[test]
fn other_values_of_all_ones_stay_out_of_range() {
    for (descriptor, value) in [("020011", "16"), ("001001", "127"), ("002002", "15")] {
        assert_eq!(encode(&plain(), descriptor, value).unwrap_err().kind(), ErrorKind::OutOfRange);
    }
}
