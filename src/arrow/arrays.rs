//! Buffers as Arrow arrays.

use std::slice::IterMut;
use std::sync::Arc;

use arrow_array::types::{
    Float64Type, Int32Type, Int64Type, TimestampMicrosecondType, UInt32Type, UInt64Type,
};
use arrow_array::{
    ArrayRef, ArrowPrimitiveType, Float64Array, ListArray, PrimitiveArray, RecordBatch,
    RecordBatchOptions, StringArray, StructArray, new_null_array,
};
use arrow_buffer::{ArrowNativeType, Buffer, NullBuffer, OffsetBuffer, ScalarBuffer};
use arrow_schema::{ArrowError, DataType, Fields};

use super::buffers::{Buffers, ColumnBuffers};
use super::columns::{Column, Form};
use super::table::Settled;
use crate::{Error, ErrorKind, Result};

/// Makes a batch of all that the buffers hold, and empties them.
pub(super) fn batch(table: &Settled, buffers: &mut Buffers) -> Result<RecordBatch> {
    let (blocks, rows) = (buffers.memory.freeze(), buffers.lens[0]);
    let batch = if buffers.is_too_large() {
        Err("a column of the batch is too large for Arrow; finish batches sooner".to_owned())
    } else {
        let (columns, lens) = (buffers.columns.iter_mut(), &buffers.lens);
        let blanks = lens.iter().map(|_| Vec::new()).collect();
        let mut builder = Builder { blocks, columns, lens, blanks };
        let options =
            RecordBatchOptions::new().with_row_count(Some(rows)).with_match_field_names(false);
        builder
            .arrays(&table.columns, table.schema.fields(), 0)
            .and_then(|it| RecordBatch::try_new_with_options(table.schema.clone(), it, &options))
            .map_err(|error| error.to_string())
    };
    buffers.clear();
    batch.map_err(|cause| Error::new(ErrorKind::Limit, cause))
}

struct Builder<'a> {
    blocks: Vec<Buffer>,
    /// Those that are left, in the order in which the forms come.
    columns: IterMut<'a, ColumnBuffers>,
    lens: &'a [usize],
    /// For each level, an array of nulls of each type, which all columns without a value share.
    blanks: Vec<Vec<ArrayRef>>,
}

impl Builder<'_> {
    fn arrays(
        &mut self,
        columns: &[Column],
        fields: &Fields,
        level: usize,
    ) -> Result<Vec<ArrayRef>, ArrowError> {
        let pairs = columns.iter().zip(fields);
        pairs.map(|(column, field)| self.array(&column.form, field.data_type(), level)).collect()
    }

    fn array(
        &mut self,
        form: &Form,
        data_type: &DataType,
        level: usize,
    ) -> Result<ArrayRef, ArrowError> {
        if let (Form::Struct(_, columns), DataType::Struct(fields)) = (form, data_type) {
            let arrays = self.arrays(columns, fields, level)?;
            return Ok(Arc::new(StructArray::try_new(fields.clone(), arrays, None)?));
        }
        let column = self.columns.next().expect("buffers for each form");
        let len = self.lens[level];
        if let (Form::List { level, item, .. }, DataType::List(field)) = (form, data_type) {
            let items = self.array(item, field.data_type(), *level)?;
            let (offsets, nulls) = match column.validity.is_empty() {
                true => (OffsetBuffer::new_zeroed(len), Some(NullBuffer::new_null(len))),
                false => {
                    (OffsetBuffer::new(self.values(column, len + 1)), column.validity.to_nulls())
                }
            };
            return Ok(Arc::new(ListArray::try_new(Arc::clone(field), offsets, items, nulls)?));
        }
        Ok(match data_type {
            _ if column.validity.is_empty() => self.blank(data_type, level),
            DataType::Float64 => Arc::new(self.primitive::<Float64Type>(column, len)),
            DataType::Int32 => Arc::new(self.primitive::<Int32Type>(column, len)),
            DataType::Int64 => Arc::new(self.primitive::<Int64Type>(column, len)),
            DataType::UInt32 => Arc::new(self.primitive::<UInt32Type>(column, len)),
            DataType::UInt64 => Arc::new(self.primitive::<UInt64Type>(column, len)),
            DataType::Utf8 => {
                let offsets = OffsetBuffer::new(self.values(column, len + 1));
                let text = std::mem::take(&mut column.text).into();
                Arc::new(StringArray::try_new(offsets, text, column.validity.to_nulls())?)
            }
            _ => {
                let times = self.primitive::<TimestampMicrosecondType>(column, len);
                Arc::new(times.with_data_type(data_type.clone()))
            }
        })
    }

    fn blank(&mut self, data_type: &DataType, level: usize) -> ArrayRef {
        let (blanks, len) = (&mut self.blanks[level], self.lens[level]);
        if let Some(known) = blanks.iter().find(|it| it.data_type() == data_type) {
            return Arc::clone(known);
        }
        let blank = match data_type {
            // Code that passes over the validity of doubles finds NaN, as in any other column.
            DataType::Float64 => Arc::new(Float64Array::new(
                vec![f64::NAN; len].into(),
                Some(NullBuffer::new_null(len)),
            )),
            _ => new_null_array(data_type, len),
        };
        blanks.push(Arc::clone(&blank));
        blank
    }

    fn primitive<T: ArrowPrimitiveType>(
        &self,
        column: &ColumnBuffers,
        len: usize,
    ) -> PrimitiveArray<T> {
        PrimitiveArray::new(self.values(column, len), column.validity.to_nulls())
    }

    fn values<T: ArrowNativeType>(&self, column: &ColumnBuffers, len: usize) -> ScalarBuffer<T> {
        column.values.buffer(&self.blocks, len * size_of::<T>()).into()
    }
}
