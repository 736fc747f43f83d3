//! The tables under `data/`, each part read when it is first needed.

use std::borrow::Cow;
use std::sync::{LazyLock, OnceLock};

use crate::read::{Kind, Reader};
use crate::tables::Part;
use crate::text::{self, Record, Records};
use crate::{Descriptor, Diagnostic, Diagnostics, Layer, Origin, Tables};

/// The master table version in `data/wmo`. The others are stored as differences from it.
pub(crate) const BASE_VERSION: u8 = 44;
const BASE_FOLDER: &str = "wmo";

struct File {
    folder: &'static str,
    name: &'static str,
    bytes: &'static [u8],
}

/// Ordered by folder, then name.
static FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

static FOLDERS: LazyLock<Vec<Folder>> = LazyLock::new(|| {
    let folders = FILES.chunk_by(|a, b| a.folder == b.folder);
    folders.map(|files| Folder { files, parts: Default::default() }).collect()
});

/// One folder of bundled tables.
pub(crate) struct Folder {
    files: &'static [File],
    parts: [OnceLock<Layer>; 3],
}

impl Folder {
    /// The folder with this path under `data/`.
    pub fn named(name: &str) -> Option<&'static Self> {
        FOLDERS.iter().find(|folder| folder.name() == name)
    }

    pub fn name(&self) -> &'static str {
        self.files[0].folder
    }

    /// A layer that holds at least `part`. Faulty rows are left out.
    pub fn layer(&self, part: Part) -> &Layer {
        let kinds: &[Kind] = match part {
            Part::Descriptors => &[Kind::Elements, Kind::Sequences, Kind::Removals],
            Part::Codes => &[Kind::Codes],
            Part::Names => &[Kind::Names],
        };
        self.parts[part as usize].get_or_init(|| self.read(Reader::only(kinds)).0)
    }

    pub fn read(&self, mut reader: Reader) -> (Layer, Diagnostics) {
        for file in self.files {
            let name = format!("bufr-tables/data/{}/{}", file.folder, file.name);
            match reader.read_file(&name, Cow::Borrowed(file.bytes)) {
                Ok(true) => {}
                Ok(false) => {
                    reader.report(Diagnostic::error(&Origin::of_path(&name), "not a table"))
                }
                Err(fault) => reader.report(*fault),
            }
        }
        reader.finish()
    }
}

/// The rows of a file in `data/wmo` whose columns are in a known order.
fn rows(name: &str) -> Vec<Vec<String>> {
    let file = FILES.iter().find(|file| file.folder == BASE_FOLDER && file.name == name);
    let Some(Ok(decoded)) = file.map(|file| text::decode(file.bytes)) else { return Vec::new() };
    let mut records = Records::new(&decoded.text, b',');
    let (mut record, mut rows) = (Record::default(), Vec::new());
    while records.read(&mut record) {
        rows.push(record.cells.iter().map(|cell| cell.to_string()).collect());
    }
    rows
}

/// A cell of Table B that WMO published wrongly.
pub(crate) struct Erratum {
    pub descriptor: Descriptor,
    pub column: String,
    pub published: String,
    pub corrected: String,
}

pub(crate) fn errata() -> &'static [Erratum] {
    static ERRATA: LazyLock<Vec<Erratum>> = LazyLock::new(|| {
        let errata = rows("errata.csv").into_iter().filter_map(|row| {
            let [descriptor, column, published, corrected] = row.first_chunk()?.clone();
            Some(Erratum { descriptor: descriptor.parse().ok()?, column, published, corrected })
        });
        errata.collect()
    });
    &ERRATA
}

impl Tables {
    /// WMO's tables of master version 44, from which the bundled types are generated.
    ///
    /// ```
    /// use bufr_tables::{Descriptor, Tables};
    ///
    /// let tables = Tables::bundled();
    /// let temperature = tables.element(Descriptor::new(0, 12, 101)).unwrap();
    /// assert_eq!((temperature.unit.as_str(), temperature.scale, temperature.width), ("K", 2, 16));
    /// ```
    pub fn bundled() -> Self {
        Folder::named(BASE_FOLDER).into_iter().fold(Self::default(), Self::with_bundled)
    }

    /// The faults in the files of [`Tables::bundled`], which leaves faulty rows out.
    #[doc(hidden)]
    pub fn bundled_diagnostics() -> Diagnostics {
        let Some(folder) = Folder::named(BASE_FOLDER) else { return Diagnostics::default() };
        let (layer, mut diagnostics) = folder.read(Reader::default());
        diagnostics.sort();
        // Spares a build script from reading the files again.
        let _ = folder.parts[Part::Descriptors as usize].set(layer);
        diagnostics
    }

    /// What Table C calls an operator: "Change data width" for 201129.
    pub fn operator_name(&self, operator: Descriptor) -> Option<&str> {
        static TABLE_C: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| rows("BUFR_TableC_en.csv"));
        let exact = operator.to_string();
        let general = format!("{}YYY", &exact[..3]);
        let row = TABLE_C.iter().find(|row| row[0] == exact || row[0] == general)?;
        row.get(1).map(String::as_str)
    }

    /// What Table A calls the data category of Section 1: "Surface data - land" for 0.
    pub fn data_category(&self, category: u8) -> Option<&str> {
        static TABLE_A: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| rows("BUFR_TableA_en.csv"));
        let row = TABLE_A.iter().find(|row| {
            let (first, last) = row[0].split_once('-').unwrap_or((&row[0], &row[0]));
            let ends = (first.trim().parse(), last.trim().parse());
            matches!(ends, (Ok(first), Ok(last)) if (first..=last).contains(&category))
        })?;
        row.get(1).map(String::as_str)
    }
}
