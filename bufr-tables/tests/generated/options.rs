//! What the options of `Build` do to the source, and what they refuse.

use std::fs;

use bufr_tables::Build;

fn source(build: Build) -> String {
    build.generate().unwrap().module().to_formatted_text()
}

fn errors(build: Build) -> Vec<String> {
    build.generate().unwrap_err().iter().map(|error| error.message.clone()).collect()
}

/// The names of the structs that are defined, other than views and columns.
fn defined(source: &str) -> Vec<&str> {
    let heads = source.lines().filter_map(|line| line.trim().strip_prefix("pub struct "));
    heads
        .filter(|head| !head.contains('<'))
        .filter_map(|head| head.split([' ', '(']).next())
        .collect()
}

#[test]
fn derives_go_before_other_attributes_and_are_not_repeated() {
    let build = Build::new().select([301011, 301012]).type_attribute("Date*", "#[a(b)] /// More.");
    let build = build.type_attribute("*", "#[derive(Eq, Clone)]").derive("301011", "Eq, ::c::D,");
    let source = source(build.field_attribute("*.m*", "#[e]"));
    assert!(source.contains("#[derive(Eq, ::c::D)]\n#[a(b)]\n/// More.\npub struct Date301011 {"));
    assert!(source.contains("PartialEq)]\n#[derive(Eq)]\npub struct Time301012 {"));
    let marked = source.split("#[e]\n    pub ").skip(1).filter_map(|it| it.split(':').next());
    assert_eq!(marked.collect::<Vec<_>>(), ["month", "minute"]);
}

#[test]
fn every_choice_that_has_no_effect_is_reported() {
    let build = Build::new()
        .select([301011])
        .derive("Dtae301011", "Eq")
        .derive("codes::*", "Ord")
        .derive("*", "")
        .derive("*", "Eq Hash")
        .type_attribute("*", "non_exhaustive")
        .field_attribute("year", "#[a]")
        .field_attribute("D301011.yaer", "#[a]");
    let mut found = errors(build);
    found.sort();
    assert_eq!(
        found,
        [
            r#"`derive("*", "")`: there is nothing to add"#,
            r#"`derive("*", "Eq Hash")`: expected `,`"#,
            r#"`derive("Dtae301011", "Eq")`: no generated type matches `Dtae301011`; did you mean Date301011?"#,
            r#"`derive("codes::*", "Ord")`: no generated type matches `codes::*`"#,
            r##"`field_attribute("D301011.yaer", "#[a]")`: no generated field matches `yaer`; did you mean year?"##,
            r##"`field_attribute("year", "#[a]")`: this names no field"##,
            r#"`type_attribute("*", "non_exhaustive")`: unexpected token"#,
        ]
    );
}

#[test]
fn reuse_refuses_unknown_features_and_attributes_on_reused_types() {
    let station = || Build::new().select([301004]);
    assert!(errors(station().reuse_types_from(["category-1"]))[0].contains("category-01"));
    let build = station().reuse_types_from(["category-01"]).derive("002001", "Ord");
    assert!(errors(build)[0].ends_with("matches only types that are reused from bufr-typed"));
}

#[test]
fn an_amended_code_table_is_generated_with_all_that_contains_it() {
    let folder = tempfile::tempdir().unwrap();
    let build = || Build::new().amend(folder.path()).reuse_types_from(["all-sequences"]);
    let rows = "FXY1,Title_en,FXY2\n363001,Mast,301090\n";
    fs::write(folder.path().join("sequences.csv"), rows).unwrap();
    assert_eq!(defined(&source(build())), ["Mast363001"]);

    let rows = "FXY,CodeFigure,EntryName_en\n002001,0,Clockwork\n";
    fs::write(folder.path().join("codes.csv"), rows).unwrap();
    let source = source(build());
    let digits: Vec<_> = defined(&source).iter().map(|name| &name[name.len() - 6..]).collect();
    assert_eq!(digits, ["301004", "301090", "363001", "002001"]);
}

#[test]
fn try_run_returns_the_errors() {
    let errors = Build::new().select(["399999"]).try_run().unwrap_err();
    assert!(errors.to_string().contains("`select` names \"399999\""));
}
