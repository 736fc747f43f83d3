//! Table data and table input: the bundled tables, files as people save them, and their faults.

mod bundled;
mod defaults;
mod eccodes;
mod faults;
mod mistakes;
mod opera;
mod printed;
mod records;
mod releases;
mod saved;
mod selection;
mod sources;
mod workbooks;

use std::fs;
use std::path::{Path, PathBuf};

use bufr_tables::{Catalog, Diagnostics, TableId, TableSource, Tables};
use bufr_test_support::{fxy, python, shared};
use tempfile::TempDir;

const B: &str = "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n";
const D: &str = "FXY1,Title_en,FXY2\n";
const C: &str = "FXY,CodeFigure,EntryName_en\n";

fn folder<T: AsRef<[u8]>>(files: &[(&str, T)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
    folder
}

/// A catalog with a source that must load without a word.
fn quietly(source: &TableSource) -> Catalog {
    let mut catalog = Catalog::new();
    assert_eq!(catalog.load(source).unwrap().to_string(), "");
    catalog
}

/// What adding the files reports, each as `severity file:line message`.
fn reports<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Vec<String> {
    let (Ok(all) | Err(all)) = Catalog::new().load(&TableSource::add(folder(files).path()));
    summary(&all)
}

fn summary(diagnostics: &Diagnostics) -> Vec<String> {
    let lines = diagnostics.iter().map(|found| {
        let file = Path::new(&*found.origin.file).file_name().unwrap().display();
        format!("{} {file}:{} {}", found.severity, found.origin.line, found.message)
    });
    lines.collect()
}

fn version(catalog: &Catalog, version: u8) -> Tables {
    catalog.select(TableId::new(version)).tables
}

/// Scale, reference and width.
fn coding(tables: &Tables, element: &str) -> Option<(i16, i64, u16)> {
    tables.element(fxy(element)).map(|element| (element.scale, element.reference, element.width))
}

fn members(tables: &Tables, sequence: &str) -> String {
    let rows = tables.sequence(fxy(sequence)).unwrap().rows.iter();
    rows.map(|row| row.descriptor.to_string()).collect::<Vec<_>>().join(" ")
}

fn meaning<'a>(tables: &'a Tables, element: &str, figure: u64) -> Option<&'a str> {
    tables.code_table(fxy(element))?.meaning(figure)
}
