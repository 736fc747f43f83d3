//! What the tables supply unasked: dictated values, data categories and ecCodes' keys.

use bufr_runtime::frame::messages;
use bufr_tables::Descriptor;
use bufr_test_support::descriptors;

use super::*;

fn notes(tables: &Tables, sequence: &str, rows: [usize; 2]) -> [String; 2] {
    rows.map(|row| tables.sequence(fxy(sequence)).unwrap().rows[row].annotation.clone())
}

#[test]
fn slips_in_wmos_notes_are_corrected_in_every_version() {
    for number in [22, 33, 44, 46] {
        let tables = version(&Catalog::new(), number);
        assert_eq!(notes(&tables, "306035", [11, 12]), ["", "= 12 Salinity at a level"]);
        assert_eq!(notes(&tables, "307054", [4, 9]), ["= 2 Maximum", "= 3 Minimum"]);
    }
}

#[test]
fn a_users_copy_is_corrected_only_if_its_notes_are_as_published() {
    for (second, expected) in [
        ("= 2 Maximum", ["= 2 Maximum", "= 3 Minimum"]),
        ("= 4 Mean value", ["= 3 Minimum", "= 4 Mean value"]),
    ] {
        let rows = format!("307054,008023,= 3 Minimum\n307054,008023,{second}\n");
        let files = folder(&[("d.csv", format!("FXY1,FXY2,ElementDescription_en\n{rows}"))]);
        let mut catalog = Catalog::new();
        catalog.load(&TableSource::amend(files.path())).unwrap();
        assert_eq!(notes(&catalog.build_tables(), "307054", [0, 1]), expected);
    }
}

#[test]
fn a_whole_report_decides_the_category_before_its_parts() {
    for (list, category) in [
        ("310077", 5),
        ("315009", 1),
        ("340017", 12),
        ("310060", 21),
        ("313043", 6),
        ("301150 307080", 0),
        ("301150 315008 306035", 1),
        ("307086 302056 302022", 0),
        ("301031 321021 321022", 2),
        ("301093 302001", 1),
        ("301090 302056", 0),
        ("301011 301021 001006 012101", 4),
        ("301150 301011 012101", 255),
    ] {
        assert_eq!(Tables::bundled().default_category(&descriptors(list)), category, "{list}");
    }
}

#[test]
fn a_users_sequence_goes_by_its_rows_and_then_by_its_number() {
    let rows = "363001,,301150\n363001,,315009\n307192,,302056\n310192,,002023\n363002,,012101\n";
    let files = folder(&[("d.csv", format!("{D}{rows}"))]);
    let tables = quietly(&TableSource::add(files.path())).build_tables();
    let found =
        ["363001", "307192", "310192", "363002"].map(|it| tables.default_category(&[fxy(it)]));
    assert_eq!(found, [1, 0, 5, 255]);
}

#[test]
fn a_sequence_gets_the_category_that_real_files_give_it() {
    // These files contradict Table A, or most other files.
    let exceptions = descriptors("307022 307051 308008 308009 309007 340005");
    let Some(real) = shared("corpus/real") else { return };
    let (tables, mut compared) = (Tables::bundled(), 0);
    for path in fs::read_dir(real).unwrap().map(|entry| entry.unwrap().path()) {
        let bytes = fs::read(&path).unwrap();
        for message in messages(&bytes).flatten() {
            let list: Vec<_> = message.descriptors().collect();
            let is_report = |it: &&Descriptor| it.f() == 3 && it.x() >= 7;
            let Some(report) = list.iter().find(is_report) else { continue };
            if !report.is_local() && !exceptions.contains(report) {
                let found = tables.default_category(&list);
                assert_eq!(found, message.header().category(), "{report} in {}", path.display());
                compared += 1;
            }
        }
    }
    assert!(compared > 200, "{compared}");
}

#[test]
fn eccodes_keys_follow_the_version_and_the_centre() {
    let catalog = Catalog::new();
    let (now, then) = (version(&catalog, 44), version(&catalog, 13));
    assert!(now.elements().all(|it| now.eccodes_key(it.descriptor).is_some()));
    assert_eq!(now.eccodes_key(fxy("012101")), Some("airTemperature"));
    assert_eq!(now.with_eccodes_key("latitude"), descriptors("005001 005002"));
    assert_eq!(now.eccodes_key(fxy("014046")), Some("scaledRadiance"));
    assert_eq!(then.with_eccodes_key("scalediasiradiance"), [fxy("014046")]);
    assert!(!then.with_eccodes_key("scaledRadiance").contains(&fxy("014046")));

    let ecmwf = catalog.select(TableId::new(13).with_local(98, 0, 1)).tables;
    assert_eq!(ecmwf.eccodes_key(fxy("001211")), Some("originOfSeaSurfaceAnalysis"));
    assert_eq!(then.eccodes_key(fxy("001211")), None);
}

#[test]
fn a_users_element_table_gives_its_own_keys() {
    let files = folder(&[("element.table", "012201|roadTemperature|double|ROAD|K|2|0|16\n")]);
    let tables = quietly(&TableSource::add(files.path())).build_tables();
    assert_eq!(tables.with_eccodes_key("roadTemperature"), [fxy("012201")]);
}
