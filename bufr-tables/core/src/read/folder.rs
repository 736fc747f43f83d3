//! Finds the table files in a folder.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::document::Document;
use super::inline::InlineElement;
use super::opera::{LocalSets, OperaFile, SetName};
use super::{Fault, Kind, Reader, decode};
use crate::sorting;
use crate::text::read_workbook;
use crate::{Descriptor, Diagnostic, Diagnostics, Layer, Origin, Severity};

/// WMO's largest file has under 2 MB.
const LARGEST_FILE: u64 = 64 << 20;
const TABLE_ENDINGS: [&str; 2] = ["csv", "tsv"];
const WORKBOOK_ENDINGS: [&str; 2] = ["xlsx", "xlsm"];
const OTHER_WORKBOOK_ENDINGS: [&str; 3] = ["xls", "ods", "numbers"];
const DOCUMENT_ENDINGS: [&str; 2] = ["txt", "md"];
/// Copies that editors and merges leave behind, which would define everything twice.
const BACKUP_ENDINGS: [&str; 6] = ["bak", "old", "orig", "rej", "swp", "tmp"];

/// What a folder holds.
pub(crate) struct Contents {
    pub layer: Layer,
    /// The elements that rows of sequences describe, which are not in `layer`.
    pub inline_elements: Vec<InlineElement>,
    /// Local tables in OPERA's form, which are not in `layer`.
    pub local_sets: Vec<(SetName, Layer)>,
    pub diagnostics: Diagnostics,
    /// The table files.
    pub files: Vec<PathBuf>,
}

/// Reads the tables in a folder, in WMO's, ecCodes' or OPERA's form, or those in one file.
pub(crate) fn read_folder(path: &Path) -> Contents {
    let mut reader = Reader::default();
    let (mut files, mut sets) = (Vec::new(), LocalSets::default());
    let listed = if path.is_file() { Ok(vec![path.to_owned()]) } else { list(path) };
    match listed {
        Ok(entries) => {
            let mut documents = Vec::new();
            for entry in &entries {
                documents.extend(reader.read_entry(entry, &mut files, &mut sets));
            }
            let has_table_files = reader.entry_count() > 0 || !sets.is_empty();
            for document in documents {
                files.extend(reader.read_document(document, has_table_files));
            }
            if files.is_empty() && !reader.diagnostics.has_errors() {
                reader.report(no_tables(path, &entries));
            }
        }
        Err(error) => reader.report(unreadable(path, &error)),
    }
    let inline_elements = std::mem::take(&mut reader.inline);
    let (layer, mut diagnostics) = reader.finish();
    let local_sets = sets.finish(&mut diagnostics);
    Contents { layer, inline_elements, local_sets, diagnostics, files }
}

/// The entries of a folder by name, without hidden files, lock files and backups.
pub(crate) fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut entries = entries.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|path| {
        let name = name_of(path);
        !name.starts_with(['.', '~']) && !name.ends_with(['~', '#']) && !ends(path, &BACKUP_ENDINGS)
    });
    sorting::sort(&mut entries);
    Ok(entries)
}

pub(crate) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn ends(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|end| endings.iter().any(|known| end.eq_ignore_ascii_case(known)))
}

fn whole(path: &Path) -> Origin {
    Origin::of_path(&path.to_string_lossy())
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(&whole(path), format!("cannot read {}: {error}", path.display()))
}

fn no_tables(folder: &Path, entries: &[PathBuf]) -> Diagnostic {
    let message = format!("{} holds no tables", folder.display());
    if entries.is_empty() {
        return Diagnostic::warning(&whole(folder), message);
    }
    let has_tables = |entry: &&PathBuf| {
        let is_table = |file: &PathBuf| ends(file, &TABLE_ENDINGS) || ends(file, &["table", "def"]);
        list(entry).is_ok_and(|files| files.iter().any(is_table))
    };
    let hint = match entries.iter().find(has_tables) {
        Some(inner) => format!("folders inside it are not read: name {}", inner.display()),
        None => "give CSV files with WMO's columns, OPERA's localtab files, or ecCodes definitions"
            .to_owned(),
    };
    Diagnostic::error(&whole(folder), message).with_hint(hint)
}

fn bytes_of(path: &Path) -> Result<Vec<u8>, Fault> {
    let metadata = fs::metadata(path).map_err(|error| unreadable(path, &error))?;
    let refusal = match metadata.len() {
        _ if !metadata.is_file() => "this is not an ordinary file",
        0..=LARGEST_FILE => return Ok(fs::read(path).map_err(|error| unreadable(path, &error))?),
        _ => "the file is over 64 MB, too large for a table",
    };
    Err(Diagnostic::error(&whole(path), refusal).into())
}

fn load(path: &Path) -> Result<(Origin, Option<Diagnostic>), Fault> {
    decode(&path.to_string_lossy(), bytes_of(path)?.into())
}

fn unread_workbook(path: &Path) -> Diagnostic {
    Diagnostic::warning(&whole(path), "a workbook is not read")
        .with_hint("save each of its sheets as CSV")
}

impl Reader {
    /// Reads a table file. A workbook, or a text that may have tables in it, is given back.
    fn read_entry(
        &mut self,
        path: &Path,
        files: &mut Vec<PathBuf>,
        sets: &mut LocalSets,
    ) -> Option<Document> {
        let name = name_of(path);
        if path.is_dir() {
            if name == "codetables" {
                self.read_code_tables(path, files);
            }
            return None;
        }
        if ends(path, &OTHER_WORKBOOK_ENDINGS) {
            self.report(
                unread_workbook(path).with_hint("save it as .xlsx, or each of its sheets as CSV"),
            );
            return None;
        }
        if ends(path, &WORKBOOK_ENDINGS) {
            let sheets = bytes_of(path)
                .map_err(|fault| fault.message)
                .and_then(|bytes| read_workbook(&bytes));
            let sheets =
                sheets.map_err(|cause| self.report(unread_workbook(path).with_note(cause)));
            return Some(Document::Workbook(path.to_owned(), sheets.ok()?));
        }
        let is_eccodes = matches!(name.as_str(), "element.table" | "sequence.def");
        let must_be_table = is_eccodes || ends(path, &TABLE_ENDINGS);
        let (file, encoding) = match load(path) {
            Ok(loaded) => loaded,
            Err(fault) => {
                if must_be_table || fs::File::open(path).is_err() {
                    self.report(*fault);
                }
                return None;
            }
        };
        match name.as_str() {
            "element.table" => self.read_element_table(&file),
            "sequence.def" => self.read_sequence_def(&file),
            _ if let Some(opera) = OperaFile::recognise(&name, &file) => match opera {
                OperaFile::Table { kind, separator, set } => {
                    set.map_or(&mut *self, |set| sets.reader(set))
                        .read_opera(&file, kind, separator);
                }
                OperaFile::Unneeded => return None,
            },
            _ if self.read_csv(&file, must_be_table) => {}
            _ if must_be_table => {
                self.report(not_a_table(&file));
                return None;
            }
            _ => {
                return ends(path, &DOCUMENT_ENDINGS)
                    .then(|| Document::Text(path.to_owned(), file, encoding));
            }
        }
        self.diagnostics.extend(encoding);
        files.push(path.to_owned());
        None
    }

    fn read_code_tables(&mut self, folder: &Path, files: &mut Vec<PathBuf>) {
        let entries = match list(folder) {
            Ok(entries) => entries,
            Err(error) => return self.report(unreadable(folder, &error)),
        };
        for path in entries {
            let name = name_of(&path);
            let Some(Ok(element)) = name.strip_suffix(".table").map(str::parse::<Descriptor>)
            else {
                continue;
            };
            match load(&path) {
                Ok((file, _)) => self.read_code_table(element, &file),
                Err(fault) => self.report(*fault),
            }
            files.push(path);
        }
    }
}

/// An error where the rows look like a table's and would be lost, else a warning.
pub(crate) fn not_a_table(file: &Origin) -> Diagnostic {
    if file.text().trim().is_empty() {
        return Diagnostic::warning(file, "the file is empty");
    }
    let starts_with_descriptor = |line: &str| {
        let cell = line.split([',', ';', '\t', '|']).next().unwrap_or_default().trim_matches('"');
        cell.len() >= 6 && cell.parse::<Descriptor>().is_ok()
    };
    let text = file.text();
    let is_meant = text
        .lines()
        .take(20)
        .any(|line| starts_with_descriptor(line) || line.to_ascii_uppercase().contains("FXY"));
    let message = "the file has no header that names a table's columns";
    let mut diagnostic = Diagnostic::error(&file.at(1), message)
        .with_hint("add the header, with commas, semicolons or tabs, or move the file elsewhere");
    for kind in [Kind::Elements, Kind::Sequences, Kind::Codes] {
        let (table, columns) = kind.required();
        let columns: Vec<_> = columns.iter().map(|column| column.name()).collect();
        diagnostic.notes.push(format!("{table} needs {}", columns.join(",")));
    }
    if !is_meant {
        diagnostic.severity = Severity::Warning;
    }
    diagnostic
}
