//! `bufr tables check`.

use std::io::Write;
use std::path::PathBuf;

use bufr_tables::text::counted;
use bufr_tables::{Layer, TableSource};

use crate::drafting;
use crate::failure::Failure;
use crate::options::Options;
use crate::output::Output;
use crate::report::Report;

/// Report every mistake in your tables, as a build script would
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Folders of tables that add to WMO's; for one that changes WMO's entries, use --amend DIR
    #[arg(value_name = "DIR")]
    folders: Vec<PathBuf>,

    /// Fail on warnings too
    #[arg(long)]
    deny_warnings: bool,
}

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    let mut sources = options.table_sources();
    for folder in &args.folders {
        let is_it = |path| path == folder || same_file::is_same_file(path, folder).unwrap_or(false);
        if !sources.iter().map(TableSource::path).any(is_it) {
            sources.push(TableSource::add(folder));
        }
    }
    if sources.is_empty() {
        return Err(Failure::Usage("name a folder to check: DIR, or --amend DIR".into()));
    }
    let generated =
        drafting::build(sources).generate().map_err(|faults| drafting::refuse(&faults, report))?;
    drafting::warn(&generated.warnings, report);

    let layers = generated.catalog.user_layers();
    let count = |noun, of: fn(&Layer) -> usize| {
        counted(layers.iter().map(|user| of(&user.layer) + of(&user.restated)).sum(), noun)
    };
    let warnings = counted(generated.warnings.len(), "warning");
    let mut output = Output::stdout();
    writeln!(
        output,
        "{}, {} and {}: no errors, {warnings}",
        count("sequence", |layer| layer.sequences.len()),
        count("element", |layer| layer.elements.len()),
        count("code or flag table", |layer| layer.code_tables.len()),
    )?;
    output.finish()?;
    if args.deny_warnings && !generated.warnings.is_empty() {
        return Err(Failure::Fatal(format!("--deny-warnings refuses {warnings}")));
    }
    Ok(())
}
