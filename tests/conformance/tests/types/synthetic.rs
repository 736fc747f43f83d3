//! Messages made here, so that every type is tested without the corpus.

use bufr_conformance::generated::{IS_COMPLETE, TYPES};
use bufr_conformance::rows::{Rows, Value, assert_same, label};
use bufr_conformance::types::{Codec, Type};
use bufr_typed::tables::ElementKind;
use bufr_typed::untyped::{Field, Role, Writer};
use bufr_typed::{Decimal, Encoder, Header, Result, Text, messages};
use fastrand::Rng;

use crate::on_small_stack;

const SUBSETS: usize = 3;

fn headers() -> [Header<'static>; 2] {
    [false, true].map(|compresses| Header::new().with_compression(compresses))
}

#[test]
fn every_sequence_of_version_44_has_a_type() {
    assert!(TYPES.len() >= 653 || !IS_COMPLETE, "{} types", TYPES.len());
}

#[test]
fn defaults_encode_and_read_back() {
    on_small_stack(|| {
        let Codec { mut decoder, mut encoder } = Codec::default();
        for (kind, header) in TYPES.iter().flat_map(|kind| headers().map(|it| (kind, it))) {
            let context = (kind.descriptor, header.is_compressed());
            let mut rows = Rows::default();
            let bytes = (kind.encode_defaults)(&mut encoder, &header, &mut rows);
            let bytes = bytes.unwrap_or_else(|error| panic!("{context:?}: {error}"));
            let found = kind.read_back(&mut decoder, &bytes, &context);
            assert_same(&found, &[rows.clone(), rows], &context);
            let from_columns = (kind.encode_no_columns)(&mut encoder, &header);
            assert!(from_columns.is_ok_and(|it| it == bytes), "{context:?} from columns");
        }
    });
}

#[test]
fn random_values_read_back_and_encode_to_the_same_bytes() {
    on_small_stack(|| {
        let mut codec = Codec::default();
        for (kind, header) in TYPES.iter().flat_map(|kind| headers().map(|it| (kind, it))) {
            let context = (kind.descriptor, header.is_compressed());
            let written = random_message(&mut codec.encoder, kind, &header);
            let (bytes, expected) = written.unwrap_or_else(|error| panic!("{context:?}: {error}"));
            let message = messages(&bytes).next().unwrap().unwrap();
            let found = kind.read(&mut codec.decoder, &message, &context).unwrap();
            assert_same(&found.records, &expected, &context);
            let again = (kind.reencode)(&mut codec, &message, 0..SUBSETS, &header);
            let again = again.unwrap_or_else(|error| panic!("{context:?}: {error}"));
            assert!(again == bytes, "{context:?} encodes to other bytes");
        }
    });
}

pub fn random_message(
    encoder: &mut Encoder,
    kind: &Type,
    header: &Header<'_>,
) -> Result<(Vec<u8>, Vec<Rows>)> {
    let descriptors = [kind.descriptor];
    let mut writer = encoder.writer(header, &descriptors)?;
    let seed = u64::from(kind.descriptor.to_bits());
    let mut values = Rng::with_seed(seed);
    let mut records = Vec::new();
    for subset in 0..SUBSETS as u64 {
        let variant = if header.is_compressed() { 0 } else { subset };
        let mut shape = Shape::new(seed << 8 | variant);
        let rows = records.push_mut(Rows::default());
        while let Some(field) = writer.expected()? {
            let value = put_random(&mut writer, &field, &mut shape, &mut values)?;
            rows.0.push((label(field.descriptor(), field.role()), value));
        }
        writer.end_subset()?;
    }
    Ok((writer.finish()?, records))
}

/// Draws what the subsets of a compressed message must agree on.
struct Shape {
    rng: Rng,
    /// One figure for every 031002, as a bitmap and its markers must be as long as each other.
    extended_count: i64,
}

impl Shape {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self { extended_count: rng.i64(1..=3), rng }
    }
}

fn put_random(
    writer: &mut Writer<'_>,
    field: &Field<'_>,
    shape: &mut Shape,
    values: &mut Rng,
) -> Result<Value> {
    let is_missing = field.can_be_missing() && values.u8(..8) == 0;
    let number: Decimal = match (field.role(), label(field.descriptor(), field.role())) {
        (Role::Count, 31002) => shape.extended_count.into(),
        (Role::Count, 31001) => shape.rng.i64(0..=2).into(),
        // The copies of a delayed repetition must be alike, which one copy is.
        (Role::Count, _) => shape.rng.i64(0..=1).into(),
        (Role::NewReference, _) => shape.rng.i64(-100..=100).into(),
        (_, 31031) => 0.into(),
        _ if is_missing => return writer.put(f64::NAN).map(|()| Value::Missing),
        _ if field.kind() == ElementKind::Text => {
            let len = values.usize(1..=usize::from(field.width() / 8));
            let text: String = (0..len).map(|_| values.alphanumeric()).collect();
            return writer.put(&Text::from(text.as_str())).map(|()| Value::Text(text));
        }
        _ => {
            let (least, greatest) = field.range().expect("a number has a range");
            let ends = [least.digits(), greatest.digits()];
            let digits = ends.get(values.usize(..8)).copied();
            Decimal::new(digits.unwrap_or_else(|| values.i64(ends[0]..=ends[1])), least.scale())
        }
    };
    writer.put(number)?;
    let parsed = || Value::Float(number.to_string().parse().unwrap());
    Ok(number.to_i64().map_or_else(parsed, Value::Integer))
}
