//! Errors and diagnostics as the exceptions of `bufr_typed._errors`.

use std::panic::{self, AssertUnwindSafe};

use bufr_jobs::{Diagnostic, Error, Severity};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pyo3::import_exception!(bufr_typed._errors, BufrError);
pyo3::import_exception!(bufr_typed._errors, DecodeError);
pyo3::import_exception!(bufr_typed._errors, EncodeError);
pyo3::import_exception!(bufr_typed._errors, TableError);
pyo3::import_exception!(bufr_typed._errors, UsageError);

pub fn exception(error: Error) -> PyErr {
    let cause = error.to_string();
    match error {
        Error::Usage(_) => UsageError::new_err(cause),
        Error::Rejected(_) => EncodeError::new_err(cause),
        Error::Tables(diagnostics) => Python::attach(|py| {
            let all: Vec<_> = diagnostics.iter().map(ToString::to_string).collect();
            let exception = TableError::new_err(format!("{cause}\n\n{}", all.join("\n\n")));
            let is_error = |it: &&bufr_typed::tables::Diagnostic| {
                it.severity == bufr_typed::tables::Severity::Error
            };
            let place = diagnostics.iter().find(is_error).map_or(Ok(()), |first| {
                exception.value(py).setattr("file", &*first.origin.file)?;
                exception.value(py).setattr("row", Some(first.origin.line).filter(|&it| it > 0))
            });
            place.err().unwrap_or(exception)
        }),
        _ => BufrError::new_err(cause),
    }
}

/// Hands a diagnostic to the `Reporter` of the call, which warns of it or raises it.
pub fn report(reporter: &Bound<'_, PyAny>, diagnostic: &Diagnostic) -> PyResult<()> {
    let Diagnostic { file, location, cause, .. } = diagnostic;
    let place = PyDict::new(reporter.py());
    place.set_item("file", file)?;
    place.set_item("message", location.message)?;
    place.set_item("offset", location.offset)?;
    place.set_item("subset", location.subset)?;
    place.set_item("row", location.line)?;
    place.set_item("column", &location.column)?;
    place.set_item("where", location.to_string())?;
    let method = if diagnostic.severity == Severity::Fault { "fault" } else { "doubt" };
    reporter.call_method(method, (cause,), Some(&place)).map(drop)
}

/// Turns a panic into an ordinary exception.
pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no details");
        Err(BufrError::new_err(format!("a bug in bufr-typed, please report it: {text}")))
    })
}
