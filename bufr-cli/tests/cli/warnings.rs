//! Input that can be used, but where something may be lost without a word.

use crate::support::{Folder, station};

const ELEMENT_COLUMNS: &str =
    "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n";

#[test]
fn a_stretch_that_is_not_bufr_is_a_warning_but_padding_is_not() {
    let (folder, good) = (Folder::new(), station(1, b"A", 280.0));
    folder.write("lost", [&good[..], &[b'x'; 300], &good, &[0; 5000], &good].concat());
    let place = format!("lost: before byte {}: warning: 300 bytes", good.len() + 300);
    for command in ["validate", "ls", "dump"] {
        let ran = folder.run(&[command, "lost"]);
        ran.assert_says(0, &place);
        assert_eq!(ran.stderr.lines().count(), 1, "{}", ran.stderr);
    }
    folder.write("tail", [&good[..], &[b'x'; 101]].concat());
    folder.run(&["validate", "tail"]).assert_says(0, "tail: at the end: warning: 101 bytes");
}

#[test]
fn rows_above_the_column_names_are_a_warning() {
    let folder = Folder::new();
    folder.write("in.csv", "Stations\nA,1\nstation_name,latitude\nB,2\n");
    let ran = folder.run(&["encode", "--sequence", "307080", "in.csv", "-o", "out"]);
    ran.assert_says(0, "row 2: warning: this row is left out");
    assert!(!ran.stderr.contains("row 1"), "{}", ran.stderr);
    folder.run(&["encode", "in.csv", "-o", "out"]).assert_says(2, "--sequence FXY");
}

#[test]
fn export_warns_of_what_eccodes_misreads_and_spares_its_input() {
    let folder = Folder::new();
    folder.write("own/b.csv", format!("{ELEMENT_COLUMNS}013204,Big,m,0,-5000000000,34\n"));
    let export = ["tables", "export", "--tables", "own", "-o"];
    folder.run(&[&export[..], &["out"]].concat()).assert_says(0, "013204: warning: ecCodes");
    folder.run(&[&export[..], &["own", "--format", "csv"]].concat()).assert_says(2, "name another");
}

#[test]
fn diff_refuses_tables_that_check_refuses() {
    let folder = Folder::new();
    folder.write("own/d.csv", "FXY1,Title_en,FXY2\n363001,Loop,363001\n");
    folder.run(&["tables", "diff", "own"]).assert_says(1, "d.csv:2");
}

#[cfg(feature = "convert")]
#[test]
fn two_comparisons_in_one_filter_are_refused() {
    let arguments = ["convert", "-", "--where", "station_name=A and longitude<5"];
    Folder::new().run(&arguments).assert_says(2, "its own --where");
}

#[cfg(feature = "convert")]
#[test]
fn convert_refuses_a_tiny_message_of_too_many_rows() {
    let descriptors = crate::support::parse("103000 031012 101000 031012 001001");
    // 65,534 copies of 512 copies of one value.
    let (data, mut bytes) = ([0xff, 0xfe, 0x02, 0x00, 0x02], Vec::new());
    let header = crate::support::header();
    bufr_runtime::frame::write_message(&header, &descriptors, 1, &data, &mut bytes).unwrap();
    let ran = Folder::new().run_with_input(&["convert", "-", "-f", "csv"], &bytes);
    ran.assert_says(1, "more than 10000000 values");
}
