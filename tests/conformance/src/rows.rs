//! A record as a flat list of values, which every way of reading can be brought to.

use std::fmt::Debug;
use std::io::{self, Write};

use bufr_typed::columns::{Column, ListColumns, Reading};
use bufr_typed::untyped::Role;
use bufr_typed::{Decimal, Descriptor, Record, Scalar, Text, TextRef};

/// The label of a reference that operator 203 defines.
pub const NEW_REFERENCE: u32 = 203_000;

#[derive(Clone, Debug)]
pub enum Value {
    Missing,
    Integer(i64),
    Float(f64),
    Text(String),
}

impl Value {
    /// Whether the corpus would print this value so. A double must be the nearest one.
    pub fn is_printed_as(&self, printed: &str) -> bool {
        match self {
            Self::Missing => printed.is_empty(),
            Self::Integer(whole) => printed.parse() == Ok(*whole),
            Self::Float(number) => printed.parse() == Ok(*number),
            Self::Text(text) if text.bytes().all(|it| matches!(it, b' '..=b'~')) => text == printed,
            Self::Text(_) => printed == "*",
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Missing, Self::Missing) => true,
            (Self::Integer(a), Self::Integer(b)) => a == b,
            (Self::Float(a), Self::Float(b)) => a == b,
            (Self::Integer(a), Self::Float(b)) | (Self::Float(b), Self::Integer(a)) => {
                *a as f64 == *b
            }
            (Self::Text(a), Self::Text(b)) => a == b,
            _ => false,
        }
    }
}

/// What a field can hold.
pub trait Cell {
    fn value(&self) -> Value;

    /// Reads the value without keeping it.
    fn glance(&self) {
        self.value();
    }
}

macro_rules! cells {
    ($($cell:ty => |$it:ident| $value:expr,)*) => {$(
        impl Cell for $cell {
            fn value(&self) -> Value {
                let $it = self;
                $value
            }
        }
    )*};
}

cells! {
    i32 => |it| Value::Integer((*it).into()),
    u32 => |it| Value::Integer((*it).into()),
    i64 => |it| Value::Integer(*it),
    u64 => |it| Value::Integer((*it).try_into().unwrap()),
    f64 => |it| Value::Float(*it),
    Decimal => |it| it.to_i64().map_or(Value::Float(it.to_f64()), Value::Integer),
    Text => |it| Value::Text(it.to_string()),
}

impl Cell for TextRef<'_> {
    fn value(&self) -> Value {
        Value::Text(self.to_string())
    }

    fn glance(&self) {
        // `io::sink` would not even format it.
        write!(io::Cursor::new([0; 512]), "{self}").unwrap();
    }
}

impl<T: Cell> Cell for Option<T> {
    fn value(&self) -> Value {
        match self {
            Some(cell) => cell.value(),
            None => Value::Missing,
        }
    }

    fn glance(&self) {
        if let Some(cell) = self {
            cell.glance();
        }
    }
}

/// A record's values in wire order, each labelled with its descriptor as a number.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rows(pub Vec<(u32, Value)>);

/// Takes a record's values in wire order.
pub trait Collect {
    fn push(&mut self, label: u32, cell: &dyn Cell);

    /// A fixed replication has no label, as its count is not in the data.
    fn count(&mut self, label: Option<u32>, count: usize) {
        if let Some(label) = label {
            self.push(label, &(count as u64));
        }
    }
}

impl Collect for Rows {
    fn push(&mut self, label: u32, cell: &dyn Cell) {
        self.0.push((label, cell.value()));
    }
}

pub fn label(descriptor: Descriptor, role: Role) -> u32 {
    let [f, x, y] = [descriptor.f(), descriptor.x(), descriptor.y()].map(u32::from);
    if role == Role::NewReference { NEW_REFERENCE } else { f * 100_000 + x * 1000 + y }
}

/// Fails with the first row that differs.
#[track_caller]
pub fn assert_same(found: &[Rows], expected: &[Rows], context: &dyn Debug) {
    assert_eq!(found.len(), expected.len(), "the number of records, {context:?}");
    for (record, (found, expected)) in found.iter().zip(expected).enumerate() {
        if found != expected {
            let at = found.0.iter().zip(&expected.0).take_while(|(a, b)| a == b).count();
            let (found, expected) = (found.0.get(at), expected.0.get(at));
            panic!("{context:?}, record {record}, row {at}: {found:?} is not {expected:?}");
        }
    }
}

/// Turns columns back into the rows of each record.
pub struct Table {
    pub records: Vec<Rows>,
    /// Whether each record has the replication's item that is being read.
    has_item: Vec<bool>,
    /// Whether numbers are read with `unpack` rather than `iter`.
    unpacks: bool,
    buffer: Vec<f64>,
}

impl Table {
    pub fn new(records: usize, unpacks: bool) -> Self {
        let (has_item, records) = (vec![true; records], vec![Rows::default(); records]);
        Self { records, has_item, unpacks, buffer: Vec::new() }
    }

    pub fn numbers<V: Scalar + Cell>(&mut self, label: u32, column: Column<'_, V>) {
        let mut values = Vec::new();
        if self.unpacks {
            column.unpack(&mut self.buffer);
            values = self.unpacked();
        } else {
            for value in column.iter() {
                values.push(value.value());
            }
        }
        self.put(label, values);
    }

    pub fn texts(&mut self, label: u32, column: Column<'_, Text>) {
        self.put(label, column.iter().map(|text| text.value()).collect());
    }

    pub fn list<'a, T: Record>(
        &mut self,
        label: Option<u32>,
        list: ListColumns<'a, T>,
        read: fn(T::Columns<Reading<'a>>, &mut Self),
    ) {
        let mut counts = Vec::new();
        for count in list.counts() {
            counts.push(count);
        }
        let mut items = list.iter();
        self.items(label, &counts, list.len(), &mut |table| read(items.next().unwrap(), table));
    }

    fn unpacked(&self) -> Vec<Value> {
        let value = |&it: &f64| if it.is_nan() { Value::Missing } else { Value::Float(it) };
        self.buffer.iter().map(value).collect()
    }

    fn put(&mut self, label: u32, values: Vec<Value>) {
        assert_eq!(values.len(), self.records.len());
        for (record, value) in values.into_iter().enumerate() {
            if self.has_item[record] {
                self.records[record].0.push((label, value));
            } else {
                assert_eq!(value, Value::Missing, "{label:06} of an item that a subset lacks");
            }
        }
    }

    fn items(
        &mut self,
        label: Option<u32>,
        counts: &[usize],
        len: usize,
        read_next: &mut dyn FnMut(&mut Self),
    ) {
        assert_eq!(len, counts.iter().copied().max().unwrap_or(len));
        let has_list = self.has_item.clone();
        for (record, &count) in counts.iter().enumerate() {
            if has_list[record] {
                self.records[record].count(label, count);
            }
        }
        for item in 0..len {
            self.has_item = counts.iter().map(|&count| item < count).collect();
            read_next(self);
        }
        self.has_item = has_list;
    }
}
