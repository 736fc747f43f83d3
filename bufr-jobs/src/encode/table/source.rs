//! Where rows come from: CSV text, or a caller's own table.

use std::borrow::Cow;

use bufr_tables::text::{Record, Records};

/// A table in memory, such as a data frame.
pub trait Cells {
    /// The title of each column, as in the first row of a CSV file.
    fn titles(&self) -> Vec<String>;

    /// The number of rows. Diagnostics count them from 1, and call the titles row 0.
    fn row_count(&self) -> usize;

    /// The cell at these indexes, from 0. It may be asked for more than once.
    fn cell(&self, row: usize, column: usize) -> Cell<'_>;
}

/// One value in a table.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell<'a> {
    /// No value.
    Missing,
    /// A whole number, or the figure of a code or flag table.
    Integer(i64),
    /// A number in the element's unit. NaN is missing.
    Float(f64),
    /// Anything that a CSV cell may hold: text, a meaning, a time, a number or a JSON array.
    Text(Cow<'a, str>),
}

/// The rows under the titles. A clone reads them again from the same place.
#[derive(Clone)]
pub enum Rows<'t> {
    Csv(Records<'t>),
    Cells { table: &'t dyn Cells, columns: usize, next: usize },
}

impl<'t> Rows<'t> {
    /// Reads the next row into `record`; false at the end.
    pub fn read(&mut self, record: &mut Record<'t>) -> bool {
        let (table, columns, row) = match self {
            Self::Csv(records) => return records.read(record),
            Self::Cells { table, next, .. } if *next == table.row_count() => return false,
            Self::Cells { table, columns, next } => {
                (*table, *columns, std::mem::replace(next, *next + 1))
            }
        };
        record.line = u32::try_from(row + 1).unwrap_or(u32::MAX);
        record.cells.clear();
        // A double prints as the shortest decimal that gives it back, so nothing is lost.
        record.cells.extend((0..columns).map(|column| match table.cell(row, column) {
            Cell::Integer(number) => number.to_string().into(),
            Cell::Float(number) if !number.is_nan() => number.to_string().into(),
            Cell::Float(_) | Cell::Missing => "".into(),
            Cell::Text(text) => text,
        }));
        true
    }
}

/// Whether the text is what other programs write in place of an empty cell.
pub fn means_missing(text: &str) -> bool {
    ["", "na", "n/a", "#n/a", "nan", "null", "none", "missing"]
        .iter()
        .any(|it| text.eq_ignore_ascii_case(it))
}
