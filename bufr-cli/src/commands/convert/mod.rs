//! `bufr convert`.
//!
//! The inputs are read twice: first their headers, since every format needs its columns before its
//! rows, and then their data.

mod condition;
mod destination;
mod filter;
mod format;
mod inputs;
mod number;
mod progress;
mod survey;
mod text;
mod worker;

use std::path::PathBuf;

use bufr_tables::text::counted;
use bufr_typed::arrow;

use self::condition::{Area, Condition};
use self::destination::Destination;
use self::filter::Filters;
use self::format::Format;
use self::inputs::Inputs;
use self::progress::Progress;
use self::worker::{Converter, Piece};
use crate::failure::Failure;
use crate::input::Files;
use crate::moment::Moment;
use crate::options::{Options, Threads};
use crate::output::Output;
use crate::report::Report;

const FILTERS: &str = "Filters (a row must pass all)";

const EXAMPLES: &str = "\
Examples:
  bufr convert winds.bufr -o winds.parquet
  bufr convert *.bufr --columns timestamp,latitude,longitude,air_temperature -o stations.csv
  bufr convert temp.bufr --explode levels --columns pressure,air_temperature --format csv
  bufr convert all.bufr --where header.category=0 --bbox 170,-50,-170,-30 -o pacific.arrow";

/// Write a table with a row for each subset: Parquet, Arrow, CSV or JSON Lines
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// BUFR files, plain or compressed with gzip or bzip2; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The file to write; its extension gives the format [default: standard output]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,

    /// The format, where the name does not give it [default for standard output: csv]
    #[arg(long, short, value_enum)]
    format: Option<Format>,

    /// Only these columns: field names, paths, descriptors, timestamp, file, message, subset,
    /// header.centre and the like, * for all fields, or NAME=SELECTOR
    #[arg(long, short, value_name = "LIST", value_delimiter = ',')]
    columns: Vec<String>,

    /// A row for each item of this replication, such as each level of a sounding
    #[arg(long, value_name = "PATH")]
    explode: Option<String>,

    /// Write code and flag tables as words
    #[arg(long)]
    meanings: bool,

    /// Write a file for each template, with its first descriptor added to the name
    #[arg(long, requires = "output")]
    split: bool,

    /// Compare a column by = != < <= > or >=: 'air_temperature>300', header.centre=74,98,
    /// 'wind_speed!=missing' (repeatable)
    #[arg(long = "where", value_name = "CONDITION", help_heading = FILTERS)]
    #[arg(value_parser = Condition::parse)]
    conditions: Vec<Condition>,

    /// At or after this time (UTC), such as 2024-03-31T18:00
    #[arg(long, value_name = "TIME", value_parser = Moment::parse, help_heading = FILTERS)]
    since: Option<Moment>,

    /// Before this time
    #[arg(long, value_name = "TIME", value_parser = Moment::parse, help_heading = FILTERS)]
    until: Option<Moment>,

    /// In this box, in degrees; with WEST above EAST it crosses the antimeridian
    #[arg(long, value_name = "WEST,SOUTH,EAST,NORTH", allow_hyphen_values = true)]
    #[arg(value_parser = Area::parse, help_heading = FILTERS)]
    bbox: Option<Area>,

    #[command(flatten)]
    threads: Threads,
}

impl Args {
    fn table_options(&self, format: Format, filters: &Filters) -> arrow::Options {
        let own = [
            ("file", self.files.len() > 1),
            ("message", true),
            ("subset", true),
            ("item", self.explode.is_some()),
            ("*", true),
        ];
        let options = arrow::Options::new()
            .with_meanings(self.meanings)
            .with_long_numbers_as_text(format.is_text());
        let options = match &self.columns[..] {
            [] => options
                .with_columns(own.iter().filter(|(_, is_wanted)| *is_wanted).map(|(name, _)| name)),
            columns => options.with_columns(columns),
        };
        filters.add_columns(self.explode.iter().fold(options, |it, path| it.with_explode(path)))
    }
}

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    let path = args.output.clone().unwrap_or_else(|| "-".into());
    let format = Format::choose(args.format, &path, args.split)?;
    let filters = Filters::new(args)?;
    let parallel = options.parallel(&args.threads, report)?.with_batch_bytes(format.batch_bytes());
    // A name that cannot be written is better found before the inputs are read.
    let mut whole = (!args.split).then(|| Output::create(&path, &args.files)).transpose()?;
    let inputs = Inputs::new(&args.files)?;
    let progress = Progress::new(args.output.is_some());

    let table_options = args.table_options(format, &filters);
    let survey = survey::Request { args, filters: &filters, options: &table_options };
    let found = survey.run(Files::new(&inputs.paths, options), parallel.decoder(), &progress)?;
    let (mut destinations, mut tables) = (Vec::new(), Vec::new());
    for (label, table) in &found.tables {
        let output = match whole.take() {
            Some(output) => output,
            None => Output::create(&destination::labelled(&path, label), &args.files)?,
        };
        let filter = filters.bind(&table.schema())?;
        let (destination, encoding) = Destination::new(output, format, filter.schema())?;
        destinations.push(destination);
        tables.push(worker::Target { table: table.clone(), filter, encoding });
    }

    progress.begin_rows(found.messages);
    let job = worker::Job {
        targets: &tables,
        groups: &found.groups,
        filters: &filters,
        names: &inputs.names,
    };
    let (mut converted, mut skipped) = (0, 0);
    let receive = |piece| {
        match piece {
            Piece::Rows(target, rows) => destinations[target].write(rows)?,
            Piece::Done { seen, good } => {
                converted += good;
                progress.advance(seen);
            }
            Piece::Skipped(input, error) => {
                skipped += usize::from(error.byte_offset().is_some());
                progress.around(|| report.error(&inputs.names[input], &error));
            }
            Piece::Warning(input, place, cause) => {
                progress.around(|| report.warning(&inputs.names[input], place, &cause));
            }
            Piece::Failed(cause) => return Err(Failure::Fatal(cause)),
        }
        Ok(())
    };
    parallel.run(
        Files::new(&inputs.paths, options).with_warnings(report),
        |decoder| Converter::new(decoder, &job),
        receive,
    )?;
    drop(progress);

    if converted == 0 && report.fault_count() > 0 {
        return Err(Failure::Fatal("no message could be converted, so nothing is written".into()));
    }
    let rows: usize = destinations.iter().map(Destination::rows).sum();
    destinations.into_iter().try_for_each(Destination::finish)?;
    if skipped > 0 {
        let skipped = counted(skipped, "message");
        report.note(format_args!("bufr: skipped {skipped}; converted {converted}"));
    }
    if rows == 0 {
        report.note("bufr: warning: there are no rows to write");
    }
    Ok(())
}
