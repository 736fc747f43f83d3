//! The conditions of `filters`, as `pdbufr._filters` has tidied them.

use std::cmp::Ordering;

use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyString, PyTuple};

use super::frame::Scalar;

pub enum Filter {
    /// The numbers are sorted, and apart from the other values.
    OneOf(Vec<f64>, Vec<Scalar>),
    /// With both ends included. A missing end is open.
    Between(String, Scalar, Scalar),
    Callable(Py<PyAny>),
}

/// From None, a number, text, or a tuple with the microseconds of a time.
pub fn scalar(value: &Bound<'_, PyAny>) -> PyResult<Scalar> {
    Ok(if value.is_none() {
        Scalar::Missing
    } else if value.is_instance_of::<PyString>() {
        Scalar::Text(value.extract::<String>()?.into())
    } else if value.is_instance_of::<PyTuple>() {
        Scalar::Time(value.extract::<(i64,)>()?.0)
    } else if let (true, Ok(number)) = (value.is_instance_of::<PyInt>(), value.extract()) {
        Scalar::Integer(number)
    } else {
        Scalar::Float(value.extract()?)
    })
}

impl Filter {
    /// From a callable, a slice or a list.
    pub fn new(key: &str, condition: &Bound<'_, PyAny>) -> PyResult<Self> {
        if condition.is_callable() {
            return Ok(Self::Callable(condition.clone().unbind()));
        }
        if let (Ok(start), Ok(stop)) = (condition.getattr("start"), condition.getattr("stop")) {
            return Ok(Self::Between(key.into(), scalar(&start)?, scalar(&stop)?));
        }
        let mut values: Vec<_> =
            condition.try_iter()?.map(|it| scalar(&it?)).collect::<PyResult<_>>()?;
        let mut numbers = Vec::from_iter(values.iter().filter_map(Scalar::number));
        numbers.retain(|it| !it.is_nan());
        numbers.sort_by(f64::total_cmp);
        values.retain(|it| it.number().is_none());
        Ok(Self::OneOf(numbers, values))
    }

    /// A missing value passes no filter.
    pub fn passes(&self, value: &Scalar) -> PyResult<bool> {
        match (self, value.number()) {
            _ if *value == Scalar::Missing => Ok(false),
            (Self::OneOf(numbers, _), Some(number)) => {
                Ok(numbers.get(numbers.partition_point(|&it| it < number)) == Some(&number))
            }
            (Self::OneOf(_, others), None) => Ok(others.contains(value)),
            (Self::Between(key, start, stop), _) => {
                let is_beyond = |end: &Scalar, side| {
                    let order = match (value, end, value.number().zip(end.number())) {
                        (_, Scalar::Missing, _) => None,
                        (_, _, Some((own, end))) => own.partial_cmp(&end),
                        (Scalar::Text(own), Scalar::Text(end), _) => Some(own.cmp(end)),
                        (Scalar::Time(own), Scalar::Time(end), _) => Some(own.cmp(end)),
                        _ => {
                            let cause =
                                format!("the slice for {key} has another type than its values");
                            return Err(PyTypeError::new_err(cause));
                        }
                    };
                    Ok(order == Some(side))
                };
                Ok(!is_beyond(start, Ordering::Less)? && !is_beyond(stop, Ordering::Greater)?)
            }
            (Self::Callable(test), _) => {
                Python::try_attach(|py| test.bind(py).call1((value.to_python(py)?,))?.is_truthy())
                    .unwrap_or_else(|| Err(PyRuntimeError::new_err("Python is shutting down")))
            }
        }
    }

    /// The greatest number that can pass, where that is known.
    pub fn greatest(&self) -> Option<f64> {
        match self {
            Self::OneOf(numbers, _) => numbers.last().copied(),
            Self::Between(_, _, stop) => stop.number(),
            Self::Callable(_) => None,
        }
    }
}
