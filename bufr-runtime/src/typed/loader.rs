//! Reading whole records into owned structs.
//!
//! A view asks at every field how the message is stored. Here that is asked once: a type's `load`
//! is compiled for each way.

use super::binding::Binding;
use super::cursor::{At, Cursor, Mode};
use super::list::Items;
use super::record::{Record, Scalar};
use super::rows::Rows;
use crate::index::{ENTRY, Source};
use crate::layout::Layout;
use crate::{Coding, Text, bits};

/// The generated constants hold, and the data is uncompressed.
const PLAIN: u8 = 0;
/// The generated constants hold, and compressed data has been unpacked to doubles.
const UNPACKED: u8 = 1;
/// The binding says where the members are.
const BOUND: u8 = 2;

/// About how many cells are unpacked at a time, so that they stay in the second-level cache.
const CELLS: usize = 32 << 10;

/// What all the records of a subset have in common.
#[derive(Debug)]
struct Subset<'a> {
    source: Source<'a>,
    binding: &'a Binding,
    index: u32,
    /// This subset's cell of column `n` is at `n × stride`.
    cells: &'a [f64],
    stride: usize,
}

/// One record in a message, stored in the way that `HOW` says.
#[derive(Clone, Copy, Debug)]
pub struct Loader<'a, const HOW: u8> {
    subset: &'a Subset<'a>,
    member: u32,
    position: u32,
    entry: u32,
}

impl<'a, const HOW: u8> Loader<'a, HOW> {
    #[inline(always)]
    fn at(subset: &'a Subset<'a>, cursor: Cursor<'_>) -> Self {
        Self { subset, member: cursor.member, position: cursor.position, entry: cursor.entry }
    }

    #[inline(always)]
    fn cursor(self) -> Cursor<'a> {
        let Self { subset: &Subset { source, binding, index, .. }, member, position, entry } = self;
        Cursor { source, binding, member, position, entry, subset: index, mode: Mode::Bound }
    }

    #[inline(always)]
    fn position_of(self, at: At) -> u32 {
        self.cursor().start(at.place) + at.place.offset.of(HOW == UNPACKED)
    }

    /// A number, unless it is missing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<T: Scalar>(self, at: At, coding: Coding) -> Option<T> {
        if HOW == BOUND {
            return self.bound_value(at.member);
        }
        let (subset, position) = (self.subset, self.position_of(at));
        if HOW == PLAIN {
            return T::present(
                bits::read(subset.source.bytes, position as usize, coding.width.into()),
                coding,
            );
        }
        self.unpacked(position).unwrap_or_else(|| self.bound_value(at.member))
    }

    /// `None` if a double cannot stand for a `T`.
    #[inline(always)]
    fn unpacked<T: Scalar>(self, position: u32) -> Option<Option<T>> {
        let cell = self.subset.cells[position as usize * self.subset.stride];
        T::from_cell(cell).map(|value| (!cell.is_nan()).then_some(value))
    }

    /// A number, wherever the binding puts it.
    #[inline(never)]
    pub fn bound_value<T: Scalar>(self, member: u32) -> Option<T> {
        self.cursor().bound_value(member)
    }

    /// The number that is all of an item.
    #[inline(always)]
    pub(super) fn only_value<T: Scalar>(self, member: u32) -> Option<T> {
        let unpacked = if HOW == UNPACKED { self.unpacked(self.position) } else { None };
        unpacked.unwrap_or_else(|| self.cursor().bound_value(member))
    }

    /// A text, unless it is missing.
    #[inline(never)]
    pub fn text(self, member: u32) -> Option<Text> {
        self.cursor().text(member).map(Text::from)
    }

    /// A nested sequence.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record<T: Record>(self, at: At) -> T {
        if HOW == BOUND {
            return self.inner(self.cursor().bound_record(at.member));
        }
        let (member, entry) = (self.member + at.member, self.entry + ENTRY * at.place.after);
        T::load(Self { member, position: self.position_of(at), entry, ..self })
    }

    /// A delayed replication.
    #[inline]
    pub fn vec<T: Record>(self, member: u32) -> Vec<T> {
        let items = self.items(member);
        (0..items.count()).map(|index| self.inner(items.at(index))).collect()
    }

    /// A delayed replication of at most one item.
    #[inline]
    pub fn optional<T: Record>(self, member: u32) -> Option<T> {
        let items = self.items(member);
        (items.count() > 0).then(|| self.inner(items.at(0)))
    }

    /// A fixed replication.
    #[inline]
    pub fn array<T: Record, const N: usize>(self, member: u32) -> [T; N] {
        let items = self.items(member);
        std::array::from_fn(|index| self.inner(items.at(index as u32)))
    }

    /// A large fixed replication.
    #[inline]
    pub fn boxed_array<T: Record, const N: usize>(self, member: u32) -> Box<[T; N]> {
        let items = self.items(member);
        boxed_array(|index| self.inner(items.at(index as u32)))
    }

    #[inline(always)]
    fn items(self, member: u32) -> Items<'a> {
        self.cursor().items(member)
    }

    #[inline(always)]
    fn inner<T: Record>(self, cursor: Cursor<'a>) -> T {
        // An older table version usually changes a small part of a sequence.
        if HOW == BOUND && cursor.mode == Mode::Plain {
            return T::load(Loader::<PLAIN>::at(self.subset, cursor));
        }
        T::load(Self::at(self.subset, cursor))
    }
}

/// A boxed array that never stands on the stack.
#[inline]
pub fn boxed_array<T, const N: usize>(item: impl FnMut(usize) -> T) -> Box<[T; N]> {
    let items: Box<[T]> = (0..N).map(item).collect();
    items.try_into().unwrap_or_else(|_| unreachable!("there are N items"))
}

/// The record at `cursor`.
#[inline]
pub fn load<T: Record>(cursor: Cursor<'_>) -> T {
    let Cursor { source, binding, subset: index, .. } = cursor;
    let subset = Subset { source, binding, index, cells: &[], stride: 0 };
    Loader::<BOUND>::at(&subset, cursor).inner(cursor)
}

/// Every record. `cells` is scratch space.
pub fn load_all<T: Record>(rows: Rows<'_>, layout: &Layout, cells: &mut Vec<f64>) -> Vec<T> {
    let count = rows.count();
    let Some(first) = rows.as_columns().filter(|first| first.mode == Mode::Packed) else {
        return (0..count).map(|row| load(rows.at(row))).collect();
    };
    let Cursor { source, binding, .. } = first;
    // Long enough for the kernels to pay, and no multiple of 16, which would crowd the cache's sets.
    let block = (CELLS / source.column_count().max(1)).clamp(16, 96) / 16 * 16 + 8;
    let mut records = Vec::with_capacity(count);
    for start in (0..count).step_by(block) {
        let stride = block.min(count - start);
        source.unpack_all(layout, start..start + stride, cells);
        records.extend((0..stride).map(|offset| {
            let cells = cells.get(offset..).unwrap_or_default();
            let subset = Subset { source, binding, index: (start + offset) as u32, cells, stride };
            T::load(Loader::<UNPACKED>::at(&subset, first))
        }));
    }
    records
}
