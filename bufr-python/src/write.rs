//! Messages from columns of Python values.

use std::io::Write;
use std::path::PathBuf;

use bufr_jobs::encode::{Cell, Cells, DecimalMark, TableOptions, from_cells};
use bufr_jobs::output::Output;
use bufr_typed::Descriptor;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyString};

use crate::arguments::{self, field, wrong};
use crate::errors::UsageError;
use crate::job;

struct Columns {
    titles: Vec<String>,
    cells: Vec<Vec<Cell<'static>>>,
}

impl Cells for Columns {
    fn titles(&self) -> Vec<String> {
        self.titles.clone()
    }

    fn row_count(&self) -> usize {
        self.cells.iter().map(Vec::len).min().unwrap_or(0)
    }

    fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        match &self.cells[column][row] {
            Cell::Text(text) => Cell::Text(text.as_ref().into()),
            other => other.clone(),
        }
    }
}

fn cell(value: Bound<'_, PyAny>) -> PyResult<Cell<'static>> {
    Ok(if value.is_none() {
        Cell::Missing
    } else if value.is_instance_of::<PyString>() {
        Cell::Text(value.extract::<String>()?.into())
    } else if value.is_instance_of::<PyInt>() {
        value.extract().map_or_else(|_| Cell::Text(value.to_string().into()), Cell::Integer)
    } else {
        Cell::Float(value.extract()?)
    })
}

/// From the keywords of `bufr_typed.write`.
fn table_options(object: &Bound<'_, PyAny>) -> PyResult<TableOptions> {
    let descriptor = |text: &String| {
        text.parse().map_err(|error: bufr_typed::Error| wrong("sequence", text, error.reason()))
    };
    let sequence: Vec<String> = field(object, "sequence")?;
    let sequence: Vec<Descriptor> = sequence.iter().map(descriptor).collect::<PyResult<_>>()?;
    let mut options = TableOptions::new(sequence);
    // Numbers are printed with a point on their way in.
    options.decimal = Some(DecimalMark::Point);
    options.compress = field(object, "compress")?;
    options.max_subsets = field(object, "max_subsets")?;
    options.centre = field(object, "centre")?;
    options.sub_centre = field(object, "sub_centre")?;
    options.category = field(object, "category")?;
    options.international_subcategory = field(object, "international_subcategory")?;
    options.local_subcategory = field(object, "local_subcategory")?;
    options.update_sequence = field(object, "update_sequence")?;
    options.edition = field(object, "edition")?;
    options.is_observed = field(object, "observed")?;
    options.typical_time = arguments::time(object, "typical_time")?;
    let cause = match options {
        _ if options.sequence.is_empty() => "sequence must have a descriptor, such as 307080",
        TableOptions { max_subsets: 0, .. } => "max_subsets must be 1 or more",
        TableOptions { edition: ..2 | 5.., .. } => "edition must be 2, 3 or 4",
        _ => return Ok(options),
    };
    Err(UsageError::new_err(cause))
}

/// The messages. With a `path` they are written there too, whole or not at all.
#[pyfunction]
pub fn encode(
    columns: Vec<(String, Bound<'_, PyList>)>,
    path: Option<PathBuf>,
    options: &Bound<'_, PyAny>,
    settings: &Bound<'_, PyAny>,
    reporter: Py<PyAny>,
) -> PyResult<Vec<u8>> {
    let (py, options) = (options.py(), table_options(options)?);
    let cells = columns.iter().map(|(_, values)| values.iter().map(cell).collect());
    let cells = cells.collect::<PyResult<_>>()?;
    let table = Columns { titles: columns.into_iter().map(|(title, _)| title).collect(), cells };
    let work = move |context: &_| from_cells(context, "the table", &table, &options);
    let bytes = job::run(py, arguments::settings(settings)?, reporter, work)?;
    let write = |path: &PathBuf| {
        let mut output = Output::create(path, &[])?;
        output.write_all(&bytes)?;
        output.finish()
    };
    py.detach(|| path.iter().try_for_each(write)).map_err(crate::errors::exception)?;
    Ok(bytes)
}
