//! Generates the types of the `typed` target, and code that reads each of their fields.

use std::path::PathBuf;
use std::{env, fs};

use bufr_tables::Build;
use bufr_test_support::flatten;

/// With 203, 204, 207, markers, repetition, optional parts, and widths that versions changed.
const WMO: [u32; 8] = [301090, 302035, 303021, 303056, 306044, 309052, 313043, 322001];
const OWN: [u32; 6] = [340192, 340193, 340194, 340195, 340196, 340197];

fn main() {
    let build = Build::new().tables("tables").select(WMO);
    build.clone().run();
    let model = build.generate().expect("`run` has checked the tables").model;

    let types: String = WMO.iter().chain(&OWN).map(|it| format!("Type::of::<D{it}>(),")).collect();
    let mut source = format!("pub static TYPES: &[Type] = &[{types}];\n");
    source.push_str(&flatten::implementations(&model));
    let path = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it")).join("flatten.rs");
    fs::write(path, source).expect("OUT_DIR is writable");
}
