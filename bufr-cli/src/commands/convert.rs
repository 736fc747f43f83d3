//! `bufr convert`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use bufr_jobs::Error;
use bufr_jobs::convert::{self, Destination};
use bufr_jobs::copy::{self, HeaderChange};
use bufr_jobs::scan::Query;
use bufr_tables::selector::split_outside;
use bufr_tables::text::{counted, printable};

use crate::app::App;
use crate::filters::Filters;
use crate::options::Threads;
use crate::streams;

const EXAMPLES: &str = "\
Examples:
  bufr convert winds.bufr -o winds.parquet
  bufr convert *.bufr --kind surface --columns 'station_id,time,air_temperature (degC)'
  bufr convert temp.bufr --explode levels --columns pressure,air_temperature --format csv
  bufr convert all.bufr --where header.category=0 --bbox 170,-50,-170,-30 -o pacific.arrow
  bufr convert a.bufr b.bufr --where wmo_block_number=10 --set header.centre=78 -o germany.bufr";

/// Write the subsets as a table (Parquet, Arrow, CSV, JSON Lines), or some of them as BUFR
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// BUFR files, plain or compressed with gzip, bzip2 or compress; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The file to write; its extension gives the format [default: standard output]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,

    /// The format, where the name does not give it [default for standard output: csv]
    #[arg(long, short, value_enum)]
    format: Option<Format>,

    /// One table by meaning, from any template: surface, sounding, aircraft, winds, radiances, or
    /// a kind of your own. `bufr tables show KIND` lists its columns
    #[arg(long, short, value_name = "KIND", conflicts_with = "explode")]
    kind: Option<String>,

    /// In place of the table, tell which elements fill each column of the kind, or why none do
    #[arg(long, requires = "kind")]
    #[arg(conflicts_with_all = ["output", "format", "columns", "conditions", "since", "until", "bbox", "changes"])]
    explain: bool,

    /// Only these columns: field names, paths, descriptors, timestamp, file, message, subset,
    /// header.centre and the like, * for all fields, or NAME=SELECTOR. A selector may have
    /// qualifiers and a unit: 'air_temperature{sensor_height=2} (degC)'
    #[arg(long, short, value_name = "LIST")]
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

    /// In BUFR that is written, change a field of the header: header.centre=74 (repeatable)
    #[arg(long = "set", value_name = "header.FIELD=VALUE", value_parser = HeaderChange::parse)]
    changes: Vec<HeaderChange>,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    filters: Filters,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Parquet,
    /// The Arrow IPC file format, also called Feather
    Arrow,
    /// The Arrow IPC stream format, for pipes
    Arrows,
    Csv,
    /// A JSON object on each line
    Jsonl,
    /// The chosen subsets, each under the header of its message
    Bufr,
}

impl Args {
    /// The format of the table, or none for BUFR.
    fn format(&self, path: &Path) -> Result<Option<convert::Format>, Error> {
        let is_stdout = streams::is_dash(path);
        let format = match self.format {
            Some(Format::Parquet) => Some(convert::Format::Parquet),
            Some(Format::Arrow) => Some(convert::Format::Arrow),
            Some(Format::Arrows) => Some(convert::Format::Arrows),
            Some(Format::Csv) => Some(convert::Format::Csv),
            Some(Format::Jsonl) => Some(convert::Format::Jsonl),
            Some(Format::Bufr) => None,
            None if is_stdout => Some(convert::Format::Csv),
            None if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("bufr")) => None,
            None => Some(convert::Format::of_path(path).ok_or_else(|| {
                Error::Usage(format!(
                    "{} does not end in .parquet, .arrow, .csv, .jsonl or .bufr; rename it or give --format",
                    printable(&path.to_string_lossy())
                ))
            })?),
        };
        let cause = match is_stdout {
            _ if format.is_some() && !self.changes.is_empty() => {
                "--set changes the header of BUFR, which a table does not have; give -o FILE.bufr"
            }
            _ if format.is_some() && self.split && self.kind.is_some() => {
                "--kind gives one table for all templates, so it cannot be used with --split"
            }
            true if self.split => "--split needs a file name to build on; give -o FILE",
            true if !format.is_some_and(convert::Format::is_text) && io::stdout().is_terminal() => {
                "this format is binary, and the output is a terminal; give -o FILE"
            }
            _ => return Ok(format),
        };
        Err(Error::Usage(cause.into()))
    }

    fn query(&self) -> Query {
        Query {
            columns: self
                .columns
                .iter()
                .flat_map(|list| split_outside(list, ','))
                .map(str::to_owned)
                .collect(),
            kind: self.kind.clone(),
            explode: self.explode.clone(),
            meanings: self.meanings,
            ..self.filters.query()
        }
    }
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    if let Some(kind) = args.kind.as_ref().filter(|_| args.explain) {
        let inputs = streams::inputs(&args.files);
        return streams::print(|out| {
            bufr_jobs::tables::explain_kind(&app.context(), kind, &inputs, out)
        });
    }
    let path = args.output.clone().unwrap_or_else(|| "-".into());
    let (format, inputs) = (args.format(&path)?, streams::inputs(&args.files));
    let destination = match args.split {
        true => Destination::Split(path),
        false => Destination::Single(streams::create(&path, &inputs)?),
    };
    let context = app.context_with(&args.threads);
    // Rows on the same terminal would tear the bar.
    let bar = app.terminal.bar.show(args.output.is_some() || !io::stdout().is_terminal());
    let totals = match format {
        Some(format) => convert::convert(&context, &inputs, &args.query(), format, destination),
        None => copy::copy(&context, &inputs, &args.query(), &args.changes, destination),
    }?;
    drop(bar);

    if totals.skipped > 0 {
        let skipped = counted(totals.skipped as usize, "message");
        app.terminal.note(format_args!("bufr: skipped {skipped}; converted {}", totals.messages));
    }
    if let Some(kind) = args.kind.as_ref().filter(|_| totals.passed_over > 0) {
        let (others, kind) = (counted(totals.passed_over as usize, "message"), printable(kind));
        app.terminal.note(format_args!("bufr: passed over {others} of other kinds than {kind}"));
    }
    if totals.rows == 0 {
        let rows = if format.is_some() { "rows" } else { "subsets" };
        app.terminal.note(format_args!("bufr: warning: there are no {rows} to write"));
    }
    Ok(())
}
