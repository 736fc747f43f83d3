//! Splits text into rows and cells.
//!
//! The `csv` crate is not used here: it takes a quote that is never closed for one long cell, so
//! the rows after it would vanish unreported, and it would put serde into every build script.

use std::borrow::Cow;

use super::trim;

/// How many rows of titles and remarks may stand above a header.
const HEADER_SEARCH_ROWS: usize = 40;

/// One row. Pass the same one to [`Records::read`] again and again, to reuse its memory.
#[derive(Clone, Debug, Default)]
pub struct Record<'a> {
    /// The cells, unquoted and trimmed.
    pub cells: Vec<Cow<'a, str>>,
    /// The line on which the row starts, from 1.
    pub line: u32,
    /// Whether a cell opens a quote that is not closed. The row then ends with its line.
    pub has_open_quote: bool,
}

/// The rows of a text. Rows with nothing in any cell are passed over.
#[derive(Clone, Debug)]
pub struct Records<'a> {
    rest: &'a str,
    separator: u8,
    line: u32,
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
    best
}

impl<'a> Records<'a> {
    /// The rows of `text`, whose cells are divided by an ASCII `separator`.
    pub fn new(text: &'a str, separator: u8) -> Self {
        Self { rest: text, separator: if separator.is_ascii() { separator } else { b',' }, line: 1 }
    }

    /// The same rows, for a text that was cut out of a longer one at this line.
    pub fn starting_at_line(self, line: u32) -> Self {
        Self { line, ..self }
    }

    /// The character between cells.
    pub fn separator(&self) -> u8 {
        self.separator
    }

    /// Reads the next row into `record`; false at the end.
    pub fn read(&mut self, record: &mut Record<'a>) -> bool {
        while !self.rest.is_empty() {
            record.cells.clear();
            record.line = self.line;
            record.has_open_quote = false;
            while self.read_cell(record) {}
            if record.cells.iter().any(|cell| !cell.is_empty()) {
                return true;
            }
        }
        false
    }

    /// Reads one cell, and tells whether the row goes on.
    fn read_cell(&mut self, record: &mut Record<'a>) -> bool {
        let bytes = self.rest.as_bytes();
        let mut end = 0;
        while end < bytes.len() && !self.ends_cell(bytes[end]) {
            end += 1;
        }
        let plain = trim(&self.rest[..end]);
        let mut cell = Cow::Borrowed(plain);
        if let [b'"', ..] = plain.as_bytes() {
            match self.quoted() {
                Some((text, length)) => {
                    self.line = self.line.saturating_add(line_breaks(&self.rest[..length]));
                    (cell, end) = (text, length);
                }
                // As in `"Best" estimate`, where the quotes are part of the text.
                None if plain.matches('"').count().is_multiple_of(2) => {}
                None => record.has_open_quote = true,
            }
        }
        record.cells.push(cell);

        let (taken, goes_on) = match bytes[end..] {
            [] => (0, false),
            [b'\r', b'\n', ..] => (2, false),
            [b'\r' | b'\n', ..] => (1, false),
            _ => (1, true),
        };
        self.line = self.line.saturating_add(u32::from(!goes_on));
        self.rest = &self.rest[end + taken..];
        goes_on
    }

    #[inline(always)] // Build scripts run this unoptimised, once for each byte.
    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.separator || byte == b'\n' || byte == b'\r'
    }

    /// The text of the quoted cell that comes next and its length as written, if it is well formed.
    fn quoted(&self) -> Option<(Cow<'a, str>, usize)> {
        let start = self.rest.find('"')? + 1;
        let mut close = start;
        loop {
            close += self.rest[close..].find('"')?;
            if !self.rest[close + 1..].starts_with('"') {
                break;
            }
            close += 2;
        }
        let after = &self.rest[close + 1..];
        let padding = after.bytes().position(|byte| self.ends_cell(byte)).unwrap_or(after.len());
        if !trim(&after[..padding]).is_empty() {
            return None;
        }
        let text = trim(&self.rest[start..close]);
        let text = if text.contains('"') { text.replace("\"\"", "\"").into() } else { text.into() };
        Some((text, close + 1 + padding))
    }
}

pub(super) fn line_breaks(text: &str) -> u32 {
    if !text.as_bytes().iter().any(|&byte| byte < b' ') {
        return 0;
    }
    let breaks = text.matches(['\n', '\r']).count() - text.matches("\r\n").count();
    u32::try_from(breaks).unwrap_or(u32::MAX)
}
