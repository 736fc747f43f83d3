//! `bufr dump`.

use std::path::{Path, PathBuf};

use bufr_jobs::{Error, dump};
use clap::ValueEnum;

use crate::app::App;
use crate::options::Threads;
use crate::streams;

const MORE_HELP: &str = "\
A message that cannot be decoded is reported on standard error, and no part of it is printed.

Examples:
  bufr dump synop.bufr | less
  bufr dump synop.bufr -o values.csv
  bufr dump --format json synop.bufr | jq '.messages[].subsets[][] | select(.descriptor == \"012101\")'
  bufr dump --master-version 13 mislabelled.bufr";

/// Print every value
#[derive(Debug, clap::Args)]
#[command(after_help = MORE_HELP)]
pub struct Args {
    /// BUFR files, plain or compressed with gzip, bzip2 or compress; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,

    /// How to print them; an OUT that ends in .json or .csv tells this too [default: text]
    #[arg(long, short, value_enum, ignore_case = true)]
    format: Option<Format>,

    #[command(flatten)]
    threads: Threads,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    /// For people: a tree with names, units and the meanings of codes
    Text,
    /// One document, from which `bufr encode` rebuilds the messages
    Json,
    /// A row for each value: message, subset, descriptor, value, unit, name
    Csv,
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    let of_name = || Format::from_str(path.extension()?.to_str()?, true).ok();
    let format = match args.format.or_else(of_name).unwrap_or(Format::Text) {
        Format::Text => dump::Format::Text,
        Format::Json => dump::Format::Json,
        Format::Csv => dump::Format::Csv,
    };
    let (context, inputs) = (app.context_with(&args.threads), streams::inputs(&args.files));
    dump::dump_to(&context, &inputs, format, streams::create(path, &inputs)?)
}
