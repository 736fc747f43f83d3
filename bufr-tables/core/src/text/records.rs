//! Splits text into rows and cells, and notices where quotes and separators may have misled it.

use std::borrow::Cow;

use super::cell::{Quoting, Splitter};
use super::row_warning::RowWarning;

/// How many rows of titles and remarks may stand above a header.
const HEADER_SEARCH_ROWS: usize = 40;

/// How many rows are looked at to learn how long a file's rows usually are.
const SAMPLED_ROWS: usize = 200;

const DITTO: &str = "\"";

/// One row. Pass the same one to [`Records::read`] again and again, to reuse its memory.
#[derive(Clone, Debug, Default)]
pub struct Record<'a> {
    /// The cells, unquoted and trimmed.
    pub cells: Vec<Cow<'a, str>>,
    /// The line on which the row starts, from 1.
    pub line: u32,
    /// Whether a cell opens a quote that is not closed. The row then ends with its line.
    pub has_open_quote: bool,
    /// Why the cells may not be as their author meant. Only rows under a header are judged.
    pub warning: Option<RowWarning>,
}

/// The rows of a text. Rows with nothing in any cell are passed over.
#[derive(Clone, Debug)]
pub struct Records<'a> {
    rest: &'a str,
    separator: u8,
    line: u32,
    keeps_empty_rows: bool,
    body: Option<Body<'a>>,
}

/// What is known of the rows under a header.
#[derive(Clone, Debug)]
struct Body<'a> {
    /// The text from the first row on.
    text: &'a str,
    /// The number of cells in the header.
    columns: usize,
    /// Whether the header ends in empty cells, as where a spreadsheet made all rows equally long.
    is_padded: bool,
    /// The number of cells in the shortest row, once it has been needed.
    shortest: Option<usize>,
    /// The previous row, for ditto marks to repeat.
    above: Vec<Cow<'a, str>>,
    /// Whether an earlier row had one.
    has_dittos: bool,
}

/// How a row stands in the text.
#[derive(Default)]
struct Written {
    /// With the line's end.
    length: usize,
    /// Whether a cell starts with a quote.
    has_quotes: bool,
    /// How many separators have a space after them, and the cell after the last of those.
    spaced: (usize, usize),
}

/// Finds the separator and the header: the early row in which `is_column` knows the most cells.
///
/// Gives the header and the rows after it, or `None` if no cell is known.
pub fn find_header<'a>(
    text: &'a str,
    is_column: &dyn Fn(&str) -> bool,
) -> Option<(Record<'a>, Records<'a>)> {
    let mut best = None;
    let mut most_known = 0;
    let mut candidates = [b',', b';', b'\t', b'|'].map(|separator| Records::new(text, separator));
    let mut record = Record::default();
    for _ in 0..HEADER_SEARCH_ROWS {
        for records in &mut candidates {
            if records.read(&mut record) {
                let known = record.cells.iter().filter(|cell| is_column(cell)).count();
                if known > most_known {
                    most_known = known;
                    best = Some((record.clone(), records.clone()));
                }
            }
        }
        if most_known >= 3 {
            break;
        }
    }
    let (header, mut records) = best?;
    records.set_header(&header);
    Some((header, records))
}

impl<'a> Records<'a> {
    /// The rows of `text`, whose cells are divided by an ASCII `separator`.
    pub fn new(text: &'a str, separator: u8) -> Self {
        let separator = if separator.is_ascii() { separator } else { b',' };
        Self { rest: text, separator, line: 1, keeps_empty_rows: false, body: None }
    }

    /// The same rows, for a text that was cut out of a longer one at this line.
    pub fn starting_at_line(self, line: u32) -> Self {
        Self { line, ..self }
    }

    /// The same rows, and also those of empty cells, such as `,,` and `""`. A blank line is no row.
    pub fn with_empty_rows(self) -> Self {
        Self { keeps_empty_rows: true, ..self }
    }

    /// Judges the rows from here on against `header`. [`find_header`] has done this.
    pub fn set_header(&mut self, header: &Record<'_>) {
        self.body = Some(Body {
            text: self.rest,
            columns: header.cells.len(),
            is_padded: header.cells.last().is_some_and(|cell| cell.is_empty()),
            shortest: None,
            above: Vec::new(),
            has_dittos: false,
        });
    }

    /// The character between cells.
    pub fn separator(&self) -> u8 {
        self.separator
    }

    /// Reads the next row into `record`; false at the end.
    pub fn read(&mut self, record: &mut Record<'a>) -> bool {
        while !self.rest.is_empty() {
            let mut written = self.split(self.rest, false, record);
            (record.line, record.warning) = (self.line, None);
            if written.has_quotes {
                self.review_quotes(record, &mut written);
            }
            if record.warning.is_none() {
                record.warning = self.shifted_cells(record, &written);
            }
            let (row, rest) = self.rest.split_at(written.length);
            let lines = if written.has_quotes { line_breaks(row) } else { 1 };
            (self.rest, self.line) = (rest, self.line.saturating_add(lines));
            let is_row = record.cells.len() > 1 || written.has_quotes;
            if self.keeps_empty_rows && is_row || record.cells.iter().any(|it| !it.is_empty()) {
                if let Some(body) = &mut self.body {
                    body.above.clone_from(&record.cells);
                    body.has_dittos |= matches!(record.warning, Some(RowWarning::Ditto(_)));
                }
                return true;
            }
        }
        false
    }

    /// Reads the row at the start of `text`. With `has_dittos`, a lone quotation mark is a cell.
    fn split(&self, text: &'a str, has_dittos: bool, record: &mut Record<'a>) -> Written {
        record.cells.clear();
        record.has_open_quote = false;
        let mut written = Written::default();
        Splitter::with(self.separator, |splitter| {
            loop {
                let rest = &text[written.length..];
                let ditto = has_dittos.then(|| splitter.plain_cell(rest));
                let cell =
                    ditto.filter(|it| it.text == DITTO).unwrap_or_else(|| splitter.cell(rest));
                match cell.quoting {
                    Quoting::Plain => {}
                    Quoting::Quoted => written.has_quotes = true,
                    Quoting::Open => (written.has_quotes, record.has_open_quote) = (true, true),
                }
                record.cells.push(cell.text);
                let (taken, goes_on) = match rest.as_bytes()[cell.length..] {
                    [] => (0, false),
                    [b'\r', b'\n', ..] => (2, false),
                    [b'\r' | b'\n', ..] => (1, false),
                    [_, b' ', ..] => {
                        written.spaced = (written.spaced.0 + 1, record.cells.len());
                        (1, true)
                    }
                    _ => (1, true),
                };
                written.length += cell.length + taken;
                if !goes_on {
                    return written;
                }
            }
        })
    }

    /// Reads the row again if its quotes are ditto marks, and doubts others that take in rows.
    fn review_quotes(&self, record: &mut Record<'a>, written: &mut Written) {
        let Some(body) = &self.body else { return };
        let row = self.rest[..written.length].trim_end_matches(['\r', '\n']);
        let breaks = line_breaks(row);
        if breaks == 0 && !record.has_open_quote && record.cells.len() == body.columns {
            return;
        }
        let mut first = Record::default();
        let first_written = self.split(self.rest, true, &mut first);
        let ditto = |cells: &[Cow<'_, str>]| cells.iter().position(|cell| cell == DITTO);
        let separator = char::from(self.separator);
        let mut lines = row.split(['\r', '\n']);
        let is_full = |line: &str| line.split(separator).count() >= body.columns;

        let is_ditto = ditto(&first.cells).is_some_and(|column| {
            if first.has_open_quote {
                false
            } else if record.has_open_quote {
                // At the very end of the text, a first mark is what is left of a file cut short.
                let is_last = self.rest[..first_written.length].ends_with(DITTO);
                column < body.above.len() && (body.has_dittos || !is_last)
            } else if breaks == 0 {
                first.cells.len() == body.columns && first.cells != record.cells
            } else {
                // The mark that closes the quote stands alone too, in something like a row.
                let mut last = Record::default();
                self.split(lines.clone().next_back().unwrap_or_default(), true, &mut last);
                ditto(&last.cells).is_some()
                    && (last.cells.len() >= body.columns || ditto(&last.cells) == Some(column))
                    && first.cells.len() >= body.columns.min(2)
            }
        });
        if is_ditto {
            record.warning = ditto(&first.cells).map(|column| RowWarning::Ditto(column + 1));
            for (column, cell) in first.cells.iter_mut().enumerate() {
                if cell == DITTO {
                    *cell = body.above.get(column).cloned().unwrap_or_default();
                }
            }
            (record.cells, record.has_open_quote, *written) = (first.cells, false, first_written);
        } else if breaks > 0 && body.columns > 1 && lines.all(|it| it.is_empty() || is_full(it)) {
            record.warning = Some(RowWarning::SwallowedRows(self.line.saturating_add(breaks)));
        }
    }

    /// Whether a separator within a cell seems to have pushed the later cells along. Where the
    /// last columns are empty or left out, nothing falls beyond the header to show it.
    fn shifted_cells(&mut self, record: &Record<'a>, written: &Written) -> Option<RowWarning> {
        let (cells, columns) = (record.cells.len(), self.body.as_ref()?.columns);
        if cells > columns && self.shortest_row() < cells {
            return Some(RowWarning::ExtraCells { cells, columns });
        }
        // Prose has a space after its comma, and the row's other separators have none.
        let (1, second) = written.spaced else { return None };
        let (before, after) = (&record.cells[second - 1], &record.cells[second]);
        let is_prose = cells > 2
            && matches!(self.separator, b',' | b';')
            && before.contains(char::is_alphabetic)
            && after.contains(char::is_alphabetic);
        // Among rows that all fill the header, a row with a cell too many would be longer.
        let could_hide = is_prose
            && (cells > columns || self.body.as_ref()?.is_padded || self.shortest_row() < cells);
        could_hide.then(|| RowWarning::SplitText(before.to_string(), after.to_string()))
    }

    /// The number of cells in the shortest early row. A single row is compared with the header.
    fn shortest_row(&mut self) -> usize {
        let Some(body) = &mut self.body else { return 0 };
        *body.shortest.get_or_insert_with(|| {
            let (mut rows, mut row) = (Records::new(body.text, self.separator), Record::default());
            let mut lengths = Vec::new();
            while lengths.len() < SAMPLED_ROWS && rows.read(&mut row) {
                if !row.cells[0].starts_with('#') {
                    lengths.push(row.cells.len());
                }
            }
            let shortest = lengths.iter().copied().min().filter(|_| lengths.len() > 1);
            shortest.unwrap_or(body.columns)
        })
    }
}

pub(super) fn line_breaks(text: &str) -> u32 {
    if !text.as_bytes().iter().any(|&byte| byte < b' ') {
        return 0;
    }
    let breaks = text.matches(['\n', '\r']).count() - text.matches("\r\n").count();
    u32::try_from(breaks).unwrap_or(u32::MAX)
}
