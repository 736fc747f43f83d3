//! `bufr validate`.

use std::path::PathBuf;

use bufr_jobs::Error;
use bufr_jobs::validate::{Options, Totals, validate_with};

use crate::app::App;
use crate::options::Threads;
use crate::streams;

const MORE_HELP: &str = "\
The counts are over all files, and over the messages that decoded. `values` is the number of rows
that `dump --format csv` would print; `numbers` are those that are neither missing nor text.
Faults and warnings go to standard error. Faults make the exit status 1.

Examples:
  bufr validate synop.bufr
  bufr validate --plausible --deny-warnings synop.bufr
  bufr validate --threads 1 archive/*.bufr.gz
  bufr validate --tables my-tables sample.bufr";

/// Decode every value, and print counts and faults
#[derive(Debug, clap::Args)]
#[command(after_help = MORE_HELP)]
pub struct Args {
    /// BUFR files, plain or compressed with gzip, bzip2 or compress; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Warn of values outside their plausible range, and of dates that do not exist
    #[arg(long)]
    plausible: bool,

    /// The same, with this CSV file of ranges as well as the bundled ones
    #[arg(long, value_name = "FILE")]
    ranges: Vec<PathBuf>,

    /// Exit with status 1 if there is any warning
    #[arg(long)]
    deny_warnings: bool,

    #[command(flatten)]
    threads: Threads,
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    let mut options = Options::default();
    options.is_plausibility_checked = args.plausible;
    options.ranges = streams::inputs(&args.ranges);
    options.deny_warnings = args.deny_warnings;
    let Totals { messages, subsets, values, numbers, sum, faults, warnings, .. } =
        validate_with(&app.context_with(&args.threads), &streams::inputs(&args.files), &options)?;
    app.terminal.summarise_warnings();
    streams::print(|out| {
        writeln!(out, "messages: {messages}\nsubsets:  {subsets}\nvalues:   {values}")?;
        writeln!(out, "numbers:  {numbers}\nsum:      {sum}")?;
        Ok(writeln!(out, "faults:   {faults}\nwarnings: {warnings}")?)
    })
}
