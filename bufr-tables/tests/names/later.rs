//! The names of the sequences that came after version 44.

use bufr_tables::model::{Modeller, naming};
use bufr_tables::{Catalog, Descriptor, TableId, Tables};
use bufr_test_support::assert_snapshot;

use crate::{amended, fxy, model, record, sequence};

fn later() -> Vec<Descriptor> {
    let all: Vec<_> = Tables::for_types().sequences().map(|entry| entry.descriptor).collect();
    all.into_iter().filter(|&it| Tables::bundled().sequence(it).is_none()).collect()
}

#[test]
fn each_has_a_title_and_names_without_numbers() {
    let (tables, later) = (Tables::for_types(), later());
    assert!(
        later.len() >= 12 && later.iter().all(|&it| !tables.sequence(it).unwrap().title.is_empty())
    );
    let mut lines = Vec::new();
    for record in model(&Catalog::new(), &later).records {
        let fields: Vec<_> = record.fields.iter().map(|field| field.name.as_str()).collect();
        if later.iter().any(|it| record.name.contains(&it.to_string())) {
            let is_number = |word: &str| word.parse::<u32>().is_ok();
            assert!(
                !fields.iter().any(|it| it.rsplit('_').next().is_some_and(is_number)),
                "{fields:?}"
            );
            lines.push(format!("{}: {}\n", record.name, fields.join(" ")));
        }
    }
    lines.sort();
    assert_snapshot("tests/names/later.txt", &lines.concat());
}

#[test]
fn every_row_of_their_file_takes_effect_as_written() {
    assert_eq!(
        naming::check(&amended(&[include_str!("../../data/later/names.csv")])).to_string(),
        ""
    );
}

#[test]
fn a_messages_columns_and_a_users_copy_keep_their_released_names() {
    let tables = Catalog::new().select(TableId::new(45)).tables;
    let mut modeller = Modeller::new(&tables);
    modeller.sequence(fxy("310102")).unwrap();
    let root = modeller.finish().records.pop().unwrap();
    let fields: Vec<_> = root.fields.iter().map(|field| field.name.as_str()).collect();
    assert_eq!(fields, ["sequence_310101", "instrument", "channel_groups"]);

    let rows = ["310101", "002019", "105170", "104100", "201137", "005042", "201000", "014044"];
    let own = record(&amended(&[&sequence("310102", "Spectrum", &rows)]), "310102");
    assert_eq!(own, "Spectrum310102: iasi_ng_scene instrument channel_groups");
}
