//! Bundled names, where other tables change the entries that they were chosen for.

use std::collections::BTreeMap;

use bufr_tables::{Catalog, TableId, Tables};

use crate::{B, C, amended, constants, fxy, model, record, sequence};

const TITLE: &str = "Satellite-derived winds";

/// The rows of 310077, each with its position as its subtitle, to know it by after a change.
fn wind_rows() -> Vec<String> {
    let tables = Tables::bundled();
    let rows = tables.sequence(fxy("310077")).unwrap().rows.iter().enumerate();
    rows.map(|(at, row)| format!("{}|{}|{at}", row.descriptor, row.annotation)).collect()
}

fn winds(title: &str, rows: &[String]) -> Catalog {
    let rows: Vec<_> = rows.iter().map(String::as_str).collect();
    amended(&[&sequence("310077", title, &rows)])
}

/// The name of each field of 310077 itself, by its row's subtitle.
fn names_by_row(rows: &[String]) -> BTreeMap<String, String> {
    let fields = model(&winds(TITLE, rows), &[fxy("310077")]).records.pop().unwrap().fields;
    fields.into_iter().map(|field| (field.row.unwrap().subtitle, field.name)).collect()
}

fn position(rows: &[String], start: &str) -> usize {
    rows.iter().position(|row| row.starts_with(start)).unwrap()
}

#[test]
fn an_added_row_moves_no_chosen_name_to_another_field() {
    let rows = wind_rows();
    let before = names_by_row(&rows);
    // The rules cannot give these, so each shows where a row of names.csv took effect.
    let chosen = ["pressure_uncertainty", "wind_u_uncertainty", "model_centre", "quality"];
    let uncertainty = position(&rows, "008092");
    for (at, added, lost) in [
        (0, "007004", 0),
        (0, "001033", 0),
        (position(&rows, "011003"), "011003", 0),
        (position(&rows, "008021") + 1, "001033", 0),
        (uncertainty, "007004", 0),
        // Next to its like, there is no telling which row is the new one.
        (uncertainty + 1, "007004", 1),
        (uncertainty + 3, "011003", 1),
        (rows.len(), "007004", 0),
    ] {
        let mut changed = rows.clone();
        changed.insert(at, format!("{added}||new"));
        let after = names_by_row(&changed);
        let kept = after.iter().filter(|(_, name)| chosen.contains(&name.as_str()));
        assert!(kept.clone().all(|(row, name)| before.get(row) == Some(name)), "{added} at {at}");
        assert_eq!(kept.count(), chosen.len() - lost, "{added} at {at}");
    }
}

#[test]
fn a_list_keeps_its_name_when_it_gains_a_row() {
    let mut rows = wind_rows();
    let at = position(&rows, "113000");
    rows[at] = "114000".to_owned();
    rows.insert(at + 2, "005043".to_owned());
    let records = crate::records(&winds(TITLE, &rows), "310077");
    let image = "SatelliteWinds310077Image: field_of_view_number time_displacement ";
    assert!(records.iter().any(|it| it.starts_with(image)), "{records:#?}");
    assert!(records.last().unwrap().contains(" alternative_heights images intermediate_vectors "));
}

#[test]
fn rows_under_another_qualifier_lose_their_chosen_names() {
    let mut rows = wind_rows();
    let at = position(&rows, "008021|= 27");
    rows[at] = "008021|= 16 Analysis".to_owned();
    let fields = record(&winds(TITLE, &rows), "310077");
    assert!(!fields.contains("first_guess"), "{fields}");
    assert!(fields.contains(" forecast_pressure "), "{fields}");
}

#[test]
fn a_type_name_stays_only_with_its_product() {
    let type_name =
        |catalog: &Catalog| record(catalog, "310077").split(':').next().map(String::from);
    for (title, expected) in [
        ("SATELLITE DERIVED WINDS (revised)", "SatelliteWinds310077"),
        ("", "SatelliteWinds310077"),
        ("Satellite-derived humidity", "SatelliteDerivedHumidity310077"),
    ] {
        let mut rows = wind_rows();
        rows.push("013003".to_owned());
        assert_eq!(type_name(&winds(title, &rows)).unwrap(), expected);
    }
    let other = winds(TITLE, &["001033", "001033", "005021"].map(String::from));
    assert_eq!(record(&other, "310077"), "SatelliteDerivedWinds310077: centre centre_2 azimuth");
}

#[test]
fn a_redefined_element_or_figure_loses_its_chosen_name() {
    let catalog = amended(&[
        &format!(
            "{B}012101,Road temperature,K,1,0,12\n040015,Quantization factor,Numeric,2,0,16\n"
        ),
        &format!("{C}002023,1,Lidar\n"),
        &sequence("363001", "T", &["012101", "040015", "012001"]),
    ]);
    let expected = "T363001: road_temperature quantization_factor air_temperature";
    assert_eq!(record(&catalog, "363001"), expected);
    assert!(constants(&catalog, "002023").starts_with("WindComputationMethod002023: 1=LIDAR"));
}

#[test]
fn other_master_versions_give_the_same_names() {
    let names = |version: u8, sequence: &str| {
        let tables = Catalog::new().select(TableId::new(version)).tables;
        let mut modeller = bufr_tables::model::Modeller::new(&tables);
        modeller.sequence(fxy(sequence)).unwrap();
        let records = modeller.finish().records.into_iter();
        records.flat_map(|it| it.fields).map(|field| field.name).collect::<Vec<_>>()
    };
    for sequence in ["307080", "309052", "312058", "310026", "308009", "310008", "310014"] {
        for version in [13, 14, 46] {
            assert_eq!(names(version, sequence), names(44, sequence), "{sequence} in {version}");
        }
    }
    // Version 13 has a third 021062 where later ones have 021088.
    assert!(names(13, "312060").contains(&"dry_backscatter".to_owned()));
}
