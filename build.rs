//! Generates the types of WMO's sequences, for the categories that the features choose.

fn main() {
    // The tables are part of `bufr-tables`, so Cargo runs this again when they change.
    println!("cargo::rerun-if-changed=build.rs");
    let is_on = |feature: &str| std::env::var_os(format!("CARGO_FEATURE_{feature}")).is_some();
    let categories: Vec<u8> = (0..64).filter(|x| is_on(&format!("CATEGORY_{x:02}"))).collect();
    bufr_tables::codegen::run_for_bufr_typed((!is_on("ALL_SEQUENCES")).then_some(&categories));
}
