//! What is in some files: their templates, origins, times, area and faults.

mod report;
mod tally;
mod worker;

use std::collections::HashSet;
use std::io::Write;

use self::tally::Tally;
use self::worker::{Counter, Readers};
use crate::input::Files;
use crate::{Context, Error, Input};

/// So many different causes of bad messages reach the observer. The rest are only counted.
const MOST_CAUSES: usize = 5;

/// How a summary is written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether every template, descriptor and centre is listed, however long that gets.
    pub is_complete: bool,
    /// What stands for the inputs and their tables in the commands that are suggested.
    pub arguments: String,
}

/// Decodes every message, and writes a summary that fits one screen. Of bad messages, only the
/// first with each of a few causes is reported.
///
/// # Errors
///
/// If the user's tables have errors, or writing fails.
pub fn info(
    context: &Context,
    inputs: &[Input],
    options: &Options,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let context = &context.for_job();
    let parallel = context.parallel()?;
    let catalog = context.quiet_catalog()?;
    let readers = Readers { kinds: catalog.kinds(), type_tables: catalog.build_tables() };
    let (mut tally, mut causes) = (Tally::default(), HashSet::new());
    let counter = |decoder| Counter::new(decoder, inputs, &readers, context.settings.limits());
    parallel.run(Files::new(inputs, context), counter, |(more, faults)| {
        tally.merge(more);
        for fault in faults {
            let is_of_file = fault.location.offset.is_none();
            if is_of_file || causes.len() < MOST_CAUSES && causes.insert(fault.wording()) {
                context.report(fault);
            }
        }
        context.check_cancelled()
    })?;
    context.check_cancelled()?;
    tally.warnings += context.warning_count();
    if tally.templates.is_empty() && tally.faults > 0 {
        return Ok(());
    }
    Ok(report::write(out, inputs, &tally, options)?)
}
