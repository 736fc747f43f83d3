//! Dropping messages by their headers, and rows by their values.
//!
//! The values that filters need are read as extra columns, which are then left out.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use arrow_select::filter::filter_record_batch;
use bufr_tables::selector::{HeaderField, header_field};
use bufr_tables::text::did_you_mean;
use bufr_typed::Header;
use bufr_typed::arrow::arrow_array::cast::AsArray;
use bufr_typed::arrow::arrow_array::types::{
    Float64Type, Int32Type, Int64Type, TimestampMicrosecondType, UInt32Type, UInt64Type,
};
use bufr_typed::arrow::arrow_array::{Array, ArrayRef, BooleanArray};
use bufr_typed::arrow::arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use bufr_typed::arrow::{self, Purpose, RecordBatch};

use super::Query;
use super::condition::{Area, Comparison, Condition, Operand};
use crate::Error;

/// Starts the name of an extra column. No argument can hold it.
const EXTRA: char = '\0';

/// The selectors of a row's latitude and longitude.
pub const POSITION: [&str; 2] =
    ["latitude|005001|005002|027001|027002", "longitude|006001|006002|028001|028002|006240"];

#[derive(Clone)]
pub struct Filters {
    on_headers: Vec<(HeaderField, Condition)>,
    on_rows: Vec<Condition>,
    area: Option<Area>,
}

impl Filters {
    pub fn new(query: &Query) -> Result<Self, Error> {
        let mut filters = Self { on_headers: Vec::new(), on_rows: Vec::new(), area: query.bbox };
        for condition in query.conditions.iter().cloned() {
            match (header_field(&condition.selector.to_lowercase()), condition.first_word()) {
                (Some(_), Some(word)) => return Err(not_a_number(&condition, word)),
                (Some(field), None) => filters.on_headers.push((field, condition)),
                (None, _) => filters.on_rows.push(condition),
            }
        }
        if query
            .since
            .zip(query.until)
            .is_some_and(|(since, until)| since.microseconds() >= until.microseconds())
        {
            return Err(Error::Usage("--since must be before --until".into()));
        }
        filters.on_rows.extend(query.since.map(|it| Condition::on_time(Comparison::AtLeast, it)));
        filters.on_rows.extend(query.until.map(|it| Condition::on_time(Comparison::Less, it)));
        Ok(filters)
    }

    pub fn has_header_conditions(&self) -> bool {
        !self.on_headers.is_empty()
    }

    pub fn has_row_conditions(&self) -> bool {
        !self.on_rows.is_empty() || self.area.is_some()
    }

    #[inline]
    pub fn admits(&self, header: &Header<'_>) -> bool {
        self.on_headers.iter().all(|(field, condition)| match field(header) {
            Some(number) => condition.passes_number(number.into()),
            None => condition.passes_missing(),
        })
    }

    pub fn add_columns(&self, options: arrow::Options) -> arrow::Options {
        let compared = self.on_rows.iter().map(|it| {
            (it.selector.as_str(), Purpose::Condition { with_words: it.first_word().is_some() })
        });
        let position =
            self.area.iter().flat_map(|_| POSITION.map(|selector| (selector, Purpose::Position)));
        compared.chain(position).enumerate().fold(
            options,
            |options, (index, (selector, purpose))| {
                options.with_extra_column(&extra_name(index), selector, purpose)
            },
        )
    }

    /// The filter for batches of this schema, once each condition is known to suit its column.
    pub fn bind(&self, schema: &Schema) -> Result<RowFilter, Error> {
        let fields = schema.fields();
        let named = |prefix: &str| -> Vec<usize> {
            (0..fields.len()).filter(|&index| fields[index].name().starts_with(prefix)).collect()
        };
        let mut conditions = Vec::new();
        for (index, condition) in self.on_rows.iter().enumerate() {
            let columns = named(&extra_name(index));
            let checks: Vec<_> =
                columns.iter().map(|&column| check(condition, &fields[column])).collect();
            if checks.iter().all(Result::is_err) {
                checks.into_iter().next().transpose()?;
            }
            conditions.push((condition.clone(), columns));
        }
        let position = [0, 1].map(|axis| named(&extra_name(self.on_rows.len() + axis)));
        let kept: Vec<usize> = (0..fields.len()).filter(|&it| !is_extra(&fields[it])).collect();
        let schema =
            Schema::new(kept.iter().map(|&it| Arc::clone(&fields[it])).collect::<Vec<_>>());
        Ok(RowFilter {
            conditions,
            area: self.area.map(|it| (it, position)),
            kept,
            schema: schema.into(),
        })
    }
}

/// Whether a column is read for a filter alone.
pub fn is_extra(field: &Field) -> bool {
    field.name().starts_with(EXTRA)
}

fn extra_name(index: usize) -> String {
    format!("{EXTRA}{index}{EXTRA}")
}

fn not_a_number(condition: &Condition, word: &Operand) -> Error {
    Error::Usage(format!("{} is a number, and {:?} is not", condition.selector, word.text))
}

fn check(condition: &Condition, field: &Field) -> Result<(), Error> {
    let selector = &condition.selector;
    let mut operands = condition.values.iter().filter(|it| !it.is_missing());
    let meanings = ["bufr:codes", "bufr:flags"].iter().find_map(|&key| field.metadata().get(key));
    let cause = match (field.data_type(), meanings) {
        (DataType::List(item), _) => return check(condition, item),
        (DataType::Struct(fields), _) => Some(format!(
            "{selector} is a group; compare one of its fields, such as {selector}.{}",
            fields[0].name()
        )),
        (DataType::Timestamp(..), _) => {
            operands.find_map(|it| Some(format!("{selector}: {:?}: {}", it.text, it.time.err()?)))
        }
        (DataType::Utf8, Some(json)) => {
            let json = json.to_lowercase();
            let known = || json.split("\":\"").skip(1).filter_map(|rest| rest.split('"').next());
            let is_known =
                |word: &str| known().any(|it| it == word || word.starts_with(&format!("{it} (")));
            let unknown = operands.find(|it| !is_known(&it.text));
            unknown.map(|it| {
                format!(
                    "{selector} has no meaning {:?}{}",
                    it.text,
                    did_you_mean(&it.text, known())
                )
            })
        }
        (DataType::Utf8, None) => None,
        _ => {
            return condition
                .first_word()
                .map_or(Ok(()), |word| Err(not_a_number(condition, word)));
        }
    };
    cause.map_or(Ok(()), |cause| Err(Error::Usage(cause)))
}

/// A selector has several columns where templates give it different types.
#[derive(Clone)]
pub struct RowFilter {
    conditions: Vec<(Condition, Vec<usize>)>,
    area: Option<(Area, [Vec<usize>; 2])>,
    kept: Vec<usize>,
    schema: SchemaRef,
}

impl RowFilter {
    /// That of the batches that it gives.
    pub fn schema(&self) -> SchemaRef {
        Arc::clone(&self.schema)
    }

    pub fn apply(&self, batch: &RecordBatch) -> Result<RecordBatch, ArrowError> {
        if self.conditions.is_empty() && self.area.is_none() {
            return Ok(batch.clone());
        }
        let leaves = |columns: &[usize]| -> Vec<_> {
            columns.iter().map(|&it| Leaves::of(batch.column(it))).collect()
        };
        let mut keeps = vec![true; batch.num_rows()];
        for (condition, columns) in &self.conditions {
            let columns = leaves(columns);
            for (row, keep) in keeps.iter_mut().enumerate().filter(|(_, keep)| **keep) {
                let mut values = columns
                    .iter()
                    .flat_map(|it| it.present(row).map(move |at| (it, at)))
                    .peekable();
                *keep = match values.peek() {
                    Some(_) => values.any(|(column, at)| column.passes(at, condition)),
                    None => condition.passes_missing(),
                };
            }
        }
        if let Some((area, [latitudes, longitudes])) = &self.area {
            let (latitudes, longitudes) = (leaves(latitudes), leaves(longitudes));
            for (row, keep) in keeps.iter_mut().enumerate().filter(|(_, keep)| **keep) {
                *keep = latitudes
                    .iter()
                    .any(|north| longitudes.iter().any(|east| is_inside(area, north, east, row)));
            }
        }
        filter_record_batch(&batch.project(&self.kept)?, &BooleanArray::from(keeps))
    }
}

/// Whether any point of a row is in the area.
fn is_inside(area: &Area, latitudes: &Leaves<'_>, longitudes: &Leaves<'_>, row: usize) -> bool {
    let has_latitude = |at| latitudes.number(at).is_some_and(|it| area.has_latitude(it));
    let has_longitude = |at| longitudes.number(at).is_some_and(|it| area.has_longitude(it));
    let (mut north, mut east) = (latitudes.range(row), longitudes.range(row));
    if north.len() == east.len() {
        north.zip(east).any(|(north, east)| has_latitude(north) && has_longitude(east))
    } else {
        north.any(has_latitude) && east.any(has_longitude)
    }
}

/// The single values of a column, inside any lists.
pub struct Leaves<'a> {
    offsets: Vec<&'a [i32]>,
    pub values: &'a ArrayRef,
}

impl<'a> Leaves<'a> {
    pub fn of(mut values: &'a ArrayRef) -> Self {
        let mut offsets = Vec::new();
        while let Some(list) = values.as_list_opt::<i32>() {
            offsets.push(list.value_offsets());
            values = list.values();
        }
        Self { offsets, values }
    }

    fn range(&self, row: usize) -> Range<usize> {
        self.offsets
            .iter()
            .fold(row..row + 1, |it, offsets| offsets[it.start] as usize..offsets[it.end] as usize)
    }

    fn present(&self, row: usize) -> impl Iterator<Item = usize> {
        let is_group = self.values.data_type().is_nested();
        self.range(row).filter(move |&at| !is_group && self.values.is_valid(at))
    }

    pub fn number(&self, at: usize) -> Option<f64> {
        let values = self.values;
        Some(match values.data_type() {
            _ if values.is_null(at) => return None,
            DataType::Float64 => values.as_primitive::<Float64Type>().value(at),
            DataType::Int32 => values.as_primitive::<Int32Type>().value(at).into(),
            DataType::UInt32 => values.as_primitive::<UInt32Type>().value(at).into(),
            DataType::Int64 => values.as_primitive::<Int64Type>().value(at) as f64,
            DataType::UInt64 => values.as_primitive::<UInt64Type>().value(at) as f64,
            DataType::Utf8 => values.as_string::<i32>().value(at).parse().ok()?,
            _ => return None,
        })
    }

    fn passes(&self, at: usize, condition: &Condition) -> bool {
        match self.values.data_type() {
            DataType::Timestamp(..) => {
                let time = self.values.as_primitive::<TimestampMicrosecondType>().value(at);
                condition.passes(|operand| Some(time.cmp(&operand.time.ok()?)))
            }
            DataType::Utf8 => {
                let (text, number) =
                    (self.values.as_string::<i32>().value(at).to_lowercase(), self.number(at));
                condition.passes(|operand| match number.zip(operand.number) {
                    _ if operand.is_missing() => None,
                    Some((own, other)) => own.partial_cmp(&other),
                    // One flag of several that are set.
                    None if text.split(" | ").any(|flag| flag == operand.text) => {
                        Some(Ordering::Equal)
                    }
                    None => Some(text.cmp(&operand.text)),
                })
            }
            _ => self.number(at).is_some_and(|number| condition.passes_number(number)),
        }
    }
}
