//! What the tests of the drafting commands share.

use std::path::Path;

use crate::support::{Folder, Ran};

/// Each draft's folder under `examples/drafts`, and its sequence.
pub const DRAFTS: [(&str, &str); 3] =
    [("satellite-winds", "310077"), ("sentinel3-water", "340016"), ("iasi-pc-scores", "340006")];

pub fn in_checkout(path: &str) -> String {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    checkout.join(path).into_os_string().into_string().unwrap()
}

pub fn draft(name: &str) -> String {
    in_checkout(&format!("examples/drafts/{name}"))
}

/// A folder with local tables in `road`: a sequence with every kind of element.
pub fn with_road_tables() -> Folder {
    let folder = Folder::new();
    folder.write(
        "road/elements.csv",
        "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n\
         001201,Road | lane name,CCITT IA5,0,0,96\n\
         012201,Road temperature,K,1,2000,11\n\
         020201,Road state,Code table,0,0,4\n\
         033201,Sensor faults,Flag table,0,0,4\n\
         048001,Salt spread,kg,-1,-50,10\n",
    );
    folder.write(
        "road/codes.csv",
        "FXY,CodeFigure,EntryName_en\n020201,0,Dry\n020201,1,Reserved\n020201,5,Black ice\n\
         020201,6-14,Reserved\n033201,1,Too cold\n033201,3,Buried\n",
    );
    let rows = "001201 301011 301021 008021 106000 031001 201130 012201 201000 020201 033201 048001 008021";
    let mut rows: Vec<_> =
        rows.split(' ').map(|row| format!("363001,Road report,{row},\n")).collect();
    rows[3] = "363001,Road report,008021,= 4 Forecast\n".to_owned();
    rows[12] = "363001,Road report,008021,Set to missing (cancel)\n".to_owned();
    folder.write(
        "road/sequence.csv",
        format!("FXY1,Title_en,FXY2,ElementDescription_en\n{}", rows.concat()),
    );
    folder
}

/// Runs arguments that have spaces between them, and then `more`, which may have spaces in them.
pub fn run(folder: &Folder, arguments: &str, more: &[&str]) -> Ran {
    folder.run(&Vec::from_iter(arguments.split(' ').chain(more.iter().copied())))
}

/// Standard output of a run that must succeed, but may warn.
#[track_caller]
pub fn output(folder: &Folder, arguments: &str, more: &[&str]) -> String {
    let ran = run(folder, arguments, more);
    assert_eq!(ran.status, 0, "{arguments}: {}", ran.stderr);
    ran.text().to_owned()
}

/// Each value of a file as `descriptor,value`, without zeros at the end of a fraction.
#[track_caller]
pub fn values(folder: &Folder, file: &str, options: &[&str]) -> Vec<String> {
    let dump = output(folder, "dump --format csv", &[options, &[file]].concat());
    let value = |line: &str| {
        let cells: Vec<_> = line.splitn(5, ',').collect();
        let is_fraction = cells[3].contains('.');
        let value = if is_fraction {
            cells[3].trim_end_matches('0').trim_end_matches('.')
        } else {
            cells[3]
        };
        format!("{},{value}", cells[2])
    };
    dump.lines().skip(1).map(value).collect()
}

/// The lines of a text, with one space for each run of them.
pub fn squeezed(text: &str) -> Vec<String> {
    text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect()
}

#[track_caller]
pub fn assert_has_lines(text: &str, expected: &[&str]) {
    let lines = squeezed(text);
    for line in expected {
        assert!(lines.iter().any(|it| it == line), "no line {line:?} in:\n{text}");
    }
}
