//! `bufr encode`.

mod document;
mod subsets;
mod table;

use std::path::PathBuf;
use std::slice;

use crate::failure::Failure;
use crate::input::{self, Input};
use crate::options::Options;
use crate::output::Output;
use crate::report::Report;

const MORE_HELP: &str = "\
If any message fails, each fault is reported and no file is written.

Examples:
  bufr dump --format json synop.bufr > synop.json    # and edit that
  bufr encode synop.json -o edited.bufr
  bufr dump --format json in.bufr | jq '.messages[].header.centre = 74' | bufr encode - -o out.bufr
  bufr encode --sequence 307080 stations.csv --centre 74 --category 0 -o synop.bufr";

/// Write BUFR from the JSON of `bufr dump`, edited or not, or from CSV
#[derive(Debug, clap::Args)]
#[command(after_help = MORE_HELP)]
pub struct Args {
    /// The file to read, plain or compressed with gzip or bzip2; - is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// The BUFR file to write; - is standard output
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,

    #[command(flatten)]
    table: table::TableArgs,
}

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    let catalog = options.catalog(report)?;
    let name = input::name(&args.input);
    let mut output = Output::create_binary(&args.output, slice::from_ref(&args.input))?;
    match Input::open(&args.input, options) {
        Ok(input) if !args.table.sequence.is_empty() => {
            let faults = table::Faults { name: &name, report };
            table::encode(input, &args.table, (options, &catalog), &mut output, faults)?
        }
        Ok(_) if args.input.extension().is_some_and(|it| it.eq_ignore_ascii_case("csv")) => {
            return Err(Failure::Usage(
                "to encode CSV, name its sequence with --sequence FXY".into(),
            ));
        }
        Ok(input) => {
            document::encode(input, &name, &catalog, options.limits(), &mut output, report)?
        }
        Err(error) => report.fault(&name, error),
    }
    if report.fault_count() > 0 && output.is_atomic() {
        return Err(Failure::Fatal(format!("{} was not written", input::name(&args.output))));
    }
    output.finish()
}
