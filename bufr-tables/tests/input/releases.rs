//! WMO's releases as published.

use super::*;

const NEW_IN_45: [&str; 7] = ["301134", "302065", "310101", "310102", "310103", "311014", "312072"];

fn assert_version_45(source: &TableSource) {
    let catalog = quietly(source);
    let layer = &catalog.user_layers()[0].layer;
    assert_eq!(layer.sequences.keys().copied().collect::<Vec<_>>(), NEW_IN_45.map(fxy));
    assert_eq!(meaning(&catalog.build_tables(), "002099", 4), Some("HV polarization"));
    assert_eq!(coding(&version(&catalog, 13), "014002"), Some((-3, -2048, 12)));

    // The bundled version 45 comes from ecCodes, so this compares two sources.
    let bundled = version(&Catalog::new(), 45);
    for sequence in NEW_IN_45 {
        assert_eq!(members(&catalog.build_tables(), sequence), members(&bundled, sequence));
    }
}

#[test]
fn version_45_brings_its_seven_new_sequences() {
    let Some(release) = shared("wmo-releases/v45") else { return };
    assert_version_45(&TableSource::add(&release));
    assert_version_45(&TableSource::amend(&release));
}

#[test]
fn a_combined_release_reads_as_the_split_one() {
    let Some(release) = shared("wmo-releases/v45") else { return };
    let mut paths: Vec<_> =
        fs::read_dir(release).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let names = ["BUFRCREX_TableB_en.txt", "BUFR_TableD_en.txt", "BUFRCREX_CodeFlag_en.txt"];
    let files = names.map(|name| {
        let is_part =
            |path: &&PathBuf| path.to_str().unwrap().contains(name.trim_end_matches(".txt"));
        let parts = paths.iter().filter(is_part).map(|path| fs::read_to_string(path).unwrap());
        let rows = parts.enumerate().map(|(index, text)| match index {
            0 => text,
            _ => text.split_once('\n').unwrap().1.to_owned(),
        });
        (name, rows.collect::<Vec<_>>().join("\n"))
    });
    assert_version_45(&TableSource::add(folder(&files).path()));
}

#[test]
fn version_33_loads_and_differs_only_in_wording() {
    let Some(release) = shared("wmo-releases/v33") else { return };
    let mut catalog = Catalog::new();
    let warnings = catalog.load(&TableSource::add(&release)).unwrap();
    assert!(
        warnings.len() == 1 && warnings[0].message.starts_with("this release differs"),
        "{warnings}"
    );
    let layer = &catalog.user_layers()[0];
    assert!(layer.layer.elements.is_empty() && layer.layer.sequences.is_empty());
    let bundled = version(&Catalog::new(), 33);
    assert!(
        bundled.elements().map(|element| &element.descriptor).eq(layer.restated.elements.keys())
    );

    let amended = quietly(&TableSource::amend(&release)).build_tables();
    assert!(meaning(&amended, "001036", 826_002).unwrap().contains("Southampton"));
}
