//! A scan as rows of single numbers and words.

use std::fmt::Display;

use bufr_tables::units::are_same;
use bufr_typed::arrow::RecordBatch;
use bufr_typed::arrow::arrow_array::Array;
use bufr_typed::arrow::arrow_array::cast::AsArray;
use bufr_typed::arrow::arrow_array::types::{
    Float64Type, Int32Type, Int64Type, TimestampMicrosecondType, UInt32Type, UInt64Type,
};
use bufr_typed::arrow::arrow_schema::{DataType, Field, FieldRef};

use crate::scan::{Query, Scan, Totals};
use crate::{Context, Error, Input};

/// A trial reading ends with the batch that has so many rows.
const TRIAL_ROWS: usize = 50_000;

pub struct Rows {
    scan: Scan,
    /// The columns of each selector. It has several where templates give it different types.
    columns: Vec<Vec<usize>>,
}

impl Rows {
    /// The values of these selectors, with code tables as words. `None` is missing in every row.
    pub fn new(
        context: &Context,
        inputs: &[Input],
        query: &Query,
        selectors: &[Option<impl Display>],
    ) -> Result<Self, Error> {
        let named = |(at, it): (usize, &Option<_>)| Some(format!("{at}:={}", it.as_ref()?));
        let columns = selectors.iter().enumerate().filter_map(named).collect();
        let scan = Scan::new(context, inputs, &Query { columns, meanings: true, ..query.clone() })?;
        let fields = scan.schema().fields().clone();
        let columns_of = |selector: usize| {
            let mut own = all_columns(&fields, selector);
            own.sort_by_key(|&at| fields[at].data_type().is_nested());
            // One legend cannot serve two units.
            let first = own.first().map(|&at| leaf(&fields[at]));
            own.retain(|&at| first.is_some_and(|first| are_alike(first, leaf(&fields[at]))));
            own
        };
        Ok(Self { columns: (0..selectors.len()).map(columns_of).collect(), scan })
    }

    /// The field of a selector's single values.
    pub fn field(&self, selector: usize) -> Option<FieldRef> {
        Some(leaf(&self.scan.schema().fields()[*self.columns[selector].first()?]).clone())
    }

    /// Whether a selector gives a list in some template.
    pub fn has_lists(&self, selector: usize) -> bool {
        let schema = self.scan.schema();
        self.columns[selector].iter().any(|&at| schema.field(at).data_type().is_nested())
    }

    /// Whether some templates give a selector in a unit or a type that is passed over.
    pub fn has_other_units(&self, selector: usize) -> bool {
        all_columns(self.scan.schema().fields(), selector).len() > self.columns[selector].len()
    }

    pub fn for_each(
        &self,
        context: &Context,
        mut each: impl FnMut(Row<'_>),
    ) -> Result<Totals, Error> {
        self.scan.for_each_batch(context, |batch| {
            self.rows_of(&batch).for_each(&mut each);
            Ok(())
        })
    }

    /// The same for the first rows only.
    pub fn try_some(&self, mut each: impl FnMut(Row<'_>)) -> Result<(), Error> {
        let mut count = 0;
        for batch in self.scan.batches() {
            let batch = batch?;
            self.rows_of(&batch).for_each(&mut each);
            count += batch.num_rows();
            if count >= TRIAL_ROWS {
                break;
            }
        }
        Ok(())
    }

    fn rows_of<'a>(&'a self, batch: &'a RecordBatch) -> impl Iterator<Item = Row<'a>> {
        (0..batch.num_rows()).map(move |row| Row { columns: &self.columns, batch, row })
    }
}

fn all_columns(fields: &[FieldRef], selector: usize) -> Vec<usize> {
    let prefix = format!("{selector}:");
    (0..fields.len()).filter(|&at| fields[at].name().starts_with(&prefix)).collect()
}

fn leaf(field: &FieldRef) -> &FieldRef {
    if let DataType::List(item) = field.data_type() { leaf(item) } else { field }
}

pub fn metadata<'a>(field: &'a Field, key: &str) -> &'a str {
    field.metadata().get(key).map_or("", |it| it)
}

fn are_alike(a: &Field, b: &Field) -> bool {
    let [a_is_text, b_is_text] = [a, b].map(|it| *it.data_type() == DataType::Utf8);
    a_is_text == b_is_text && are_same(metadata(a, "bufr:unit"), metadata(b, "bufr:unit"))
}

/// Of a list it gives the first item, unless another is asked for.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    columns: &'a [Vec<usize>],
    batch: &'a RecordBatch,
    row: usize,
}

impl<'a> Row<'a> {
    /// A time is in microseconds from 1970.
    pub fn number(self, selector: usize) -> Option<f64> {
        self.number_of_item(selector, 0)
    }

    pub fn number_of_item(self, selector: usize, item: usize) -> Option<f64> {
        let (values, at) = self.find(selector, item)?;
        let number = match values.data_type() {
            DataType::Float64 => values.as_primitive::<Float64Type>().value(at),
            DataType::Int32 => values.as_primitive::<Int32Type>().value(at).into(),
            DataType::UInt32 => values.as_primitive::<UInt32Type>().value(at).into(),
            DataType::Int64 => values.as_primitive::<Int64Type>().value(at) as f64,
            DataType::UInt64 => values.as_primitive::<UInt64Type>().value(at) as f64,
            DataType::Timestamp(..) => {
                values.as_primitive::<TimestampMicrosecondType>().value(at) as f64
            }
            _ => return None,
        };
        number.is_finite().then_some(number)
    }

    pub fn text(self, selector: usize) -> Option<&'a str> {
        let (values, at) = self.find(selector, 0)?;
        Some(values.as_string_opt::<i32>()?.value(at)).filter(|it| !it.is_empty())
    }

    fn find(self, selector: usize, item: usize) -> Option<(&'a dyn Array, usize)> {
        self.columns[selector].iter().find_map(|&column| {
            let (mut values, mut at) = (self.batch.column(column), self.row);
            while let Some(list) = values.as_list_opt::<i32>() {
                let offsets = list.value_offsets();
                at = (offsets[at] as usize..offsets[at + 1] as usize).nth(item)?;
                values = list.values();
            }
            values.is_valid(at).then_some((&**values, at))
        })
    }
}
