use bufr_tables::{ElementKind, Layer};

use super::*;

#[test]
fn version_44_is_whole() {
    let tables = Tables::bundled();
    assert!(tables.elements().count() >= 1844 && tables.sequences().count() >= 653);
    assert_eq!(coding(&tables, "005001"), Some((5, -9_000_000, 25)));
    assert_eq!(members(&tables, "301011"), "004001 004002 004003");
    assert_eq!(tables.sequence(fxy("301011")).unwrap().title, "Year, month, day");
    let winds = tables.sequence(fxy("310077")).unwrap();
    assert_eq!(winds.rows.len(), 127);
    assert!(winds.rows.iter().any(|row| row.annotation == "= 27 First guess"));
    assert_eq!(tables.operator_name(fxy("201129")), Some("Change data width"));
    assert_eq!(
        tables.operator_name(fxy("237255")),
        Some("Cancel use defined data present bit-map")
    );
    assert_eq!(tables.data_category(0), Some("Surface data - land"));
    assert_eq!(tables.data_category(200), Some("Reserved"));
}

#[test]
fn every_spelling_of_a_unit_gives_its_kind() {
    let tables = Tables::bundled();
    let kind = |element| tables.element(fxy(element)).unwrap().kind;
    for element in ["001003", "001032", "001033", "001034", "001035", "008046"] {
        assert_eq!(kind(element), ElementKind::Code, "{element}");
    }
    assert_eq!([kind("002002"), kind("001015")], [ElementKind::Flags, ElementKind::Text]);
    assert_eq!(kind("025139"), ElementKind::Code, "the erratum");
}

#[test]
fn code_tables_have_ranges_details_and_common_tables() {
    let tables = Tables::bundled();
    assert_eq!(meaning(&tables, "001007", 3), Some("METOP-1 (METOP-B)"));
    assert_eq!(meaning(&tables, "002019", 207), Some("SEVIRI"));
    assert_eq!(meaning(&tables, "001034", 1), None, "it depends on the centre");
    assert_eq!(meaning(&tables, "008043", 230), Some("Reserved for local use"));
    assert_eq!(meaning(&tables, "020003", 5), Some("Haze"));
    assert_eq!(meaning(&tables, "002002", 4), None, "`All 4` is not bit 4");
    assert_eq!(meaning(&tables, "011030", 1), Some("Light, in cloud"));
    let ozone = &tables.code_table(fxy("008043")).unwrap().entries[0];
    assert_eq!((ozone.meaning.as_str(), ozone.detail.as_str()), ("Ozone", "O3; 10028-15-6"));
}

#[test]
fn a_conditional_table_gives_each_meaning_with_its_condition() {
    let tables = Tables::bundled();
    let nine = meaning(&tables, "020105", 9).unwrap();
    assert!(
        nine.starts_with("Area covered by dispersed bands > 1000 km2, when 0 20 104"),
        "{nine}"
    );
    assert!(
        nine.contains("= 0; or: More than one swarm of locusts, when")
            && nine.ends_with("= 1 to 9")
    );
    assert_eq!(meaning(&tables, "020105", 12), Some("Reserved"));
    assert_eq!(meaning(&tables, "020105", 15), Some("Missing value"));
}

#[test]
fn a_layer_survives_being_written_as_csv() {
    let tables = Tables::bundled();
    let mut layer =
        Layer::from_csv(&[("n.csv", "FXY,Item,Name\n310077,\"a, \"\"b\"\"\",c\n")]).unwrap();
    for element in tables.elements() {
        let key = element.descriptor;
        layer.elements.insert(key, element.clone());
        layer.code_tables.extend(tables.code_table(key).map(|table| (key, table.clone())));
    }
    layer.sequences.extend(tables.sequences().map(|entry| (entry.descriptor, entry.clone())));
    layer.removed.insert(fxy("063001"));

    let written = layer.to_csv();
    let files: Vec<_> = written.iter().map(|(name, text)| (*name, text.as_str())).collect();
    let read = Layer::from_csv(&files).unwrap();
    assert!(read.to_csv() == written);
    assert_eq!(read.names[0].item, "a, \"b\"");
    assert_eq!(read.elements[&fxy("005001")].reference, -9_000_000);
    assert_eq!(read.code_tables.len(), layer.code_tables.len());
    for (key, entry) in &layer.sequences {
        let again = &read.sequences[key];
        assert_eq!((&again.title, again.deprecated), (&entry.title, entry.deprecated));
    }
}

#[test]
fn a_brace_in_the_printed_table_is_no_meaning() {
    let tables = Tables::bundled();
    let centres = tables.code_table("001033".parse().unwrap()).unwrap();
    assert_eq!((centres.meaning(78), centres.meaning(79)), (Some("OFFENBACH (RSMC)"), None));
    assert!(centres.entries.iter().all(|entry| entry.meaning.contains(char::is_alphanumeric)));
}
