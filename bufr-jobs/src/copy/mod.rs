//! The subsets that pass a query, as BUFR under their own headers.

mod changes;
mod outputs;
mod rewrite;
mod worker;

pub use self::changes::HeaderChange;
use self::outputs::Outputs;
use self::rewrite::Rewriter;
use self::worker::{Copier, Piece};
use crate::convert::Destination;
use crate::input::Files;
use crate::scan::{Query, Selection, Totals};
use crate::{Context, Error, Input, Progress};

/// Writes a message for each that has a subset to keep, and finishes the destination. The rows of
/// the totals are the subsets written. A bad message is reported and left out.
///
/// A message that is kept whole and unchanged keeps its bytes. It is not decoded unless the query
/// or the changes need that.
///
/// # Errors
///
/// If the query shapes columns or does not suit the data, every message is bad, or writing fails.
/// No file is then left.
pub fn copy(
    context: &Context,
    inputs: &[Input],
    query: &Query,
    changes: &[HeaderChange],
    destination: Destination,
) -> Result<Totals, Error> {
    let context = &context.for_job();
    check_query(query)?;
    changes::check_each_once(changes)?;
    let selection = Selection::new(context, inputs, query)?;
    let catalog = context.quiet_catalog()?;
    if let Some(name) = query.kind.as_ref().filter(|_| selection.has_row_conditions())
        && catalog.kind(name).is_ok_and(|kind| !kind.row_rows().is_empty())
    {
        context.warn(format_args!(
            "a subset has several rows of {name}, and is written whole if any of them passes"
        ));
    }

    let keeps_tables = selection.takes_all() && matches!(destination, Destination::Single(_));
    let mut outputs = Outputs::new(context, inputs, destination, keeps_tables);
    let (mut totals, mut done) = (Totals::default(), 0);
    let copier = |decoder| {
        let rewriter = Rewriter::new(changes, catalog.clone(), &context.settings);
        Copier::new(decoder, &selection, rewriter)
    };
    selection.parallel.run(Files::new(&selection.inputs, context), copier, |pieces| {
        for piece in pieces {
            match piece {
                Piece::Kept(kept) => {
                    totals.rows += kept.subsets as u64;
                    outputs.write(&kept)?;
                }
                Piece::Table(table) => outputs.note_table(&table.as_message())?,
                Piece::Counts { seen, good, passed_over } => {
                    totals.messages += good;
                    totals.passed_over += passed_over;
                    done += seen;
                }
                Piece::Diagnostic(diagnostic) => {
                    totals.skipped += u64::from(diagnostic.skips_message());
                    context.report(diagnostic);
                }
            }
        }
        if let Some(total) = selection.messages() {
            context.observer.progress(Progress::Data { done, total });
        }
        context.check_cancelled()
    })?;
    context.check_cancelled()?;
    if totals.messages == 0 && context.fault_count() > 0 {
        return Err(Error::Failed("no message could be converted, so nothing is written".into()));
    }
    outputs.finish().map(|()| totals)
}

fn check_query(query: &Query) -> Result<(), Error> {
    let cause = match query {
        _ if !query.columns.is_empty() => "--columns: BUFR keeps every field of a subset",
        Query { explode: Some(_), .. } => "--explode: BUFR keeps every item of a subset",
        Query { meanings: true, .. } => "--meanings: BUFR holds codes as figures",
        _ => return Ok(()),
    };
    Err(Error::Usage(format!("{cause}; leave the option out, or write a table such as CSV")))
}
