//! The elements of classes 1 to 9 that are in force at a value.

use crate::support::*;

/// The qualifiers of each temperature.
fn in_force(descriptors: &str, values: &str) -> Vec<String> {
    let [plain, compressed] = [plain(), compressed()].map(|header| {
        with_data(&encode(&header, descriptors, values).unwrap(), |data| {
            data.select("012101").unwrap().map(|it| show(it.qualifiers())).collect::<Vec<_>>()
        })
    });
    assert_eq!(plain, compressed);
    plain
}

#[test]
fn a_qualifier_holds_until_it_is_redefined_or_missing() {
    let descriptors = "012101 001001 103003 007032 011002 012101";
    let values = "280 5 2 1 281 10 1 282 - 1 283";
    assert_eq!(in_force(descriptors, values), ["", "5 2", "5 10", "5"]);
}

#[test]
fn each_subset_has_its_own() {
    let values = "280 2 281 | 282 - 283 | 284 10 285";
    assert_eq!(in_force("012101 007032 012101", values), ["", "2", "", "", "", "10"]);
}

#[test]
fn two_in_a_row_bound_a_range() {
    let descriptors = "004025 004025 012101 004025 012101";
    assert_eq!(in_force(descriptors, "-60 -10 280 -5 281"), ["-60 -10", "-5"]);
    assert_eq!(in_force(descriptors, "- -10 280 -5 281"), ["-10", "-5"]);
    with_data(&encoded(descriptors, "-60 -10 280 -5 281"), |data| {
        let period = fxy("004025");
        assert_eq!(show(<[_; 2]>::from(nth(data, 2).bounds(period).unwrap())), "-60 -10");
        assert_eq!(show(nth(data, 2).qualifier(period)), "-10");
        assert!(nth(data, 4).bounds(period).is_none());
    });
}

#[test]
fn so_do_two_sets_in_a_row() {
    assert_eq!(in_force("301012 301012 012101", "6 15 9 45 280"), ["6 9 15 45"]);
    assert_eq!(in_force("004004 007032 004004 012101", "6 2 9 280"), ["9 2"]);
}

#[test]
fn only_coordinates_bound_ranges() {
    assert_eq!(in_force("008002 008002 012101", "1 2 280"), ["2"]);
}

#[test]
fn a_new_reference_is_no_qualifier() {
    assert_eq!(in_force("007032 203008 007032 203255 012101", "2 100 280"), ["2"]);
}
