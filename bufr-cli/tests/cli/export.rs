//! `bufr tables export`, and ecCodes reading samples with its definitions.

use std::path::Path;
use std::process::Command;

use bufr_test_support::python;

use crate::drafts::{DRAFTS, assert_has_lines, draft, output, run, values, with_road_tables};
use crate::support::Folder;

/// What ecCodes reads in `sample.bufr`, or its complaint.
fn read_by_eccodes(
    python: &Path,
    folder: &Folder,
    definitions: &str,
) -> Result<Vec<String>, String> {
    let mut command = Command::new(python);
    command.args(["-c", include_str!("read_with_eccodes.py")]).arg(folder.path("sample.bufr"));
    let ran =
        command.env("ECCODES_EXTRA_DEFINITION_PATH", folder.path(definitions)).output().unwrap();
    if !ran.status.success() {
        return Err(String::from_utf8_lossy(&ran.stderr).into_owned());
    }
    Ok(String::from_utf8(ran.stdout).unwrap().lines().map(str::to_owned).collect())
}

#[test]
fn eccodes_reads_a_new_local_sequence_to_the_same_values() {
    let Some(python) = python() else { return };
    let folder = with_road_tables();
    output(&folder, "tables export --tables road -o definitions", &[]);
    for form in ["--subsets=4", "--compress"] {
        output(&folder, "sample 363001 --tables road -o sample.bufr", &[form]);
        let ours = values(&folder, "sample.bufr", &["--tables", "road"]);
        assert!(ours.len() > 30);
        assert_eq!(read_by_eccodes(&python, &folder, "definitions").unwrap(), ours);
    }
    assert!(read_by_eccodes(&python, &folder, "road").is_err(), "it needs the definitions");

    let place = ["--tables=road", "--centre=74", "--sub-centre=3", "--local-version=7"];
    output(&folder, "tables export -o elsewhere", &place);
    output(&folder, "sample 363001 -o sample.bufr", &place);
    let ours = values(&folder, "sample.bufr", &place[..1]);
    assert_eq!(read_by_eccodes(&python, &folder, "elsewhere").unwrap(), ours);
}

#[test]
fn eccodes_takes_the_drafts_in_place_of_wmos_entries() {
    let Some(python) = python() else { return };
    for (name, sequence) in DRAFTS {
        let (folder, tables) = (Folder::new(), ["--amend", &draft(name)]);
        output(&folder, "tables export -o definitions", &tables);
        output(&folder, &format!("sample {sequence} --compress -o sample.bufr"), &tables);
        let ours = values(&folder, "sample.bufr", &tables);
        assert_eq!(read_by_eccodes(&python, &folder, "definitions").unwrap(), ours, "{name}");
    }
}

#[test]
fn eccodes_takes_an_amended_element_without_any_sequence() {
    let Some(python) = python() else { return };
    let folder = Folder::new();
    folder.write(
        "fine/b.csv",
        "FXY,Name,Unit,Scale,Reference,Width\n005001,Latitude,deg,6,-90000000,28\n",
    );
    output(&folder, "tables export --amend fine -o definitions", &[]);
    output(&folder, "sample 301021 --amend fine -o sample.bufr", &[]);
    let ours = values(&folder, "sample.bufr", &["--amend", "fine"]);
    assert_eq!(read_by_eccodes(&python, &folder, "definitions").unwrap(), ours);
}

#[test]
fn exported_tables_load_again() {
    let folder = with_road_tables();
    output(&folder, "sample 363001 --tables road -o sample.bufr", &[]);
    let original = values(&folder, "sample.bufr", &["--tables", "road"]);
    for format in ["eccodes", "csv"] {
        output(&folder, "tables export --tables road --format", &[format, "-o", format]);
        assert_eq!(values(&folder, "sample.bufr", &["--tables", format]), original);
    }
    let codes = folder.read("eccodes/bufr/tables/0/local/1/255/0/codetables/20201.table");
    assert!(codes.ends_with(b"\n0 0 DRY\n5 5 BLACK ICE\n"));
    let diff = output(&folder, "tables diff 363001@road 363001@csv", &[]);
    assert_has_lines(&diff, &["Wire format: unchanged", "Rust API: unchanged"]);
}

#[test]
fn markdown_has_the_tables_of_a_proposal() {
    let proposal =
        output(&with_road_tables(), "tables export --tables road --format markdown", &[]);
    assert_has_lines(
        &proposal,
        &[
            "## Sequence 3 63 001: Road report",
            "| 0 08 021 | Time significance | = 4 Forecast |",
            "| 1 06 000 | Delayed replication of 6 descriptors | |",
            r"| 0 01 201 | Road \| lane name | CCITT IA5 | 0 | 0 | 96 |",
            "| 6-14 | Reserved |",
            "| All 4 | Missing value |",
        ],
    );
}

#[test]
fn export_replaces_its_own_files_and_no_others() {
    let folder = with_road_tables();
    let table = "out/bufr/tables/0/local/1/255/0/element.table";
    folder.write(table, "mine");
    run(&folder, "tables export --tables road -o out", &[]).assert_says(1, "may be your own");
    assert_eq!(folder.read(table), b"mine");
    assert!(!folder.path(table).with_file_name("sequence.def").exists());

    output(&folder, "tables export --tables road -o out --force", &[]);
    folder.write("road/more.csv", "FXY,Name,Unit,Scale,Reference,Width\n048002,Grit,kg,0,0,9\n");
    output(&folder, "tables export --tables road -o out", &[]);
    assert!(folder.read(table).ends_with(b"048002|grit|long|GRIT|kg|0|0|9|NA|0|0\n"));

    folder.write("road/more.csv", "FXY1,FXY2\n363002,048002\n");
    run(&folder, "tables export --tables road -o out", &[])
        .assert_says(1, "unknown descriptor 048002");
}
