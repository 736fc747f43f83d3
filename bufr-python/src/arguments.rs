//! Inputs, settings and queries, from the objects that the Python side has tidied.

use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;

use bufr_jobs::scan::{Area, Condition, Query};
use bufr_jobs::{DateTime, Input, Part, Settings};
use bufr_tables::selector::split_outside;
use bufr_typed::tables::TableSource;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::UsageError;

/// How much is asked of a Python file at a time, as each call needs the GIL.
const READ_LENGTH: usize = 1 << 20;

/// A [`Part`] as Python keeps it: its start, its end, its first message and its tables.
pub type PartTuple = (u64, u64, u64, Vec<u8>);

/// An attribute, with an error that names it where the value does not suit.
pub fn field<'py, T: FromPyObjectOwned<'py>>(
    object: &Bound<'py, PyAny>,
    name: &str,
) -> PyResult<T> {
    let value = object.getattr(name)?;
    value.extract().map_err(|error: T::Error| {
        let cause = error.into().value(object.py()).to_string();
        UsageError::new_err(format!("{name} cannot be {value:?}: {cause}"))
    })
}

pub fn time(object: &Bound<'_, PyAny>, name: &str) -> PyResult<Option<DateTime>> {
    let parse = |text: String| DateTime::parse(&text).map_err(|it| wrong(name, &text, it));
    field::<Option<String>>(object, name)?.map(parse).transpose()
}

pub fn wrong(name: &str, text: &str, cause: &str) -> PyErr {
    UsageError::new_err(format!("{name}={text:?}: {cause}"))
}

/// From `_options.Settings`.
pub fn settings(object: &Bound<'_, PyAny>) -> PyResult<Settings> {
    let added = field::<Vec<PathBuf>>(object, "tables")?.into_iter().map(TableSource::add);
    let amended = field::<Vec<PathBuf>>(object, "amend")?.into_iter().map(TableSource::amend);
    let threads = field(object, "threads")?;
    if let Some(count @ (0 | 1025..)) = threads {
        return Err(UsageError::new_err(format!("threads must be from 1 to 1024, not {count}")));
    }
    Ok(Settings {
        tables: added.chain(amended).collect(),
        master_version: field(object, "master_version")?,
        local_tables: field(object, "local_tables")?,
        max_values: field(object, "max_values")?,
        max_layout_size: field(object, "max_layout_size")?,
        max_nesting: field(object, "max_nesting")?,
        max_decompressed: field(object, "max_decompressed")?,
        threads,
    })
}

/// From `_options.Query`.
pub fn query(object: &Bound<'_, PyAny>) -> PyResult<Query> {
    let columns: Vec<String> = field(object, "columns")?;
    let conditions: Vec<String> = field(object, "where")?;
    let condition = |text: &String| Condition::parse(text).map_err(|it| wrong("where", text, it));
    let area = |[west, south, east, north]: [f64; 4]| {
        Area::new(west, south, east, north).map_err(|it| UsageError::new_err(format!("bbox: {it}")))
    };
    Ok(Query {
        columns: columns.iter().flat_map(|it| split_outside(it, ',')).map(Into::into).collect(),
        kind: field(object, "kind")?,
        explode: field(object, "explode")?,
        meanings: field(object, "meanings")?,
        conditions: conditions.iter().map(condition).collect::<PyResult<_>>()?,
        since: time(object, "since")?,
        until: time(object, "until")?,
        bbox: field::<Option<_>>(object, "bbox")?.map(area).transpose()?,
    })
}

/// From a list of `_sources.Source`.
pub fn inputs(sources: &Bound<'_, PyAny>) -> PyResult<Vec<Input>> {
    sources.try_iter()?.map(|source| input(&source?)).collect()
}

fn input(source: &Bound<'_, PyAny>) -> PyResult<Input> {
    let (name, content): (String, _) = (field(source, "name")?, source.getattr("content")?);
    let input = if let Ok(bytes) = content.extract::<PyBackedBytes>() {
        Input::bytes(&name, bytes)
    } else if content.is_callable() {
        let opener = Arc::new(content.unbind());
        Input::opener(&name, move |offset| {
            let file = call(|py| opener.call1(py, (offset,)))?;
            Ok(Box::new(io::BufReader::with_capacity(READ_LENGTH, PythonFile(file))))
        })
    } else if content.hasattr("read")? {
        let file = PythonFile(content.unbind());
        Input::reader(&name, io::BufReader::with_capacity(READ_LENGTH, file))
    } else {
        Input::path(content.extract::<PathBuf>()?).with_name(&name)
    };
    Ok(match field::<Option<PartTuple>>(source, "part")? {
        Some((start, end, first_message, tables)) => {
            input.with_part(Part { range: start..end, first_message, tables })
        }
        None => input,
    })
}

/// A `_sources.Stream`, which keeps any exception for the reporter to raise.
struct PythonFile(Py<PyAny>);

impl Read for PythonFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len();
        let bytes: PyBackedBytes =
            call(|py| Ok(self.0.bind(py).call_method1("read", (length,))?.extract()?))?;
        let too_long = || io::Error::other("read() gave more bytes than were asked for");
        buffer.get_mut(..bytes.len()).ok_or_else(too_long)?.copy_from_slice(&bytes);
        Ok(bytes.len())
    }
}

fn call<T>(work: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
    Python::try_attach(|py| work(py).map_err(|error| io::Error::other(error.to_string())))
        .unwrap_or_else(|| Err(io::Error::other("Python is shutting down")))
}
