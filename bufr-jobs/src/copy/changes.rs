//! Changes to a header, and how they are written.

use bufr_tables::text::{alternatives, did_you_mean, printable};
use bufr_typed::tables::Catalog;
use bufr_typed::{Header, TypicalTime};

use crate::{DateTime, Error, Settings};

type Setter = for<'a> fn(Header<'a>, u16) -> Header<'a>;

const OCTET: (u16, u16) = (0, u8::MAX as u16);
const TWO_OCTETS: (u16, u16) = (0, u16::MAX);
const FLAG: (u16, u16) = (0, 1);
const TYPICAL_TIME: &str = "typical_time";

/// Each field that is a figure, with its least and its greatest.
const FIGURES: [(&str, (u16, u16), Setter); 12] = [
    ("edition", (2, 4), |header, it| header.with_edition(it as u8)),
    ("master_table", OCTET, |header, it| header.with_master_table(it as u8)),
    ("centre", TWO_OCTETS, |header, it| header.with_centre(it)),
    ("sub_centre", TWO_OCTETS, |header, it| header.with_sub_centre(it)),
    ("update_sequence", OCTET, |header, it| header.with_update_sequence(it as u8)),
    ("category", OCTET, |header, it| header.with_category(it as u8)),
    ("international_subcategory", OCTET, |header, it| {
        header.with_international_subcategory(it as u8)
    }),
    ("local_subcategory", OCTET, |header, it| header.with_local_subcategory(it as u8)),
    ("master_version", OCTET, |header, it| header.with_master_version(it as u8)),
    ("local_version", OCTET, |header, it| header.with_local_version(it as u8)),
    ("is_observed", FLAG, |header, it| header.with_observed(it == 1)),
    ("is_compressed", FLAG, |header, it| header.with_compression(it == 1)),
];

/// A field of the header, and the value to give it.
#[derive(Clone, Debug)]
pub struct HeaderChange {
    field: &'static str,
    value: Value,
}

#[derive(Clone, Copy, Debug)]
enum Value {
    Figure(Setter, u16),
    Time(TypicalTime),
}

impl HeaderChange {
    /// Reads `header.centre=74`, `header.is_compressed=true` or `header.typical_time=2024-03-31T18:00`.
    ///
    /// # Errors
    ///
    /// If the header has no such field, or the field cannot hold the value.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (name, value) =
            text.split_once('=').ok_or("expected a field and a value, such as header.centre=74")?;
        let (name, value) = (name.trim().to_lowercase(), value.trim());
        let field = name.strip_prefix("header.");
        if field == Some(TYPICAL_TIME) {
            return Ok(Self { field: TYPICAL_TIME, value: Value::Time(typical_time(value)?) });
        }
        let Some(&(field, range, setter)) = FIGURES.iter().find(|it| Some(it.0) == field) else {
            return Err(no_such_field(&name));
        };
        let figure = match (value.to_lowercase().as_str(), range) {
            ("true", FLAG) => Some(1),
            ("false", FLAG) => Some(0),
            ("missing", OCTET | TWO_OCTETS) => Some(range.1),
            (digits, _) => digits.parse().ok().filter(|it| (range.0..=range.1).contains(it)),
        };
        let figure = figure.ok_or_else(|| match range {
            FLAG => format!("{name} takes true or false"),
            (least, greatest) => format!("{name} takes a whole number from {least} to {greatest}"),
        })?;
        Ok(Self { field, value: Value::Figure(setter, figure) })
    }

    pub(super) fn apply<'a>(&self, header: Header<'a>) -> Header<'a> {
        match self.value {
            Value::Figure(setter, figure) => setter(header, figure),
            Value::Time(time) => header.with_typical_time(time),
        }
    }
}

fn typical_time(text: &str) -> Result<TypicalTime, &'static str> {
    let time = DateTime::parse(text)?;
    let [year, rest @ ..] = time.elements;
    let [month, day, hour, minute, second] = rest.map(|it| it as u8);
    // An earlier year would be read back as one of a century.
    match u16::try_from(year) {
        _ if time.microsecond != 0 => Err("the header holds whole seconds"),
        Ok(year @ 200..) => Ok(TypicalTime::new(year, month, day, hour, minute, second)),
        _ => Err("write the year in full"),
    }
}

fn no_such_field(name: &str) -> String {
    let fields = || FIGURES.iter().map(|it| it.0).chain([TYPICAL_TIME]);
    let names: Vec<_> = fields().map(|field| format!("header.{field}")).collect();
    let bare = name.strip_prefix("header.").unwrap_or(name);
    let advice = match did_you_mean(&format!("header.{bare}"), names.iter().map(String::as_str)) {
        _ if bare == name && !fields().any(|field| field == bare) => {
            "; to change data, edit a dump in JSON and encode that".into()
        }
        none if none.is_empty() => format!("; use {}", alternatives(&Vec::from_iter(fields()))),
        advice => advice,
    };
    format!("{} is not a field of the header{advice}", printable(name))
}

pub fn check_each_once(changes: &[HeaderChange]) -> Result<(), Error> {
    let is_repeat = |&at: &usize| changes[..at].iter().any(|it| it.field == changes[at].field);
    match (0..changes.len()).find(is_repeat) {
        Some(at) => Err(Error::Usage(format!("header.{} is set twice", changes[at].field))),
        None => Ok(()),
    }
}

/// Makes a version that is set hold for writing, whichever the input is read with. Gives whether
/// that lifted an override.
pub fn lift_overrides(
    changes: &[HeaderChange],
    settings: &Settings,
    catalog: &mut Catalog,
) -> bool {
    let sets = |field| changes.iter().any(|it| it.field == field);
    let master = settings.master_version.is_some() && sets("master_version");
    let local = settings.local_tables.is_some() && sets("local_version");
    catalog.set_master_version(settings.master_version.filter(|_| !master));
    catalog.set_local_tables(settings.local_tables.filter(|_| !local));
    master || local
}

#[test]
fn every_field_that_can_be_read_can_be_set() {
    for (name, read) in bufr_tables::selector::HEADER {
        let figure = if name == "header.edition" { 3 } else { 1 };
        let change = HeaderChange::parse(&format!("{name}={figure}")).unwrap();
        assert_eq!(read(&change.apply(Header::new().with_observed(false))), Some(figure), "{name}");
    }
}
