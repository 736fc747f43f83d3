//! Record batches as Parquet row groups.
//!
//! The `parquet` crate writes the schema, the page headers and the footer. The pages are encoded
//! here: its general encoder works value by value, and spends as long on a null as on a number,
//! while a table of many templates is mostly nulls.

mod column;
mod dictionary;
mod encodings;
mod levels;
#[cfg(test)]
mod tests;
mod values;

use std::slice::IterMut;

use bufr_typed::arrow::RecordBatch;
use bufr_typed::arrow::arrow_array::Array;
use bufr_typed::arrow::arrow_array::cast::AsArray;
use bufr_typed::arrow::arrow_schema::{DataType, Field};
use parquet::errors::Result;
use parquet::schema::types::SchemaDescriptor;

pub use self::column::ColumnChunk;
use self::column::{ColumnEncoder, Scratch};
use self::levels::Levels;

/// Values wait unpacked until their page is complete, so the pages of a wide table are shorter:
/// together they hold about this many.
const VALUES_IN_PAGES: usize = 4 << 20;

/// A row group in the making.
pub struct RowGroup {
    columns: Vec<ColumnEncoder>,
    rows: usize,
    scratch: Scratch,
}

impl RowGroup {
    /// `descriptor` is the Parquet form of the batch's schema.
    pub fn new(descriptor: &SchemaDescriptor, batch: &RecordBatch) -> Self {
        let mut leaves = Vec::new();
        batch.schema_ref().fields().iter().for_each(|field| find_leaves(field, &mut leaves));
        let page_values = (VALUES_IN_PAGES / leaves.len().max(1)).clamp(1 << 10, 1 << 15);
        let pairs = descriptor.columns().iter().zip(leaves);
        let columns = pairs.map(|(it, field)| ColumnEncoder::new(it.clone(), field, page_values));
        Self { columns: columns.collect(), rows: 0, scratch: Scratch::default() }
    }

    pub fn append(&mut self, batch: &RecordBatch) -> Result<()> {
        self.rows += batch.num_rows();
        let (mut levels, mut columns) =
            (Levels::of_rows(batch.num_rows()), self.columns.iter_mut());
        for array in batch.columns() {
            append(array, &mut levels, &mut columns, &mut self.scratch)?;
        }
        Ok(())
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// About how many bytes it would take in the file.
    pub fn encoded_bytes(&self) -> usize {
        self.columns.iter().map(ColumnEncoder::encoded_bytes).sum()
    }

    /// About how many bytes its values take now.
    pub fn memory(&self) -> usize {
        self.columns.iter().map(ColumnEncoder::memory).sum()
    }

    pub fn finish(mut self) -> Result<Vec<ColumnChunk>> {
        self.columns.into_iter().map(|column| column.finish(&mut self.scratch)).collect()
    }
}

fn find_leaves<'a>(field: &'a Field, leaves: &mut Vec<&'a Field>) {
    match field.data_type() {
        DataType::Struct(fields) => fields.iter().for_each(|field| find_leaves(field, leaves)),
        DataType::List(item) => find_leaves(item, leaves),
        _ => leaves.push(field),
    }
}

/// Every field of our tables is optional, and no struct is ever null.
fn append(
    array: &dyn Array,
    levels: &mut Levels,
    columns: &mut IterMut<'_, ColumnEncoder>,
    scratch: &mut Scratch,
) -> Result<()> {
    match array.data_type() {
        DataType::Struct(_) => {
            levels.defined += 1;
            for field in array.as_struct().columns() {
                append(field, levels, columns, scratch)?;
            }
            levels.defined -= 1;
            Ok(())
        }
        DataType::List(_) => {
            let list = array.as_list();
            append(list.values(), &mut levels.of_items(list), columns, scratch)
        }
        _ => columns.next().expect("a column for each leaf").append(array, levels, scratch),
    }
}
