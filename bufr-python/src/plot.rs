//! The picture behind `bufr_typed.Picture`.

use std::io::Write;
use std::path::PathBuf;

use bufr_jobs::output::Output;
use bufr_jobs::plot::{self, Options, Style};
use bufr_jobs::scan::Query;
use bufr_jobs::{Context, Error, Input};
use bufr_tables::selector::find_outside;
use pyo3::prelude::*;

use crate::arguments::wrong;
use crate::errors;

#[pyclass(frozen, module = "bufr_typed._native")]
pub struct Picture {
    picture: plot::Picture,
    /// They must not be overwritten.
    inputs: Vec<Input>,
}

/// From the arguments of `Table.plot`.
pub fn options(
    query: &Query,
    column: Option<String>,
    style: Option<&str>,
    title: Option<String>,
) -> PyResult<Options> {
    let mut options = Options::default();
    options.column = column.map(|name| selector_named(query, &name).unwrap_or(name));
    options.title = title;
    options.style = match style {
        None => None,
        Some("dots") => Some(Style::Dots),
        Some("barbs") => Some(Style::Barbs),
        Some("skew-t") => Some(Style::SkewT),
        Some(other) => {
            return Err(wrong("style", other, r#"expected "dots", "barbs" or "skew-t""#));
        }
    };
    Ok(options)
}

/// The selector of a column that was asked for as `NAME=SELECTOR`.
fn selector_named(query: &Query, name: &str) -> Option<String> {
    query.columns.iter().find_map(|text| {
        let sign = find_outside(text, |it| it == '=')?;
        (text[..sign].trim() == name).then(|| text[sign + 1..].into())
    })
}

impl Picture {
    pub fn draw(
        context: &Context,
        inputs: Vec<Input>,
        query: &Query,
        options: &Options,
    ) -> Result<Self, Error> {
        Ok(Self { picture: plot::plot(context, &inputs, query, options)?, inputs })
    }
}

#[pymethods]
impl Picture {
    fn svg(&self) -> &str {
        &self.picture.svg
    }

    fn summary(&self) -> &str {
        &self.picture.summary
    }

    fn notes(&self) -> Vec<String> {
        self.picture.notes.clone()
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let write = || {
            plot::check_file_name(&path)?;
            let mut output = Output::create(&path, &self.inputs)?;
            output.write_all(self.picture.svg.as_bytes())?;
            output.finish()
        };
        py.detach(write).map_err(errors::exception)
    }
}
