//! `bufr sample`.

use std::io::Write;
use std::path::PathBuf;

use bufr_jobs::{Error, sample};
use bufr_typed::Descriptor;

use crate::app::App;
use crate::streams;

/// Write a valid message for a sequence, with made-up values
#[derive(Debug, clap::Args)]
pub struct Args {
    /// A sequence, or any list of descriptors as in Section 3
    #[arg(value_name = "FXY", required = true, value_parser = crate::options::descriptor)]
    descriptors: Vec<Descriptor>,

    /// The file to write; - is standard output
    #[arg(long, short, value_name = "OUT.bufr")]
    output: PathBuf,

    /// How many subsets
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    subsets: u16,

    /// Compress the message
    #[arg(long, alias = "compressed")]
    compress: bool,

    /// The same seed gives the same message
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// The originating centre [default: 255, as `bufr tables export`]
    #[arg(long, value_name = "N")]
    centre: Option<u16>,

    /// The originating sub-centre
    #[arg(long, value_name = "N", default_value_t = 0)]
    sub_centre: u16,

    /// The local table version [default: 1 with --tables or --amend, else 0]
    #[arg(long, value_name = "N")]
    local_version: Option<u8>,

    /// The data category of Table A [default: what suits the sequence]
    #[arg(long, value_name = "N")]
    category: Option<u8>,
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    let options = sample::Options {
        descriptors: args.descriptors.clone(),
        subsets: args.subsets,
        compress: args.compress,
        seed: args.seed,
        centre: args.centre,
        sub_centre: args.sub_centre,
        local_version: args.local_version,
        category: args.category,
    };
    let sample = sample::sample(&app.context(), &options)?;
    let mut output = streams::create_binary(&args.output, &sample.table_files)?;
    output.write_all(&sample.message)?;
    output.finish()
}
