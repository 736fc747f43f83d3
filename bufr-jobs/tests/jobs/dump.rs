//! Subsets of one shape share the text around their values. Those that only look alike must not.

use bufr_jobs::dump::{Format, dump};
use bufr_jobs::{Input, Settings};
use bufr_test_support::descriptors;
use bufr_typed::{Encoder, Header};

use crate::collecting;

/// Each line with `word` in it, with its spaces closed up.
fn lines_with(word: &str, bytes: &[u8], format: Format) -> Vec<String> {
    let (mut out, inputs) = (Vec::new(), [Input::bytes("in", bytes.to_vec())]);
    dump(&collecting(Settings::default()).0, &inputs, format, &mut out).unwrap();
    let text = String::from_utf8(out).unwrap();
    let lines = text.lines().filter(|line| line.contains(word));
    lines.map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect()
}

#[test]
fn each_subset_follows_its_own_bitmap() {
    let template = descriptors("001001 001002 222000 101002 031031 033007");
    let subsets = [[1, 11, 0, 1, 70], [2, 12, 1, 0, 80], [3, 13, 0, 1, 90]];
    for is_compressed in [false, true] {
        let header = Header::new().with_compression(is_compressed);
        let bytes = Encoder::new().encode_values(&header, &template, subsets).unwrap();
        assert_eq!(
            lines_with("[", &bytes, Format::Text),
            [
                "001001 WMO block number 1 [Per cent confidence: 70 %]",
                "001002 WMO station number 12 [Per cent confidence: 80 %]",
                "001001 WMO block number 3 [Per cent confidence: 90 %]",
            ]
        );
        let json = lines_with("describes", &bytes, Format::Json);
        let described = json.iter().map(|line| line.rsplit(' ').next().unwrap());
        assert_eq!(Vec::from_iter(described), ["0}", "1}", "0}"]);
    }
}

#[test]
fn each_subset_follows_its_own_counts() {
    let template = descriptors("101000 031001 001001 101000 031001 001002");
    let subsets = [[2, 5, 6, 0], [1, 7, 1, 8], [2, 9, 10, 0]];
    let bytes = Encoder::new().encode_values(&Header::new(), &template, subsets).unwrap();
    let expected =
        [("1 WMO block", 5), ("1 WMO block", 6), ("1 WMO block", 7), ("2 WMO station", 8)]
            .into_iter()
            .chain([("1 WMO block", 9), ("1 WMO block", 10)])
            .map(|(name, value)| format!("00100{name} number {value}"));
    assert_eq!(lines_with("WMO", &bytes, Format::Text), Vec::from_iter(expected));
}

#[test]
fn a_subset_after_a_long_one_does_not_take_the_shape_of_the_message_before() {
    let (mut encoder, compressed) = (Encoder::new(), Header::new().with_compression(true));
    let first = encoder.encode_values(&compressed, &descriptors("001001"), [[5], [6], [7]]);
    let subsets = [[vec![3000], vec![1; 3000]].concat(), vec![1, 42]];
    let template = descriptors("101000 031002 001002");
    let second = encoder.encode_values(&Header::new(), &template, subsets);
    let lines = lines_with("WMO", &[first.unwrap(), second.unwrap()].concat(), Format::Text);
    assert_eq!(lines.last().unwrap(), "001002 WMO station number 42");
}
