//! Asking for values by what they mean: selectors with qualifiers and units, and kinds.

#[cfg(feature = "arrow")]
mod columns;
mod corpus;
mod kinds;
mod own_kinds;
mod values;

use bufr_test_support::descriptors;
use bufr_typed::untyped::Input;
use bufr_typed::{Decoder, Encoder, FromBufr, Header, TypicalTime};

fn header(category: u8) -> Header<'static> {
    Header::new().with_category(category).with_typical_time(TypicalTime::new(2024, 3, 1, 6, 0, 0))
}

/// Subsets stand between bars. `-` is missing, and what is no number is text.
fn message(header: &Header<'_>, template: &str, values: &str) -> Vec<u8> {
    fn input(word: &str) -> Input<'_> {
        match word.parse() {
            _ if word == "-" => Input::Missing,
            Ok(number) => Input::Decimal(number),
            Err(_) => word.into(),
        }
    }
    let subsets = values.split('|').map(|subset| subset.split_whitespace().map(input));
    Encoder::new().encode_values(header, &descriptors(template), subsets).unwrap()
}

fn decode<T: FromBufr>(bytes: &[u8]) -> Vec<T> {
    let mut decoder = Decoder::new();
    bufr_typed::messages(bytes).flat_map(|it| decoder.decode(&it.unwrap()).unwrap()).collect()
}

/// The rows of a kind, which must not depend on compression.
fn rows<T: FromBufr + PartialEq + std::fmt::Debug>(
    category: u8,
    template: &str,
    values: &str,
) -> Vec<T> {
    let plain = decode(&message(&header(category), template, values));
    assert_eq!(plain, decode(&message(&header(category).with_compression(true), template, values)));
    plain
}
