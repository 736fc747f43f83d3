//! A master version that is too old for the message's descriptors.

use bufr_typed::tables::Catalog;
use bufr_typed::{Decoder, Encoder, ErrorKind, Header};

use crate::support::*;

/// 008086 came with version 15. 014002 has 12 bits up to version 13, and 17 after that.
const DESCRIPTORS: &str = "008086 014002";

fn version(master: u8) -> Header<'static> {
    plain().with_master_version(master)
}

#[test]
fn the_first_later_version_that_fits_is_used_with_a_warning() {
    let bytes = message(&version(13), DESCRIPTORS, 1, "12:1 17:65537");
    let mut decoder = Decoder::new();
    for _ in 0..2 {
        let data = decoder.read(&last(&bytes)).unwrap();
        assert_eq!(show_all(&data), "1 1000");
        let [warning] = data.warnings().try_into().unwrap();
        says(&warning, "master version 13 lacks 008086, so 15 is used");
        assert_eq!(Encoder::new().encode_data(&version(13), &data).unwrap(), bytes);
    }
}

#[test]
fn each_message_of_a_template_must_fit_exactly() {
    let mut decoder = Decoder::new();
    for (bits, fits) in
        [("12:1 17:9", true), ("12:1 12:9", false), ("12:1 17:9 24:0", false), ("12:1 17:8", true)]
    {
        let bytes = message(&version(13), DESCRIPTORS, 1, bits);
        let kind = decoder.read(&last(&bytes)).err().map(|error| error.kind());
        assert_eq!(kind, (!fits).then_some(ErrorKind::UnknownDescriptor), "{bits}");
    }
}

#[test]
fn a_version_that_has_the_descriptor_and_does_not_fit_is_passed_over() {
    // 007007 came with version 6.
    let bytes = message(
        &version(2),
        "007007 101008 014002",
        1,
        &format!("17:1000 {}", "17:65537 ".repeat(8)),
    );
    with_data(&bytes, |data| {
        assert_eq!(show_all(data), format!("0{}", " 1000".repeat(8)));
        says(&data.warnings()[0], "master version 2 lacks 007007, so 14 is used");
    });
}

#[test]
fn an_override_is_obeyed_and_an_encoder_does_not_guess() {
    let bytes = message(&version(13), DESCRIPTORS, 1, "12:1 17:65537");
    let mut catalog = Catalog::new();
    catalog.set_master_version(Some(13));
    let error = Decoder::new().with_catalog(catalog).read(&last(&bytes)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownDescriptor);
    let error = encode(&version(13), DESCRIPTORS, "1 1000").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownDescriptor);
}
