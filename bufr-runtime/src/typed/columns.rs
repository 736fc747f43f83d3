//! One field for all subsets.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::cursor::Cursor;
use super::list::Items;
use super::record::{FieldValue, Record, Scalar};
use super::rows::Rows;
use crate::index::{Slot, Source};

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
    Each(Each<'a>),
}

/// A record for each row; none where a row's replication is too short.
type Each<'a> = Arc<[Option<Cursor<'a>>]>;

#[inline(never)]
fn each<'a>(rows: &Each<'a>, step: &dyn Fn(&Cursor<'a>) -> Option<Cursor<'a>>) -> Reading<'a> {
    Reading(Records::Each(rows.iter().map(|row| row.as_ref().and_then(step)).collect()))
}

fn count(row: &Option<Cursor<'_>>, member: u32) -> usize {
    row.map_or(0, |record| record.items(member).count() as usize)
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
}

impl sealed::Sealed for Reading<'_> {}

// A column of a small message is unpacked in a few dozen cycles, so finding it must stay in registers.
impl<'a> Access for Reading<'a> {
    type Column<V: FieldValue> = Column<'a, V>;
    type List<T: Record> = ListColumns<'a, T>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn column<V: FieldValue>(&self, member: u32, _: &str) -> Column<'a, V> {
        let values = match &self.0 {
            Records::Packed(first) => Values::Packed(first.source, first.slot(member)),
            Records::Each(rows) => Values::Each(rows.clone(), member),
        };
        Column { values, value: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn list<T: Record>(&self, member: u32, _: &str) -> ListColumns<'a, T> {
        let (lists, len) = match &self.0 {
            Records::Packed(first) => {
                let items = first.items(member);
                (Lists::Packed(items, first.source.index.subsets()), items.count() as usize)
            }
            Records::Each(rows) => {
                let longest = rows.iter().map(|row| count(row, member)).max();
                (Lists::Each(rows.clone(), member), longest.unwrap_or(0))
            }
        };
        ListColumns { lists, len, item: PhantomData }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn record(&self, member: u32, _: &str) -> Self {
        match &self.0 {
            Records::Packed(first) => Self(Records::Packed(first.bound_record(member))),
            Records::Each(rows) => each(rows, &|record| Some(record.bound_record(member))),
        }
    }
}

/// One field of every subset in a message.
#[derive(Clone)]
pub struct Column<'a, V> {
    values: Values<'a>,
    value: PhantomData<fn() -> V>,
}

#[derive(Clone)]
enum Values<'a> {
    Packed(Source<'a>, Slot),
    /// The records, and the member in them.
    Each(Each<'a>, u32),
}

impl Values<'_> {
    #[inline(always)]
    fn len(&self) -> usize {
        match self {
            Self::Packed(source, _) => source.index.subsets(),
            Self::Each(rows, _) => rows.len(),
        }
    }

    #[inline(always)]
    fn unpack(&self, out: &mut [f64]) {
        match *self {
            Self::Packed(source, slot) => source.unpack(slot, out),
            Self::Each(ref rows, member) => gather(rows, member, out),
        }
    }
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
    #[inline]
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether the message has no subsets.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value in the subset with this index; `None` if it is missing or there is no such subset.
    #[inline]
    pub fn get(&self, subset: usize) -> Option<V::Ref<'a>> {
        match self.values {
            Values::Packed(source, slot) if subset < self.len() => {
                V::read(source, slot, subset as u32)
            }
            Values::Packed(..) => None,
            Values::Each(ref rows, member) => {
                let record = rows.get(subset)?.as_ref()?;
                V::read(record.source, record.slot(member), record.subset)
            }
        }
    }

    /// The exact value in each subset.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<V::Ref<'a>>> + use<'a, V> {
        let is_constant = matches!(self.values, Values::Packed(source, slot) if source.is_constant(slot.position));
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
        self.values.unpack(buffer);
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
        self.values.unpack(out);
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
    lists: Lists<'a>,
    len: usize,
    item: PhantomData<fn() -> T>,
}

#[derive(Clone, Debug)]
enum Lists<'a> {
    /// The items of the first subset, and the number of subsets.
    Packed(Items<'a>, usize),
    /// The records, and the member in them.
    Each(Each<'a>, u32),
}

impl<'a> Lists<'a> {
    #[inline(always)]
    fn item(&self, index: u32) -> Reading<'a> {
        match *self {
            Self::Packed(ref items, _) => Reading(Records::Packed(items.at(index))),
            Self::Each(ref rows, member) => each(rows, &move |record| {
                let items = record.items(member);
                (index < items.count()).then(|| items.at(index))
            }),
        }
    }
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
    #[inline]
    pub fn counts(&self) -> impl ExactSizeIterator<Item = usize> + use<'a, T> {
        let (len, (subsets, each)) = (
            self.len,
            match self.lists {
                Lists::Packed(_, subsets) => (subsets, None),
                Lists::Each(ref rows, member) => (rows.len(), Some((rows.clone(), member))),
            },
        );
        (0..subsets)
            .map(move |row| each.as_ref().map_or(len, |(rows, member)| count(&rows[row], *member)))
    }

    /// The columns of the item with this index.
    #[inline]
    pub fn get(&self, index: usize) -> Option<T::Columns<Reading<'a>>> {
        (index < self.len).then(|| T::columns(self.lists.item(index as u32)))
    }

    /// The columns of each item.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = T::Columns<Reading<'a>>> + use<'a, T> {
        let lists = self.lists.clone();
        (0..self.len as u32).map(move |index| T::columns(lists.item(index)))
    }
}
