//! Tables as the Manual on Codes and proposals print them, perhaps several among prose.
//!
//! Pasting loses empty cells and headers, so a row is known by what is in it more than by where.

mod headings;
mod line;
mod sequence;

use self::headings::Layout;
pub(super) use self::headings::column;
use self::line::{Line, descriptor_in, is_garbled, mentions};
use super::columns::{Column, Header, Kind};
use super::row::Row;
use super::{Reader, cells, unused};
use crate::text::Record;
use crate::units::Unit;
use crate::{Descriptor, Diagnostic, Origin};

/// No proposal comes near this, and a file of data is not worth searching.
const LONGEST_DOCUMENT: usize = 4 << 20;

/// A caption may be followed by a line or two, such as the element's name.
const CAPTION_LINES: usize = 3;

struct Table {
    layout: Layout,
    /// Where the header is, or else the first row.
    line: u32,
    has_header: bool,
    /// The words above it, from the top.
    above: Vec<Line>,
    rows: Vec<Line>,
}

impl Table {
    /// The rows, each with its descriptors in single cells, and without the cells that are unused.
    fn joined_rows(&self) -> Vec<Line> {
        let unused: Vec<_> = self.layout.unused.iter().map(|it| it.0).collect();
        let join = |row: &Line| match (self.has_header, self.layout.kind) {
            (false, Some(Kind::Elements | Kind::Sequences)) => row.joined(),
            _ => {
                let mut row = row.joined_at(&self.layout.split_descriptors);
                // A section's title may stand in any column.
                if row.sole().is_none() {
                    row.clear(&unused);
                }
                row
            }
        };
        self.rows.iter().map(join).collect()
    }

    /// The texts that may name the table, the nearest first.
    fn captions(&self) -> impl Iterator<Item = String> {
        let above = self.above.iter().rev().map(|line| line.joined().text());
        [self.layout.caption.clone()].into_iter().chain(above)
    }

    /// Whether the columns of Table B are only there for a sequence's new elements.
    fn is_sequence_with_elements(&self) -> bool {
        let width = self.layout.position(Column::Width).unwrap_or_default();
        let rows = self.joined_rows();
        let members = rows.iter().filter(|row| row.sole().is_none() && row.cell(width).is_empty());
        let members: Vec<_> = members.filter_map(Line::leading_descriptor).collect();
        members.iter().any(|(_, it)| it.f() != 0) || members.len() > 1.max(rows.len() / 2)
    }
}

/// Divides a document into its tables.
fn tables(lines: &[Line]) -> Vec<Table> {
    let mut tables: Vec<Table> = Vec::new();
    let mut index = 0;
    while index < lines.len() {
        let header = Layout::read(&lines[index..]);
        let has_header = header.is_some();
        let Some((layout, length)) = header.or_else(|| without_header(lines, index, tables.last()))
        else {
            if let Some(table) = tables.last_mut() {
                table.rows.push(lines[index].clone());
            }
            index += 1;
            continue;
        };
        let mut above = lines[index.saturating_sub(CAPTION_LINES)..index].to_vec();
        if let Some(previous) = tables.last_mut() {
            above.drain(..above.len().saturating_sub(previous.rows.len()));
            let is_named = mentions(&layout.caption).next().is_some();
            if has_header && !is_named {
                take_caption(previous, &layout, &above);
            }
        }
        if !has_header {
            above.extend_from_slice(&lines[index..index + length]);
        }
        tables.push(Table {
            layout,
            line: lines[index].number,
            has_header,
            above,
            rows: Vec::new(),
        });
        index += length;
    }
    tables.retain(|table| !table.rows.is_empty());
    tables
}

/// Takes the next table's caption off the end of the rows of `previous`.
fn take_caption(previous: &mut Table, next: &Layout, above: &[Line]) {
    let Some(back) = above.iter().rev().position(|it| it.joined().leading_descriptor().is_some())
    else {
        return;
    };
    let caption = above[above.len() - 1 - back].joined();
    let f = caption.leading_descriptor().map(|(_, it)| it.f());
    let is_for_next = match next.kind {
        Some(Kind::Codes) => f == Some(0) && next.position(Column::Fxy).is_none(),
        Some(Kind::Sequences) => f == Some(3) && caption.follows_blank,
        _ => false,
    };
    if is_for_next && caption.filled().count() <= 2 {
        previous.rows.truncate(previous.rows.len() - 1 - back);
    }
}

/// The table that starts at `index` with no header, if its cells leave no doubt, and the number of
/// lines in its caption.
fn without_header(lines: &[Line], index: usize, open: Option<&Table>) -> Option<(Layout, usize)> {
    let layout = |kind, columns: &[Column], start: usize| {
        let columns = columns.iter().copied().zip(start..).collect();
        Layout { kind: Some(kind), columns, ..Layout::default() }
    };
    let (line, after) = (lines[index].joined(), &lines[index + 1..]);
    let is_caption = line.filled().count() <= 2 && mentions(&line.text()).any(|it| it.1.f() == 0);
    if let Some(first) = after.first().filter(|it| is_caption && it.is_first_figure()) {
        let start = first.filled().next()?.0;
        return Some((layout(Kind::Codes, &[Column::Figure, Column::Entry], start), 1));
    }

    let (start, descriptor) = line.leading_descriptor()?;
    let previous = index.checked_sub(1).map(|it| &lines[it]);
    let is_apart = line.follows_blank || previous.is_some_and(|it| it.sole().is_some());
    let open =
        open.map(|table| (table.layout.kind, table.layout.position(Column::Width).is_some()));
    if is_element(&line) {
        let may_start = match open {
            // A header in another language may have the numbers in another order.
            None => previous.is_none_or(|it| it.filled().count() < 4),
            Some((Some(Kind::Codes), _)) => true,
            Some((Some(Kind::Sequences), false)) => line.follows_blank,
            Some(_) => false,
        };
        let mut layout = layout(Kind::Elements, &ELEMENT[1..], start + line.joined_cells + 1);
        layout.columns.push((Column::Fxy, start));
        return may_start.then_some((layout, 0));
    }
    let may_start = match open {
        None => line.filled().count() <= 4,
        Some((Some(Kind::Codes | Kind::Elements), _)) => descriptor.f() == 3 && is_apart,
        Some(_) => false,
    };
    let has_member = line.filled().nth(1).is_some_and(|(_, cell)| cells::descriptor(cell).is_ok());
    let starts_with_descriptor = |line: &Line| {
        let line = line.joined();
        let first = line.filled().next().and_then(|(_, cell)| descriptor_in(cell));
        line.leading_descriptor().is_some() || descriptor.f() == 3 && first.is_some()
    };
    let goes_on = after.iter().take(CAPTION_LINES).any(starts_with_descriptor);
    let has_words = line.text().contains(char::is_alphabetic);
    let is_sequence = descriptor.f() == 3 && (has_member || goes_on) || goes_on && has_words;
    (may_start && is_sequence).then(|| (layout(Kind::Sequences, &[], 0), 0))
}

/// The columns of Table B in the Manual's order.
const ELEMENT: [Column; 6] = [
    Column::Fxy,
    Column::ElementName,
    Column::Unit,
    Column::Scale,
    Column::Reference,
    Column::Width,
];

/// Whether the cells are plainly a descriptor, a name, a unit and three numbers.
fn is_element(line: &Line) -> bool {
    let cells: Vec<_> = line.filled().map(|(_, cell)| cell).collect();
    let is_number = |cell: &&str| cells::integer(cell).is_ok();
    let [_, name, unit, numbers @ ..] = &cells[..] else { return false };
    line.leading_descriptor().is_some_and(|(_, it)| it.f() == 0)
        && name.len() > 2
        && Unit::named(name).is_none()
        && !is_number(name)
        && !is_number(unit)
        && numbers.len() == 3
        && numbers.iter().all(is_number)
}

/// Whether one of the file's tables has a sound header.
pub(super) fn has_header(file: &Origin) -> bool {
    let is_sound = |table: &Table| table.has_header && table.layout.kind.is_some();
    file.text().len() <= LONGEST_DOCUMENT && tables(&line::lines(file.text())).iter().any(is_sound)
}

/// Whether a file that could be a names file has descriptors that only a sequence's rows have.
pub(super) fn lists_members(file: &Origin) -> bool {
    line::lines(file.text()).iter().any(|line| {
        let is_spaced = line.filled().next().is_some_and(|(_, cell)| cell.len() > 6);
        line.leading_descriptor().is_some_and(|(_, it)| is_spaced || matches!(it.f(), 1 | 2))
    })
}

impl Reader {
    /// Reads the tables in `file`, and tells whether it has any.
    pub(super) fn read_printed(&mut self, file: &Origin) -> bool {
        if file.text().len() > LONGEST_DOCUMENT {
            return false;
        }
        let lines = line::lines(file.text());
        let mut tables = tables(&lines);
        let has_rows = |table: &Table| match table.layout.kind {
            Some(Kind::Codes) => {
                table.layout.position(Column::Fxy).is_some()
                    || table.captions().any(|it| mentions(&it).next().is_some())
                    || table.rows.iter().any(Line::is_first_figure)
            }
            Some(_) => table.joined_rows().iter().any(|row| {
                row.filled().any(|(_, cell)| is_garbled(cell)) || row.leading_descriptor().is_some()
            }),
            None => false,
        };
        if !tables.iter().any(has_rows) {
            return false;
        }
        for table in &mut tables {
            if table.layout.kind == Some(Kind::Elements) && table.is_sequence_with_elements() {
                table.layout.kind = Some(Kind::Sequences);
                table.layout.stand_in(Column::Member, &[Column::Fxy]);
            }
            match table.layout.kind {
                Some(Kind::Sequences) => self.read_printed_sequences(file, table, &lines),
                Some(kind) => self.read_printed_rows(file, table, kind),
                None => self.report(unknown_header(&file.at(table.line))),
            }
            let has_cells = |at: usize| {
                table.rows.iter().any(|row| row.sole().is_none() && !row.cell(at).is_empty())
            };
            let unused = table.layout.unused.iter().filter(|(at, _)| has_cells(*at));
            self.diagnostics.extend(unused::columns(&file.at(table.line), unused.map(|it| &*it.1)));
            self.end_table();
        }
        true
    }

    /// The rows of Table B, or of a code or flag table.
    fn read_printed_rows(&mut self, file: &Origin, table: &Table, kind: Kind) {
        let mut layout = table.layout.clone();
        let key = if kind == Kind::Codes { Column::Figure } else { Column::Fxy };
        if kind == Kind::Elements {
            layout.stand_in(Column::ElementName, &[Column::Description]);
            if !table.has_header {
                let message =
                    "with no header, the numbers are taken for scale, reference and width";
                let warning = Diagnostic::warning(&file.at(table.line), message);
                self.report(
                    warning.with_hint("add the header: Descriptor,Name,Unit,Scale,Reference,Width"),
                );
            }
        } else if layout.position(Column::Fxy).is_none() {
            self.current = table.captions().find_map(|it| element_in(&it));
            if self.current.is_none() {
                let error = Diagnostic::error(
                    &file.at(table.line),
                    "the code table does not say its element",
                );
                return self.report(
                    error.with_hint("put the descriptor above the header: 0 20 201,Lane state"),
                );
            }
        }
        let header = Header::of(kind, &layout.columns);
        let last =
            layout.columns.iter().map(|it| it.1).chain(layout.unused.iter().map(|it| it.0)).max();
        for line in table.joined_rows().iter().filter(|line| !line.is_remark) {
            let cell = line.cell(layout.position(key).unwrap_or_default());
            let is_key = match kind {
                Kind::Codes => {
                    cells::figures(cell).is_ok()
                        || cell.is_empty() && line.text().starts_with("When ")
                }
                _ => cells::descriptor(cell).is_ok(),
            };
            let origin = file.at(line.number);
            if !is_key && line.sole().is_some() {
                // A section's title, or the prose that follows the table.
                if kind == Kind::Elements && line.leading_descriptor().is_some() {
                    self.report(
                        passed_over(&origin).with_hint("separate its cells as in the other rows"),
                    );
                }
            } else if line.filled().next().is_none() {
                // Nothing but unused cells.
            } else if !is_key && cell.len() > LONGEST_KEY {
                self.report(passed_over(&origin));
            } else {
                let cells = line.cells.iter().map(|cell| cell.as_str().into()).collect();
                let record = Record {
                    cells,
                    line: line.number,
                    has_open_quote: line.has_open_quote,
                    warning: None,
                };
                let row = Row { header: &header, record: &record, file };
                if let Err(fault) = self.read_row(&row) {
                    self.reject(&row, *fault);
                } else if kind == Kind::Codes && line.filled().any(|(at, _)| Some(at) > last) {
                    self.report(surplus_cells(&origin));
                }
            }
        }
    }
}

/// A longer cell is a sentence, and no slip in a descriptor or a figure.
const LONGEST_KEY: usize = 12;

fn element_in(caption: &str) -> Option<Descriptor> {
    mentions(caption).map(|it| it.1).find(|it| it.f() == 0)
}

fn passed_over(origin: &Origin) -> Diagnostic {
    Diagnostic::warning(origin, "the line is not like the table's rows, and is passed over")
}

fn surplus_cells(origin: &Origin) -> Diagnostic {
    Diagnostic::warning(origin, "the row's last cells are under no heading, and are passed over")
        .with_hint("put quotes around a cell that holds the separator")
}

fn unknown_header(origin: &Origin) -> Diagnostic {
    Diagnostic::error(origin, "the header lacks a column of its table, or has one twice")
        .with_note("Table B needs Descriptor,Name,Unit,Scale,Reference,Width")
        .with_note("a sequence needs Descriptor,Name, and a code table Code figure,Meaning")
        .with_hint("check the spelling of each heading")
}
