//! `bufr tables`.

mod check;
mod diff;
mod export;
mod grid;
mod outline;
mod search;
mod show;

use crate::failure::Failure;
use crate::options::Options;
use crate::report::Report;

/// Look up, check, compare and export tables
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    Show(show::Args),
    Search(search::Args),
    Check(check::Args),
    Diff(diff::Args),
    Export(export::Args),
}

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    match &args.command {
        Command::Show(args) => show::run(args, options, report),
        Command::Search(args) => search::run(args, options, report),
        Command::Check(args) => check::run(args, options, report),
        Command::Diff(args) => diff::run(args, options, report),
        Command::Export(args) => export::run(args, options, report),
    }
}
