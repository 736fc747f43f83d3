//! `bufr ls`.

use std::io::Write;
use std::path::PathBuf;

use crate::failure::Failure;
use crate::input;
use crate::options::Options;
use crate::output::Output;
use crate::report::Report;

/// List messages, a line for each, from their headers alone
#[derive(Debug, clap::Args)]
pub struct Args {
    /// BUFR files, plain or compressed with gzip or bzip2; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    let mut output = Output::stdout();
    input::for_each_message(&args.files, options, report, |_, message| {
        Ok(writeln!(output, "{} {}", message.number().unwrap_or(0), message.offset())?)
    })?;
    output.finish()
}
