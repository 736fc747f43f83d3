//! `bufr encode`.

use std::io::Write;
use std::path::PathBuf;
use std::slice;

use bufr_jobs::encode::{self, DecimalMark, TableOptions};
use bufr_jobs::{DateTime, Error};
use bufr_tables::text::printable;
use bufr_typed::Descriptor;

use crate::app::App;
use crate::streams;

const CSV: &str = "From CSV";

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
    /// The file to read, plain or compressed with gzip, bzip2 or compress; - is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// The BUFR file to write; - is standard output
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,

    #[command(flatten)]
    table: TableArgs,
}

#[derive(Debug, clap::Args)]
struct TableArgs {
    /// Read CSV whose columns are the fields of this sequence, or of several: 301150,307080
    #[arg(long, value_name = "FXY", value_delimiter = ',', help_heading = CSV)]
    sequence: Vec<Descriptor>,

    /// Compress the data; rows with the same replication counts then share a message
    #[arg(long, alias = "compressed", requires = "sequence", help_heading = CSV)]
    compress: bool,

    /// The most rows in one message; messages also end before 500 kB
    #[arg(long, value_name = "N", default_value_t = u16::MAX, requires = "sequence", help_heading = CSV)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    max_subsets: u16,

    /// The decimal mark, where the file leaves a number such as 1,234 in doubt
    #[arg(long, value_enum, value_name = "MARK", requires = "sequence", help_heading = CSV)]
    decimal: Option<Mark>,

    /// The originating centre (Common Code Table C-11) [default: missing]
    #[arg(long, value_name = "N", requires = "sequence", help_heading = CSV)]
    centre: Option<u16>,

    /// The originating sub-centre
    #[arg(long, value_name = "N", default_value_t = 0, requires = "sequence", help_heading = CSV)]
    sub_centre: u16,

    /// The data category (Table A) [default: what suits the sequence]
    #[arg(long, value_name = "N", requires = "sequence", help_heading = CSV)]
    category: Option<u8>,

    /// The international data sub-category (Common Code Table C-13) [default: none]
    #[arg(long, value_name = "N", requires = "sequence", help_heading = CSV)]
    international_subcategory: Option<u8>,

    /// The centre's own data sub-category
    #[arg(long, value_name = "N", requires = "sequence", help_heading = CSV)]
    local_subcategory: Option<u8>,

    /// The update sequence number: 0 for an original, more for corrections
    #[arg(long, value_name = "N", default_value_t = 0, requires = "sequence", help_heading = CSV)]
    update_sequence: u8,

    /// The edition of BUFR
    #[arg(long, value_name = "N", default_value_t = 4, requires = "sequence", help_heading = CSV)]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=4))]
    edition: u8,

    /// Mark the data as other than observed
    #[arg(long, requires = "sequence", help_heading = CSV)]
    not_observed: bool,

    /// The header's time, such as 2024-03-31T18:00 [default: the earliest in each message]
    #[arg(long, value_name = "TIME", value_parser = DateTime::parse, requires = "sequence", help_heading = CSV)]
    typical_time: Option<DateTime>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Mark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

impl TableArgs {
    fn options(&self) -> TableOptions {
        TableOptions {
            sequence: self.sequence.clone(),
            compress: self.compress,
            max_subsets: self.max_subsets,
            decimal: self.decimal.map(|mark| match mark {
                Mark::Point => DecimalMark::Point,
                Mark::Comma => DecimalMark::Comma,
            }),
            centre: self.centre,
            sub_centre: self.sub_centre,
            category: self.category,
            international_subcategory: self.international_subcategory,
            local_subcategory: self.local_subcategory,
            update_sequence: self.update_sequence,
            edition: self.edition,
            is_observed: !self.not_observed,
            typical_time: self.typical_time,
        }
    }
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    let (context, input) = (app.context(), streams::input(&args.input));
    let mut output = streams::create_binary(&args.output, slice::from_ref(&input))?;
    let outcome = if args.table.sequence.is_empty() {
        encode::from_json(&context, &input, &mut output)
    } else {
        encode::from_csv(&context, &input, &args.table.options())
            .and_then(|messages| Ok(output.write_all(&messages)?))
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
