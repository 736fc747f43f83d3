//! Stores as Arrow arrays.
//!
//! The buffers of a batch are slices of one allocation. An allocator hands that back for the next
//! batch, where it would give many small ones to the system and fault them in again.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::types::{
    Float64Type, Int32Type, Int64Type, TimestampMicrosecondType, UInt32Type, UInt64Type,
};
use arrow_array::{
    ArrayRef, ArrowPrimitiveType, ListArray, PrimitiveArray, RecordBatch, RecordBatchOptions,
    StringArray, StructArray,
};
use arrow_buffer::{
    ArrowNativeType, BooleanBuffer, Buffer, MutableBuffer, NullBuffer, OffsetBuffer, ScalarBuffer,
};
use arrow_schema::{ArrowError, DataType, Fields};
use bufr_runtime::layout::Repr;
use bufr_tables::selector::DATE_ELEMENTS;

use super::columns::{Column, Form};
use super::store::{Level, Store, TO_INTEGER};
use super::table::Settled;
use crate::tabular::microseconds;
use crate::{Error, ErrorKind, Result};

/// Where a store's buffers lie in the batch's memory.
#[derive(Clone, Debug, Default)]
struct Laid {
    values: usize,
    validity: Option<usize>,
    text: Range<usize>,
}

struct Packer<'a> {
    stores: &'a mut [Store],
    levels: &'a [Level],
    memory: MutableBuffer,
    laid: Vec<Laid>,
    /// The length of the zeros at the start, which all columns without a value share.
    zeros: usize,
}

pub(super) fn batch(
    table: &Settled,
    stores: &mut [Store],
    levels: &[Level],
) -> Result<RecordBatch> {
    let is_sparse = stores.iter().any(Store::is_unused);
    let longest = levels.iter().map(|level| level.len).max().unwrap_or(0);
    let zeros = if is_sparse { 8 * longest + 8 } else { 8 };
    let used = stores.iter().zip(&table.stores.levels).filter(|(store, _)| !store.is_unused());
    let size: usize =
        used.map(|(store, &level)| levels[level].len * 65 / 8 + store.text.len() + 160).sum();
    let mut memory = MutableBuffer::with_capacity(zeros + size);
    memory.extend_zeros(zeros);
    let mut packer =
        Packer { laid: vec![Laid::default(); stores.len()], stores, levels, memory, zeros };
    let rows = levels[0].len;
    table.columns.iter().try_for_each(|column| packer.pack(&column.form, rows))?;

    let builder = Builder { memory: packer.memory.into(), laid: packer.laid, levels };
    let batch = builder.arrays(&table.columns, table.schema.fields(), rows).and_then(|arrays| {
        let options =
            RecordBatchOptions::new().with_row_count(Some(rows)).with_match_field_names(false);
        RecordBatch::try_new_with_options(Arc::clone(&table.schema), arrays, &options)
    });
    batch.map_err(|error| Error::new(ErrorKind::Limit, error.to_string()))
}

impl Packer<'_> {
    fn pack(&mut self, form: &Form, len: usize) -> Result<()> {
        let store = match *form {
            Form::Struct(_, ref fields) => {
                return fields.iter().try_for_each(|it| self.pack(&it.form, len));
            }
            Form::List { counts, level, ref item, .. } => {
                self.pack(item, self.levels[level].len)?;
                counts
            }
            Form::Value(_, store) | Form::Time(store) => store,
        };
        if self.stores[store].is_unused() && 8 * len < self.zeros {
            self.laid[store] = Laid { values: 0, validity: Some(0), text: 0..0 };
            return Ok(());
        }
        let (memory, stores) = (&mut self.memory, &mut self.stores[store..]);
        self.laid[store] = match form {
            Form::Time(_) => times(memory, stores, len),
            Form::Value(value, _) if value.repr == Repr::Text => {
                texts(memory, &mut stores[0], len)?
            }
            Form::Value(..) if !stores[0].longs.is_empty() => longs(memory, &mut stores[0], len),
            _ => {
                let numbers = &*stores[0].numbers(len);
                let validity = validity(memory, numbers);
                let values = align(memory);
                match form {
                    Form::Value(value, _) => match value.repr {
                        Repr::I32 | Repr::U32 => {
                            convert(memory, numbers, |it| (it + TO_INTEGER).to_bits() as u32)
                        }
                        Repr::I64 | Repr::U64 => convert(memory, numbers, |it| it as i64),
                        _ => memory.extend_from_slice(numbers),
                    },
                    _ => offsets(memory, numbers.iter().map(|&count| count as usize))?,
                }
                Laid { values, validity, text: 0..0 }
            }
        };
        Ok(())
    }
}

fn align(memory: &mut MutableBuffer) -> usize {
    memory.extend_zeros(memory.len().next_multiple_of(64) - memory.len());
    memory.len()
}

#[inline(always)]
fn convert<T: ArrowNativeType>(memory: &mut MutableBuffer, numbers: &[f64], to: impl Fn(f64) -> T) {
    let mut converted = [T::default(); 256];
    for numbers in numbers.chunks(converted.len()) {
        converted.iter_mut().zip(numbers).for_each(|(out, &number)| *out = to(number));
        memory.extend_from_slice(&converted[..numbers.len()]);
    }
}

/// Writes a bit for each number that is not NaN, unless none is NaN.
fn validity(memory: &mut MutableBuffer, numbers: &[f64]) -> Option<usize> {
    let (start, mut has_nulls) = (align(memory), false);
    for numbers in numbers.chunks(64) {
        // Most runs are all present or all missing, and these tests for that compile to vector code.
        let mask = |number: &f64| u64::from(number.is_nan()).wrapping_neg();
        let word =
            match numbers.iter().map(mask).fold((0, !0), |(any, all), it| (any | it, all & it)) {
                (0, _) => u64::MAX,
                (_, u64::MAX) => 0,
                _ => {
                    numbers.iter().rfold(0, |word, number| word << 1 | u64::from(!number.is_nan()))
                }
            };
        has_nulls |= word != u64::MAX;
        memory.push(word.to_le());
    }
    if !has_nulls {
        memory.truncate(start);
    }
    has_nulls.then_some(start)
}

fn validity_of(
    memory: &mut MutableBuffer,
    len: usize,
    is_valid: impl FnMut(usize) -> bool,
) -> Option<usize> {
    let (start, bits) = (align(memory), BooleanBuffer::collect_bool(len, is_valid));
    (bits.count_set_bits() < len).then(|| {
        memory.extend_from_slice(bits.values());
        start
    })
}

fn offsets(memory: &mut MutableBuffer, lengths: impl Iterator<Item = usize>) -> Result<()> {
    let mut end = 0;
    memory.push(0_i32);
    for length in lengths {
        end += length;
        memory.push(end as i32);
    }
    let cause = "a column of the batch is too large for Arrow; finish batches sooner";
    i32::try_from(end).map(drop).map_err(|_| Error::new(ErrorKind::Limit, cause))
}

fn texts(memory: &mut MutableBuffer, store: &mut Store, len: usize) -> Result<Laid> {
    store.spans.resize(len, None);
    let validity = validity_of(memory, len, |index| store.spans[index].is_some());
    let values = align(memory);
    offsets(memory, store.spans.iter().map(|span| span.map_or(0, |(start, end)| end - start)))?;
    let first = align(memory);
    for &(start, end) in store.spans.iter().flatten() {
        memory.extend_from_slice(&store.text.as_bytes()[start..end]);
    }
    Ok(Laid { values, validity, text: first..memory.len() })
}

/// A column may have long integers from one template, and doubles from another.
fn longs(memory: &mut MutableBuffer, store: &mut Store, len: usize) -> Laid {
    let mut longs = std::mem::take(&mut store.longs);
    longs.resize(len, None);
    for (long, number) in longs.iter_mut().zip(store.numbers(len)).filter(|(_, it)| !it.is_nan()) {
        *long = Some(*number as i64);
    }
    let laid = integers(memory, &longs);
    store.longs = longs;
    laid
}

fn integers(memory: &mut MutableBuffer, integers: &[Option<i64>]) -> Laid {
    let validity = validity_of(memory, integers.len(), |index| integers[index].is_some());
    let values = align(memory);
    integers.iter().for_each(|integer| memory.push(integer.unwrap_or(0)));
    Laid { values, validity, text: 0..0 }
}

/// The first store has the times that were looked up, and all have the elements of the others.
fn times(memory: &mut MutableBuffer, stores: &mut [Store], len: usize) -> Laid {
    let mut times = std::mem::take(&mut stores[0].longs);
    times.resize(len, None);
    let elements: Vec<&[f64]> =
        stores[..DATE_ELEMENTS].iter_mut().map(|it| &*it.numbers(len)).collect();
    let mut last = ([0; DATE_ELEMENTS], None);
    for (row, time) in times.iter_mut().enumerate().filter(|(_, time)| time.is_none()) {
        let own: [f64; DATE_ELEMENTS] = std::array::from_fn(|element| elements[element][row]);
        if own.map(f64::to_bits) != last.0 {
            last = (own.map(f64::to_bits), microseconds(own));
        }
        *time = last.1;
    }
    let laid = integers(memory, &times);
    stores[0].longs = times;
    laid
}

struct Builder<'a> {
    memory: Buffer,
    laid: Vec<Laid>,
    levels: &'a [Level],
}

impl Builder<'_> {
    fn arrays(
        &self,
        columns: &[Column],
        fields: &Fields,
        len: usize,
    ) -> Result<Vec<ArrayRef>, ArrowError> {
        columns
            .iter()
            .zip(fields)
            .map(|(it, field)| self.array(&it.form, field.data_type(), len))
            .collect()
    }

    fn array(&self, form: &Form, data_type: &DataType, len: usize) -> Result<ArrayRef, ArrowError> {
        Ok(match (form, data_type) {
            (Form::Struct(_, columns), DataType::Struct(fields)) => Arc::new(StructArray::try_new(
                fields.clone(),
                self.arrays(columns, fields, len)?,
                None,
            )?),
            (&Form::List { counts, level, ref item, .. }, DataType::List(field)) => {
                let items = self.array(item, field.data_type(), self.levels[level].len)?;
                let offsets = OffsetBuffer::new(self.values(counts, len + 1));
                Arc::new(ListArray::try_new(
                    Arc::clone(field),
                    offsets,
                    items,
                    self.nulls(counts, len),
                )?)
            }
            (&Form::Time(store), _) => Arc::new(
                self.primitive::<TimestampMicrosecondType>(store, len)
                    .with_data_type(data_type.clone()),
            ),
            (&Form::Value(ref value, store), _) => match value.repr {
                Repr::F64 => Arc::new(self.primitive::<Float64Type>(store, len)),
                Repr::I32 => Arc::new(self.primitive::<Int32Type>(store, len)),
                Repr::I64 => Arc::new(self.primitive::<Int64Type>(store, len)),
                Repr::U32 => Arc::new(self.primitive::<UInt32Type>(store, len)),
                Repr::U64 => Arc::new(self.primitive::<UInt64Type>(store, len)),
                Repr::Text => {
                    let Range { start, end } = self.laid[store].text;
                    let offsets = OffsetBuffer::new(self.values(store, len + 1));
                    let text = self.memory.slice_with_length(start, end - start);
                    Arc::new(StringArray::try_new(offsets, text, self.nulls(store, len))?)
                }
            },
            _ => unreachable!("the field was made from the column"),
        })
    }

    fn primitive<T: ArrowPrimitiveType>(&self, store: usize, len: usize) -> PrimitiveArray<T> {
        PrimitiveArray::new(self.values(store, len), self.nulls(store, len))
    }

    fn values<T: ArrowNativeType>(&self, store: usize, len: usize) -> ScalarBuffer<T> {
        self.memory.slice_with_length(self.laid[store].values, len * size_of::<T>()).into()
    }

    fn nulls(&self, store: usize, len: usize) -> Option<NullBuffer> {
        let bits = self.memory.slice_with_length(self.laid[store].validity?, len.div_ceil(8));
        Some(NullBuffer::new(BooleanBuffer::new(bits, 0, len)))
    }
}
