//! Messages as filtered Arrow record batches, with a row for each subset or exploded item.
//!
//! The inputs are read twice: first their headers, which give the schema, and then their data.
//!
//! ```
//! # use std::sync::Arc;
//! # use bufr_jobs::{Collector, Context, Input, Settings, sample};
//! use bufr_jobs::scan::{Condition, Query, Scan};
//!
//! # let context = Context::new(Settings::default(), Arc::new(Collector::default()));
//! # let bytes = sample::sample(&context, &sample::Options::new(["307080".parse()?]))?.message;
//! let query = Query {
//!     columns: vec!["station_name".into(), "air_temperature".into()],
//!     conditions: vec![Condition::parse("subset>1")?],
//!     ..Query::default()
//! };
//! let scan = Scan::new(&context, &[Input::bytes("synop", bytes)], &query)?;
//! assert_eq!(scan.schema().field(1).name(), "air_temperature");
//! let batches = scan.batches().collect::<Result<Vec<_>, _>>()?;
//! assert_eq!(batches[0].num_rows(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod condition;
mod extent;
mod filter;
mod outline;
mod stream;
#[cfg(feature = "convert")]
mod subsets;
mod survey;
mod worker;

use std::sync::Arc;

use bufr_tables::Kind;
use bufr_tables::text::did_you_mean;
use bufr_typed::Parallel;
use bufr_typed::arrow::arrow_schema::{Field, SchemaRef};
use bufr_typed::arrow::{self, Table};

pub use self::condition::{Area, Condition};
pub(crate) use self::extent::Extent;
#[cfg(feature = "plot")]
pub(crate) use self::filter::POSITION;
use self::filter::{Filters, RowFilter};
pub use self::outline::{Outline, outline};
pub use self::stream::Batches;
#[cfg(feature = "convert")]
pub(crate) use self::subsets::{Chooser, Selection};
use self::survey::Groups;
#[cfg(feature = "convert")]
pub(crate) use self::survey::label;
pub(crate) use self::worker::RowEncoder;
use self::worker::{Piece, Scanner};
use crate::input::Files;
use crate::{Context, DateTime, Error, Input, Progress};

/// Which rows and columns are wanted. By default: all.
#[derive(Clone, Debug, Default)]
pub struct Query {
    /// Selectors, each perhaps with `NAME=` before it. None gives the row's place and every field.
    pub columns: Vec<String>,
    /// The name of a kind, whose rows and columns are wanted.
    pub kind: Option<String>,
    /// A replication, for each of whose items there is a row.
    pub explode: Option<String>,
    /// Whether code and flag tables are given as words.
    pub meanings: bool,
    /// What a row must pass.
    pub conditions: Vec<Condition>,
    /// The earliest time of a row.
    pub since: Option<DateTime>,
    /// The time that a row must be before.
    pub until: Option<DateTime>,
    /// Where a row must lie.
    pub bbox: Option<Area>,
}

impl Query {
    fn table_options(
        &self,
        names_files: bool,
        kind: Option<Kind>,
        filters: &Filters,
    ) -> arrow::Options {
        let usual = [
            ("file", names_files),
            ("message", true),
            ("subset", true),
            (
                "item",
                self.explode.is_some() || kind.as_ref().is_some_and(|it| !it.row_rows().is_empty()),
            ),
            ("*", true),
        ];
        let options = arrow::Options::new().with_meanings(self.meanings);
        let options = kind.into_iter().fold(options, arrow::Options::with_kind);
        let options = match &self.columns[..] {
            [] => options.with_columns(usual.iter().filter(|it| it.1).map(|(name, _)| name)),
            columns => options.with_columns(columns),
        };
        filters.add_columns(self.explode.iter().fold(options, |it, path| it.with_explode(path)))
    }
}

/// How many messages and rows a conversion went through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// The messages that passed the filters on headers, and were read.
    pub messages: u64,
    /// The messages that had a fault.
    pub skipped: u64,
    /// Of the messages read, those of another kind than the query's.
    pub passed_over: u64,
    /// The rows that passed all filters.
    pub rows: u64,
}

/// Inputs whose schema is known, and whose rows can be read any number of times.
#[derive(Clone)]
pub struct Scan(Arc<Plan>);

#[derive(Clone)]
struct Plan {
    context: Context,
    inputs: Vec<Input>,
    parallel: Parallel,
    filters: Filters,
    /// One, unless the scan is split by template.
    targets: Vec<Target>,
    groups: Groups,
    messages: u64,
}

/// One table of a scan.
#[derive(Clone)]
struct Target {
    /// What tells it from the others of a split scan.
    #[cfg_attr(not(feature = "convert"), expect(dead_code))]
    label: String,
    table: Table,
    filter: RowFilter,
}

/// What a job needs of a scan beyond its query.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mode {
    /// A table for each template.
    pub is_split: bool,
    pub long_numbers_as_text: bool,
    /// Whether the usual columns include `file`. By default they do for several inputs.
    pub names_files: Option<bool>,
}

impl Scan {
    /// Reads the headers of all messages. Faults in the inputs are reported when rows are read.
    ///
    /// # Errors
    ///
    /// If the query names a column that no message has, or compares one with the wrong type.
    pub fn new(context: &Context, inputs: &[Input], query: &Query) -> Result<Self, Error> {
        Self::with_mode(context, inputs, query, Mode::default())
    }

    /// A scan of `inputs`, which are some of `file_count` files or parts of those, with the schema
    /// of them all. That is found from their [`Outline::specimens`].
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn of_share(
        context: &Context,
        inputs: &[Input],
        query: &Query,
        specimens: &[Input],
        file_count: usize,
    ) -> Result<Self, Error> {
        let mode = Mode { names_files: Some(file_count > 1), ..Mode::default() };
        let whole = Self::with_mode(context, specimens, query, mode)?;
        let inputs = inputs.iter().map(Input::repeatable).collect::<Result<_, _>>()?;
        Ok(Self(Arc::new(Plan { inputs, ..Arc::unwrap_or_clone(whole.0) })))
    }

    /// The same rows with only the columns of these names, in the schema's order. No work is done
    /// for the rest.
    ///
    /// # Errors
    ///
    /// If the schema lacks a name.
    pub fn project(&self, names: &[String]) -> Result<Self, Error> {
        let schema = self.schema();
        if let Some(name) = names.iter().find(|name| schema.index_of(name).is_err()) {
            let advice = did_you_mean(name, schema.fields().iter().map(|it| it.name().as_str()));
            return Err(Error::Usage(format!("the table has no column {name:?}{advice}")));
        }
        let mut plan = Plan::clone(&self.0);
        for Target { table, filter, .. } in &mut plan.targets {
            let all = table.schema();
            let is_kept = |field: &Field| filter::is_extra(field) || names.contains(field.name());
            *table = table.project(|index| is_kept(all.field(index)));
            *filter = plan.filters.bind(&table.schema())?;
        }
        Ok(Self(Arc::new(plan)))
    }

    pub(crate) fn with_mode(
        context: &Context,
        inputs: &[Input],
        query: &Query,
        mode: Mode,
    ) -> Result<Self, Error> {
        let context = context.for_job();
        let filters = Filters::new(query)?;
        let kind = query.kind.as_ref().map(|name| context.kind(name)).transpose()?;
        let parallel = context.parallel()?.with_limits(context.settings.row_limits());
        let inputs = inputs.iter().map(Input::repeatable).collect::<Result<Vec<_>, _>>()?;
        let options = query
            .table_options(mode.names_files.unwrap_or(inputs.len() > 1), kind, &filters)
            .with_long_numbers_as_text(mode.long_numbers_as_text);
        let request = survey::Request {
            query,
            is_split: mode.is_split,
            filters: &filters,
            options: &options,
        };
        let survey::Found { tables, groups, messages } =
            request.run(&context, &inputs, parallel.decoder())?;
        let target = |(label, table): (String, Table)| {
            Ok(Target { label, filter: filters.bind(&table.schema())?, table })
        };
        let targets = tables.into_iter().map(target).collect::<Result<_, Error>>()?;
        Ok(Self(Arc::new(Plan { context, inputs, parallel, filters, targets, groups, messages })))
    }

    /// The schema of every batch.
    pub fn schema(&self) -> SchemaRef {
        self.0.targets[0].filter.schema()
    }

    /// Whether any inputs would give this schema, as for a kind's own columns.
    pub fn has_fixed_schema(&self) -> bool {
        self.0.targets[0].table.has_fixed_schema()
    }

    /// The label and the schema of each table.
    #[cfg(feature = "convert")]
    pub(crate) fn tables(&self) -> impl Iterator<Item = (&str, SchemaRef)> {
        self.0.targets.iter().map(|target| (target.label.as_str(), target.filter.schema()))
    }

    /// Reads the data. Each thread takes `batch_bytes` of input at a time and has its own `encoder`
    /// for each table; `receive` gets their rows on this thread, in order, with the table's index.
    pub(crate) fn run<E: RowEncoder>(
        &self,
        context: &Context,
        batch_bytes: usize,
        encoder: impl Fn(usize) -> E + Sync,
        mut receive: impl FnMut(usize, E::Rows) -> Result<(), Error>,
    ) -> Result<Totals, Error> {
        let plan = &*self.0;
        let (mut totals, mut done) = (Totals::default(), 0);
        context.observer.progress(Progress::Data { done, total: plan.messages });
        plan.parallel.clone().with_batch_bytes(batch_bytes).run(
            Files::new(&plan.inputs, context),
            |decoder| Scanner::new(decoder, plan, batch_bytes, &encoder),
            |piece| {
                match piece {
                    Piece::Rows(target, rows) => receive(target, rows)?,
                    Piece::Counts { seen, good, rows, passed_over } => {
                        totals.passed_over += passed_over;
                        (totals.messages, totals.rows) =
                            (totals.messages + good, totals.rows + rows);
                        done += seen;
                        context.observer.progress(Progress::Data { done, total: plan.messages });
                    }
                    Piece::Diagnostic(diagnostic) => {
                        totals.skipped += u64::from(diagnostic.skips_message());
                        context.report(*diagnostic);
                    }
                    Piece::Failed(error) => return Err(error),
                }
                context.check_cancelled()
            },
        )?;
        context.check_cancelled().map(|()| totals)
    }
}
