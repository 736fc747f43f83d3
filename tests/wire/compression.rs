//! Columns: a base, an increment width, and an increment for each subset.

use bufr_typed::ErrorKind;

use crate::support::*;

#[test]
fn a_value_is_the_base_plus_its_increment() {
    both_ways(&compressed(), "007001", "15:390 6:4 4:12 4:0 4:5", "2 | -10 | -5");
}

#[test]
fn without_increments_every_subset_is_the_base() {
    both_ways(&compressed(), "001001 001002", "7:5 6:0 10:* 6:0", "5 - | 5 - | 5 -");
}

#[test]
fn an_increment_of_all_ones_is_missing() {
    both_ways(&compressed(), "001001", "7:5 6:2 2:0 2:* 2:2", "5 | - | 7");
}

#[test]
fn equal_values_with_some_missing_take_one_bit() {
    both_ways(&compressed(), "001001", "7:5 6:1 1:1 1:0 1:0", "- | 5 | 5");
}

#[test]
fn a_sum_of_all_ones_is_missing() {
    reads(&compressed(), "001001", "7:125 6:2 2:1 2:2", "126 | -");
}

#[test]
fn increments_may_be_wider_than_the_element() {
    reads(&compressed(), "002001", "2:0 6:9 9:2 9:* 9:1", "2 | - | 1");
}

#[test]
fn the_encoder_takes_the_fewest_bits_that_leave_all_ones_free() {
    both_ways(&compressed(), "001001", "7:10 6:2 2:1 2:0", "11 | 10");
    both_ways(&compressed(), "001001", "7:10 6:3 3:6 3:0", "16 | 10");
    both_ways(&compressed(), "001001", "7:10 6:4 4:7 4:0", "17 | 10");
}

#[test]
fn the_increment_width_of_text_counts_octets() {
    both_ways(&compressed(), "001062", "32:0 6:4 'AB__' 32:* 'WXYZ'", "'AB' | - | 'WXYZ'");
    reads(&compressed(), "001062", "32:0 6:2 'AB' 'CD'", "'AB' | 'CD'");
}

#[test]
fn the_base_of_differing_texts_is_ignored() {
    reads(&compressed(), "001062", "'JUNK' 6:4 'ABCD' 'EFGH'", "'ABCD' | 'EFGH'");
}

#[test]
fn differing_texts_over_63_octets_cannot_be_compressed() {
    encode(&compressed(), "205063", "'A' | 'B'").unwrap();
    encode(&compressed(), "205064", "'A' | 'A'").unwrap();
    let error = encode(&compressed(), "205064", "'A' | 'A' | 'B'").unwrap_err();
    assert_eq!((error.kind(), error.subset_number()), (ErrorKind::NotCompressible, Some(3)));
}

#[test]
fn a_count_is_a_column() {
    let (descriptors, values) = ("101000 031001 001001", "1 3 | 1 4");
    both_ways(&compressed(), descriptors, "8:1 6:0 7:3 6:2 2:0 2:1", values);
    reads(&compressed(), descriptors, "8:0 6:2 2:1 2:1 7:3 6:2 2:0 2:1", values);
}

#[test]
fn a_bitmap_bit_is_a_column() {
    reads(&compressed(), "031031", "1:0 6:1 1:1 1:0", "1 | 0");
    both_ways(&compressed(), "031031", "1:0 6:2 2:1 2:0", "1 | 0");
}

#[test]
fn where_nothing_can_be_missing_all_ones_has_its_true_increment() {
    let associated = "204002 031021 001001";
    both_ways(&compressed(), associated, "6:8 6:0 2:0 6:3 3:0 3:3 7:9 6:0", "8 0 9 | 8 3 9");
    both_ways(&compressed(), associated, "6:8 6:0 2:2 6:2 2:0 2:1 7:9 6:0", "8 2 9 | 8 3 9");
    both_ways(&compressed(), associated, "6:8 6:0 2:3 6:0 7:9 6:0", "8 3 9 | 8 3 9");
    both_ways(&compressed(), "201122 001001", "1:0 6:2 2:0 2:1", "0 | 1");
    both_ways(&compressed(), "206001 063200", "1:0 6:2 2:1 2:0", "1 | 0");
    both_ways(&compressed(), "031001", "8:3 6:8 8:0 8:252", "3 | 255");
    // Long enough for the vector kernels.
    let (bits, values) = ("3:0 3:3 3:1 ".repeat(7), ["8 0 9 | 8 3 9 | 8 1 9"; 7].join(" | "));
    both_ways(&compressed(), associated, &format!("6:8 6:0 2:0 6:3 {bits} 7:9 6:0"), &values);
}

#[test]
fn the_widest_associated_field_spans_its_whole_range() {
    let values = format!("8 0 9 | 8 {} 9", i64::MAX);
    both_ways(
        &compressed(),
        "204063 031021 001001",
        "6:8 6:0 63:0 6:63 63:0 63:* 7:9 6:0",
        &values,
    );
}

#[test]
fn all_ones_as_version_0_1_0_wrote_it_reads_as_before() {
    let bits = "6:8 6:0 2:0 6:1 1:0 1:1 7:9 6:0";
    reads(&compressed(), "204002 031021 001001", bits, "8 0 9 | 8 3 9");
    reads(&compressed(), "031001", "8:3 6:1 1:0 1:1", "3 | 255");
}

#[test]
fn an_associated_field_is_a_column() {
    let bits = "6:1 6:0 4:2 6:2 2:0 2:2 7:9 6:0";
    both_ways(&compressed(), "204004 031021 001001", bits, "1 2 9 | 1 4 9");
}

#[test]
fn counts_must_agree() {
    let error = read_error(&message(&compressed(), "101000 031001 001001", 2, "8:0 6:2 2:0 2:1"));
    assert_eq!(error.kind(), ErrorKind::InvalidData);
    says(&error, "descriptor 031001, bit 0: the subsets of a compressed message differ");
}

#[test]
fn subsets_of_different_shapes_are_refused_with_a_way_out() {
    let error = encode(&compressed(), "101000 031001 001001", "1 5 | 2 5 6").unwrap_err();
    assert_eq!((error.kind(), error.subset_number()), (ErrorKind::NotCompressible, Some(2)));
    says(&error, "group them by shape");
}

#[test]
fn the_doubles_of_a_long_message_are_those_written() {
    // A text, a number, a new reference that varies, its element, a bitmap and a substituted value.
    let descriptors =
        "001015 012101 203008 007001 203255 007001 203000 223000 101003 031031 223255";
    // Either side of where a block of unpacked subsets ends.
    for subsets in [3, 4, 103, 104, 105, 211] {
        let doubles = |subset: i32| {
            let temperature = (subset % 5 != 0).then(|| f64::from(27_000 + 7 * subset) / 100.0);
            let [reference, height] = [subset % 100, subset + 100].map(|it| Some(f64::from(it)));
            let (marked, other, substitute) = (Some(0.0), Some(1.0), temperature.map(f64::floor));
            [None, temperature, reference, height, other, marked, other, substitute]
        };
        let line = |subset| {
            let cell = |it: Option<f64>| it.map_or("-".into(), |it| it.to_string());
            doubles(subset).map(cell).join(" ")
        };
        let lines = Vec::from_iter((0..subsets).map(line));
        let bytes = encode(&compressed(), descriptors, &lines.join(" | ")).unwrap();
        let written = Vec::from_iter((0..subsets).flat_map(doubles));
        with_data(&bytes, |data| {
            let (mut values, mut read) = (data.values(), Vec::new());
            // One by one into a subset, and then all the rest at once.
            (0..11).for_each(|_| read.push(values.next().unwrap().to_f64()));
            assert_eq!(values.clone().count(), written.len() - 11);
            values.for_each(|value| read.push(value.to_f64()));
            assert_eq!(read, written);
        });
    }
}
