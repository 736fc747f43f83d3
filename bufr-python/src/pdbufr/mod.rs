//! pdbufr's generic and flat readers, as its documentation, tests and results show them.

mod computed;
mod filter;
mod flat;
mod frame;
mod generic;
mod header;
mod items;
mod keys;

use bufr_jobs::{Context, Error, Input};
use bufr_typed::Message;
use bufr_typed::arrow::is_ncep_table;
use pyo3::prelude::*;
use pyo3::types::PyList;

use self::filter::Filter;
use self::frame::{Frame, Scalar};
use self::header::{header_fields, is_header_key};
use self::items::{Hierarchy, Item, Lister};
use self::keys::Keys;
use crate::arguments::{self, field};
use crate::{errors, job};

/// The arguments of `read_bufr`.
struct Request {
    columns: Vec<String>,
    required: Vec<String>,
    filters: Vec<(String, Filter)>,
    /// For the flat reader: whether all of the header is asked for, and all of the data.
    blocks: (bool, bool),
    shows_filters: bool,
}

/// What a reader needs of a message, once it has seen the header.
#[derive(PartialEq, Eq)]
enum Need {
    Nothing,
    Subsets,
}

/// The wanted items of a subset and of its message's header.
struct Subset<'a> {
    header: &'a [Item],
    items: &'a [Item],
    index: usize,
    count: usize,
    is_compressed: bool,
}

trait Reader: Send {
    fn start(&mut self, header: &[Item], keys: &mut Keys, frame: &mut Frame) -> PyResult<Need>;

    fn subset(&mut self, subset: &Subset<'_>, keys: &mut Keys, frame: &mut Frame) -> PyResult<()>;
}

/// A reader at work.
struct Extraction {
    reader: Box<dyn Reader>,
    keys: Keys,
    frame: Frame,
    blocks: (bool, bool),
    /// No message after this one passes the filter on `count`.
    last_count: Option<f64>,
}

impl Extraction {
    fn new(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let filters = field::<Vec<(String, Bound<'_, PyAny>)>>(object, "filters")?;
        let filter = |(key, it): (String, _)| Filter::new(&key, &it).map(|filter| (key, filter));
        let request = Request {
            columns: field(object, "columns")?,
            required: field(object, "required")?,
            filters: filters.into_iter().map(filter).collect::<PyResult<_>>()?,
            blocks: field(object, "blocks")?,
            shows_filters: field(object, "shows_filters")?,
        };
        let last_count =
            request.filters.iter().find(|it| it.0 == "count").and_then(|it| it.1.greatest());
        let (mut keys, blocks) = (Keys::default(), request.blocks);
        let reader: Box<dyn Reader> = match field(object, "is_flat")? {
            true => Box::new(flat::Flat::new(request, &mut keys)),
            false => Box::new(generic::Generic::new(request, &mut keys)),
        };
        Ok(Self { reader, keys, frame: Frame::default(), blocks, last_count })
    }

    /// The wanted ones of `count` and these fields.
    fn header<'n>(
        &mut self,
        count: u64,
        fields: impl IntoIterator<Item = (&'n str, Scalar)>,
    ) -> Vec<Item> {
        let all = [("count", Scalar::Integer(count as i64))].into_iter().chain(fields);
        let item = |(name, value)| {
            let key = self.keys.named(name);
            let is_wanted = self.blocks.0 || self.keys.is_wanted(key);
            is_wanted.then_some(Item { key, level: 0, value, is_auxiliary: false })
        };
        all.filter_map(item).collect()
    }

    /// The inner error is that of a filter.
    fn read(&mut self, context: &Context, inputs: &[Input]) -> Result<PyResult<()>, Error> {
        let (mut decoder, mut items) = (context.decoder()?, Vec::new());
        let mut lister = Lister::new(&mut self.keys, self.blocks.1);
        let wants_header = self.blocks.0 || self.keys.wanted().any(is_header_key);
        let last_count = self.last_count;
        let mut take = |file: &str, message: &Message<'_>, count| {
            let fields = if wants_header { header_fields(message) } else { Vec::new() };
            let header = &self.header(count, fields);
            if self.reader.start(header, &mut self.keys, &mut self.frame)? == Need::Nothing {
                return Ok(());
            }
            let data = decoder.read(message).inspect_err(|it| context.report_error(file, it));
            let Ok(data) = data else { return Ok(()) };
            context.report_warnings(file, message, &data);
            let (count, is_compressed) = (data.subsets().len(), message.header().is_compressed());
            for (index, subset) in data.subsets().enumerate() {
                lister.list((message, &data), subset, &mut self.keys, &mut items);
                let subset = Subset { header, items: &items, index, count, is_compressed };
                self.reader.subset(&subset, &mut self.keys, &mut self.frame)?;
            }
            Ok(())
        };
        // Numbers start again in each input, and bad messages have one too.
        let (mut count, mut number, mut outcome) = (0, 0, Ok(()));
        let ending = bufr_jobs::for_each_message(context, inputs, |file, message| {
            let previous = std::mem::replace(&mut number, message.number().unwrap_or(0));
            count += if number > previous { number - previous } else { number };
            if !is_ncep_table(message) {
                outcome = take(file, message, count);
            }
            let is_done = outcome.is_err() || last_count.is_some_and(|last| count as f64 >= last);
            if is_done { Err(Error::OutputClosed) } else { Ok(()) }
        });
        match ending {
            Ok(()) | Err(Error::OutputClosed) => Ok(outcome),
            Err(error) => Err(error),
        }
    }

    /// A subset that was given as a mapping: each key, whether it is a coordinate, and its value.
    fn take_listed(&mut self, count: u64, fields: Vec<Listed<'_>>) -> PyResult<()> {
        let (mut hierarchy, mut header, mut items) = (Hierarchy::default(), Vec::new(), Vec::new());
        for (name, is_coordinate, value) in &fields {
            let (key, value) = (self.keys.named(name), filter::scalar(value)?);
            let level = hierarchy.level_of(key, *is_coordinate);
            if is_header_key(name) {
                header.push((name.as_str(), value));
            } else if self.blocks.1 || self.keys.is_wanted(key) {
                items.push(Item { key, level, value, is_auxiliary: name.contains("->") });
            }
        }
        let header = &self.header(count, header);
        if self.reader.start(header, &mut self.keys, &mut self.frame)? == Need::Nothing {
            return Ok(());
        }
        let subset = Subset { header, items: &items, index: 0, count: 1, is_compressed: false };
        self.reader.subset(&subset, &mut self.keys, &mut self.frame)
    }

    fn into_python(self, py: Python<'_>) -> PyResult<Columns<'_>> {
        let has_grown = self.frame.has_grown;
        Ok((self.frame.into_python(py, &self.keys)?, has_grown))
    }
}

type Listed<'py> = (String, bool, Bound<'py, PyAny>);

/// The columns, and whether a later row added to those of the first.
type Columns<'py> = (Bound<'py, PyList>, bool);

#[pyfunction]
pub fn extract<'py>(
    sources: &Bound<'py, PyAny>,
    request: &Bound<'py, PyAny>,
    settings: &Bound<'py, PyAny>,
    reporter: Py<PyAny>,
) -> PyResult<Columns<'py>> {
    let (inputs, mut extraction) = (arguments::inputs(sources)?, Extraction::new(request)?);
    let work = move |context: &Context| Ok(extraction.read(context, &inputs)?.map(|()| extraction));
    job::run(sources.py(), arguments::settings(settings)?, reporter, work)??
        .into_python(sources.py())
}

/// The same for subsets that are not BUFR, each with the number of its message.
#[pyfunction]
pub fn extract_listed<'py>(
    subsets: &Bound<'py, PyAny>,
    request: &Bound<'py, PyAny>,
) -> PyResult<Columns<'py>> {
    errors::guarded(|| {
        let mut extraction = Extraction::new(request)?;
        for subset in subsets.try_iter()? {
            let (count, fields) = subset?.extract()?;
            extraction.take_listed(count, fields)?;
        }
        extraction.into_python(subsets.py())
    })
}
