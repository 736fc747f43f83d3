//! `bufr ls`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use bufr_jobs::{Error, list};

use crate::app::App;
use crate::streams;

const MORE_HELP: &str = "\
`master` and `local` are the table versions, and `packing` says whether the data is compressed.
With several files, each line starts with its file's name. No tables are needed.

Examples:
  bufr ls synop.bufr
  bufr ls --header archive/*.bufr.gz | less
  bufr ls mixed.bufr | awk '{ print $12 }' | sort | uniq -c    # messages for each template";

/// List messages, a line for each, from their headers alone
#[derive(Debug, clap::Args)]
#[command(after_help = MORE_HELP)]
pub struct Args {
    /// BUFR files, plain or compressed with gzip, bzip2 or compress; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Start with a line of column titles, as is done anyway on a terminal
    #[arg(long)]
    header: bool,
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    let is_terminal = io::stdout().is_terminal();
    let options = list::Options { titles: args.header || is_terminal, flush_lines: is_terminal };
    streams::print(|out| list::list(&app.context(), &streams::inputs(&args.files), options, out))
}
