//! Rows and cells, where quotes and separators mislead.

use bufr_tables::text::{Record, Records, RowWarning, find_header};

use super::*;

/// Each row under the header `a,b,…` as `line:cell|cell`, with a mark for what is wrong with it.
fn rows(text: &str) -> Vec<String> {
    let (_, records) = find_header(text, &|cell| matches!(cell, "a" | "b" | "c")).unwrap();
    shown(records)
}

fn shown(mut records: Records<'_>) -> Vec<String> {
    let (mut record, mut rows) = (Record::default(), Vec::new());
    while records.read(&mut record) {
        let mark = match record.warning {
            _ if record.has_open_quote => " open",
            Some(RowWarning::Ditto(_)) => " ditto",
            Some(RowWarning::SwallowedRows(_)) => " swallows",
            Some(RowWarning::ExtraCells { .. }) => " extra",
            Some(RowWarning::SplitText(..)) => " split",
            None => "",
        };
        rows.push(format!("{}:{}{mark}", record.line, record.cells.join("|")));
    }
    rows
}

#[test]
fn quoted_cells_raise_no_doubt() {
    for (body, expected) in [
        ("1, \"x, y\" ,\"5\"\" gauge\"\r\n2,,", &["2:1|x, y|5\" gauge", "3:2||"][..]),
        ("1,\"Best\" estimate,5\" gauge\n", &["2:1|\"Best\" estimate|5\" gauge"]),
        ("1,\",\",\"\"\"\"\n2,\"\"\"\"\n", &["2:1|,|\"", "3:2|\""]),
        ("1,2,\"\nx, y\n\"\n3,4,5\n", &["2:1|2|x, y", "5:3|4|5"]),
        ("1,\"x\ry\",2\r3,4,5", &["2:1|x\ry|2", "4:3|4|5"]),
    ] {
        assert_eq!(rows(&format!("a,b,c\n{body}")), expected, "{body}");
    }
    for length in 250..520 {
        let long = "x".repeat(length);
        let expected = [format!("2:{long}|{long}|{long}")];
        assert_eq!(rows(&format!("a,b,c\n{long},\"{long}\",{long}")), expected);
    }
}

#[test]
fn ditto_marks_repeat_the_cell_above() {
    for (body, expected) in [
        ("2,x,\"\n3,y,\"\n4,z,\n", &["3:2|x|q ditto", "4:3|y|q ditto", "5:4|z|"][..]),
        ("2, \" ,x\n3,y,z\n4, \" ,z\n", &["3:2|p|x ditto", "4:3|y|z", "5:4|y|z ditto"]),
        ("\",x,y\r\n3,z,\"\r\n", &["3:1|x|y ditto", "4:3|z|y ditto"]),
        ("2,\",\"\n", &["3:2|p|q ditto"]),
        ("2,\",r\n3,\"x, y\",s\n", &["3:2|p|r ditto", "4:3|x, y|s"]),
        ("2,x,\"\n3,y,\"", &["3:2|x|q ditto", "4:3|y|q ditto"]),
        ("2,x,\"", &["3:2|x|\" open"]),
    ] {
        assert_eq!(rows(&format!("a,b,c\n1,p,q\n{body}"))[1..], *expected, "{body}");
    }
}

#[test]
fn stray_quotes_that_take_in_rows_are_doubted() {
    assert_eq!(rows("a,b,c\n1,\"x,2\n3,5\",4\n"), ["2:1|x,2\n3,5|4 swallows"]);
    assert_eq!(rows("a,b,c\n1,\"x,2\n3,y,4\n"), ["2:1|\"x|2 open", "3:3|y|4"]);
}

#[test]
fn a_separator_that_may_shift_cells_is_doubted() {
    for (text, expected) in [
        ("a,b,c\n1,x,\n2,273,15,\n", &["2:1|x|", "3:2|273|15| extra"][..]),
        ("a,b,c\n1,x\n2,Wind, mean\n", &["2:1|x", "3:2|Wind|mean split"]),
        ("a,b,c,\n1,x,,\n2,Wind, mean,\n", &["2:1|x||", "3:2|Wind|mean| split"]),
        // A separator after every row, a stray space in a full row, and spaces throughout.
        ("a,b,c\n1,x,y,\n2,x,y,\n", &["2:1|x|y|", "3:2|x|y|"]),
        ("a,b,c\n1,x,y\n2,Wind, mean\n", &["2:1|x|y", "3:2|Wind|mean"]),
        ("a, b, c\n1, x\n2, Wind, mean\n", &["2:1|x", "3:2|Wind|mean"]),
    ] {
        assert_eq!(rows(text), expected, "{text}");
    }
}

#[test]
fn rows_of_empty_cells_are_kept_on_request() {
    let records = Records::new("1\n\"\"\n\n \n,\n2\n", b',');
    assert_eq!(shown(records.clone()), ["1:1", "6:2"]);
    assert_eq!(shown(records.with_empty_rows()), ["1:1", "2:", "5:|", "6:2"]);
}

#[test]
fn a_table_with_ditto_marks_keeps_its_rows() {
    let files = folder(&[("d.csv", format!("{D}363001,Road,012101\n\",\",012103\n\",,013003\n"))]);
    let mut catalog = Catalog::new();
    let warnings = catalog.load(&TableSource::add(files.path())).unwrap();
    let message = "cell 1 is taken for a ditto mark, and repeats the cell above";
    assert_eq!(summary(&warnings), [3, 4].map(|line| format!("warning d.csv:{line} {message}")));
    assert_eq!(members(&version(&catalog, 44), "363001"), "012101 012103 013003");
}
