//! Files in OPERA's form.

use super::*;

const ELEMENTS: &str = "0;21;036;Rain rate;mm*h-1;3;0;20\n\n\
                        0;48;001;Beam tilt;Degree;2;-900;12;Degree;2;4\n\
                        0;48;002;Beam state;Code-Table;0;0;3\n";
const SEQUENCES: &str = "# A sweep\n 3;48;001;  3;01;011\n  ;  ;   ;  0;48;001\n\n\
                         \x203;48;002;  1;01;002\n  ;  ;   ;  3;48;001\n";

fn for_message(catalog: &Catalog, centre: u16, sub_centre: u16, version: u8) -> Tables {
    catalog.select(TableId::new(16).with_local(centre, sub_centre, version)).tables
}

fn loaded<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Catalog {
    quietly(&TableSource::add(folder(files).path()))
}

#[track_caller]
fn assert_whole(tables: &Tables) {
    assert_eq!(coding(tables, "021036"), Some((3, 0, 20)));
    assert_eq!(coding(tables, "048001"), Some((2, -900, 12)));
    assert_eq!(tables.element(fxy("048002")).unwrap().kind, bufr_tables::ElementKind::Code);
    assert_eq!(members(tables, "348001"), "301011 048001");
    assert_eq!(members(tables, "348002"), "101002 348001");
    let title = |sequence| tables.sequence(fxy(sequence)).unwrap().title.as_str();
    assert_eq!([title("348001"), title("348002")], ["A sweep", ""]);
}

#[test]
fn a_set_serves_the_messages_that_its_name_gives() {
    let catalog = loaded(&[
        ("localtabb_41_2.csv", ELEMENTS),
        ("localtabd_41_2.csv", SEQUENCES),
        ("localtabb_41_3.csv", "0;48;001;Beam tilt;Degree;1;0;9\n"),
        ("localtabb_41_0.csv", ""),
        ("bufrtabb_16.csv", "0;12;101;Temperature;K;0;0;5\n"),
        ("bmtab_41.csv", "3;48;001;1\n"),
    ]);
    assert_whole(&for_message(&catalog, 41, 0, 2));
    assert_whole(&for_message(&catalog, 41, 7, 2));
    assert_eq!(coding(&for_message(&catalog, 41, 0, 3), "048001"), Some((1, 0, 9)));
    let other = for_message(&catalog, 42, 0, 2);
    assert_eq!([coding(&other, "048001"), coding(&other, "021036")], [None, Some((7, 0, 12))]);
    assert_eq!(coding(&for_message(&catalog, 41, 0, 2), "012101"), Some((2, 0, 16)));

    let line =
        catalog.explain_unknown_with_options(TableId::new(16).with_local(42, 0, 2), fxy("348001"));
    assert!(line.contains("--local-tables 41:2"), "{line}");
}

#[test]
fn a_large_number_is_a_centre_or_a_sub_centre_and_a_centre() {
    let catalog = loaded(&[("LOCALTABB_809_2.CSV", ELEMENTS), ("localtabd_809_2.csv", SEQUENCES)]);
    assert_whole(&for_message(&catalog, 809, 0, 2));
    assert_whole(&for_message(&catalog, 41, 3, 2));
    assert_eq!(coding(&for_message(&catalog, 41, 0, 2), "048001"), None);
    assert_whole(&catalog.build_tables());
}

#[test]
fn a_set_goes_over_the_bundled_one() {
    let tables = for_message(&loaded(&[("localtabb_247_9.csv", ELEMENTS)]), 247, 0, 9);
    assert_eq!(coding(&tables, "021036"), Some((3, 0, 20)));
    assert_eq!(coding(&tables, "021198"), Some((2, -6400, 14)));
}

#[test]
fn the_rows_decide_the_form_of_a_file() {
    let renamed = folder(&[("b.csv", ELEMENTS), ("d.txt", SEQUENCES)]);
    assert_whole(&for_message(&quietly(&TableSource::amend(renamed.path())), 7, 0, 0));
    let catalog = loaded(&[("localtabb_41_2.csv", format!("{B}048001,Beam tilt,deg,1,0,9\n"))]);
    assert_eq!(coding(&for_message(&catalog, 7, 0, 0), "048001"), Some((1, 0, 9)));
}

#[test]
fn files_are_read_as_a_spreadsheet_saves_them() {
    let elements = "\u{feff}Radar elements,,,,,,,\r\n0,21,36,\"Rain rate, mean\",mm*h-1,3,0,20\r\n\
                    ,,,,,,,\r\n0,48,1,Beam tilt,Degree,2,\u{2013}900,12\r\n0,48,2,State,Code table,0,0,3";
    let sequences = "# A sweep\t\t\t\t\t\r3\t48\t1\t3\t1\t11\r\t\t\t0\t48\t1\r\
                     3\t48\t2\t\t\t\r\t\t\t1\t1\t2\r\t\t\t3\t48\t1\r";
    let catalog = loaded(&[("localtabb_41_2.csv", elements), ("localtabd_41_2.csv", sequences)]);
    assert_whole(&for_message(&catalog, 41, 0, 2));
}

#[test]
fn each_fault_is_reported_at_its_line() {
    let elements = "0;48;001;Tilt;deg;2;0;12\n0;64;001;Far;m;0;0;8\n0;48;002;Short;m;0;0\n\
                    0;48;003;Wide;m;0;0;x\n0;48;001;Tilt;deg;2;0;13\nsee the manual\n";
    let sequences = " ; ; ;0;48;001\n3;48;001;0;48;001\n ; ; ;0;48;O02\n0;48;001\n3;48;002;;;\n\
                     3;48;003;0;48;001\n3;48;003;0;48;002\n";
    assert_eq!(
        reports(&[("localtabb_41_2.csv", elements), ("localtabd_41_2.csv", sequences)]),
        [
            "error localtabb_41_2.csv:2 cannot read `0;64;001`, from cell 1, as a descriptor",
            "error localtabb_41_2.csv:3 the row of 048002 has 7 cells, not 8",
            "error localtabb_41_2.csv:4 cannot read `x` in BUFR_DataWidth_Bits as a whole number",
            "warning localtabb_41_2.csv:5 duplicate rows: 048001 is defined twice",
            "warning localtabb_41_2.csv:6 the line is not a row of the table",
            "error localtabd_41_2.csv:1 the row is not part of a sequence",
            "error localtabd_41_2.csv:3 cannot read `0;48;O02`, from cell 4, as a descriptor",
            "error localtabd_41_2.csv:4 048001 cannot be a sequence",
            "error localtabd_41_2.csv:5 sequence 348002 has no descriptors",
            "warning localtabd_41_2.csv:7 duplicate rows: 348003 is defined twice",
        ]
    );
}

#[test]
fn a_row_that_may_be_divided_wrongly_gets_a_warning() {
    let elements = "0,48,1,Tilt,deg,1,1,024,8\n0,48,2,\"Near,m,1,0,8\n0,48,3,Far\",m,1,0,9\n";
    let sequences = "3;48;001;0;48;001;0;12;101\n;;;0;48;002;a remark\n";
    assert_eq!(
        reports(&[("localtabb_41_2.csv", elements), ("localtabd_41_2.csv", sequences)]),
        [
            "warning localtabb_41_2.csv:1 the row has more than 8 cells, and the figure 8 is not read",
            "warning localtabb_41_2.csv:2 a quoted cell runs on to line 3, and takes in what look like rows",
            "warning localtabd_41_2.csv:1 the row has more than 6 cells, and the figure 0 is not read",
        ]
    );
}
