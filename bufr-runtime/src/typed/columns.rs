//! One field for all subsets.

use std::fmt;
use std::hint::cold_path;
use std::marker::PhantomData;

use super::cursor::Cursor;
use super::gather::{Nested, Path};
use super::list::Items;
use super::record::{FieldValue, Record, Scalar};
use super::rows::{Row, Rows};
use crate::{Error, ErrorKind, Result, kernels};

/// What a generated `…Columns` type is for: [`Reading`] a message, or
/// [`Writing`](super::Writing) one. It cannot be implemented elsewhere.
pub trait Access: Sized + sealed::Sealed {
    /// A field that holds one value.
    type Column<V: FieldValue>;

    /// A replication of `T`.
    type List<T: Record>;

    #[doc(hidden)]
    fn column<V: FieldValue>(&self, member: u32, name: &'static str) -> Self::Column<V>;

    #[doc(hidden)]
    fn list<T: Record>(&self, member: u32, name: &'static str) -> Self::List<T>;

    #[doc(hidden)]
    fn record(&self, member: u32, name: &'static str) -> Self;
}

pub(super) mod sealed {
    pub trait Sealed {}
}

// A column of a small message is unpacked in a few dozen cycles, so finding it must be as quick.
// To stay in registers, the types here own nothing, and their address is never taken: a cold
// branch that calls out of line passes a copy.

/// The [`Access`] that reads a message's columns.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    /// The record of the first subset of compressed data, which stands for them all.
    first: Cursor<'a>,
    /// Every record, if the data is uncompressed or a subset has several. Of `first`, only `member`
    /// then matters, and it counts from the outermost record.
    rows: Option<&'a [Row]>,
    path: Path,
}

impl<'a> Reading<'a> {
    #[doc(hidden)]
    #[inline]
    pub fn new(rows: Rows<'a>) -> Result<Self> {
        match rows.as_columns() {
            Some(first) => Ok(Self { first, rows: None, path: 0 }),
            None if rows.binding.path_width > Path::BITS => Err(too_deep()),
            None => Ok(Self { first: rows.placeholder(), rows: Some(rows.stored), path: 0 }),
        }
    }

    #[inline(always)]
    fn nested(&self) -> Option<Nested<'a>> {
        let (stored, Cursor { source, binding, member, .. }) = (self.rows?, self.first);
        cold_path();
        Some(Nested { rows: Rows { source, binding, stored }, member, path: self.path })
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.nested().map_or(self.first.source.index.subsets(), |nested| nested.rows.count())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unpack(&self, member: u32, out: &mut [f64]) {
        let source = self.first.source;
        if self.rows.is_none()
            && let Some((position, coding)) = self.first.fixed_column(member)
        {
            return kernels::unpack_f64(source.bytes, source.head(position), coding, out);
        }
        cold_path();
        unpack_slowly(Self { first: self.first.detached(), ..*self }, member, out);
    }
}

#[inline(never)]
fn unpack_slowly(record: Reading<'_>, member: u32, out: &mut [f64]) {
    match record.nested() {
        Some(nested) => nested.gather(member, out),
        None => record.first.source.unpack(record.first.slot(member), out),
    }
}

#[cold]
fn too_deep() -> Error {
    let cause = format!(
        "the counts of the type's nested replications have more than {} bits together, \
         which is too deep for columns; read it as views or structs",
        Path::BITS
    );
    Error::new(ErrorKind::Limit, cause)
}

impl fmt::Debug for Reading<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reading").field("subsets", &self.len()).finish_non_exhaustive()
    }
}

impl sealed::Sealed for Reading<'_> {}

impl<'a> Access for Reading<'a> {
    type Column<V: FieldValue> = Column<'a, V>;
    type List<T: Record> = ListColumns<'a, T>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn column<V: FieldValue>(&self, member: u32, _: &str) -> Column<'a, V> {
        Column { record: *self, member, value: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn list<T: Record>(&self, member: u32, _: &str) -> ListColumns<'a, T> {
        let items = match self.nested() {
            None => self.first.items(member),
            Some(nested) => Items::count_only(self.first, member, nested.longest(member)),
        };
        ListColumns { items, record: *self, member, item: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn record(&self, member: u32, _: &str) -> Self {
        let first = match self.rows {
            None => self.first.bound_record(member),
            Some(_) => Cursor { member: self.first.member + member, ..self.first },
        };
        Self { first, ..*self }
    }
}

/// One field of every subset in a message.
#[derive(Clone)]
pub struct Column<'a, V> {
    record: Reading<'a>,
    member: u32,
    value: PhantomData<fn() -> V>,
}

#[cold]
fn resize(buffer: &mut Vec<f64>, len: usize) {
    buffer.resize(len, 0.0);
}

impl<'a, V: FieldValue> Column<'a, V> {
    /// The number of subsets.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.record.len()
    }

    /// Whether the message has no subsets.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value in the subset with this index; `None` if it is missing or there is no such subset.
    #[inline]
    pub fn get(&self, subset: usize) -> Option<V::Ref<'a>> {
        let record = match self.record.nested() {
            None if subset < self.len() => self.record.first.in_subset(subset as u32),
            None => return None,
            Some(nested) => nested.in_row(subset)?,
        };
        V::read(record.source, record.slot(self.member), record.subset)
    }

    /// The exact value in each subset.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<V::Ref<'a>>> + use<'a, V> {
        let (column, Reading { first, rows, .. }) = (self.clone(), self.record);
        let (source, slot) = (first.source, rows.is_none().then(|| first.slot(self.member)));
        let constant = slot.filter(|&slot| source.is_constant(slot)).map(|_| self.get(0));
        (0..self.len()).map(move |subset| match (constant, slot) {
            (Some(constant), _) => constant,
            (None, Some(slot)) => V::read(source, slot, subset as u32),
            (None, None) => column.get(subset),
        })
    }

    /// The exact value in each subset, owned.
    pub fn to_vec(&self) -> Vec<Option<V>> {
        self.iter().map(|value| value.map(V::own)).collect()
    }
}

impl<V: Scalar> Column<'_, V> {
    /// Replaces the contents of `buffer` with a double for each subset, NaN where it is missing.
    ///
    /// This is the fast way through compressed data: vector kernels do the work, and a buffer
    /// that is used again costs no allocation.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unpack<'b>(&self, buffer: &'b mut Vec<f64>) -> &'b [f64] {
        if buffer.len() != self.len() {
            resize(buffer, self.len());
        }
        self.record.unpack(self.member, buffer);
        buffer
    }

    /// As [`unpack`](Self::unpack), into memory of the caller's choosing.
    ///
    /// # Panics
    ///
    /// If `out` does not have exactly one place for each subset.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unpack_to_slice(&self, out: &mut [f64]) {
        assert_eq!(out.len(), self.len(), "the slice needs one place for each subset");
        self.record.unpack(self.member, out);
    }
}

impl<V: FieldValue> fmt::Debug for Column<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// A replication of `T` in every subset of a message: for each item, `T`'s columns.
///
/// The subsets of an uncompressed message can differ in length. An item's columns are then
/// missing in the subsets that lack it.
#[derive(Clone)]
pub struct ListColumns<'a, T> {
    /// Those of the first subset of compressed data. For other data, only their count is used.
    items: Items<'a>,
    record: Reading<'a>,
    member: u32,
    item: PhantomData<fn() -> T>,
}

impl<'a, T: Record> ListColumns<'a, T> {
    /// The number of items in the subset that has the most.
    #[inline]
    pub fn len(&self) -> usize {
        self.items.count() as usize
    }

    /// Whether no subset has an item.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of items in each subset.
    #[inline]
    pub fn counts(&self) -> impl ExactSizeIterator<Item = usize> + use<'a, T> {
        let (nested, member, len) = (self.record.nested(), self.member, self.items.count());
        let count = move |row| nested.as_ref().map_or(len, |nested| nested.count(row, member));
        (0..self.record.len()).map(move |row| count(row) as usize)
    }

    /// The columns of the item with this index.
    #[inline]
    pub fn get(&self, index: usize) -> Option<T::Columns<Reading<'a>>> {
        (index < self.len()).then(|| self.item(index as u32))
    }

    /// The columns of each item.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = T::Columns<Reading<'a>>> + use<'a, T> {
        let list = self.clone();
        (0..self.items.count()).map(
            #[inline(always)]
            move |index| list.item(index),
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item(&self, index: u32) -> T::Columns<Reading<'a>> {
        let path = self.record.nested().map_or(0, |nested| nested.path_to(self.member, index));
        T::columns(Reading { first: self.items.at(index), rows: self.record.rows, path })
    }
}

impl<T: Record> fmt::Debug for ListColumns<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ListColumns").field("len", &self.len()).finish_non_exhaustive()
    }
}
