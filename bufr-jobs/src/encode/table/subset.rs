//! Turning what is given for a subset into checked values in wire order.

use std::collections::HashMap;

use bufr_runtime::encode::{self, Scratch, Sink};
use bufr_runtime::layout::{Kind, Layout, Leaf, Role};
use bufr_tables::model::{Length, has_code_type};
use bufr_tables::selector::{Part, PartKind};
use bufr_tables::text::did_you_mean;
use bufr_tables::text::{Mark, Number, Numbers, Refusal};
use bufr_typed::tables::Tables;
use bufr_typed::tabular::words;
use bufr_typed::{Decimal, Descriptor, ErrorKind};

use super::Faults;
use super::source::means_missing;
use super::tree::{CellTree, SourceCell};
use crate::advice;

#[derive(Clone, Debug)]
pub enum Value {
    Plain(encode::Input<'static>),
    Text(Box<[u8]>),
}

impl Value {
    pub fn input(&self) -> encode::Input<'_> {
        match self {
            Self::Plain(input) => *input,
            Self::Text(octets) => encode::Input::Text(octets),
        }
    }

    fn of(number: Option<Decimal>) -> Self {
        Self::Plain(number.map_or(encode::Input::Missing, encode::Input::Decimal))
    }
}

#[derive(Debug, Default)]
pub struct Checked {
    pub values: Vec<Value>,
    /// The most that it adds to a message.
    pub bits: usize,
    pub shape: Shape,
}

/// What the subsets of a compressed message must have in common: counts, and long texts.
pub type Shape = (Vec<u64>, Vec<Option<Box<[u8]>>>);

pub struct Checker<'a> {
    layout: &'a Layout,
    reader: Reader<'a>,
    is_compressed: bool,
    limit: u64,
    scratch: Scratch,
}

/// Reads single cells.
struct Reader<'a> {
    tables: &'a Tables,
    numbers: Numbers,
    /// The figure for each text met so far in a code or flag table.
    figures: HashMap<(Descriptor, String), Option<u64>>,
    faults: Faults<'a>,
}

struct Pass<'p, 'a> {
    reader: &'p mut Reader<'a>,
    sink: Sink<'p>,
    checked: Checked,
    line: u32,
}

impl<'a> Checker<'a> {
    pub fn new(
        layout: &'a Layout,
        tables: &'a Tables,
        numbers: Numbers,
        is_compressed: bool,
        limit: u64,
        faults: Faults<'a>,
    ) -> Self {
        let reader = Reader { tables, numbers, figures: HashMap::new(), faults };
        Self { layout, reader, is_compressed, limit, scratch: Scratch::default() }
    }

    /// Reports each bad cell. The result is of use only if there is none.
    pub fn check(&mut self, parts: &[Part], tree: &CellTree<'_>, line: u32) -> Checked {
        let mut sink = Sink::new(self.layout, self.is_compressed, &mut self.scratch);
        sink.set_limit(self.limit);
        sink.set_code_tables(self.reader.tables);
        sink.begin_subset();
        let mut pass = Pass { reader: &mut self.reader, sink, checked: Checked::default(), line };
        let outcome =
            pass.fields(parts, tree).and_then(|()| pass.sink.end_subset().map_err(reason));
        if let Err(cause) = outcome {
            pass.reader.faults.in_row(line, cause);
        }
        pass.checked.shape.0 = pass.sink.shape().to_vec();
        pass.checked
    }
}

fn reason(error: bufr_typed::Error) -> String {
    advice::advised_cause(&error)
}

/// An error is one that leaves the rest of the subset in doubt.
impl Pass<'_, '_> {
    fn fields(&mut self, parts: &[Part], tree: &CellTree<'_>) -> Result<(), String> {
        parts.iter().enumerate().try_for_each(|(index, part)| self.part(part, tree.get(index)))
    }

    fn part(&mut self, part: &Part, tree: &CellTree<'_>) -> Result<(), String> {
        match &part.kind {
            PartKind::Value(leaf) => self.value(part, leaf, tree.cell.as_ref()),
            PartKind::Record(fields) => self.fields(fields, tree),
            PartKind::List(length, item) => {
                let count = self.count(part, *length, tree)?;
                (0..count).try_for_each(|index| self.part(item, tree.get(index)))
            }
        }
    }

    fn count(&mut self, list: &Part, length: Length, tree: &CellTree<'_>) -> Result<usize, String> {
        let count = tree.inner.len();
        let most = match length {
            Length::Fixed(fixed) => fixed.into(),
            Length::Optional => 1,
            Length::Delayed(most) | Length::Repeated(most) => most as usize,
            Length::Derived => return Ok(count),
        };
        if count > most {
            let line = tree.cell.as_ref().map_or(self.line, |cell| cell.line);
            let cause = format!("there are {count} items, and the replication holds 0 to {most}");
            self.reader.faults.in_cell(line, &list.name, cause);
        }
        if matches!(length, Length::Fixed(_)) {
            return Ok(most);
        }
        let leaf = self.expected(list, |leaf| leaf.role == Role::Count)?;
        self.put(&leaf, Value::of(Some((count.min(most) as i64).into()))).map_err(reason)?;
        Ok(count.min(most))
    }

    fn expected(&mut self, part: &Part, is_own: impl Fn(&Leaf) -> bool) -> Result<Leaf, String> {
        let leaf = self.sink.expected().map_err(|error| {
            format!("{}: {}{}", part.name, error.reason(), advice::option_for(&error))
        })?;
        leaf.filter(is_own).ok_or_else(|| {
            format!("the counts before {} do not agree with the items given", part.name)
        })
    }

    fn value(
        &mut self,
        part: &Part,
        own: &Leaf,
        cell: Option<&SourceCell<'_>>,
    ) -> Result<(), String> {
        let leaf =
            self.expected(part, |it| it.role == own.role && it.descriptor == own.descriptor)?;
        let default = leaf.default_value();
        let Some(cell) = cell else { return self.put(&leaf, Value::of(default)).map_err(reason) };
        let outcome = self.reader.read(&leaf, cell).and_then(|value| {
            let blank = || Value::of(default.filter(|_| !leaf.coding.can_miss));
            self.put(&leaf, value.unwrap_or_else(blank)).map_err(|error| {
                if error.kind() != ErrorKind::OutOfRange {
                    return format!("{}{}", error.reason(), advice::option_for(&error));
                }
                let source = cell.conversion.map(|_| format!("{} is converted, and ", cell.text));
                format!(
                    "{}{}{}{}",
                    source.unwrap_or_default(),
                    error.reason(),
                    self.reader.unit(&leaf),
                    self.reader.other_mark(&leaf, cell)
                )
            })
        });
        outcome.or_else(|cause| {
            self.reader.faults.in_cell(cell.line, &cell.column, cause);
            self.put(&leaf, Value::of(default)).map_err(reason)
        })
    }

    fn put(&mut self, leaf: &Leaf, value: Value) -> bufr_typed::Result<()> {
        self.sink.put(value.input())?;
        // Compressed increments can take one bit more than their field.
        self.checked.bits +=
            usize::from(leaf.coding.width) + usize::from(self.sink.is_compressed());
        if self.sink.is_compressed() && leaf.is_long_text() {
            self.checked.shape.1.push(if let Value::Text(text) = &value {
                Some(text.clone())
            } else {
                None
            });
        }
        self.checked.values.push(value);
        Ok(())
    }
}

impl Reader<'_> {
    /// `None` for a missing value.
    fn read(&mut self, leaf: &Leaf, cell: &SourceCell<'_>) -> Result<Option<Value>, String> {
        let text = &*cell.text;
        if text.is_empty() {
            return Ok(None);
        }
        if leaf.kind == Kind::Text {
            return Ok(Some(Value::Text(octets(text, usize::from(leaf.coding.width / 8)))));
        }
        let digits =
            text.strip_suffix('%').filter(|_| self.unit(leaf) == " %").map_or(text, str::trim_end);
        let complaint = match cell.number_in(digits, self.numbers) {
            Ok(Number::Rounded(number)) => {
                return Ok(Some(Value::Plain(encode::Input::Float(number))));
            }
            Ok(Number::Exact(number)) => return Ok(Some(Value::of(Some(number)))),
            Err(Refusal::Ambiguous) => {
                return Err(format!(
                    "{text:?} may have a decimal mark or a thousands mark; give --decimal point or --decimal comma"
                ));
            }
            _ if has_code_type(leaf) => match self.figure(leaf, text) {
                Some(figure) => return Ok(Some(Value::of(Some((figure as i64).into())))),
                None => "is not a figure or a meaning in its table",
            },
            _ => "is not a number",
        };
        if means_missing(text) {
            return Ok(None);
        }
        let (least, greatest) = leaf.coding.range();
        let meanings = self.meanings(leaf);
        let advice = did_you_mean(text, meanings.iter().map(|(words, _)| words.as_str()));
        Err(format!(
            "{text:?} {complaint}; the field holds {least} to {greatest}{}{advice}",
            self.unit(leaf)
        ))
    }

    /// Advice for a number that is out of range, if it would fit with the other decimal mark.
    fn other_mark(&self, leaf: &Leaf, cell: &SourceCell<'_>) -> &'static str {
        let fits = |mark| {
            let number =
                Numbers::new(Some(mark), b',', std::iter::empty::<&str>()).parse(&cell.text);
            number.is_ok_and(|it| leaf.coding.raw_from_f64(it.to_f64()).is_some())
        };
        match (fits(Mark::Point), fits(Mark::Comma)) {
            _ if cell.numbers.is_some()
                || cell.conversion.is_some()
                || leaf.kind != Kind::Number =>
            {
                ""
            }
            (true, false) => "; if the point is the decimal mark, give --decimal point",
            (false, true) => "; if the comma is the decimal mark, give --decimal comma",
            _ => "",
        }
    }

    /// With a space before it.
    fn unit(&self, leaf: &Leaf) -> String {
        let element = self.tables.element(leaf.descriptor).filter(|_| leaf.kind == Kind::Number);
        let unit = element.map(|it| &it.unit).filter(|it| !it.eq_ignore_ascii_case("numeric"));
        unit.map(|unit| format!(" {unit}")).unwrap_or_default()
    }

    /// What `bufr convert --meanings` writes for each listed figure, or each single flag.
    fn meanings(&self, leaf: &Leaf) -> Vec<(String, u64)> {
        let table = self.tables.code_table(leaf.descriptor).filter(|_| has_code_type(leaf));
        let figures: Vec<u64> = match leaf.kind {
            Kind::Flags => (0..leaf.coding.width).map(|bit| 1 << bit).collect(),
            _ => table.iter().flat_map(|it| &it.entries).map(|it| *it.figures.start()).collect(),
        };
        figures.into_iter().map(|figure| (words(table, leaf, figure), figure)).collect()
    }

    fn figure(&mut self, leaf: &Leaf, text: &str) -> Option<u64> {
        let key = (leaf.descriptor, text.to_lowercase());
        if let Some(&known) = self.figures.get(&key) {
            return known;
        }
        let (table, meanings) = (self.tables.code_table(leaf.descriptor), self.meanings(leaf));
        let listed = |text: &str| {
            meanings.iter().find(|(words, _)| words.to_lowercase() == text.trim()).map(|it| it.1)
        };
        let numbered = || {
            let figure = key.1.strip_suffix(')')?.rsplit_once('(')?.1.parse().ok()?;
            (words(table, leaf, figure).to_lowercase() == key.1).then_some(figure)
        };
        let figure = match leaf.kind {
            Kind::Flags => key.1.split('|').try_fold(0, |bits, flag| Some(bits | listed(flag)?)),
            _ => listed(&key.1).or_else(numbered),
        };
        self.figures.insert(key, figure);
        figure
    }
}

/// UTF-8, unless only Latin-1 fits: a text that filled its field in that must go back in.
fn octets(text: &str, room: usize) -> Box<[u8]> {
    let latin: Option<Vec<u8>> =
        text.chars().map(|character| u8::try_from(character).ok()).collect();
    match latin {
        Some(latin)
            if text.len() > room && latin.len() <= room && str::from_utf8(&latin).is_err() =>
        {
            latin.into()
        }
        _ => text.as_bytes().into(),
    }
}
