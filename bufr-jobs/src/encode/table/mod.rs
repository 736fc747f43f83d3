//! Messages from the rows of a table.

mod columns;
mod heading;
mod hints;
mod identifiers;
mod kind_columns;
mod mapping;
mod messages;
mod options;
mod prepared;
mod qualified;
mod row_reader;
mod rows;
mod slots;
mod source;
mod stations;
mod subset;
mod text;
mod time_columns;
mod times;
mod title;
mod tree;
mod unit_row;

use std::fmt::Display;

use bufr_runtime::layout::Layout;
use bufr_runtime::typed::binding::Binding;
use bufr_tables::Kind;
use bufr_tables::resolve::resolve;
use bufr_tables::selector::{Finder, Part, Shape};
pub use bufr_tables::text::Mark as DecimalMark;
use bufr_tables::text::{Numbers, Record, Records};
use bufr_typed::tables::{TableId, Tables};
use bufr_typed::{ErrorKind, Header};

use self::columns::Columns;
use self::heading::Heading;
use self::messages::Messages;
pub use self::options::TableOptions;
use self::prepared::Table;
use self::rows::Subsets;
use self::source::Rows;
pub use self::source::{Cell, Cells};
use self::subset::Checker;
pub use self::times::{DateOrder, UtcOffset};
use crate::encode::plausibility::Ranges;
use crate::encode::text_file::TextFile;
use crate::{Context, Diagnostic, Error, Input, Location, advice, lookup};

const NO_ROWS: &str = "there are no rows under the names of the columns";

/// The messages for a CSV file or an `.xlsx` workbook whose columns are the fields of a sequence.
///
/// # Errors
///
/// If the sequence is unknown, the file is not text, or any row has a fault.
pub fn from_csv(
    context: &Context,
    input: &Input,
    options: &TableOptions,
) -> Result<Vec<u8>, Error> {
    let (context, options) = (&context.for_job(), &options.with_header_set()?);
    let bytes = match &options.mapping {
        Some(file) => {
            let TableOptions {
                sequence,
                rename,
                ignore,
                set,
                stations,
                date_order,
                utc_offset,
                ..
            } = options;
            let is_alone = sequence.is_empty()
                && rename.is_empty()
                && ignore.is_empty()
                && set.iter().all(|it| it.0.starts_with("header."))
                && stations.is_none()
                && date_order.is_none()
                && utc_offset.is_none();
            if !is_alone {
                let cause = "--mapping gives the sequence and what each column is, so it takes no option for those";
                return Err(Error::Usage(cause.into()));
            }
            mapping::encode(context, input, file, options)?
        }
        None => encode_file(context, input, options)?,
    };
    super::deny_warnings(context, options.deny_warnings).map(|()| bytes)
}

fn encode_file(context: &Context, input: &Input, options: &TableOptions) -> Result<Vec<u8>, Error> {
    let template = Template::new(context, options)?;
    let faults = Faults { name: input.name(), context };
    let finder = Finder::new(&template.parts, &template.tables);
    let is_title = |text: &str| template.is_title(&finder, text);
    let file = TextFile::read(context, input, options.sheet.as_deref(), &is_title)?;
    if file.text.trim_start().starts_with('{') && file.text.contains("\"format_version\"") {
        return Err(faults
            .fatal("this is a JSON dump, which names its own descriptors; leave out --sequence"));
    }
    let (titles, units, records) = match toa5_header(&file.text) {
        Some((titles, units, records)) => (titles, Some(units), records),
        None => {
            let (titles, records) =
                file.find_titles(&is_title).ok_or_else(|| faults.fatal("the file is empty"))?;
            warn_of_rows_above(&titles, Records::new(&file.text, records.separator()), faults);
            (titles, None, records)
        }
    };
    let separator = records.separator();
    let table = Table::new(
        &template,
        &finder,
        titles,
        units,
        Rows::Csv(records.with_empty_rows()),
        faults,
    )?;
    // A workbook's numbers have a point, whatever its texts have.
    let numbers = |columns: &Columns<'_>| {
        let cells = columns.numeric_cells(&table).take_while(|_| !file.is_workbook);
        Numbers::new(options.decimal, separator, cells)
    };
    template.encode(finder, &table, &numbers, faults)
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
    let (context, options) = (&context.for_job(), &options.with_header_set()?);
    if options.mapping.is_some() {
        return Err(Error::Usage("a mapping is for a file, and not for a table in memory".into()));
    }
    let (template, faults) = (Template::new(context, options)?, Faults { name, context });
    let finder = Finder::new(&template.parts, &template.tables);
    let mut titles = Record::default();
    titles.cells.extend(table.titles().into_iter().map(Into::into));
    let rows = Rows::Cells { table, columns: titles.cells.len(), next: 0 };
    let table = Table::new(&template, &finder, titles, None, rows, faults)?;
    let bytes = template.encode(finder, &table, &|_| Numbers::PLAIN, faults)?;
    super::deny_warnings(context, options.deny_warnings).map(|()| bytes)
}

/// The messages to be written, apart from their data.
struct Template<'a> {
    options: &'a TableOptions,
    header: Header<'static>,
    tables: Tables,
    layout: Layout,
    parts: Vec<Part>,
    kinds: Vec<Kind>,
    ranges: Ranges,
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
        let ranges = Ranges::load(context, &tables, &options.ranges)?;
        Ok(Self { options, header, tables, layout, parts, kinds: catalog.kinds(), ranges })
    }

    fn encode<'t>(
        &'t self,
        finder: Finder<'t>,
        table: &'t Table<'t>,
        numbers: &dyn Fn(&Columns<'_>) -> Numbers,
        faults: Faults<'t>,
    ) -> Result<Vec<u8>, Error> {
        let (Self { options, tables, layout, parts, .. }, context) = (self, faults.context);
        let Some(columns) = Columns::new(parts, finder, table, faults) else {
            return Err(Error::Rejected(context.fault_count()));
        };
        let (numbers, limit) = (numbers(&columns), context.settings.row_limits().values);
        let mut checker = Checker::new(self, numbers, faults);
        let mut messages = Messages::new(layout, tables, self.header.clone(), options, limit);
        let mut has_rows = false;
        for row in Subsets::new(&columns, table, numbers, faults) {
            context.check_cancelled()?;
            has_rows = true;
            let subset = checker.check(parts, &row.tree, row.line);
            if context.fault_count() == 0 {
                messages.add(subset, row.time).map_err(|error| self.unwritable(&error, faults))?;
            }
        }
        super::check_faults(context)?;
        if has_rows { self.finish(messages, faults) } else { Err(faults.fatal(NO_ROWS)) }
    }

    fn finish(&self, messages: Messages<'_>, faults: Faults<'_>) -> Result<Vec<u8>, Error> {
        let (bytes, lacks_time, warnings) =
            messages.finish().map_err(|error| self.unwritable(&error, faults))?;
        warnings.iter().for_each(|warning| faults.context.warn(warning));
        if lacks_time {
            faults.context.warn("no date in the data, so the header has none; give --typical-time");
        }
        Ok(bytes)
    }

    fn unwritable(&self, error: &bufr_typed::Error, faults: Faults<'_>) -> Error {
        let advice = match error.kind() {
            ErrorKind::Limit => " (see --max-subsets and --max-values)",
            ErrorKind::InvalidInput if self.options.edition < 4 => " (see --edition)",
            _ => "",
        };
        faults.fatal(format_args!("{error}{advice}"))
    }
}

/// Reports the faults and warnings of one table.
#[derive(Clone, Copy)]
struct Faults<'a> {
    name: &'a str,
    context: &'a Context,
}

impl Faults<'_> {
    fn in_file(self, cause: impl Display) {
        self.context.report(Diagnostic::fault(cause).in_file(self.name));
    }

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

    fn warn_of_cell(self, line: u32, column: &str, cause: impl Display) {
        let location = Location::of_cell(line, column);
        self.context.report(Diagnostic::warning(cause).in_file(self.name).at(location));
    }

    /// A value cannot be placed. In a kind's whole table, which serves any sequence, it is left out.
    fn no_room(self, line: u32, heading: &Heading, cause: &str) {
        let label = &heading.label;
        if heading.is_optional {
            self.warn(line, &format!("{label} is left out: {cause}"));
        } else {
            self.in_cell(line, label, cause);
        }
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

/// The titles, the units and the data of a Campbell logger's file, whose header has four rows.
fn toa5_header(text: &str) -> Option<(Record<'_>, Record<'_>, Records<'_>)> {
    let after = text.trim_start_matches('"').strip_prefix("TOA5")?.trim_start_matches('"');
    let separator = after.bytes().next().filter(|it| b",;\t".contains(it)).unwrap_or(b',');
    let mut records = Records::new(text, separator).with_empty_rows();
    let mut rows: [Record<'_>; 4] = Default::default();
    if !rows.iter_mut().all(|row| records.read(row)) {
        return None;
    }
    let [_, titles, units, _] = rows;
    records.set_header(&titles);
    Some((titles, units, records))
}
