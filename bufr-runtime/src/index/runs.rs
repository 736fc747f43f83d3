//! Going through an indexed message a run of values at a time, for work in bulk.

use std::ops::Range;

use super::visit::Start;
use super::{ENTRY, Source};
use crate::layout::{Body, BodyId, Layout, Leaf, LeafId, Step, Times};

/// Receives the values of each stored subset in wire order.
#[allow(unused_variables)]
pub trait Runs {
    /// Whether `run` is to have one round at a time, each after a call of `round`.
    const TAKES_EACH_ROUND: bool = false;

    /// These leaves, `rounds` times over, from `position` on.
    fn run(&mut self, leaves: Range<LeafId>, position: u32, rounds: u32);
    /// A marker, whose leaf is among [`Index::markers`](super::Index::markers).
    fn single(&mut self, leaf: &Leaf, position: u32);
    /// A replication begins, ahead of its count.
    fn begin(&mut self, body: BodyId) {}
    /// A round of the innermost replication begins.
    fn round(&mut self) {}
    /// The innermost replication ends.
    fn end(&mut self) {}
}

impl Source<'_> {
    /// Shows `to` the subset with this index.
    pub fn runs_of(self, layout: &Layout, subset: usize, to: &mut impl Runs) {
        let item = if self.index.is_compressed { 0 } else { subset as u32 };
        let root = layout.root();
        self.steps(layout, root, self.item_start(root, self.index.tape(1), item), to);
    }

    pub(super) fn runs(self, layout: &Layout, to: &mut impl Runs) {
        self.rounds(layout, layout.root(), self.index.tape(0), self.index.tape(1), to);
    }

    #[inline(always)]
    fn rounds<R: Runs>(self, layout: &Layout, body: &Body, count: u32, first: u32, to: &mut R) {
        match body.steps[..] {
            _ if count == 0 => {}
            [Step::Run { first: leaf, end, .. }] if !R::TAKES_EACH_ROUND => {
                to.run(leaf..end, first, count)
            }
            _ => (0..count).for_each(|item| {
                to.round();
                self.steps(layout, body, self.item_start(body, first, item), to);
            }),
        }
    }

    fn steps(self, layout: &Layout, body: &Body, mut at: Start, to: &mut impl Runs) {
        let (index, compressed) = (self.index, self.index.is_compressed);
        for step in &body.steps {
            match *step {
                Step::Run { first, end, bits } => {
                    to.run(first..end, at.position, 1);
                    at.position += if compressed { end - first } else { bits };
                }
                Step::NewReference(leaf) | Step::SavedCount { leaf, .. } => {
                    to.run(leaf..leaf + 1, at.position, 1);
                    at.position += layout.leaf_size(leaf).of(compressed);
                }
                Step::Marker(_) => {
                    to.single(&index.markers[index.tape(at.entry) as usize], at.position);
                    at = Start { position: index.tape(at.entry + 2), entry: at.entry + ENTRY };
                }
                Step::Repeat(times, id) => {
                    to.begin(id);
                    if let Times::Counted(leaf) | Times::Copied(leaf) = times {
                        to.run(leaf..leaf + 1, at.position, 1);
                    }
                    let inner = layout.body(id);
                    let (count, first) = self.pass_replication(times, inner, &mut at);
                    match times {
                        Times::Copied(_) => {
                            (0..count).for_each(|_| self.rounds(layout, inner, 1, first, to))
                        }
                        _ => self.rounds(layout, inner, count, first, to),
                    }
                    to.end();
                }
                Step::Absent(_) | Step::Operator(_) => {}
            }
        }
    }
}
