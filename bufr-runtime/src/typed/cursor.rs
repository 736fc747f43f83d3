//! A view's position in a message: its subset, and the bit or column at which its record starts.

use std::hint::cold_path;

use super::binding::Binding;
use super::list::{Items, List};
use super::record::{Record, Scalar};
use super::shape::{Member, MemberKind, MemberOffset};
use crate::index::{ENTRY, Slot, Source};
use crate::layout::{Role, Size};
use crate::{Coding, TextRef, bits};

/// A member's number and offset in its record, by the tables that the type was generated from.
#[derive(Clone, Copy, Debug)]
pub struct At {
    pub(super) member: u32,
    pub(super) place: MemberOffset,
}

/// The arguments are those of a [`FieldLayout`](super::fields::FieldLayout).
#[inline(always)]
pub const fn at(member: u32, after: u32, bits: u32, columns: u32) -> At {
    At { member, place: MemberOffset { after, offset: Size { bits, columns } } }
}

/// How a record's members are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// At the type's own bit offsets, in uncompressed data.
    Uncompressed,
    /// At the type's own column numbers, in compressed data.
    Compressed,
    /// Through the binding, because the message's layout differs from the type's.
    Bound,
}

/// One record in a message.
#[derive(Clone, Copy, Debug)]
pub struct Cursor<'a> {
    pub(super) source: Source<'a>,
    pub(super) binding: &'a Binding,
    /// The record's index among the binding's members.
    pub(super) member: u32,
    /// Where the record starts: a bit, or in compressed data a column.
    pub(super) position: u32,
    /// Where the index's tape describes the record's first part of variable size.
    pub(super) entry: u32,
    pub(super) subset: u32,
    pub(super) mode: Mode,
}

// Forced inlining folds the generated constants, but would only slow a debug build down.
impl<'a> Cursor<'a> {
    /// A number, unless it is missing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<T: Scalar>(&self, at: At, coding: Coding) -> Option<T> {
        let raw = match self.mode {
            Mode::Uncompressed => {
                let bit = self.start(at.place) + at.place.offset.bits;
                bits::read(self.source.bytes, bit as usize, coding.width.into())
            }
            Mode::Compressed => {
                cold_path();
                let column = self.start(at.place) + at.place.offset.columns;
                if let Some(value) = self.cached(column) {
                    return value;
                }
                self.source.column(column).raw(self.subset as usize, coding)
            }
            Mode::Bound => {
                cold_path();
                return self.detached().bound_value_outlined(at.member);
            }
        };
        T::present(raw, coding)
    }

    /// A number of compressed data, if the message is unpacked and a double holds it exactly.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn cached<T: Scalar>(&self, column: u32) -> Option<Option<T>> {
        let Some(cell) = self.source.cached(column, self.subset) else {
            if self.subset == 0 {
                self.source.note_read();
            }
            return None;
        };
        T::from_cell(cell).map(|value| (!cell.is_nan()).then_some(value))
    }

    /// A text, unless it is missing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&self, member: u32) -> Option<TextRef<'a>> {
        self.detached().bound_text(member)
    }

    #[inline]
    fn bound_text(&self, member: u32) -> Option<TextRef<'a>> {
        let slot = self.slot(member);
        self.source.text(slot.position, slot.coding.width, self.subset)
    }

    /// A nested sequence.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record(&self, at: At) -> Self {
        if self.mode == Mode::Bound {
            cold_path();
            return self.bound_record(at.member);
        }
        Self {
            member: self.member + at.member,
            position: self.start(at.place) + at.place.offset.of(self.mode == Mode::Compressed),
            entry: self.entry + ENTRY * at.place.after,
            ..*self
        }
    }

    /// A replication.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn list<T: Record>(&self, member: u32) -> List<'a, T> {
        List::new(self.items(member))
    }

    /// A nested sequence, found through the binding.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bound_record(&self, member: u32) -> Self {
        let found = self.member(member);
        self.enter(member, found.place, self.mode_of(found))
    }

    /// A sequence nested at any depth, given its place within this record.
    #[inline(always)]
    pub fn record_at(&self, member: u32, place: MemberOffset) -> Self {
        self.enter(member, place, Mode::Bound)
    }

    /// The record's own member, and those inside it.
    #[inline]
    pub fn members(&self) -> &'a [Member] {
        &self.binding.members[self.member as usize..][..=self.member(0).span as usize]
    }

    /// A number, found through the binding.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bound_value<T: Scalar>(&self, member: u32) -> Option<T> {
        let slot = self.slot(member);
        let coding = self.source.coding(slot, self.subset);
        T::present(self.source.raw(slot.position, coding, self.subset), coding)
    }

    #[inline(never)]
    fn bound_value_outlined<T: Scalar>(&self, member: u32) -> Option<T> {
        self.bound_value(member)
    }

    /// A copy for a call that is not inlined, so that the original can stay in registers.
    #[inline(always)]
    pub(super) fn detached(&self) -> Self {
        let Self {
            source: Source { bytes, index }, binding, member, position, entry, subset, ..
        } = *self;
        let source = Source { bytes, index };
        Self { source, binding, member, position, entry, subset, mode: Mode::Bound }
    }

    /// Where a value is, and how it is stored.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn slot(&self, member: u32) -> Slot {
        let Member { place, kind: MemberKind::Value(leaf), .. } = self.member(member) else {
            unreachable!("the type was generated from the layout that is bound");
        };
        let index = self.source.index;
        let leaf = match leaf.role {
            Role::Marker => &index.markers()[index.tape(self.entry + ENTRY * place.after) as usize],
            _ => leaf,
        };
        self.source.slot(leaf, self.position_of(*place))
    }

    /// The number and the coding of a compressed column, unless the data decides its coding.
    #[inline(always)]
    pub(super) fn fixed_column(&self, member: u32) -> Option<(u32, &'a Coding)> {
        match self.member(member) {
            Member { place, kind: MemberKind::Value(leaf), .. } if !leaf.depends_on_data() => {
                Some((self.start(*place) + place.offset.columns, &leaf.coding))
            }
            _ => None,
        }
    }

    /// The items of a replication.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn items(&self, member: u32) -> Items<'a> {
        let found @ Member { place, kind: MemberKind::List(shape), .. } = self.member(member)
        else {
            unreachable!("the type was generated from the layout that is bound");
        };
        let (count, first) = match shape.fixed {
            Some(count) if shape.variables == 0 => (count.into(), self.position_of(*place)),
            _ => {
                let entry = self.entry + ENTRY * place.after;
                (self.source.index.tape(entry), self.source.index.tape(entry + 1))
            }
        };
        let origin = Self { member: self.member + member, mode: self.mode_of(found), ..*self };
        Items::new(origin, shape, count, first)
    }

    /// The data that this record is in.
    #[inline(always)]
    pub fn source(&self) -> Source<'a> {
        self.source
    }

    /// The index of this record's subset.
    #[inline(always)]
    pub fn subset(&self) -> u32 {
        self.subset
    }

    /// The same record in another subset of a compressed message.
    #[inline(always)]
    pub fn in_subset(self, subset: u32) -> Self {
        Self { subset, ..self }
    }

    #[inline(always)]
    pub(super) fn member(&self, member: u32) -> &'a Member {
        &self.binding.members[(self.member + member) as usize]
    }

    #[inline(always)]
    pub(super) fn mode_of(&self, member: &Member) -> Mode {
        match (member.is_compiled, self.source.index.is_compressed()) {
            (true, false) => Mode::Uncompressed,
            (true, true) => Mode::Compressed,
            (false, _) => Mode::Bound,
        }
    }

    #[inline(always)]
    fn enter(&self, member: u32, place: MemberOffset, mode: Mode) -> Self {
        Self {
            member: self.member + member,
            position: self.position_of(place),
            entry: self.entry + ENTRY * place.after,
            mode,
            ..*self
        }
    }

    #[inline(always)]
    fn position_of(&self, place: MemberOffset) -> u32 {
        self.start(place) + place.offset.of(self.source.index.is_compressed())
    }

    /// The position that a member's offset counts from: the record's start, or the end of the last
    /// part of variable size before the member.
    #[inline(always)]
    pub fn start(&self, place: MemberOffset) -> u32 {
        match place.after {
            0 => self.position,
            after => self.source.index.tape(self.entry + ENTRY * after - 1),
        }
    }
}
