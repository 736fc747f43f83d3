//! Messages from the JSON of a dump, from CSV, or from any table of cells.
//!
//! Every fault in the input is reported, and the job then ends with [`Error::Rejected`].

mod document;
mod subsets;
mod table;

use std::io::Write;

pub use self::table::{Cell, Cells, DecimalMark, TableOptions, from_cells, from_csv};
use crate::input::Content;
use crate::{Context, Diagnostic, Error, Input};

/// Rebuilds the messages of a [JSON dump](crate::dump::Format::Json), writing each as it is read.
///
/// # Errors
///
/// If any message has a fault. The good ones have then been written all the same.
pub fn from_json(context: &Context, input: &Input, out: &mut dyn Write) -> Result<(), Error> {
    let context = &context.for_job();
    let catalog = context.catalog()?;
    let content = open(context, input)?;
    if input
        .as_path()
        .and_then(|it| it.extension())
        .is_some_and(|it| it.eq_ignore_ascii_case("csv"))
    {
        return Err(Error::Usage("to encode CSV, name its sequence with --sequence FXY".into()));
    }
    document::encode(context, content, input.name(), &catalog, out)?;
    check_faults(context)
}

fn open(context: &Context, input: &Input) -> Result<Content, Error> {
    Content::open(input, &context.settings).map_err(|error| {
        context.report(Diagnostic::fault(error).in_file(input.name()));
        Error::Rejected(1)
    })
}

fn check_faults(context: &Context) -> Result<(), Error> {
    match context.fault_count() {
        0 => Ok(()),
        faults => Err(Error::Rejected(faults)),
    }
}
