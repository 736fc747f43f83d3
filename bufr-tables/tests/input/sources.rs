//! What `add`, `amend` and `for_centre` allow.

use super::*;

const RADIATION: &str =
    "014002,\"Long-wave radiation, integrated over period specified\",J m-2,-3,-65536,17";

#[test]
fn tables_apply_to_every_message_unless_limited_to_a_centre() {
    let general = folder(&[("b.csv", format!("{B}048001,A,K,0,0,8"))]);
    let limited = folder(&[("b.csv", format!("{B}048001,A,K,0,0,9\n048002,B,K,0,0,9"))]);
    let mut catalog = quietly(&TableSource::add(limited.path()).for_centre(74));
    catalog.load(&TableSource::add(general.path())).unwrap();
    let id = |centre| TableId::new(13).with_local(centre, 0, 0);
    let width = |centre, element| Some(coding(&catalog.select(id(centre)).tables, element)?.2);
    assert_eq!(
        [width(74, "048001"), width(7, "048001"), width(7, "048002")],
        [Some(9), Some(8), None]
    );
    assert!(catalog.explain_unknown(id(7), fxy("048002")).contains("limited to centre 74"));
    assert!(catalog.build_tables().element(fxy("048002")).is_some());
    assert!(catalog.paths_read().contains(&limited.path().join("b.csv")));
}

#[test]
fn a_repeated_row_hides_no_older_version_but_fills_its_gaps() {
    let rows = format!("{B}{RADIATION}\n001044,Standard generating application,Code table,0,0,8");
    let catalog = quietly(&TableSource::add(folder(&[("b.csv", rows)]).path()));
    assert_eq!(coding(&version(&catalog, 13), "014002"), Some((-3, -2048, 12)));
    assert_eq!(coding(&version(&Catalog::new(), 13), "001044"), None);
    assert_eq!(coding(&version(&catalog, 13), "001044"), Some((0, 0, 8)));
}

#[test]
fn a_row_that_only_happens_to_match_on_the_wire_is_pointed_out() {
    let found = reports(&[("b.csv", format!("{B}012101,Soil moisture,%,2,0,16"))]);
    assert!(found[0].starts_with("warning b.csv:2 012101 is WMO's `Temperature/air"), "{found:?}");
    let found = reports(&[("d.csv", format!("{D}310101,Mine,001001"))]);
    assert_eq!(found, ["warning d.csv:2 310101 hides the entry that master version 46 has"]);
}

#[test]
fn amend_replaces_entries_in_every_version() {
    let files = folder(&[("t.csv", format!("{B}{RADIATION}\n{D}301011,Date,004001"))]);
    let tables = version(&quietly(&TableSource::amend(files.path())), 13);
    assert_eq!(coding(&tables, "014002"), Some((-3, -65536, 17)));
    assert_eq!(members(&tables, "301011"), "004001");
}

#[test]
fn a_second_source_may_not_change_the_first_without_amend() {
    let [first, second] =
        [8, 9].map(|width| folder(&[("b.csv", format!("{B}048001,A,K,0,0,{width}"))]));
    let mut catalog = quietly(&TableSource::add(first.path()));
    let errors = catalog.load(&TableSource::add(second.path())).unwrap_err();
    assert_eq!(
        summary(&errors),
        ["error b.csv:2 048001 changes the earlier entry without `amend`"]
    );
    assert_eq!(coding(&version(&catalog, 44), "048001"), Some((0, 0, 8)));
    catalog.load(&TableSource::amend(second.path())).unwrap();
    assert_eq!(coding(&version(&catalog, 44), "048001"), Some((0, 0, 9)));
}

#[test]
fn new_figures_join_the_rest_of_a_wmo_table() {
    let files =
        folder(&[("c.csv", format!("{C}008043,0,OZONE\n008043,210,Pollen\n001007,1001,Cube"))]);
    let tables = version(&quietly(&TableSource::add(files.path())), 44);
    let meanings = [0, 209, 210, 211].map(|figure| meaning(&tables, "008043", figure).unwrap());
    assert_eq!(meanings, ["Ozone", "Reserved for local use", "Pollen", "Reserved for local use"]);
    assert_eq!(
        [1, 1001].map(|figure| meaning(&tables, "001007", figure).unwrap()),
        ["ERS 1", "Cube"]
    );
}

#[test]
fn an_amended_element_keeps_only_the_figures_that_still_apply() {
    let rows = "001044,Standard generating application,Code table,0,0,6\n\
                001003,WMO Region number,Code table,0,0,4\n002001,Road class,Code table,0,0,2";
    let files = folder(&[("b.csv", format!("{B}{rows}"))]);
    // As a generated type carries them.
    let written = quietly(&TableSource::amend(files.path())).user_layers()[0].layer.to_csv();
    let written: Vec<_> = written.iter().map(|(name, text)| (*name, text.as_str())).collect();
    let tables = Tables::bundled().with(bufr_tables::Layer::from_csv(&written).unwrap().into());
    let narrowed = &tables.code_table(fxy("001044")).unwrap().entries;
    assert_eq!(*narrowed.last().unwrap().figures.end(), 63);
    assert_eq!([0, 7].map(|figure| meaning(&tables, "001003", figure)), [Some("Antarctica"), None]);
    assert!(tables.code_table(fxy("002001")).is_none());
}

#[test]
fn further_checks_can_go_on_after_errors() {
    let files =
        folder(&[("t.csv", format!("{B}048001,A,K,0,0,0\n{D}363001,A,x\n363002,B,048001"))]);
    let mut catalog = Catalog::new();
    assert_eq!(catalog.load_despite_errors(&TableSource::add(files.path())).len(), 2);
    let tables = catalog.build_tables();
    assert_eq!(members(&tables, "363002"), "048001");
    assert_eq!(
        ["048001", "363001", "363002"].map(|key| tables.is_faulty(fxy(key))),
        [true, true, false]
    );
}
