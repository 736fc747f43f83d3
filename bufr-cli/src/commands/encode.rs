//! `bufr encode`.

use std::io::Write;
use std::path::PathBuf;

use bufr_jobs::encode::{self, DateOrder, DecimalMark, TableOptions, UtcOffset};
use bufr_jobs::{DateTime, Error};
use bufr_tables::selector::find_outside;
use bufr_tables::text::printable;
use bufr_typed::Descriptor;

use crate::app::App;
use crate::streams;

const CSV: &str = "From CSV";
const COLUMNS: &str = "Columns of CSV";

const MORE_HELP: &str = "\
If any message fails, each fault is reported and no file is written.

Examples:
  bufr dump --format json synop.bufr > synop.json    # and edit that
  bufr encode synop.json -o edited.bufr
  bufr dump --format json in.bufr | jq '.messages[].header.centre = 74' | bufr encode - -o out.bufr
  bufr encode --sequence 307080 stations.csv --centre 74 --category 0 -o synop.bufr
  bufr encode --sequence 301150,307080 logger.dat --rename 'AirTC=air_temperature (degC)' \\
      --ignore BattV --set wigos_id=0-20000-0-06260 --missing=-999 -o synop.bufr
  bufr encode --mapping aws-template.json aws.csv -o synop.bufr";

/// Write BUFR from the JSON of `bufr dump`, edited or not, or from CSV or .xlsx
#[derive(Debug, clap::Args)]
#[command(after_help = MORE_HELP, group = clap::ArgGroup::new("table").args(["sequence", "mapping"]))]
pub struct Args {
    /// The file to read, plain or compressed with gzip, bzip2 or compress; - is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// The BUFR file to write; - is standard output
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,

    /// Write nothing, and exit with status 1, if there is any warning
    #[arg(long)]
    deny_warnings: bool,

    #[command(flatten)]
    table: TableArgs,

    #[command(flatten)]
    columns: ColumnArgs,
}

#[derive(Debug, clap::Args)]
struct TableArgs {
    /// Read CSV whose columns are the fields of this sequence, or of several: 301150,307080
    #[arg(long, value_name = "FXY", value_delimiter = ',', help_heading = CSV)]
    sequence: Vec<Descriptor>,

    /// Read CSV as this JSON template of csv2bufr describes it, and write a message for each row
    #[arg(long, value_name = "FILE", help_heading = CSV)]
    mapping: Option<PathBuf>,

    /// The sheet of a workbook [default: the first with a known title]
    #[arg(long, value_name = "NAME", requires = "table", help_heading = CSV)]
    sheet: Option<String>,

    /// A CSV file of plausible ranges, to use as well as the bundled ones
    #[arg(long, value_name = "FILE", requires = "table", help_heading = CSV)]
    ranges: Vec<PathBuf>,

    /// Compress the data; rows with the same replication counts then share a message
    #[arg(long, alias = "compressed", requires = "table", help_heading = CSV)]
    compress: bool,

    /// The most rows in one message; messages also end before 500 kB
    #[arg(long, value_name = "N", default_value_t = u16::MAX, requires = "table", help_heading = CSV)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    max_subsets: u16,

    /// The decimal mark, where the file leaves a number such as 1,234 in doubt
    #[arg(long, value_enum, value_name = "MARK", requires = "table", help_heading = CSV)]
    decimal: Option<Mark>,

    /// The originating centre (Common Code Table C-11) [default: missing]
    #[arg(long, value_name = "N", requires = "table", help_heading = CSV)]
    centre: Option<u16>,

    /// The originating sub-centre
    #[arg(long, value_name = "N", default_value_t = 0, requires = "table", help_heading = CSV)]
    sub_centre: u16,

    /// The data category (Table A) [default: what suits the sequence]
    #[arg(long, value_name = "N", requires = "table", help_heading = CSV)]
    category: Option<u8>,

    /// The international data sub-category (Common Code Table C-13) [default: none]
    #[arg(long, value_name = "N", requires = "table", help_heading = CSV)]
    international_subcategory: Option<u8>,

    /// The centre's own data sub-category
    #[arg(long, value_name = "N", requires = "table", help_heading = CSV)]
    local_subcategory: Option<u8>,

    /// The update sequence number: 0 for an original, more for corrections
    #[arg(long, value_name = "N", default_value_t = 0, requires = "table", help_heading = CSV)]
    update_sequence: u8,

    /// The edition of BUFR
    #[arg(long, value_name = "N", default_value_t = 4, requires = "table", help_heading = CSV)]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=4))]
    edition: u8,

    /// Mark the data as other than observed
    #[arg(long, requires = "table", help_heading = CSV)]
    not_observed: bool,

    /// The header's time, such as 2024-03-31T18:00 [default: the earliest in each message]
    #[arg(long, value_name = "TIME", value_parser = DateTime::parse, requires = "table", help_heading = CSV)]
    typical_time: Option<DateTime>,
}

#[derive(Debug, clap::Args)]
struct ColumnArgs {
    /// Take a column for a field, in a unit: 'AirTC=air_temperature (degC)'
    #[arg(long, value_name = "COLUMN=SELECTOR", value_parser = pair, requires = "table", help_heading = COLUMNS)]
    rename: Vec<(String, String)>,

    /// Leave a column out; Batt* stands for all that start so
    #[arg(long, value_name = "COLUMN", requires = "table", help_heading = COLUMNS)]
    ignore: Vec<String>,

    /// Give a field one value in every row: wigos_id=0-20000-0-06260
    #[arg(long, value_name = "SELECTOR=VALUE", value_parser = pair, requires = "table", help_heading = COLUMNS)]
    set: Vec<(String, String)>,

    /// What the file has in place of an empty cell: -999,///
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true, requires = "table", help_heading = COLUMNS)]
    missing: Vec<String>,

    /// A table with a row for each station, whose columns are added to the rows with the same key
    #[arg(long, value_name = "FILE", requires = "table", help_heading = COLUMNS)]
    stations: Option<PathBuf>,

    /// The column that is that key [default: the only one that both tables have]
    #[arg(long, value_name = "COLUMN", requires = "stations", help_heading = COLUMNS)]
    key: Option<String>,

    /// The order of day, month and year, where the dates leave it in doubt
    #[arg(long, value_enum, value_name = "ORDER", requires = "table", help_heading = COLUMNS)]
    date_order: Option<Order>,

    /// How far the file's times are ahead of UTC: +01:00
    #[arg(long, value_name = "OFFSET", value_parser = UtcOffset::parse, allow_hyphen_values = true, requires = "table", help_heading = COLUMNS)]
    utc_offset: Option<UtcOffset>,
}

/// A selector may have `=` inside its braces.
fn pair(text: &str) -> Result<(String, String), &'static str> {
    let at = find_outside(text, |it| it == '=').ok_or("expected = between two parts")?;
    Ok((text[..at].trim().into(), text[at + 1..].trim().into()))
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Order {
    Dmy,
    Mdy,
    Ymd,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Mark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

impl Args {
    fn options(&self) -> TableOptions {
        let Self { table, columns, .. } = self;
        let mut options = TableOptions::new(table.sequence.clone());
        options.compress = table.compress;
        options.max_subsets = table.max_subsets;
        options.decimal = table.decimal.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        });
        options.centre = table.centre;
        options.sub_centre = table.sub_centre;
        options.category = table.category;
        options.international_subcategory = table.international_subcategory;
        options.local_subcategory = table.local_subcategory;
        options.update_sequence = table.update_sequence;
        options.edition = table.edition;
        options.is_observed = !table.not_observed;
        options.typical_time = table.typical_time;
        options.mapping = table.mapping.as_deref().map(streams::input);
        options.sheet = table.sheet.clone();
        options.ranges = streams::inputs(&table.ranges);
        options.rename = columns.rename.clone();
        options.ignore = columns.ignore.clone();
        options.set = columns.set.clone();
        options.missing = columns.missing.clone();
        options.stations = columns.stations.as_deref().map(streams::input);
        options.key = columns.key.clone();
        options.date_order = columns.date_order.map(|order| match order {
            Order::Dmy => DateOrder::DayFirst,
            Order::Mdy => DateOrder::MonthFirst,
            Order::Ymd => DateOrder::YearFirst,
        });
        options.utc_offset = columns.utc_offset;
        options.deny_warnings = self.deny_warnings;
        options
    }
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    let (context, input, options) = (app.context(), streams::input(&args.input), args.options());
    let others = options.ranges.iter().chain(&options.mapping).chain(&options.stations);
    let inputs = Vec::from_iter(others.chain([&input]).cloned());
    let mut output = streams::create_binary(&args.output, &inputs)?;
    let outcome = if !options.sequence.is_empty() || options.mapping.is_some() {
        encode::from_csv(&context, &input, &options)
            .and_then(|messages| Ok(output.write_all(&messages)?))
    } else if args.deny_warnings {
        encode::from_json_strictly(&context, &input, &mut output)
    } else {
        encode::from_json(&context, &input, &mut output)
    };
    match outcome {
        Err(Error::Rejected(_)) if output.is_atomic() => Err(Error::Failed(format!(
            "{} was not written",
            printable(&args.output.to_string_lossy())
        ))),
        // A stream cannot take back the good messages before a fault, so it gets them whole.
        Ok(()) | Err(Error::Rejected(_)) => output.finish(),
        Err(error) => Err(error),
    }
}
