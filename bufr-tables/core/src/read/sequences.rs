//! Rows of Table D.

use std::collections::btree_map::Entry;

use super::columns::Column;
use super::row::Row;
use super::{Fault, Reader, cells};
use crate::bundled::errata;
use crate::text::{has_same_letters, is_worded_alike};
use crate::{Descriptor, Diagnostic, Origin, SequenceEntry, SequenceRow, Tables};

/// Consecutive rows of one sequence.
pub(super) struct Block {
    entry: SequenceEntry,
    /// The title cell of the latest row, as written.
    latest_title: String,
    /// The latest row that heads a section, which is the subtitle of those below it.
    section: String,
}

impl Reader {
    pub(super) fn read_sequence_row(&mut self, row: &Row) -> Result<(), Fault> {
        if is_crex(row) {
            return Ok(());
        }
        let title = row.cell(Column::Title);
        if !title.is_empty()
            && row.cell(Column::Sequence).is_empty()
            && self.block.as_ref().is_some_and(|block| block.entry.title != title_of(row))
        {
            let error = row.error("the row has a new title but FXY1 is empty");
            return Err(error.with_hint("give the sequence's descriptor on its first row").into());
        }
        let descriptor = self.continued(row, Column::Sequence)?;
        if descriptor.f() != 3 {
            let error = row.error(format!("{descriptor} cannot be a sequence"));
            return Err(error.with_hint("a sequence's descriptor, in FXY1, starts with 3").into());
        }

        let block = self.block.as_ref().filter(|block| block.entry.descriptor == descriptor);
        let mut continues = block.is_some();
        if let Some(Block { entry, latest_title, .. }) = block
            && !title.is_empty()
            && title != latest_title
            && !entry.title.is_empty()
        {
            // Where only first rows have titles, a new title or the first descriptor again starts
            // a second definition. Where all rows have them it takes both.
            let is_new = !entry.title.eq_ignore_ascii_case(&title_of(row));
            let first = entry.rows.first().map(|first| first.descriptor);
            let is_back_at_start = first == row.descriptor(Column::Member).ok();
            continues = match latest_title.is_empty() {
                true => !is_new && !is_back_at_start,
                false => !(is_new && is_back_at_start),
            };
            if continues && !is_worded_alike(&entry.title, &title_of(row)) {
                let message =
                    format!("the title of {descriptor} changes, but its rows are one sequence");
                let hint = "if a new sequence starts here, give it another descriptor";
                self.report(Diagnostic::warning(&row.origin(), message).with_hint(hint));
            }
        }
        if !continues {
            self.end_sequence();
        }
        let block = self.block.get_or_insert_with(|| Block {
            entry: SequenceEntry {
                descriptor,
                title: String::new(),
                rows: Vec::new(),
                deprecated: true,
            },
            latest_title: String::new(),
            section: String::new(),
        });
        let is_first = !continues;
        title.clone_into(&mut block.latest_title);
        if !title.is_empty() && block.entry.title.is_empty() {
            block.entry.title = title_of(row);
        }
        // A status may stand on the first row alone, like a title.
        if is_first || !row.cell(Column::Status).is_empty() {
            block.entry.deprecated &= row.is_deprecated();
        }
        let (name, note) = row.name_and_note();
        let words = if name.is_empty() { row.text(Column::Subtitle) } else { name };
        let is_heading = !words.is_empty() && note.is_empty() || is_first && !title.is_empty();
        if is_heading && row.cell(Column::Member).is_empty() {
            // A title or a section's heading, as in a printed table. A sequence needs more rows.
            let doubt = heading_warning(&row.origin(), &words);
            if is_first && title.is_empty() {
                unbracketed(&words).clone_into(&mut block.entry.title);
            } else {
                block.section = words;
            }
            if is_first {
                self.heading = Some(row.origin());
            }
            self.diagnostics.extend(doubt);
            return Ok(());
        }
        self.heading = None;
        let member = row.descriptor(Column::Member)?;
        if let Some(mut block) = self.block.take() {
            let member = self.sequence_row(row, member, &block.section, &block.entry.rows, false);
            block.entry.rows.push(member);
            self.block = Some(block);
        }
        Ok(())
    }

    /// The row of `descriptor`, which follows `earlier` under the heading `section`.
    pub(super) fn sequence_row(
        &mut self,
        row: &Row,
        descriptor: Descriptor,
        section: &str,
        earlier: &[SequenceRow],
        is_printed: bool,
    ) -> SequenceRow {
        self.read_inline_element(row, descriptor, earlier, is_printed);
        let (name, annotation) = row.name_and_note();
        let stray = [Column::Note, Column::Description].map(|column| row.cell(column));
        if let Some(note) =
            stray.iter().find(|it| cells::is_note(it) && cells::text(it) != annotation)
        {
            let warning =
                Diagnostic::warning(&row.origin(), format!("the note `{note}` is passed over"));
            self.report(
                warning.with_hint("a value is dictated in the column ElementDescription_en"),
            );
        }
        let subtitle = Some(row.text(Column::Subtitle)).filter(|it| !it.is_empty());
        let subtitle = subtitle.unwrap_or_else(|| section.to_owned());
        SequenceRow { descriptor, name, subtitle, annotation, origin: row.origin() }
    }

    pub(super) fn end_sequence(&mut self) {
        let Some(Block { entry, .. }) = self.block.take() else { return };
        if let Some(origin) = self.heading.take() {
            let message = format!("sequence {} has no descriptors", entry.descriptor);
            self.report(Diagnostic::error(&origin, message).with_hint("fill in FXY2"));
        }
        self.finish_sequence(entry);
    }

    pub(super) fn finish_sequence(&mut self, mut entry: SequenceEntry) {
        errata::correct_notes(&mut entry);
        if let Some(second) = second_copy(&entry.rows) {
            let message = format!("duplicate rows: those of {} all stand twice", entry.descriptor);
            let hint = "remove the copy or, if it is meant, write a replication";
            self.report(Diagnostic::warning(&second.origin, message).with_hint(hint));
        }
        self.add_sequence(entry, true);
    }

    /// If it `may_continue`, rows for a sequence begun earlier in the file can go on its end.
    pub(super) fn add_sequence(&mut self, mut entry: SequenceEntry, may_continue: bool) {
        let Some(start) = entry.rows.first() else { return };
        let descriptor = entry.descriptor;
        let first = match self.layer.sequences.entry(descriptor) {
            Entry::Occupied(first) => first.into_mut(),
            Entry::Vacant(place) => {
                place.insert(entry);
                return;
            }
        };
        let note = format!("it is first defined at {}", first.rows[0].origin);
        let is_addition = may_continue
            && start.origin.file == first.rows[0].origin.file
            && start.descriptor != first.rows[0].descriptor
            && (entry.title.is_empty() || entry.title == first.title);
        let diagnostic = if is_addition {
            let message = format!("the rows of {descriptor} are apart; these are added to its end");
            let warning = Diagnostic::warning(&start.origin, message);
            first.rows.append(&mut entry.rows);
            warning.with_hint("keep a sequence's rows together, in order")
        } else {
            let message = format!("duplicate rows: sequence {descriptor} is defined twice");
            Diagnostic::error(&start.origin, message)
                .with_hint("remove one definition, or give it another descriptor")
        };
        self.report(diagnostic.with_note(note));
    }
}

/// CREX's Table D has BUFR's columns, with descriptors such as `D01001`.
fn is_crex(row: &Row) -> bool {
    matches!(row.cell(Column::Sequence).as_bytes(), [b'D', b'0'..=b'9', _, _, _, _])
        && row.cell(Column::Member).starts_with(['B', 'C', 'D', 'R'])
}

/// Where the second half starts, if it repeats the first as rows pasted twice do.
fn second_copy(rows: &[SequenceRow]) -> Option<&SequenceRow> {
    let (first, second) = rows.split_at(rows.len() / 2);
    let is_same = |(a, b): (&SequenceRow, &SequenceRow)| {
        a.descriptor == b.descriptor && a.annotation == b.annotation && a.subtitle == b.subtitle
    };
    let is_copy = first.len() == second.len()
        && first.iter().any(|row| row.descriptor != first[0].descriptor)
        && first.iter().zip(second).all(is_same);
    second.first().filter(|_| is_copy)
}

/// A warning for a row that is taken for a heading, but may only have lost its descriptor.
pub(super) fn heading_warning(origin: &Origin, heading: &str) -> Option<Diagnostic> {
    // `Quality information` is an element's name too, but far more often a heading.
    if heading.is_empty() || heading.starts_with('(') || heading.ends_with(" information") {
        return None;
    }
    let wmo = Tables::bundled();
    let element = wmo.elements().find(|element| has_same_letters(&element.name, heading))?;
    let message = format!("the row has no descriptor, so `{heading}` is taken for a heading");
    let hint =
        format!("if it stands for a value, give its descriptor, such as {}", element.descriptor);
    Some(Diagnostic::warning(origin, message).with_hint(hint))
}

fn title_of(row: &Row) -> String {
    unbracketed(&row.text(Column::Title)).to_owned()
}

/// A title without the brackets that WMO puts around it.
pub(super) fn unbracketed(title: &str) -> &str {
    let Some(inner) = title.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) else {
        return title;
    };
    let mut depth = 0;
    for c in inner.chars() {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if depth < 0 {
            return title;
        }
    }
    inner.trim()
}
