//! `bufr generate`.

mod manifest;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use bufr_tables::text::counted;
use bufr_tables::{Descriptor, Diagnostic, Origin, codegen};

use self::manifest::Dependency;
use crate::drafting;
use crate::failure::Failure;
use crate::options::Options;
use crate::report::Report;

const MARK: &str =
    "// Written by `bufr generate`, which replaces this file. Edit the tables instead.";

const LIB: &str = "\
//! Types for BUFR sequences.

#[allow(dead_code, unused_imports, unused_variables, clippy::all, clippy::pedantic)]
mod generated;

pub use bufr_typed;

pub use self::generated::*;
";

/// Write a crate with the types of your tables, to commit instead of using a build script
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The crate's folder. Only src/generated.rs is replaced; other files are made if absent
    #[arg(long, short, visible_alias = "output", value_name = "CRATE")]
    out: PathBuf,

    /// WMO's sequences to generate too (repeatable, or joined by commas)
    #[arg(long, value_name = "FXY", value_delimiter = ',', num_args = 1.., value_parser = drafting::descriptor)]
    select: Vec<Descriptor>,

    /// Apply your tables only to the messages of this originating centre
    #[arg(long, value_name = "N")]
    for_centre: Option<u16>,

    /// The package's name [default: the folder's]
    #[arg(long, value_parser = manifest::package_name)]
    name: Option<String>,

    /// Replace a src/generated.rs that this command did not write
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    dependency: Dependency,
}

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    let sources = options.table_sources();
    if sources.is_empty() && args.select.is_empty() {
        return Err(Failure::Usage(
            "name what to generate: --tables DIR, --amend DIR or --select FXY".into(),
        ));
    }
    if options.master_version.is_some() || options.local_tables.is_some() {
        let cause = "types are generated from the bundled version and your folders, and then read any version; \
                     leave out --master-version and --local-tables";
        return Err(Failure::Usage(cause.into()));
    }
    let build = drafting::build(sources).select(&args.select);
    let build = args.for_centre.into_iter().fold(build, bufr_tables::Build::for_centre);
    let generated = build
        .generate()
        .map_err(|faults| drafting::refuse(&faults.into_iter().map(placed).collect(), report))?;
    drafting::warn(&generated.warnings, report);
    if generated.model.sequences.is_empty() {
        return Err(Failure::Fatal(
            "the tables have no sequences; add some, or name WMO's with --select".into(),
        ));
    }
    args.dependency.check()?;

    drafting::create_folder(&args.out)?;
    let source = format!("{MARK}\n\n{}", codegen::module(&generated.catalog, &generated.model));
    let source = formatted(&source, &args.out).unwrap_or(source);
    let mut files = vec![(PathBuf::from("src/generated.rs"), source)];
    let mut notes = Vec::new();
    let existing = |name: &str| {
        let path = args.out.join(name);
        path.exists()
            .then(|| String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned())
    };
    match existing("src/lib.rs").or_else(|| existing("src/main.rs")) {
        None => files.push(("src/lib.rs".into(), LIB.to_owned())),
        Some(text) if text.contains("mod generated") => {}
        Some(_) => notes.push("your own source is kept; add `pub mod generated;` to it".to_owned()),
    }
    let (line, caveat) = args.dependency.line(&args.out)?;
    match existing("Cargo.toml") {
        None => {
            files.push((
                "Cargo.toml".into(),
                manifest::text(&args.out, args.name.as_deref(), &line),
            ));
            notes.extend(caveat.map(str::to_owned));
        }
        Some(text)
            if text.contains(&line)
                || text.contains("bufr-typed") && !args.dependency.is_given() => {}
        Some(_) => notes.push(format!("your Cargo.toml is kept; it needs the dependency `{line}`")),
    }
    drafting::write_files(&args.out, &files, MARK, args.force)?;

    let types = counted(generated.model.sequences.len(), "sequence");
    report.note(format_args!("wrote the types of {types} in {}", args.out.display()));
    notes.iter().for_each(|note| report.note(format_args!("note: {note}")));
    Ok(())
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
