//! The `bufr` program.

mod cell;
mod commands;
mod digits;
mod drafting;
mod failure;
mod input;
mod json;
mod moment;
mod notice;
mod options;
mod output;
mod report;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::failure::Failure;
use crate::options::Options;
use crate::report::Report;

const EXAMPLES: &str = "\
Examples:
  bufr ls synop.bufr
  bufr dump synop.bufr
  bufr dump --format json synop.bufr > synop.json
  bufr encode synop.json -o edited.bufr
  bufr validate archive/*.bufr.gz

Exit status: 0 all good, 1 some input failed (the rest was still processed), 2 wrong usage.";

/// Read, check, convert and write BUFR, the WMO's format for observations.
#[derive(Debug, Parser)]
#[command(name = "bufr", bin_name = "bufr", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

#[derive(Debug, Subcommand)]
enum Command {
    Ls(commands::ls::Args),
    Dump(commands::dump::Args),
    Validate(commands::validate::Args),
    Encode(commands::encode::Args),
    #[cfg(feature = "convert")]
    Convert(commands::convert::Args),

    Tables(commands::tables::Args),
    Sample(commands::sample::Args),
    Generate(commands::generate::Args),

    Completions(commands::completions::Args),
}

fn run(command: Command, options: &Options, report: &Report) -> Result<(), Failure> {
    match command {
        Command::Ls(args) => commands::ls::run(&args, options, report),
        Command::Dump(args) => commands::dump::run(&args, options, report),
        Command::Validate(args) => commands::validate::run(&args, options, report),
        Command::Encode(args) => commands::encode::run(&args, options, report),
        #[cfg(feature = "convert")]
        Command::Convert(args) => commands::convert::run(&args, options, report),

        Command::Tables(args) => commands::tables::run(&args, options, report),
        Command::Sample(args) => commands::sample::run(&args, options, report),
        Command::Generate(args) => commands::generate::run(&args, options, report),

        Command::Completions(args) => commands::completions::run(&args),
    }
}

fn main() -> ExitCode {
    let report = Report::default();
    let outcome = match Cli::try_parse() {
        #[cfg(feature = "convert")]
        Ok(Cli { command: command @ Command::Convert(_), options }) => {
            run(command, &options.for_tables(), &report)
        }
        Ok(Cli { command, options }) => run(command, &options, &report),
        Err(error) => failure::from_parser(&error),
    };
    report.conclude(outcome)
}
