//! One row of a file of kinds, and the grammar of its cells.

#![allow(missing_docs)]

use std::ops::RangeInclusive;

use crate::selector::{HEADER, Key, Selector, split_outside};
use crate::text::{did_you_mean, printable};
use crate::{Descriptor, Origin};

/// The headings of a file of kinds.
pub(crate) const HEADINGS: &str = "Kind,Column,Unit,Source,When,Within,Description";

#[derive(Clone, Debug)]
pub struct KindRow {
    pub kind: String,
    pub subject: Subject,
    /// A column's first row gives it.
    pub value_type: Option<ValueType>,
    pub source: Option<Source>,
    /// The row counts for a message that meets them all.
    pub conditions: Vec<Condition>,
    /// Whether the value must stand in the row's own item, where rows are items.
    pub is_within_row: bool,
    pub description: String,
    pub origin: Origin,
    /// As written, in the order of `HEADINGS`.
    pub cells: [String; 7],
}

/// What a row is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// Which messages are of the kind.
    Messages,
    /// Which parts of a subset are rows.
    Rows,
    Column(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ValueType {
    Time,
    Text,
    Integer,
    /// A figure of this element's code or flag table.
    Code(Descriptor),
    /// In this unit; with none, as the element has it.
    Number(String),
}

#[derive(Clone, Debug)]
pub struct Source {
    pub function: Function,
    pub arguments: Vec<Selector>,
    /// For [`Function::Recode`]: each figure, and the one that it becomes.
    pub figures: Vec<(i64, i64)>,
}

/// What makes a value of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// The only argument, as it is.
    Value,
    /// The same, if it is whole. It stands for `Value` where a template's element may not be.
    Integer,
    /// Likewise, if it can be a figure of a code table.
    Figure,
    /// The time of the observation, plus any offset.
    Time,
    /// The first date outside the rows.
    LaunchTime,
    /// The message's typical time, plus any offset.
    HeaderTime,
    /// A base, and a displacement that may be missing.
    Sum,
    /// The same, brought within −180 to 180.
    Longitude,
    /// From block and station number.
    WmoId,
    WigosId,
    /// The identifier among ECMWF's keys in Section 2.
    Section2Id,
    /// From the eastward and the northward wind.
    Speed,
    Direction,
    /// A value and its channel, then the first channels, last channels and scale factors of bands.
    BandScaled,
    /// The figure of one code table that stands for that of another.
    Recode,
}

/// Each function's name, and how many arguments it takes.
const FUNCTIONS: [(&str, Function, RangeInclusive<usize>); 12] = [
    ("recode", Function::Recode, 1..=1),
    ("time", Function::Time, 0..=1),
    ("launch_time", Function::LaunchTime, 0..=0),
    ("header_time", Function::HeaderTime, 0..=1),
    ("sum", Function::Sum, 2..=2),
    ("longitude", Function::Longitude, 1..=2),
    ("wmo_id", Function::WmoId, 2..=2),
    ("wigos_id", Function::WigosId, 0..=0),
    ("section2_id", Function::Section2Id, 0..=0),
    ("speed", Function::Speed, 2..=2),
    ("direction", Function::Direction, 2..=2),
    ("band_scaled", Function::BandScaled, 5..=5),
];

#[derive(Clone, Debug)]
pub enum Condition {
    /// `field` is a place in [`HEADER`].
    Header { field: usize, ranges: Vec<RangeInclusive<u16>>, is_negated: bool },
    /// The template has such a field.
    Has { selector: Selector, is_negated: bool },
}

impl KindRow {
    /// The error has a message and a hint.
    pub(crate) fn new(cells: [String; 7], origin: Origin) -> Result<Self, (String, String)> {
        let [kind, column, unit, source, when, within, description] = &cells;
        let in_cell = |heading: &'static str, hint: &'static str| {
            move |cause: String| (format!("{heading}: {cause}"), hint.to_owned())
        };
        let subject = match column.to_lowercase().as_str() {
            "(messages)" => Subject::Messages,
            "(rows)" => Subject::Rows,
            _ => Subject::Column(name(column).map_err(in_cell("Column", COLUMN_HINT))?),
        };
        let source =
            Some(source).filter(|it| !it.is_empty()).map(|it| Source::parse(it)).transpose();
        let source = source.map_err(in_cell("Source", SOURCE_HINT))?;
        let function = source.as_ref().map(|source| source.function);
        match (&subject, function) {
            (Subject::Messages, Some(_)) => Err("(messages) takes none".to_owned()),
            (Subject::Messages, None)
            | (_, Some(Function::Value))
            | (Subject::Column(_), Some(_)) => Ok(()),
            _ => Err("a selector is needed".to_owned()),
        }
        .map_err(in_cell(
            "Source",
            "(messages) has its conditions under When, and other rows say where a value is",
        ))?;
        let conditions = when.split(" and ").filter(|_| !when.is_empty()).map(Condition::parse);
        let conditions =
            conditions.collect::<Result<Vec<_>, _>>().map_err(in_cell("When", WHEN_HINT))?;
        if subject == Subject::Messages && conditions.is_empty() {
            return Err(in_cell("When", WHEN_HINT)("(messages) needs a condition".into()));
        }
        if !["", "row"].contains(&within.to_lowercase().as_str()) {
            let cause = format!("cannot read `{}`", printable(within));
            return Err(in_cell("Within", "write `row`, or leave it empty")(cause));
        }
        Ok(Self {
            kind: name(kind).map_err(in_cell("Kind", "write a name such as `sea_ice`"))?,
            subject,
            value_type: ValueType::parse(unit).map_err(in_cell("Unit", UNIT_HINT))?,
            source,
            conditions,
            is_within_row: !within.is_empty(),
            description: description.clone(),
            origin,
            cells,
        })
    }

    /// The same, but only for the messages of one centre, if one is given.
    pub(super) fn for_centre(mut self, centre: Option<u16>) -> Self {
        let only = centre.and_then(|it| Condition::parse(&format!("header.centre={it}")).ok());
        self.conditions.extend(only);
        self
    }

    /// The cell Source, as written.
    pub fn source_text(&self) -> &str {
        &self.cells[3]
    }

    /// The cell When, as written.
    pub fn when_text(&self) -> &str {
        &self.cells[4]
    }

    pub fn selectors(&self) -> impl Iterator<Item = &Selector> {
        let conditions = self.conditions.iter().filter_map(|condition| match condition {
            Condition::Has { selector, .. } => Some(selector),
            Condition::Header { .. } => None,
        });
        self.source.iter().flat_map(|source| &source.arguments).chain(conditions)
    }
}

const COLUMN_HINT: &str = "write a name such as `air_temperature`, or `(messages)` or `(rows)`";
const SOURCE_HINT: &str = "write a selector such as `012101{sensor_height=2}`, or a derivation such as `sum(005001, 005015)`";
const WHEN_HINT: &str = "write conditions such as `header.category=0|1 and 012101 and not 307073`";
const UNIT_HINT: &str = "write a unit such as `K`, or `text`, `time`, `integer` or `code 020003`";

/// A name must do for a Rust field and for a selector.
fn name(text: &str) -> Result<String, String> {
    let is_allowed = |it: char| it.is_ascii_lowercase() || it.is_ascii_digit() || it == '_';
    let is_name =
        text.starts_with(|it: char| it.is_ascii_lowercase()) && text.chars().all(is_allowed);
    match text {
        "" => Err("a name is needed".into()),
        _ if is_name && crate::selector::words(text) == text => Ok(text.into()),
        _ => Err(format!("`{}` is not lower-case words joined by underscores", printable(text))),
    }
}

impl ValueType {
    fn parse(text: &str) -> Result<Option<Self>, String> {
        let lower = text.to_lowercase();
        Ok(Some(match lower.as_str() {
            "" => return Ok(None),
            "time" => Self::Time,
            "text" => Self::Text,
            "integer" => Self::Integer,
            _ => match lower.strip_prefix("code") {
                Some(rest) => {
                    let element = rest.trim_start().trim_start_matches("table").parse();
                    Self::Code(element.map_err(|_| "a code needs its element's descriptor")?)
                }
                None => Self::Number(text.into()),
            },
        }))
    }
}

impl Source {
    fn parse(text: &str) -> Result<Self, String> {
        let call = text.strip_suffix(')').and_then(|it| it.split_once('('));
        let Some((name, arguments)) = call.filter(|(name, _)| !name.trim().contains(' ')) else {
            return Ok(Self {
                function: Function::Value,
                arguments: vec![argument(text)?],
                figures: Vec::new(),
            });
        };
        let Some((_, function, counts)) = FUNCTIONS.iter().find(|it| it.0 == name.trim()) else {
            let advice = match did_you_mean(name, FUNCTIONS.iter().map(|it| it.0)) {
                none if none.is_empty() => "; a unit goes under Unit".to_owned(),
                advice => advice,
            };
            return Err(format!("`{}` is not a derivation{advice}", printable(name.trim())));
        };
        let arguments =
            split_outside(arguments, ',').into_iter().filter(|_| !arguments.trim().is_empty());
        let mut arguments: Vec<_> = arguments.collect();
        let pairs = if *function == Function::Recode {
            arguments.split_off(arguments.len().min(1))
        } else {
            Vec::new()
        };
        let pair = |text: &&str| {
            let figures = text
                .split_once('=')
                .and_then(|(own, new)| own.trim().parse().ok().zip(new.trim().parse().ok()));
            figures.ok_or_else(|| format!("`{}` is not two figures such as 3=570", printable(text)))
        };
        let figures: Vec<_> = pairs.iter().map(pair).collect::<Result<_, _>>()?;
        if *function == Function::Recode && figures.is_empty() {
            return Err("`recode` takes a selector, and then figures such as 3=570".into());
        }
        let arguments = arguments.into_iter().map(argument).collect::<Result<Vec<_>, _>>()?;
        match (*counts.start(), *counts.end()) {
            _ if counts.contains(&arguments.len()) => {
                Ok(Self { function: *function, arguments, figures })
            }
            (least, most) if least == most => {
                Err(format!("`{name}` takes {}", crate::text::counted(most, "selector")))
            }
            (least, most) => Err(format!("`{name}` takes {least} or {most} selectors")),
        }
    }
}

fn argument(text: &str) -> Result<Selector, String> {
    let selector = Selector::parse(text)?;
    let has_unit =
        selector.paths().any(|it| it.unit.is_some() && matches!(it.last().key, Key::Descriptor(_)));
    if has_unit { Err("a unit goes under Unit".into()) } else { Ok(selector) }
}

impl Condition {
    fn parse(text: &str) -> Result<Self, String> {
        let plain = text.trim().strip_prefix("not ");
        let (is_negated, text) = (plain.is_some(), plain.unwrap_or(text).trim());
        if !text.starts_with("header.") {
            return Ok(Self::Has { selector: Selector::parse(text)?, is_negated });
        }
        let (name, values) =
            text.split_once('=').ok_or("a field of the header needs = and a number")?;
        let is_negated = is_negated != name.ends_with('!');
        let name = name.trim_end_matches('!').trim();
        let field = HEADER.iter().position(|it| it.0 == name).ok_or_else(|| {
            format!("there is no {}{}", printable(name), did_you_mean(name, HEADER.map(|it| it.0)))
        })?;
        let range = |value: &str| {
            let (least, greatest) = value.split_once("..").unwrap_or((value, value));
            let ends = least.trim().parse().ok().zip(greatest.trim().parse().ok());
            ends.map(|(one, other): (u16, u16)| one.min(other)..=one.max(other))
                .ok_or_else(|| format!("`{}` is not a whole number", printable(value)))
        };
        let ranges = values.split('|').map(range).collect::<Result<_, _>>()?;
        Ok(Self::Header { field, ranges, is_negated })
    }
}
