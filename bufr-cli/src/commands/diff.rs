//! `bufr diff`.

use std::path::PathBuf;

use bufr_jobs::Error;
use bufr_jobs::diff::{self, Tolerance};
use bufr_tables::selector::split_outside;

use crate::app::App;
use crate::streams;

const MORE_HELP: &str = "\
Messages and subsets are paired by their order, and values by the names of their fields.
Files that do not differ print nothing. The exit status is 1 if they differ.

Examples:
  bufr diff old.bufr new.bufr
  bufr diff old.bufr new.bufr --ignore header
  bufr diff old.bufr new.bufr --tolerance 0.1% --tolerance air_temperature=0.05";

/// Compare the headers and values of two files
#[derive(Debug, clap::Args)]
#[command(after_help = MORE_HELP)]
pub struct Args {
    /// A BUFR file, plain or compressed with gzip, bzip2 or compress; - is standard input
    #[arg(value_name = "A")]
    first: PathBuf,

    /// The file to compare it with
    #[arg(value_name = "B")]
    second: PathBuf,

    /// How far measurements may differ, in their unit or with %; or one field's (repeatable)
    #[arg(long = "tolerance", short, value_name = "[FIELD=]AMOUNT", value_parser = Tolerance::parse)]
    tolerances: Vec<Tolerance>,

    /// Do not compare these: fields, descriptors, header.centre and the like, or all of header
    #[arg(long, value_name = "LIST")]
    ignore: Vec<String>,

    /// List every difference, not only the first 20
    #[arg(long, short)]
    all: bool,
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    if streams::is_dash(&args.first) && streams::is_dash(&args.second) {
        return Err(Error::Usage("only one of the two files can be standard input".into()));
    }
    let mut options = diff::Options::default();
    options.tolerances.clone_from(&args.tolerances);
    options.ignored =
        args.ignore.iter().flat_map(|list| split_outside(list, ',')).map(str::to_owned).collect();
    options.is_complete = args.all;
    let inputs = [&args.first, &args.second].map(|path| streams::input(path));
    let outcome = streams::print(|out| diff::diff(&app.context(), &inputs, &options, out));
    // Only differences are written, so a pipe that closes has been sent some.
    if matches!(outcome, Ok(1..) | Err(Error::OutputClosed)) {
        app.terminal.fail();
    }
    outcome.map(drop)
}
