//! A crate with the types of the user's tables.

mod manifest;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use bufr_tables::{Build, Descriptor, Diagnostic, Origin, codegen};

pub use self::manifest::{Dependency, package_name};
use crate::output::folder::{create_folder, write_files};
use crate::{Context, Error};

const MARK: &str =
    "// Written by `bufr generate`, which replaces this file. Edit the tables instead.";

const LIB: &str = "\
//! Types for BUFR sequences.

#[allow(dead_code, unused_imports, unused_variables, clippy::all, clippy::pedantic)]
mod generated;

pub use bufr_typed;

pub use self::generated::*;
";

/// What to generate beside the types of the user's tables, and where.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The crate's folder. Only `src/generated.rs` is replaced; other files are made if absent.
    pub folder: PathBuf,
    /// WMO's sequences to generate too.
    pub select: Vec<Descriptor>,
    /// The only originating centre that the user's tables apply to.
    pub for_centre: Option<u16>,
    /// The package's name; by default the folder's.
    pub name: Option<String>,
    /// Whether to replace a `src/generated.rs` that was not generated.
    pub force: bool,
    /// Where the crate finds `bufr-typed`.
    pub dependency: Dependency,
}

/// What was written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// How many sequences have a type.
    pub sequences: usize,
    /// What the user may still have to do.
    pub notes: Vec<String>,
}

/// Writes the crate.
///
/// # Errors
///
/// If the tables have errors or no sequence, or a file would replace the user's own.
pub fn generate(context: &Context, options: &Options) -> Result<Written, Error> {
    let settings = &context.settings;
    if settings.tables.is_empty() && options.select.is_empty() {
        return Err(Error::Usage(
            "name what to generate: --tables DIR, --amend DIR or --select FXY".into(),
        ));
    }
    if settings.local_tables.is_some() {
        let cause =
            "types are generated from WMO's tables and your folders; leave out --local-tables";
        return Err(Error::Usage(cause.into()));
    }
    let build = settings
        .tables
        .iter()
        .cloned()
        .fold(crate::tables::build(context), Build::source)
        .select(&options.select);
    let build = options.for_centre.into_iter().fold(build, Build::for_centre);
    let generated = build
        .generate()
        .map_err(|faults| Error::Tables(faults.into_iter().map(placed).collect()))?;
    context.observer.table_diagnostics(&generated.warnings);
    if generated.model.sequences.is_empty() {
        return Err(Error::Failed(
            "the tables have no sequences; add some, or name WMO's with --select".into(),
        ));
    }
    options.dependency.check()?;

    create_folder(&options.folder)?;
    let source = format!("{MARK}\n\n{}", codegen::module(&generated.catalog, &generated.model));
    let source = formatted(&source, &options.folder).unwrap_or(source);
    let mut files = vec![(PathBuf::from("src/generated.rs"), source)];
    let mut notes = Vec::new();
    let existing = |name: &str| {
        let path = options.folder.join(name);
        path.exists()
            .then(|| String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned())
    };
    match existing("src/lib.rs").or_else(|| existing("src/main.rs")) {
        None => files.push(("src/lib.rs".into(), LIB.to_owned())),
        Some(text) if text.contains("mod generated") => {}
        Some(_) => notes.push("your own source is kept; add `pub mod generated;` to it".to_owned()),
    }
    let (line, caveat) = options.dependency.line(&options.folder)?;
    match existing("Cargo.toml") {
        None => {
            files.push((
                "Cargo.toml".into(),
                manifest::text(&options.folder, options.name.as_deref(), &line),
            ));
            notes.extend(caveat.map(str::to_owned));
        }
        Some(text)
            if text.contains(&line)
                || text.contains("bufr-typed") && !options.dependency.is_given() => {}
        Some(_) => notes.push(format!("your Cargo.toml is kept; it needs the dependency `{line}`")),
    }
    write_files(&options.folder, &files, MARK, options.force)?;
    Ok(Written { sequences: generated.model.sequences.len(), notes })
}

/// A fault in `--select` is not in a build script.
fn placed(mut fault: Diagnostic) -> Diagnostic {
    if &*fault.origin.file == "build.rs" {
        fault.origin = Origin::default();
    }
    fault
}

/// The source as `cargo fmt` in that crate would leave it, if rustfmt is installed.
fn formatted(source: &str, folder: &Path) -> Option<String> {
    let mut command = Command::new(std::env::var_os("RUSTFMT").unwrap_or("rustfmt".into()));
    command.args(["--edition", "2024"]).current_dir(folder);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    // rustfmt reads all its input before it writes, so neither pipe can fill up and block.
    let written = child.stdin.take()?.write_all(source.as_bytes());
    let output =
        child.wait_with_output().ok().filter(|it| it.status.success() && written.is_ok())?;
    String::from_utf8(output.stdout).ok().filter(|text| text.starts_with(MARK))
}
