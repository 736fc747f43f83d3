//! One cell of CSV, read and written by `csv-core`.
//!
//! `csv-core` never fails: it takes a quote that is not closed for one long cell, and the rows in
//! that would vanish. So it reads a cell at a time here, and each quoted one is checked.

use std::borrow::Cow;
use std::cell::RefCell;

use csv_core::{ReadRecordResult, ReaderBuilder, Writer};

use super::{is_invisible, trim};

/// How a cell stands in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quoting {
    /// Without quotes, or with some as part of its text: `"Best" estimate`.
    Plain,
    Quoted,
    /// It opens a quote and does not close it, so it is read as if it were plain.
    Open,
}

pub(super) struct Cell<'a> {
    /// Unquoted and trimmed.
    pub text: Cow<'a, str>,
    /// Its length as written, up to the separator or the line's end.
    pub length: usize,
    pub quoting: Quoting,
}

/// Divides text at one separator.
pub(super) struct Splitter {
    separator: u8,
    reader: csv_core::Reader,
    /// Where `csv-core` copies to. Cells are borrowed from the text instead.
    discarded: [u8; 256],
}

impl Splitter {
    /// Lends out a splitter. They are kept, as building one takes longer than reading most rows.
    pub fn with<R>(separator: u8, work: impl FnOnce(&mut Self) -> R) -> R {
        thread_local!(static BUILT: RefCell<Vec<Splitter>> = const { RefCell::new(Vec::new()) });
        BUILT.with_borrow_mut(|built| {
            let index =
                built.iter().position(|it| it.separator == separator).unwrap_or_else(|| {
                    let reader = ReaderBuilder::new().delimiter(separator).build();
                    built.push(Self { separator, reader, discarded: [0; 256] });
                    built.len() - 1
                });
            work(&mut built[index])
        })
    }

    /// The cell at the start of `text`.
    pub fn cell<'a>(&mut self, text: &'a str) -> Cell<'a> {
        let start = match text.as_bytes() {
            [b'!'..=b'~', ..] => 0,
            _ => self.padding(text, false),
        };
        let length = self.end(text, start);
        let written = trim(&text[..length]);
        if !matches!(written.as_bytes(), [b'"', ..]) {
            return Cell { text: written.into(), length, quoting: Quoting::Plain };
        }
        if let Some(text) = unquoted(written) {
            return Cell { text, length, quoting: Quoting::Quoted };
        }
        let mut cell = self.plain_cell(text);
        if !cell.text.matches('"').count().is_multiple_of(2) {
            cell.quoting = Quoting::Open;
        }
        cell
    }

    /// The cell at the start of `text`, with any quotes taken as part of it.
    pub fn plain_cell<'a>(&mut self, text: &'a str) -> Cell<'a> {
        let length = self.end(text, self.padding(text, true));
        Cell { text: trim(&text[..length]).into(), length, quoting: Quoting::Plain }
    }

    /// The length of the spaces that `text` starts with. `csv-core` sees no quote after one.
    fn padding(&self, text: &str, includes_quotes: bool) -> usize {
        let is_padding = |c: char| match c {
            '\n' | '\r' => false,
            '"' => includes_quotes,
            _ => c != char::from(self.separator) && (c.is_whitespace() || is_invisible(c)),
        };
        text.len() - text.trim_start_matches(is_padding).len()
    }

    /// Where the cell ends that starts at `at`.
    fn end(&mut self, text: &str, mut at: usize) -> usize {
        let bytes = text.as_bytes();
        // `csv-core` would pass over a line's end here, as that of a blank line.
        if at == bytes.len() || matches!(bytes[at], b'\n' | b'\r') || bytes[at] == self.separator {
            return at;
        }
        self.reader.reset();
        loop {
            // With room for one end it stops after one cell, and is quicker than `read_field`.
            let (outcome, taken, _, ends) =
                self.reader.read_record(&bytes[at..], &mut self.discarded, &mut [0]);
            at += taken;
            if !matches!(outcome, ReadRecordResult::OutputFull) || ends > 0 {
                return at - ends;
            }
        }
    }
}

/// The text of a cell that has quotes around it, and each quote within it doubled.
fn unquoted(written: &str) -> Option<Cow<'_, str>> {
    let inner = trim(written.strip_prefix('"')?.strip_suffix('"')?);
    if !inner.contains('"') {
        return Some(inner.into());
    }
    inner.split("\"\"").all(|part| !part.contains('"')).then(|| inner.replace("\"\"", "\"").into())
}

/// Appends a row with commas between its cells, and quotes where they are needed.
pub(crate) fn push_row(text: &mut String, cells: &[&str]) {
    let mut writer = Writer::new();
    // At worst every byte is a quote, and each cell gains two more and a separator.
    let mut row = vec![0; cells.iter().map(|cell| 2 * cell.len() + 3).sum::<usize>() + 3];
    let mut length = 0;
    for (index, cell) in cells.iter().enumerate() {
        if index > 0 {
            length += writer.delimiter(&mut row[length..]).1;
        }
        length += writer.field(cell.as_bytes(), &mut row[length..]).2;
    }
    length += writer.terminator(&mut row[length..]).1;
    text.push_str(&String::from_utf8_lossy(&row[..length]));
}
