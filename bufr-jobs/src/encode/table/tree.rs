//! What the cells give for one subset, in the shape of its fields.

use std::borrow::Cow;

use bufr_tables::selector::{Part, PartKind};
use bufr_tables::text::{Number, Numbers, Refusal, did_you_mean};
use bufr_tables::units::Conversion;
use bufr_typed::Decimal;
use json_event_parser::{JsonEvent, SliceJsonParser};

use super::columns::TreeStep;
use super::hints;

/// Deeper than any template nests.
const DEEPEST_JSON: usize = 200;

#[derive(Clone, Debug)]
pub struct SourceCell<'t> {
    /// Empty for a missing value.
    pub text: Cow<'t, str>,
    pub line: u32,
    pub column: Cow<'t, str>,
    /// How its numbers are written, if not as the table's are.
    pub numbers: Option<Numbers>,
    /// From the unit in its title to that of its field.
    pub conversion: Option<Conversion>,
}

/// A value, the fields of a record, or the items of a list. What is lacking was not given.
#[derive(Debug, Default)]
pub struct CellTree<'t> {
    pub cell: Option<SourceCell<'t>>,
    pub inner: Vec<CellTree<'t>>,
}

pub static ABSENT: CellTree<'static> = CellTree { cell: None, inner: Vec::new() };

impl<'t> CellTree<'t> {
    pub fn get(&self, index: usize) -> &Self {
        self.inner.get(index).unwrap_or(&ABSENT)
    }

    fn enter(&mut self, index: usize) -> &mut Self {
        if self.inner.len() <= index {
            self.inner.resize_with(index + 1, Self::default);
        }
        &mut self.inner[index]
    }

    /// What the steps lead to, which is made if need be. `item` is the row's own.
    pub fn at(&mut self, steps: &[TreeStep], item: usize) -> &mut Self {
        steps.iter().fold(self, |tree, step| tree.enter(step.index(item)))
    }

    pub fn find(&self, steps: &[TreeStep], item: usize) -> &Self {
        steps.iter().fold(self, |tree, step| tree.get(step.index(item)))
    }

    /// Whether the items on the way are there, so that an empty cell adds none.
    pub fn has_items(&self, steps: &[TreeStep], item: usize) -> bool {
        let last_item = steps.iter().rposition(|step| !matches!(step, TreeStep::Field(_)));
        last_item.is_none_or(|at| steps[at].index(item) < self.find(&steps[..at], item).inner.len())
    }

    /// Takes the JSON of a cell, whose arrays stand for the lists on the way to `part`.
    pub fn take_json(
        &mut self,
        steps: &[TreeStep],
        item: usize,
        part: &Part,
        json: &Json,
        cell: &SourceCell<'t>,
    ) -> Result<(), String> {
        let [step, rest @ ..] = steps else { return self.take_whole(part, json, cell) };
        let has_later_array = part.is_list() || rest.contains(&TreeStep::Each);
        match (step, json) {
            (_, Json::Array(items))
                if *step == TreeStep::Each || *step == TreeStep::Optional && !has_later_array =>
            {
                self.cell = Some(cell.clone());
                items.iter().enumerate().try_for_each(|(at, it)| {
                    self.enter(at).take_json(
                        rest,
                        item,
                        part,
                        it,
                        &cell.within(format_args!("[{at}]")),
                    )
                })
            }
            (TreeStep::Each | TreeStep::Optional, Json::Null) => Ok(()),
            (TreeStep::Each, _) => Err(hints::for_array(part)),
            _ => self.enter(step.index(item)).take_json(rest, item, part, json, cell),
        }
    }

    fn take_whole(
        &mut self,
        part: &Part,
        json: &Json,
        cell: &SourceCell<'t>,
    ) -> Result<(), String> {
        match (&part.kind, json) {
            (PartKind::Value(_), Json::Null) => self.cell = Some(cell.clone()),
            (PartKind::Value(_), Json::Text(text)) => {
                self.cell = Some(SourceCell { text: text.clone().into(), ..cell.clone() })
            }
            (PartKind::Value(_), _) => return Err(format!("{} holds a single value", part.name)),
            (_, Json::Null) => {}
            (PartKind::List(_, item), _) => {
                return self.take_json(&[TreeStep::Each], 0, item, json, cell);
            }
            (PartKind::Record(fields), Json::Object(members)) => {
                for (name, json) in members {
                    let index = fields.iter().position(|it| it.name.eq_ignore_ascii_case(name));
                    let index = index.ok_or_else(|| {
                        let names = fields.iter().map(|field| field.name.as_str());
                        format!("{} has no field {name:?}{}", part.name, did_you_mean(name, names))
                    })?;
                    if self.get(index).cell.is_some() {
                        return Err(format!("{name:?} is given twice"));
                    }
                    self.enter(index).take_whole(
                        &fields[index],
                        json,
                        &cell.within(format_args!(".{name}")),
                    )?;
                }
            }
            (PartKind::Record(_), _) => {
                let (name, first) = (&part.name, hints::first_value(part));
                return Err(format!("{name} is a group of fields, such as {first}"));
            }
        }
        Ok(())
    }
}

impl TreeStep {
    fn index(self, item: usize) -> usize {
        match self {
            Self::Field(index) | Self::Item(index) => index,
            Self::Exploded => item,
            Self::Optional | Self::Each => 0,
        }
    }
}

impl<'t> SourceCell<'t> {
    /// A value that was worked out from a cell. Its numbers are written as in JSON.
    pub fn of_text(text: Cow<'t, str>, line: u32, column: Cow<'t, str>) -> Self {
        Self { text, line, column, numbers: Some(Numbers::PLAIN), conversion: None }
    }

    pub fn of_number(value: Decimal, line: u32, column: Cow<'t, str>) -> Self {
        Self::of_text(value.to_string().into(), line, column)
    }

    /// Its number in the unit of its field. `numbers` are those of the table.
    pub fn number(&self, numbers: Numbers) -> Result<Number, Refusal> {
        self.number_in(&self.text, numbers)
    }

    /// The same for a part of its text.
    pub fn number_in(&self, digits: &str, numbers: Numbers) -> Result<Number, Refusal> {
        let number = self.numbers.unwrap_or(numbers).parse(digits)?;
        let converted = match (self.conversion, number) {
            (None | Some(Conversion::NONE), _) => return Ok(number),
            (Some(conversion), Number::Exact(exact)) => conversion.apply(exact),
            (Some(conversion), Number::Rounded(rounded)) => conversion.apply_to_f64(rounded),
        };
        // As a decimal it is rounded as it would be if it had been written in the field's unit.
        Ok(converted.to_string().parse().map_or(Number::Rounded(converted), Number::Exact))
    }

    fn within(&self, step: std::fmt::Arguments<'_>) -> Self {
        Self { column: format!("{}{step}", self.column).into(), ..self.clone() }
    }
}

pub enum Json {
    Null,
    /// A string, or a number as it is written.
    Text(String),
    Array(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    pub fn parse(text: &str) -> Result<Self, String> {
        // Each open array or object, and the name of its next member.
        let mut open = vec![(Self::Array(Vec::new()), String::new())];
        for event in SliceJsonParser::new(text.as_bytes()) {
            let value = match event
                .map_err(|error| format!("the JSON is not valid: {}", error.message()))?
            {
                JsonEvent::StartArray | JsonEvent::StartObject if open.len() > DEEPEST_JSON => {
                    return Err("the JSON nests too deeply".into());
                }
                event @ (JsonEvent::StartArray | JsonEvent::StartObject) => {
                    let is_array = event == JsonEvent::StartArray;
                    open.push((
                        if is_array { Self::Array(Vec::new()) } else { Self::Object(Vec::new()) },
                        String::new(),
                    ));
                    continue;
                }
                JsonEvent::ObjectKey(key) => {
                    open.last_mut().into_iter().for_each(|(_, name)| *name = key.to_string());
                    continue;
                }
                JsonEvent::EndArray | JsonEvent::EndObject => {
                    open.pop().map_or(Self::Null, |(value, _)| value)
                }
                JsonEvent::String(text) | JsonEvent::Number(text) => Self::Text(text.into_owned()),
                JsonEvent::Boolean(value) => Self::Text(value.to_string()),
                JsonEvent::Null => Self::Null,
            };
            match open.last_mut() {
                Some((Self::Array(items), _)) => items.push(value),
                Some((Self::Object(members), name)) => members.push((std::mem::take(name), value)),
                _ => {}
            }
        }
        match open.pop() {
            Some((Self::Array(mut values), _)) => Ok(values.pop().unwrap_or(Self::Null)),
            _ => Ok(Self::Null),
        }
    }
}
