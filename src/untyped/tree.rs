//! A subset as a tree. Nothing is stored for it: the layout is walked beside the outline.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use bufr_runtime::layout::{Body, BodyId, Node, NodeKind, Times};

use super::{Subset, Value, Values};
use crate::Descriptor;

/// A part of a subset's tree. Operators are not items; they show in how values are stored.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Item<'a> {
    /// A value. An associated field is an item of its own, before its element.
    Value(Value<'a>),
    /// A sequence of Table D.
    Sequence(Group<'a>),
    /// A replication or repetition.
    Replication(Replication<'a>),
}

/// The items of a subset, a sequence or one round of a replication.
#[derive(Clone)]
pub struct Items<'a> {
    subset: Subset<'a>,
    nodes: &'a [Node],
    /// The place in the outline of the next value.
    at: u32,
}

impl<'a> Items<'a> {
    pub(super) fn of_subset(subset: Subset<'a>) -> Self {
        let nodes = &subset.data.template.layout.root().nodes;
        Self { subset, nodes, at: subset.entries().start }
    }

    /// The values of the items that are left, in wire order.
    pub fn values(&self) -> Values<'a> {
        self.subset.values_in(self.span())
    }

    pub(super) fn span(&self) -> Range<u32> {
        self.at..self.end()
    }

    /// The next item, the first node that it comes from, and its places in the outline.
    pub(super) fn next_with_span(&mut self) -> Option<(Item<'a>, &'a Node, Range<u32>)> {
        let start = self.at;
        self.next_with_node().map(|(item, node)| (item, node, start..self.at))
    }

    fn end(&self) -> u32 {
        let mut rest = self.clone();
        while let [node, later @ ..] = rest.nodes {
            match node.kind {
                NodeKind::Leaf(_) => (rest.nodes, rest.at) = (later, rest.at + 1),
                _ => _ = rest.next_with_node(),
            }
        }
        rest.at
    }

    fn next_with_node(&mut self) -> Option<(Item<'a>, &'a Node)> {
        loop {
            let (node, rest) = self.nodes.split_first()?;
            let item = match node.kind {
                NodeKind::Operator | NodeKind::Absent(_) => None,
                NodeKind::Leaf(_) => Some(self.value()),
                NodeKind::Sequence(ref nodes) => {
                    let items = Self { nodes, ..*self };
                    self.at = items.end();
                    Some(Item::Sequence(Group { descriptor: node.descriptor, items }))
                }
                NodeKind::Replication(_, body) if node.descriptor.f() == 0 => {
                    match self.alternative(body, rest) {
                        Some(item) => return Some((item, node)),
                        None => continue,
                    }
                }
                NodeKind::Replication(..) | NodeKind::SavedCount { .. } => {
                    return Some((self.replication(node), node));
                }
            };
            self.nodes = rest;
            if let Some(item) = item {
                return Some((item, node));
            }
        }
    }

    #[inline]
    fn value(&mut self) -> Item<'a> {
        self.at += 1;
        Item::Value(self.subset.value(self.at - 1))
    }

    /// An element whose storage depends on an earlier count has a node for each case, with a
    /// body of the element and its associated field. The outline tells which case holds.
    fn alternative(&mut self, body: BodyId, rest: &'a [Node]) -> Option<Item<'a>> {
        let parts = &self.subset.data.template.layout.body(body).nodes;
        let entries = &self.subset.data.outline().entries[..self.subset.entries().end as usize];
        let next = entries.get(self.at as usize).map(|entry| entry.leaf);
        let part =
            parts.iter().position(|it| matches!(it.kind, NodeKind::Leaf(id) if Some(id) == next));
        if part.is_none_or(|part| part + 1 == parts.len()) {
            self.nodes = rest;
        }
        part.map(|_| self.value())
    }

    /// A replication that changes the operators in force has several nodes, all from one row.
    fn replication(&mut self, first: &'a Node) -> Item<'a> {
        let len = self.nodes.iter().take_while(|node| node.row == first.row).count();
        let (parts, rest) = self.nodes.split_at(len);
        let is_delayed = first.descriptor.y() == 0;
        let count = is_delayed.then(|| self.subset.value(self.at));
        let start = self.at + u32::from(is_delayed);
        let mut replication =
            Replication { subset: self.subset, parts, count, entries: start..start };
        for (body, rounds) in replication.bodies() {
            let at = &mut replication.entries.end;
            if body.variables == 0 {
                *at += rounds * body.size.columns;
            } else {
                (0..rounds).for_each(|_| *at = Self { nodes: &body.nodes, at: *at, ..*self }.end());
            }
        }
        (self.nodes, self.at) = (rest, replication.entries.end);
        Item::Replication(replication)
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = Item<'a>;

    #[inline]
    fn next(&mut self) -> Option<Item<'a>> {
        if let [Node { kind: NodeKind::Leaf(_), .. }, later @ ..] = self.nodes {
            self.nodes = later;
            return Some(self.value());
        }
        self.next_with_node().map(|(item, _)| item)
    }
}

impl FusedIterator for Items<'_> {}

impl fmt::Debug for Items<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// A sequence of Table D, as it stands in a subset.
#[derive(Clone, Debug)]
pub struct Group<'a> {
    descriptor: Descriptor,
    items: Items<'a>,
}

impl<'a> Group<'a> {
    /// The sequence's descriptor.
    pub fn descriptor(&self) -> Descriptor {
        self.descriptor
    }

    /// Its title in Table D; may be empty.
    pub fn title(&self) -> &'a str {
        self.items.subset.data.tables().sequence(self.descriptor).map_or("", |entry| &entry.title)
    }

    /// What it holds.
    pub fn items(&self) -> Items<'a> {
        self.items.clone()
    }
}

/// A replication or repetition, as it stands in a subset.
#[derive(Clone)]
pub struct Replication<'a> {
    subset: Subset<'a>,
    parts: &'a [Node],
    count: Option<Value<'a>>,
    /// The values of its rounds.
    entries: Range<u32>,
}

impl<'a> Replication<'a> {
    /// The descriptor, `1XXYYY`.
    pub fn descriptor(&self) -> Descriptor {
        self.parts[0].descriptor
    }

    /// The value that gives the number of rounds, if the replication is delayed.
    pub fn count(&self) -> Option<Value<'a>> {
        self.count
    }

    /// The number of rounds.
    pub fn len(&self) -> usize {
        self.bodies().map(|(_, rounds)| rounds as usize).sum()
    }

    /// Whether it has no rounds.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The items of each round.
    pub fn rounds(&self) -> impl Iterator<Item = Items<'a>> + Clone + use<'a> {
        let subset = self.subset;
        let bodies = self.bodies().flat_map(|(body, rounds)| (0..rounds).map(move |_| body));
        bodies.scan(self.entries.start, move |at, body| {
            let items = Items { subset, nodes: &body.nodes, at: *at };
            *at = if body.variables == 0 { *at + body.size.columns } else { items.end() };
            Some(items)
        })
    }

    /// Each body, and how often it stands.
    fn bodies(&self) -> impl Iterator<Item = (&'a Body, u32)> + Clone + use<'a> {
        let layout = &self.subset.data.template.layout;
        let count = self.count.and_then(Value::to_i64).unwrap_or(0) as u32;
        self.parts.iter().filter_map(move |node| {
            let NodeKind::Replication(times, body) = node.kind else { return None };
            let rounds = match times {
                Times::Fixed(rounds) => rounds.into(),
                Times::Counted(_) | Times::Copied(_) => count,
                Times::Derived { rule, .. } => rule.apply(count),
            };
            Some((layout.body(body), rounds))
        })
    }
}

impl fmt::Debug for Replication<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ", self.descriptor())?;
        f.debug_list().entries(self.rounds()).finish()
    }
}
