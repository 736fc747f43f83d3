//! A template with every width, scale and reference worked out.
//!
//! The resolver in `bufr-tables` builds the tree of [`Node`]s. Each replication's body is also
//! flattened into [`Step`]s, which is what the index and the encoder run.

mod count_offsets;
mod leaf;
mod nodes;

use std::sync::OnceLock;

pub use leaf::{Kind, Leaf, Repr, Role, from_sign_and_magnitude, to_sign_and_magnitude};

pub(crate) use self::count_offsets::CountOffsets;
pub use self::nodes::Surroundings;
use crate::fast_coding::FastCoding;
use crate::kernels::FieldTable;
use crate::rules::BitmapOperator;
use crate::{Descriptor, Error, ErrorKind, Result};

/// A message has at most 2^24 octets.
const MESSAGE_BITS: u64 = 8 << 24;

/// The resolved form of a list of descriptors.
#[derive(Debug, Default)]
pub struct Layout {
    leaves: Vec<Leaf>,
    raw_limits: Vec<u64>,
    fast_codings: Vec<Option<FastCoding>>,
    fields: OnceLock<FieldTable>,
    bodies: Vec<Body>,
    has_markers: bool,
    has_references: bool,
    needs_step_cursor: bool,
    saved_counts: u16,
}

/// An index into [`Layout::leaves`].
pub type LeafId = u32;

/// The argument of [`Layout::body`].
pub type BodyId = u32;

/// What one descriptor, or the associated field before it, resolved to.
#[derive(Clone, Debug)]
pub struct Node {
    /// The descriptor as written; `204YYY` for an associated field.
    pub descriptor: Descriptor,
    /// Its position in the list it stands in: a Table D sequence, or Section 3.
    pub row: u32,
    pub kind: NodeKind,
}

#[derive(Clone, Debug)]
pub enum NodeKind {
    Leaf(LeafId),
    /// An element that operator 221 leaves without data. A bitmap still counts it.
    Absent(LeafId),
    /// An operator that carries no bits.
    Operator,
    Sequence(Vec<Node>),
    Replication(Times, BodyId),
    /// A count that later [`Times::Derived`] replications depend on.
    SavedCount {
        leaf: LeafId,
        slot: u16,
    },
}

/// How often a body stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Times {
    Fixed(u8),
    /// Delayed replication: the count precedes the items.
    Counted(LeafId),
    /// Delayed repetition: the count precedes one item, which stands for them all.
    Copied(LeafId),
    /// A delayed replication that changes the operators in force makes its first round differ
    /// from the rest, and what follows depend on whether there was a round at all.
    Derived {
        slot: u16,
        rule: Rule,
    },
}

/// How the rounds of a [`Times::Derived`] replication follow from the saved count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    OnceIfZero,
    OnceUnlessZero,
    AllButOne,
}

impl Rule {
    pub fn apply(self, count: u32) -> u32 {
        match self {
            Self::OnceIfZero => u32::from(count == 0),
            Self::OnceUnlessZero => u32::from(count != 0),
            Self::AllButOne => count.saturating_sub(1),
        }
    }
}

/// The contents of a replication, or of a subset.
#[derive(Debug, Default)]
pub struct Body {
    pub nodes: Vec<Node>,
    pub steps: Vec<Step>,
    /// The size of the parts that are always there.
    pub size: Size,
    /// How many of the steps have a size that the data decides.
    pub variables: u32,
    /// Whether it can be stepped over by its size, when no bitmap is being followed.
    pub is_plain: bool,
    /// How many values one round adds towards `Limits::values`, without the contents of
    /// replications. At least 1, so that the limit also bounds the rounds of an empty body.
    pub own_cost: u64,
    /// The same, with the contents of fixed replications.
    pub fixed_cost: u64,
    /// Set if its only variable parts are delayed replications of fixed-size items.
    pub(crate) count_offsets: Option<CountOffsets>,
}

/// The extra cost, in the limit on values, of a part that a decoder or encoder has to remember:
/// a bitmap bit, a new reference, a marker or an absent element.
pub(crate) const BOOKKEEPING_COST: u64 = 3;

/// An extent: in bits for uncompressed data, in columns for compressed data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub bits: u32,
    pub columns: u32,
}

impl Size {
    #[inline(always)]
    pub fn of(self, compressed: bool) -> u32 {
        if compressed { self.columns } else { self.bits }
    }
}

/// One instruction of a flattened body. Sequences are opened up, and adjacent values are joined.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// The leaves `first..end`, which follow one another.
    Run {
        first: LeafId,
        end: LeafId,
        bits: u32,
    },
    NewReference(LeafId),
    Marker(LeafId),
    Absent(LeafId),
    Operator(BitmapOperator),
    SavedCount {
        leaf: LeafId,
        slot: u16,
    },
    Repeat(Times, BodyId),
}

impl Layout {
    pub fn leaves(&self) -> &[Leaf] {
        &self.leaves
    }

    #[inline(always)]
    pub fn leaf(&self, id: LeafId) -> &Leaf {
        &self.leaves[id as usize]
    }

    #[inline(always)]
    pub fn body(&self, id: BodyId) -> &Body {
        &self.bodies[id as usize]
    }

    /// The body of a subset, which is the last one added.
    #[inline(always)]
    pub fn root(&self) -> &Body {
        &self.bodies[self.bodies.len() - 1]
    }

    /// A measure of the memory held.
    pub fn weight(&self) -> usize {
        self.bodies.iter().map(|body| body.own_cost as usize).sum()
    }

    pub fn has_markers(&self) -> bool {
        self.has_markers
    }

    pub(crate) fn has_references(&self) -> bool {
        self.has_references
    }

    pub(crate) fn saved_counts(&self) -> usize {
        self.saved_counts.into()
    }

    #[inline(always)]
    pub(crate) fn raw_limits(&self) -> &[u64] {
        &self.raw_limits
    }

    #[inline(always)]
    pub(crate) fn fast_codings(&self) -> &[Option<FastCoding>] {
        &self.fast_codings
    }

    /// Worked out on first use, when the layout is complete.
    #[inline]
    pub(crate) fn fields(&self) -> &FieldTable {
        self.fields.get_or_init(|| {
            let widths = self.leaves.iter().map(|leaf| leaf.coding.width);
            FieldTable::new(widths.zip(self.fast_codings.iter().copied()))
        })
    }

    /// Whether the layout has no markers, new references or delayed repetition, and a double holds
    /// each of its numbers exactly.
    pub(crate) fn allows_fast_encoding(&self) -> bool {
        !self.needs_step_cursor
    }

    pub fn add_leaf(&mut self, leaf: Leaf) -> LeafId {
        self.needs_step_cursor |= leaf.depends_on_data()
            || leaf.kind != Kind::Text && leaf.coding.width > FastCoding::MAX_WIDTH;
        self.fast_codings.push(leaf.fast_coding());
        self.has_markers |= leaf.role == Role::Marker;
        self.has_references |= leaf.role == Role::NewReference;
        self.raw_limits.push(leaf.raw_limit());
        self.leaves.push(leaf);
        self.leaves.len() as LeafId - 1
    }

    /// A slot for [`NodeKind::SavedCount`], if one is left.
    pub fn add_saved_count(&mut self) -> Option<u16> {
        self.saved_counts = self.saved_counts.checked_add(1)?;
        Some(self.saved_counts - 1)
    }

    pub fn add_body(&mut self, nodes: Vec<Node>) -> Result<BodyId> {
        let mut body = Body { is_plain: true, ..Body::default() };
        self.flatten(&nodes, &mut body)?;
        body.own_cost = body.own_cost.max(1);
        body.fixed_cost = body.fixed_cost.saturating_add(body.own_cost);
        self.needs_step_cursor |= body
            .steps
            .iter()
            .any(|step| matches!(step, Step::Repeat(Times::Copied(_) | Times::Derived { .. }, _)));
        body.count_offsets = CountOffsets::of(self, &body);
        body.nodes = nodes;
        self.bodies.push(body);
        Ok(self.bodies.len() as BodyId - 1)
    }

    /// Whether the data decides the size of this replication.
    #[inline(always)]
    pub fn is_variable(&self, times: Times, body: BodyId) -> bool {
        !matches!(times, Times::Fixed(_)) || self.body(body).variables > 0
    }

    fn flatten(&self, nodes: &[Node], body: &mut Body) -> Result<()> {
        for node in nodes {
            body.own_cost += 1;
            match node.kind {
                NodeKind::Leaf(id) => self.flatten_leaf(id, body)?,
                NodeKind::Absent(id) => {
                    // It needs no input, yet an encoder keeps it for a bitmap to mark.
                    body.own_cost += BOOKKEEPING_COST;
                    body.steps.push(Step::Absent(id));
                }
                NodeKind::Operator => {
                    body.steps.extend(node.descriptor.bitmap_operator().map(Step::Operator));
                }
                NodeKind::Sequence(ref inner) => self.flatten(inner, body)?,
                NodeKind::SavedCount { leaf, slot } => {
                    body.grow(self.leaf_size(leaf), 1)?;
                    body.is_plain = false;
                    body.steps.push(Step::SavedCount { leaf, slot });
                }
                NodeKind::Replication(times, id) => {
                    let inner = self.body(id);
                    let is_variable = self.is_variable(times, id);
                    body.variables += u32::from(is_variable);
                    body.is_plain &= inner.is_plain && !is_variable;
                    match times {
                        Times::Fixed(count) => {
                            body.grow(inner.size, count)?;
                            let cost = inner.fixed_cost.saturating_mul(count.into());
                            body.fixed_cost = body.fixed_cost.saturating_add(cost);
                        }
                        Times::Counted(count) | Times::Copied(count) => {
                            body.grow(self.leaf_size(count), 1)?;
                        }
                        Times::Derived { .. } => {}
                    }
                    body.steps.push(Step::Repeat(times, id));
                }
            }
        }
        Ok(())
    }

    fn flatten_leaf(&self, id: LeafId, body: &mut Body) -> Result<()> {
        let size = self.leaf_size(id);
        body.grow(size, 1)?;
        body.own_cost += self.leaf(id).extra_cost();
        match (self.leaf(id).role, body.steps.last_mut()) {
            (Role::Marker, _) => {
                body.variables += 1;
                body.is_plain = false;
                body.steps.push(Step::Marker(id));
            }
            (Role::NewReference, _) => {
                body.is_plain = false;
                body.steps.push(Step::NewReference(id));
            }
            (_, Some(Step::Run { end, bits, .. })) if *end == id => {
                *end += 1;
                *bits += size.bits;
            }
            _ => body.steps.push(Step::Run { first: id, end: id + 1, bits: size.bits }),
        }
        Ok(())
    }

    #[inline(always)]
    pub fn leaf_size(&self, id: LeafId) -> Size {
        Size { bits: self.leaf(id).coding.width.into(), columns: 1 }
    }
}

impl Body {
    fn grow(&mut self, part: Size, times: u8) -> Result<()> {
        let bits = u64::from(self.size.bits) + u64::from(part.bits) * u64::from(times);
        if bits > MESSAGE_BITS {
            let cause = "the descriptors describe more data than a message can hold (16 MB)";
            return Err(Error::new(ErrorKind::InvalidDescriptors, cause));
        }
        // Every column has at least one bit, so the columns fit too.
        self.size.bits = bits as u32;
        self.size.columns += part.columns * u32::from(times);
        Ok(())
    }
}
