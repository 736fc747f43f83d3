//! The `bufr` program: arguments, terminal and exit status. The work is done by `bufr-jobs`.
//!
//! **This library has no stable API.** It lets the Python package bring the program along.

mod app;
mod commands;
#[cfg(feature = "convert")]
mod filters;
mod options;
#[cfg(feature = "convert")]
mod progress;
#[cfg(unix)]
mod signals;
mod streams;
mod terminal;

use std::ffi::OsString;

use bufr_jobs::Error;
use clap::{Parser, Subcommand};

use crate::app::App;
use crate::options::Options;
use crate::terminal::Terminal;

const EXAMPLES: &str = "\
Examples:
  bufr info synop.bufr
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
    #[cfg(feature = "convert")]
    Info(commands::info::Args),
    Ls(commands::ls::Args),
    Dump(commands::dump::Args),
    Validate(commands::validate::Args),
    Diff(commands::diff::Args),
    Encode(commands::encode::Args),
    #[cfg(feature = "convert")]
    Convert(commands::convert::Args),
    #[cfg(feature = "plot")]
    Plot(commands::plot::Args),

    Tables(commands::tables::Args),
    Sample(commands::sample::Args),
    Generate(commands::generate::Args),

    Completions(commands::completions::Args),
}

fn dispatch(command: Command, app: &App) -> Result<(), Error> {
    #[cfg(unix)]
    if !matches!(command, Command::Ls(_) | Command::Diff(_) | Command::Validate(_)) {
        signals::remove_unfinished_files_on_exit();
    }
    match command {
        #[cfg(feature = "convert")]
        Command::Info(args) => commands::info::run(&args, app),
        Command::Ls(args) => commands::ls::run(&args, app),
        Command::Dump(args) => commands::dump::run(&args, app),
        Command::Validate(args) => commands::validate::run(&args, app),
        Command::Diff(args) => commands::diff::run(&args, app),
        Command::Encode(args) => commands::encode::run(&args, app),
        #[cfg(feature = "convert")]
        Command::Convert(args) => commands::convert::run(&args, app),
        #[cfg(feature = "plot")]
        Command::Plot(args) => commands::plot::run(&args, app),

        Command::Tables(args) => commands::tables::run(&args, app),
        Command::Sample(args) => commands::sample::run(&args, app),
        Command::Generate(args) => commands::generate::run(&args, app),

        Command::Completions(args) => commands::completions::run(&args),
    }
}

/// Runs the program and gives its exit status. The first argument is the program's name.
pub fn run(arguments: &[OsString]) -> u8 {
    match Cli::try_parse_from(arguments) {
        Ok(Cli { command, options }) => {
            let app = App::new(options.settings(arguments));
            app.terminal.conclude(dispatch(command, &app))
        }
        Err(error) => Terminal::default().conclude_parsing(&error, arguments),
    }
}
