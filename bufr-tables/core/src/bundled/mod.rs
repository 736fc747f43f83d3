//! The tables under `data/`, each part read when it is first needed.

mod categories;
pub(crate) mod errata;
mod index;
mod keys;
mod versions;

use std::borrow::Cow;
use std::sync::{LazyLock, OnceLock};

use self::index::Index;
pub(crate) use self::versions::{
    LocalKey, common_to_all_master_tables, has_master_table, local, locals, master, versions,
};
use crate::read::Reader;
use crate::tables::Part;
use crate::text::{Record, Records};
use crate::{Descriptor, Diagnostics, Layer, Tables};

/// The master table version in `data/wmo`. The others are stored as differences from it.
pub const BASE_VERSION: u8 = 44;
/// What the bundled files' paths start with in diagnostics.
pub const SHOWN_ROOT: &str = "bufr-tables/data";
const BASE_FOLDER: &str = "wmo";

struct File {
    folder: &'static str,
    name: &'static str,
    bytes: &'static [u8],
}

impl File {
    fn shown_path(&self) -> String {
        format!("{SHOWN_ROOT}/{}/{}", self.folder, self.name)
    }
}

/// Ordered by folder, then name.
static FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

static FOLDERS: LazyLock<Vec<Folder>> = LazyLock::new(|| {
    let folders = FILES.chunk_by(|a, b| a.folder == b.folder);
    folders.map(Folder::new).collect()
});

/// Folders that are not stored, as they would equal another.
fn aliases() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!(concat!(env!("BUNDLED_DATA"), "/aliases.csv"))
        .lines()
        .skip(1)
        .filter_map(|line| line.split_once(','))
}

/// One folder of bundled tables.
pub(crate) struct Folder {
    files: &'static [File],
    parts: [OnceLock<Box<Layer>>; 3],
    indexes: [OnceLock<Option<Box<Index>>>; 3],
}

impl Folder {
    fn new(files: &'static [File]) -> Self {
        Self { files, parts: Default::default(), indexes: Default::default() }
    }

    /// The folder with this path under `data/`.
    pub fn named(name: &str) -> Option<&'static Self> {
        let name = aliases().find(|&(alias, _)| alias == name).map_or(name, |(_, target)| target);
        FOLDERS.iter().find(|folder| folder.name() == name)
    }

    /// The folder of the master version from which the others differ.
    pub fn base() -> Option<&'static Self> {
        Self::named(BASE_FOLDER)
    }

    /// Every name that [`Folder::named`] knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        FOLDERS.iter().map(Self::name).chain(aliases().map(|(alias, _)| alias))
    }

    pub fn name(&self) -> &'static str {
        let first = &self.files[0];
        first.folder
    }

    /// A layer that holds at least `part`. Faulty rows are left out.
    pub fn layer(&self, part: Part) -> &Layer {
        self.parts[part as usize].get_or_init(|| Box::new(self.read(Reader::only(part.kinds())).0))
    }

    /// A layer that holds at least what `part` has for one descriptor.
    pub fn layer_for(&self, part: Part, descriptor: Descriptor) -> &Layer {
        if let Some(whole) = self.parts[part as usize].get() {
            return whole;
        }
        let index = || Index::new(self.files, part.kinds()).map(Box::new);
        match self.indexes[part as usize].get_or_init(index) {
            Some(index) => index.layer(descriptor),
            None => self.layer(part),
        }
    }

    /// Keeps what [`Folder::read`] gave, for later look-ups.
    pub fn cache(&self, layer: Layer) {
        let _ = self.parts[Part::Descriptors as usize].set(Box::new(layer));
    }

    pub fn read(&self, mut reader: Reader) -> (Layer, Diagnostics) {
        for file in self.files {
            reader.read_file(&file.shown_path(), file.bytes);
        }
        reader.finish()
    }
}

/// The rows of the bundled kinds, and their faults.
pub fn kind_rows() -> (Vec<crate::kinds::KindRow>, Diagnostics) {
    let (layer, diagnostics) =
        Folder::named("kinds").map(|it| it.read(Reader::default())).unwrap_or_default();
    (layer.kinds, diagnostics)
}

/// The rows of a file in `data/wmo` whose columns are in a known order.
fn rows(name: &str) -> Vec<Vec<Cow<'static, str>>> {
    let file = FILES.iter().find(|file| file.folder == BASE_FOLDER && file.name == name);
    rows_of(file.and_then(|file| str::from_utf8(file.bytes).ok()).unwrap_or_default()).collect()
}

/// The rows under the header of a bundled file.
fn rows_of(text: &'static str) -> impl Iterator<Item = Vec<Cow<'static, str>>> {
    let (mut records, mut record) = (Records::new(text, b','), Record::default());
    std::iter::from_fn(move || records.read(&mut record).then(|| record.cells.clone())).skip(1)
}

impl Tables {
    /// WMO's tables of master version 44. The bundled types are generated from these, and from
    /// what later versions add.
    ///
    /// ```
    /// use bufr_tables::{Descriptor, Tables};
    ///
    /// let tables = Tables::bundled();
    /// let temperature = tables.element(Descriptor::new(0, 12, 101)).unwrap();
    /// assert_eq!((temperature.unit.as_str(), temperature.scale, temperature.width), ("K", 2, 16));
    /// ```
    pub fn bundled() -> Self {
        Folder::base().into_iter().fold(Self::default(), Self::with_bundled)
    }

    /// What Table C calls an operator: "Change data width" for 201129.
    pub fn operator_name(&self, operator: Descriptor) -> Option<&str> {
        static TABLE_C: LazyLock<Vec<Vec<Cow<str>>>> = LazyLock::new(|| rows("BUFR_TableC_en.csv"));
        let exact = operator.to_string();
        let general = format!("{}YYY", &exact[..3]);
        let row = TABLE_C.iter().find(|row| row[0] == exact || row[0] == general)?;
        row.get(1).map(|cell| &**cell)
    }

    /// What Table A calls the data category of Section 1: "Surface data - land" for 0.
    pub fn data_category(&self, category: u8) -> Option<&str> {
        static TABLE_A: LazyLock<Vec<Vec<Cow<str>>>> = LazyLock::new(|| rows("BUFR_TableA_en.csv"));
        let row = TABLE_A.iter().find(|row| {
            let (first, last) = row[0].split_once('-').unwrap_or((&row[0], &row[0]));
            let ends = (first.trim().parse(), last.trim().parse());
            matches!(ends, (Ok(first), Ok(last)) if (first..=last).contains(&category))
        })?;
        row.get(1).map(|cell| &**cell)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_bundled_row_is_read() {
        assert_eq!(Tables::bundled_diagnostics().to_string(), "");
        for name in Folder::names() {
            let (layer, diagnostics) = Folder::named(name).unwrap().read(Reader::default());
            assert_eq!(diagnostics.to_string(), "", "{name}");
            let rows = layer.elements.len() + layer.removed.len() + layer.names.len();
            assert!(rows + layer.kinds.len() > 0, "{name}");
        }
    }

    #[test]
    fn a_bad_row_is_reported_and_the_rest_is_kept() {
        let bytes = b"FXY1,Title_en,FXY2\n363001,Bad,0010O1\n363002,Good,001001\n";
        let files = Box::leak(Box::new([File { folder: "wmo", name: "new.csv", bytes }]));
        let folder = Folder::new(files);
        let kept: Vec<_> = folder.layer(Part::Descriptors).sequences.keys().collect();
        assert_eq!(kept, [&Descriptor::new(3, 63, 2)]);
        let (_, diagnostics) = folder.read(Reader::default());
        assert_eq!(diagnostics[0].origin.to_string(), "bufr-tables/data/wmo/new.csv:2");
    }
}
