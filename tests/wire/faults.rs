//! Data that does not follow its descriptors.

use bufr_typed::untyped::Warning;
use bufr_typed::{Decoder, ErrorKind};

use crate::support::*;

#[test]
fn an_error_names_message_subset_descriptor_and_bit() {
    let mut file = encoded("001001", "1");
    let offset = file.len();
    file.extend(message(&plain(), "001001 012101", 2, "7:1 16:2 7:3 2:0"));
    let place = format!("message 2 (byte {offset}), subset 2, descriptor 012101, bit 30: ");
    says(&read_error(&file), &(place + "the data ends early: 16 bits are needed and 2 are left"));
}

#[test]
fn every_truncation_is_an_error() {
    let descriptors = list(
        "203010 007001 203255 204003 031021 007001 204000 102000 031001 001062 012101 \
         101000 031011 001002 205002 223000 101002 031031 223255",
    );
    let values =
        "-5 1 2 10 2 'A' 280 'B' - 2 7 7 'X' 0 1 8 | -5 1 3 11 2 'C' 281 'B' 3 2 9 9 'Y' 0 1 6";
    let mut decoder = Decoder::new();
    for header in [plain(), compressed()] {
        let whole = bufr_typed::Encoder::new().encode_values(&header, &descriptors, inputs(values));
        let whole = whole.unwrap();
        let data = last(&whole).data();
        assert_eq!(decoder.read(&last(&whole)).unwrap().values().count(), 32);
        for len in 0..data.len() {
            // The bytes that follow in memory must not stand in for the lost ones.
            let cut = [frame(&header, &descriptors, 2, &data[..len]), vec![0; 200]].concat();
            let error = decoder.read(&last(&cut)).map(drop).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Truncated, "{len} octets: {error}");
            assert!(error.descriptor().is_some() && error.bit_offset().unwrap() <= len * 8);
        }
    }
}

#[test]
fn bits_left_over_are_a_warning_unless_they_are_padding() {
    let warnings = |bits| with_data(&message(&plain(), "001001", 1, bits), |data| data.warnings());
    assert_eq!(warnings("7:1 9:0"), []);
    let left = warnings("7:1 17:0");
    assert!(matches!(left[..], [Warning::UnusedBits { bits: 17, advice: None, .. }]), "{left:?}");
}

#[test]
fn a_message_may_have_no_subsets_or_no_descriptors() {
    for header in [plain(), compressed()] {
        with_data(&message(&header, "301001", 0, "32:0"), |data| {
            assert_eq!((data.subsets().len(), data.warnings()), (0, vec![]));
            assert_eq!(data.select("001001").unwrap().count(), 0);
        });
        with_data(&message(&header, "", 3, ""), |data| {
            assert_eq!((data.subsets().len(), data.values().count()), (3, 0));
        });
    }
}
