//! Messages one by one, with their headers and values.

use std::sync::{Arc, Mutex, PoisonError};

use bufr_tables::selector::HEADER;
use bufr_typed::untyped::{Content, Role, Value};
use bufr_typed::{Decoder, ErrorKind, OwnedMessage};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::arguments;
use crate::errors::{self, DecodeError, UsageError};
use crate::job::Job;

#[pyclass(module = "bufr_typed._native")]
pub struct Messages(Job<Message>);

#[pymethods]
impl Messages {
    #[new]
    fn new(
        sources: &Bound<'_, PyAny>,
        settings: &Bound<'_, PyAny>,
        reporter: Py<PyAny>,
    ) -> PyResult<Self> {
        let (inputs, settings) = (arguments::inputs(sources)?, arguments::settings(settings)?);
        let job = Job::start(settings, reporter, move |context, link| {
            let decoder = Arc::new(Mutex::new(context.decoder()?));
            bufr_jobs::for_each_message(context, &inputs, |file, message| {
                let (message, decoder) = (message.clone().into_owned(), Arc::clone(&decoder));
                link.send(Message { file: file.into(), message, decoder })
            })
        });
        job.map(Self)
    }

    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Message>> {
        self.0.next(py)
    }
}

#[pyclass(frozen, module = "bufr_typed._native")]
pub struct Message {
    file: String,
    message: OwnedMessage,
    decoder: Arc<Mutex<Decoder>>,
}

#[derive(IntoPyObject)]
enum Scalar {
    Integer(i64),
    Float(f64),
    Text(String),
}

/// The fields of `bufr_typed.Value`.
type ValueTuple = (String, String, Option<Scalar>, String, Option<String>, String, Option<String>);

#[pymethods]
impl Message {
    /// The attributes of `bufr_typed.Message`.
    fn attributes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (message, all) = (self.message.as_message(), PyDict::new(py));
        let (header, fields) = (message.header(), PyDict::new(py));
        for (name, field) in HEADER {
            let value = match (name.starts_with("header.is_"), field(header)) {
                (true, flag) => (flag == Some(1)).into_bound_py_any(py)?,
                (false, number) => number.into_bound_py_any(py)?,
            };
            fields.set_item(name.trim_start_matches("header."), value)?;
        }
        let it = header.typical_time();
        let time = (it.year(), it.month(), it.day(), it.hour(), it.minute(), it.second());
        fields.set_item("typical_time", time)?;
        fields.set_item("section2", header.section2())?;
        all.set_item("header", fields)?;
        all.set_item("file", &self.file)?;
        all.set_item("number", message.number())?;
        all.set_item("offset", message.offset())?;
        all.set_item("heading", message.heading().as_ref().map(|it| it.as_str()))?;
        all.set_item("subset_count", message.subset_count())?;
        let descriptors = message.descriptors().map(|it| it.to_string());
        all.set_item("descriptors", Vec::from_iter(descriptors))?;
        Ok(all)
    }

    fn bytes<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, self.message.as_message().bytes())
    }

    /// The values of each subset or of one: all, or those that a selector finds.
    fn values(
        &self,
        py: Python<'_>,
        subset: Option<usize>,
        selector: Option<&str>,
    ) -> PyResult<Vec<Vec<ValueTuple>>> {
        let read = || {
            let mut decoder = self.decoder.lock().unwrap_or_else(PoisonError::into_inner);
            let data = decoder.read(&self.message.as_message())?;
            let tuple = |value| tuple(value, data.tables());
            let wanted = data.subsets().filter(|it| subset.is_none_or(|only| only == it.index()));
            let values = wanted.map(|subset| match selector {
                Some(selector) => Ok(subset.select(selector)?.map(tuple).collect()),
                None => {
                    let is_shown = |it: &Value<'_>| it.role() != Role::NewReference;
                    Ok(subset.values().filter(is_shown).map(tuple).collect())
                }
            });
            values.collect::<bufr_typed::Result<_>>()
        };
        errors::guarded(|| py.detach(read).or_else(|error| Err(self.exception(py, &error)?)))
    }
}

impl Message {
    fn exception(&self, py: Python<'_>, error: &bufr_typed::Error) -> PyResult<PyErr> {
        if error.kind() == ErrorKind::InvalidInput {
            return Ok(UsageError::new_err(error.reason().to_owned()));
        }
        let exception = DecodeError::new_err(format!("{}: {error}", self.file));
        let value = exception.value(py);
        value.setattr("cause", error.reason())?;
        value.setattr("file", &self.file)?;
        value.setattr("message", error.message_number())?;
        value.setattr("offset", error.byte_offset())?;
        value.setattr("subset", error.subset_number())?;
        Ok(exception)
    }
}

fn tuple(value: Value<'_>, tables: &bufr_typed::tables::Tables) -> ValueTuple {
    let scalar = match value.content() {
        Content::Missing => None,
        Content::Text(text) => Some(Scalar::Text(text.to_string())),
        Content::Number(number) => Some(match number.to_i64() {
            Some(whole) if value.field().scale() <= 0 => Scalar::Integer(whole),
            _ => Scalar::Float(number.to_f64()),
        }),
    };
    let flags = Vec::from_iter(value.flags().filter_map(|(_, meaning)| meaning));
    let meaning =
        value.meaning().map(Into::into).or((!flags.is_empty()).then(|| flags.join(" | ")));
    let (descriptor, name, unit) = (value.descriptor(), value.name().into(), value.unit().into());
    let key = tables.eccodes_key(descriptor).map(Into::into);
    (descriptor.to_string(), name, scalar, unit, meaning, value.path(), key)
}
