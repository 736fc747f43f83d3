//! `bufr encode --sequence`: messages from the rows of a CSV file.

mod columns;
mod given;
mod messages;
mod numbers;
mod rows;
mod subset;

use std::io::Read;

use bufr_runtime::typed::binding::Binding;
use bufr_tables::resolve::resolve;
use bufr_tables::text::{self, Record, Records};
use bufr_typed::tables::{Catalog, TableId};
use bufr_typed::tabular::{Finder, Shape};
use bufr_typed::{Descriptor, Header};

use self::columns::Columns;
use self::messages::Messages;
use self::numbers::{Mark, Numbers};
use self::rows::Subsets;
use self::subset::Checker;
use crate::commands::sample::category;
use crate::failure::Failure;
use crate::moment::Moment;
use crate::options::Options;
use crate::output::Output;
use crate::report::Report;

const CSV: &str = "From CSV";

#[derive(Debug, clap::Args)]
pub struct TableArgs {
    /// Read CSV whose columns are the fields of this sequence, or of several: 301150,307080
    #[arg(long, value_name = "FXY", value_delimiter = ',', help_heading = CSV)]
    pub sequence: Vec<Descriptor>,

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
    #[arg(long, value_name = "TIME", value_parser = Moment::parse, requires = "sequence", help_heading = CSV)]
    typical_time: Option<Moment>,
}

impl TableArgs {
    /// `--master-version` and `--local-tables` choose the tables, so the header names those.
    fn header(&self, options: &Options) -> Result<Header<'static>, Failure> {
        let (usual, local) = (Header::new(), options.local_tables);
        let centre = self.centre.or(local.map(|(centre, _)| centre));
        if local.is_some_and(|(owner, _)| Some(owner) != centre) {
            let cause = "--local-tables must be those of --centre, or no reader would find them";
            return Err(Failure::Usage(cause.into()));
        }
        let no_centre = if self.edition == 3 { u8::MAX.into() } else { u16::MAX };
        Ok(Header::new()
            .with_edition(self.edition)
            .with_centre(centre.unwrap_or(no_centre))
            .with_sub_centre(self.sub_centre)
            .with_category(self.category.unwrap_or_else(|| category(&self.sequence)))
            .with_international_subcategory(self.international_subcategory)
            .with_local_subcategory(self.local_subcategory.unwrap_or(usual.local_subcategory()))
            .with_update_sequence(self.update_sequence)
            .with_master_version(options.master_version.unwrap_or(usual.master_version()))
            .with_local_version(local.map_or(0, |(_, version)| version))
            .with_observed(!self.not_observed)
            .with_compression(self.compress))
    }
}

/// Where the faults of one file go.
#[derive(Clone, Copy)]
pub struct Faults<'a> {
    pub name: &'a str,
    pub report: &'a Report,
}

impl Faults<'_> {
    fn in_row(self, line: u32, cause: impl std::fmt::Display) {
        self.report.fault(self.name, format_args!("row {line}: {cause}"));
    }

    fn in_cell(self, line: u32, column: &str, cause: impl std::fmt::Display) {
        self.report.fault(self.name, format_args!("row {line}, column {column}: {cause}"));
    }

    fn warn(self, line: u32, cause: &str) {
        self.report.warning(self.name, format_args!("row {line}"), cause);
    }
}

/// Reports every fault, and writes nothing if there is one.
pub fn encode(
    mut input: impl Read,
    args: &TableArgs,
    (options, catalog): (&Options, &Catalog),
    output: &mut Output,
    faults: Faults<'_>,
) -> Result<(), Failure> {
    let header = args.header(options)?;
    let id = TableId::new(header.master_version());
    let id = id.with_local(header.centre(), header.sub_centre(), header.local_version());
    let selection = catalog.select(id);
    selection.warning.iter().for_each(|it| faults.report.note(format_args!("bufr: warning: {it}")));
    let tables = selection.tables;
    let resolved = resolve(&tables, &args.sequence, &options.limits());
    let layout = resolved.map_err(|it| Failure::Usage(format!("--sequence: {}", it.error)))?.layout;
    let shape = Shape::of_message(&tables, &args.sequence, &layout);
    let parts = shape.parts(Binding::natural(&layout).members());

    let fatal = |cause: &dyn std::fmt::Display| Failure::Fatal(format!("{}: {cause}", faults.name));
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes).map_err(|error| fatal(&error))?;
    if bytes.starts_with(b"BUFR") {
        return Err(fatal(&"this is BUFR already, and --sequence reads CSV"));
    }
    let decoded = text::decode(&bytes).map_err(|cause| fatal(&format_args!("the file {cause}")))?;
    if let Some(line) = decoded.guessed_line {
        faults.warn(line, "this is not UTF-8, and is read as Windows-1252; if it is in another code page, save it as UTF-8");
    }
    let finder = Finder::new(&parts);
    let (titles, records) =
        find_titles(&decoded.text, &finder).ok_or_else(|| fatal(&"the file is empty"))?;
    warn_of_rows_above(&titles, Records::new(&decoded.text, records.separator()), faults);
    let Some(columns) = Columns::new(&parts, finder, &titles, &records, faults) else {
        return Ok(());
    };

    let numbers =
        Numbers::new(args.decimal, records.separator(), columns.numeric_cells(records.clone()));
    let limit = options.most_table_values();
    let mut checker = Checker::new(&layout, &tables, numbers, args.compress, limit, faults);
    let mut messages = Messages::new(&layout, header, args, limit);
    let subsets = Subsets::new(&columns, &titles, records, numbers, faults);
    let mut has_rows = false;
    for row in subsets {
        has_rows = true;
        let subset = checker.check(&parts, &row.given, row.line);
        if faults.report.fault_count() == 0 {
            messages.add(subset, row.time).map_err(|error| fatal(&error))?;
        }
    }
    if !has_rows && faults.report.fault_count() == 0 {
        return Err(fatal(&"there are no rows under the names of the columns"));
    }
    if faults.report.fault_count() == 0 {
        let (bytes, lacks_time) = messages.finish().map_err(|error| fatal(&error))?;
        if lacks_time {
            faults.report.note(
                "bufr: warning: no date in the data, so the header has none; give --typical-time",
            );
        }
        std::io::Write::write_all(output, &bytes)?;
    }
    Ok(())
}

/// A title is passed over in silence, but a row of several cells may be data.
fn warn_of_rows_above(titles: &Record<'_>, mut records: Records<'_>, faults: Faults<'_>) {
    let mut row = Record::default();
    while records.read(&mut row) && row.line < titles.line {
        if row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1 {
            let cause = format!(
                "this row is left out, as the names of the columns come after it, in row {}",
                titles.line
            );
            faults.warn(row.line, &cause);
        }
    }
}

/// The row that names the columns and those after it. If no name is known, that is the first row.
fn find_titles<'t>(text: &'t str, finder: &Finder<'_>) -> Option<(Record<'t>, Records<'t>)> {
    text::find_header(text, &|title| columns::is_known(finder, title)).or_else(|| {
        let first_row = |separator| {
            let (mut titles, mut records) = (Record::default(), Records::new(text, separator));
            records.read(&mut titles).then_some((titles, records))
        };
        (*b"|\t;,").into_iter().filter_map(first_row).max_by_key(|(titles, _)| titles.cells.len())
    })
}
