//! Generated names: the bundled ones, the rules, and names files.

mod bundled;
mod changed;
mod files;
mod later;
mod rules;

use std::fs;

use bufr_tables::model::{Model, Modeller};
use bufr_tables::{Catalog, Descriptor, TableSource};
use bufr_test_support::fxy;

const B: &str = "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n";
const D: &str = "FXY1,Title_en,FXY2,ElementDescription_en,SubTitle_en\n";
const C: &str = "FXY,CodeFigure,EntryName_en\n";
const N: &str = "FXY,Item,Name\n";

/// The bundled tables, amended by these files.
fn amended(files: &[&str]) -> Catalog {
    let (folder, mut catalog) = (tempfile::tempdir().unwrap(), Catalog::new());
    for (number, contents) in files.iter().enumerate() {
        fs::write(folder.path().join(format!("{number}.csv")), contents).unwrap();
    }
    catalog.load(&TableSource::amend(folder.path())).unwrap_or_else(|faults| panic!("{faults}"));
    catalog
}

/// Table D for one sequence. A row is `FXY`, `FXY|annotation` or `FXY|annotation|subtitle`.
fn sequence(descriptor: &str, title: &str, rows: &[&str]) -> String {
    let line = |row: &&str| {
        let cells: Vec<_> = row.split('|').chain(["", ""]).take(3).map(quoted).collect();
        format!("{descriptor},{},{}\n", quoted(title), cells.join(","))
    };
    D.to_owned() + &rows.iter().map(line).collect::<String>()
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn model(catalog: &Catalog, sequences: &[Descriptor]) -> Model {
    let tables = catalog.build_tables();
    let mut modeller = Modeller::new(&tables);
    for &sequence in sequences {
        modeller.sequence(sequence).unwrap();
    }
    modeller.finish()
}

/// Each record as `Type: field field`, with the sequence's own last.
fn records(catalog: &Catalog, sequence: &str) -> Vec<String> {
    let records = model(catalog, &[fxy(sequence)]).records.into_iter().map(|record| {
        let fields: Vec<_> = record.fields.iter().map(|field| field.name.as_str()).collect();
        format!("{}: {}", record.name, fields.join(" "))
    });
    records.collect()
}

fn record(catalog: &Catalog, sequence: &str) -> String {
    records(catalog, sequence).pop().unwrap()
}

/// The records of a user's sequence with these rows.
fn records_of(rows: &[&str]) -> Vec<String> {
    records(&amended(&[&sequence("363001", "T", rows)]), "363001")
}

fn fields_of(rows: &[&str]) -> String {
    records_of(rows).pop().unwrap().replace("T363001: ", "")
}

/// A code or flag table as `Type: 1=CONSTANT`.
fn constants(catalog: &Catalog, element: &str) -> String {
    let code = bufr_tables::model::naming::code_type(&catalog.build_tables(), fxy(element));
    let named = code.constants.iter().map(|(name, figure, _)| format!("{figure}={name}"));
    format!("{}: {}", code.name, named.collect::<Vec<_>>().join(" "))
}
