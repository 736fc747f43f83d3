//! `bufr plot`.

use std::io::Write;
use std::path::PathBuf;

use bufr_jobs::scan::Query;
use bufr_jobs::{Error, plot};

use crate::app::App;
use crate::filters::Filters;
use crate::options::Threads;
use crate::streams;

const EXAMPLES: &str = "\
Examples:
  bufr plot synop.bufr -o map.svg
  bufr plot synop.bufr --column 'mean_sea_level_pressure (hPa)' --bbox -30,30,40,72 -o europe.svg
  bufr plot winds.bufr --where 'pressure (hPa)<400' -o high.svg
  bufr plot temp.bufr --where station_id=10393 -o skew-t.svg";

/// Draw a map of values or winds, or a sounding's skew-T, as SVG
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// BUFR files, plain or compressed with gzip, bzip2 or compress; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The SVG file to write; - is standard output
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,

    /// What gives the colours: a column of the kind or any selector, perhaps with a unit, such as
    /// 'air_temperature (degC)' [default: the main quantity]
    #[arg(long, short, value_name = "SELECTOR")]
    column: Option<String>,

    /// The sort of picture [default: what suits the data]
    #[arg(long, value_enum)]
    style: Option<Style>,

    /// The rows of this kind: surface, sounding, aircraft, winds, radiances, or one of your own
    /// [default: the commonest in the files]
    #[arg(long, short, value_name = "KIND", conflicts_with = "explode")]
    kind: Option<String>,

    /// A row for each item of this replication, such as each point of a track
    #[arg(long, value_name = "PATH")]
    explode: Option<String>,

    /// The first line of the picture [default: what is drawn]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    filters: Filters,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Style {
    /// A map with a dot for each row
    Dots,
    /// A map with a wind barb for each row
    Barbs,
    /// One sounding; --where chooses which
    SkewT,
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    plot::check_file_name(&args.output)?;
    let inputs = streams::inputs(&args.files);
    let mut output = streams::create(&args.output, &inputs)?;
    let query =
        Query { kind: args.kind.clone(), explode: args.explode.clone(), ..args.filters.query() };
    let mut options = plot::Options::default();
    (options.column, options.title) = (args.column.clone(), args.title.clone());
    options.style = args.style.map(|style| match style {
        Style::Dots => plot::Style::Dots,
        Style::Barbs => plot::Style::Barbs,
        Style::SkewT => plot::Style::SkewT,
    });
    let picture = plot::plot(&app.context_with(&args.threads), &inputs, &query, &options)?;
    output.write_all(picture.svg.as_bytes())?;
    output.finish()?;
    app.terminal.note(format_args!("bufr: drew {}", picture.summary));
    for line in picture.notes.iter().chain(&picture.advice) {
        app.terminal.note(format_args!("  {line}"));
    }
    Ok(())
}
