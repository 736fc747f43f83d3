//! Printed sequences: a title row or a caption, section rows, and a descriptor on each other row.

use super::line::{Line, descriptor_in, is_garbled, mentions, split_descriptor};
use super::{ELEMENT, LONGEST_KEY, Table, passed_over, surplus_cells};
use crate::read::columns::{Column, Header, Kind};
use crate::read::row::Row;
use crate::read::sequences::{heading_warning, unbracketed};
use crate::read::{Reader, cells};
use crate::text::Record;
use crate::{Descriptor, Diagnostic, Origin, SequenceEntry, SequenceRow, Tables};

/// A sequence whose rows are being read.
#[derive(Default)]
struct Draft {
    descriptor: Option<Descriptor>,
    title: String,
    /// The line of its title, or else of its header or first row.
    line: u32,
    rows: Vec<SequenceRow>,
    /// The latest section row's text, and its line until a row has been put under it.
    section: (String, Option<u32>),
    is_faulty: bool,
}

/// A row that starts with a descriptor.
struct Entry<'a> {
    line: &'a Line,
    column: usize,
    descriptor: Descriptor,
    /// The later cells that are not empty, with their columns.
    rest: Vec<(usize, &'a str)>,
}

impl<'a> Entry<'a> {
    /// Cells before `start`, such as a row's number, do not count. With `is_run_on`, the
    /// descriptor and its name may be one cell, as in text from a PDF.
    fn of(line: &'a Line, start: usize, is_run_on: bool) -> Option<Self> {
        let mut filled = line.filled().filter(|(column, _)| *column >= start && !line.is_remark);
        let (column, cell) = filled.next()?;
        if let Some(descriptor) = descriptor_in(cell) {
            return Some(Self { line, column, descriptor, rest: filled.collect() });
        }
        let (descriptor, name) = split_descriptor(line.sole().filter(|_| is_run_on)?)?;
        let second =
            split_descriptor(name).map(|(_, after)| name.split_at(name.len() - after.len()));
        let rest = second.map_or(vec![name], |(member, name)| vec![member.trim_end(), name]);
        Some(Self { line, column, descriptor, rest: (column + 1..).zip(rest).collect() })
    }

    /// The member, if the row gives its sequence's descriptor first.
    fn member(&self) -> Option<Self> {
        let (&(column, cell), rest) =
            self.rest.split_first().filter(|_| self.descriptor.f() == 3)?;
        Some(Self {
            line: self.line,
            column,
            descriptor: descriptor_in(cell)?,
            rest: rest.to_vec(),
        })
    }

    fn text(&self) -> &'a str {
        self.rest.first().map_or("", |it| it.1)
    }

    /// Whether it opens a sequence, and is not one that is nested in another.
    fn is_title(&self, table: &Table, next: Option<&Self>, is_first: bool) -> bool {
        if self.descriptor.f() != 3 {
            return false;
        }
        let is_one_column = table.has_header && table.layout.position(Column::Sequence).is_none();
        let beside = self.column + self.line.joined_cells + 1;
        let has_gap = self.rest.first().is_some_and(|it| it.0 > beside);
        let is_outermost = self.column == table.layout.position(Column::Sequence).unwrap_or(0);
        let is_bracketed = unbracketed(self.text()) != self.text();
        let is_wmos = Tables::bundled().sequence(self.descriptor).is_some();
        next.is_some_and(|next| next.column > self.column)
            || !is_one_column && has_gap && is_outermost
            || is_first && (is_bracketed || !is_wmos)
            || self.line.follows_blank && is_bracketed && !is_wmos
    }
}

/// The sequence and the title in a caption such as `Sequence 3 63 001: Road report`.
fn named_by(caption: &str) -> Option<(Descriptor, String)> {
    let (before, descriptor, after) = mentions(caption).find(|it| it.1.f() == 3)?;
    let is_label = |word: &str| {
        ["", "add", "amend", "bufr", "d", "descriptor", "entry", "new", "sequence", "table", "the"]
            .contains(&word.to_lowercase().as_str())
    };
    let title = unbracketed(after.trim_start_matches([':', '-', '–', '—', ' ']));
    before.split(|c: char| !c.is_alphabetic()).all(is_label).then(|| (descriptor, title.to_owned()))
}

fn quoted(caption: &str) -> Option<&str> {
    caption.split(['“', '”', '"']).nth(1)
}

impl Reader {
    /// `document` is searched for the descriptor of a sequence whose table does not give it.
    pub(super) fn read_printed_sequences(
        &mut self,
        file: &Origin,
        table: &Table,
        document: &[Line],
    ) {
        let rows = table.joined_rows();
        let layout = &table.layout;
        let start =
            layout.position(Column::Sequence).or(layout.position(Column::Member)).unwrap_or(0);
        let is_run_on = !rows
            .iter()
            .filter_map(|row| Entry::of(row, start, false))
            .any(|it| !it.rest.is_empty());
        let entries: Vec<_> = rows.iter().map(|row| Entry::of(row, start, is_run_on)).collect();

        let (descriptor, title) = table.captions().take(2).find_map(|it| named_by(&it)).unzip();
        let title = title.or(quoted(&layout.caption).map(str::to_owned)).unwrap_or_default();
        let mut draft = Draft { descriptor, title, line: table.line, ..Draft::default() };
        for (index, (line, entry)) in rows.iter().zip(&entries).enumerate() {
            let Some(entry) = entry else {
                self.read_other_line(file, line, start, &mut draft);
                continue;
            };
            let member = entry.member();
            let next = entries[index + 1..].iter().flatten().next();
            let is_first =
                draft.rows.is_empty() && draft.descriptor.is_none_or(|it| it == entry.descriptor);
            let is_title = member.is_none() && entry.is_title(table, next, is_first);
            if is_title || member.is_some() && draft.descriptor != Some(entry.descriptor) {
                let mut next = Draft {
                    descriptor: Some(entry.descriptor),
                    line: line.number,
                    ..Draft::default()
                };
                if draft.rows.is_empty() && draft.line == table.line {
                    (next.title, next.section) = (draft.title, draft.section);
                } else {
                    self.end_printed_sequence(file, draft, document);
                }
                draft = next;
            }
            let title = match layout.position(Column::Title).map(|at| line.cell(at)) {
                None | Some("") if is_title => entry.text(),
                title => title.unwrap_or_default(),
            };
            if !title.is_empty() {
                draft.title = unbracketed(title).to_owned();
            }
            if !is_title {
                self.read_member(file, table, member.as_ref().unwrap_or(entry), &mut draft);
            }
        }
        self.end_printed_sequence(file, draft, document);
    }

    /// A line without a descriptor: a section's title, prose, or a row with a slip in it.
    fn read_other_line(&mut self, file: &Origin, line: &Line, start: usize, draft: &mut Draft) {
        let origin = file.at(line.number);
        let first = line.filled().find(|(column, _)| *column >= start).map_or("", |it| it.1);
        match line.sole() {
            _ if line.is_remark || line.filled().next().is_none() => {}
            Some(text) if !is_garbled(text) => draft.section = (text.to_owned(), Some(line.number)),
            None if first.len() > LONGEST_KEY => self.report(passed_over(&origin)),
            _ => {
                let error =
                    Diagnostic::error(&origin, format!("cannot read `{first}` as a descriptor"));
                self.report(error.with_hint(cells::descriptor(first).err().unwrap_or_default()));
                draft.is_faulty = true;
            }
        }
    }

    fn read_member(&mut self, file: &Origin, table: &Table, entry: &Entry<'_>, draft: &mut Draft) {
        let origin = file.at(entry.line.number);
        let mut cells = vec![""; entry.column + 1];
        for &(column, cell) in &entry.rest {
            cells.resize(column, "");
            cells.push(cell);
        }
        let columns = match table.layout.position(Column::Member) {
            Some(member) => {
                // Pasting drops a row's first cell where that is empty.
                let dropped = member.saturating_sub(entry.column);
                cells.splice(..0, vec![""; dropped]);
                let unused = table.layout.unused.iter().map(|it| it.0);
                let last =
                    table.layout.columns.iter().map(|it| it.1).chain(unused).max().unwrap_or(0);
                let mut columns = table.layout.columns.clone();
                let has_notes = table.layout.position(Column::Annotation).is_some();
                if cells.len() == last + 2 && !has_notes && cells::is_note(cells[last + 1]) {
                    columns.push((Column::Annotation, last + 1));
                } else if cells.len() > last + 1 {
                    self.report(surplus_cells(&origin));
                }
                columns
            }
            None => {
                let is_note = |cell: &(usize, &str)| cells::is_note(cell.1);
                let meant: &[Column] = match &entry.rest[..] {
                    [only] if is_note(only) => &[Column::Annotation],
                    [_, _, _, _, _] => &ELEMENT[1..],
                    [_, _, _, ..] => {
                        self.report(surplus_cells(&origin));
                        &[Column::ElementName, Column::Annotation]
                    }
                    _ => &[Column::ElementName, Column::Annotation],
                };
                meant.iter().copied().zip(entry.rest.iter().map(|it| it.0)).collect()
            }
        };
        let cells = cells.into_iter().map(Into::into).collect();
        let record = Record { cells, line: entry.line.number, ..Record::default() };
        let row = Row { header: &Header::of(Kind::Sequences, &columns), record: &record, file };
        if let Some(line) = draft.section.1.take() {
            self.diagnostics.extend(heading_warning(&file.at(line), &draft.section.0));
        }
        let member = self.sequence_row(&row, entry.descriptor, &draft.section.0, &draft.rows, true);
        draft.rows.push(member);
    }

    fn end_printed_sequence(&mut self, file: &Origin, draft: Draft, document: &[Line]) {
        let origin = file.at(draft.line);
        let Draft { title, rows, .. } = draft;
        if rows.is_empty() {
            if let Some(descriptor) = draft.descriptor.filter(|_| !draft.is_faulty) {
                let error =
                    Diagnostic::error(&origin, format!("sequence {descriptor} has no descriptors"));
                self.report(error.with_hint("list its descriptors in the rows below"));
            }
            return;
        }
        let Some(descriptor) =
            draft.descriptor.or_else(|| self.descriptor_from_prose(file, &rows, document))
        else {
            if !draft.is_faulty {
                let error = Diagnostic::error(
                    &origin,
                    "the table does not give its sequence's own descriptor",
                );
                self.report(error.with_hint(
                    "add a first row with it, and its title in brackets: 3 63 001,(Road report)",
                ));
            }
            return;
        };
        self.layer.faulty.extend(draft.is_faulty.then_some(descriptor));
        self.finish_sequence(SequenceEntry { descriptor, title, rows, deprecated: false });
    }

    /// The one sequence that the document's sentences mention, other than those among `rows`.
    fn descriptor_from_prose(
        &mut self,
        file: &Origin,
        rows: &[SequenceRow],
        document: &[Line],
    ) -> Option<Descriptor> {
        let sentences = document.iter().filter(|line| line.leading_descriptor().is_none());
        let mut found = Vec::new();
        for line in sentences {
            let is_new =
                |it: &Descriptor| it.f() == 3 && rows.iter().all(|row| row.descriptor != *it);
            found.extend(
                mentions(&line.text()).map(|it| it.1).filter(is_new).map(|it| (it, line.number)),
            );
        }
        let &(descriptor, line) =
            found.first().filter(|first| found.iter().all(|it| it.0 == first.0))?;
        let message = format!(
            "the sequence's table lacks its descriptor, so {descriptor} is taken from this line"
        );
        let hint = "to be sure of it, add a first row to the table with the descriptor and the title in brackets";
        self.report(Diagnostic::warning(&file.at(line), message).with_hint(hint));
        Some(descriptor)
    }
}
