//! Operator 203's references that differ between the subsets of a compressed message.

use bufr_typed::{Decoder, Encoder};

use crate::support::*;

const ONE_ELEMENT: &str = "203010 001001 203255 001001 203000 001001";

#[test]
fn each_subset_has_its_own_reference() {
    // The references are 3, 20 and -2, which is 512 + 2. The element's raw value is constant.
    let bits = "10:3 6:10 10:0 10:17 10:511 7:5 6:0 7:5 6:0";
    let bytes = both_ways(&compressed(), ONE_ELEMENT, bits, "3 8 5 | 20 25 5 | -2 3 5");
    with_data(&bytes, |data| {
        let reference =
            |subset| data.subset(subset).unwrap().values().nth(1).unwrap().field().reference();
        assert_eq!([0, 1, 2].map(reference), [3, 20, -2]);
        let summary = data.summary();
        assert_eq!((summary.values, summary.numbers, summary.sum), (6, 6, 51.0));
    });
}

#[test]
fn missing_stays_missing_and_the_scale_applies() {
    let bits = "8:10 6:4 4:0 4:10 4:0 16:100 6:2 2:0 2:1 2:*";
    both_ways(&compressed(), "203008 012101 203255 012101", bits, "10 1.1 | 20 1.21 | 10 -");
}

#[test]
fn a_marker_has_the_reference_of_its_element_and_subset() {
    let descriptors = "203010 001001 203255 001001 203000 223000 031031 223255";
    let bits = "10:100 6:7 7:0 7:100 7:5 6:0 1:0 6:0 7:6 6:0";
    both_ways(&compressed(), descriptors, bits, "100 105 0 106 | 200 205 0 206");
}

/// Without its six bits, the reference is followed by what can look like increments.
#[test]
fn the_two_ways_to_write_a_reference_are_told_apart() {
    let descriptors = list("203010 001001 203255 001001");
    let (mut decoder, mut encoder) = (Decoder::new(), Encoder::new());
    let mut read = |bytes: &[u8]| show_all(&decoder.read(&last(bytes)).unwrap());
    for (first, second) in
        (0..126).flat_map(|it| [0, 1, 3, 9, 50].map(|step| (it, (it + step) % 126)))
    {
        let (least, greatest): (u32, u32) = (first.min(second), first.max(second));
        let element = match (greatest - least + 1).ilog2() + 1 {
            1 => format!("7:{least} 6:0"),
            n => format!("7:{least} 6:{n} {n}:{} {n}:{}", first - least, second - least),
        };
        let as_eccodes = Bits::parse(&format!("10:3 {element}")).octets();
        let as_eccodes = frame(&compressed(), &descriptors, 2, &as_eccodes);
        assert_eq!(read(&as_eccodes), format!("3 {} | 3 {}", first + 3, second + 3));

        let values = format!("{first} {} | {second} {}", first + 7, second + 9);
        let varying = encoder.encode_values(&compressed(), &descriptors, inputs(&values));
        assert_eq!(read(&varying.unwrap()), values);
    }
}
