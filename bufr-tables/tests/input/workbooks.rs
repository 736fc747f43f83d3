//! Workbooks: their cells as text, and the tables in them.

use std::io::{Cursor, Write};

use bufr_tables::text::read_workbook;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::printed::loaded;
use super::*;

/// A workbook of named sheets with `|` between cells. A cell `S:TEXT` has the style numbered S:
/// 1 is a date, 2 a date and time, 3 a time, 4 a percentage, and 5 is struck through.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |row: usize, (column, cell): (char, &str)| {
        let (style, text) = cell.split_once(':').unwrap_or(("0", cell));
        let (kind, value) = match text.strip_prefix('=') {
            Some(formula) => ("", format!("<f>{formula}</f>")),
            None if text.parse::<f64>().is_ok() => ("", format!("<v>{text}</v>")),
            None => (r#" t="inlineStr""#, format!("<is><t>{text}</t></is>")),
        };
        format!(r#"<c r="{column}{row}" s="{style}"{kind}>{value}</c>"#)
    };
    let styles = [(0, 0), (14, 0), (22, 0), (20, 0), (9, 0), (0, 1)]
        .map(|(format, font)| format!(r#"<xf numFmtId="{format}" fontId="{font}"/>"#));
    let styles = format!(
        "<styleSheet><fonts><font></font><font><strike/></font></fonts><cellXfs>{}</cellXfs></styleSheet>",
        styles.concat()
    );
    let root = format!(
        r#"<Relationships><Relationship Id="w" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
    );
    let mut files = vec![("xl/styles.xml".to_owned(), styles), ("_rels/.rels".to_owned(), root)];
    let (mut tabs, mut links) = (String::new(), String::new());
    for (id, (name, text)) in (1..).zip(sheets) {
        let state = if name.starts_with("Old") { "hidden" } else { "visible" };
        tabs += &format!(r#"<sheet name="{name}" sheetId="{id}" state="{state}" r:id="s{id}"/>"#);
        links += &format!(
            r#"<Relationship Id="s{id}" Type="{RELATIONS}/worksheet" Target="worksheets/{id}.xml"/>"#
        );
        let mut rows = String::new();
        for (row, line) in (1..).zip(text.lines()) {
            let cells: String = ('A'..)
                .zip(line.split('|'))
                .filter(|it| !it.1.is_empty())
                .map(|it| cell(row, it))
                .collect();
            rows += &format!(r#"<row r="{row}">{cells}</row>"#);
        }
        files.push((
            format!("xl/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    files.push((
        "xl/workbook.xml".into(),
        format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{tabs}</sheets></workbook>"#),
    ));
    files.push((
        "xl/_rels/workbook.xml.rels".into(),
        format!("<Relationships>{links}</Relationships>"),
    ));
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn cells_become_the_text_that_they_stand_for() {
    let cells = "\n|a, \"b\"|0.30000000000000004|4:0.85|=C2*2\n|1:45351|2:45351.25|3:0.25|2:45351";
    let sheets = read_workbook(&workbook(&[("Empty", ""), ("Data", cells)])).unwrap();
    let expected = "\n\"a, \"\"b\"\"\",0.3,85%,=C2*2\n\
                    2024-02-29,2024-02-29 06:00:00,06:00:00,2024-02-29 00:00:00\n";
    assert_eq!(
        Vec::from_iter(sheets.iter().map(|it| (&*it.name, &*it.text))),
        [("Data", expected)]
    );
}

#[test]
fn a_damaged_workbook_is_refused() {
    let bytes = workbook(&[("Data", "1|2")]);
    assert!((0..bytes.len() - 2).step_by(7).all(|length| read_workbook(&bytes[..length]).is_err()));
}

const ELEMENTS: &str = "Descriptor|Name|Unit|Scale|Reference|Width\n13201|Water film|m|4|-5|8";

#[test]
fn each_sheet_is_a_table_file_but_for_what_is_hidden_or_struck_through() {
    let sequence = "|3 63 001||(Road)\n||5:1001|5:Block\n||13201|Water film";
    let files =
        folder(&[("t.xlsx", workbook(&[("B", ELEMENTS), ("D", sequence), ("Old B", ELEMENTS)]))]);
    let (rows, reports) = loaded(&TableSource::add(files.path()));
    assert_eq!(rows, ["013201,Water film,m,4,-5,8", "363001,Road,,013201,Water film"]);
    assert_eq!(
        reports,
        [
            "warning t.xlsx[D]:2 what is struck through is left out: 1 row",
            "warning t.xlsx[Old B]:0 a hidden sheet is passed over",
        ]
    );
}

#[test]
fn a_workbook_gives_way_to_files_that_were_saved_from_it() {
    let book = ("t.xlsx", workbook(&[("B", ELEMENTS)]));
    let saved = ("b.csv", format!("{B}013201,Film,m,4,0,9").into_bytes());
    let (rows, reports) = loaded(&TableSource::add(folder(&[book.clone(), saved]).path()));
    assert_eq!(rows, ["013201,Film,m,4,0,9"]);
    assert_eq!(reports, ["warning t.xlsx:0 a workbook is not read"]);

    let other = ("d.csv", format!("{D}363001,,013201").into_bytes());
    let (rows, reports) = loaded(&TableSource::add(folder(&[book, other]).path()));
    assert_eq!((rows.len(), reports.len()), (2, 0));
}
