//! `bufr generate`.

use std::path::Path;
use std::process::Command;

use crate::drafts::{in_checkout, output, run, with_road_tables};
use crate::support::Folder;

const PROGRAM: &str = r#"
use road_types::bufr_typed::{Decoder, Header, encode, messages};
use road_types::{D363001, D301012};

fn main() {
    let mut report = D363001::default();
    report.road_lane_name = Some("A1".into());
    let bytes = encode(&Header::new(), &[report.clone()]).unwrap();
    let message = messages(&bytes).next().unwrap().unwrap();
    assert_eq!(Decoder::new().decode::<D363001>(&message).unwrap(), [report]);
    println!("{} {}", D363001::DESCRIPTOR, D301012::DESCRIPTOR);
}
"#;

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

#[test]
fn the_crate_builds_and_runs_outside_the_checkout() {
    let folder = with_road_tables();
    output(&folder, "generate --tables road --select 301012 --out road-types", &[]);
    folder.write("road-types/examples/round_trip.rs", PROGRAM);
    // The checkout's versions are those that an offline build is sure to find.
    folder.write("road-types/Cargo.lock", std::fs::read(in_checkout("Cargo.lock")).unwrap());
    std::fs::remove_dir_all(folder.path("road")).unwrap();

    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--offline", "--example", "round_trip"]);
    cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("user-crates"));
    let ran = cargo.current_dir(folder.path("road-types")).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&ran.stderr), "");
    assert_eq!(ran.stdout, b"363001 301012\n");
}

#[test]
fn only_the_generated_file_is_replaced() {
    let folder = with_road_tables();
    folder.write("mine/Cargo.toml", "[package]\n");
    folder.write("mine/src/lib.rs", "// mine\n");
    let ran = run(&folder, "generate --tables road --out mine", &[]);
    ran.assert_says(0, "it needs the dependency `bufr-typed = {");
    ran.assert_says(0, "add `pub mod generated;`");
    output(&folder, "generate --select 301012 --out mine", &[]);
    assert_eq!(
        [text(&folder, "mine/Cargo.toml"), text(&folder, "mine/src/lib.rs")],
        ["[package]\n", "// mine\n"]
    );
    let source = text(&folder, "mine/src/generated.rs");
    assert!(source.contains("D301012") && !source.contains("D363001"));

    folder.write("other/src/generated.rs", "// mine\n");
    run(&folder, "generate --tables road --out other", &[]).assert_says(1, "may be your own");
    assert_eq!(text(&folder, "other/src/generated.rs"), "// mine\n");
    assert!(!folder.path("other/Cargo.toml").exists());
}

#[test]
fn faulty_tables_write_nothing() {
    let folder = with_road_tables();
    folder.write("road/more.csv", "FXY1,FXY2\n363002,012210\n");
    run(&folder, "generate --tables road --out types", &[]).assert_says(1, "did you mean 012201");
    run(&folder, "generate --select 363001 --out types", &[])
        .assert_says(1, "not a sequence in the tables");
    run(&folder, "generate --out types", &[]).assert_says(2, "name what to generate");
    assert_eq!(folder.names(), ["road"]);
}

#[test]
fn the_dependency_is_spelt_as_asked() {
    let folder = Folder::new();
    folder.write("Cargo.toml", "[workspace]\n");
    let version = format!("version = \"={}\"", env!("CARGO_PKG_VERSION"));
    for (out, options, place) in [
        (
            "a",
            "--dep-git https://example.org/b.git --dep-rev v1",
            "git = \"https://example.org/b.git\", rev = \"v1\"",
        ),
        ("b", "--dep-version", &version),
    ] {
        output(&folder, &format!("generate --select 301011 --out {out} {options}"), &[]);
        let manifest = text(&folder, &format!("{out}/Cargo.toml"));
        assert!(
            manifest.contains(&format!("bufr-typed = {{ {place}, default-features = false }}")),
            "{manifest}"
        );
        assert!(
            manifest.ends_with("[workspace]\n"),
            "it stands apart from the workspace around it"
        );
    }
    run(&folder, "generate --select 301011 --out c --dep-path a", &[])
        .assert_says(2, "not a checkout");
}

#[test]
fn the_source_is_written_without_rustfmt_too() {
    let folder = Folder::new();
    let mut command = folder.command(&["generate", "--select", "301011", "--out", "types"]);
    assert!(command.env("RUSTFMT", "absent").output().unwrap().status.success());
    assert!(text(&folder, "types/src/generated.rs").contains("pub type D301011"));
}
