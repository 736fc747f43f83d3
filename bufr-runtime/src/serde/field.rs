//! The types of fields. Serde's own forms do not do for all: its arrays stop at 32 items, and
//! JSON would lose the difference between `None` and `Some(None)`.

use std::fmt;
use std::marker::PhantomData;

use serde_core::de::{self, DeserializeOwned, IgnoredAny, SeqAccess, Visitor};
use serde_core::ser::SerializeTuple;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Text;

/// The type of a record's field.
pub trait Field: Sized {
    /// Whether a value may be written as `null`.
    const IS_NULLABLE: bool = false;

    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

/// A type whose own form serves as a field.
pub trait Plain: Serialize + DeserializeOwned {}

impl Plain for bool {}
impl Plain for u8 {}
impl Plain for u16 {}
impl Plain for u32 {}
impl Plain for u64 {}
impl Plain for i32 {}
impl Plain for i64 {}
impl Plain for f64 {}
impl Plain for String {}
impl Plain for Text {}

impl<T: Plain> Field for T {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.serialize(serializer)
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::deserialize(deserializer)
    }
}

/// A field, for serde to write.
pub(super) struct Written<'a, T>(pub &'a T);

impl<T: Field> Serialize for Written<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(serializer)
    }
}

/// A field that serde has read.
pub(super) struct Read<T>(pub T);

impl<'de, T: Field> Deserialize<'de> for Read<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::read(deserializer).map(Self)
    }
}

/// An item that may itself be `null` stands in a list of one.
impl<T: Field> Field for Option<T> {
    const IS_NULLABLE: bool = true;

    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            None => serializer.serialize_none(),
            Some(item) if T::IS_NULLABLE => serializer.serialize_some(&(Written(item),)),
            Some(item) => serializer.serialize_some(&Written(item)),
        }
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if T::IS_NULLABLE {
            return Ok(Option::deserialize(deserializer)?.map(|(Read(item),)| item));
        }
        Ok(Option::deserialize(deserializer)?.map(|Read(item)| item))
    }
}

impl<T: Field> Field for Vec<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(Written))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Vec::deserialize(deserializer)?.into_iter().map(|Read(item)| item).collect())
    }
}

impl<T: Field, const N: usize> Field for [T; N] {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(N)?;
        self.iter().try_for_each(|item| tuple.serialize_element(&Written(item)))?;
        tuple.end()
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Box::<Self>::read(deserializer).map(|array| *array)
    }
}

/// The array never stands on the stack.
impl<T: Field, const N: usize> Field for Box<[T; N]> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        <[T; N]>::write(self, serializer)
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(N, ArrayVisitor(PhantomData))
    }
}

struct ArrayVisitor<T, const N: usize>(PhantomData<T>);

impl<'de, T: Field, const N: usize> Visitor<'de> for ArrayVisitor<T, N> {
    type Value = Box<[T; N]>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a list of {N} items")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::with_capacity(N);
        while let Some(Read(item)) = if items.len() < N { list.next_element()? } else { None } {
            items.push(item);
        }
        let mut count = items.len();
        while count >= N && list.next_element::<IgnoredAny>()?.is_some() {
            count += 1;
        }
        let array = items.into_boxed_slice().try_into().ok().filter(|_| count == N);
        array.ok_or_else(|| de::Error::invalid_length(count, &self))
    }
}
