//! Reads table files into a [`Layer`], collecting every fault on the way.

mod cells;
mod codes;
mod columns;
mod document;
mod eccodes;
pub(crate) mod elements;
mod folder;
mod inline;
mod opera;
mod printed;
mod repeats;
mod row;
mod sequences;
mod unused;

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;

pub(crate) use cells::descriptor;
use columns::Column;
pub(crate) use columns::{Header, Kind};
pub(crate) use eccodes::key as eccodes_key;
pub(crate) use folder::{list, name_of, not_a_table, read_folder};
pub(crate) use opera::SetName;
pub(crate) use repeats::as_one;
pub use repeats::without_repeats;
use row::Row;

use crate::kinds::KindRow;
use crate::text::{self, Record, Records};
use crate::{Descriptor, Diagnostic, Diagnostics, Layer, Name, Origin, Severity};

/// A row's fault. Boxed, as it passes through the `Result` of every cell.
type Fault = Box<Diagnostic>;

/// Gathers the files of one folder into one layer.
#[derive(Default)]
pub(crate) struct Reader {
    /// If set, tables of other kinds are left unread.
    only: Option<&'static [Kind]>,
    layer: Layer,
    diagnostics: Diagnostics,
    codes: BTreeMap<Descriptor, codes::Draft>,
    /// The sequence or code table that a row with no descriptor of its own continues.
    current: Option<Descriptor>,
    /// The sequence whose rows are being read.
    block: Option<sequences::Block>,
    /// The row that began that sequence, as long as it has no descriptors.
    heading: Option<Origin>,
    /// Whether the rows being read continue one whose descriptor could not be read.
    is_orphaned: bool,
    inline: Vec<inline::InlineElement>,
}

impl Reader {
    /// A reader of some kinds of table only.
    pub fn only(kinds: &'static [Kind]) -> Self {
        Self { only: Some(kinds), ..Self::default() }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Reads a bundled file.
    pub fn read_file(&mut self, name: &str, bytes: &'static [u8]) {
        match decode(name, bytes.into()) {
            Ok((file, encoding)) if self.read_csv(&file, true) => self.diagnostics.extend(encoding),
            Ok((file, _)) => self.report(not_a_table(&file)),
            Err(fault) => self.report(*fault),
        }
    }

    /// Reads the text of `file` if it is a table, and tells whether it is one.
    /// Unless it `must_be_table`, a header with columns missing is taken for some other text.
    pub fn read_csv(&mut self, file: &Origin, must_be_table: bool) -> bool {
        let is_column = |cell: &str| Column::named(cell).is_some();
        let found = text::find_header(file.text(), &is_column);
        let header = found.as_ref().and_then(|(record, _)| Header::read(record, file));
        match (found, header) {
            (Some((record, records)), Some(Ok(header))) => {
                if !self.wants(header.kind) {
                    return true;
                }
                let read = |reader: &mut Self| {
                    reader.diagnostics.extend(unused::in_file(
                        file,
                        &header,
                        &record,
                        records.clone(),
                    ));
                    reader.read_rows(file, header.clone(), records.clone());
                };
                let mut printed = Self::default();
                let is_printed = may_be_printed(file, &header, &record)
                    && printed.read_printed(file)
                    && match header.kind {
                        Kind::Names => true,
                        Kind::Categories => printed.entry_count() > 0,
                        _ => {
                            let mut plain = Self::default();
                            read(&mut plain);
                            printed.rating() > plain.rating()
                        }
                    };
                if !(is_printed && self.read_printed(file)) {
                    read(self);
                }
                true
            }
            (Some((record, _)), Some(Err(fault)))
                if must_be_table || is_mostly_columns(&record) =>
            {
                if !self.read_printed(file) {
                    self.report(*fault);
                }
                true
            }
            _ => must_be_table && self.read_printed(file),
        }
    }

    /// How well the way of reading suited the file: the fewer errors and the more entries, the better.
    fn rating(&self) -> (Reverse<usize>, usize) {
        let errors = self.diagnostics.iter().filter(|it| it.severity == Severity::Error).count();
        (Reverse(errors), self.entry_count())
    }

    /// What has been defined so far, each with whether it is a code table.
    fn descriptors(&self) -> impl Iterator<Item = (Descriptor, bool)> {
        let entries = self.layer.elements.keys().chain(self.layer.sequences.keys());
        entries.map(|&it| (it, false)).chain(self.codes.keys().map(|&it| (it, true)))
    }

    fn entry_count(&self) -> usize {
        self.descriptors().count()
    }

    /// Reads rows of `file` that stand under `header`.
    pub fn read_rows(&mut self, file: &Origin, mut header: Header, mut records: Records) {
        let mut record = Record::default();
        while records.read(&mut record) {
            let row = Row { header: &header, record: &record, file };
            if row.is_remark() {
                continue;
            }
            let Err(fault) = self.read_row(&row) else {
                self.diagnostics.extend(row.warning());
                continue;
            };
            // Files joined end to end have further headers.
            if let Some(Ok(next)) = Header::read(&record, file) {
                self.end_table();
                header = next;
                records.set_header(&record);
                continue;
            }
            self.reject(&row, *fault);
        }
        self.end_table();
    }

    /// Reports a faulty row, and notes its entry so that those that use it are not blamed too.
    fn reject(&mut self, row: &Row, fault: Diagnostic) {
        let key = row.cell(row.header.key());
        if matches!(row.header.kind, Kind::Elements | Kind::Sequences) {
            self.layer.faulty.extend(cells::mistyped_descriptor(key).or(self.current));
        }
        if !(self.is_orphaned && key.is_empty()) {
            self.report(fault);
        }
    }

    /// The entries read, and the faults. A faulty row is left out.
    pub fn finish(mut self) -> (Layer, Diagnostics) {
        for (descriptor, draft) in self.codes {
            if let Some(table) = draft.finish(descriptor, &mut self.diagnostics) {
                self.layer.code_tables.insert(descriptor, table);
            }
        }
        crate::sorting::sort_by_key(&mut self.layer.names, |name| name.descriptor);
        (self.layer, without_repeats(self.diagnostics, |_| true))
    }

    fn wants(&self, kind: Kind) -> bool {
        self.only.is_none_or(|kinds| kinds.contains(&kind))
    }

    fn end_table(&mut self) {
        self.end_sequence();
        (self.current, self.is_orphaned) = (None, false);
    }

    fn read_row(&mut self, row: &Row) -> Result<(), Fault> {
        row.check_shape()?;
        match row.header.kind {
            Kind::Elements => self.read_element(row)?,
            Kind::Sequences => self.read_sequence_row(row)?,
            Kind::Codes => self.read_code_row(row)?,
            Kind::Names => self.layer.names.push(Name {
                descriptor: row.descriptor(Column::Fxy)?,
                item: row.text(Column::Item),
                name: row.text(Column::Name),
                doc: row.text(Column::Doc),
                origin: row.origin(),
            }),
            Kind::Kinds => {
                use Column::{Description, FieldOfKind, KindName, Source, Unit, When, Within};
                let columns = [KindName, FieldOfKind, Unit, Source, When, Within, Description];
                let read = KindRow::new(columns.map(|column| row.text(column)), row.origin());
                self.layer
                    .kinds
                    .push(read.map_err(|(cause, hint)| row.error(cause).with_hint(hint))?);
            }
            Kind::Removals => {
                self.layer.removed.insert(row.descriptor(Column::Removed)?);
            }
            // These only label things, or are applied elsewhere.
            Kind::Categories | Kind::Operators | Kind::Errata => {
                if Header::read(row.record, row.file).is_some() {
                    return Err(row.error("a second header").into());
                }
            }
        }
        Ok(())
    }

    /// The descriptor in `column`, or that of the row above where cells were merged.
    fn continued(&mut self, row: &Row, column: Column) -> Result<Descriptor, Fault> {
        if !row.cell(column).is_empty() {
            self.current = row.descriptor(column).ok();
            self.is_orphaned = self.current.is_none();
        }
        self.current.map_or_else(|| row.descriptor(column), Ok)
    }
}

/// Whether a sound header could also be that of a printed table, or of one among several.
fn may_be_printed(file: &Origin, header: &Header, headings: &Record) -> bool {
    let is_wmos = |cell: &Cow<str>| cell.contains('_') && Column::named(cell).is_some();
    match header.kind {
        _ if headings.cells.iter().any(is_wmos) => false,
        Kind::Elements | Kind::Codes | Kind::Categories => true,
        Kind::Names => {
            !headings.cells.iter().any(|cell| cell.eq_ignore_ascii_case("fxy"))
                && header.position(Column::Item).is_none()
                && printed::lists_members(file)
        }
        _ => false,
    }
}

/// Whether a faulty header is mostly names of columns, unlike a sentence that mentions one.
fn is_mostly_columns(header: &Record) -> bool {
    let known = header
        .cells
        .iter()
        .filter(|cell| Column::named(cell).is_some_and(|it| !it.is_of_kinds()))
        .count();
    known >= 3 && known * 3 >= header.cells.len()
}

/// A file's text, and a warning if its encoding had to be guessed.
fn decode(name: &str, bytes: Cow<'static, [u8]>) -> Result<(Origin, Option<Diagnostic>), Fault> {
    let decoded = match &bytes {
        Cow::Borrowed(bytes) => text::decode(bytes).map(|text| (text.text, text.guessed_line)),
        Cow::Owned(bytes) => {
            text::decode(bytes).map(|text| (text.text.into_owned().into(), text.guessed_line))
        }
    };
    let (text, guessed_line) = decoded.map_err(|cause| {
        Diagnostic::error(&Origin::of_path(name), format!("the file {cause}"))
            .with_hint("save each table as CSV, in UTF-8")
    })?;
    let file = Origin::of_text(name, text);
    let warning = guessed_line.map(|line| {
        Diagnostic::warning(&file.at(line), "the file is not UTF-8, and was read as Windows-1252")
            .with_hint("if this row's letters look wrong, save the file as UTF-8")
    });
    Ok((file, warning))
}
