use super::*;

fn local(master: u8, centre: u16, sub_centre: u16, version: u8) -> TableId {
    TableId::new(master).with_local(centre, sub_centre, version)
}

#[test]
fn each_version_has_its_own_entries() {
    let catalog = Catalog::new();
    let at = |number, element| coding(&version(&catalog, number), element);
    assert_eq!(at(13, "014002"), Some((-3, -2048, 12)));
    assert_eq!(at(9, "014002"), Some((-3, -2048, 12)));
    assert_eq!(at(14, "014002"), Some((-3, -65536, 17)));
    assert_ne!(at(37, "015083").unwrap(), at(38, "015083").unwrap());
    assert!(version(&catalog, 30).sequence(fxy("310077")).is_none());
    assert!(version(&catalog, 44).sequence(fxy("310101")).is_none());
    assert!(version(&catalog, 45).sequence(fxy("310101")).is_some());

    let old = version(&catalog, 13);
    let name = &old.element(fxy("014002")).unwrap().name;
    assert_eq!(name, "Long-wave radiation, integrated over period specified");
    assert_eq!(old.elements().count(), 1296);
}

#[test]
fn code_tables_follow_the_version() {
    let catalog = Catalog::new();
    assert_eq!(meaning(&version(&catalog, 13), "013040", 7), Some("Desert"));
    assert_eq!(meaning(&version(&catalog, 44), "013040", 7), Some("Inland water"));
    assert_eq!(meaning(&version(&catalog, 13), "013040", 0), Some("Land"));
    for number in [45, 46] {
        assert_eq!(meaning(&version(&catalog, number), "002099", 4), Some("HV polarization"));
    }
    // Version 13 has another element here, so version 44's flags do not describe it.
    assert!(version(&catalog, 13).code_table(fxy("033066")).is_none());
}

#[test]
fn a_version_we_lack_gives_the_nearest_later_one() {
    let catalog = Catalog::new();
    for (declared, used) in [(1, 2), (3, 6), (5, 6), (47, 46), (255, 46)] {
        let selection = catalog.select(TableId::new(declared));
        let warning = format!("master version {declared} is not known, so {used} is used");
        assert_eq!((selection.master_version, selection.warning), (used, Some(warning)));
    }
    assert!((6..=46).all(|number| catalog.select(TableId::new(number)).warning.is_none()));
}

#[test]
fn local_tables_go_by_centre_sub_centre_and_version() {
    let catalog = Catalog::new();
    let name = |id, element| Some(catalog.select(id).tables.element(fxy(element))?.name.clone());
    assert_eq!(name(local(13, 98, 0, 1), "013194").unwrap(), "Total column water");
    assert_eq!(name(local(13, 98, 77, 1), "013194").unwrap(), "Total column water");
    assert_eq!(name(local(13, 74, 98, 1), "013194"), None);
    assert!(!catalog.select(local(13, 98, 0, 102)).has_local);

    let local_count =
        |id| catalog.select(id).tables.elements().filter(|e| e.descriptor.is_local()).count();
    assert_eq!([local_count(local(14, 78, 0, 1)), local_count(local(14, 78, 10, 1))], [118, 28]);
    assert_eq!([local_count(local(19, 254, 0, 1)), local_count(local(25, 254, 0, 1))], [31, 5]);
    assert!(catalog.select(local(19, 78, 0, 1)).has_local);
}

#[test]
fn meteo_france_opera_and_jma_are_bundled() {
    let catalog = Catalog::new();
    let at = |id, element| coding(&catalog.select(id).tables, element);
    assert_eq!(at(local(16, 85, 0, 14), "031192"), Some((0, 0, 32)));
    assert_eq!(at(local(16, 85, 0, 0), "031192"), None);
    for version in [0, 1] {
        assert_eq!(at(local(8, 34, 0, version), "031003"), Some((0, 0, 8)));
        assert_eq!(at(local(12, 34, 5, version), "001210"), Some((0, 80_000_000, 24)));
    }
    // OPERA redefines WMO's rain rate. Edition 3 writes its centre 65535 as 255 twice.
    assert_eq!(at(TableId::new(13), "021036"), Some((7, 0, 12)));
    for id in [local(13, 247, 0, 8), local(13, 65535, 0, 6), local(13, 255, 255, 6)] {
        assert_eq!(at(id, "021036"), Some((2, 0, 16)));
    }
    assert_eq!(at(local(16, 41, 0, 8), "021198"), None);
}

#[test]
fn a_draft_under_the_missing_centre_keeps_the_entries_of_wmo() {
    let at = |id, element| coding(&Catalog::new().select(id).tables, element);
    assert_eq!(at(local(6, 255, 0, 1), "029002"), Some((0, 0, 2)));
    assert_eq!(at(local(44, 255, 0, 1), "029002"), Some((0, 0, 3)));
    assert_eq!(at(local(44, 255, 0, 1), "021036"), Some((7, 0, 12)));
    assert_eq!(at(local(44, 255, 0, 1), "029193"), Some((2, -18000, 16)));
}

#[test]
fn overrides_replace_what_the_message_declares() {
    let mut catalog = Catalog::new();
    catalog.set_master_version(Some(13));
    catalog.set_local_tables(Some((98, 1)));
    let selection = catalog.select(local(30, 74, 3, 0));
    assert_eq!((selection.master_version, selection.has_local), (13, true));
    assert_eq!(coding(&selection.tables, "014002"), Some((-3, -2048, 12)));
    catalog.set_master_version(None);
    assert_eq!(catalog.select(TableId::new(30)).master_version, 30);
}

#[test]
fn another_master_table_is_not_read_as_meteorology() {
    let id = TableId { master_table: 10, ..TableId::new(2) };
    let selection = Catalog::new().select(id);
    assert_eq!(coding(&selection.tables, "012001"), None);
    assert_eq!(coding(&selection.tables, "031001"), Some((0, 0, 8)));
    assert_eq!(selection.warning.unwrap(), "master table 10 is not bundled");
}

#[test]
fn an_unknown_descriptor_is_explained() {
    let ocean = TableId { master_table: 10, ..TableId::new(2) };
    for (id, descriptor, cause) in [
        (TableId::new(44), "310101", "first defined in master version 45"),
        (TableId::new(30), "014061", "last defined in master version"),
        (
            TableId::new(50),
            "047190",
            "master version 50 read as 46, local version 0): master versions up to 46",
        ),
        (TableId::new(20), "047190", "no master version defines it"),
        (local(13, 74, 0, 1), "001201", "local to centre 74, whose local version 1 is not bundled"),
        (local(13, 98, 0, 102), "013194", "it is in centre 98's local version 0, 1, 101,"),
        (local(13, 98, 0, 1), "062001", "not in centre 98's local version 1"),
        (local(13, 98, 0, 102), "013194", "(--local-tables 98:101)"),
        (local(11, 65535, 0, 4), "321193", "(--local-tables 65535:6)"),
        (local(16, 41, 0, 1), "321204", "centre 247 (OPERA) has it; if the message follows"),
        (ocean, "012001", "master table 10 is not bundled; load"),
    ] {
        let line = Catalog::new().explain_unknown_with_options(id, fxy(descriptor));
        assert!(
            line.contains(cause) && line.contains(descriptor) && !line.contains('\n'),
            "{line}"
        );
    }
}
