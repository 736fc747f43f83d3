//! Messages from the rows of a table.

mod columns;
mod messages;
mod options;
mod qualified;
mod row_reader;
mod rows;
mod slots;
mod source;
mod subset;
mod title;
mod tree;

use std::fmt::Display;
use std::io::Read;

use bufr_runtime::layout::Layout;
use bufr_runtime::typed::binding::Binding;
use bufr_tables::resolve::resolve;
use bufr_tables::selector::{Finder, Part, Shape};
pub use bufr_tables::text::Mark as DecimalMark;
use bufr_tables::text::{self, Numbers, Record, Records};
use bufr_typed::tables::{TableId, Tables};
use bufr_typed::{ErrorKind, Header};

use self::columns::Columns;
use self::messages::Messages;
pub use self::options::TableOptions;
use self::rows::Subsets;
use self::source::Rows;
pub use self::source::{Cell, Cells};
use self::subset::Checker;
use crate::{Context, Diagnostic, Error, Input, Location, advice, lookup};

/// The messages for a CSV file whose columns are the fields of a sequence.
///
/// # Errors
///
/// If the sequence is unknown, the file is not text, or any row has a fault.
pub fn from_csv(
    context: &Context,
    input: &Input,
    options: &TableOptions,
) -> Result<Vec<u8>, Error> {
    let context = &context.for_job();
    let template = Template::new(context, options)?;
    let faults = Faults { name: input.name(), context };
    let mut bytes = Vec::new();
    super::open(context, input)?.read_to_end(&mut bytes).map_err(|error| faults.fatal(error))?;
    if bytes.starts_with(b"BUFR") {
        return Err(faults.fatal("this is BUFR already, and --sequence reads CSV"));
    }
    let decoded = text::decode(&bytes).map_err(|it| faults.fatal(format_args!("the file {it}")))?;
    if decoded.text.trim_start().starts_with('{') && decoded.text.contains("\"format_version\"") {
        return Err(faults
            .fatal("this is a JSON dump, which names its own descriptors; leave out --sequence"));
    }
    if let Some(line) = decoded.guessed_line {
        faults.warn(line, "this is not UTF-8, and is read as Windows-1252; if it is in another code page, save it as UTF-8");
    }
    let finder = Finder::new(&template.parts, &template.tables);
    let (titles, records) =
        find_titles(&decoded.text, &finder).ok_or_else(|| faults.fatal("the file is empty"))?;
    warn_of_rows_above(&titles, Records::new(&decoded.text, records.separator()), faults);
    template.encode(finder, &titles, Rows::Csv(records.with_empty_rows()), faults)
}

/// The messages for a table in memory, which diagnostics call `name`.
///
/// # Errors
///
/// If the sequence is unknown, or any row has a fault.
pub fn from_cells(
    context: &Context,
    name: &str,
    table: &dyn Cells,
    options: &TableOptions,
) -> Result<Vec<u8>, Error> {
    let context = &context.for_job();
    let template = Template::new(context, options)?;
    let mut titles = Record::default();
    titles.cells.extend(table.titles().into_iter().map(Into::into));
    let rows = Rows::Cells { table, columns: titles.cells.len(), next: 0 };
    template.encode(
        Finder::new(&template.parts, &template.tables),
        &titles,
        rows,
        Faults { name, context },
    )
}

/// The messages to be written, apart from their data.
struct Template<'a> {
    options: &'a TableOptions,
    header: Header<'static>,
    tables: Tables,
    layout: Layout,
    parts: Vec<Part>,
}

impl<'a> Template<'a> {
    fn new(context: &Context, options: &'a TableOptions) -> Result<Self, Error> {
        let catalog = context.catalog()?;
        let header = options.header(&context.settings)?;
        let id = TableId::new(header.master_version());
        let id = id.with_local(header.centre(), header.sub_centre(), header.local_version());
        let selection = lookup::tables_to_write(context, &catalog, id, &options.sequence);
        let header = header.with_master_version(
            context.settings.master_version.unwrap_or(selection.master_version),
        );
        let tables = selection.tables;
        let category =
            options.category.unwrap_or_else(|| tables.default_category(&options.sequence));
        let header = header.with_category(category);
        let resolved = resolve(&tables, &options.sequence, &context.settings.limits());
        let refusal = |error: bufr_typed::Error| {
            let advice =
                match error.descriptor().filter(|_| error.kind() == ErrorKind::UnknownDescriptor) {
                    Some(descriptor) => format!("; {}", lookup::where_to_find(&tables, descriptor)),
                    None => advice::option_for(&error).to_owned(),
                };
            Error::Usage(format!("--sequence: {error}{advice}"))
        };
        let layout = resolved.map_err(|fault| refusal(fault.error))?.layout;
        let shape = Shape::of_message(&tables, &options.sequence, &layout);
        let parts = shape.parts(Binding::natural(&layout).members());
        Ok(Self { options, header, tables, layout, parts })
    }

    fn encode<'t>(
        &'t self,
        finder: Finder<'t>,
        titles: &'t Record<'t>,
        rows: Rows<'t>,
        faults: Faults<'t>,
    ) -> Result<Vec<u8>, Error> {
        let (Self { options, tables, layout, parts, .. }, context) = (self, faults.context);
        let Some(columns) = Columns::new(parts, finder, titles, &rows, faults) else {
            return Err(Error::Rejected(context.fault_count()));
        };
        let numbers = match &rows {
            Rows::Csv(records) => Numbers::new(
                options.decimal,
                records.separator(),
                columns.numeric_cells(rows.clone()),
            ),
            Rows::Cells { .. } => Numbers::PLAIN,
        };
        let limit = context.settings.row_limits().values;
        let mut checker = Checker::new(layout, tables, numbers, options.compress, limit, faults);
        let mut messages = Messages::new(layout, tables, self.header.clone(), options, limit);
        let unwritable = |error: bufr_typed::Error| {
            let advice = match error.kind() {
                ErrorKind::Limit => " (see --max-subsets and --max-values)",
                ErrorKind::NotCompressible => " (leave out --compress)",
                ErrorKind::InvalidInput if options.edition < 4 => " (see --edition)",
                _ => "",
            };
            faults.fatal(format_args!("{error}{advice}"))
        };
        let mut has_rows = false;
        for row in Subsets::new(&columns, titles, rows, numbers, faults) {
            context.check_cancelled()?;
            has_rows = true;
            let subset = checker.check(parts, &row.tree, row.line);
            if context.fault_count() == 0 {
                messages.add(subset, row.time).map_err(unwritable)?;
            }
        }
        super::check_faults(context)?;
        if !has_rows {
            return Err(faults.fatal("there are no rows under the names of the columns"));
        }
        let (bytes, lacks_time, warnings) = messages.finish().map_err(unwritable)?;
        warnings.iter().for_each(|warning| context.warn(warning));
        if lacks_time {
            context.warn("no date in the data, so the header has none; give --typical-time");
        }
        Ok(bytes)
    }
}

/// Reports the faults and warnings of one table.
#[derive(Clone, Copy)]
struct Faults<'a> {
    name: &'a str,
    context: &'a Context,
}

impl Faults<'_> {
    fn in_row(self, line: u32, cause: impl Display) {
        self.context.report(Diagnostic::fault(cause).in_file(self.name).at(Location::of_row(line)));
    }

    fn in_cell(self, line: u32, column: &str, cause: impl Display) {
        let location = Location::of_cell(line, column);
        self.context.report(Diagnostic::fault(cause).in_file(self.name).at(location));
    }

    fn warn(self, line: u32, cause: &str) {
        self.context
            .report(Diagnostic::warning(cause).in_file(self.name).at(Location::of_row(line)));
    }

    fn fatal(self, cause: impl Display) -> Error {
        Error::Failed(format!("{}: {cause}", self.name))
    }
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
    text::find_header(text, &|title| title::Title::is_known(finder, title)).or_else(|| {
        let first_row = |separator| {
            let (mut titles, mut records) = (Record::default(), Records::new(text, separator));
            records.read(&mut titles).then_some((titles, records))
        };
        (*b"|\t;,").into_iter().filter_map(first_row).max_by_key(|(titles, _)| titles.cells.len())
    })
}
