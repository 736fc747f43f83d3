//! Values as ecCodes gives them, and the columns that rows of them make.

use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDateTime, PyDelta, PyList};

use super::keys::{Key, Keys};

#[derive(Clone, Debug, PartialEq)]
pub enum Scalar {
    Missing,
    Integer(i64),
    Float(f64),
    Text(Arc<str>),
    /// Microseconds from 1970.
    Time(i64),
    List(Arc<[Scalar]>),
}

impl Scalar {
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }

    pub fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        const DAY: i64 = 86_400_000_000;
        match self {
            Self::Missing => Ok(py.None().into_bound(py)),
            Self::Integer(number) => number.into_bound_py_any(py),
            Self::Float(number) => number.into_bound_py_any(py),
            Self::Text(text) => text.into_bound_py_any(py),
            Self::Time(time) => {
                let [days, seconds, rest] = [time / DAY, time % DAY / 1_000_000, time % 1_000_000];
                let since = PyDelta::new(py, days as i32, seconds as i32, rest as i32, true)?;
                PyDateTime::new(py, 1970, 1, 1, 0, 0, 0, 0, None)?.add(since)
            }
            Self::List(items) => {
                let items = items.iter().map(|it| it.to_python(py));
                items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
            }
        }
    }
}

/// Rows with any keys. The columns are in the order in which they first came.
#[derive(Default)]
pub struct Frame {
    columns: Vec<Column>,
    /// For each key, the index of its column.
    places: Vec<Option<usize>>,
    rows: usize,
    /// Whether a row after the first brought a new column.
    pub has_grown: bool,
}

struct Column {
    key: Key,
    /// `None` where the row lacks the key. Such rows at the end are left off.
    cells: Vec<Option<Scalar>>,
}

impl Frame {
    /// Adds a row, with what has been [set](Self::set) and these values.
    pub fn push(&mut self, row: impl IntoIterator<Item = (Key, Scalar)>) {
        row.into_iter().for_each(|(key, value)| self.set(key, value));
        self.rows += 1;
    }

    /// Gives the next row a value. Of two values with one key the first is kept.
    #[inline(always)]
    pub fn set(&mut self, key: Key, value: Scalar) {
        let place = self.places.get(key.0).copied().flatten();
        let place = place.unwrap_or_else(|| self.add_column(key));
        let cells = &mut self.columns[place].cells;
        if cells.len() < self.rows {
            cells.resize(self.rows, None);
        }
        if cells.len() == self.rows {
            cells.push(Some(value));
        }
    }

    #[cold]
    fn add_column(&mut self, key: Key) -> usize {
        self.has_grown |= self.rows > 0;
        self.places.resize(self.places.len().max(key.0 + 1), None);
        self.places[key.0] = Some(self.columns.len());
        self.columns.push(Column { key, cells: Vec::new() });
        self.columns.len() - 1
    }

    /// Each column's name, its numpy type and its bytes; or no type, and a list.
    pub fn into_python<'py>(self, py: Python<'py>, keys: &Keys) -> PyResult<Bound<'py, PyList>> {
        let columns = PyList::empty(py);
        for Column { key, mut cells } in self.columns {
            py.check_signals()?;
            cells.resize(self.rows, None);
            match packed(&cells) {
                Some((dtype, bytes)) => {
                    columns.append((keys.name(key), dtype, PyByteArray::new(py, &bytes)))?;
                }
                None => {
                    let absent = Scalar::Float(f64::NAN);
                    let items = cells.iter().map(|it| it.as_ref().unwrap_or(&absent).to_python(py));
                    let items = items.collect::<PyResult<Vec<_>>>()?;
                    columns.append((keys.name(key), py.None(), items))?;
                }
            }
        }
        Ok(columns)
    }
}

/// The type that pandas would infer, if it is numbers or times.
fn packed(cells: &[Option<Scalar>]) -> Option<(&'static str, Vec<u8>)> {
    let pack = |dtype, each: fn(&Scalar) -> Option<[u8; 8]>| {
        let mut words = Vec::with_capacity(cells.len());
        for cell in cells {
            words.push(each(cell.as_ref().unwrap_or(&Scalar::Missing))?);
        }
        Some((dtype, words.into_flattened()))
    };
    let integer = |value: &Scalar| match value {
        Scalar::Integer(number) => Some(number.to_ne_bytes()),
        _ => None,
    };
    let float = |value: &Scalar| match value {
        Scalar::Missing => Some(f64::NAN.to_ne_bytes()),
        _ => value.number().map(f64::to_ne_bytes),
    };
    let time = |value: &Scalar| match value {
        Scalar::Missing => Some(i64::MIN.to_ne_bytes()),
        Scalar::Time(time) => Some(time.to_ne_bytes()),
        _ => None,
    };
    if cells.iter().all(|it| *it == Some(Scalar::Missing)) {
        return None;
    }
    pack("int64", integer)
        .or_else(|| pack("float64", float))
        .or_else(|| pack("datetime64[us]", time))
}
