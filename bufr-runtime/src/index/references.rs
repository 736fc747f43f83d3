//! The new references of operator 203, which in compressed data may differ between subsets.

use std::ops::Range;

use super::Source;
use super::runs::Runs;
use crate::layout::{Kind, Layout, Leaf, LeafId, from_sign_and_magnitude};
use crate::{Coding, Descriptor};

/// Where the reference of an element, or of a marker for that element, is stored.
#[derive(Clone, Copy, Debug)]
pub(super) struct NewReference {
    pub descriptor: Descriptor,
    /// The position from which it applies.
    pub from: u32,
    /// The position and width of its own bits.
    pub position: u32,
    pub width: u16,
    pub varies: bool,
}

impl Source<'_> {
    /// The reference of the value at `position` in this subset, and whether other subsets have
    /// another.
    #[cold]
    pub(super) fn new_reference(
        self,
        descriptor: Descriptor,
        position: u32,
        subset: u32,
    ) -> Option<(i64, bool)> {
        let all = &self.index.references;
        let end = all.partition_point(|it| (it.descriptor, it.from) <= (descriptor, position));
        let found = all[..end].last()?;
        let raw = self.raw(found.position, Coding::bits(found.width), subset);
        let reference = from_sign_and_magnitude(raw, found.width);
        // Where the value is the new reference itself, raw + reference must give the signed number.
        let own_raw = if position == found.position { raw as i64 } else { 0 };
        Some((reference.wrapping_sub(own_raw), found.varies))
    }

    /// Whether compressed data, as indexed, looks like an encoder's work: each base is the least
    /// value of its column, and the padding is zeros. A wrong reading that fits by chance rarely does.
    #[cold]
    pub(super) fn is_canonical(self, layout: &Layout) -> bool {
        let mut check = BasesAreLeast { source: self, layout, holds: true };
        self.runs(layout, &mut check);
        check.holds && self.index.ends_with_zeros(self.bytes)
    }
}

struct BasesAreLeast<'a> {
    source: Source<'a>,
    layout: &'a Layout,
    holds: bool,
}

impl Runs for BasesAreLeast<'_> {
    fn run(&mut self, leaves: Range<LeafId>, position: u32, rounds: u32) {
        for (id, position) in (0..rounds).flat_map(|_| leaves.clone()).zip(position..) {
            self.single(self.layout.leaf(id), position);
        }
    }

    fn single(&mut self, leaf: &Leaf, position: u32) {
        if leaf.kind != Kind::Text {
            let column = self.source.column(position);
            let is_base = |subset| column.raw(subset, leaf.coding) == column.base;
            self.holds &= (0..self.source.index.subsets()).any(is_base);
        }
    }
}
