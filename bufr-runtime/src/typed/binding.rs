//! Matching a type's own layout to a message's.

use super::shape::{
    ListShape, Member, MemberKind, MemberOffset, flatten, sole_sequence, with_data,
};
use crate::layout::{Kind, Layout, Leaf, Node, NodeKind, Role, Times};
use crate::{Descriptor, Error, ErrorKind, Result};

/// Where a type's fields stand in messages of one layout.
#[derive(Debug, Default)]
pub struct Binding {
    /// The type's members, once for each time that it occurs in Section 3, and the replications
    /// around those occurrences.
    pub(super) members: Vec<Member>,
    pub(super) occurrences: Vec<Occurrence>,
    skips_values: bool,
    has_markers: bool,
    /// How many bits the longest [`Path`](super::gather::Path) to a member needs.
    pub(super) path_width: u32,
}

/// An element that a later master version put in place of another, for the same quantity.
#[derive(Clone, Copy, Debug)]
pub struct Correction {
    pub sequence: Descriptor,
    pub earlier: Descriptor,
    pub now: Descriptor,
}

/// An occurrence of the type in a subset, or a replication that has some inside it.
#[derive(Debug)]
pub(super) struct Occurrence {
    pub member: u32,
    /// For a replication, the occurrences in each of its items.
    pub inner: Vec<Occurrence>,
}

impl Binding {
    /// Binds the type whose layout is `expected` to messages laid out as `actual`.
    ///
    /// Gives `None` if its descriptors are not in Section 3, and an error if they are but
    /// stand for another structure.
    pub fn new(
        expected: &Layout,
        actual: &Layout,
        corrections: &[Correction],
    ) -> Result<Option<Self>> {
        let natural = Self::natural(expected).members;
        let mut binder = Binder::new(expected, actual, corrections);
        let occurrences = binder.search(&actual.root().nodes, &natural)?;
        Ok((!occurrences.is_empty()).then_some(Self { occurrences, ..binder.binding }))
    }

    /// Binds a layout to itself, with a whole subset as the record. The generator takes its
    /// figures from this.
    pub fn natural(layout: &Layout) -> Self {
        let mut binder = Binder::new(layout, layout, &[]);
        let nodes = &layout.root().nodes;
        let bound = binder.group(MemberOffset::default(), MemberKind::Record, nodes, nodes);
        debug_assert!(bound.is_ok(), "a layout matches itself");
        Self { occurrences: vec![Occurrence { member: 0, inner: Vec::new() }], ..binder.binding }
    }

    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// Whether the messages have associated fields, within the record, that the type lacks.
    pub fn skips_values(&self) -> bool {
        self.skips_values
    }

    /// Whether the type has a field for a marker.
    #[inline]
    pub fn has_markers(&self) -> bool {
        self.has_markers
    }

    /// Whether the messages are laid out just as the type expects, so that reads use its constants.
    pub fn is_compiled(&self) -> bool {
        fn all(members: &[Member], occurrences: &[Occurrence]) -> bool {
            occurrences.iter().all(|occurrence| match occurrence.inner.as_slice() {
                [] => members[occurrence.member as usize].is_compiled,
                inner => all(members, inner),
            })
        }
        all(&self.members, &self.occurrences)
    }
}

struct Binder<'a> {
    expected: &'a Layout,
    actual: &'a Layout,
    corrections: &'a [Correction],
    /// The innermost sequence being matched.
    sequence: Option<Descriptor>,
    path_width: u32,
    binding: Binding,
}

/// The message's values and replications that are yet to be matched.
struct Remaining<'a> {
    parts: std::iter::Peekable<std::vec::IntoIter<(MemberOffset, &'a Node)>>,
    end: MemberOffset,
}

fn is_associated(node: &Node) -> bool {
    matches!(node.kind, NodeKind::Leaf(_)) && (node.descriptor.f(), node.descriptor.x()) == (2, 4)
}

/// If `nodes` start with the descriptors of `wanted`, how many nodes those take. The count can
/// differ from `wanted`'s by associated fields.
fn matching_len(wanted: &[Node], nodes: &[Node]) -> Option<usize> {
    let mut written = nodes.iter().enumerate().filter(|(_, node)| !is_associated(node));
    let mut len = None;
    for wanted in wanted.iter().filter(|node| !is_associated(node)) {
        len = Some(written.next().filter(|(_, node)| node.descriptor == wanted.descriptor)?.0 + 1);
    }
    len
}

impl<'a> Binder<'a> {
    fn new(expected: &'a Layout, actual: &'a Layout, corrections: &'a [Correction]) -> Self {
        Self {
            expected,
            actual,
            corrections,
            sequence: None,
            path_width: 0,
            binding: Binding::default(),
        }
    }

    fn is_same_element(&self, own: &Node, found: &Node) -> bool {
        let corrects = |it: &Correction| {
            Some(it.sequence) == self.sequence
                && (it.now, it.earlier) == (own.descriptor, found.descriptor)
        };
        own.descriptor == found.descriptor
            || is_associated(own) && is_associated(found)
            || self.corrections.iter().any(corrects)
    }

    /// Finds the type among `nodes`, which stand in Section 3 itself.
    fn search(&mut self, nodes: &'a [Node], natural: &[Member]) -> Result<Vec<Occurrence>> {
        let wanted = &self.expected.root().nodes;
        let (mut occurrences, mut at, mut rest) = (Vec::new(), MemberOffset::default(), nodes);
        while let [node, ..] = rest {
            let member = self.binding.members.len() as u32;
            let found = matching_len(wanted, rest);
            let (taken, later) = rest.split_at(found.unwrap_or(1));
            if found.is_some() {
                self.group(at, MemberKind::Record, wanted, taken)?;
                mark_compiled(&mut self.binding.members[member as usize..], natural);
                occurrences.push(Occurrence { member, inner: Vec::new() });
            } else if let NodeKind::Replication(times, body) = node.kind {
                self.push(at, MemberKind::List(ListShape::of(self.actual, times, body)));
                let inner = self.search(&self.actual.body(body).nodes, natural)?;
                if inner.is_empty() {
                    self.binding.members.pop();
                } else {
                    occurrences.push(Occurrence { member, inner });
                }
            }
            flatten(self.actual, taken, &mut at, &mut Vec::new());
            rest = later;
        }
        Ok(occurrences)
    }

    fn push(&mut self, place: MemberOffset, kind: MemberKind) -> usize {
        self.binding.members.push(Member {
            place,
            span: 0,
            up: 0,
            is_compiled: false,
            leaf: 0,
            kind,
        });
        self.binding.members.len() - 1
    }

    /// Sets `span` and `up`, once all the members inside this one have been added.
    fn close(&mut self, member: usize) {
        let members = &mut self.binding.members[member..];
        members[0].span = members.len() as u32 - 1;
        let mut inner = 1;
        while let Some(member) = members.get_mut(inner) {
            member.up = inner as u32;
            inner += 1 + member.span as usize;
        }
    }

    /// Binds a record or a list's item, which must take up all of `actual`.
    fn group(
        &mut self,
        place: MemberOffset,
        kind: MemberKind,
        expected: &[Node],
        actual: &'a [Node],
    ) -> Result<()> {
        let (mut parts, mut end) = (Vec::new(), MemberOffset::default());
        flatten(self.actual, actual, &mut end, &mut parts);
        let mut remaining = Remaining { parts: parts.into_iter().peekable(), end };
        let member = self.push(place, kind);
        let sole = sole_sequence(expected);
        let fields = sole.map_or(expected, |(_, inner)| inner);
        let outer = self.sequence;
        self.sequence = sole.map(|(sequence, _)| sequence.descriptor).or(outer);
        let outcome = self.fields(fields, MemberOffset::default(), &mut remaining).and_then(|()| {
            match remaining.parts.find(|(_, node)| !is_associated(node)) {
                Some((_, extra)) => {
                    Err(differs(extra.descriptor, "nothing more", extra.descriptor))
                }
                None => Ok(()),
            }
        });
        self.sequence = outer;
        self.close(member);
        outcome.map_err(|error| match sole {
            Some((sequence, _)) => inside(error, sequence),
            None => error,
        })
    }

    fn fields(
        &mut self,
        nodes: &[Node],
        start: MemberOffset,
        remaining: &mut Remaining<'a>,
    ) -> Result<()> {
        for node in with_data(nodes) {
            if let NodeKind::Sequence(ref inner) = node.kind {
                let place = remaining.parts.peek().map_or(remaining.end, |&(place, _)| place);
                let member = self.push(place.within(start), MemberKind::Record);
                let outer = self.sequence.replace(node.descriptor);
                self.fields(inner, place, remaining).map_err(|error| inside(error, node))?;
                self.sequence = outer;
                self.close(member);
                continue;
            }
            if !is_associated(node)
                && remaining.parts.next_if(|(_, it)| is_associated(it)).is_some()
            {
                self.binding.skips_values = true;
            }
            let Some((place, found)) = remaining.parts.next() else {
                return Err(differs(node.descriptor, node.descriptor, "nothing more"));
            };
            self.field(node, found, place.within(start))?;
        }
        Ok(())
    }

    fn field(&mut self, node: &Node, found: &'a Node, place: MemberOffset) -> Result<()> {
        use NodeKind::{Leaf, Replication, SavedCount};
        match (&node.kind, &found.kind) {
            (&Leaf(own), &Leaf(id))
            | (&SavedCount { leaf: own, .. }, &SavedCount { leaf: id, .. })
                if self.is_same_element(node, found) =>
            {
                let (own, other) = (self.expected.leaf(own), *self.actual.leaf(id));
                check_holds(own, &other)?;
                self.binding.has_markers |= own.role == Role::Marker;
                let leaf = crate::layout::Leaf {
                    preset: own.preset,
                    preset_scale: own.preset_scale,
                    ..other
                };
                let member = self.push(place, MemberKind::Value(leaf));
                self.binding.members[member].leaf = id;
                Ok(())
            }
            (&Replication(own, own_body), &Replication(other, body)) => {
                let own_name = describe(self.expected, own);
                let other_name = describe(self.actual, other);
                // Any delayed count can fill a `Vec`, but only one bit an `Option`.
                let fills_vec = matches!((own, other), (Times::Counted(count), Times::Counted(_))
                    if self.expected.leaf(count).coding.width > 1);
                if own_name != other_name && !fills_vec {
                    return Err(differs(found.descriptor, own_name, other_name));
                }
                let shape = ListShape::of(self.actual, other, body);
                let own_nodes = &self.expected.body(own_body).nodes;
                self.path_width += u32::from(shape.index_width);
                self.binding.path_width = self.binding.path_width.max(self.path_width);
                self.group(
                    place,
                    MemberKind::List(shape),
                    own_nodes,
                    &self.actual.body(body).nodes,
                )?;
                self.path_width -= u32::from(shape.index_width);
                Ok(())
            }
            _ => Err(differs(found.descriptor, node.descriptor, found.descriptor)),
        }
    }
}

fn describe(layout: &Layout, times: Times) -> String {
    match times {
        Times::Fixed(count) => format!("a replication of {count}"),
        Times::Counted(count) | Times::Copied(count) => {
            format!("a replication counted by {}", layout.leaf(count).descriptor)
        }
        Times::Derived { .. } => "a replication that changes the operators in force".to_owned(),
    }
}

fn check_holds(own: &Leaf, other: &Leaf) -> Result<()> {
    let cause = if own.role != other.role {
        format!("the type has it as {:?} and the message as {:?}", own.role, other.role)
    } else if (own.kind == Kind::Flags || other.kind == Kind::Flags)
        && own.coding.width != other.coding.width
    {
        // Bits are numbered from the most significant, so each would take another's name.
        let (own, other) = (own.coding.width, other.coding.width);
        format!("the type's flag table has {own} bits and the message's {other}")
    } else if !other.fits(own.repr()) || own.is_bare() && other.coding.can_miss {
        let (width, scale) = (other.coding.width, other.coding.scale);
        let repr = format!("{:?}", own.repr()).to_lowercase();
        format!(
            "the message has it in {width} bits at scale {scale}, which the type's {repr} cannot hold"
        )
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::WrongType, cause).at_descriptor(other.descriptor))
}

fn differs(at: Descriptor, own: impl std::fmt::Display, other: impl std::fmt::Display) -> Error {
    let cause = format!("the type has {own} where the message has {other}");
    Error::new(ErrorKind::WrongType, cause).at_descriptor(at)
}

fn inside(error: Error, sequence: &Node) -> Error {
    let cause = format!("{}, in {}", error.reason(), sequence.descriptor);
    let wrapped = Error::new(error.kind(), cause);
    wrapped.at_descriptor(error.descriptor().unwrap_or(sequence.descriptor))
}

/// Marks the records whose members all stand as they do in the type's own layout.
fn mark_compiled(bound: &mut [Member], natural: &[Member]) {
    let mut next_difference = bound.len();
    for (index, (member, own)) in bound.iter_mut().zip(natural).enumerate().rev() {
        member.is_compiled = next_difference > index + member.span as usize;
        let is_same = match (member.kind, own.kind) {
            (MemberKind::Value(leaf), MemberKind::Value(own)) => {
                leaf.coding == own.coding && !leaf.depends_on_data()
            }
            _ => true,
        };
        if !is_same || member.place != own.place {
            next_difference = index;
        }
    }
}
