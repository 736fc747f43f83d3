//! The members of a record, and where a layout puts them.

use crate::layout::{BodyId, Layout, Leaf, LeafId, Node, NodeKind, Role, Size, Times};

/// Where a member starts within its record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MemberOffset {
    /// How many parts of variable size, such as delayed replications, precede it.
    pub after: u32,
    /// Its distance from the end of the last of those, or else from the record's start.
    pub offset: Size,
}

impl MemberOffset {
    /// This offset, counted from a nested record that starts at `start`.
    pub(super) fn within(self, start: Self) -> Self {
        if self.after > start.after {
            return Self { after: self.after - start.after, offset: self.offset };
        }
        let bits = self.offset.bits - start.offset.bits;
        Self {
            after: 0,
            offset: Size { bits, columns: self.offset.columns - start.offset.columns },
        }
    }
}

/// A field of a record. Members lie in one array, each followed by those inside it, so that a
/// member's distance from its record is a constant of the record's type.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub place: MemberOffset,
    /// How many members lie inside it.
    pub span: u32,
    /// How many members back its parent, a record or a list, is in the array.
    pub up: u32,
    /// Whether everything inside it has the offset and coding that the type was generated with.
    pub is_compiled: bool,
    /// A value's leaf in the message's layout.
    pub leaf: LeafId,
    pub kind: MemberKind,
}

impl Member {
    /// Whether both are stored alike, though they may belong to different layouts.
    pub fn is_like(&self, other: &Self) -> bool {
        let list = |it: ListShape| (it.fixed, it.is_copied, it.size, it.variables);
        (self.place, self.span) == (other.place, other.span)
            && match (self.kind, other.kind) {
                (MemberKind::Value(own), MemberKind::Value(other)) => own == other,
                (MemberKind::List(own), MemberKind::List(other)) => list(own) == list(other),
                (own, other) => matches!((own, other), (MemberKind::Record, MemberKind::Record)),
            }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum MemberKind {
    Value(Leaf),
    Record,
    /// The members inside it are those of one item.
    List(ListShape),
}

#[derive(Clone, Copy, Debug)]
pub struct ListShape {
    /// The count, where the descriptors give it.
    pub fixed: Option<u8>,
    /// Whether this is a delayed repetition (031011, 031012), which stores one item for all.
    pub is_copied: bool,
    /// An item's size, unless it has parts of variable size.
    pub size: Size,
    /// How many parts of variable size an item has.
    pub variables: u32,
    /// How many bits hold the index of any item.
    pub index_width: u8,
    /// The replication in the message's layout.
    pub times: Times,
    pub body: BodyId,
}

impl ListShape {
    pub(super) fn of(layout: &Layout, times: Times, id: BodyId) -> Self {
        let body = layout.body(id);
        Self {
            fixed: if let Times::Fixed(count) = times { Some(count) } else { None },
            is_copied: matches!(times, Times::Copied(_)),
            size: body.size,
            variables: body.variables,
            index_width: match times {
                Times::Fixed(count) => (u8::BITS - count.leading_zeros()) as u8,
                Times::Counted(count) | Times::Copied(count) => {
                    layout.leaf(count).coding.width.min(32) as u8
                }
                Times::Derived { .. } => 32,
            },
            times,
            body: id,
        }
    }
}

/// The nodes that have data, and so become members.
pub fn with_data(nodes: &[Node]) -> impl Iterator<Item = &Node> {
    nodes.iter().filter(|node| !matches!(node.kind, NodeKind::Operator | NodeKind::Absent(_)))
}

/// The sequence, if `nodes` have no data but one sequence. Its type then serves as their record.
pub fn sole_sequence(nodes: &[Node]) -> Option<(&Node, &[Node])> {
    let mut parts = with_data(nodes);
    match (parts.next(), parts.next()) {
        (Some(node @ Node { kind: NodeKind::Sequence(inner), .. }), None) => Some((node, inner)),
        _ => None,
    }
}

/// Appends the values and replications of `nodes`, with sequences opened up, and moves `at` on.
pub(super) fn flatten<'a>(
    layout: &Layout,
    nodes: &'a [Node],
    at: &mut MemberOffset,
    out: &mut Vec<(MemberOffset, &'a Node)>,
) {
    for node in with_data(nodes) {
        let fixed_size = match node.kind {
            NodeKind::Sequence(ref inner) => {
                flatten(layout, inner, at, out);
                continue;
            }
            NodeKind::Leaf(id) | NodeKind::SavedCount { leaf: id, .. } => {
                (layout.leaf(id).role != Role::Marker).then(|| layout.leaf_size(id))
            }
            NodeKind::Replication(times @ Times::Fixed(count), id)
                if !layout.is_variable(times, id) =>
            {
                let (Size { bits, columns }, count) = (layout.body(id).size, u32::from(count));
                Some(Size { bits: bits * count, columns: columns * count })
            }
            _ => None,
        };
        out.push((*at, node));
        match fixed_size {
            Some(size) => {
                at.offset.bits += size.bits;
                at.offset.columns += size.columns;
            }
            None => *at = MemberOffset { after: at.after + 1, offset: Size::default() },
        }
    }
}
