//! One field for all subsets.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::cursor::Cursor;
use super::list::Items;
use super::record::{FieldValue, Record, Scalar};
use super::rows::Rows;
use crate::Coding;
use crate::index::{Slot, Source};
use crate::layout::Kind;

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

// A column of a small message is unpacked in a few dozen cycles, so finding it must stay in
// registers. The types here are structs with an optional part, as enums get copied through memory.

/// The [`Access`] that reads a message's columns.
#[derive(Clone, Debug)]
pub struct Reading<'a> {
    /// The record of the first subset of compressed data, which stands for them all.
    first: Cursor<'a>,
    /// Takes its place for any other data.
    each: Option<Each<'a>>,
}

/// A record for each row; none where a row's replication is too short.
type Each<'a> = Arc<[Option<Cursor<'a>>]>;

#[inline(never)]
fn each<'a>(
    rows: &[Option<Cursor<'a>>],
    step: &dyn Fn(&Cursor<'a>) -> Option<Cursor<'a>>,
) -> Each<'a> {
    rows.iter().map(|row| row.as_ref().and_then(step)).collect()
}

fn count(row: &Option<Cursor<'_>>, member: u32) -> usize {
    row.map_or(0, |record| record.items(member).count() as usize)
}

impl<'a> Reading<'a> {
    #[doc(hidden)]
    #[inline]
    pub fn new(rows: Rows<'a>) -> Self {
        match rows.as_columns() {
            Some(first) => Self { first, each: None },
            None => {
                let each = (0..rows.count()).map(|row| Some(rows.at(row))).collect();
                Self { first: rows.nowhere(), each: Some(each) }
            }
        }
    }
}

impl sealed::Sealed for Reading<'_> {}

impl<'a> Access for Reading<'a> {
    type Column<V: FieldValue> = Column<'a, V>;
    type List<T: Record> = ListColumns<'a, T>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn column<V: FieldValue>(&self, member: u32, _: &str) -> Column<'a, V> {
        let slot = match self.each {
            None => self.first.slot(member),
            Some(_) => Slot { position: member, coding: Coding::bits(0), kind: Kind::Number },
        };
        Column { source: self.first.source, slot, each: self.each.clone(), value: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn list<T: Record>(&self, member: u32, _: &str) -> ListColumns<'a, T> {
        let items = match &self.each {
            None => self.first.items(member),
            Some(rows) => Items::nowhere(self.first, longest(rows, member)),
        };
        ListColumns { items, each: self.each.clone(), member, item: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn record(&self, member: u32, _: &str) -> Self {
        match &self.each {
            None => Self { first: self.first.bound_record(member), each: None },
            Some(rows) => {
                let each = each(rows, &move |record| Some(record.bound_record(member)));
                Self { first: self.first, each: Some(each) }
            }
        }
    }
}

#[inline(never)]
fn longest(rows: &[Option<Cursor<'_>>], member: u32) -> u32 {
    rows.iter().map(|row| count(row, member)).max().unwrap_or(0) as u32
}

/// One field of every subset in a message.
#[derive(Clone)]
pub struct Column<'a, V> {
    source: Source<'a>,
    /// The compressed column. With `each`, its position is the member to read in every record.
    slot: Slot,
    each: Option<Each<'a>>,
    value: PhantomData<fn() -> V>,
}

#[cold]
fn resize(buffer: &mut Vec<f64>, len: usize) {
    buffer.resize(len, 0.0);
}

#[inline(never)]
fn gather(rows: &[Option<Cursor<'_>>], member: u32, out: &mut [f64]) {
    for (slot, row) in out.iter_mut().zip(rows) {
        *slot = row.and_then(|record| record.bound_value(member)).unwrap_or(f64::NAN);
    }
}

impl<'a, V: FieldValue> Column<'a, V> {
    /// The number of subsets.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.each.as_ref().map_or(self.source.index.subsets(), |rows| rows.len())
    }

    /// Whether the message has no subsets.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value in the subset with this index; `None` if it is missing or there is no such subset.
    #[inline]
    pub fn get(&self, subset: usize) -> Option<V::Ref<'a>> {
        let Some(rows) = &self.each else {
            return V::read(
                self.source,
                self.slot,
                u32::try_from(subset).ok().filter(|_| subset < self.len())?,
            );
        };
        let record = rows.get(subset)?.as_ref()?;
        V::read(record.source, record.slot(self.slot.position), record.subset)
    }

    /// The exact value in each subset.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<V::Ref<'a>>> + use<'a, V> {
        let is_constant = self.each.is_none() && self.source.is_constant(self.slot.position);
        let (column, constant) = (self.clone(), is_constant.then(|| self.get(0)));
        (0..self.len()).map(move |subset| constant.unwrap_or_else(|| column.get(subset)))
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
        self.unpack_to_slice(buffer);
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
        match &self.each {
            None => self.source.unpack(self.slot, out),
            Some(rows) => gather(rows, self.slot.position, out),
        }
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
    /// Those of the first subset of compressed data. With `each`, only their count is used.
    items: Items<'a>,
    each: Option<Each<'a>>,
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
        let (each, member, len) = (self.each.clone(), self.member, self.len());
        let rows = each.as_ref().map_or(self.items.source().index.subsets(), |rows| rows.len());
        (0..rows).map(move |row| each.as_ref().map_or(len, |rows| count(&rows[row], member)))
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
        let member = self.member;
        let each = self.each.as_ref().map(|rows| {
            each(rows, &move |record| {
                let items = record.items(member);
                (index < items.count()).then(|| items.at(index))
            })
        });
        T::columns(Reading { first: self.items.at(index), each })
    }
}
