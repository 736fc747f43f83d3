//! The rows of a [`Scan`] as Parquet, Arrow IPC, CSV or JSON Lines.

mod format;
mod number;
mod parquet;
mod text;
mod writer;

use std::path::{Path, PathBuf};

pub use self::format::Format;
use self::writer::{Encoder, TableWriter};
use crate::output::Output;
use crate::scan::{Mode, Query, Scan, Totals};
use crate::{Context, Error, Input};

/// Where rows are written.
#[derive(Debug)]
pub enum Destination {
    /// One table for all templates.
    Single(Output),
    /// A file for each template, with its first descriptor added to this name.
    Split(PathBuf),
}

/// Writes the rows and finishes the destination. A bad message is reported and left out.
///
/// # Errors
///
/// If the query does not suit the data, every message is bad, or writing fails. No file is then left.
pub fn convert(
    context: &Context,
    inputs: &[Input],
    query: &Query,
    format: Format,
    destination: Destination,
) -> Result<Totals, Error> {
    let context = &context.for_job();
    let is_split = matches!(destination, Destination::Split(_));
    let mode = Mode { is_split, long_numbers_as_text: format.is_text(), names_files: None };
    let scan = Scan::with_mode(context, inputs, query, mode)?;
    let (mut writers, encodings): (Vec<_>, Vec<_>) = match destination {
        Destination::Single(output) => vec![TableWriter::new(output, format, scan.schema())?],
        Destination::Split(path) => {
            let create = |(label, schema)| {
                TableWriter::new(
                    Output::create(&labelled(&path, label), inputs)?.among_many(),
                    format,
                    schema,
                )
            };
            scan.tables().map(create).collect::<Result<_, _>>()?
        }
    }
    .into_iter()
    .unzip();

    let encoder = |table: usize| Encoder::new(&encodings[table]);
    let write = |table: usize, rows| writers[table].write(rows);
    let totals = scan.run(context, format.batch_bytes(), encoder, write)?;
    if totals.messages == 0 && context.fault_count() > 0 {
        return Err(Error::Failed("no message could be converted, so nothing is written".into()));
    }
    writers.into_iter().try_for_each(TableWriter::finish)?;
    Ok(totals)
}

/// `out.parquet` as `out-307080.parquet`.
pub(crate) fn labelled(path: &Path, label: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{label}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}
