//! A layer as CSV text, the form in which generated types carry their tables.

use std::borrow::Cow;

use crate::read::{Reader, not_a_table};
use crate::text::push_row;
use crate::{Diagnostics, Layer, Origin};

impl Layer {
    /// The layer in WMO's columns, as file names and texts. Files with no rows are left out.
    pub fn to_csv(&self) -> Vec<(&'static str, String)> {
        let status = |deprecated| if deprecated { "Deprecated" } else { "" };
        let mut elements = String::new();
        for element in self.elements.values() {
            let (fxy, scale) = (element.descriptor.to_string(), element.scale.to_string());
            let (reference, width) = (element.reference.to_string(), element.width.to_string());
            let (name, unit, status) = (&element.name, &element.unit, status(element.deprecated));
            push_row(&mut elements, &[&fxy, name, unit, &scale, &reference, &width, status]);
        }

        let mut sequences = String::new();
        for sequence in self.sequences.values() {
            let (fxy, status) = (sequence.descriptor.to_string(), status(sequence.deprecated));
            // The reader takes one pair of brackets off.
            let mut title = match sequence.title.as_str() {
                title if title.starts_with('(') => format!("({title})"),
                title => title.to_owned(),
            };
            for row in &sequence.rows {
                let (title, member) = (std::mem::take(&mut title), row.descriptor.to_string());
                let cells =
                    [&fxy, &title, &row.subtitle, &member, &row.name, &row.annotation, status];
                push_row(&mut sequences, &cells);
            }
        }

        let mut codes = String::new();
        for (element, table) in &self.code_tables {
            // A table without meanings hides the one below it, and needs a row to do so.
            if table.entries.is_empty() {
                push_row(&mut codes, &[&element.to_string(), "0", "", ""]);
            }
            for entry in &table.entries {
                let figures = match (entry.figures.start(), entry.figures.end()) {
                    (first, last) if first == last => first.to_string(),
                    (first, last) => format!("{first}-{last}"),
                };
                push_row(
                    &mut codes,
                    &[&element.to_string(), &figures, &entry.meaning, &entry.detail],
                );
            }
        }

        let mut names = String::new();
        let has_docs = self.names.iter().any(|name| !name.doc.is_empty());
        for name in &self.names {
            let cells: [&str; 4] =
                [&name.descriptor.to_string(), &name.item, &name.name, &name.doc];
            push_row(&mut names, &cells[..3 + usize::from(has_docs)]);
        }
        let mut kinds = String::new();
        for row in &self.kinds {
            push_row(&mut kinds, &row.cells.each_ref().map(String::as_str));
        }
        let removed = self.removed.iter().map(|descriptor| format!("{descriptor}\n")).collect();

        let files = [
            (
                "elements.csv",
                "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,\
                 BUFR_DataWidth_Bits,Status",
                elements,
            ),
            (
                "sequences.csv",
                "FXY1,Title_en,SubTitle_en,FXY2,ElementName_en,ElementDescription_en,Status",
                sequences,
            ),
            ("codes.csv", "FXY,CodeFigure,EntryName_en,EntryName_sub1_en", codes),
            ("names.csv", if has_docs { "FXY,Item,Name,Doc" } else { "FXY,Item,Name" }, names),
            ("kinds.csv", crate::kinds::HEADINGS, kinds),
            ("removed.csv", "Removed_FXY", removed),
        ];
        let files = files.into_iter().filter(|(_, _, rows)| !rows.is_empty());
        files.map(|(name, header, rows)| (name, format!("{header}\n{rows}"))).collect()
    }

    /// Reads tables from file names and texts. They are not compared with WMO's.
    ///
    /// # Errors
    ///
    /// If a row cannot be read, or defines something impossible or already defined.
    pub fn from_csv(files: &[(&str, &str)]) -> Result<Self, Diagnostics> {
        let mut reader = Reader::default();
        for &(name, text) in files {
            let file = Origin::of_text(name, Cow::Owned(text.to_owned()));
            if !reader.read_csv(&file, true) {
                reader.report(not_a_table(&file));
            }
        }
        let (layer, diagnostics) = reader.finish();
        diagnostics.into_result().map(|_| layer)
    }
}
