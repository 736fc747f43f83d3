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
fn the_rows_in_the_readme_give_the_struct_that_it_shows() {
    // A package has the README in its own folder.
    let places =
        ["README.md", "../README.md"].map(|it| format!("{}/{it}", env!("CARGO_MANIFEST_DIR")));
    let readme = places.iter().find_map(|it| std::fs::read_to_string(it).ok()).unwrap();
    let block = |language| readme.split("```").find_map(|it| it.strip_prefix(language)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mast.csv"), block("csv\n")).unwrap();
    let generated = Build::new().tables(folder.path()).generate().unwrap();
    assert!(generated.warnings.is_empty(), "{}", generated.warnings);
    let source = generated.module().to_formatted_text();
    assert!(block("rs\n").starts_with("pub struct") && source.contains(block("rs\n")), "{source}");
}

#[test]
fn a_large_module_has_the_same_items_though_only_its_definitions_are_formatted() {
    let generated = Build::new().select([307080, 310077, 340017]).generate().unwrap();
    let (quick, formatted) = (generated.module().to_text(), generated.module().to_formatted_text());
    assert_ne!(quick, formatted);
    let normalised = |text: &str| prettyplease::unparse(&syn::parse_file(text).unwrap());
    assert!(normalised(&quick) == normalised(&formatted));
    let definition = "\n#[derive(PartialEq)]\npub struct Date301011 {\n    \
                      /// Year (`004001`): a, 0 to 4094 in steps of 1.\n    pub year: Option<i32>,\n";
    assert!(quick.contains(definition));
    assert!(quick.starts_with("// @generated "));
}

#[test]
fn a_names_file_documents_what_it_names() {
    let folder = tempfile::tempdir().unwrap();
    let names = "FXY,Item,Name,Doc\n307192,,Hive,On a type.\n307192,001192,label,On a <field>.\n\
                 020192,1,LEAVING,On a constant.\n020194,,bees,On an element.\n020193,,food\n";
    std::fs::write(folder.path().join("names.csv"), names).unwrap();
    let build = Build::new().tables(format!("{FOLDER}/tables")).tables(folder.path());
    let source = build.generate().unwrap().module().to_formatted_text();
    for documented in [
        "/// On a type.\n///\n/// [`Hive307192View`]",
        "/// On a \\<field\\>.\n    pub label:",
        "/// On a constant.\n        pub const LEAVING:",
        "/// On an element.\n    pub bees:",
        "flag table of 3 bits.\n    pub food:",
        // The embedded tables keep the column.
        "\"020194,,bees,On an element.\\n\"",
    ] {
        assert!(source.contains(documented), "{documented}");
    }
}

#[test]
fn the_inferred_names_of_340017_say_so_on_their_fields_and_getters() {
    let source = Build::new().select([340017]).generate().unwrap().module().to_formatted_text();
    let (mut is_flagged, mut inferred) = (false, 0);
    for line in source.lines().map(str::trim) {
        is_flagged |= line.contains("is an inference");
        if let Some(item) = line.strip_prefix("pub ") {
            let is_inferred = item.trim_start_matches("fn ").starts_with("plrm_");
            assert_eq!(std::mem::take(&mut is_flagged), is_inferred, "{line}");
            inferred += usize::from(is_inferred);
        }
    }
    assert_eq!(inferred, 3 * 23);
}
