//! The source that the generator writes.

use std::collections::HashSet;
use std::fs;
use std::process::Command;

use bufr_tables::{Build, codegen};
use bufr_test_support::{assert_snapshot, skip};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/generated");

fn source(build: Build) -> String {
    let generated = build.tables(format!("{FOLDER}/tables")).generate().unwrap();
    codegen::module(&generated.catalog, &generated.model)
}

#[test]
fn a_small_table_gives_the_golden_file() {
    assert_snapshot(format!("{FOLDER}/expected.rs"), &source(Build::new()));
}

#[test]
fn rustfmt_would_change_under_one_line_in_two_hundred() {
    let found = source(Build::new().select([307080, 309052, 310008, 310077, 311010, 340017]));
    // Away from this project's `rustfmt.toml`, as a user's crate is.
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("generated.rs");
    fs::write(&path, &found).unwrap();
    fs::write(folder.path().join("rustfmt.toml"), "edition = \"2024\"").unwrap();
    if !Command::new("rustfmt").arg("--version").output().is_ok_and(|it| it.status.success()) {
        return skip("rustfmt is missing").unwrap_or_default();
    }
    assert!(Command::new("rustfmt").arg(&path).status().unwrap().success());

    let formatted = fs::read_to_string(&path).unwrap();
    let kept: HashSet<_> = formatted.lines().collect();
    let changed: Vec<_> = found.lines().filter(|line| !kept.contains(line)).collect();
    println!("{} of {} lines change", changed.len(), found.lines().count());
    assert!(changed.len() * 200 < found.lines().count(), "{changed:#?}");
}
