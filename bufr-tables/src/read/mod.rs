//! Reads table files into a [`Layer`], collecting every fault on the way.

mod cells;
mod codes;
mod columns;
mod eccodes;
pub(crate) mod elements;
mod folder;
mod opera;
mod row;
mod sequences;

use std::borrow::Cow;
use std::collections::BTreeMap;

pub(crate) use cells::descriptor;
use columns::Column;
pub(crate) use columns::{Header, Kind};
pub(crate) use eccodes::key as eccodes_key;
pub(crate) use folder::{list, name_of, not_a_table, read_folder};
pub(crate) use opera::SetName;
use row::Row;

use crate::kinds::KindRow;
use crate::text::{self, Record, Records};
use crate::{Descriptor, Diagnostic, Diagnostics, Layer, Name, Origin};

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
        let Some((record, records)) = text::find_header(file.text(), &is_column) else {
            return false;
        };
        let header = match Header::read(&record, file) {
            None => return false,
            Some(Ok(header)) => header,
            Some(Err(_)) if !must_be_table && !is_mostly_columns(&record) => return false,
            Some(Err(fault)) => {
                self.report(*fault);
                return true;
            }
        };
        if self.wants(header.kind) {
            self.read_rows(file, header, records);
        }
        true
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
            self.report(*fault);
            if matches!(header.kind, Kind::Elements | Kind::Sequences) {
                self.layer.faulty.extend(row.descriptor(header.key()).ok().or(self.current));
            }
        }
        self.end_table();
    }

    /// The entries read, and the faults. A faulty row is left out.
    pub fn finish(mut self) -> (Layer, Diagnostics) {
        for (descriptor, draft) in self.codes {
            if let Some(table) = draft.finish(descriptor, &mut self.diagnostics) {
                self.layer.code_tables.insert(descriptor, table);
            }
        }
        crate::sorting::sort_by_key(&mut self.layer.names, |name| name.descriptor);
        (self.layer, self.diagnostics)
    }

    fn wants(&self, kind: Kind) -> bool {
        self.only.is_none_or(|kinds| kinds.contains(&kind))
    }

    fn end_table(&mut self) {
        self.end_sequence();
        self.current = None;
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
                use Column::{Description, KindColumn, KindName, Source, Unit, When, Within};
                let columns = [KindName, KindColumn, Unit, Source, When, Within, Description];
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
        match self.current {
            Some(current) if row.cell(column).is_empty() => Ok(current),
            _ => row.descriptor(column).inspect(|&descriptor| self.current = Some(descriptor)),
        }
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
