//! Every record of a type in a message.

use super::binding::{Binding, Occurrence};
use super::cursor::{Cursor, Mode};
use super::shape::MemberKind;
use crate::index::Source;
use crate::layout::Layout;

/// A [`Cursor`] without its borrows, so that a decoder can keep the memory.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    member: u32,
    position: u32,
    entry: u32,
    subset: u32,
    mode: Mode,
}

/// The records in wire order, subset by subset. Usually each subset is one record.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a> {
    pub(super) source: Source<'a>,
    pub(super) binding: &'a Binding,
    /// In compressed data, those of the first subset.
    pub(super) stored: &'a [Row],
}

impl<'a> Rows<'a> {
    /// Finds the records that `binding` leads to.
    #[inline]
    pub fn find(
        source: Source<'a>,
        layout: &Layout,
        binding: &'a Binding,
        stored: &'a mut Vec<Row>,
    ) -> Self {
        stored.clear();
        for subset in 0..source.index.tape(0) {
            let start = source.item_start(layout.root(), source.index.tape(1), subset);
            let (position, entry) = (start.position, start.entry);
            let cursor =
                Cursor { source, binding, member: 0, position, entry, subset, mode: Mode::Bound };
            follow(cursor, &binding.occurrences, stored);
        }
        Self { source, binding, stored }
    }

    /// The number of records.
    #[inline]
    pub fn count(&self) -> usize {
        let index = self.source.index;
        self.stored.len() * if index.is_compressed() { index.subsets() } else { 1 }
    }

    /// How many records are stored: in compressed data, those of one subset.
    #[inline]
    pub fn stored(&self) -> usize {
        self.stored.len()
    }

    /// The record with this index, which must be below the count.
    #[inline(always)]
    pub fn at(&self, index: usize) -> Cursor<'a> {
        let (row, subset) = match self.stored {
            stored if !self.source.index.is_compressed() => (stored[index], stored[index].subset),
            &[only] => (only, index as u32),
            stored => (stored[index % stored.len()], (index / stored.len()) as u32),
        };
        let Row { member, position, entry, mode, .. } = row;
        Cursor { source: self.source, binding: self.binding, member, position, entry, subset, mode }
    }

    /// A cursor that points at no record, for code that only needs its message and binding.
    #[inline]
    pub(super) fn placeholder(&self) -> Cursor<'a> {
        let Self { source, binding, .. } = *self;
        Cursor { source, binding, member: 0, position: 0, entry: 0, subset: 0, mode: Mode::Bound }
    }

    /// The first subset's record, if the data is compressed and each subset has exactly one.
    #[inline]
    pub fn as_columns(&self) -> Option<Cursor<'a>> {
        (self.source.index.is_compressed() && self.stored.len() == 1).then(|| self.at(0))
    }

    pub fn binding(&self) -> &'a Binding {
        self.binding
    }

    pub fn source(&self) -> Source<'a> {
        self.source
    }
}

/// Stores a row for each record in `scope`, which is a subset or an item of a replication.
#[inline]
fn follow(scope: Cursor<'_>, occurrences: &[Occurrence], stored: &mut Vec<Row>) {
    // An occurrence's member counts from the start of the binding.
    let scope = Cursor { member: 0, ..scope };
    for occurrence in occurrences {
        if let MemberKind::List(_) = scope.member(occurrence.member).kind {
            follow_items(scope, occurrence, stored);
        } else {
            let Cursor { member, position, entry, subset, mode, .. } =
                scope.bound_record(occurrence.member);
            stored.push(Row { member, position, entry, subset, mode });
        }
    }
}

#[inline(never)]
fn follow_items(scope: Cursor<'_>, occurrence: &Occurrence, stored: &mut Vec<Row>) {
    let items = scope.items(occurrence.member);
    for item in 0..items.count() {
        follow(items.at(item), &occurrence.inner, stored);
    }
}
