//! The columns of many templates, merged.

use std::collections::{HashMap, HashSet};

use bufr_runtime::Coding;
use bufr_runtime::layout::{Kind, Leaf, Repr, Role};
use bufr_tables_core::model::has_code_type;
use bufr_tables_core::selector::DATE_ELEMENTS;

use super::select::{Content, Output};
use crate::Descriptor;
use crate::tables::Tables;

/// Doubles tell all decimals of 15 digits apart.
const EXACT_IN_A_DOUBLE: i128 = 10_i128.pow(15);

/// The scale of numbers that have no fixed count of decimal places.
pub(super) const NO_SCALE: i16 = i16::MAX;

/// A column, or a field of one.
#[derive(Clone, Debug)]
pub(super) struct Column {
    /// The name that templates give it.
    pub key: String,
    /// The same, unless another column of another type has that too.
    pub name: String,
    pub rank: usize,
    pub form: Form,
}

/// The numbers in it are indexes into a batcher's stores and levels.
#[derive(Clone, Debug)]
pub(super) enum Form {
    Value(Value, usize),
    /// The first of a store for each element of a date.
    Time(usize),
    Struct(Descriptor, Vec<Column>),
    List {
        descriptor: Descriptor,
        counts: usize,
        level: usize,
        item: Box<Form>,
    },
}

/// The type of a column of single values.
#[derive(Clone, Debug)]
pub(super) struct Value {
    pub repr: Repr,
    /// Whether some value has more digits than a double holds.
    pub is_long: bool,
    pub kind: Kind,
    pub scale: i16,
    pub unit: String,
    /// Empty for what is not in the data.
    pub descriptors: Vec<Descriptor>,
    /// The tables that explain its figures, and the width of its flags.
    pub codes: Option<(Tables, u16)>,
}

/// What decides a leaf's type, besides the leaf.
#[derive(Clone, Copy)]
pub(super) struct Typing<'a> {
    pub tables: &'a Tables,
    pub long_numbers_as_text: bool,
    pub markers_as_text: bool,
    /// False where a row is not a subset or an item of one: a type that Section 3 replicates.
    pub can_look_up: bool,
}

pub(super) fn is_long(leaf: &Leaf) -> bool {
    let (least, greatest) = leaf.digit_range();
    let unit = match leaf.repr() {
        Repr::Text => return false,
        Repr::F64 => 1,
        _ => 10_i128.saturating_pow(leaf.coding.scale.unsigned_abs().into()),
    };
    let digits = greatest.max(-least);
    digits >= EXACT_IN_A_DOUBLE || digits.saturating_mul(unit) > 1 << f64::MANTISSA_DIGITS
}

pub(super) fn has_words(leaf: &Leaf) -> bool {
    has_code_type(leaf) && matches!(leaf.kind, Kind::Code | Kind::Flags)
}

impl Value {
    pub fn plain(repr: Repr, kind: Kind) -> Self {
        let (unit, descriptors) = Default::default();
        Self { repr, is_long: false, kind, scale: 0, unit, descriptors, codes: None }
    }

    pub fn text() -> Self {
        Self::plain(Repr::Text, Kind::Text)
    }

    pub fn of(content: &Content, typing: Typing<'_>) -> Option<Self> {
        match content {
            Content::Value { leaf, as_words, .. } => Some(Self::of_leaf(leaf, *as_words, typing)),
            Content::Converted(leaf, _, _, unit) => {
                Some(Self::of_leaf(leaf, false, typing).converted(unit))
            }
            Content::LookedUp(_, value) => value.clone(),
            Content::Metadata(_) => Some(Self::plain(Repr::I64, Kind::Number)),
            Content::File => Some(Self::text()),
            _ => None,
        }
    }

    /// The same quantity in another unit.
    pub fn converted(self, unit: &str) -> Self {
        let places =
            if bufr_tables_core::units::are_same(unit, &self.unit) { self.scale } else { NO_SCALE };
        Self { repr: Repr::F64, is_long: false, scale: places, unit: unit.into(), ..self }
    }

    /// A leaf of its code or flag table, to put figures into words by.
    pub fn code_leaf(&self) -> Option<Leaf> {
        let coding = Coding::new(self.codes.as_ref()?.1, 0, 0);
        Some(Leaf::new(*self.descriptors.first()?, Role::Element, self.kind, coding))
    }

    /// Makes room for the other's values, if the two can share a column.
    pub fn try_widen(&mut self, other: &Self) -> bool {
        let is_like = self.is_like(other);
        if is_like {
            self.widen(other);
        }
        is_like
    }

    pub fn of_leaf(leaf: &Leaf, as_words: bool, typing: Typing<'_>) -> Self {
        let leaf = *leaf;
        let is_marker = leaf.role == Role::Marker;
        let is_long = !is_marker && is_long(&leaf);
        let is_text = as_words && has_words(&leaf)
            || is_marker && typing.markers_as_text
            || is_long && leaf.repr() == Repr::F64 && typing.long_numbers_as_text;
        let element = typing.tables.element(leaf.descriptor).filter(|_| leaf.role == Role::Element);
        Self {
            repr: if is_text { Repr::Text } else { leaf.repr() },
            is_long,
            kind: leaf.kind,
            scale: leaf.coding.scale,
            unit: element.map(|it| it.unit.clone()).unwrap_or_default(),
            descriptors: vec![leaf.descriptor],
            codes: has_words(&leaf).then(|| (typing.tables.clone(), leaf.coding.width)),
        }
    }

    /// Whether the two measure the same thing in the same way, so that they can share a column.
    fn is_like(&self, other: &Self) -> bool {
        let Some(descriptor) = other.descriptors.first() else {
            return self.descriptors.is_empty();
        };
        let is_same = self.descriptors.contains(descriptor);
        let widths = [self, other].map(|it| it.codes.as_ref().map(|&(_, width)| width));
        match (self.kind, other.kind) {
            _ if self.descriptors.is_empty() => false,
            (Kind::Text, Kind::Text) => true,
            (Kind::Number, Kind::Number) => {
                is_same && !descriptor.is_local()
                    || plain_unit(&self.unit) == plain_unit(&other.unit)
            }
            // Bits are numbered from the top, so another width gives them other meanings.
            (Kind::Flags, Kind::Flags) => is_same && widths[0] == widths[1],
            (Kind::Text, _) | (_, Kind::Text) => false,
            _ => is_same,
        }
    }

    /// The narrowest type that loses nothing of either.
    fn wider(&self, other: &Self) -> (Repr, bool) {
        let has_long_integers = [self, other].iter().any(|it| it.is_long && it.repr != Repr::F64);
        let repr = match (self.repr, other.repr) {
            (own, other) if own == other => own,
            (Repr::Text, _) | (_, Repr::Text) => Repr::Text,
            (Repr::F64, _) | (_, Repr::F64) if has_long_integers => Repr::Text,
            (Repr::F64, _) | (_, Repr::F64) => Repr::F64,
            (Repr::U32 | Repr::U64, Repr::U32 | Repr::U64) => Repr::U64,
            _ => Repr::I64,
        };
        (repr, self.is_long || other.is_long)
    }

    fn widen(&mut self, other: &Self) {
        (self.repr, self.is_long) = self.wider(other);
        self.scale = self.scale.max(other.scale);
        let new = other.descriptors.iter().filter(|it| !self.descriptors.contains(it));
        self.descriptors.extend(new.copied().collect::<Vec<_>>());
    }

    /// Whether this column takes the other's values as it is.
    pub fn holds(&self, other: &Self) -> bool {
        self.is_like(other) && self.wider(other).0 == self.repr
    }
}

/// Tables of different ages and centres spell a unit in different ways.
fn plain_unit(unit: &str) -> String {
    let unit = unit.to_lowercase().replace("degrees", "deg").replace("degree", "deg");
    let same = match unit.as_str() {
        "kelvin" | "deg kelvin" | "deg k" => "k",
        "meter" | "meters" | "metre" | "metres" => "m",
        "pascal" | "pascals" => "pa",
        "m s-1" | "meters/second" => "m/s",
        "deg n" | "deg e" => "deg",
        other => other,
    };
    same.to_owned()
}

/// What stands in a column, once the replications that give no list are looked through.
fn unwrapped(content: &Content) -> &Content {
    match content {
        Content::Item(_, _, inner) | Content::Exploded(inner) => unwrapped(inner),
        _ => content,
    }
}

impl Form {
    fn new(content: &Content, typing: Typing<'_>) -> Self {
        match unwrapped(content) {
            Content::Struct(descriptor, outputs) => {
                let mut fields = Vec::new();
                merge(&mut fields, outputs, typing);
                Self::Struct(*descriptor, fields)
            }
            &Content::List(descriptor, _, ref item) => {
                Self::List { descriptor, counts: 0, level: 0, item: Self::new(item, typing).into() }
            }
            other => Value::of(other, typing).map_or(Self::Time(0), |value| Self::Value(value, 0)),
        }
    }

    /// Whether `content` has this structure, with single values that pass `test`.
    pub fn takes(
        &self,
        content: &Content,
        typing: Typing<'_>,
        test: fn(&Value, &Value) -> bool,
    ) -> bool {
        match (self, unwrapped(content)) {
            (Self::Struct(..), Content::Struct(..))
            | (Self::Time(_), Content::Time(_) | Content::LookedUp(_, None)) => true,
            (Self::List { item, .. }, Content::List(_, _, inner)) => {
                item.takes(inner, typing, test)
            }
            (Self::Value(own, _), other) => {
                Value::of(other, typing).is_some_and(|it| test(own, &it))
            }
            _ => false,
        }
    }

    fn widen(&mut self, content: &Content, typing: Typing<'_>) {
        match (self, unwrapped(content)) {
            (Self::Struct(_, fields), Content::Struct(_, outputs)) => {
                merge(fields, outputs, typing)
            }
            (Self::List { item, .. }, Content::List(_, _, inner)) => item.widen(inner, typing),
            (Self::Value(own, _), other) => {
                Value::of(other, typing).iter().for_each(|it| own.widen(it))
            }
            _ => {}
        }
    }

    /// What tells it from another column of its name, and its claim to that name (least first).
    fn distinction(&self) -> (usize, String) {
        match self {
            Self::Time(_) => (0, "time".to_owned()),
            Self::Value(value, _) => match value.descriptors.first() {
                Some(descriptor) => {
                    (1 + usize::from(descriptor.is_local()), descriptor.to_string())
                }
                None => (0, "2".to_owned()),
            },
            Self::Struct(..) => (3, "group".to_owned()),
            Self::List { item, .. } => (4 + item.distinction().0, "list".to_owned()),
        }
    }
}

/// Where the columns of each key stand. A template can have 200,000, too many to search for each.
pub(super) fn places_by_key(columns: &[Column]) -> HashMap<String, Vec<usize>> {
    let mut places: HashMap<_, Vec<_>> = HashMap::new();
    for (at, column) in columns.iter().enumerate() {
        places.entry(column.key.clone()).or_default().push(at);
    }
    places
}

/// Widens `columns` until they hold `outputs`.
pub(super) fn merge(columns: &mut Vec<Column>, outputs: &[Output], typing: Typing<'_>) {
    let mut places = places_by_key(columns);
    for Output { name, rank, content } in outputs {
        let is_home =
            |it: &Column| it.rank == *rank && it.form.takes(content, typing, Value::is_like);
        let namesakes = places.entry(name.clone()).or_default();
        match namesakes.iter().find(|&&at| is_home(&columns[at])) {
            Some(&at) => columns[at].form.widen(content, typing),
            None => {
                namesakes.push(columns.len());
                let form = Form::new(content, typing);
                columns.push(Column { key: name.clone(), name: name.clone(), rank: *rank, form });
            }
        }
    }
}

/// The stores that a batcher needs. A level is the rows, or the items of one list.
#[derive(Debug, Default)]
pub(super) struct Stores {
    /// The level of each store.
    pub levels: Vec<usize>,
    /// How many stores each level has.
    pub widths: Vec<usize>,
}

impl Stores {
    /// Gives the merged columns their order, their names and their stores.
    pub fn settle(columns: &mut [Column]) -> Self {
        columns.sort_by_key(|column| (column.rank, column.key != "timestamp"));
        let mut stores = Self { levels: Vec::new(), widths: vec![0] };
        stores.fields(columns, 0);
        stores
    }

    fn fields(&mut self, columns: &mut [Column], level: usize) {
        columns.iter_mut().for_each(|column| self.form(&mut column.form, level));
        let mut by_claim: Vec<&mut Column> = columns.iter_mut().collect();
        by_claim.sort_by_cached_key(|column| column.form.distinction().0);
        let mut taken = HashSet::new();
        by_claim.retain(|column| !taken.insert(column.key.clone()));
        for column in by_claim {
            let stem = format!("{}_{}", column.key, column.form.distinction().1);
            let numbered = (2..).map(|number| format!("{stem}_{number}"));
            let mut names = std::iter::once(stem.clone()).chain(numbered);
            column.name = names.find(|name| taken.insert(name.clone())).unwrap_or_default();
        }
    }

    fn form(&mut self, form: &mut Form, level: usize) {
        match form {
            Form::Value(_, store) => *store = self.add(1, level),
            Form::Time(first) => *first = self.add(DATE_ELEMENTS, level),
            Form::Struct(_, fields) => self.fields(fields, level),
            Form::List { counts, level: own, item, .. } => {
                (*counts, *own) = (self.add(1, level), self.widths.len());
                self.widths.push(0);
                self.form(item, *own);
            }
        }
    }

    fn add(&mut self, count: usize, level: usize) -> usize {
        self.widths[level] += count;
        self.levels.extend(std::iter::repeat_n(level, count));
        self.levels.len() - count
    }
}
