//! Which rows of a table are data, and what is wrong with the way that they are divided.

use std::borrow::Cow;
use std::cell::OnceCell;

use bufr_tables::text::Record;

use super::Faults;
use super::heading::cell;
use super::source::Rows;
use super::title::is_origin;

const HOW_TO_KEEP: &str = "for a row of missing values, write NA in a cell for a number";

/// Gives the rows that can be divided into the columns, and reports the others.
pub struct RowReader<'a, 't> {
    titles: &'t Record<'t>,
    rows: Rows<'t>,
    faults: Faults<'a>,
    /// The line after the last row that was read.
    next_line: u32,
    /// The line of the last row that has anything in it, once that has been needed.
    last_filled_line: OnceCell<u32>,
}

fn is_empty(record: &Record<'_>) -> bool {
    record.cells.iter().all(|cell| cell.is_empty())
}

impl<'a, 't> RowReader<'a, 't> {
    /// `above` is the last line before the rows.
    pub fn new(titles: &'t Record<'t>, above: u32, rows: Rows<'t>, faults: Faults<'a>) -> Self {
        let next_line = above.saturating_add(1);
        Self { titles, rows, faults, next_line, last_filled_line: OnceCell::new() }
    }

    fn is_data(&mut self, record: &Record<'_>) -> bool {
        let (titles, faults, line) = (&self.titles.cells, self.faults, record.line);
        // Some programs write a missing value so, but a blank line is far more often just that.
        if titles.len() == 1 && line > self.next_line {
            faults.warn(self.next_line, &format!("this blank line is passed over; {HOW_TO_KEEP}"));
        }
        let breaks: usize = record.cells.iter().map(|cell| cell.matches('\n').count()).sum();
        self.next_line = line.saturating_add(1 + breaks as u32);

        let is_stray =
            |(at, own): (usize, &Cow<'_, str>)| !own.is_empty() && cell(titles, at).is_empty();
        let titled = titles.iter().rposition(|title| !title.is_empty());
        if record.has_open_quote {
            faults.in_row(line, "a quote is opened and not closed");
        } else if record.cells == self.titles.cells {
            // Files that are joined end to end repeat their titles.
        } else if is_empty(record) {
            return self.is_empty_row_data(record);
        } else if record.cells.len() == 1 && titled > Some(0) {
            // A fence is left by copying a table out of Markdown.
            if record.cells[0] != "```" {
                let text = &record.cells[0];
                faults.in_row(
                    line,
                    format_args!("{text:?} has no separator, so it is not a row; remove it"),
                );
            }
        } else if let Some(at) = record.cells.iter().enumerate().position(is_stray) {
            let cause = format!(
                "{:?} is under no title; a cell with the separator in it needs quotes",
                record.cells[at]
            );
            faults.in_cell(line, &(at + 1).to_string(), cause);
        } else {
            if let Some(warning) = &record.warning {
                faults.warn(line, &format!("{warning}; {}", warning.hint()));
            }
            if titled.is_some_and(|last| record.cells.len() <= last) {
                faults.warn(
                    line,
                    "this row has fewer cells than there are columns; the rest are missing",
                );
            }
            return true;
        }
        false
    }

    /// A lone `""` is how programs write one missing value. `,,` is how they write several, but
    /// also how a spreadsheet saves a blank row, so the user is told which it is taken for.
    fn is_empty_row_data(&self, record: &Record<'_>) -> bool {
        let (titles, Rows::Csv(records)) = (&self.titles.cells, &self.rows) else { return true };
        if titles.len() == 1 && record.cells.len() == 1 {
            return true;
        }
        if titles.iter().any(|title| is_origin(&title.to_lowercase())) {
            // A row of data would have its number.
            return false;
        }
        let is_from_a_program = records.separator() == b','
            && self.titles.line == 1
            && record.cells.len() == titles.len()
            && titles.iter().all(|title| !title.is_empty());
        let is_data = is_from_a_program && record.line < self.last_filled_line();
        let cause = match is_data {
            true => {
                "this row is empty, and is written as missing values; remove it if it is a spacer"
                    .into()
            }
            false => format!("this row is empty, and is passed over; {HOW_TO_KEEP}"),
        };
        self.faults.warn(record.line, &cause);
        is_data
    }

    fn last_filled_line(&self) -> u32 {
        *self.last_filled_line.get_or_init(|| {
            let (mut rows, mut record, mut last) = (self.rows.clone(), Record::default(), 0);
            while rows.read(&mut record) {
                last = if is_empty(&record) { last } else { record.line };
            }
            last
        })
    }
}

impl<'t> Iterator for RowReader<'_, 't> {
    type Item = Record<'t>;

    fn next(&mut self) -> Option<Record<'t>> {
        let mut record = Record::default();
        while self.rows.read(&mut record) {
            if !matches!(self.rows, Rows::Csv(_)) || self.is_data(&record) {
                return Some(record);
            }
        }
        None
    }
}
