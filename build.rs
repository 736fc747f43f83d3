//! Generates the structs of the kinds, and the types of WMO's sequences, for the categories that the features choose.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    // The tables are part of `bufr-tables`, so Cargo runs this again when they change.
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    let features = env::var("CARGO_CFG_FEATURE").unwrap_or_default();
    let features: Vec<&str> = features.split(',').collect();
    fs::write(out.join("features.rs"), require_feature_macro(&features))?;
    write_types(&features, &out)
}

#[cfg(feature = "_generator")]
fn write_types(features: &[&str], _: &Path) -> io::Result<()> {
    let categories: Vec<u8> =
        features.iter().filter_map(|it| it.strip_prefix("category-")?.parse().ok()).collect();
    let is_all = features.contains(&"all-sequences");
    bufr_tables::codegen::run_for_bufr_typed((!is_all).then_some(&categories));
    Ok(())
}

#[cfg(not(feature = "_generator"))]
fn write_types(_: &[&str], out: &Path) -> io::Result<()> {
    // A test keeps this copy of the generator's output current. It spares building the generator.
    println!("cargo::rerun-if-changed=src/kinds/generated.rs");
    fs::write(out.join("kinds.rs"), fs::read("src/kinds/generated.rs")?)?;
    fs::write(out.join("sequences.rs"), "")?;
    fs::write(out.join("codes.rs"), "")
}

/// A macro that accepts the name of a feature that is on, and fails on any other.
fn require_feature_macro(features: &[&str]) -> String {
    let mut text = "#[doc(hidden)]\n#[macro_export]\nmacro_rules! __require_feature {\n".to_owned();
    for feature in features {
        text += &format!("    ({feature:?}) => {{}};\n");
    }
    text + "    ($other:literal) => { $crate::__feature_is_off!($other); };\n}\n"
}
