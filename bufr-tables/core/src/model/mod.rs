//! Layouts as named records: all that the emitter prints, and the column names of a table.

mod builder;
mod fingerprint;
pub mod naming;

use std::collections::BTreeMap;

use bufr_runtime::layout::{Layout, Leaf, Repr, Role, Times};
use bufr_runtime::typed::shape::MemberOffset;

pub use self::builder::Modeller;
use crate::{Descriptor, SequenceRow};

/// A set of types.
#[derive(Debug, Default)]
pub struct Model {
    /// Each record comes after those it contains.
    pub records: Vec<RecordType>,
    /// The type of each sequence.
    pub sequences: BTreeMap<Descriptor, RecordId>,
    pub codes: BTreeMap<Descriptor, CodeType>,
}

/// An index into [`Model::records`].
pub type RecordId = usize;

#[derive(Debug)]
pub struct RecordType {
    pub name: String,
    pub source: RecordSource,
    pub fields: Vec<Field>,
}

/// What a record stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RecordSource {
    /// A sequence of Table D.
    Sequence(Descriptor),
    /// A list of descriptors, as in Section 3.
    Template(Vec<Descriptor>),
    /// An item of the replication that is `field` in the type `parent`.
    Item { parent: String, field: String },
    /// A sequence that operators around it change, as `field` in the type `parent`.
    Altered { sequence: Descriptor, parent: String, field: String },
}

#[derive(Debug)]
pub struct Field {
    /// A valid identifier, unique in its record.
    pub name: String,
    /// What a names file remarks on that name; usually empty.
    pub doc: String,
    /// The descriptor as written; `204YYY` for an associated field.
    pub descriptor: Descriptor,
    /// Its row of Table D; none in Section 3.
    pub row: Option<SequenceRow>,
    /// Its distance from its record among the members of a binding.
    pub member: u32,
    pub place: MemberOffset,
    pub kind: FieldKind,
}

#[derive(Debug)]
pub enum FieldKind {
    Value(Leaf),
    Record(RecordId),
    /// A replication. Its item is a value or a record, with `member` 1 or 0 from the list.
    List(Length, Box<Field>),
}

/// How many items a replication has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    Fixed(u8),
    /// None or one (031000).
    Optional,
    /// Up to this many.
    Delayed(u32),
    /// Up to this many, all equal.
    Repeated(u32),
    /// A part of a replication that changes the operators in force. It has no Rust type.
    Derived,
}

impl Length {
    pub fn of(layout: &Layout, times: Times) -> Self {
        let most = |count| layout.leaf(count).coding.max_raw() as u32;
        match times {
            Times::Fixed(count) => Self::Fixed(count),
            Times::Counted(count) if most(count) == 1 => Self::Optional,
            Times::Counted(count) => Self::Delayed(most(count)),
            Times::Copied(count) => Self::Repeated(most(count)),
            Times::Derived { .. } => Self::Derived,
        }
    }
}

/// The type of a code or flag table.
#[derive(Debug)]
pub struct CodeType {
    pub name: String,
    /// The named figures or bit numbers, each with its constant's name and its meaning.
    pub constants: Vec<(String, u64, String)>,
}

/// Whether a value has its code or flag table as its type.
pub fn has_code_type(leaf: &Leaf) -> bool {
    leaf.role == Role::Element
        && matches!(leaf.repr(), Repr::U32 | Repr::U64)
        && leaf.reference_width == 0
        && !is_bare(leaf)
}

/// Whether a value is never missing and so has no `Option` around it.
pub fn is_bare(leaf: &Leaf) -> bool {
    leaf.is_bare()
}
