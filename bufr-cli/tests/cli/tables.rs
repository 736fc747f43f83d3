//! `bufr tables show`, `search`, `check` and `diff`.

use bufr_tables::Build;

use crate::drafts::{assert_has_lines, draft, in_checkout, output, run, with_road_tables};
use crate::support::{Folder, shared};

#[test]
fn show_expands_a_sequence_with_its_operators_applied() {
    let shown = output(&with_road_tables(), "tables show 363001 --tables road", &[]);
    assert_has_lines(
        &shown,
        &[
            "Rust RoadReport363001",
            // 96 + 22 + 51 + 5 + 8 + 5, with no items.
            "Subset at least 187 bits",
            "004002 Month 4 0 0 mon 0 to 14 month: Option<i32>",
            "201130 Add 2 to the width",
            "012201 Road temperature 13 1 2000 K 200 to 1019 road_temperature: Option<f64>",
            "048001 Salt spread 10 -1 -50 kg -500 to 9720 salt_spread: Option<i32>",
        ],
    );
    let shallow = output(&with_road_tables(), "tables show 363001 --tables road --depth 0", &[]);
    assert!(shallow.contains("301011") && !shallow.contains("004002"));
}

#[test]
fn show_gives_elements_operators_and_code_tables_of_any_version() {
    let folder = with_road_tables();
    let shown = output(&folder, "tables show 020201 033201 202126 --tables road", &[]);
    assert_has_lines(
        &shown,
        &[
            "5 Black ice BLACK_ICE",
            "6-14 Reserved",
            "Bit Meaning Rust",
            "Used in 363001",
            "202126 Change scale: Subtract 2 from the scale",
        ],
    );
    assert_has_lines(&output(&folder, "tables show 014002", &[]), &["Width 17 bits"]);
    assert_has_lines(
        &output(&folder, "tables show 014002 --master-version 13", &[]),
        &["Width 12 bits"],
    );
}

#[test]
fn show_goes_on_after_an_unknown_descriptor() {
    let ran = run(&Folder::new(), "tables show 012110 310101 012101", &[]);
    ran.assert_says(1, "012110 is not in the tables; did you mean 012101");
    ran.assert_says(1, "310101 is in master versions 45 to 46");
    assert!(ran.text().contains("012101  Temperature/air temperature"));
    run(&Folder::new(), "tables show 412101", &[]).assert_says(2, "is not a descriptor");
}

#[test]
fn search_finds_elements_sequences_and_meanings() {
    let folder = with_road_tables();
    let found = output(&folder, "tables search ROAD --tables road", &[]);
    assert_has_lines(
        &found,
        &[
            "012201 Road temperature K, scale 1, reference 2000, 11 bits",
            "363001 Road report 13 rows",
        ],
    );
    let found = output(&folder, "tables search ice black --tables road", &[]);
    assert_has_lines(&found, &["020201 = 5 Black ice Road state"]);
    assert!(output(&folder, "tables search dew point temp", &[]).contains("012103"));
    run(&folder, "tables search road state", &[]).assert_says(1, "nothing in the tables");
}

#[test]
fn check_prints_what_a_build_script_would() {
    let mistakes = in_checkout("bufr-tables/tests/mistakes/unknown-descriptor");
    let from_build = Build::new().tables(&mistakes).generate().unwrap_err();
    let ran = run(&Folder::new(), "tables check", &[&mistakes]);
    assert_eq!(
        ran.stderr,
        format!("{from_build}\n\nbufr: the tables have 8 errors and 0 warnings\n")
    );
    assert_eq!((ran.status, ran.text()), (1, ""));
}

#[test]
fn check_fails_on_warnings_only_when_asked() {
    let folder = with_road_tables();
    assert_eq!(
        run(&folder, "tables check road --deny-warnings", &[]).success(),
        "1 sequence, 5 elements and 2 code or flag tables: no errors, 0 warnings\n"
    );
    folder.write("road/more.csv", "FXY1,FXY2\n363002,201130\n363002,012201\n");
    run(&folder, "tables check road", &[]).assert_says(0, "operator 201130 is left open");
    run(&folder, "tables check road --deny-warnings", &[]).assert_says(1, "refuses 1 warning");
    run(&folder, "tables check absent", &[]).assert_says(1, "cannot read absent");
    run(&folder, "tables check", &[]).assert_says(2, "name a folder");
}

#[test]
fn the_drafts_need_amend_and_are_told_why() {
    for (name, clashes) in [
        ("satellite-winds", ["001044", "310077"]),
        ("sentinel3-water", ["013163", "340016"]),
        ("iasi-pc-scores", ["040015", "040016"]),
    ] {
        let (folder, draft) = (Folder::new(), draft(name));
        let refused = run(&folder, "tables check", &[&draft]);
        for clash in clashes {
            refused.assert_says(1, &format!("error: {clash} changes WMO's entry without `amend`"));
        }
        assert!(output(&folder, "tables check --amend", &[&draft]).contains("no errors"));
        assert!(
            output(&folder, "tables check", &[&draft, "--amend", &draft]).contains("no errors")
        );
    }
}

#[test]
fn diff_compares_a_draft_with_the_sequence_it_replaces() {
    let diff = output(&Folder::new(), "tables diff 310077 --amend", &[&draft("satellite-winds")]);
    // The draft has 133 rows, and the adopted sequence 127.
    assert_eq!(diff.lines().filter(|line| line.starts_with("+ ")).count(), 6);
    assert_eq!(diff.lines().filter(|line| line.starts_with("- ")).count(), 0);
    assert_has_lines(
        &diff,
        &[
            "~ 001044 Standard generating application width 8 -> 6",
            "Wire format: BREAKS",
            "Rust API: BREAKS",
        ],
    );
}

#[test]
fn diff_tells_the_wire_format_from_the_rust_api() {
    let folder = Folder::new();
    let versions = output(&folder, "tables diff 307080@13 307080@44", &[]);
    assert_has_lines(&versions, &["Wire format: BREAKS", "Rust API: unchanged"]);
    assert!(versions.contains("014002 has width 12 -> 17, reference -2048 -> -65536"));
    run(&folder, "tables diff 307080@13 307080@44 --deny wire", &[])
        .assert_says(1, "wire format breaks");
    run(&folder, "tables diff 307080@13 307080@44 --deny api", &[]).success();

    folder.write(
        "listed/d.csv",
        "FXY1,FXY2\n363001,004001\n363001,004002\n363001,004003\n363001,012101\n363001,012101\n",
    );
    folder.write("nested/d.csv", "FXY1,FXY2\n363001,301011\n363001,101002\n363001,012101\n");
    let regrouped = output(&folder, "tables diff 363001@listed 363001@nested", &[]);
    assert_has_lines(&regrouped, &["Wire format: unchanged", "Rust API: BREAKS", "year is gone"]);
    run(&folder, "tables diff 363001@listed 363001@44", &[])
        .assert_says(1, "363001 is not in the tables");
    run(&folder, "tables diff 44 99", &[]).assert_says(2, "version 99 is not bundled");
}

#[test]
fn diff_follows_an_amended_element_into_wmos_sequences() {
    let diff = output(&Folder::new(), "tables diff --all", &[&draft("iasi-pc-scores")]);
    assert_has_lines(&diff, &["040016 is stored differently", "Wire format: BREAKS"]);
    let of_wmos = diff.lines().find(|line| line.starts_with("  340008: ")).unwrap();
    assert!(of_wmos.ends_with("040016 has width 14 -> 16, scale 3 -> 0"), "{of_wmos}");
}

const NEW_IN_45: [&str; 7] = ["301134", "302065", "310101", "310102", "310103", "311014", "312072"];

#[test]
fn diff_finds_that_version_45_only_adds() {
    let diff = output(&Folder::new(), "tables diff 44 45", &[]);
    let added: Vec<_> = diff.lines().filter_map(|line| line.strip_prefix("+ ")?.get(..6)).collect();
    assert_eq!(Vec::from_iter(added.into_iter().filter(|it| it.starts_with('3'))), NEW_IN_45);
    assert_has_lines(&diff, &["Wire format: compatible, with 18 additions"]);
}

#[test]
fn release_45_gives_its_seven_new_sequences_as_types() {
    let Some(release) = shared("wmo-releases/v45") else { return };
    let model = Build::new().tables(release).generate().unwrap().model;
    assert_eq!(model.sequences.len(), 653 + 7);
    for sequence in NEW_IN_45 {
        let record = &model.records[model.sequences[&sequence.parse().unwrap()]];
        assert!(record.name.ends_with(sequence) && !record.fields.is_empty(), "{}", record.name);
    }
}

#[test]
fn a_draft_can_use_what_later_versions_add() {
    let folder = Folder::new();
    folder.write("draft/d.csv", "FXY1,FXY2\n363001,007077\n");
    run(&folder, "tables check draft", &[]).assert_says(
        0,
        "007077 `Height of sensor with respect to station` came with master version 45",
    );
    output(&folder, "tables check draft --master-version 46 --deny-warnings", &[]);
    run(&folder, "tables check draft --master-version 44", &[])
        .assert_says(1, "unknown descriptor 007077");
    assert!(output(&folder, "tables show 363001 --tables draft", &[]).contains("-400 to 3694"));
    run(&folder, "tables show 311014", &[]).assert_says(0, "is in master versions 45 to 46");
}

#[test]
fn a_message_declares_a_version_that_has_its_descriptors() {
    let folder = Folder::new();
    let version = |arguments: &str| {
        output(&folder, arguments, &["-o", "x.bufr"]);
        let bytes = folder.read("x.bufr");
        bufr_typed::messages(&bytes).next().unwrap().unwrap().header().master_version()
    };
    folder
        .write("row.csv", "wind_sensor_height,height_of_sensor_with_respect_to_station_3\n-20,5\n");
    assert_eq!(version("encode --sequence 311014 row.csv"), 45);
    let columns =
        "convert x.bufr -c height_of_sensor_with_respect_to_station_4,humidity_sensor_height";
    assert!(output(&folder, columns, &[]).ends_with("-20,5\n"));
    assert_eq!(version("sample 301150 321040"), 46);

    // The user's copy of WMO's entry is no reason to keep 44, but a draft under its number is.
    let header = "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits";
    folder.write("copy/b.csv", format!("{header}\n007077,Sensor height,m,0,-400,12\n"));
    folder.write("draft/b.csv", format!("{header}\n007077,Sensor height,m,1,0,10\n"));
    assert_eq!(version("sample 007077 --tables copy"), 45);
    assert_eq!(version("sample 007077 --amend draft"), 44);
    run(&folder, "sample 007077 --tables copy --master-version 44 -o x.bufr", &[])
        .assert_says(0, "master version 44 lacks 007077");
}
