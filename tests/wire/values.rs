//! Numbers, missing values, flags and text.

use bufr_typed::tables::ElementKind;
use bufr_typed::untyped::Role;
use bufr_typed::{Decimal, Encoder, ErrorKind};

use crate::support::*;

#[test]
fn a_value_is_raw_plus_reference_times_a_power_of_ten() {
    let bytes = rule(
        "012101 005001 010004 007001",
        "16:27315 25:4499999 14:10132 15:0",
        "273.15 -45.00001 101320 -400",
    );
    with_data(&bytes, |data| {
        assert_eq!(nth(data, 0).to_f64(), Some(273.15));
        assert_eq!((nth(data, 0).to_i64(), nth(data, 2).to_i64()), (None, Some(101_320)));
    });
}

#[test]
fn fields_and_references_go_past_32_bits() {
    // 25 + (10 × 5 + 2) / 3 = 42 bits, and a reference of -9 × 10^11.
    rule("207005 005001 005001", "42:1 42:1799999999999", "-89.9999999999 89.9999999999");
    rule("201184 001001", "63:9223372036854775806", "9223372036854775806");
}

#[test]
fn all_ones_at_the_effective_width_is_missing() {
    rule("001001 201129 001001 001001 002001 002002", "7:* 8:127 8:* 2:* 4:*", "- 127 - - -");
}

#[test]
fn a_single_bit_is_never_missing() {
    rule("201122 001001 031031", "1:1 1:1", "1 1");
    let error = encode(&plain(), "201122 001001", "-").unwrap_err();
    says(&error, "a missing value is not one of the field's values, 0 to 1");
}

#[test]
fn an_associated_field_is_never_missing() {
    rule("204003 031021 001001", "6:1 3:* 7:*", "1 7 -");
}

#[test]
fn of_class_31_only_the_significance_can_be_missing() {
    rule("031001 031002 031021", "8:* 16:* 6:*", "255 65535 -");
}

#[test]
fn text_is_missing_when_every_octet_is_all_ones() {
    rule("001062 001062", "32:* 'AB__'", "- 'AB'");
    with_data(&message(&plain(), "001062", 1, "24:* 'A'"), |data| {
        assert_eq!(nth(data, 0).text().unwrap(), "ÿÿÿA");
    });
}

#[test]
fn text_reads_trimmed_and_keeps_its_octets() {
    let bytes = reads(&plain(), "001001 001062", "7:1 '_A' 8:0 8:233", "1 'A'");
    assert_eq!(
        with_data(&bytes, |data| Encoder::new().encode_data(&plain(), data)).unwrap(),
        bytes
    );
}

#[test]
fn flag_bit_1_is_the_most_significant() {
    with_data(&rule("002002 002002 002001", "4:10 4:* 2:1", "10 - 1"), |data| {
        let flags: Vec<_> = nth(data, 0).flags().collect();
        let (first, third) = ("Certified instruments", "Originally measured in km h-1");
        assert_eq!(flags, [(1, Some(first)), (3, Some(third))]);
        assert_eq!((nth(data, 1).flags().count(), nth(data, 2).flags().count()), (0, 0));
        assert_eq!((nth(data, 0).meaning(), nth(data, 2).meaning()), (None, Some("Manned")));
    });
}

#[test]
fn the_largest_value_is_one_below_all_ones() {
    rule("012101", "16:65534", "655.34");
    let error = encode(&plain(), "012101", "0 | 655.35").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutOfRange);
    says(&error, "subset 2, descriptor 012101: 655.35 is outside the range 0 to 655.34");
    says(&encode(&compressed(), "007001", "-401").unwrap_err(), "-401 is outside the range -400");
}

#[test]
fn text_that_is_too_long_is_refused() {
    let error = encode(&plain(), "001062", "'ABCDE'").unwrap_err();
    says(&error, "subset 1, descriptor 001062: \"ABCDE\" has 5 octets, and the field holds 4");
}

#[test]
fn writing_missing_instead_is_opt_in() {
    let mut encoder = Encoder::new().with_missing_if_out_of_range(true);
    let bytes = encoder.encode_values(&plain(), &list("012101 001062"), inputs("700 'ABCDE'"));
    assert_eq!(last(&bytes.unwrap()).data(), [0xFF; 6]);
}

#[test]
fn not_a_number_is_missing_and_others_are_rounded() {
    let values = [[f64::NAN, 273.154, 273.156]];
    let bytes = Encoder::new().encode_values(&plain(), &list("101003 012101"), values).unwrap();
    assert_eq!(last(&bytes).data(), Bits::parse("16:* 16:27315 16:27316").octets());
}

#[test]
fn a_value_tells_how_it_is_stored() {
    with_data(&rule("207001 007001", "19:4005", "0.5"), |data| {
        let (value, field) = (nth(data, 0), nth(data, 0).field());
        assert_eq!((value.name(), value.unit()), ("Height of station", "m"));
        assert_eq!((field.role(), field.kind()), (Role::Element, ElementKind::Number));
        assert_eq!((field.width(), field.scale(), field.reference()), (19, 1, -4000));
        assert_eq!(field.range(), Some((Decimal::new(-4000, 1), Decimal::new(520_286, 1))));
    });
}
