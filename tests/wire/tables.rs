//! Which tables a message is read and written with.

use bufr_typed::tables::{Catalog, ElementKind, TableSource};
use bufr_typed::untyped::Warning;
use bufr_typed::{Decoder, Encoder, ErrorKind, Header};

use crate::support::*;

fn version(master: u8) -> Header<'static> {
    plain().with_master_version(master)
}

fn local(master: u8, centre: u16, sub_centre: u16, local: u8) -> Header<'static> {
    version(master).with_centre(centre).with_sub_centre(sub_centre).with_local_version(local)
}

fn only_warning(bytes: &[u8]) -> Warning {
    let [warning] = with_data(bytes, |data| data.warnings()).try_into().unwrap();
    warning
}

#[test]
fn radiation_changed_from_version_13_to_14() {
    let old = rule_under(&version(13), "014002", "12:2049", "1000");
    let new = rule_under(&version(14), "014002", "17:65537", "1000");
    let mut decoder = Decoder::new();
    for bytes in [&old, &new, &old] {
        assert_eq!(show_all(&decoder.read(&last(bytes)).unwrap()), "1000");
    }
    let upgraded = with_data(&old, |data| Encoder::new().encode_data(&version(14), data));
    assert_eq!(upgraded.unwrap(), new);
}

#[test]
fn a_reference_changed_at_version_38_and_kept_its_width() {
    rule_under(&version(37), "015083", "14:8193", "0.08193");
    rule_under(&version(38), "015083", "14:8193", "0.00001");
}

#[test]
fn a_version_we_lack_gives_the_nearest_later_one_and_a_warning() {
    for (wanted, used, bits) in [(4, 6, "12:2049"), (200, 46, "17:65537")] {
        let bytes = message(&version(wanted), "014002", 1, bits);
        assert_eq!(with_data(&bytes, show_all), "1000");
        says(&only_warning(&bytes), &format!("version {wanted} is not known, so {used} is used"));
    }
}

#[test]
fn a_mislabelled_message_is_told_the_version_that_fits() {
    let (descriptors, values) = ("101008 014002", "1000 ".repeat(8));
    let labelled_13 = message(&version(13), descriptors, 1, &"17:65537 ".repeat(8));
    says(
        &only_warning(&labelled_13),
        "40 bits are left after the last value; the data fits master version 14",
    );
    let labelled_20 = message(&version(20), descriptors, 1, &"12:2049 ".repeat(8));
    says(&read_error(&labelled_20), "the data fits master version 13");

    let mut catalog = Catalog::new();
    catalog.set_master_version(Some(13));
    let mut decoder = Decoder::new().with_catalog(catalog);
    assert_eq!(show_all(&decoder.read(&last(&labelled_20)).unwrap()), values.trim_end());
}

#[test]
fn short_data_points_at_local_tables_that_are_not_at_hand() {
    let error = read_error(&message(&local(44, 54, 0, 8), "012101", 1, "8:0"));
    says(&error, "centre 54's local version 8 is not bundled");
}

#[test]
fn local_tables_are_the_centres_own_or_those_of_sub_centre_0() {
    rule_under(&local(13, 98, 0, 1), "001193", "4:2", "2");
    rule_under(&local(13, 98, 77, 1), "001193", "4:2", "2");
    let error = read_error(&message(&local(13, 74, 0, 1), "001193", 1, "4:2"));
    assert_eq!(error.kind(), ErrorKind::UnknownDescriptor);
    says(&error, "001193 (centre 74, sub-centre 0, master version 13, local version 1)");
}

#[test]
fn master_version_19_has_local_tables_of_its_own() {
    rule_under(&local(19, 98, 0, 1), "013161", "10:351", "0.01");
    assert!(encode(&local(13, 98, 0, 1), "013161", "0.01").is_err());
}

#[test]
fn a_deprecated_entry_still_decodes() {
    with_data(&rule("301011 007001", "12:2000 4:1 6:2 15:403", "2000 1 2 3"), |data| {
        let deprecated = data.tables().sequences().find(|entry| entry.deprecated).unwrap();
        let bytes = frame(&plain(), &[deprecated.descriptor], 1, &[0; 4096]);
        assert!(with_data(&bytes, |data| data.values().count()) > 0);
    });
}

#[test]
fn processing_level_is_a_code_table() {
    with_data(&rule("201130 025139", "5:1", "1"), |data| {
        assert_eq!(nth(data, 0).field().kind(), ElementKind::Code);
        assert_eq!(nth(data, 0).meaning(), Some("L2A"));
    });
}

#[test]
fn loaded_tables_that_spoil_a_message_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let table = "BUFR_DataWidth_Bits,FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue\n\
                 24, 012101 ,Temperature,K,3,0\n";
    std::fs::write(folder.path().join("b.csv"), table).unwrap();
    let mut catalog = Catalog::new();
    catalog.load(&TableSource::amend(folder.path())).unwrap();
    let mut decoder = Decoder::new().with_catalog(catalog);
    let mut read = |bits| {
        decoder.read(&last(&message(&plain(), "012101", 1, bits))).map(|data| show_all(&data))
    };
    assert_eq!(read("24:273150").unwrap(), "273.15");
    says(&read("16:27315").unwrap_err(), "read it without the loaded ones");
}
