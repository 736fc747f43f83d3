//! One field for all subsets.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::cursor::Cursor;
use super::record::{FieldValue, Record, Scalar};
use super::rows::Rows;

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

/// The [`Access`] that reads a message's columns.
#[derive(Clone, Debug)]
pub struct Reading<'a>(Records<'a>);

#[derive(Clone, Debug)]
enum Records<'a> {
    /// The record of the first subset of compressed data, which stands for them all.
    Packed(Cursor<'a>),
    /// A record for each row; none where a row's replication is too short.
    Each(Arc<[Option<Cursor<'a>>]>),
}

impl<'a> Reading<'a> {
    #[doc(hidden)]
    #[inline]
    pub fn new(rows: Rows<'a>) -> Self {
        Self(match rows.as_columns() {
            Some(first) => Records::Packed(first),
            None => Records::Each((0..rows.count()).map(|row| Some(rows.at(row))).collect()),
        })
    }

    #[inline]
    fn len(&self) -> usize {
        match &self.0 {
            Records::Packed(first) => first.source.index.subsets(),
            Records::Each(rows) => rows.len(),
        }
    }

    #[inline]
    fn row(&self, row: usize) -> Option<Cursor<'a>> {
        match &self.0 {
            Records::Packed(first) => (row < self.len()).then(|| first.in_subset(row as u32)),
            Records::Each(rows) => *rows.get(row)?,
        }
    }

    #[inline(never)]
    fn each(rows: &[Option<Cursor<'a>>], step: &dyn Fn(&Cursor<'a>) -> Option<Cursor<'a>>) -> Self {
        Self(Records::Each(rows.iter().map(|row| row.as_ref().and_then(step)).collect()))
    }

    /// The length of a replication in the row where it is longest.
    #[inline]
    fn longest(&self, member: u32) -> usize {
        let count = |record: &Cursor<'_>| record.items(member).count() as usize;
        match &self.0 {
            Records::Packed(first) => count(first),
            Records::Each(rows) => rows.iter().flatten().map(count).max().unwrap_or(0),
        }
    }

    #[inline]
    fn item(&self, member: u32, index: u32) -> Self {
        match &self.0 {
            Records::Packed(first) => Self(Records::Packed(first.items(member).at(index))),
            Records::Each(rows) => Self::each(rows, &|record| {
                let items = record.items(member);
                (index < items.count()).then(|| items.at(index))
            }),
        }
    }

    #[inline]
    fn unpack(&self, member: u32, out: &mut [f64]) {
        match &self.0 {
            Records::Packed(first) => first.source.unpack(first.slot(member), out),
            Records::Each(rows) => Self::gather(rows, member, out),
        }
    }

    #[inline(never)]
    fn gather(rows: &[Option<Cursor<'a>>], member: u32, out: &mut [f64]) {
        for (slot, row) in out.iter_mut().zip(rows) {
            *slot = row.and_then(|record| record.bound_value(member)).unwrap_or(f64::NAN);
        }
    }
}

impl sealed::Sealed for Reading<'_> {}

impl<'a> Access for Reading<'a> {
    type Column<V: FieldValue> = Column<'a, V>;
    type List<T: Record> = ListColumns<'a, T>;

    #[inline]
    fn column<V: FieldValue>(&self, member: u32, _: &str) -> Column<'a, V> {
        Column { records: self.clone(), member, value: PhantomData }
    }

    #[inline]
    fn list<T: Record>(&self, member: u32, _: &str) -> ListColumns<'a, T> {
        ListColumns { records: self.clone(), member, len: self.longest(member), item: PhantomData }
    }

    #[inline]
    fn record(&self, member: u32, _: &str) -> Self {
        match &self.0 {
            Records::Packed(first) => Self(Records::Packed(first.bound_record(member))),
            Records::Each(rows) => Self::each(rows, &|record| Some(record.bound_record(member))),
        }
    }
}

/// One field of every subset in a message.
#[derive(Clone)]
pub struct Column<'a, V> {
    records: Reading<'a>,
    member: u32,
    value: PhantomData<fn() -> V>,
}

impl<'a, V: FieldValue> Column<'a, V> {
    /// The number of subsets.
    #[inline]
    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// Whether the message has no subsets.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value in the subset with this index; `None` if it is missing or there is no such subset.
    #[inline]
    pub fn get(&self, subset: usize) -> Option<V::Ref<'a>> {
        V::read(&self.records.row(subset)?, self.member)
    }

    /// The exact value in each subset.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<V::Ref<'a>>> + use<'a, V> {
        let column = self.clone();
        (0..self.len()).map(move |subset| column.get(subset))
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
    #[inline]
    pub fn unpack<'b>(&self, buffer: &'b mut Vec<f64>) -> &'b [f64] {
        buffer.resize(self.len(), 0.0);
        self.records.unpack(self.member, buffer);
        buffer
    }

    /// As [`unpack`](Self::unpack), into memory of the caller's choosing.
    ///
    /// # Panics
    ///
    /// If `out` does not have exactly one place for each subset.
    #[inline]
    pub fn unpack_to_slice(&self, out: &mut [f64]) {
        assert_eq!(out.len(), self.len(), "the slice needs one place for each subset");
        self.records.unpack(self.member, out);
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
#[derive(Clone, Debug)]
pub struct ListColumns<'a, T> {
    records: Reading<'a>,
    member: u32,
    len: usize,
    item: PhantomData<fn() -> T>,
}

impl<'a, T: Record> ListColumns<'a, T> {
    /// The number of items in the subset that has the most.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether no subset has an item.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of items in each subset.
    pub fn counts(&self) -> impl ExactSizeIterator<Item = usize> + use<'a, T> {
        let Self { records, member, .. } = self.clone();
        (0..records.len()).map(move |row| {
            records.row(row).map_or(0, |record| record.items(member).count() as usize)
        })
    }

    /// The columns of the item with this index.
    #[inline]
    pub fn get(&self, index: usize) -> Option<T::Columns<Reading<'a>>> {
        (index < self.len).then(|| T::columns(self.records.item(self.member, index as u32)))
    }

    /// The columns of each item.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = T::Columns<Reading<'a>>> + use<'a, T> {
        let Self { records, member, len, .. } = self.clone();
        (0..len as u32).map(move |index| T::columns(records.item(member, index)))
    }
}
