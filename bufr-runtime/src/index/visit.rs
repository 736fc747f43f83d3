//! Going through an indexed subset in wire order.

use super::{ENTRY, Source, block_len};
use crate::Descriptor;
use crate::layout::{Body, Layout, LeafId, Node, NodeKind, Times};

/// Receives the parts of a subset. In compressed data all subsets have the same parts.
#[allow(unused_variables)]
pub trait Visitor {
    /// A value other than a marker. A count comes before its replication's rounds.
    fn leaf(&mut self, id: LeafId, position: u32);
    /// A marker; `marker` indexes [`Index::markers`](super::Index::markers).
    fn marker(&mut self, marker: u32, position: u32);
    /// An element that operator 221 leaves without data.
    fn absent(&mut self, id: LeafId) {}
    /// An operator that carries no bits.
    fn operator(&mut self, operator: Descriptor) {}
}

/// Where a record starts: its position, and the tape entry of its first variable step.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Start {
    pub position: u32,
    pub entry: u32,
}

impl Source<'_> {
    /// Shows `visitor` the subset with this index.
    pub fn visit(self, layout: &Layout, subset: usize, visitor: &mut impl Visitor) {
        let item = if self.index.is_compressed { 0 } else { subset as u32 };
        let mut at = self.item_start(layout.root(), self.index.tape(1), item);
        self.visit_nodes(layout, &layout.root().nodes, &mut at, visitor);
    }

    /// The start of an item, given the `first` of its replication.
    #[inline(always)]
    pub(crate) fn item_start(self, body: &Body, first: u32, item: u32) -> Start {
        if body.variables == 0 {
            return Start {
                position: first + item * body.size.of(self.index.is_compressed),
                entry: 0,
            };
        }
        let block = first + item * block_len(body.variables);
        Start { position: self.index.tape(block), entry: block + 1 }
    }

    /// Moves `at` past a replication, and gives its count and `first`.
    #[inline(always)]
    pub(super) fn pass_replication(self, times: Times, body: &Body, at: &mut Start) -> (u32, u32) {
        let (index, Start { position, entry }) = (self.index, *at);
        if let (Times::Fixed(count), 0) = (times, body.variables) {
            at.position += u32::from(count) * body.size.of(index.is_compressed);
            return (count.into(), position);
        }
        *at = Start { position: index.tape(entry + 2), entry: entry + ENTRY };
        (index.tape(entry), index.tape(entry + 1))
    }

    fn visit_nodes(
        self,
        layout: &Layout,
        nodes: &[Node],
        at: &mut Start,
        visitor: &mut impl Visitor,
    ) {
        let (index, compressed) = (self.index, self.index.is_compressed);
        for node in nodes {
            match node.kind {
                NodeKind::Leaf(_) if node.descriptor.is_marker() => {
                    visitor.marker(index.tape(at.entry), at.position);
                    *at = Start { position: index.tape(at.entry + 2), entry: at.entry + ENTRY };
                }
                NodeKind::Leaf(id) | NodeKind::SavedCount { leaf: id, .. } => {
                    visitor.leaf(id, at.position);
                    at.position += layout.leaf_size(id).of(compressed);
                }
                NodeKind::Absent(id) => visitor.absent(id),
                NodeKind::Operator => visitor.operator(node.descriptor),
                NodeKind::Sequence(ref inner) => self.visit_nodes(layout, inner, at, visitor),
                NodeKind::Replication(times, id) => {
                    if let Times::Counted(count) | Times::Copied(count) = times {
                        visitor.leaf(count, at.position);
                    }
                    let body = layout.body(id);
                    let (count, first) = self.pass_replication(times, body, at);
                    for round in 0..count {
                        let item = if matches!(times, Times::Copied(_)) { 0 } else { round };
                        let mut inner = self.item_start(body, first, item);
                        self.visit_nodes(layout, &body.nodes, &mut inner, visitor);
                    }
                }
            }
        }
    }
}
