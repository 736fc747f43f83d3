//! `bufr validate`.

use std::path::PathBuf;

use bufr_jobs::Error;
use bufr_jobs::validate::{Totals, validate};

use crate::app::App;
use crate::options::Threads;
use crate::streams;

const MORE_HELP: &str = "\
The counts are over all files, and over the messages that decoded. `values` is the number of rows
that `dump --format csv` would print; `numbers` are those that are neither missing nor text.
Faults and warnings go to standard error. Only faults make the exit status 1.

Examples:
  bufr validate synop.bufr
  bufr validate --threads 1 archive/*.bufr.gz
  bufr validate --tables my-tables sample.bufr";

/// Decode every value, and print counts and faults
#[derive(Debug, clap::Args)]
#[command(after_help = MORE_HELP)]
pub struct Args {
    /// BUFR files, plain or compressed with gzip, bzip2 or compress; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    threads: Threads,
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    let Totals { messages, subsets, values, numbers, sum, faults, warnings, .. } =
        validate(&app.context_with(&args.threads), &streams::inputs(&args.files))?;
    app.terminal.summarise_warnings();
    streams::print(|out| {
        writeln!(out, "messages: {messages}\nsubsets:  {subsets}\nvalues:   {values}")?;
        writeln!(out, "numbers:  {numbers}\nsum:      {sum}")?;
        Ok(writeln!(out, "faults:   {faults}\nwarnings: {warnings}")?)
    })
}
