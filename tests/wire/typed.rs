//! What stands around a typed record.

use bufr_typed::Decoder;
use bufr_typed::sequences::{D301001, D301011};

use crate::support::*;

#[test]
fn the_values_around_the_records_are_reachable() {
    let descriptors = "012101 102000 031001 301001 002001 222000 101003 031031 033007";
    let bytes = encoded(descriptors, "280 2 1 2 0 3 4 1 1 0 1 70");
    let mut decoder = Decoder::new();
    let stations = decoder.view::<D301001>(&last(&bytes)).unwrap();
    let data = stations.data();
    assert_eq!(stations.count(), 2);
    let outside: Vec<_> = data.subset(0).unwrap().values_outside::<D301001>().collect();
    assert_eq!(show(outside.clone()), "280 2 0 1 1 0 1 70");
    assert_eq!(show(outside[7].describes()), "4");
}

#[test]
fn a_typed_read_has_warnings_and_advice() {
    let mut decoder = Decoder::new();
    let long = message(&plain(), "301001", 1, "17:0 31:0");
    says(&decoder.view::<D301001>(&last(&long)).unwrap().data().warnings()[0], "31 bits are left");
    let short = message(&plain(), "301001 101004 014002", 1, "17:0 48:0");
    says(&decoder.decode::<D301001>(&last(&short)).unwrap_err(), "fits master version 13");
}

#[test]
fn a_message_tells_its_main_sequence() {
    let main = |descriptors| last(&message(&plain(), descriptors, 0, "")).main_sequence();
    assert_eq!(main("301150 307080 302001"), Some(fxy("307080")));
    assert_eq!(main("301001 302001 303001"), Some(fxy("302001")));
    assert_eq!(main("012101"), None);
    assert!(matches!(main("001001 301011 301001"), Some(D301011::DESCRIPTOR)));
}
