//! Batches as CSV and JSON Lines.
//!
//! In CSV a struct gives a column for each field, and a list is JSON in one cell.

use std::io::Write;

use bufr_typed::arrow::RecordBatch;
use bufr_typed::arrow::arrow_array::cast::AsArray;
use bufr_typed::arrow::arrow_array::types::{
    Float64Type, Int32Type, Int64Type, TimestampMicrosecondType, UInt32Type, UInt64Type,
};
use bufr_typed::arrow::arrow_array::{Array, ArrayRef, BooleanArray, StringArray};
use bufr_typed::arrow::arrow_schema::{DataType, Field, Fields, Schema};

use super::format::Format;
use super::number::Places;
use crate::csv_cell;
use crate::digits::push_integer;
use crate::json::push_string;

/// Text is passed on in pieces of about this length.
const PIECE: usize = 96 << 10;

/// An array, cast once for all its rows.
struct Column<'a> {
    /// The field's name, as the start of a JSON member.
    key: Vec<u8>,
    is_valid: Option<BooleanArray>,
    values: Values<'a>,
}

enum Values<'a> {
    F64(&'a [f64], Places),
    I32(&'a [i32]),
    I64(&'a [i64]),
    U32(&'a [u32]),
    U64(&'a [u64]),
    Time(&'a [i64]),
    /// With whether these are numbers too long for a double.
    Text(&'a StringArray, bool),
    Struct(Vec<Column<'a>>),
    List(&'a [i32], Box<Column<'a>>),
}

pub fn csv_header(schema: &Schema) -> Vec<u8> {
    fn add(fields: &Fields, prefix: &str, line: &mut Vec<u8>) {
        for field in fields {
            let path = format!("{prefix}{}", field.name());
            if let DataType::Struct(fields) = field.data_type() {
                add(fields, &format!("{path}."), line);
            } else {
                csv_cell::push_text(line, &path);
                line.push(b',');
            }
        }
    }
    let mut line = Vec::new();
    add(schema.fields(), "", &mut line);
    line.pop();
    line.push(b'\n');
    line
}

/// Gives `pass` whole lines.
pub fn lines(batch: &RecordBatch, format: Format, pass: &mut dyn FnMut(Vec<u8>)) {
    let mut columns = columns(batch.schema_ref().fields(), batch.columns());
    if format == Format::Csv {
        columns = columns.into_iter().flat_map(Column::flattened).collect();
    }
    let (mut out, mut json) = (Vec::with_capacity(PIECE + 4096), Vec::new());
    for row in 0..batch.num_rows() {
        if format == Format::Csv {
            push_csv(&mut out, &columns, row, &mut json);
        } else {
            push_object(&mut out, &columns, row);
        }
        out.push(b'\n');
        if out.len() >= PIECE {
            pass(std::mem::replace(&mut out, Vec::with_capacity(PIECE + 4096)));
        }
    }
    pass(out);
}

fn columns<'a>(fields: &Fields, arrays: &'a [ArrayRef]) -> Vec<Column<'a>> {
    fields.iter().zip(arrays).map(|(field, array)| Column::new(field, array)).collect()
}

fn push_csv(out: &mut Vec<u8>, columns: &[Column<'_>], row: usize, json: &mut Vec<u8>) {
    let start = out.len();
    for column in columns {
        match column.values {
            _ if column.is_null(row) => {}
            Values::Text(texts, true)
                if texts.value(row).parse::<f64>().is_ok_and(f64::is_finite) =>
            {
                out.extend_from_slice(texts.value(row).as_bytes());
            }
            Values::Text(texts, _) => csv_cell::push_text(out, texts.value(row)),
            Values::Time(times) => push_time(out, times[row]),
            Values::List(..) => {
                json.clear();
                column.push_json(json, row);
                csv_cell::push_text(out, &String::from_utf8_lossy(json));
            }
            _ => column.push_json(out, row),
        }
        out.push(b',');
    }
    out.truncate(start.max(out.len().saturating_sub(1)));
    if out.len() == start {
        // Readers skip an empty line.
        out.extend_from_slice(b"\"\"");
    }
}

fn push_object(out: &mut Vec<u8>, columns: &[Column<'_>], row: usize) {
    out.push(b'{');
    for (index, column) in columns.iter().enumerate() {
        out.extend_from_slice(&column.key[usize::from(index == 0)..]);
        column.push_json(out, row);
    }
    out.push(b'}');
}

impl<'a> Column<'a> {
    fn new(field: &Field, array: &'a ArrayRef) -> Self {
        let scale = field.metadata().get("bufr:scale").and_then(|scale| scale.parse().ok());
        let values = match field.data_type() {
            DataType::Float64 => Values::F64(
                array.as_primitive::<Float64Type>().values(),
                Places::new(scale.unwrap_or(5)),
            ),
            DataType::Int32 => Values::I32(array.as_primitive::<Int32Type>().values()),
            DataType::Int64 => Values::I64(array.as_primitive::<Int64Type>().values()),
            DataType::UInt32 => Values::U32(array.as_primitive::<UInt32Type>().values()),
            DataType::UInt64 => Values::U64(array.as_primitive::<UInt64Type>().values()),
            DataType::Timestamp(..) => {
                Values::Time(array.as_primitive::<TimestampMicrosecondType>().values())
            }
            DataType::Struct(fields) => {
                Values::Struct(columns(fields, array.as_struct().columns()))
            }
            DataType::List(item) => {
                let list = array.as_list::<i32>();
                Values::List(list.value_offsets(), Self::new(item, list.values()).into())
            }
            _ => Values::Text(array.as_string(), scale.is_some()),
        };
        let mut key = vec![b','];
        push_string(&mut key, field.name());
        key.push(b':');
        let is_valid = array.nulls().map(|nulls| nulls.inner().clone().into());
        Self { key, is_valid, values }
    }

    fn flattened(self) -> Vec<Self> {
        match self.values {
            Values::Struct(fields) => fields.into_iter().flat_map(Self::flattened).collect(),
            _ => vec![self],
        }
    }

    #[inline]
    fn is_null(&self, row: usize) -> bool {
        self.is_valid.as_ref().is_some_and(|is_valid| !is_valid.value(row))
    }

    fn push_json(&self, out: &mut Vec<u8>, row: usize) {
        match &self.values {
            _ if self.is_null(row) => out.extend_from_slice(b"null"),
            Values::F64(values, places) => places.push(out, values[row]),
            Values::I32(values) => push_integer(out, values[row]),
            Values::I64(values) => push_integer(out, values[row]),
            Values::U32(values) => push_integer(out, values[row]),
            Values::U64(values) => push_integer(out, values[row]),
            Values::Time(times) => {
                out.push(b'"');
                push_time(out, times[row]);
                out.push(b'"');
            }
            Values::Text(texts, _) => push_string(out, texts.value(row)),
            Values::Struct(fields) => push_object(out, fields, row),
            Values::List(offsets, items) => {
                out.push(b'[');
                for item in offsets[row]..offsets[row + 1] {
                    out.extend_from_slice(if item == offsets[row] { b"" } else { b"," });
                    items.push_json(out, item as usize);
                }
                out.push(b']');
            }
        }
    }
}

fn push_time(out: &mut Vec<u8>, microseconds: i64) {
    let _ = write!(out, "{}", crate::DateTime::from_microseconds(microseconds));
}
