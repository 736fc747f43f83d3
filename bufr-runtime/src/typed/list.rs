//! Replications, as a view sees them.

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::Range;

use super::cursor::Cursor;
use super::loader::load;
use super::record::Record;
use super::shape::ListShape;
use crate::index::block_len;

/// The items of a replication, without their type.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Items<'a> {
    origin: Cursor<'a>,
    count: u32,
    first: u32,
    stride: u32,
    /// Whether the items differ in size. `first` and `stride` then count entries of the index's
    /// tape, which holds each item's position, and not bits or columns.
    vary_in_size: bool,
}

impl<'a> Items<'a> {
    #[inline(always)]
    pub(super) fn new(origin: Cursor<'a>, shape: &ListShape, count: u32, first: u32) -> Self {
        let vary_in_size = shape.variables > 0;
        let stride = match (shape.is_copied, vary_in_size) {
            (true, _) => 0,
            (false, true) => block_len(shape.variables),
            (false, false) => shape.size.of(origin.source.index.is_compressed()),
        };
        Self { origin, count, first, stride, vary_in_size }
    }

    /// Items that have a count but no position, for columns that find each value on their own.
    #[inline(always)]
    pub(super) fn count_only(record: Cursor<'a>, member: u32, count: u32) -> Self {
        let origin = Cursor { member: record.member + member, ..record };
        Self { origin, count, first: 0, stride: 0, vary_in_size: false }
    }

    #[inline(always)]
    pub fn count(&self) -> u32 {
        self.count
    }

    /// The item with this index, which must be below the count.
    #[inline(always)]
    pub fn at(&self, index: u32) -> Cursor<'a> {
        let at = self.first + index * self.stride;
        let position = if self.vary_in_size { self.origin.source.index.tape(at) } else { at };
        Cursor { position, entry: at + 1, ..self.origin }
    }
}

/// A replication in a view: a list of `T`, each read on access as `T`'s view.
///
/// A list of plain values, such as `List<Option<f64>>`, gives the values themselves.
pub struct List<'a, T> {
    items: Items<'a>,
    item: PhantomData<fn() -> T>,
}

impl<'a, T: Record> List<'a, T> {
    #[inline(always)]
    pub(super) fn new(items: Items<'a>) -> Self {
        Self { items, item: PhantomData }
    }

    /// The number of items.
    #[inline]
    pub fn len(&self) -> usize {
        self.items.count as usize
    }

    /// Whether there are no items.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.items.count == 0
    }

    /// The item with this index, in constant time.
    #[inline]
    pub fn get(&self, index: usize) -> Option<T::View<'a>> {
        (index < self.len()).then(|| T::view(self.items.at(index as u32)))
    }

    /// The items in order.
    #[inline]
    pub fn iter(&self) -> ListIter<'a, T> {
        ListIter { list: *self, left: 0..self.items.count }
    }

    /// The items as owned values.
    #[inline]
    pub fn to_vec(&self) -> Vec<T> {
        (0..self.items.count).map(|index| load(self.items.at(index))).collect()
    }
}

impl<T> Clone for List<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for List<'_, T> {}

impl<T: Record> fmt::Debug for List<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<'a, T: Record> IntoIterator for List<'a, T> {
    type Item = T::View<'a>;
    type IntoIter = ListIter<'a, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T: Record> IntoIterator for &List<'a, T> {
    type Item = T::View<'a>;
    type IntoIter = ListIter<'a, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// The iterator over a [`List`].
#[derive(Clone)]
pub struct ListIter<'a, T> {
    list: List<'a, T>,
    left: Range<u32>,
}

impl<'a, T: Record> Iterator for ListIter<'a, T> {
    type Item = T::View<'a>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.left.next().map(|index| T::view(self.list.items.at(index)))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        self.left.nth(n).map(|index| T::view(self.list.items.at(index)))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

impl<T: Record> DoubleEndedIterator for ListIter<'_, T> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.left.next_back().map(|index| T::view(self.list.items.at(index)))
    }
}

impl<T: Record> ExactSizeIterator for ListIter<'_, T> {}

impl<T: Record> FusedIterator for ListIter<'_, T> {}

impl<T: Record> fmt::Debug for ListIter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
