//! Tables as proposals print them give the entries that files in WMO's columns give.

use bufr_tables::check;

use super::*;

/// The user's entries as rows in WMO's columns, and what was reported.
pub fn loaded(source: &TableSource) -> (Vec<String>, Vec<String>) {
    let mut catalog = Catalog::new();
    let diagnostics = catalog.load_despite_errors(source);
    let written = catalog.user_layers()[0].layer.to_csv();
    let rows = written.iter().flat_map(|(_, text)| text.lines().skip(1));
    (rows.map(|row| row.trim_end_matches(',').to_owned()).collect(), summary(&diagnostics))
}

#[track_caller]
fn assert_gives(text: &str, rows: &[&str]) {
    for separator in ["\t", ";", " | "] {
        for name in ["t.csv", "t.txt"] {
            let files = folder(&[(name, text.replace('¦', separator))]);
            let (found, reports) = loaded(&TableSource::add(files.path()));
            assert_eq!(reports, [""; 0], "{text}");
            assert_eq!(found, rows, "{text}");
        }
    }
}

fn checked(files: &[(&str, &str)]) -> Vec<String> {
    let mut catalog = Catalog::new();
    let mut diagnostics = catalog.load_despite_errors(&TableSource::add(folder(files).path()));
    diagnostics.extend(check::user_tables(&catalog));
    summary(&diagnostics)
}

const FILM: &str = "013201,Water film,m,4,-5,8";

#[test]
fn table_b_under_any_printed_headings() {
    for text in [
        "TABLE REFERENCE¦ELEMENT NAME¦UNIT¦SCALE¦REFERENCE VALUE¦DATA WIDTH (Bits)\n0 13 201¦Water film¦m¦4¦–5¦8",
        "No.¦F¦X¦Y¦Name¦Width¦Unit¦Scale¦Reference\n1¦0¦13¦201¦Water film¦8¦m¦4¦-5",
        "F¦X¦Y¦Name¦Unit¦Width¦Reference¦Scale\n0¦13¦201¦Water film¦m¦8¦-5¦4",
        "Y¦Name¦Unit¦X¦Scale¦Reference¦Width¦F\n201.0¦Water film¦m¦13.0¦4¦-5¦8¦0.0",
        "Class 13\nTABLE REFERENCE¦¦¦ELEMENT NAME¦BUFR¦¦¦¦CREX\n\
         F¦X¦Y¦¦UNIT¦SCALE¦REFERENCE VALUE¦DATA WIDTH (Bits)¦UNIT¦SCALE¦DATA WIDTH (Characters)\n\
         Road surface\n0¦13¦201¦Water film¦m¦4¦-5¦8¦mm¦1¦3",
        "We ask for this element in BUFR Table B: ¦Descriptor¦Description¦Units¦Scale¦Ref.¦Bits\n\
         0-13-201¦Water film¦m¦4¦-5¦8\n\nIt is measured optically.",
    ] {
        assert_gives(text, &[FILM]);
    }
}

#[test]
fn table_b_without_a_header_is_read_with_a_warning_unless_in_doubt() {
    let (rows, reports) = loaded(&TableSource::add(folder(&[("t.csv", FILM)]).path()));
    assert_eq!(rows, [FILM]);
    assert!(reports.len() == 1 && reports[0].starts_with("warning t.csv:1 with no header"));
    for header in
        ["Descriptor,Name,Unit,Width,Skale,Reference", "Code,Nom,Unité,Largeur,Échelle,Décalage"]
    {
        let found = super::reports(&[("t.csv", format!("{header}\n{FILM}"))]);
        assert!(found.len() == 1 && found[0].starts_with("error t.csv:1"), "{found:?}");
    }
}

#[test]
fn a_sequence_with_a_title_sections_and_notes() {
    let rows = [
        "363001,Road report,When,301011,Date",
        "363001,,What,008021,Time significance,= 2",
        "363001,,What,012101,Temperature",
    ];
    let body =
        "¦¦When\n¦3 01 011¦Date\n¦¦What\n¦0 08 021¦Time significance¦= 2\n¦0 12 101¦Temperature";
    let pasted = "When\n3 01 011¦Date\nWhat\n0 08 021¦Time significance¦= 2\n0 12 101¦Temperature";
    let apart = "¦¦¦¦¦¦When\n¦¦¦3¦1¦11¦Date\n¦¦¦¦¦¦What\n¦¦¦0¦8¦21¦Time significance¦= 2\n¦¦¦0¦12¦101¦Temperature";
    for text in [
        format!("FXY1¦FXY2¦Element name¦Description\n3 63 001¦¦(Road report)\n{body}"),
        format!(
            "TABLE REFERENCE¦TABLE REFERENCES¦ELEMENT NAME¦ELEMENT DESCRIPTION\nF X Y\n3 63 001¦¦Road report\n{body}"
        ),
        format!("F¦X¦Y¦F¦X¦Y¦Name¦Description\n3¦63¦1¦¦¦¦(Road report)\n{apart}"),
        format!("3 63 001¦¦(Road report)\n{body}"),
        format!(
            "Our proposal, in full.\n\n3 63 001¦¦(Road report)\n{pasted}\n\nWe thank the reviewers."
        ),
        format!("Sequence 3 63 001: Road report\nF X Y¦Description\n{pasted}"),
        format!("Sequence 3-63-001 (Road report)\nDescriptor¦Element name¦Remarks\n{pasted}"),
    ] {
        assert_gives(&text, &rows);
    }
}

#[test]
fn nested_sequences_are_told_from_new_ones() {
    let rows = ["363001,,,301011,Date", "363001,,,363002,Part", "363002,Part,,301012,Time"];
    assert_gives(
        "TABLE REFERENCE¦TABLE REFERENCES¦ELEMENT NAME\n3 63 001¦301011¦Date\n363002¦Part\n3 63 002¦¦(Part)\n301012¦Time",
        &rows,
    );
    assert_gives("3 63 001\n3 01 011 Date\n3 63 002 Part\n\n3 63 002 (Part)\n3 01 012 Time", &rows);
}

#[test]
fn code_and_flag_tables_under_captions() {
    let elements = "Descriptor¦Name¦Unit¦Scale¦Reference¦Width\n\
                    0 20 201¦Lane state¦Code table¦0¦0¦2\n0 33 201¦Faults¦Flag table¦0¦0¦3\n";
    let rows = [
        "020201,Lane state,Code table,0,0,2",
        "033201,Faults,Flag table,0,0,3",
        "020201,0,Dry",
        "020201,1-2,Reserved",
        "033201,1,Iced",
    ];
    for [code, flag] in [
        ["0-20-201¦Lane state\nCode figure¦Meaning", "0-33-201¦Faults\nBit No.¦Meaning"],
        ["\n0 20 201\nLane state\nCode figure¦Description", "Flag table 0 33 201\nBit¦Description"],
        ["0-20-201 Lane state¦Code figure¦Description", "0-33-201 Faults¦Bit¦Description"],
        ["0 20 201¦Lane state", "0 33 201¦Faults"],
    ] {
        let text =
            format!("{elements}{code}\n0¦Dry\n1–2¦Reserved\n{flag}\n1¦Iced\nAll 3¦Missing value");
        assert_gives(&text, &rows);
    }
}

#[test]
fn an_element_in_a_sequences_row_is_defined_or_compared() {
    let text = "F X Y,Description,Unit,Scale,Reference,Width\n3 63 001,(Road),,,,\n\
                0 13 201,Water film,m,4,-5,8\n0 13 201,Water film,m,4,-5,9\n0 12 101,Temperature,K,1,0,16\n\
                2 01 130,Change data width,,,,\n0 11 002,Wind speed,m/s,1,0,14\n2 01 000,Cancel,,,,";
    let files = folder(&[("t.csv", text)]);
    let (rows, reports) = loaded(&TableSource::add(files.path()));
    assert_eq!(rows[..2], [FILM, "363001,Road,,013201,Water film"]);
    assert_eq!(
        reports,
        [
            "warning t.csv:4 the row gives 013201 width 9, but Table B has width 8",
            "warning t.csv:5 the row gives 012101 scale 1, but Table B has scale 2",
        ]
    );
    assert_eq!(loaded(&TableSource::amend(files.path())).0[0], "012101,Temperature,K,1,0,16");

    // Release 0.1.0 passed over these columns, and such a folder still gives the same bits.
    let files = folder(&[(
        "t.csv",
        "FXY1,FXY2,Name,Unit,Scale,Reference,Width\n363001,012101,Air,K,1,0,16",
    )]);
    let (rows, reports) = loaded(&TableSource::amend(files.path()));
    assert_eq!((rows, reports.len()), (vec!["363001,,,012101,Air".to_owned()], 1));
}

#[test]
fn what_is_passed_over_is_reported() {
    for (text, expected) in [
        (
            "FXY1,FXY2,Value,Owner\n363001,001001,5,",
            "warning t.csv:1 the column `Value` is passed over",
        ),
        (
            "FXY1,FXY2,Note_en\n363001,004025,= -10",
            "warning t.csv:2 the note `= -10` is passed over",
        ),
        (
            "FXY1,FXY2,Name\n363001,001001,\n,,Wind speed\n,001002,",
            "warning t.csv:3 the row has no descriptor",
        ),
        ("3 63 001,,(Road)\n,0 01 001,Block,,new,or old", "warning t.csv:2 the row's last cells"),
        ("Code figure,Meaning\n0,Dry", "warning t.csv:1 the table is taken for Table A"),
        (
            "FXY1,FXY2,Description\n363001,004024,= -10 min",
            "warning t.csv:2 `= -10 min` is passed over on 004024",
        ),
        (
            "FXY1,FXY2,Description\n363001,101000,\n,031001,= 3\n,001001,",
            "warning t.csv:3 the row sets 031001",
        ),
    ] {
        let found = checked(&[("t.csv", text)]);
        assert!(found.len() == 1 && found[0].starts_with(expected), "{found:?}");
    }
}

#[test]
fn one_slip_gives_one_error() {
    let element = format!("{B}020201,Lane state,Code table,0,0,1\n");
    for (text, expected) in [
        (
            "F X Y,Description\n0 01 001,Block\n0 01 002,Station".into(),
            "t.csv:1 the table does not give",
        ),
        (
            "3 63 001,,(Road)\n,0 01 O01,Block\n,0 01 002,Station".into(),
            "t.csv:2 cannot read `0 01 O01`",
        ),
        (
            "3 63 001,,(Road)\n,0 01 XXX,Lane\n,0 01 002,Station".into(),
            "t.csv:2 cannot read `0 01 XXX`",
        ),
        ("Code figure,Description\n0,Dry\n1,Wet".into(), "t.csv:1 the code table does not say"),
        (format!("{D}363O01,Road,001001\n,,001002\n,,001003"), "t.csv:2 cannot read `363O01`"),
        (format!("{D}363O01,Road,001001\n363O01,,001002"), "t.csv:2 cannot read `363O01`"),
        (format!("{D}363001,Road,012255\n,,001002\n,,012255"), "t.csv:2 unknown descriptor 012255"),
        (format!("{B}O13201,Film,m,4,0,8\n{D}363001,Road,013201"), "t.csv:2 cannot read `O13201`"),
        (
            format!("{element}{C}020201,0,Dry\n,2,Wet\n,3,Icy\n,4,Oily"),
            "t.csv:7 code figure 4 does not fit",
        ),
        (format!("{C}001003,1,Africa\n,2,Asia\n,3,Peru"), "t.csv:2 figure 1 of 001003 changes"),
    ] {
        let found = checked(&[("t.csv", &text)]);
        assert!(
            found.len() == 1 && found[0].starts_with(&format!("error {expected}")),
            "{found:?}"
        );
    }
}

#[test]
fn a_slip_that_changes_no_bit_is_a_warning() {
    for (rows, expected) in [
        (
            "0,Dry\n,1-6,Reserved\n,1-7,Missing value",
            ["Dry", "Reserved", "Reserved", "Missing value"],
        ),
        (
            "0-6,Reserved\n,1,Wet\n,7,Missing value",
            ["Reserved", "Wet", "Reserved", "Missing value"],
        ),
        (
            "0,Dry\n,1-7,Reserved\n,7,Missing value",
            ["Dry", "Reserved", "Reserved", "Missing value"],
        ),
        ("0,Dry\n,0,dry\n,1-7,Reserved", ["Dry", "Reserved", "Reserved", "Reserved"]),
        ("0,Dry\n,1-14,Reserved\n,15,Missing value", ["Dry", "Reserved", "Reserved", "Reserved"]),
        ("0,Dry\n,01-Jun,Reserved\n,7,Missing value", ["Dry", "", "", "Missing value"]),
    ] {
        let text = format!("{B}020201,Lane state,Code table,0,0,3\n{C}020201,{rows}");
        let mut catalog = Catalog::new();
        let warnings = catalog.load(&TableSource::add(folder(&[("t.csv", text)]).path())).unwrap();
        assert_eq!(warnings.len(), 1, "{warnings}");
        let tables = catalog.build_tables();
        assert_eq!(
            [0, 1, 6, 7].map(|it| meaning(&tables, "020201", it).unwrap_or_default()),
            expected
        );
    }
}

#[test]
fn a_proposal_beside_its_table_files_is_left_alone() {
    let files = [
        ("d.csv", format!("{D}363001,Road,001001")),
        ("proposal.txt", "3 63 001||(Road)\n0 01 002|Station".into()),
    ];
    let (rows, reports) = loaded(&TableSource::add(folder(&files).path()));
    assert_eq!((rows, reports), (vec!["363001,Road,,001001".to_owned()], vec![]));
}

#[test]
fn three_real_proposals_read_as_their_tidied_copies() {
    let Some(proposals) = shared("proposals") else { return };
    for (name, sequence) in
        [("satellite-winds", "310077"), ("sentinel3-water", "340016"), ("iasi-pc-scores", "340006")]
    {
        let [pasted, tidied] =
            [proposals.join(format!("{name}.txt")), Path::new("../examples/drafts").join(name)]
                .map(|path| {
                    let mut catalog = Catalog::new();
                    catalog.load(&TableSource::amend(path)).unwrap();
                    let tables = catalog.build_tables();
                    let rows = tables.sequence(fxy(sequence)).unwrap().rows.iter().map(|row| {
                        let fxy = row.descriptor.to_string();
                        let figures = tables.code_table(row.descriptor).map(|it| it.entries.len());
                        (coding(&tables, &fxy), figures, fxy, row.annotation.starts_with('='))
                    });
                    rows.collect::<Vec<_>>()
                });
        assert_eq!(pasted, tidied, "{name}");
    }
}

#[test]
fn what_wmos_sequences_commonly_do_gets_no_warning() {
    let open = "FXY1,FXY2,Description\n363001,008021,= 18 Launch time\n,301011,\n,008002,= 7 Low cloud\n,020011,";
    assert_eq!(checked(&[("t.csv", open)]), [""; 0]);

    // WMO's 310067 has the centre-defined 001032, which is not for one who adds a row to mend.
    let mut layer = bufr_tables::Layer::default();
    layer
        .sequences
        .insert(fxy("310067"), Tables::bundled().sequence(fxy("310067")).unwrap().clone());
    let text = layer.to_csv().remove(0).1 + "310067,,,011001,Wind speed,,";
    let mut catalog = Catalog::new();
    catalog.load(&TableSource::amend(folder(&[("t.csv", text)]).path())).unwrap();
    let warnings = check::user_tables(&catalog);
    assert!(
        warnings.len() == 1 && warnings[0].message.starts_with("the row is named"),
        "{warnings}"
    );
}
