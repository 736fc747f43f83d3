//! The lines of a pasted document, and the descriptors and figures in them.

use super::headings::is_heading;
use crate::Descriptor;
use crate::read::cells;
use crate::text::{Record, Records, is_dash};

/// A line that has something in it.
#[derive(Clone, Default)]
pub(super) struct Line {
    pub number: u32,
    pub cells: Vec<String>,
    pub follows_blank: bool,
    pub has_open_quote: bool,
    /// Whether it starts with `#`: a remark, or a heading in Markdown.
    pub is_remark: bool,
    /// How many cells, now empty, were joined to each of its descriptors.
    pub joined_cells: usize,
}

/// Divides the text at the separator that gives the most rows of a table.
pub(super) fn lines(text: &str) -> Vec<Line> {
    let rows = |lines: &Vec<Line>| lines.iter().filter(|line| line.is_like_a_row()).count();
    let candidates = [b',', b';', b'|', b'\t'].map(|separator| split(text, separator));
    candidates.into_iter().max_by_key(rows).unwrap_or_default()
}

fn split(text: &str, separator: u8) -> Vec<Line> {
    let (mut records, mut record) = (Records::new(text, separator), Record::default());
    let (mut lines, mut next) = (Vec::new(), 1);
    while records.read(&mut record) {
        let follows_blank = record.line > next;
        let breaks: usize = record.cells.iter().map(|cell| cell.matches('\n').count()).sum();
        next = record.line + 1 + breaks as u32;
        let is_rule = |cell: &str| cell.chars().all(|c| matches!(c, '-' | ':' | '_' | '='));
        if record.cells.iter().all(|cell| is_rule(cell)) {
            continue;
        }
        let mut cells: Vec<_> = record.cells.iter().map(|cell| cells::text(cell)).collect();
        if separator == b'|' {
            cells = without_markdown(cells);
        }
        let is_remark = cells[0].starts_with('#') && !cells::is_lost_value(&cells[0]);
        let (number, has_open_quote) = (record.line, record.has_open_quote);
        lines.push(Line {
            number,
            cells,
            follows_blank,
            has_open_quote,
            is_remark,
            joined_cells: 0,
        });
    }
    lines
}

/// Takes off emphasis and backslashes, and joins the cells that an escaped `|` divided.
fn without_markdown(cells: Vec<String>) -> Vec<String> {
    let mut plain: Vec<String> = Vec::new();
    let mut is_open = false;
    for cell in cells {
        let is_emphasised = cell.starts_with('*') && cell.ends_with('*');
        let mut characters = if is_emphasised { cell.trim_matches('*') } else { &cell }.chars();
        let mut text = if is_open { plain.pop().unwrap_or_default() + "| " } else { String::new() };
        is_open = false;
        while let Some(character) = characters.next() {
            let shown = if character == '\\' { characters.next() } else { Some(character) };
            is_open = shown.is_none();
            text.extend(shown);
        }
        plain.push(text);
    }
    plain
}

impl Line {
    /// The cells that are not empty, each with its column.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.cells.iter().map(String::as_str).enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The text, if it is all in one cell.
    pub fn sole(&self) -> Option<&str> {
        let mut filled = self.filled();
        filled.next().filter(|_| filled.next().is_none()).map(|(_, cell)| cell)
    }

    pub fn text(&self) -> String {
        self.filled().map(|(_, cell)| cell).collect::<Vec<_>>().join(" ")
    }

    /// The descriptor that the line starts with, in all its six digits, and its column.
    pub fn leading_descriptor(&self) -> Option<(usize, Descriptor)> {
        let (column, cell) = self.filled().next().filter(|_| !self.is_remark)?;
        let (descriptor, rest) = split_descriptor(cell)?;
        (rest.is_empty() || self.sole().is_some()).then_some((column, descriptor))
    }

    /// Whether it is a code table's first row: 0 or 1, or a range from there, and a meaning.
    pub fn is_first_figure(&self) -> bool {
        let mut filled = self.filled().map(|(_, cell)| cell);
        let figures = filled.next().map(cells::figures);
        matches!(figures, Some(Ok(cells::Figures::Range(0 | 1, _))))
            && filled.next().is_some_and(|cell| cell.contains(char::is_alphabetic))
    }

    /// The line with F, X and Y in the cell of F, for each set of their `columns`.
    pub fn joined_at(&self, columns: &[[usize; 3]]) -> Self {
        let mut line = self.clone();
        for &[f, x, y] in columns {
            let Ok(first @ 0..=9) = cells::integer(self.cell(f)) else { continue };
            let padded =
                |column, width: usize| match (self.cell(column), cells::integer(self.cell(column)))
                {
                    (_, Ok(number)) => format!("{number:0width$}"),
                    ("", _) => "?".to_owned(),
                    (garbled, _) => garbled.to_owned(),
                };
            line.cells[f] = format!("{first} {} {}", padded(x, 2), padded(y, 3));
            line.clear(&[x, y]);
            line.joined_cells = 2;
        }
        line
    }

    pub fn clear(&mut self, columns: &[usize]) {
        for &column in columns {
            self.cells.get_mut(column).into_iter().for_each(String::clear);
        }
    }

    /// The same without a header to say where they are: at the start, once or twice.
    pub fn joined(&self) -> Self {
        let is_apart = |column: usize| {
            (0..3).all(|offset| {
                let cell = self.cell(column + offset);
                (1..=offset + 1).contains(&cell.len()) && cell.bytes().all(|it| it.is_ascii_digit())
            })
        };
        let start = self.filled().next().map_or(0, |(column, _)| column);
        let starts = [start, start + 3].into_iter().take_while(|&it| is_apart(it));
        self.joined_at(&starts.map(|it| [it, it + 1, it + 2]).collect::<Vec<_>>())
    }

    fn is_like_a_row(&self) -> bool {
        self.cells.len() > 1
            && (self
                .joined()
                .filled()
                .any(|(_, cell)| matches!(split_descriptor(cell), Some((_, ""))))
                || self.is_first_figure()
                || self.filled().filter(|(_, cell)| is_heading(cell)).count() >= 2)
    }
}

/// The descriptor that a text starts with, as `001007`, `0 01 007` or `0-01-007`, and the rest.
pub(super) fn split_descriptor(text: &str) -> Option<(Descriptor, &str)> {
    let (mut digits, mut rest) = (String::new(), text);
    let mut gaps = 0;
    for length in [1, 2, 3] {
        let after_gap = rest.strip_prefix(|c| c == ' ' || is_dash(c)).filter(|_| length > 1);
        gaps += usize::from(after_gap.is_some());
        let (part, after) = after_gap.unwrap_or(rest).split_at_checked(length)?;
        digits += part;
        rest = after;
    }
    let is_whole = gaps != 1
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && !rest.starts_with(char::is_alphanumeric);
    Some((digits.parse().ok().filter(|_| is_whole)?, rest.trim_start()))
}

/// A spreadsheet drops the zeros of `001007`, but a smaller number is no descriptor.
pub(super) fn descriptor_in(cell: &str) -> Option<Descriptor> {
    cells::descriptor(cell).ok().filter(|_| cell.bytes().filter(u8::is_ascii_digit).count() >= 4)
}

/// The descriptors in a sentence, each with the text before it and after it.
pub(super) fn mentions(text: &str) -> impl Iterator<Item = (&str, Descriptor, &str)> {
    text.char_indices().filter_map(|(start, _)| {
        let before = Some(&text[..start]).filter(|it| !it.ends_with(char::is_alphanumeric))?;
        let (descriptor, after) = split_descriptor(&text[start..])?;
        Some((before, descriptor, after))
    })
}

/// Whether a cell that is no descriptor or figure was meant as one: `0 01 O07`, `0 01 XXX`, `TBD`.
pub(super) fn is_garbled(cell: &str) -> bool {
    let letters = cell.chars().filter(|c| c.is_alphabetic() && !"xyXY".contains(*c)).count();
    cell.chars().count() <= 10
        && letters <= 2
        && cell.chars().filter(char::is_ascii_digit).count() >= 3
}
