//! ecCodes' `element.table`, `sequence.def` and `codetables/N.table`.

use std::borrow::Cow;

use super::columns::{Column, Header, Kind};
use super::row::Row;
use super::{Fault, Reader, cells};
use crate::text::Record;
use crate::{CodeEntry, Descriptor, Diagnostic, Element, Origin, SequenceEntry, SequenceRow};

/// The lines of a file that say something, with their numbers.
fn lines(file: &Origin) -> impl Iterator<Item = (u32, &str)> {
    let lines = (1..).zip(file.text().lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

fn descriptor(text: &str, origin: &Origin) -> Result<Descriptor, Fault> {
    cells::descriptor(text).map_err(|hint| {
        let message = format!("cannot read `{text}` as a descriptor");
        Diagnostic::error(origin, message).with_hint(hint).into()
    })
}

/// The key of an element that was read from an `element.table`.
pub(crate) fn key(element: &Element) -> Option<&str> {
    element.origin.file.ends_with("element.table").then_some(())?;
    element.origin.row()?.split('|').nth(1).map(str::trim).filter(|key| !key.is_empty())
}

impl Reader {
    /// Lines of `code|abbreviation|type|name|unit|scale|reference|width`.
    pub(super) fn read_element_table(&mut self, file: &Origin) {
        use Column::{ElementName, Fxy, Reference, Scale, Unit, Width};
        let columns =
            [(Fxy, 0), (ElementName, 3), (Unit, 4), (Scale, 5), (Reference, 6), (Width, 7)];
        let header = Header::of(Kind::Elements, &columns);
        for (line, text) in lines(file) {
            let cells = text.split('|').map(|cell| Cow::Borrowed(cell.trim())).collect();
            let record = Record { cells, line, ..Record::default() };
            let row = Row { header: &header, record: &record, file };
            // ecCodes lets the later of two rows win, and its own tables rely on that.
            let earlier = row.descriptor(Fxy).ok().and_then(|fxy| self.layer.elements.remove(&fxy));
            if let Some(earlier) = earlier {
                let message =
                    format!("duplicate row: element {} is defined twice", earlier.descriptor);
                let warning = Diagnostic::warning(&row.origin(), message)
                    .with_note(format!("this row replaces that at {}", earlier.origin));
                self.report(warning.with_hint("remove one of the rows"));
            }
            if let Err(fault) = self.read_element(&row) {
                self.report(*fault);
            }
        }
    }

    /// Entries of `"301001" = [ 001001, 001002 ]`, which may run over several lines.
    pub(super) fn read_sequence_def(&mut self, file: &Origin) {
        let mut open: Option<(SequenceEntry, Origin)> = None;
        let is_mark = |c: char| c.is_whitespace() || matches!(c, ',' | '=' | '[' | ']');
        for (line, text) in lines(file) {
            let origin = file.at(line);
            let text = text.split('#').next().unwrap_or_default();
            for piece in text.split_inclusive(is_mark) {
                let word = piece.trim_end_matches(is_mark);
                if let Err(fault) = self.read_word(word, &origin, &mut open) {
                    self.report(*fault);
                    self.layer.faulty.extend(open.as_ref().map(|(entry, _)| entry.descriptor));
                }
                if piece.ends_with(']')
                    && let Some((entry, start)) = open.take()
                {
                    if entry.rows.is_empty() {
                        let message = format!("sequence {} has no descriptors", entry.descriptor);
                        self.report(Diagnostic::error(&start, message));
                    }
                    self.add_sequence(entry, false);
                }
            }
        }
        self.diagnostics.extend(open.map(unclosed));
    }

    fn read_word(
        &mut self,
        word: &str,
        origin: &Origin,
        open: &mut Option<(SequenceEntry, Origin)>,
    ) -> Result<(), Fault> {
        if word.starts_with('"') {
            self.diagnostics.extend(open.take().map(unclosed));
            let descriptor = descriptor(word.trim_matches('"'), origin)?;
            if descriptor.f() != 3 {
                let error = Diagnostic::error(origin, format!("{descriptor} cannot be a sequence"));
                return Err(error.with_hint("a sequence's descriptor starts with 3").into());
            }
            let (title, rows) = Default::default();
            let entry = SequenceEntry { descriptor, title, rows, deprecated: false };
            *open = Some((entry, origin.clone()));
        } else if !word.is_empty() {
            let Some((entry, _)) = open else {
                let error = Diagnostic::error(origin, "the line is not part of a sequence");
                return Err(error.with_hint("write `\"301001\" = [ 001001, 001002 ]`").into());
            };
            entry.rows.push(SequenceRow::bare(descriptor(word, origin)?, origin.clone()));
        }
        Ok(())
    }

    /// Lines of `figure figure meaning`.
    pub(super) fn read_code_table(&mut self, element: Descriptor, file: &Origin) {
        for (line, text) in lines(file) {
            let origin = file.at(line);
            let mut words = text.split_whitespace();
            let Some(Ok(figure)) = words.next().map(str::parse) else {
                let error =
                    Diagnostic::error(&origin, "the line does not start with a code figure");
                self.report(error.with_hint("write the figure twice, then its meaning"));
                continue;
            };
            let meaning = cells::text(&words.skip(1).collect::<Vec<_>>().join(" "));
            let entry =
                CodeEntry { figures: figure..=figure, meaning, detail: String::new(), origin };
            self.codes.entry(element).or_default().push(entry);
        }
    }
}

fn unclosed((entry, start): (SequenceEntry, Origin)) -> Diagnostic {
    let message = format!("sequence {} is not closed", entry.descriptor);
    Diagnostic::error(&start, message).with_hint("end its descriptors with `]`")
}
