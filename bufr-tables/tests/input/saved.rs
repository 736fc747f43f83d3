//! Files as people save them give what a clean file gives.

use super::*;

const ELEMENTS: &str = "012201,Température – route,°C,2,-10000,15\n005201,Site,deg,5,-9000000,25\n";
const SEQUENCES: &str = "363001,Road,001007\n363001,Road,012201\n363002,Site,005201\n";

/// Loads the files, asserts the clean files' entries, and gives the number of warnings.
fn assert_clean<T: AsRef<[u8]>>(files: &[(&str, T)]) -> usize {
    let mut catalog = Catalog::new();
    let warnings = catalog.load(&TableSource::add(folder(files).path())).unwrap();
    let written = catalog.user_layers()[0].layer.to_csv();
    let rows: Vec<_> = written.iter().flat_map(|(_, text)| text.lines().skip(1)).collect();
    let expected = [
        "005201,Site,deg,5,-9000000,25,",
        "012201,Température – route,°C,2,-10000,15,",
        "363001,Road,,001007,,,",
        "363001,,,012201,,,",
        "363002,Site,,005201,,,",
    ];
    assert_eq!(rows, expected);
    warnings.len()
}

fn saved_as<T: AsRef<[u8]>>(save: impl Fn(String) -> T) -> usize {
    assert_clean(&[
        ("b.csv", save(format!("{B}{ELEMENTS}"))),
        ("d.csv", save(format!("{D}{SEQUENCES}"))),
    ])
}

#[test]
fn any_unicode_encoding() {
    for mark in ["\u{feff}", ""] {
        assert_eq!(saved_as(|text| format!("{mark}{text}")), 0);
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let utf16 =
                |text| format!("{mark}{text}").encode_utf16().flat_map(unit).collect::<Vec<_>>();
            assert_eq!(saved_as(utf16), 0);
        }
    }
    let utf32 = |text| {
        format!("\u{feff}{text}")
            .chars()
            .flat_map(|c| u32::from(c).to_le_bytes())
            .collect::<Vec<_>>()
    };
    assert_eq!(saved_as(utf32), 0);
}

#[test]
fn windows_1252_with_a_warning() {
    let encode = |c| if c == '–' { 0x96 } else { c as u8 };
    assert_eq!(saved_as(|text| text.chars().map(encode).collect::<Vec<_>>()), 1);
    let mixed = [B.as_bytes(), b"012201,Temp\xe9rature \xe2\x80\x93 route,K,0,0,8"].concat();
    let mut catalog = Catalog::new();
    let warnings = catalog.load(&TableSource::add(folder(&[("b.csv", mixed)]).path())).unwrap();
    assert_eq!(
        summary(&warnings),
        ["warning b.csv:2 the file is not UTF-8, and was read as Windows-1252"]
    );
    assert_eq!(version(&catalog, 44).element(fxy("012201")).unwrap().name, "Température – route");
}

#[test]
fn any_separator_line_ending_and_padding() {
    let changes: [&[(&str, &str)]; 10] = [
        &[(",", ";")],
        &[(",", "\t")],
        &[(",", " ,\u{a0}")],
        &[("\n", "\r\n")],
        &[("\n", "\r")],
        &[("\n", "\n\n,,\n")],
        &[("\n", ",,,\n")],
        &[("\n", "\n# to be confirmed, with the centre\n#363009,Old,001001\n")],
        &[("Site", " \"Site\" "), ("Road", "\"(Road)\"")],
        &[("e – r", "e\n–  r"), ("Temp", "\"Temp"), ("route", "route\"")],
    ];
    for change in changes {
        let save =
            |text| change.iter().fold(text, |text: String, (from, to)| text.replace(from, to));
        assert_eq!(saved_as(save), 0, "{change:?}");
    }
    assert_eq!(
        saved_as(|text| format!("sep=;\nOur title; a draft\n\nStatus\n{}", text.replace(',', ";"))),
        0
    );
}

#[test]
fn numbers_and_descriptors_as_they_get_typed() {
    for (clean, typed) in [
        (
            "001007",
            &["0 01 007", "0-01-007", "1007", "1007.0", "'001007", "=\"001007\"", "1.007E+03"][..],
        ),
        ("363001", &["3 63 001", "3–63–001", "\"363,001\""]),
        ("-9000000", &["−9000000", "–9 000 000", "\"-9,000,000\"", "-9.000.000", "-9000000.00"]),
        (",25", &[",+25", ",25.0", ",\"25,0\""]),
    ] {
        for typed in typed {
            assert_eq!(saved_as(|text| text.replace(clean, typed)), 0, "{typed}");
        }
    }
}

#[test]
fn columns_in_any_order_and_case_under_any_file_name() {
    let elements = "bufr_datawidth_bits,Remark,BUFR Scale,fxy,REFERENCE,ElementName_en,unit\n\
                    15,new,2,12201,-10000,Température – route,°C\n25,,5,5201,-9000000,Site,deg";
    let sequences = "fxy2,FXY1,title_en\n1007,363001,Road\n12201,363001,\n5201,363002,Site\n";
    assert_eq!(assert_clean(&[("Mappe 1.TXT", elements), ("sheet", sequences)]), 0);
}

#[test]
fn merged_cells_headings_and_joined_files() {
    let sequences = "363001,Road,\n,,001007\n,,012201\n363002,Site,005201\n";
    assert_eq!(assert_clean(&[("all.csv", format!("{B}{ELEMENTS}{D}{sequences}{D}"))]), 0);
}

#[test]
fn other_files_are_passed_over() {
    let (b, d) = (format!("{B}{ELEMENTS}"), format!("{D}{SEQUENCES}"));
    let crex = format!("{D}D01001,Block,B01001\n");
    let files = [
        ("b.csv", b.as_str()),
        ("d.csv", &d),
        ("b.csv.bak", &b),
        ("d.csv~", &d),
        ("._d.csv", "\0\u{5}\u{16}"),
        ("old/d.csv", &d),
        ("crex.csv", &crex),
        ("README.md", "Give each element a name, scale, reference, and so on.\n"),
        ("sample.bufr", "BUFR\0\0\0"),
    ];
    assert_eq!(assert_clean(&files), 0);
}

#[test]
fn code_figures_as_they_get_typed() {
    let codes = format!("{C}020201,00,Dry\n,1 – 3,Wet\n,4 to 6,Ice\n,7.0,Missing value\n");
    let files = folder(&[("b.csv", format!("{B}020201,Road,CODE  TABLE,0,0,3")), ("c.csv", codes)]);
    let tables = version(&quietly(&TableSource::add(files.path())), 44);
    let meanings = [0, 1, 3, 4, 6, 7].map(|figure| meaning(&tables, "020201", figure).unwrap());
    assert_eq!(meanings, ["Dry", "Wet", "Wet", "Ice", "Ice", "Missing value"]);
}

#[test]
fn names_files_are_kept_as_written() {
    let files =
        folder(&[("n.csv", "name;fxy\nMy type;363001\n"), ("o.csv", "FXY,Item,Name\n363001,2,x")]);
    let tables = quietly(&TableSource::add(files.path())).build_tables();
    let names: Vec<_> =
        tables.names(fxy("363001")).map(|name| (&*name.item, &*name.name)).collect();
    assert_eq!(names, [("", "My type"), ("2", "x")]);
}
