//! Reading whole records into owned structs.
//!
//! A view's getter tests each time whether the data is compressed or needs the binding. A type's
//! `load` is instead compiled once for each of those cases, which `HOW` names. It fills a struct in place, so that no large value is moved and the
//! memory of its replications is used again.

use super::binding::Binding;
use super::cursor::{At, Cursor, Mode};
use super::fields::FieldLoader;
use super::list::Items;
use super::record::{Record, Scalar};
use super::rows::Rows;
use crate::index::{ENTRY, Source};
use crate::layout::Layout;
use crate::{Coding, Text, bits};

/// The members are at the type's own bit offsets, in uncompressed data.
const UNCOMPRESSED: u8 = 0;
/// The members are at the type's own column numbers, and the columns have been unpacked to doubles.
const UNPACKED: u8 = 1;
/// The members are found through the binding.
const BOUND: u8 = 2;

/// What all the records of a subset have in common.
#[derive(Debug)]
struct Subset<'a> {
    source: Source<'a>,
    binding: &'a Binding,
    index: u32,
}

/// One record in a message, stored in the way that `HOW` says.
#[derive(Clone, Copy, Debug)]
pub struct Loader<'a, const HOW: u8> {
    subset: &'a Subset<'a>,
    /// Unpacked values. This subset's cell of column `n` is at `n × stride`.
    cells: &'a [f64],
    stride: usize,
    member: u32,
    position: u32,
    entry: u32,
}

impl<'a, const HOW: u8> Loader<'a, HOW> {
    #[inline(always)]
    fn new(subset: &'a Subset<'a>, cursor: Cursor<'_>) -> Self {
        let Cursor { member, position, entry, .. } = cursor;
        Self { subset, cells: &[], stride: 0, member, position, entry }
    }

    /// The loader of the fields of an `R`.
    #[inline(always)]
    pub fn fields_of<R: Record>(self) -> FieldLoader<'a, HOW> {
        FieldLoader { record: self, layouts: R::FIELD_LAYOUTS }
    }

    #[inline(always)]
    fn cursor(self) -> Cursor<'a> {
        let Self { subset: &Subset { source, binding, index }, member, position, entry, .. } = self;
        Cursor { source, binding, member, position, entry, subset: index, mode: Mode::Bound }
    }

    #[inline(always)]
    fn position_of(self, at: At) -> u32 {
        self.cursor().start(at.place) + at.place.offset.of(HOW == UNPACKED)
    }

    /// A number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<F: HoldsNumber>(self, field: &mut F, at: At, coding: Coding) {
        if HOW == BOUND {
            return self.bound_value(field, at.member);
        }
        let position = self.position_of(at);
        if HOW == UNCOMPRESSED {
            let raw = bits::read(self.subset.source.bytes, position as usize, coding.width.into());
            return field.set(Scalar::present(raw, coding));
        }
        match self.unpacked(position) {
            Some(value) => field.set(value),
            None => self.bound_value(field, at.member),
        }
    }

    /// The value in an unpacked column; the outer `None` if its double may have been rounded.
    #[inline(always)]
    fn unpacked<T: Scalar>(self, position: u32) -> Option<Option<T>> {
        let cell = self.cells[position as usize * self.stride];
        T::from_cell(cell).map(|value| (!cell.is_nan()).then_some(value))
    }

    /// A number, found through the binding.
    #[inline(never)]
    pub fn bound_value<F: HoldsNumber>(self, field: &mut F, member: u32) {
        field.set(self.cursor().bound_value(member));
    }

    /// The number in an item of a replication that repeats just one element.
    #[inline(always)]
    pub(super) fn only_value<T: Scalar>(self, member: u32) -> Option<T> {
        let unpacked = if HOW == UNPACKED { self.unpacked(self.position) } else { None };
        unpacked.unwrap_or_else(|| self.cursor().bound_value(member))
    }

    /// A text.
    #[inline(never)]
    pub fn text(self, field: &mut Option<Text>, member: u32) {
        match (self.cursor().text(member), field) {
            (Some(found), Some(text)) if text.has_octets_of(found) => {}
            (found, field) => *field = found.map(Text::from),
        }
    }

    /// A nested sequence.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record<T: Record>(self, field: &mut T, at: At) {
        if HOW == BOUND {
            return self.inner(field, self.cursor().bound_record(at.member));
        }
        let (member, entry) = (self.member + at.member, self.entry + ENTRY * at.place.after);
        field.load(Self { member, position: self.position_of(at), entry, ..self });
    }

    /// A delayed replication.
    #[inline]
    pub fn vec<T: Record>(self, field: &mut Vec<T>, member: u32) {
        let items = self.cursor().items(member);
        resize(field, items.count() as usize);
        self.each(field, items);
    }

    /// A delayed replication of at most one item.
    #[inline]
    pub fn optional<T: Record>(self, field: &mut Option<T>, member: u32) {
        let items = self.cursor().items(member);
        match items.count() {
            0 => *field = None,
            _ => self.inner(field.get_or_insert_default(), items.at(0)),
        }
    }

    /// A fixed replication.
    #[inline]
    pub fn array<T: Record>(self, field: &mut [T], member: u32) {
        self.each(field, self.cursor().items(member));
    }

    #[inline(always)]
    fn each<T: Record>(self, records: &mut [T], items: Items<'a>) {
        for (index, record) in records.iter_mut().enumerate() {
            self.inner(record, items.at(index as u32));
        }
    }

    #[inline(always)]
    fn inner<T: Record>(self, record: &mut T, cursor: Cursor<'a>) {
        // Another table version usually changes little, so most nested records take the quick path.
        if HOW == BOUND && cursor.mode == Mode::Uncompressed {
            return record.load(Loader::<UNCOMPRESSED>::new(self.subset, cursor));
        }
        record.load(Self {
            cells: self.cells,
            stride: self.stride,
            ..Self::new(self.subset, cursor)
        });
    }
}

/// A field that holds a number: an `Option`, or bare bits that are never missing.
pub trait HoldsNumber {
    type Number: Scalar;

    fn set(&mut self, value: Option<Self::Number>);
}

impl<T: Scalar> HoldsNumber for Option<T> {
    type Number = T;

    #[inline(always)]
    fn set(&mut self, value: Self) {
        *self = value;
    }
}

impl<T: Scalar + Default> HoldsNumber for T {
    type Number = T;

    #[inline(always)]
    fn set(&mut self, value: Option<T>) {
        *self = value.unwrap_or_default();
    }
}

#[inline(always)]
fn resize<T: Default>(records: &mut Vec<T>, len: usize) {
    #[inline(never)]
    fn change<T: Default>(records: &mut Vec<T>, len: usize) {
        if records.capacity() == 0 {
            *records = Vec::with_capacity(len);
        }
        records.resize_with(len, T::default);
    }
    if records.len() != len {
        change(records, len);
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
    let mut record = T::default();
    load_into(&mut record, cursor);
    record
}

#[inline]
fn load_into<T: Record>(record: &mut T, cursor: Cursor<'_>) {
    let Cursor { source, binding, subset: index, .. } = cursor;
    let subset = Subset { source, binding, index };
    Loader::<BOUND>::new(&subset, cursor).inner(record, cursor);
}

/// Replaces `records` with every record. `cells` is scratch space.
pub fn load_all<T: Record>(
    records: &mut Vec<T>,
    rows: Rows<'_>,
    layout: &Layout,
    cells: &mut Vec<f64>,
) {
    let count = rows.count();
    records.truncate(count);
    records.reserve_exact(count - records.len());
    let Some(first) = rows.as_columns().filter(|first| first.mode == Mode::Compressed) else {
        return (0..count).for_each(|row| load_into(record_at(records, row), rows.at(row)));
    };
    let Cursor { source, binding, .. } = first;
    let block = source.block_len();
    for start in (0..count).step_by(block) {
        let stride = block.min(count - start);
        source.unpack_all(layout, start..start + stride, stride, cells);
        for offset in 0..stride {
            let cells = cells.get(offset..).unwrap_or_default();
            let subset = Subset { source, binding, index: (start + offset) as u32 };
            let from = Loader::<UNPACKED> { cells, stride, ..Loader::new(&subset, first) };
            record_at(records, start + offset).load(from);
        }
    }
}

/// Adds a record only when it is about to be filled, so that it is still in the cache then.
#[inline(always)]
fn record_at<T: Default>(records: &mut Vec<T>, index: usize) -> &mut T {
    if index == records.len() {
        resize(records, index + 1);
    }
    &mut records[index]
}
