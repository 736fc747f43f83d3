//! Messages from the JSON of a dump, from CSV, or from any table of cells.
//!
//! Every fault in the input is reported, and the job then ends with [`Error::Rejected`].

mod document;
pub(crate) mod plausibility;
mod subsets;
mod table;
mod text_file;

use std::io::Write;

use bufr_tables::text::counted;

pub use self::table::{
    Cell, Cells, DateOrder, DecimalMark, TableOptions, UtcOffset, from_cells, from_csv,
};
use crate::input::Content;
use crate::{Context, Diagnostic, Error, Input};

/// Rebuilds the messages of a [JSON dump](crate::dump::Format::Json), writing each as it is read.
///
/// # Errors
///
/// If any message has a fault. The good ones have then been written all the same.
pub fn from_json(context: &Context, input: &Input, out: &mut dyn Write) -> Result<(), Error> {
    encode_json(&context.for_job(), input, out)
}

/// The same, but a warning is an error too.
///
/// # Errors
///
/// If any message has a fault or a warning.
pub fn from_json_strictly(
    context: &Context,
    input: &Input,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let context = &context.for_job();
    encode_json(context, input, out)?;
    deny_warnings(context, true)
}

fn encode_json(context: &Context, input: &Input, out: &mut dyn Write) -> Result<(), Error> {
    let catalog = context.catalog()?;
    let content = open(context, input)?;
    if input
        .as_path()
        .and_then(|it| it.extension())
        .is_some_and(|it| it.eq_ignore_ascii_case("csv") || it.eq_ignore_ascii_case("xlsx"))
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

/// Makes a fault of the warnings so far, if there are any and they are denied.
pub(crate) fn deny_warnings(context: &Context, is_denied: bool) -> Result<(), Error> {
    if !is_denied || context.warning_count() == 0 {
        return Ok(());
    }
    let warnings = counted(context.warning_count() as usize, "warning");
    context.report(Diagnostic::fault(format_args!("--deny-warnings makes an error of {warnings}")));
    check_faults(context)
}

fn check_faults(context: &Context) -> Result<(), Error> {
    match context.fault_count() {
        0 => Ok(()),
        faults => Err(Error::Rejected(faults)),
    }
}
