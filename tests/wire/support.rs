//! A notation for messages.
//!
//! Bits are as [`Bits::parse`] reads them. Values are `273.15`, `'AB'`, or `-` for missing. `|`
//! stands between subsets.

use bufr_runtime::frame::write_message;
pub use bufr_test_support::{Bits, descriptors as list, fxy};
use bufr_typed::untyped::{Content, Data, Input, Value};
use bufr_typed::{Decoder, Descriptor, Encoder, Error, Header, Message, Result, messages};

pub fn plain() -> Header<'static> {
    Header::new().with_master_version(44).with_compression(false)
}

pub fn compressed() -> Header<'static> {
    plain().with_compression(true)
}

pub fn frame(header: &Header, descriptors: &[Descriptor], subsets: usize, data: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_message(header, descriptors, subsets, data, &mut bytes).unwrap();
    bytes
}

pub fn message(header: &Header, descriptors: &str, subsets: usize, bits: &str) -> Vec<u8> {
    frame(header, &list(descriptors), subsets, &Bits::parse(bits).octets())
}

pub fn last(bytes: &[u8]) -> Message<'_> {
    messages(bytes).last().unwrap().unwrap()
}

/// Reads the last message.
pub fn with_data<R>(bytes: &[u8], look: impl FnOnce(&Data) -> R) -> R {
    look(&Decoder::new().read(&last(bytes)).unwrap())
}

pub fn read_error(bytes: &[u8]) -> Error {
    Decoder::new().read(&last(bytes)).map(drop).unwrap_err()
}

pub fn show<'a>(values: impl IntoIterator<Item = Value<'a>>) -> String {
    let spell = |value: Value| match value.content() {
        Content::Missing => "-".to_owned(),
        Content::Number(number) => number.to_string(),
        Content::Text(text) => format!("'{}'", text.to_str().replace(' ', "_")),
    };
    values.into_iter().map(spell).collect::<Vec<_>>().join(" ")
}

pub fn show_all(data: &Data) -> String {
    data.subsets().map(|subset| show(subset.values())).collect::<Vec<_>>().join(" | ")
}

pub fn nth<'a>(data: &'a Data, index: usize) -> Value<'a> {
    data.values().nth(index).unwrap()
}

pub fn inputs(values: &str) -> Vec<Vec<Input<'_>>> {
    fn input(value: &str) -> Input<'_> {
        match value.strip_prefix('\'') {
            Some(text) => text.trim_end_matches('\'').into(),
            None if value == "-" => Input::Missing,
            None => Input::Decimal(value.parse().unwrap()),
        }
    }
    values.split('|').map(|subset| subset.split_whitespace().map(input).collect()).collect()
}

pub fn encode(header: &Header, descriptors: &str, values: &str) -> Result<Vec<u8>> {
    Encoder::new().encode_values(header, &list(descriptors), inputs(values))
}

/// A message for the tests that are about its values, and not its bits.
pub fn encoded(descriptors: &str, values: &str) -> Vec<u8> {
    encode(&plain(), descriptors, values).unwrap()
}

/// The bits read as the values, with none left over.
#[track_caller]
pub fn reads(header: &Header, descriptors: &str, bits: &str, values: &str) -> Vec<u8> {
    let bytes = message(header, descriptors, values.split('|').count(), bits);
    let (read, warnings) = with_data(&bytes, |data| (show_all(data), data.warnings()));
    assert_eq!(read, values);
    assert_eq!(warnings, []);
    bytes
}

/// The bits read as the values, and the values are written as the bits.
#[track_caller]
pub fn both_ways(header: &Header, descriptors: &str, bits: &str, values: &str) -> Vec<u8> {
    let bytes = reads(header, descriptors, bits, values);
    assert_eq!(last(&encode(header, descriptors, values).unwrap()).data(), last(&bytes).data());
    assert_eq!(with_data(&bytes, |data| Encoder::new().encode_data(header, data)).unwrap(), bytes);
    bytes
}

/// As [`both_ways`] for uncompressed bits; and each subset twice over, compressed, has the same
/// fields with an increment width of 0 after each. Gives the uncompressed message.
#[track_caller]
pub fn rule(descriptors: &str, bits: &str, values: &str) -> Vec<u8> {
    rule_under(&plain(), descriptors, bits, values)
}

#[track_caller]
pub fn rule_under(header: &Header, descriptors: &str, bits: &str, values: &str) -> Vec<u8> {
    for (bits, values) in bits.split('|').zip(values.split(" | ")) {
        let columns: String = bits.split_whitespace().map(|base| format!("{base} 6:0 ")).collect();
        let header = header.clone().with_compression(true);
        both_ways(&header, descriptors, &columns, &format!("{values} | {values}"));
    }
    both_ways(header, descriptors, bits, values)
}

#[track_caller]
pub fn says(error: &impl ToString, part: &str) {
    let line = error.to_string();
    assert!(line.contains(part) && !line.contains('\n'), "{line:?} lacks {part:?}");
}
