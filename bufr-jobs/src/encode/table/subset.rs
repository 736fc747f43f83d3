//! Turning what is given for a subset into checked values in wire order.

use std::collections::{HashMap, HashSet};

use bufr_runtime::encode::{self, Scratch, Sink};
use bufr_runtime::layout::{Kind, Leaf, Role};
use bufr_tables::model::{Length, has_code_type};
use bufr_tables::selector::{Part, PartKind};
use bufr_tables::text::did_you_mean;
use bufr_tables::text::{Mark, Number, Numbers, Refusal};
use bufr_tables::units::Conversion;
use bufr_typed::tables::Tables;
use bufr_typed::tabular::words;
use bufr_typed::{Decimal, Descriptor, ErrorKind};

use super::source::means_missing;
use super::text::{Needs, Text};
use super::tree::{CellTree, SourceCell};
use super::{Faults, Template, hints};
use crate::advice;
use crate::encode::plausibility::{Finding, Inspector};

#[derive(Clone, Debug)]
pub enum Value {
    Plain(encode::Input<'static>),
    Text(Box<Text>),
}

impl Value {
    pub fn input(&self, is_latin: bool) -> encode::Input<'_> {
        match self {
            Self::Plain(input) => *input,
            Self::Text(text) => encode::Input::Text(text.octets(is_latin)),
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
    pub needs: Needs,
}

/// What the subsets of a compressed message must have in common: counts, and long texts.
pub type Shape = (Vec<u64>, Vec<Option<Box<[u8]>>>);

pub struct Checker<'a> {
    template: &'a Template<'a>,
    reader: Reader<'a>,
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
    /// The faults of cells that are not the table's own, which every row would repeat.
    told: HashSet<String>,
}

struct Pass<'p, 'a> {
    reader: &'p mut Reader<'a>,
    sink: Sink<'p>,
    inspector: Inspector<'a>,
    /// Whether titles can give units, as they cannot beside a mapping.
    has_titles: bool,
    checked: Checked,
    line: u32,
}

impl<'a> Checker<'a> {
    pub fn new(template: &'a Template<'a>, numbers: Numbers, faults: Faults<'a>) -> Self {
        let (figures, told) = Default::default();
        let reader = Reader { tables: &template.tables, numbers, figures, faults, told };
        let limit = faults.context.settings.row_limits().values;
        Self { template, reader, limit, scratch: Scratch::default() }
    }

    /// Reports each bad cell. The result is of use only if there is none.
    pub fn check(&mut self, parts: &[Part], tree: &CellTree<'_>, line: u32) -> Checked {
        let Template { layout, options, ranges, header, .. } = self.template;
        let inspector = Inspector::new(ranges, header.category());
        let mut sink = Sink::new(layout, options.compress, &mut self.scratch);
        sink.set_limit(self.limit);
        sink.set_code_tables(self.reader.tables);
        sink.begin_subset();
        let mut pass = Pass {
            reader: &mut self.reader,
            sink,
            inspector,
            has_titles: options.mapping.is_none(),
            checked: Checked::default(),
            line,
        };
        let outcome =
            pass.fields(parts, tree).and_then(|()| pass.sink.end_subset().map_err(reason));
        if let Err(cause) = outcome {
            pass.reader.faults.in_row(line, cause);
        }
        if pass.checked.needs.is_mixed() {
            let cause = "one text fits its field only in Latin-1 and another needs UTF-8, so the row has both";
            pass.reader.faults.warn(line, cause);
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
        let Some(cell) = cell else {
            if matches!(leaf.descriptor.x(), 4 | 8) {
                self.inspector.number(leaf.descriptor, default.map(Decimal::to_f64));
            }
            return self.put(&leaf, Value::of(default)).map_err(reason);
        };
        let outcome = self.reader.read(&leaf, cell).and_then(|value| {
            let blank = || Value::of(default.filter(|_| !leaf.coding.can_miss));
            self.put(&leaf, value.unwrap_or_else(blank)).map_err(|error| {
                if error.kind() != ErrorKind::OutOfRange {
                    return format!("{}{}", error.reason(), advice::option_for(&error));
                }
                let source = cell
                    .conversion
                    .filter(|it| *it != Conversion::NONE)
                    .map(|_| format!("{} is converted, and ", cell.text));
                let advice = match self.reader.other_mark(&leaf, cell) {
                    "" => self.advice(&leaf, cell),
                    mark => mark.into(),
                };
                let (source, unit) = (source.unwrap_or_default(), self.reader.unit(&leaf));
                format!("{source}{}{unit}{advice}", error.reason())
            })
        });
        let Err(cause) = outcome else {
            self.inspect(part, &leaf, cell);
            return Ok(());
        };
        if !cell.column.contains(" of ")
            || self.reader.told.insert(format!("{} {cause}", cell.column))
        {
            self.reader.faults.in_cell(cell.line, &cell.column, cause);
        }
        self.put(&leaf, Value::of(default)).map_err(reason)
    }

    /// Warns if the value that was just put is unlikely to be right.
    fn inspect(&mut self, part: &Part, leaf: &Leaf, cell: &SourceCell<'_>) {
        let (name, faults) = (&part.name, self.reader.faults);
        let finding = match self.checked.values.last() {
            Some(Value::Text(text)) => {
                if !cell.text.is_ascii() {
                    faults.warn_of_cell(cell.line, &cell.column, format_args!(
                        "{name} has characters beyond IA5 (ASCII), which other programs may show wrongly"
                    ));
                }
                self.inspector.text(leaf.descriptor, text.octets(false))
            }
            Some(Value::Plain(input)) if leaf.role == Role::Element => {
                let number = match *input {
                    encode::Input::Decimal(number) => Some(number.to_f64()),
                    encode::Input::Float(number) => Some(number),
                    _ => None,
                };
                self.inspector.number(leaf.descriptor, number)
            }
            _ => None,
        };
        let Some(finding) = finding else { return };
        let advice = match finding {
            Finding::Outside(..) => self.advice(leaf, cell),
            Finding::WholeWigosId => "; a column wigos_id takes all four parts".into(),
            Finding::NoSuchDay(_) => String::new(),
        };
        faults.warn_of_cell(
            cell.line,
            &cell.column,
            format_args!("{}{advice}", finding.describe(name)),
        );
    }

    fn advice(&self, leaf: &Leaf, cell: &SourceCell<'_>) -> String {
        let figure = cell.numbers.unwrap_or(self.reader.numbers).parse(&cell.text);
        let range = self.inspector.range(leaf.descriptor).filter(|_| self.has_titles);
        figure.map(|it| hints::for_figure(&cell.text, it.to_f64(), range)).unwrap_or_default()
    }

    fn put(&mut self, leaf: &Leaf, value: Value) -> bufr_typed::Result<()> {
        self.sink.put(value.input(false))?;
        if let Value::Text(text) = &value {
            self.checked.needs = self.checked.needs.and(text.needs);
        }
        // Compressed increments can take one bit more than their field.
        self.checked.bits +=
            usize::from(leaf.coding.width) + usize::from(self.sink.is_compressed());
        if self.sink.is_compressed() && leaf.is_long_text() {
            self.checked.shape.1.push(if let Value::Text(text) = &value {
                Some(text.octets(false).into())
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
            return Ok(Some(Value::Text(
                Text::new(text, usize::from(leaf.coding.width / 8)).into(),
            )));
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
        let advice = match text.contains(char::is_alphanumeric) {
            true => did_you_mean(text, meanings.iter().map(|(words, _)| words.as_str())),
            false => hints::for_sentinel(text),
        };
        // The field's range is not in the unit that the cell is to be in.
        if cell.conversion.is_some() {
            return Err(format!("{text:?} {complaint}{advice}"));
        }
        let unit = self.unit(leaf);
        Err(format!("{text:?} {complaint}; the field holds {least} to {greatest}{unit}{advice}"))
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
