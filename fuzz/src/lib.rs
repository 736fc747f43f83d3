//! What the targets share. Every check panics where it fails.

mod inspect;
mod jobs;
mod mutate;

use std::sync::LazyLock;

use bufr_typed::tables::{Catalog, TableSource};
use bufr_typed::untyped::{Content, Data, Value};
use bufr_typed::{Decimal, Decoder, Descriptor, Encoder, Header, Limits, Text, messages};

pub use crate::inspect::inspect;
pub use crate::jobs::{Sample, collecting, encode_table};
pub use crate::mutate::mutate;

/// The most values that are compared one by one, which takes far longer than decoding them.
pub const FEW_VALUES: u64 = 5000;

/// The bundled tables, and the sequences in `tables/`.
pub fn catalog() -> Catalog {
    static CATALOG: LazyLock<Catalog> = LazyLock::new(|| {
        let mut catalog = Catalog::new();
        catalog.load(&TableSource::add(concat!(env!("CARGO_MANIFEST_DIR"), "/tables"))).unwrap();
        catalog
    });
    CATALOG.clone()
}

/// Limits for the targets that compare values. The others keep the defaults.
pub fn low_limits() -> Limits {
    let mut limits = Limits::default();
    (limits.values, limits.layout_size) = (FEW_VALUES, 5000);
    limits
}

/// An error is one line, and says something.
pub fn check_error(error: &bufr_typed::Error) {
    assert!(!error.reason().is_empty() && !error.to_string().contains('\n'), "{error:?}");
}

type Kept = (Descriptor, Option<Decimal>, Option<Text>);

fn keep(value: Value<'_>) -> Kept {
    let text = match value.content() {
        Content::Text(text) => Some(text.into()),
        _ => None,
    };
    (value.descriptor(), value.decimal(), text)
}

/// Writes `data` under `header`. If that is not refused, it must read back the same, and writing
/// what was read back must give the same bytes.
pub fn round_trip(
    encoder: &mut Encoder,
    decoder: &mut Decoder,
    header: &Header<'_>,
    data: &Data<'_>,
    tables: &[u8],
) -> bufr_typed::Result<()> {
    let written = encoder.encode_data(header, data)?;
    let file = [tables, &written].concat();
    let again = decoder.read(&messages(&file).last().unwrap().unwrap()).unwrap();
    assert_eq!(again.subsets().len(), data.subsets().len());
    assert_eq!(again.values().count(), data.values().count());
    for (found, expected) in again.values().zip(data.values()) {
        assert_eq!(keep(found), keep(expected), "value {}", expected.index());
    }
    assert_eq!(encoder.encode_data(header, &again).unwrap(), written);
    Ok(())
}
