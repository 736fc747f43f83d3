//! Workbooks and proposals: files that may hold tables, or be only the source of those beside them.

use std::path::PathBuf;

use super::{Reader, not_a_table};
use crate::text::{Sheet, counted};
use crate::{Diagnostic, Origin, Severity};

pub(super) enum Document {
    Workbook(PathBuf, Vec<Sheet>),
    /// With the warning about its encoding, if there is one.
    Text(PathBuf, Origin, Option<Diagnostic>),
}

impl Reader {
    /// Reads a document's tables, and gives its path if it has any that are used.
    ///
    /// Table files are often saved from a document beside them. So where the folder
    /// `has_table_files`, a document is used only if it is sound and defines none of their entries.
    pub(super) fn read_document(
        &mut self,
        document: Document,
        has_table_files: bool,
    ) -> Option<PathBuf> {
        let mut trial = Reader::default();
        let (Document::Workbook(path, _) | Document::Text(path, ..)) = &document;
        if !trial.read_tables_of(&document) {
            return None;
        }
        let repeated = trial.descriptors().find(|&it| self.descriptors().any(|own| own == it));
        let error = trial.diagnostics.iter().find(|it| it.severity == Severity::Error);
        let cause = match (repeated, error) {
            (Some((descriptor, _)), _) => Some(format!("another file defines {descriptor} too")),
            (_, Some(error)) => Some(format!("{}: {}", error.origin, error.message)),
            _ => None,
        };
        let Some(cause) = cause.filter(|_| has_table_files) else {
            self.read_tables_of(&document);
            return Some(path.clone());
        };
        let message = match document {
            Document::Workbook(..) => "a workbook is not read",
            // Notes on the tables may well quote some of their rows.
            Document::Text(..) if repeated.is_some() => return None,
            Document::Text(..) => "the tables in this text are not read",
        };
        let warning = Diagnostic::warning(&Origin::of_path(&path.to_string_lossy()), message);
        self.report(
            warning
                .with_note(cause)
                .with_hint("to use it, name it by itself; if it is not needed, move it elsewhere"),
        );
        None
    }

    fn read_tables_of(&mut self, document: &Document) -> bool {
        match document {
            Document::Workbook(path, sheets) => {
                self.read_sheets(&path.to_string_lossy(), sheets);
                true
            }
            Document::Text(_, file, encoding) => {
                self.diagnostics.extend(encoding.clone());
                self.read_printed(file)
            }
        }
    }

    /// Reads each sheet as a file of its own, named `path[sheet]`.
    fn read_sheets(&mut self, path: &str, sheets: &[Sheet]) {
        for sheet in sheets {
            let name = format!("{path}[{}]", sheet.name);
            if sheet.is_hidden {
                let warning =
                    Diagnostic::warning(&Origin::of_path(&name), "a hidden sheet is passed over");
                self.report(warning.with_hint("show it, or delete it"));
                continue;
            }
            // Proposals strike through the rows that they delete.
            let is_kept = |number: &u32| sheet.struck_rows.binary_search(number).is_err();
            let lines = sheet.text.split_inclusive('\n').zip(1..);
            let kept: String =
                lines.map(|(line, number)| if is_kept(&number) { line } else { "#\n" }).collect();
            if let Some(&first) = sheet.struck_rows.first() {
                let origin = Origin::of_text(&name, sheet.text.clone().into()).at(first);
                let rows = counted(sheet.struck_rows.len(), "row");
                let warning = Diagnostic::warning(
                    &origin,
                    format!("what is struck through is left out: {rows}"),
                );
                self.report(
                    warning.with_hint("delete such rows, or take the line off those that stay"),
                );
            }
            let file = Origin::of_text(&name, kept.into());
            if !self.read_csv(&file, true) {
                self.report(not_a_table(&file));
            }
        }
    }
}
