//! A record as a struct of serde's data model.

use std::fmt;
use std::marker::PhantomData;

use serde_core::de::{self, DeserializeSeed, MapAccess, SeqAccess, Unexpected, Visitor};
use serde_core::ser::SerializeStruct;
use serde_core::{Deserializer, Serializer};

use super::field::{Field, Read, Written};

type Names = &'static [&'static str];

/// A struct that shows its fields to a visitor, in the order of their names.
pub trait Fields: Default {
    const NAME: &'static str;
    const FIELDS: Names;

    fn visit<V: Visit>(&self, visitor: &mut V);

    fn visit_mut<V: VisitMut>(&mut self, visitor: &mut V);
}

/// A visitor keeps its own error, since a `?` for each field would be much more to compile.
pub trait Visit {
    fn field<T: Field>(&mut self, field: &T);
}

/// As [`Visit`], to fill fields.
pub trait VisitMut {
    fn field<T: Field>(&mut self, field: &mut T);
}

pub fn serialize_record<T: Fields, S: Serializer>(record: &T, to: S) -> Result<S::Ok, S::Error> {
    let fields = to.serialize_struct(T::NAME, T::FIELDS.len())?;
    let mut writer = Writer { fields, names: T::FIELDS.iter(), outcome: Ok(()) };
    record.visit(&mut writer);
    writer.outcome?;
    writer.fields.end()
}

pub fn deserialize_record<'de, T: Fields, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    from.deserialize_struct(T::NAME, T::FIELDS, RecordVisitor(PhantomData))
}

struct Writer<S: SerializeStruct> {
    fields: S,
    names: std::slice::Iter<'static, &'static str>,
    outcome: Result<(), S::Error>,
}

impl<S: SerializeStruct> Visit for Writer<S> {
    fn field<T: Field>(&mut self, field: &T) {
        if let (Ok(()), Some(name)) = (&self.outcome, self.names.next()) {
            self.outcome = self.fields.serialize_field(name, &Written(field));
        }
    }
}

struct RecordVisitor<T>(PhantomData<T>);

impl<'de, T: Fields> Visitor<'de> for RecordVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} fields of {}", T::FIELDS.len(), T::NAME)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<T, A::Error> {
        let mut record = T::default();
        let mut reader = InOrder { list, filled: 0, goes_on: Ok(true) };
        record.visit_mut(&mut reader);
        if reader.goes_on? {
            Ok(record)
        } else {
            Err(de::Error::invalid_length(reader.filled, &self))
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        let mut record = T::default();
        let mut reader = ByName {
            map,
            names: T::FIELDS,
            seen: vec![false; T::FIELDS.len()],
            at: 0,
            wanted: Ok(None),
        };
        reader.wanted = reader.next_key();
        // One pass does for keys in the order of the fields.
        while let Ok(Some(_)) = reader.wanted {
            reader.at = 0;
            record.visit_mut(&mut reader);
        }
        reader.wanted.map(|_| record)
    }
}

struct InOrder<'de, A: SeqAccess<'de>> {
    list: A,
    filled: usize,
    goes_on: Result<bool, A::Error>,
}

impl<'de, A: SeqAccess<'de>> VisitMut for InOrder<'de, A> {
    fn field<T: Field>(&mut self, field: &mut T) {
        if let Ok(true) = self.goes_on {
            let item = self.list.next_element();
            self.goes_on = item.map(|item| item.map(|Read(value)| *field = value).is_some());
            self.filled += usize::from(matches!(self.goes_on, Ok(true)));
        }
    }
}

struct ByName<'de, A: MapAccess<'de>> {
    map: A,
    names: Names,
    seen: Vec<bool>,
    /// The field that is visited next.
    at: usize,
    /// The field whose value comes next.
    wanted: Result<Option<usize>, A::Error>,
}

impl<'de, A: MapAccess<'de>> ByName<'de, A> {
    fn next_key(&mut self) -> Result<Option<usize>, A::Error> {
        match self.map.next_key_seed(Key { names: self.names, likely: self.at })? {
            Some(index) if std::mem::replace(&mut self.seen[index], true) => {
                Err(de::Error::duplicate_field(self.names[index]))
            }
            index => Ok(index),
        }
    }
}

impl<'de, A: MapAccess<'de>> VisitMut for ByName<'de, A> {
    fn field<T: Field>(&mut self, field: &mut T) {
        let is_wanted = matches!(self.wanted, Ok(Some(index)) if index == self.at);
        self.at += 1;
        if is_wanted {
            let stored = self.map.next_value().map(|Read(value)| *field = value);
            self.wanted = stored.and_then(|()| self.next_key());
        }
    }
}

/// Reads a field's name as its index.
struct Key {
    names: Names,
    likely: usize,
}

impl<'de> DeserializeSeed<'de> for Key {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Key {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a field")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<usize, E> {
        let mut indices = (self.likely..self.names.len()).chain(0..self.likely);
        let index = indices.find(|&index| self.names[index] == name);
        index.ok_or_else(|| E::unknown_field(name, self.names))
    }

    fn visit_bytes<E: de::Error>(self, name: &[u8]) -> Result<usize, E> {
        self.visit_str(&String::from_utf8_lossy(name))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<usize, E> {
        let index = usize::try_from(number).ok().filter(|&index| index < self.names.len());
        index.ok_or_else(|| E::invalid_value(Unexpected::Unsigned(number), &self))
    }
}
