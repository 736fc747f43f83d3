//! A golden diagnostic for each mistake in a sequence. `BUFR_BLESS=1` rewrites the expected text.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use bufr_tables::{Catalog, Diagnostics, Layer, Severity, TableSource, Tables, check};
use bufr_test_support::assert_snapshot;

fn checked(source: &TableSource) -> Diagnostics {
    let mut catalog = Catalog::new();
    let mut diagnostics = catalog.load_despite_errors(source);
    diagnostics.extend(check::user_tables(&catalog));
    diagnostics.sort();
    diagnostics
}

/// The line numbers of WMO's rows change with each release.
fn without_bundled_lines(text: &str) -> String {
    let mut parts = text.split("_en.csv:");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |all, part| all + "_en.csv:N" + part.trim_start_matches(char::is_numeric))
}

#[test]
fn each_mistake_gives_its_diagnostics() {
    let folders = fs::read_dir("tests/mistakes").unwrap().map(|entry| entry.unwrap().path());
    let folders: Vec<_> = folders.filter(|path| path.is_dir()).collect();
    assert!(!folders.is_empty());
    for folder in folders {
        let amends = folder.file_name().unwrap().to_string_lossy().starts_with("amended");
        let source = if amends { TableSource::amend(&folder) } else { TableSource::add(&folder) };
        let found = without_bundled_lines(&format!("{}\n", checked(&source)).replace('\\', "/"));
        assert_snapshot(folder.with_extension("stderr"), &found);
    }
}

fn catalog_of(sequences: &str) -> Catalog {
    let mut catalog = Catalog::new();
    catalog.push_layer(Arc::new(Layer::from_csv(&[("d.csv", sequences)]).unwrap()), None);
    catalog
}

#[test]
fn a_chain_of_thousands_of_sequences_is_one_error() {
    let fxy = |number: u32| 348_000 + number / 256 * 1000 + number % 256;
    let rows = (0..3000).map(|number| format!("{},{}\n", fxy(number), fxy(number + 1)));
    let csv = format!("FXY1,FXY2\n{}{},012101\n", rows.collect::<String>(), fxy(3000));
    let diagnostics = check::user_tables(&catalog_of(&csv));
    assert_eq!(diagnostics.len(), 1, "{diagnostics}");
    assert!(diagnostics[0].message.contains("nest more than 32 deep"));
}

#[test]
fn a_row_added_to_the_bundled_files_gets_the_same_errors() {
    let file = "bufr-tables/data/wmo/BUFR_TableD_en.csv";
    let csv =
        "FXY1,FXY2,ElementName_en\n340190,011020,Wind speed\n340190,101000,\n340190,012101,\n";
    let tables = Tables::bundled().with(Arc::new(Layer::from_csv(&[(file, csv)]).unwrap()));
    let errors = check::sequences(&tables, tables.sequences().map(|entry| entry.descriptor));
    let found: Vec<_> = errors.iter().map(|it| format!("{}: {}", it.origin, it.message)).collect();
    assert_eq!(
        found,
        [
            format!("{file}:2: unknown descriptor 011020 in sequence 340190"),
            format!("{file}:3: delayed replication 101000 has no count"),
        ]
    );
    assert!(errors[0].hint.starts_with("did you mean 011002 `Wind speed`?"));
}

/// WMO's own Table D is the largest sample of how people name rows.
#[test]
fn few_of_wmos_own_rows_are_taken_for_misnamed() {
    let csv = fs::read_to_string("data/wmo/BUFR_TableD_en.csv").unwrap();
    let diagnostics = check::user_tables(&catalog_of(&csv));
    assert!(diagnostics.iter().all(|it| it.severity == Severity::Warning), "{diagnostics}");
    let misnamed = diagnostics.iter().filter(|it| it.message.starts_with("the row "));
    let misnamed: Diagnostics = misnamed.cloned().collect();
    assert!(misnamed.len() < csv.lines().count() / 200, "{misnamed}");
}

#[test]
fn the_proposals_have_no_errors_and_their_one_misnamed_row_is_found() {
    let mut misnamed = Vec::new();
    for name in ["iasi-pc-scores", "satellite-winds", "sentinel3-water"] {
        let diagnostics = checked(&TableSource::amend(Path::new("../examples/drafts").join(name)));
        assert!(!diagnostics.has_errors(), "{diagnostics}");
        let rows = diagnostics.into_iter().filter(|it| it.message.starts_with("the row "));
        misnamed.extend(rows.map(|it| it.row));
    }
    assert_eq!(misnamed, ["340016,,,010082,Altitude of cog above reference ellipsoid,"]);
}
