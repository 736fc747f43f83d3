//! The source that the generator writes.

mod options;

use bufr_tables::{Build, codegen};
use bufr_test_support::assert_snapshot;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/generated");

fn source(build: Build) -> String {
    let generated = build.tables(format!("{FOLDER}/tables")).generate().unwrap();
    codegen::module(&generated.catalog, &generated.model)
}

#[test]
fn a_small_table_gives_the_golden_file() {
    assert_snapshot(format!("{FOLDER}/expected.rs"), &source(Build::new()));
}

#[test]
fn a_large_module_has_the_same_items_though_only_its_definitions_are_formatted() {
    let generated = Build::new().select([307080, 310077, 340017]).generate().unwrap();
    let (quick, formatted) = (generated.module().to_text(), generated.module().to_formatted_text());
    assert_ne!(quick, formatted);
    let normalised = |text: &str| prettyplease::unparse(&syn::parse_file(text).unwrap());
    assert!(normalised(&quick) == normalised(&formatted));
    let definition = "\n#[derive(Clone, Default, PartialEq)]\npub struct Date301011 {\n    \
                      /// Year (`004001`): a, 0 to 4094 in steps of 1.\n    pub year: Option<i32>,\n";
    assert!(quick.contains(definition));
    assert!(quick.starts_with("// @generated "));
}
