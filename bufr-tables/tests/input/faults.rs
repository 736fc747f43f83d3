//! Each mistake gets a diagnostic at its row.

use super::*;

#[track_caller]
fn assert_reports(text: &str, expected: &[&str]) {
    let found = reports(&[("t.csv", text)]);
    let is_expected = |(found, expected): (&String, &&str)| found.starts_with(expected);
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_expected),
        "{found:#?}"
    );
}

#[test]
fn a_diagnostic_reads_like_one_of_rustc() {
    let files = folder(&[("b.csv", format!("{B}\n012101,Air \x1b[31mtemperature,K,1,0,12\n"))]);
    let errors = Catalog::new().load(&TableSource::add(files.path())).unwrap_err();
    let place = Tables::bundled().element(fxy("012101")).unwrap().origin.to_string();
    let expected = format!(
        "error: 012101 changes WMO's entry without `amend`
 --> {}:3
  |
3 | 012101,Air \\x1b[31mtemperature,K,1,0,12
  |
  = note: WMO's is `Temperature/air temperature` (K, scale 2, reference 0, 16 bits), at {place}
  = note: yours is `Air [31mtemperature` (K, scale 1, reference 0, 12 bits)
  = help: take a free descriptor (XX from 48 or YYY from 192 is for local use) or, to replace it, \
load the folder with `amend` (`--amend DIR`, or `.amend(dir)` in build.rs)",
        files.path().join("b.csv").display(),
    );
    assert_eq!(errors.to_string(), expected);
}

#[test]
fn impossible_elements() {
    for (row, expected) in [
        ("048001,A,K,0,0,0", "048001 has an impossible width of 0 bits"),
        ("048001,A,K,0,0,64", "048001 has an impossible width of 64 bits"),
        ("048001,A,Flag table,0,0,-3", "048001 has an impossible width of -3 bits"),
        ("048001,A,CCITT IA5,0,0,65536", "048001 has an impossible width"),
        ("048001,A,CCITT IA5,0,0,20", "048001 is text of 20 bits, which is not whole octets"),
        ("048001,A,CCITT IA5,1,0,8", "048001 is text, so it cannot have a scale"),
        ("048001,A,K,400,0,8", "048001 has an impossible scale of 400"),
        ("048001,A,K,0,1,63", "048001 has an impossible reference value of 1 for 63 bits"),
        ("048001,A,K,0,-9223372036854775809,8", "048001 has an impossible reference"),
        ("048001,,K,0,0,8", "048001 has no name"),
        ("348001,A,K,0,0,8", "348001 cannot be an element"),
        ("048256,A,K,0,0,8", "cannot read `048256` in FXY as a descriptor"),
        ("048001,A,K,0.5,0,8", "cannot read `0.5` in BUFR_Scale"),
        ("048001,A,K,0,-1.000,8", "cannot read `-1.000` in BUFR_ReferenceValue"),
        ("048001,A,K,0,\"-1,024\",8", "cannot read `-1,024` in BUFR_ReferenceValue"),
        ("048001,A,K,0,-1.07E+09,8", "cannot read `-1.07E+09` in BUFR_ReferenceValue"),
        ("#REF!,A,K,0,0,8", "cannot read `#REF!` in FXY"),
        ("048001,A,K,0,0", "BUFR_DataWidth_Bits is empty"),
        ("048001,A, b,K,0,0,8", "the row has 7 cells but the header has 6"),
        ("048001,\"A,K,0,0,8\n048002,\"B\",K,0,0,8", "a quote is opened and not closed"),
    ] {
        assert_reports(&format!("{B}{row}"), &[&format!("error t.csv:2 {expected}")]);
    }
    assert_reports(&format!("{B}048001,A,K,-99,0,63\n048002,B,K,99,-9223372036854775808,1"), &[]);
}

#[test]
fn all_faults_come_at_once_each_on_its_line() {
    let rows = "048001,\"Two\r\nlines\",K,x,y,8\r\n\r\n048002,B,K,0,0,8\r\n048002,B,K,0,0,8\r\n\
                048003,C,,0,0,8\r\n048004,D,Code table,1,0,8";
    assert_reports(
        &format!("{B}{rows}"),
        &[
            "error t.csv:2 cannot read `x`",
            "error t.csv:2 cannot read `y`",
            "error t.csv:6 duplicate row: element 048002 is defined twice",
            "warning t.csv:7 048003 has no unit",
            "warning t.csv:8 048004 has a scale or a reference, so it is read as a number",
        ],
    );
}

#[test]
fn faulty_sequences() {
    for (rows, expected) in [
        ("063001,A,001001", "error t.csv:2 063001 cannot be a sequence"),
        ("363001,A,\n363002,B,001001", "error t.csv:2 sequence 363001 has no descriptors"),
        ("363001,A,001001\n363001,A,", "error t.csv:3 FXY2 is empty"),
        (",A,001001", "error t.csv:2 FXY1 is empty"),
        ("363001,A,001001\n,B,001002", "error t.csv:3 the row has a new title but FXY1 is empty"),
        ("363001,A,1001\n363002,B,1001\n363001,A,1001", "error t.csv:4 duplicate rows"),
        ("363001,A,1001\n363002,B,1001\n363001,C,1002", "error t.csv:4 duplicate rows"),
        ("363001,A,1001\n363001,,1002\n363001,A,1001", "error t.csv:4 duplicate rows"),
        ("363001,A,1001\n363001,B,1001", "error t.csv:3 duplicate rows"),
        ("363001,A,1001\n363001,B,1002", "warning t.csv:3 the title of 363001 changes"),
        (
            "363001,A,1001\n363002,B,1001\n363001,,1002",
            "warning t.csv:4 the rows of 363001 are apart",
        ),
        (
            "363001,A,1001\n363001,A,1002\n363001,A,1001\n363001,A,1002",
            "warning t.csv:4 duplicate rows",
        ),
        (
            "301011,A,4001\n301011,A,4003",
            "error t.csv:3 301011 changes WMO's entry without `amend`",
        ),
    ] {
        assert_reports(&format!("{D}{rows}"), &[expected]);
    }
    let files = [("a.csv", format!("{D}363001,A,1001")), ("b.csv", format!("{D}363001,A,1002"))];
    assert_eq!(reports(&files), ["error b.csv:2 duplicate rows: sequence 363001 is defined twice"]);
}

#[test]
fn faulty_code_tables() {
    let elements = "048001,A,Code table,0,0,3\n048002,B,Flag table,0,0,4\n048003,C,K,0,0,3\n";
    for (rows, expected) in [
        ("048001,8,X", "error t.csv:6 code figure 8 does not fit the 3 bits of 048001"),
        ("048001,5-14,X", "error t.csv:6 code figure 14 does not fit"),
        ("048002,5,X", "error t.csv:6 bit 5 does not fit the 4 bits of 048002"),
        ("048002,0,X", "error t.csv:6 bit 0 does not fit"),
        ("048001,1-4,X\n048001,3,Y", "error t.csv:7 duplicate row: 048001 has figure 3 twice"),
        ("048001,03-Apr,X", "error t.csv:6 cannot read `03-Apr` in CodeFigure"),
        ("048001,4-2,X", "error t.csv:6 cannot read `4-2`"),
        ("048001,-1,X", "error t.csv:6 cannot read `-1`"),
        ("048009,1,X", "error t.csv:6 unknown descriptor 048009"),
        (
            "048001,3,Missing value",
            "warning t.csv:6 the missing value of 048001 is 3, which is not all ones",
        ),
        (
            "048002,1,X\n048002,All 3,Missing value",
            "warning t.csv:7 the missing value of 048002 is not all",
        ),
        ("048001,7,Hail", "warning t.csv:6 figure 7 of 048001 is all ones"),
        ("048001,1,", "warning t.csv:6 figure 1 of 048001 has no meaning"),
        ("048001,1,X\n048001,,Y", "warning t.csv:7 the row has no figure"),
        ("048003,1,X", "warning t.csv:6 048003 has a code table, but its unit is `K`"),
        ("001003,1,Africa", "error t.csv:6 figure 1 of 001003 changes WMO's entry without `amend`"),
    ] {
        assert_reports(&format!("{B}{elements}{C}{rows}"), &[expected]);
    }
}

#[test]
fn files_that_are_not_tables() {
    assert_reports(
        "FXY,ElementName_en,BUFR_Unit,BUFR_Scale\n",
        &["error t.csv:1 the header of Table B lacks BUFR_Ref"],
    );
    assert_reports("FXY1,FXY2,fxy2\n", &["error t.csv:1 columns 2 and 3 are both `fxy2`"]);
    assert_reports("048001,A,K,0,0,8\n", &["error t.csv:1 the file has no header"]);
    assert_reports("PK\x03\x04\0", &["error t.csv:0 the file is a workbook"]);
    assert_eq!(
        reports(&[("t.csv", b"\xff\xfeF\0X")]),
        ["error t.csv:0 the file starts as UTF-16 but is damaged or cut short"]
    );
    let files = [("d.csv", D), ("readings.csv", "time,wind\n"), ("x.xlsx", "PK")];
    assert_eq!(
        reports(&files),
        [
            "warning readings.csv:1 the file has no header that names a table's columns",
            "warning x.xlsx:0 a workbook is not read",
        ]
    );
}

#[test]
fn folders_without_tables() {
    let files = folder(&[("inner/d.csv", D)]);
    let error = |path: &Path| Catalog::new().load(&TableSource::add(path)).unwrap_err().to_string();
    assert!(
        error(files.path()).contains("holds no tables") && error(files.path()).ends_with("inner")
    );
    assert!(error(&files.path().join("absent")).starts_with("error: cannot read"));
}

#[test]
fn damaged_text_is_refused_or_read_but_never_printed_raw() {
    let clean =
        format!("{B}048001,\"É, é\",Code table,0,0,3\n{C}048001,1-2,X\n{D}363001,(A),048001\n");
    let pieces = [
        "\"",
        ",",
        "\n",
        "\r",
        "-",
        "\u{1b}",
        "\u{202e}",
        "é",
        "99999999999999999999",
        "e9",
        ".000",
        "",
    ];
    let mut refused = 0;
    for (start, removed) in clean.char_indices() {
        for piece in pieces {
            let text =
                format!("{}{piece}{}", &clean[..start], &clean[start + removed.len_utf8()..]);
            if let Err(errors) = bufr_tables::Layer::from_csv(&[("t.csv", &text)]) {
                assert!(!errors.to_string().contains(['\u{1b}', '\u{202e}', '\r']), "{text:?}");
                refused += 1;
            }
        }
    }
    assert!(refused > 1000, "{refused}");
}
