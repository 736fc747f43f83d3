//! Messages from columns of Python values, or from a file of rows.

use std::io::Write;
use std::path::PathBuf;

use bufr_jobs::Input;
use bufr_jobs::encode::{
    Cell, Cells, DateOrder, DecimalMark, TableOptions, UtcOffset, from_cells, from_csv,
};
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
    let inputs = |name| arguments::inputs(&object.getattr(name)?);
    options.rename = field(object, "rename")?;
    options.ignore = field(object, "ignore")?;
    options.set = field(object, "set")?;
    options.missing = field(object, "missing")?;
    options.stations = inputs("stations")?.pop();
    options.key = field(object, "key")?;
    options.sheet = field(object, "sheet")?;
    options.mapping = inputs("mapping")?.pop();
    options.ranges = inputs("ranges")?;
    options.deny_warnings = field(object, "deny_warnings")?;
    options.decimal = match field::<Option<String>>(object, "decimal")?.as_deref() {
        None => None,
        Some("." | "point") => Some(DecimalMark::Point),
        Some("," | "comma") => Some(DecimalMark::Comma),
        Some(other) => return Err(wrong("decimal", other, "expected \".\" or \",\"")),
    };
    options.date_order = match field::<Option<String>>(object, "date_order")?.as_deref() {
        None => None,
        Some("dmy") => Some(DateOrder::DayFirst),
        Some("mdy") => Some(DateOrder::MonthFirst),
        Some("ymd") => Some(DateOrder::YearFirst),
        Some(other) => return Err(wrong("date_order", other, "expected dmy, mdy or ymd")),
    };
    let offset =
        |text: String| UtcOffset::parse(&text).map_err(|it| wrong("utc_offset", &text, it));
    options.utc_offset = field::<Option<String>>(object, "utc_offset")?.map(offset).transpose()?;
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
        _ if options.sequence.is_empty() && options.mapping.is_none() => {
            "sequence must have a descriptor, such as 307080"
        }
        TableOptions { max_subsets: 0, .. } => "max_subsets must be 1 or more",
        TableOptions { edition: ..2 | 5.., .. } => "edition must be 2, 3 or 4",
        _ => return Ok(options),
    };
    Err(UsageError::new_err(cause))
}

/// The messages for `file`, if that list has a source, and else for `columns`. With a `path` they are written there too, whole or not at all.
#[pyfunction]
pub fn encode(
    columns: Vec<(String, Bound<'_, PyList>)>,
    file: &Bound<'_, PyAny>,
    path: Option<PathBuf>,
    options: &Bound<'_, PyAny>,
    settings: &Bound<'_, PyAny>,
    reporter: Py<PyAny>,
) -> PyResult<Vec<u8>> {
    let (py, options) = (options.py(), table_options(options)?);
    let cells = columns.iter().map(|(_, values)| values.iter().map(cell).collect());
    let cells = cells.collect::<PyResult<_>>()?;
    let table = Columns { titles: columns.into_iter().map(|(title, _)| title).collect(), cells };
    let file = arguments::inputs(file)?.pop();
    let others = options.ranges.iter().chain(&options.mapping).chain(&options.stations);
    let inputs: Vec<Input> = others.chain(&file).cloned().collect();
    let work = move |context: &_| match &file {
        Some(file) => from_csv(context, file, &options),
        None => from_cells(context, "the table", &table, &options),
    };
    let bytes = job::run(py, arguments::settings(settings)?, reporter, work)?;
    let write = |path: &PathBuf| {
        let mut output = Output::create(path, &inputs)?;
        output.write_all(&bytes)?;
        output.finish()
    };
    py.detach(|| path.iter().try_for_each(write)).map_err(crate::errors::exception)?;
    Ok(bytes)
}
