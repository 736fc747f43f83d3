//! Writing a value at a time.

use bufr_typed::untyped::{Input, Role};
use bufr_typed::{Encoder, ErrorKind};

use crate::support::*;

#[test]
fn the_next_field_follows_from_the_values_so_far() {
    let header = plain();
    let descriptors = list("203008 001001 203255 101000 031001 001001 223000 031031 223255");
    let mut encoder = Encoder::new();
    let mut writer = encoder.writer(&header, &descriptors).unwrap();
    for (role, range, value) in [
        (Role::NewReference, (-127, 127), -10),
        (Role::Count, (0, 255), 1),
        (Role::Element, (-10, 116), 5),
        (Role::Element, (0, 1), 0),
        (Role::Marker, (-10, 116), 6),
    ] {
        let field = writer.expected().unwrap().unwrap();
        assert_eq!((field.role(), field.range()), (role, Some((range.0.into(), range.1.into()))));
        writer.put(value).unwrap();
    }
    assert!(writer.expected().unwrap().is_none());
    let bits = Bits::parse("8:138 8:1 7:15 1:0 7:16");
    assert_eq!(writer.finish().unwrap(), frame(&header, &descriptors, 1, &bits.octets()));
}

#[test]
fn a_value_for_another_descriptor_is_refused_and_ends_the_message() {
    let (header, descriptors, mut encoder) = (plain(), list("301001"), Encoder::new());
    let mut writer = encoder.writer(&header, &descriptors).unwrap();
    writer.put_as(fxy("001001"), 3).unwrap();
    let error = writer.put_as(fxy("012101"), 280.0).unwrap_err();
    says(&error, "descriptor 001002: a value for 012101 is given where \"WMO station number\"");
    assert!(writer.put(4).is_err());
    says(&writer.finish().unwrap_err(), "an earlier error");
}

#[test]
fn a_subset_needs_exactly_its_values() {
    says(&encode(&plain(), "301001", "1 2 | 1").unwrap_err(), "subset 2, descriptor 001002");
    says(&encode(&plain(), "301001", "1 2 3").unwrap_err(), "more values than the descriptors");
}

#[test]
fn a_value_of_the_wrong_sort_is_refused() {
    for (descriptors, value) in
        [("001001", "'A'"), ("001062", "1"), ("002001", "0.5"), ("101000 031001 001001", "-")]
    {
        assert_eq!(
            encode(&plain(), descriptors, value).unwrap_err().kind(),
            ErrorKind::InvalidInput
        );
    }
}

#[test]
fn a_message_holds_at_most_65535_subsets() {
    let encode = |subsets| {
        let subsets = std::iter::repeat_n([Input::Missing], subsets);
        Encoder::new().encode_values(&compressed(), &list("001001"), subsets)
    };
    assert_eq!(last(&encode(65_535).unwrap()).subset_count(), 65_535);
    says(&encode(usize::MAX).unwrap_err(), "at most 65535 subsets");
}
