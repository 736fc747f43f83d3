//! A column as the encoder sees it: what it is for, and where its cells come from.

use std::borrow::Cow;

use bufr_tables::selector::{Selector, words};
use bufr_tables::text::Numbers;

use super::identifiers::{IdForms, IdPart};

#[derive(Clone)]
pub struct Heading {
    /// What diagnostics call it: the user's own title.
    pub label: String,
    pub selector: String,
    pub source: Source,
    /// How its numbers are written, if not as the table's are.
    pub numbers: Option<Numbers>,
    /// The unit of a kind's column, which holds unless the table gives another.
    pub usual_unit: Option<String>,
    /// Whether a value that the sequence has no room for is left out with a warning.
    pub is_optional: bool,
}

#[derive(Clone)]
pub enum Source {
    Column(usize),
    Constant(String),
    /// A column of the table of stations.
    Station(usize),
    /// One part of a station's identifier.
    Identifier {
        whole: Box<Source>,
        forms: IdForms,
        part: IdPart,
    },
    /// One source or three for the date, and up to three for the time of day.
    Time {
        date: Vec<Source>,
        clock: Vec<Source>,
        clock_digits: usize,
    },
}

impl Heading {
    pub fn new(label: impl Into<String>, selector: impl Into<String>, source: Source) -> Self {
        let (label, selector) = (label.into(), selector.into());
        Self { label, selector, source, numbers: None, usual_unit: None, is_optional: false }
    }

    /// The words of its selector, without the unit.
    pub fn name(&self) -> String {
        words(split_unit(&self.selector).0)
    }

    pub fn unit(&self) -> Option<&str> {
        split_unit(&self.selector).1
    }

    /// The same for another field, in the same unit.
    pub fn for_selector(&self, selector: &str) -> Self {
        let selector = match (self.unit(), split_unit(selector).1) {
            (Some(unit), None) => format!("{selector} ({unit})"),
            _ => selector.into(),
        };
        Self { selector, ..self.clone() }
    }

    pub fn parsed(&self) -> Option<Selector> {
        Selector::parse(&self.selector).ok()
    }

    /// Whether the user means this column by `title`, which need not have its unit or its case.
    pub fn is_called(&self, title: &str) -> bool {
        is_called(&self.label, title)
    }
}

pub fn is_called(label: &str, title: &str) -> bool {
    let title = title.trim().to_lowercase();
    let is_it = |own: &str| match title.strip_suffix('*') {
        Some(start) => own.to_lowercase().starts_with(start),
        None => own.to_lowercase() == title,
    };
    is_it(label) || is_it(split_unit(label).0)
}

/// What stands before the brackets that end a title, and what is in them.
pub fn split_unit(title: &str) -> (&str, Option<&str>) {
    let split = |open, close| {
        let (name, unit) = title.strip_suffix(close)?.rsplit_once(open)?;
        let is_index = open == '[' && unit.trim().bytes().all(|it| it.is_ascii_digit());
        (!is_index && !unit.contains(close)).then(|| (name.trim_end(), Some(unit.trim())))
    };
    split('(', ')').or_else(|| split('[', ']')).unwrap_or((title, None))
}

pub fn cell<'r>(cells: &'r [Cow<'_, str>], column: usize) -> &'r str {
    cells.get(column).map_or("", |cell| cell)
}
