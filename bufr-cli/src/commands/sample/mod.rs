//! `bufr sample`.

mod bitmaps;
mod subset;
mod values;

use std::io::Write;
use std::path::PathBuf;

use bufr_runtime::encode::{Scratch, Sink};
use bufr_runtime::frame::write_message;
use bufr_tables::{Descriptor, TableId};
use bufr_typed::Header;

use self::subset::Sampler;
use crate::drafting;
use crate::failure::Failure;
use crate::options::Options;
use crate::output::Output;
use crate::report::Report;

/// Write a valid message for a sequence, with made-up values
#[derive(Debug, clap::Args)]
pub struct Args {
    /// A sequence, or any list of descriptors as in Section 3
    #[arg(value_name = "FXY", required = true, value_parser = drafting::descriptor)]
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

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    let mut catalog = options.catalog(report)?;
    let (centre, version) = drafting::default_local_tables(&catalog, options);
    let (centre, version) = (args.centre.unwrap_or(centre), args.local_version.unwrap_or(version));

    // The message must be written with the tables that it declares.
    catalog.set_local_tables(None);
    let selection = catalog.select(TableId::default().with_local(centre, args.sub_centre, version));
    if let Some(warning) = &selection.warning {
        report.note(format_args!("warning: {warning}"));
    }
    let limits = options.limits();
    let layout = drafting::layout(&selection.tables, &args.descriptors, &limits, report)?;
    if layout.root().fixed_cost.saturating_mul(args.subsets.into()) > limits.values {
        let cause = format!(
            "the message would have more than {} values; ask for fewer --subsets",
            limits.values
        );
        return Err(Failure::Fatal(cause));
    }

    let mut sampler = Sampler::new(&selection.tables, &layout, args.seed, args.compress);
    let header = Header::new()
        .with_centre(centre)
        .with_sub_centre(args.sub_centre)
        .with_master_version(selection.master_version)
        .with_local_version(version)
        .with_category(args.category.unwrap_or_else(|| category(&args.descriptors)))
        .with_typical_time(sampler.time())
        .with_compression(args.compress);
    let (mut scratch, mut message) = (Scratch::default(), Vec::new());
    let mut sink = Sink::new(&layout, args.compress, &mut scratch);
    sink.set_limit(limits.values);
    let subsets = usize::from(args.subsets);
    (0..subsets)
        .try_for_each(|index| sampler.write_subset(index, &mut sink))
        .and_then(|()| {
            write_message(&header, &args.descriptors, subsets, sink.finish()?, &mut message)
        })
        .map_err(|error| Failure::Fatal(format!("no message can be made: {error}")))?;

    let mut output = Output::create_binary(&args.output, catalog.paths_read())?;
    output.write_all(&message)?;
    output.finish()
}

/// Table A's category for the Table D category of the last sequence; 255 is "other".
pub fn category(descriptors: &[Descriptor]) -> u8 {
    match descriptors.iter().rfind(|it| it.f() == 3).map(|it| it.x()) {
        Some(2 | 5 | 7) => 0,
        Some(8) => 1,
        Some(3 | 9) => 2,
        Some(4 | 10 | 40) => 3,
        Some(11) => 4,
        Some(21) => 6,
        Some(16) => 7,
        Some(22) => 8,
        Some(18) => 10,
        Some(12) => 12,
        Some(6 | 15) => 31,
        Some(13) => 101,
        _ => 255,
    }
}
