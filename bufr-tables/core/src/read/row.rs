//! One row under its header.

use super::columns::{Column, Header};
use super::{Fault, cells};
use crate::text::Record;
use crate::{Descriptor, Diagnostic, Origin};

pub(super) struct Row<'a> {
    pub header: &'a Header,
    pub record: &'a Record<'a>,
    pub file: &'a Origin,
}

impl Row<'_> {
    pub fn origin(&self) -> Origin {
        self.file.at(self.record.line)
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(&self.origin(), message)
    }

    /// Whether the row is set aside with a `#`, and has no descriptor left.
    pub fn is_remark(&self) -> bool {
        let first = &self.record.cells[0];
        first.starts_with('#')
            && !cells::is_lost_value(first)
            && self.descriptor(self.header.key()).is_err()
    }

    /// Refuses a row whose cells may not be under their columns.
    pub fn check_shape(&self) -> Result<(), Fault> {
        let cells = &self.record.cells;
        if self.record.has_open_quote {
            let hint = "close it, and write a quote inside a quoted cell twice: \"5\"\" gauge\"";
            return Err(self.error("a quote is opened and not closed").with_hint(hint).into());
        }
        let columns = self.header.length;
        if cells.len() > columns && cells[columns..].iter().any(|cell| !cell.is_empty()) {
            let message = format!("the row has {} cells but the header has {columns}", cells.len());
            let hint = "put quotes around a cell that holds the separator";
            return Err(self.error(message).with_hint(hint).into());
        }
        Ok(())
    }

    /// A warning if the row may not be divided as its author meant.
    pub fn warning(&self) -> Option<Diagnostic> {
        let warning = self.record.warning.as_ref()?;
        Some(Diagnostic::warning(&self.origin(), warning.to_string()).with_hint(warning.hint()))
    }

    /// The cell as written; empty if the column or the cell is absent.
    pub fn cell(&self, column: Column) -> &str {
        match self.header.position(column) {
            Some(position) if position < self.record.cells.len() => &self.record.cells[position],
            _ => "",
        }
    }

    pub fn text(&self, column: Column) -> String {
        cells::text(self.cell(column))
    }

    /// The name and the note in a sequence's row. A description is the note beside a name, and
    /// else whichever of the two it reads like.
    pub fn name_and_note(&self) -> (String, String) {
        let [name, note, description] =
            [Column::ElementName, Column::Annotation, Column::Description].map(|it| self.text(it));
        let has = |column| self.header.position(column).is_some();
        match (has(Column::ElementName), has(Column::Annotation)) {
            (false, false) if cells::is_note(&description) => (name, description),
            (false, _) => (description, note),
            (true, false) => (name, description),
            (true, true) => (name, note),
        }
    }

    pub fn descriptor(&self, column: Column) -> Result<Descriptor, Fault> {
        self.parse(column, self.cell(column), "a descriptor", cells::descriptor)
    }

    pub fn is_deprecated(&self) -> bool {
        self.cell(Column::Status).eq_ignore_ascii_case("deprecated")
    }

    /// Reads `cell`, the text for `column`, with one of the functions in [`cells`].
    pub fn parse<T>(
        &self,
        column: Column,
        cell: &str,
        expected: &str,
        parse: fn(&str) -> Result<T, String>,
    ) -> Result<T, Fault> {
        parse(cell).map_err(|hint| {
            let column = column.name();
            let shown: String = cell.chars().take(60).collect();
            let message = match cell {
                "" => format!("{column} is empty"),
                _ => format!("cannot read `{shown}` in {column} as {expected}"),
            };
            self.error(message).with_hint(hint).into()
        })
    }
}
