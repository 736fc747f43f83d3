//! `bufr tables`.

mod diff;
mod export;

use std::path::PathBuf;

use bufr_jobs::{Error, tables};
use bufr_tables::text::counted;
use bufr_typed::Descriptor;

use crate::app::App;
use crate::streams;

/// Look up, check, compare and export tables
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    Show(Show),
    Search(Search),
    Check(Check),
    Diff(diff::Args),
    Export(export::Args),
}

/// Show an element with its code table, an operator, a sequence expanded, or a kind's columns
#[derive(Debug, clap::Args)]
struct Show {
    /// Descriptors such as 012101 or 310077, or kinds such as surface
    #[arg(value_name = "FXY|KIND", required = true, value_parser = Entry::parse)]
    entries: Vec<Entry>,

    /// Open nested sequences and replications to this depth only
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
}

#[derive(Clone, Debug)]
enum Entry {
    Descriptor(Descriptor),
    Kind(String),
}

impl Entry {
    fn parse(text: &str) -> Result<Self, String> {
        match crate::options::descriptor(text) {
            Err(_) if text.starts_with(char::is_alphabetic) => Ok(Self::Kind(text.into())),
            descriptor => descriptor.map(Self::Descriptor).map_err(|error| error.to_string()),
        }
    }
}

fn show(
    context: &bufr_jobs::Context,
    args: &Show,
    out: &mut dyn std::io::Write,
) -> Result<(), Error> {
    let is_descriptor = |entry: &Entry| matches!(entry, Entry::Descriptor(_));
    for (index, run) in
        args.entries.chunk_by(|a, b| is_descriptor(a) && is_descriptor(b)).enumerate()
    {
        if index > 0 {
            writeln!(out)?;
        }
        let descriptor =
            |entry: &Entry| if let Entry::Descriptor(it) = entry { Some(*it) } else { None };
        match run {
            [Entry::Kind(name)] => tables::show_kind(context, name, out)?,
            _ => tables::show(
                context,
                &run.iter().filter_map(descriptor).collect::<Vec<_>>(),
                args.depth,
                out,
            )?,
        }
    }
    Ok(())
}

/// Find elements, sequences and code figures by the words in their names
#[derive(Debug, clap::Args)]
struct Search {
    /// Words, or their beginnings, that must all be there; or the first digits of a descriptor
    #[arg(value_name = "WORD", required = true)]
    words: Vec<String>,
}

/// Report every mistake in your tables, as a build script would
#[derive(Debug, clap::Args)]
struct Check {
    /// Folders of tables that add to WMO's; for one that changes WMO's entries, use --amend DIR
    #[arg(value_name = "DIR")]
    folders: Vec<PathBuf>,

    /// Fail on warnings too
    #[arg(long)]
    deny_warnings: bool,
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    let context = &app.context();
    match &args.command {
        Command::Show(args) => streams::print(|out| show(context, args, out)),
        Command::Search(args) => {
            streams::print(|out| tables::search(context, &args.words.join(" "), out))
        }
        Command::Check(args) => check(args, app),
        Command::Diff(args) => diff::run(args, app),
        Command::Export(args) => export::run(args, app),
    }
}

fn check(args: &Check, app: &App) -> Result<(), Error> {
    let checked = tables::check(&app.context(), &args.folders)?;
    let (sequences, elements) =
        (counted(checked.sequences, "sequence"), counted(checked.elements, "element"));
    let code_tables = counted(checked.code_tables, "code or flag table");
    let warnings = counted(checked.warnings, "warning");
    streams::print(|out| {
        Ok(writeln!(out, "{sequences}, {elements} and {code_tables}: no errors, {warnings}")?)
    })?;
    if args.deny_warnings && checked.warnings > 0 {
        return Err(Error::Failed(format!("--deny-warnings refuses {warnings}")));
    }
    Ok(())
}
