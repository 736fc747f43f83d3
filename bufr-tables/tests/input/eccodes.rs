//! Folders in ecCodes' form.

use std::process::Command;

use super::*;

const HEAD: &str = "#code|abbreviation|type|name|unit|scale|reference|width|crex_unit\n";

fn element(descriptor: &str, width: u16) -> String {
    format!("{HEAD}{descriptor}|road|table|ROAD \"STATE\", TOP|CODE TABLE|0|0|{width}|NA|0|0\n")
}

#[test]
fn a_single_folder_applies_to_every_message() {
    let files = folder(&[
        ("element.table", element("020201", 4).as_str()),
        ("sequence.def", "# roads\n\"363001\" = [  301011,\n 020201 ]\r\n\"363002\"=[1001]"),
        ("codetables/20201.table", "0 0 DRY\n1 1 WET OR  ICY\n"),
    ]);
    let tables = version(&quietly(&TableSource::add(files.path())), 13);
    assert_eq!(tables.element(fxy("020201")).unwrap().name, "ROAD \"STATE\", TOP");
    assert_eq!(
        [members(&tables, "363001"), members(&tables, "363002")],
        ["301011 020201", "001001"]
    );
    assert_eq!(meaning(&tables, "020201", 1), Some("WET OR ICY"));
}

#[test]
fn faults_have_their_lines() {
    let sequences = "\"363001\" = [ 001001,\n\"363002\" = [ 00100x ]\n001002\n";
    assert_eq!(
        reports(&[("element.table", element("020201", 0).as_str()), ("sequence.def", sequences)]),
        [
            "error element.table:2 020201 has an impossible width of 0 bits",
            "error sequence.def:1 sequence 363001 is not closed",
            "error sequence.def:2 cannot read `00100x` as a descriptor",
            "error sequence.def:2 sequence 363002 has no descriptors",
            "error sequence.def:3 the line is not part of a sequence",
        ]
    );
}

#[test]
fn a_tree_serves_the_messages_that_declare_its_tables() {
    let files = folder(&[
        ("bufr/tables/0/local/1/74/0/element.table", element("020201", 4)),
        ("bufr/tables/0/local/2/74/0/element.table", element("020201", 5)),
        ("bufr/tables/0/local/19-1/74/0/element.table", element("020201", 6)),
        ("bufr/tables/0/wmo/20/element.table", element("020003", 7)),
        ("bufr/tables/0/wmo/47/element.table", element("020190", 8)),
        ("bufr/tables/10/wmo/2/element.table", element("020003", 3)),
    ]);
    let added = quietly(&TableSource::add(files.path()));
    let amended = quietly(&TableSource::amend(files.path().join("bufr/tables")));
    let width =
        |catalog: &Catalog, id, element| Some(coding(&catalog.select(id).tables, element)?.2);

    let locals =
        [(13, 74, 1), (13, 74, 2), (19, 74, 1), (13, 7, 1)].map(|(master, centre, local)| {
            width(&added, TableId::new(master).with_local(centre, 3, local), "020201")
        });
    assert_eq!(locals, [Some(4), Some(5), Some(6), None]);
    assert_eq!(width(&added, TableId::new(47), "020190"), Some(8));
    assert_eq!(width(&added, TableId { master_table: 10, ..TableId::new(2) }, "020003"), Some(3));

    assert_eq!(width(&added, TableId::new(20), "020003"), Some(9));
    assert!(added.select(TableId::new(20)).warning.unwrap().ends_with("is used only with `amend`"));
    assert_eq!([20, 21].map(|v| width(&amended, TableId::new(v), "020003")), [Some(7), Some(9)]);
}

/// Every bundled version and local table, against the files inside ecCodes itself.
#[test]
fn bundled_tables_equal_those_of_eccodes() {
    let Some(python) = python() else { return };
    let script = "import eccodeslib; print(eccodeslib.__path__[0], end='')";
    let output = Command::new(python).args(["-c", script]).output().unwrap();
    let export =
        Path::new(str::from_utf8(&output.stdout).unwrap()).join("bin/codes_export_resource");

    let masters = Catalog::bundled_versions().map(|v| (format!("wmo/{v}"), TableId::new(v)));
    let locals = [
        ("1", 13, 98, 0),
        ("101", 13, 98, 0),
        ("19-1", 19, 254, 0),
        ("1", 13, 78, 10),
        ("8", 31, 78, 64),
    ];
    let locals = locals.map(|(name, master, centre, sub_centre)| {
        let id = TableId::new(master).with_local(
            centre,
            sub_centre,
            name.rsplit('-').next().unwrap().parse().unwrap(),
        );
        (format!("local/{name}/{centre}/{sub_centre}"), id)
    });
    for (path, id) in masters.chain(locals) {
        let scratch = tempfile::tempdir().unwrap();
        let [elements, sequences] = ["element.table", "sequence.def"].map(|name| {
            let (resource, file) =
                (format!("bufr/tables/0/{path}/{name}"), scratch.path().join(name));
            Command::new(&export).arg("-d").arg(resource).arg(&file).output().unwrap();
            String::from_utf8_lossy(&fs::read(file).unwrap()).into_owned()
        });
        let tables = Catalog::new().select(id).tables;
        let mut theirs = std::collections::BTreeMap::new();
        for line in elements.lines().filter(|line| line.starts_with('0')) {
            let cells: Vec<_> = line.split('|').map(str::trim).collect();
            let coding =
                (cells[5].parse().unwrap(), cells[6].parse().unwrap(), cells[7].parse().unwrap());
            theirs.insert(cells[0], coding);
        }
        for (element, expected) in &theirs {
            assert_eq!(coding(&tables, element), Some(*expected), "{element} in {path}");
        }
        for entry in sequences.split(']') {
            let words: Vec<_> =
                entry.split(|c: char| !c.is_ascii_digit()).filter(|w| !w.is_empty()).collect();
            if let [sequence, rows @ ..] = words.as_slice() {
                assert_eq!(members(&tables, sequence), rows.join(" "), "{sequence} in {path}");
            }
        }
        if path.starts_with("wmo") && id != TableId::default() {
            assert_eq!(tables.elements().count(), theirs.len(), "{path}");
        }
    }
}
