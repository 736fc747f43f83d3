//! The names of WMO's sequences and code tables.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use bufr_tables::model::{Modeller, naming};
use bufr_tables::resolve::{Annotation, read_annotation};
use bufr_tables::{Catalog, Descriptor, Tables, codegen};
use bufr_test_support::is_blessing;

use crate::{amended, fxy, model, record};

const NAMES: &str = include_str!("../../data/wmo/names.csv");

const CURATED: [&str; 13] = [
    "310077", "310067", "340017", "340008", "340001", "307080", "309052", "309057", "311010",
    "315009", "308009", "310026", "312061",
];

static ALL_NAMES: LazyLock<Vec<String>> = LazyLock::new(|| public_names(&all_sequences()));

/// A line for each generated type, field and constant, with its Rust type or value.
fn public_names(sequences: &[Descriptor]) -> Vec<String> {
    let tables = Tables::bundled();
    let mut modeller = Modeller::new(&tables);
    for &sequence in sequences {
        modeller.sequence(sequence).unwrap();
    }
    tables.elements().for_each(|element| modeller.code_table(element.descriptor));
    let source = codegen::Module::new(&Catalog::new(), &modeller.finish()).to_text();

    // Long declarations are broken inside their brackets.
    let lines: Vec<_> = source.lines().map(str::trim).filter(|it| !it.starts_with("//")).collect();
    let mut source = lines.join("\n");
    for (broken, whole) in [("<\n", "<"), (",\n>", ">"), ("(\n", "("), (",\n)", ")")] {
        source = source.replace(broken, whole);
    }

    let mut types: Vec<Vec<String>> = Vec::new();
    for line in source.lines().filter_map(|line| line.strip_prefix("pub ")) {
        let line = line.trim_end_matches([',', ';', '{', ' ']);
        match line.split_once(' ').unwrap_or((line, "")) {
            // Views, columns and their methods take their names from the struct and its fields.
            ("struct", name) if name.contains('<') => {}
            ("fn" | "mod" | "type", _) => {}
            (cursor, _) if cursor.starts_with("Cursor<") => {}
            ("const", constant) if constant.contains(": Descriptor =") => {}
            ("struct", name) => types.push(vec![name.replace("pub ", "")]),
            ("const", constant) => {
                let constant = constant.replace(": Self = Self(", " = ").replace(')', "");
                types.last_mut().unwrap().push(format!(" {constant}"));
            }
            _ => types.last_mut().unwrap().push(format!(" {}", line.replace("codes::", ""))),
        }
    }
    types.sort();
    types.concat()
}

fn all_sequences() -> Vec<Descriptor> {
    Tables::bundled().sequences().map(|entry| entry.descriptor).collect()
}

/// Each line with its type's name.
fn in_full<'a>(lines: impl Iterator<Item = &'a str>) -> BTreeSet<String> {
    let mut owner = "";
    let full = |line: &'a str| match line.strip_prefix(' ') {
        Some(member) => format!("{owner} {member}"),
        None => {
            owner = line;
            line.to_owned()
        }
    };
    lines.map(full).collect()
}

#[test]
fn no_name_or_type_has_changed() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/names/snapshot.txt");
    let names = &*ALL_NAMES;
    if is_blessing() {
        fs::write(&path, names.join("\n") + "\n").unwrap();
    }
    let snapshot = fs::read_to_string(&path).unwrap();
    let (old, new) = (in_full(snapshot.lines()), in_full(names.iter().map(String::as_str)));
    let gone = old.difference(&new).map(|line| format!("- {line}\n"));
    let changes: String = gone.chain(new.difference(&old).map(|it| format!("+ {it}\n"))).collect();
    assert!(
        changes.is_empty(),
        "{changes}A line with `-` breaks users' code: keep that name with a row in names.csv. \
         BUFR_BLESS=1 accepts the changes."
    );
}

#[test]
fn names_do_not_depend_on_what_else_is_generated() {
    let all = in_full(ALL_NAMES.iter().map(String::as_str));
    let some: Vec<_> = all_sequences().into_iter().rev().step_by(5).collect();
    let names = in_full(public_names(&some).iter().map(String::as_str));
    assert_eq!(names.difference(&all).next(), None);
}

#[test]
fn no_field_of_the_main_sequences_is_told_apart_by_a_number() {
    for record in model(&Catalog::new(), &CURATED.map(fxy)).records {
        for field in &record.fields {
            let stem = field.name.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('_');
            let has_namesake = record.fields.iter().any(|other| Some(&*other.name) == stem);
            assert!(!has_namesake, "{}::{}", record.name, field.name);
        }
    }
}

#[test]
fn the_first_of_each_wind_element_has_the_plain_name() {
    assert!(record(&Catalog::new(), "310077").starts_with("SatelliteWinds310077: "));
    let winds = model(&Catalog::new(), &[fxy("310077")]).records.pop().unwrap();
    for (element, name) in [
        ("005001", "latitude"),
        ("006001", "longitude"),
        ("007004", "pressure"),
        ("011002", "wind_speed"),
    ] {
        let first = winds.fields.iter().find(|field| field.descriptor == fxy(element));
        assert_eq!(first.unwrap().name, name);
    }
}

#[test]
fn every_row_of_the_bundled_file_takes_effect_as_written() {
    assert_eq!(naming::check(&amended(&[NAMES])).to_string(), "");
}

#[test]
fn the_bundled_file_lists_the_rows_that_its_sequences_have() {
    let tables = Tables::bundled();
    for entry in tables.sequences().filter(|it| tables.names(it.descriptor).next().is_some()) {
        let rows = entry.rows.iter().map(|row| match read_annotation(&row.annotation) {
            Annotation::Dictates(value, _)
                if (row.descriptor.f(), row.descriptor.x()) == (0, 8) =>
            {
                format!("{}={value}", row.descriptor)
            }
            _ => row.descriptor.to_string(),
        });
        let rows = rows.collect::<Vec<_>>().join(" ");
        let listed = tables.names(entry.descriptor).find(|name| name.item == "rows");
        assert_eq!(
            listed.map(|it| &it.name),
            Some(&rows),
            "check the items of {} in names.csv against these rows, and list them there",
            entry.descriptor
        );
    }
}
