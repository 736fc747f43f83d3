//! The table files of OPERA's radar software, which Météo-France uses too.
//!
//! They have no header. An element is `0;21;198;name;unit;scale;reference;width`. A sequence starts
//! with `3;01;192;` and its first descriptor, and goes on in rows whose first three cells are empty.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::columns::{Column, Header, Kind};
use super::row::Row;
use super::{Fault, Reader, cells};
use crate::text::{self, Record, Records};
use crate::{Descriptor, Diagnostic, Diagnostics, Layer, Origin, SequenceEntry, SequenceRow};

const SEPARATORS: [u8; 4] = [b';', b',', b'\t', b'|'];
/// How many rows are looked at to tell a file's form.
const SAMPLED_ROWS: usize = 50;

/// The numbers in the name `localtabb_CENTRE_VERSION.csv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SetName {
    /// The centre, or else 256 times the sub-centre plus the centre.
    pub centre: u16,
    pub version: u8,
}

/// What a file in OPERA's form holds.
pub(super) enum OperaFile {
    /// A table, and the set of local tables that its name puts it in.
    Table { kind: Kind, separator: u8, set: Option<SetName> },
    /// `bufrtabb_VERSION.csv`, a copy of one of the bundled versions, or `bmtab_CENTRE.csv`, which
    /// tells OPERA's software how to show images.
    Unneeded,
}

impl OperaFile {
    /// Goes by the rows, and by the name where those say nothing.
    pub fn recognise(name: &str, file: &Origin) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let stem = name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem);
        let (prefix, numbers) = stem.split_once('_').unwrap_or((stem, ""));
        let named = match prefix {
            "localtabb" | "bufrtabb" => Some((Kind::Elements, b';')),
            "localtabd" | "bufrtabd" => Some((Kind::Sequences, b';')),
            _ => None,
        };
        let form = form_of(file.text()).or(named);
        if form.is_none() && prefix != "bmtab" || has_header(file) {
            return None;
        }
        // With F, X and Y apart under headings, it is the headings that say what the columns are.
        if named.is_none() && super::printed::has_header(file) {
            return None;
        }
        let Some((kind, separator)) = form else { return Some(Self::Unneeded) };
        if prefix.starts_with("bufrtab") && numbers.parse::<u8>().is_ok() {
            return Some(Self::Unneeded);
        }
        let set =
            numbers.split_once('_').filter(|_| named.is_some()).and_then(|(centre, version)| {
                Some(SetName { centre: centre.parse().ok()?, version: version.parse().ok()? })
            });
        Some(Self::Table { kind, separator, set })
    }
}

/// Whether the file has WMO's columns, which it may under any name.
fn has_header(file: &Origin) -> bool {
    let found = text::find_header(file.text(), &|cell| Column::named(cell).is_some());
    found.is_some_and(|(record, _)| matches!(Header::read(&record, file), Some(Ok(_))))
}

/// The table and the separator, from the first row that is a whole element or starts a sequence.
fn form_of(text: &str) -> Option<(Kind, u8)> {
    let is_number = |cell: &Cow<'_, str>| cells::integer(cell).is_ok();
    SEPARATORS.into_iter().find_map(|separator| {
        let (mut records, mut record) = (Records::new(text, separator), Record::default());
        for _ in 0..SAMPLED_ROWS {
            records.read(&mut record).then_some(())?;
            let cells = &record.cells;
            match split_descriptor(cells, 0).map(Descriptor::f) {
                Some(0)
                    if cells.len() >= 8
                        && !is_number(&cells[3])
                        && cells[5..8].iter().all(is_number) =>
                {
                    return Some((Kind::Elements, separator));
                }
                Some(3) if split_descriptor(cells, 3).is_some() => {
                    return Some((Kind::Sequences, separator));
                }
                _ => {}
            }
        }
        None
    })
}

/// The descriptor whose F, X and Y stand in three cells from `first` on.
fn split_descriptor(cells: &[Cow<'_, str>], first: usize) -> Option<Descriptor> {
    let part = |at: usize| u8::try_from(cells::integer(cells.get(first + at)?).ok()?).ok();
    let (f, x, y) = (part(0)?, part(1)?, part(2)?);
    (f < 4 && x < 64).then(|| Descriptor::new(f, x, y))
}

fn descriptor_at(record: &Record, first: usize, origin: &Origin) -> Result<Descriptor, Fault> {
    split_descriptor(&record.cells, first).ok_or_else(|| {
        let parts: Vec<_> = record.cells.iter().skip(first).take(3).map(AsRef::as_ref).collect();
        let shown: String = parts.join(";").chars().take(60).collect();
        let message = format!("cannot read `{shown}`, from cell {}, as a descriptor", first + 1);
        let hint = "write F;XX;YYY, as in 0;21;198: F is at most 3, XX at most 63, YYY at most 255";
        Diagnostic::error(origin, message).with_hint(hint).into()
    })
}

fn is_blank(record: &Record, first: usize) -> bool {
    record.cells.iter().skip(first).take(3).all(|cell| cell.is_empty())
}

/// Whether a line has no figure where descriptors stand, as a title or a heading has none.
fn is_prose(record: &Record) -> bool {
    !record.cells[0].starts_with(|c: char| c.is_ascii_digit())
        && !record.cells.iter().any(|cell| cells::integer(cell).is_ok())
}

/// A warning if a row may not be divided as its author meant. With no header to count against,
/// a figure after the last cell is the sign: remarks and CREX's columns start with words.
fn doubtful_cells(record: &Record, kind: Kind, origin: &Origin) -> Option<Diagnostic> {
    let breaks: usize = record.cells.iter().map(|cell| cell.matches('\n').count()).sum();
    if breaks > 0 && !record.has_open_quote {
        let warning = text::RowWarning::SwallowedRows(record.line.saturating_add(breaks as u32));
        return Some(Diagnostic::warning(origin, warning.to_string()).with_hint(warning.hint()));
    }
    let used = if kind == Kind::Elements { 8 } else { 6 };
    let figure = cells::integer(record.cells.get(used)?).ok()?;
    let message =
        format!("the row has more than {used} cells, and the figure {figure} is not read");
    let hint = "look for a separator too many, or for two rows on one line";
    Some(Diagnostic::warning(origin, message).with_hint(hint))
}

/// The sets of local tables in a folder, each of which serves the messages that declare it.
#[derive(Default)]
pub(super) struct LocalSets(BTreeMap<SetName, Reader>);

impl LocalSets {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn reader(&mut self, name: SetName) -> &mut Reader {
        self.0.entry(name).or_default()
    }

    pub fn finish(self, diagnostics: &mut Diagnostics) -> Vec<(SetName, Layer)> {
        let mut sets = Vec::new();
        for (name, reader) in self.0 {
            let (layer, faults) = reader.finish();
            diagnostics.extend(faults);
            // OPERA's software wants files for local version 0, so empty ones are handed round.
            if !layer.elements.is_empty() || !layer.sequences.is_empty() {
                sets.push((name, layer));
            }
        }
        sets
    }
}

impl Reader {
    pub(super) fn read_opera(&mut self, file: &Origin, kind: Kind, separator: u8) {
        let (mut records, mut record) = (Records::new(file.text(), separator), Record::default());
        let (mut remark, mut open, mut has_rows) = (String::new(), None, false);
        while records.read(&mut record) {
            let origin = file.at(record.line);
            // A spreadsheet writes `#REF!` for a value that it has lost.
            if record.cells[0].starts_with('#') && !record.cells[0].ends_with('!') {
                remark = cells::text(record.cells.join(" ").trim_start_matches('#'));
                continue;
            }
            if is_prose(&record) {
                if has_rows {
                    let warning =
                        Diagnostic::warning(&origin, "the line is not a row of the table");
                    self.report(warning.with_hint("start a remark with `#`"));
                }
                continue;
            }
            if let Some(warning) = doubtful_cells(&record, kind, &origin) {
                self.report(warning);
            }
            let read = match kind {
                Kind::Elements => self.read_opera_element(&record, file),
                _ => self.read_opera_sequence_row(&record, &origin, &remark, &mut open),
            };
            if let Err(fault) = read {
                self.report(*fault);
                self.layer.faulty.extend(open.as_ref().map(|(entry, _)| entry.descriptor));
            }
            remark.clear();
            has_rows = true;
        }
        self.end_opera_sequence(open);
    }

    fn read_opera_element(&mut self, record: &Record, file: &Origin) -> Result<(), Fault> {
        use Column::{ElementName, Fxy, Reference, Scale, Unit, Width};
        let origin = file.at(record.line);
        let descriptor = descriptor_at(record, 0, &origin)?;
        if record.cells.len() < 8 {
            self.layer.faulty.insert(descriptor);
            let message =
                format!("the row of {descriptor} has {} cells, not 8", record.cells.len());
            let hint = "write F;XX;YYY;name;unit;scale;reference;width";
            return Err(Diagnostic::error(&origin, message).with_hint(hint).into());
        }
        let columns =
            [(Fxy, 0), (ElementName, 3), (Unit, 4), (Scale, 5), (Reference, 6), (Width, 7)];
        let mut record = record.clone();
        record.cells[0] = descriptor.to_string().into();
        let row = Row { header: &Header::of(Kind::Elements, &columns), record: &record, file };
        row.check_shape()?;
        if let Some(earlier) = self.layer.elements.remove(&descriptor) {
            self.report(replaces(descriptor, &origin, &earlier.origin));
        }
        self.read_element(&row)
    }

    /// `open` is the sequence that is being read, and where it starts.
    fn read_opera_sequence_row(
        &mut self,
        record: &Record,
        origin: &Origin,
        remark: &str,
        open: &mut Option<(SequenceEntry, Origin)>,
    ) -> Result<(), Fault> {
        if !is_blank(record, 0) {
            let descriptor = descriptor_at(record, 0, origin)?;
            if descriptor.f() != 3 {
                let error = Diagnostic::error(origin, format!("{descriptor} cannot be a sequence"));
                let hint = "to go on with the sequence above, leave the first three cells empty";
                return Err(error.with_hint(hint).into());
            }
            self.end_opera_sequence(open.take());
            let (title, rows) = (remark.to_owned(), Vec::new());
            let entry = SequenceEntry { descriptor, title, rows, deprecated: false };
            *open = Some((entry, origin.clone()));
            if is_blank(record, 3) {
                return Ok(());
            }
        }
        let Some((entry, _)) = open else {
            let error = Diagnostic::error(origin, "the row is not part of a sequence");
            return Err(error.with_hint("start one with its descriptor: 3;01;192;3;01;011").into());
        };
        entry.rows.push(SequenceRow::bare(descriptor_at(record, 3, origin)?, origin.clone()));
        Ok(())
    }

    fn end_opera_sequence(&mut self, open: Option<(SequenceEntry, Origin)>) {
        let Some((entry, start)) = open else { return };
        let descriptor = entry.descriptor;
        if entry.rows.is_empty() {
            if !self.layer.faulty.contains(&descriptor) {
                let message = format!("sequence {descriptor} has no descriptors");
                self.report(Diagnostic::error(&start, message));
            }
        } else if let Some(earlier) = self.layer.sequences.insert(descriptor, entry) {
            self.report(replaces(descriptor, &start, &earlier.rows[0].origin));
        }
    }
}

/// OPERA's software lets the later of two definitions win, and published tables have such pairs.
fn replaces(descriptor: Descriptor, later: &Origin, earlier: &Origin) -> Diagnostic {
    Diagnostic::warning(later, format!("duplicate rows: {descriptor} is defined twice"))
        .with_note(format!("this definition replaces that at {earlier}"))
        .with_hint("remove one of them")
}
