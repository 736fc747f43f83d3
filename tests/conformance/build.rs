//! Emits, for every generated type, code that reads each of its fields by name in three ways.

use std::fmt::Write as _;
use std::path::PathBuf;
use std::{env, fs};

use bufr_tables::model::Modeller;
use bufr_tables::{Descriptor, Tables};
use bufr_test_support::flatten;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let categories = categories();
    let is_wanted = |it: &Descriptor| categories.as_ref().is_none_or(|all| all.contains(&it.x()));
    let tables = Tables::bundled();
    let wanted: Vec<_> = tables.sequences().map(|it| it.descriptor).filter(is_wanted).collect();
    let mut modeller = Modeller::new(&tables);
    for &sequence in &wanted {
        modeller.sequence(sequence).expect("the bundled sequences resolve");
    }
    let model = modeller.finish();

    let mut source = format!("pub const IS_COMPLETE: bool = {};\n", categories.is_none());
    let types: String = wanted.iter().map(|it| format!("Type::of::<D{it}>(),\n")).collect();
    let _ = writeln!(source, "pub static TYPES: &[Type] = &[\n{types}];");
    source.push_str(&flatten::implementations(&model));
    let path = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it")).join("flatten.rs");
    fs::write(path, source).expect("OUT_DIR is writable");
}

/// None for all of them.
fn categories() -> Option<Vec<u8>> {
    if env::var_os("CARGO_FEATURE_ALL_SEQUENCES").is_some() {
        return None;
    }
    println!("cargo::rerun-if-env-changed=BUFR_CATEGORIES");
    let list = env::var("BUFR_CATEGORIES").unwrap_or_default();
    Some(list.split_terminator(',').map(|it| it.parse().expect("a list such as 01,07")).collect())
}
