//! What is encoded here is read by the `parquet` crate's own decoders.

use std::sync::Arc;

use bufr_typed::arrow::arrow_array::builder::{Int32Builder, ListBuilder};
use bufr_typed::arrow::arrow_array::{
    ArrayRef, Float64Array, Int32Array, Int64Array, StringArray, StructArray, UInt32Array,
    UInt64Array,
};
use bytes::Bytes;
use fastrand::Rng;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::Encoding;
use parquet::file::metadata::ColumnChunkMetaData;

use super::*;

/// Writes the array in batches of `step` rows, and checks that it reads back, with the statistics
/// that the crate's own writer gives it.
fn written(array: impl Array + 'static, step: usize) -> Vec<Encoding> {
    let columns = [("x", Arc::new(array) as ArrayRef, true)];
    let batch = RecordBatch::try_from_iter_with_nullable(columns).unwrap();
    let new_writer = || ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    let (mut writer, _) = new_writer().into_serialized_writer().unwrap();
    let mut group = RowGroup::new(writer.schema_descr(), &batch);
    for start in (0..batch.num_rows()).step_by(step) {
        group.append(&batch.slice(start, step.min(batch.num_rows() - start))).unwrap();
    }
    let mut group_writer = writer.next_row_group().unwrap();
    group.finish().unwrap().into_iter().for_each(|it| it.append_to(&mut group_writer).unwrap());
    group_writer.close().unwrap();

    let file = Bytes::from(writer.into_inner().unwrap());
    let reader = ParquetRecordBatchReaderBuilder::try_new(file).unwrap();
    let ours = reader.metadata().row_group(0).column(0).clone();
    let read = reader.with_batch_size(batch.num_rows()).build().unwrap().next().unwrap().unwrap();
    assert!(read.columns() == batch.columns());

    let mut theirs = new_writer();
    theirs.write(&batch).unwrap();
    let summary = |column: &ColumnChunkMetaData| {
        let it = column.statistics().unwrap();
        let bounds = [it.min_bytes_opt(), it.max_bytes_opt()].map(|it| it.map(<[u8]>::to_vec));
        (bounds, it.null_count_opt(), column.num_values())
    };
    assert_eq!(summary(&ours), summary(theirs.close().unwrap().row_group(0).column(0)));
    ours.encodings().collect()
}

#[test]
fn integers_of_every_width_and_sign_read_back() {
    let rng = &mut Rng::with_seed(1);
    for width in 0..=32 {
        let count = rng.usize(1..700);
        let mut numbers = |base: u64| -> Vec<_> {
            let number = |_| (rng.u8(..9) > 0).then(|| base.wrapping_add(rng.u64(..1 << width)));
            (0..count).map(number).collect()
        };
        for base in [0, (1 << 31) - 9, (1 << 63) - 9, u64::MAX - 9] {
            let all = numbers(base);
            written(Int32Array::from_iter(all.iter().map(|it| it.map(|it| it as i32))), 300);
            written(UInt32Array::from_iter(all.iter().map(|it| it.map(|it| it as u32))), 300);
            written(Int64Array::from_iter(all.iter().map(|it| it.map(|it| it as i64))), 300);
            written(UInt64Array::from(all), 300);
        }
    }
}

#[test]
fn the_encoding_suits_the_values() {
    let dictionary = |it: Vec<Encoding>| it.contains(&Encoding::RLE_DICTIONARY);
    let doubles = |of: fn(u32) -> u32| {
        Float64Array::from_iter_values((0..200_000).map(|row| f64::from(of(row)) / 10.0 - 7.25))
    };
    assert!(dictionary(written(doubles(|row| row % 100), 9000)));
    assert!(!dictionary(written(doubles(|row| row), 9000)));
    // This dictionary pays at first, and then outgrows its limit.
    assert!(dictionary(written(doubles(|row| row.saturating_sub(40_000)), 9000)));
    let rising = written(Int32Array::from_iter_values(0..50_000), 9000);
    assert!(rising.contains(&Encoding::DELTA_BINARY_PACKED) && !dictionary(rising));
}

#[test]
fn texts_and_nulls_read_back() {
    let text = |row: usize| (!row.is_multiple_of(7)).then(|| format!("é{:040}", row / 2));
    written(StringArray::from_iter((0..90_000).map(text)), 9000);
    written(StringArray::new_null(20), 7);
    written(Float64Array::new_null(20), 7);
}

#[test]
fn nested_lists_read_back_with_their_nulls_and_empties() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..300 {
        let (most, presence) = (rng.usize(1..20), [(); 3].map(|()| rng.u8(..=4)));
        let mut outer = ListBuilder::new(ListBuilder::new(Int32Builder::new()));
        for _ in 0..rng.usize(1..60) {
            let is_valid = rng.u8(..4) < presence[0];
            for _ in 0..rng.usize(..=most) * usize::from(is_valid) {
                let is_valid = rng.u8(..4) < presence[1];
                for _ in 0..rng.usize(..=most) * usize::from(is_valid) {
                    let value = (rng.u8(..4) < presence[2]).then(|| rng.i32(-5..5));
                    outer.values().values().append_option(value);
                }
                outer.values().append(is_valid);
            }
            outer.append(is_valid);
        }
        let lists: ArrayRef = Arc::new(outer.finish());
        let field = Arc::new(Field::new("lists", lists.data_type().clone(), true));
        written(StructArray::from(vec![(field, lists)]), rng.usize(1..60));
    }
}
