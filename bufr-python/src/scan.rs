//! The table behind `bufr_typed.Table`.

use std::collections::HashMap;

use arrow_array::ffi::FFI_ArrowSchema;
use bufr_jobs::{Input, Part, Settings, scan};
use bufr_typed::arrow::arrow_schema::DataType;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::arguments::{self, PartTuple};
use crate::errors::{self, BufrError};
use crate::job;
use crate::plot::{self, Picture};
use crate::stream::Reading;

/// Inputs whose schema is known.
#[pyclass(frozen, module = "bufr_typed._native")]
#[derive(Clone)]
pub struct Scan {
    scan: scan::Scan,
    settings: Settings,
    /// What the scan was made from. A picture reads other columns of the same rows.
    inputs: Vec<Input>,
    query: scan::Query,
}

#[pymethods]
impl Scan {
    /// With `archive`, the schema is that of its specimens and its count of files.
    #[new]
    #[pyo3(signature = (sources, query, settings, reporter, archive=None))]
    fn new(
        sources: &Bound<'_, PyAny>,
        query: &Bound<'_, PyAny>,
        settings: &Bound<'_, PyAny>,
        reporter: Py<PyAny>,
        archive: Option<(Vec<Vec<u8>>, usize)>,
    ) -> PyResult<Self> {
        let (inputs, query) = (arguments::inputs(sources)?, arguments::query(query)?);
        let settings = arguments::settings(settings)?;
        job::run(sources.py(), settings.clone(), reporter, move |context| {
            let inputs = inputs.iter().map(Input::repeatable).collect::<Result<Vec<_>, _>>()?;
            let scan = match archive {
                None => scan::Scan::new(context, &inputs, &query)?,
                Some((specimens, file_count)) => {
                    let specimens = specimens.into_iter().map(|it| Input::bytes("", it));
                    let specimens = Vec::from_iter(specimens);
                    scan::Scan::of_share(context, &inputs, &query, &specimens, file_count)?
                }
            };
            Ok(Self { scan, settings, inputs, query })
        })
    }

    fn project(&self, names: Vec<String>) -> PyResult<Self> {
        let scan = errors::guarded(|| self.scan.project(&names).map_err(errors::exception))?;
        Ok(Self { scan, ..self.clone() })
    }

    fn has_fixed_schema(&self) -> bool {
        self.scan.has_fixed_schema()
    }

    /// The name and the type of each column.
    fn columns(&self) -> Vec<(String, String)> {
        let schema = self.scan.schema();
        schema.fields().iter().map(|it| (it.name().clone(), type_name(it.data_type()))).collect()
    }

    /// One item of metadata for each column, or path into one, that has it.
    fn metadata(&self, key: &str) -> HashMap<String, String> {
        let (schema, mut found) = (self.scan.schema(), HashMap::new());
        let mut left = Vec::from_iter(schema.fields().iter().map(|it| (it.name().clone(), it)));
        while let Some((path, field)) = left.pop() {
            match field.data_type() {
                DataType::List(item) => left.push((path, item)),
                DataType::Struct(fields) => {
                    left.extend(fields.iter().map(|it| (format!("{path}.{}", it.name()), it)));
                }
                _ => found.extend(field.metadata().get(key).map(|it| (path, it.to_string()))),
            }
        }
        found
    }

    fn read(&self, reporter: Py<PyAny>, limit: Option<usize>) -> Reading {
        Reading::new(self.scan.clone(), self.settings.clone(), reporter, limit)
    }

    fn plot(
        &self,
        py: Python<'_>,
        column: Option<String>,
        style: Option<&str>,
        title: Option<String>,
        reporter: Py<PyAny>,
    ) -> PyResult<Picture> {
        let Self { settings, inputs, query, .. } = self.clone();
        let options = plot::options(&query, column, style, title)?;
        let draw = move |context: &_| Picture::draw(context, inputs, &query, &options);
        job::run(py, settings, reporter, draw)
    }

    fn __arrow_c_schema__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let schema = FFI_ArrowSchema::try_from(&*self.scan.schema());
        let schema = schema.map_err(|error| BufrError::new_err(error.to_string()))?;
        PyCapsule::new_with_value(py, schema, c"arrow_schema")
    }
}

fn type_name(data_type: &DataType) -> String {
    match data_type {
        DataType::List(item) => format!("list of {}", type_name(item.data_type())),
        DataType::Struct(_) => "struct".into(),
        DataType::Timestamp(..) => "time".into(),
        DataType::Utf8 => "text".into(),
        number => number.to_string().to_lowercase(),
    }
}

type Outline = (Vec<Vec<PartTuple>>, Vec<Vec<u8>>);

/// The parts of each source, and the specimens of them all.
#[pyfunction]
pub fn outline(
    sources: &Bound<'_, PyAny>,
    part_bytes: u64,
    settings: &Bound<'_, PyAny>,
    reporter: Py<PyAny>,
) -> PyResult<Outline> {
    let (inputs, settings) = (arguments::inputs(sources)?, arguments::settings(settings)?);
    let work = move |context: &_| scan::outline(context, &inputs, part_bytes);
    let scan::Outline { parts, specimens } = job::run(sources.py(), settings, reporter, work)?;
    let tuple = |it: Part| (it.range.start, it.range.end, it.first_message, it.tables);
    Ok((parts.into_iter().map(|it| it.into_iter().map(tuple).collect()).collect(), specimens))
}
