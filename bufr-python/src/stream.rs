//! Record batches, handed over by Arrow's PyCapsule interface without a copy.

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use bufr_jobs::Settings;
use bufr_jobs::scan::{Scan, Totals};
use bufr_typed::arrow::arrow_schema::{ArrowError, SchemaRef};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::errors;
use crate::job::Job;

enum Item {
    Batch(RecordBatch),
    Totals(Totals),
}

/// One pass over a scan's rows. Nothing is read until a batch is asked for, as DuckDB opens
/// streams only to see their schema.
#[pyclass(module = "bufr_typed._native")]
pub struct Reading {
    scan: Scan,
    settings: Settings,
    reporter: Py<PyAny>,
    rows_left: usize,
    keeps_all: bool,
    job: Option<Job<Item>>,
}

impl Reading {
    pub fn new(scan: Scan, settings: Settings, reporter: Py<PyAny>, limit: Option<usize>) -> Self {
        let rows_left = limit.unwrap_or(usize::MAX);
        Self { scan, settings, reporter, rows_left, keeps_all: false, job: None }
    }

    fn next_batch(&mut self, py: Python<'_>) -> PyResult<Option<RecordBatch>> {
        if self.rows_left == 0 {
            self.job = None;
            return Ok(None);
        }
        let job = match &mut self.job {
            Some(job) => job,
            none => {
                let (scan, reporter) = (self.scan.clone(), self.reporter.clone_ref(py));
                let keeps_all = self.keeps_all;
                none.insert(Job::start(self.settings.clone(), reporter, move |context, link| {
                    let send = |batch| link.send(Item::Batch(batch));
                    let totals = match keeps_all {
                        true => scan.for_each_large_batch(context, send)?,
                        false => scan.for_each_batch(context, send)?,
                    };
                    link.send(Item::Totals(totals))
                })?)
            }
        };
        while let Some(item) = job.next(py)? {
            match item {
                Item::Batch(batch) => {
                    let rows = batch.num_rows().min(self.rows_left);
                    self.rows_left -= rows;
                    let is_whole = rows == batch.num_rows();
                    return Ok(Some(if is_whole { batch } else { batch.slice(0, rows) }));
                }
                Item::Totals(Totals { messages, skipped, passed_over, rows, .. }) => {
                    let counts = (messages, skipped, passed_over, rows);
                    self.reporter.call_method1(py, "count", counts)?;
                }
            }
        }
        Ok(None)
    }

    /// For another library, which may call from any thread and takes only the text of an error.
    fn next_for_stream(&mut self) -> Option<Result<RecordBatch, ArrowError>> {
        let next = Python::try_attach(|py| {
            errors::guarded(|| self.next_batch(py)).map_err(|error| {
                if error.is_instance_of::<PyKeyboardInterrupt>(py) {
                    // So that it is raised again once that library returns.
                    let _ = py.import("_thread").and_then(|it| it.call_method0("interrupt_main"));
                }
                error.to_string().replace('\0', " ")
            })
        });
        let next = next.unwrap_or_else(|| Err("Python is shutting down".into()));
        next.map_err(|cause| ArrowError::ExternalError(cause.into())).transpose()
    }
}

#[pymethods]
impl Reading {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Batches>> {
        let batch = self.next_batch(py)?;
        Ok(batch.map(|batch| Batches { schema: batch.schema(), batches: vec![batch] }))
    }

    /// All that is left.
    fn collect(&mut self, py: Python<'_>) -> PyResult<Batches> {
        self.keeps_all = self.rows_left == usize::MAX;
        let batches = std::iter::from_fn(|| self.next_batch(py).transpose());
        Ok(Batches { batches: batches.collect::<PyResult<_>>()?, schema: self.scan.schema() })
    }

    /// A capsule that reads from the start as its batches are asked for.
    fn stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let (settings, reporter) = (self.settings.clone(), self.reporter.clone_ref(py));
        let mut reading = Self::new(self.scan.clone(), settings, reporter, Some(self.rows_left));
        capsule(py, self.scan.schema(), std::iter::from_fn(move || reading.next_for_stream()))
    }
}

/// Batches that have been read.
#[pyclass(frozen, module = "bufr_typed._native")]
pub struct Batches {
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
}

#[pymethods]
impl Batches {
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        // The interface lets a producer keep its own schema.
        drop(requested_schema);
        capsule(py, self.schema.clone(), self.batches.clone().into_iter().map(Ok))
    }
}

fn capsule(
    py: Python<'_>,
    schema: SchemaRef,
    batches: impl Iterator<Item = Result<RecordBatch, ArrowError>> + Send + 'static,
) -> PyResult<Bound<'_, PyCapsule>> {
    let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, schema)));
    PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
}
