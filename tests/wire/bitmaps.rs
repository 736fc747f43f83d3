//! Bitmaps, and the quality values and markers that they attach.

use bufr_typed::ErrorKind;
use bufr_typed::untyped::Data;

use crate::support::*;

/// `element<attachment` for each link, having checked that it leads both ways.
fn links(data: &Data) -> String {
    let mut links = Vec::new();
    for element in data.values() {
        for attached in element.attachments() {
            assert_eq!(attached.describes().map(|it| it.index()), Some(element.index()));
            links.push(format!("{}<{}", show([element]), show([attached])));
        }
    }
    assert_eq!(data.values().filter(|value| value.describes().is_some()).count(), links.len());
    links.join(" ")
}

#[track_caller]
fn attaches(descriptors: &str, bits: &str, values: &str, expected: &str) {
    assert_eq!(with_data(&rule(descriptors, bits, values), links), expected);
    let twice = encode(&compressed(), descriptors, &format!("{values} | {values}")).unwrap();
    assert_eq!(with_data(&twice, links), format!("{expected} {expected}"));
}

#[test]
fn zero_marks_one_of_the_elements_before_the_operator() {
    attaches(
        "101004 001001 222000 101003 031031 033007 033007",
        "7:1 7:2 7:3 7:4 1:0 1:1 1:0 7:70 7:80",
        "1 2 3 4 0 1 0 70 80",
        "2<70 4<80",
    );
}

#[test]
fn the_bits_may_be_listed_or_delayed() {
    attaches("301001 222000 031031 031031 033007", "7:1 10:2 1:0 1:1 7:70", "1 2 0 1 70", "1<70");
    attaches(
        "301001 222000 101000 031002 031031 001031 101000 031002 033007",
        "7:1 10:2 16:2 1:0 1:1 16:98 16:1 7:70",
        "1 2 2 0 1 98 1 70",
        "1<70",
    );
}

#[test]
fn counts_are_among_the_elements() {
    attaches(
        "001002 101000 031001 001001 222000 101003 031031 033007 033007",
        "10:9 8:1 7:5 1:0 1:0 1:1 7:70 7:80",
        "9 1 5 0 0 1 70 80",
        "9<70 1<80",
    );
}

#[test]
fn operators_inline_text_and_associated_fields_are_not() {
    attaches(
        "204002 031021 001001 205001 001002 204000 222000 101002 031031 033007",
        "6:1 2:2 7:5 'A' 2:3 10:6 1:0 1:1 7:70",
        "1 2 5 'A' 3 6 0 1 70",
        "5<2 5<70 6<3",
    );
}

#[test]
fn each_copy_of_a_repetition_is_among_them() {
    attaches(
        "001002 101000 031011 001001 223000 101004 031031 223255",
        "10:9 8:2 7:5 1:0 1:1 1:1 1:1 10:8",
        "9 2 5 5 0 1 1 1 8",
        "9<8",
    );
}

#[test]
fn each_element_without_data_is_among_them() {
    attaches(
        "001002 221002 101002 012101 223000 101003 031031 223255",
        "10:9 1:0 1:1 1:1 10:8",
        "9 0 1 1 8",
        "9<8",
    );
}

#[test]
fn later_bitmaps_refer_to_the_same_elements() {
    attaches(
        "301001 222000 101002 031031 033007 222000 101002 031031 033007 033007",
        "7:1 10:2 1:0 1:1 7:70 1:0 1:0 7:80 7:90",
        "1 2 0 1 70 0 0 80 90",
        "1<70 1<80 2<90",
    );
}

#[test]
fn operator_235_starts_afresh() {
    attaches(
        "001001 222000 031031 033007 235000 001002 222000 031031 033007",
        "7:1 1:0 7:70 10:2 1:0 7:80",
        "1 0 70 2 0 80",
        "1<70 2<80",
    );
}

#[test]
fn a_stored_bitmap_is_reused_even_after_another() {
    attaches(
        "301001 222000 236000 101002 031031 033007 222000 101002 031031 033007 223000 237000 223255",
        "7:1 10:2 1:1 1:0 7:70 1:0 1:1 7:80 10:3",
        "1 2 1 0 70 0 1 80 3",
        "1<80 2<70 2<3",
    );
}

#[test]
fn a_dropped_bitmap_is_not() {
    for drop in ["237255", "235000"] {
        let descriptors = format!("001001 223000 236000 031031 223255 {drop} 223000 237000 223255");
        let error = read_error(&message(&plain(), &descriptors, 1, "7:1 1:0 7:2 7:3"));
        says(&error, "descriptor 223255, bit 15: 237000 reuses a bitmap, but none is stored");
        says(&encode(&plain(), &descriptors, "1 0 2 3").unwrap_err(), "none is stored");
    }
}

#[test]
fn extra_quality_values_stay_unattached() {
    attaches("001001 222000 031031 033007 033007", "7:1 1:0 7:70 7:80", "1 0 70 80", "1<70");
}

#[test]
fn a_marker_is_stored_as_its_element_was() {
    for operator in ["223", "224", "232"] {
        attaches(
            &format!(
                "207001 007001 207000 001062 {operator}000 101002 031031 101002 {operator}255"
            ),
            "19:4010 'AB__' 1:0 1:0 19:4025 'CD__'",
            "1 'AB' 0 0 2.5 'CD'",
            "1<2.5 'AB'<'CD'",
        );
    }
}

#[test]
fn a_marker_has_the_new_reference_of_its_element() {
    let descriptors = "203008 001001 203255 001001 203000 223000 031031 223255";
    attaches(descriptors, "8:100 7:1 1:0 7:2", "100 101 0 102", "101<102");
}

#[test]
fn a_difference_has_one_more_bit_and_is_centred_on_zero() {
    let descriptors = "012101 225000 031031 008024 225255";
    attaches(descriptors, "16:27315 1:0 6:2 17:65411", "273.15 0 2 -1.25", "273.15<-1.25");
}

#[test]
fn a_statistic_tells_what_it_is() {
    let descriptors = "012101 002001 224000 236000 101002 031031 008023 224255 224255 \
                       225000 237000 008024 225255";
    with_data(&encoded(descriptors, "280 0 0 0 10 0.5 1 32 -1"), |data| {
        let [deviation, code, difference] = [5, 6, 8].map(|at| nth(data, at));
        assert_eq!((deviation.name(), deviation.unit()), ("First-order statistical value", "K"));
        assert_eq!(deviation.significance().unwrap().meaning(), Some("Standard deviation (N)"));
        assert_eq!(
            (code.meaning(), show(difference.significance())),
            (Some("Manned"), "32".into())
        );
    });
}

#[test]
fn each_subset_has_its_own_bitmap() {
    let (descriptors, values) = ("301001 222000 101002 031031 033007", "1 2 0 1 70 | 3 4 1 0 80");
    for header in [plain(), compressed()] {
        assert_eq!(with_data(&encode(&header, descriptors, values).unwrap(), links), "1<70 4<80");
    }
    let bits = "7:1 10:2 1:0 1:1 7:5 | 7:3 10:4 1:1 1:0 10:6";
    rule("301001 223000 101002 031031 223255", bits, "1 2 0 1 5 | 3 4 1 0 6");
}

#[test]
fn a_marker_needs_an_element() {
    for (descriptors, bits, values, cause) in [
        ("001001 223255", "7:1 7:2", "1 2", "do not precede this marker"),
        ("001001 223000 031031 223255", "7:1 1:1 7:2", "1 1 2", "more markers than marked"),
        ("001001 223000 101002 031031 223255", "7:1 2:1 7:2", "1 0 1 2", "longer than the data"),
    ] {
        let error = read_error(&message(&plain(), descriptors, 1, bits));
        assert_eq!(
            (error.kind(), error.descriptor()),
            (ErrorKind::InvalidData, Some(fxy("223255")))
        );
        says(&error, cause);
        says(&encode(&plain(), descriptors, values).unwrap_err(), cause);
    }
}

#[test]
fn a_marker_cannot_be_repeated() {
    let descriptors = "301001 223000 101002 031031 101000 031011 223255";
    says(
        &read_error(&message(&plain(), descriptors, 1, "17:0 2:0 8:2 7:1")),
        "none can be repeated",
    );
}

#[test]
fn a_bitmap_bit_that_206_makes_text_is_refused() {
    let descriptors = "012101 223000 206240 031031 223255";
    for header in [plain(), compressed()] {
        let bytes = frame(&header, &list(descriptors), 1, &[0; 40]);
        says(&read_error(&bytes), "a bit of a bitmap cannot be text of 240 bits");
        says(&encode(&header, descriptors, "1 'A' 1").unwrap_err(), "cannot be text");
    }
}
