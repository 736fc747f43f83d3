//! Generates a module for each folder. They clash with one another, so each is a build of its own.

use std::error::Error;
use std::path::Path;

use bufr_tables::{Build, codegen};

fn main() -> Result<(), Box<dyn Error>> {
    let out = std::env::var("OUT_DIR")?;
    for draft in ["satellite-winds", "sentinel3-water", "iasi-pc-scores"] {
        let folder = format!("drafts/{draft}");
        println!("cargo::rerun-if-changed={folder}");
        write(Build::new().amend(folder), &Path::new(&out).join(format!("{draft}.rs")))?;
    }
    println!("cargo::rerun-if-changed=odd");
    write(Build::new().tables("odd"), &Path::new(&out).join("odd.rs"))
}

/// As `Build::run`, without its warnings, which these tables are known to have.
fn write(build: Build, path: &Path) -> Result<(), Box<dyn Error>> {
    let generated = build.generate()?;
    Ok(std::fs::write(path, codegen::module(&generated.catalog, &generated.model))?)
}
