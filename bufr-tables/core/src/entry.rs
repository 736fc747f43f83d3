//! The entries of Tables B and D, the code and flag tables, and names files.

use std::ops::RangeInclusive;

use crate::{Descriptor, Origin};

/// What an element's bits hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ElementKind {
    /// A quantity, with a scale and a reference.
    Number,
    /// A figure from a code table.
    Code,
    /// Bits named by a flag table.
    Flags,
    /// Characters.
    Text,
}

/// A row of Table B.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Element {
    /// The element's descriptor.
    pub descriptor: Descriptor,
    /// Its name.
    pub name: String,
    /// Its unit, as the table spells it.
    pub unit: String,
    /// What its bits hold.
    pub kind: ElementKind,
    /// The number of decimal places.
    pub scale: i16,
    /// Added to the stored bits before scaling.
    pub reference: i64,
    /// The width in bits.
    pub width: u16,
    /// Whether the table advises against new use.
    pub deprecated: bool,
    /// Where the row came from.
    pub origin: Origin,
}

/// A sequence of Table D.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SequenceEntry {
    /// The sequence's descriptor.
    pub descriptor: Descriptor,
    /// Its title, without enclosing brackets; may be empty.
    pub title: String,
    /// Its descriptors, in order.
    pub rows: Vec<SequenceRow>,
    /// Whether the table advises against new use.
    pub deprecated: bool,
}

/// One descriptor of a sequence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SequenceRow {
    /// The descriptor.
    pub descriptor: Descriptor,
    /// What the row calls it; may be empty.
    pub name: String,
    /// The heading of this part of the sequence; may be empty.
    pub subtitle: String,
    /// The row's annotation, such as `= 27 First guess`; may be empty.
    pub annotation: String,
    /// Where the row came from.
    pub origin: Origin,
}

impl SequenceRow {
    /// A row that has only its descriptor.
    #[doc(hidden)]
    pub fn bare(descriptor: Descriptor, origin: Origin) -> Self {
        let (name, subtitle, annotation) = Default::default();
        Self { descriptor, name, subtitle, annotation, origin }
    }
}

/// The code table or flag table of an element.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CodeTable {
    /// The rows that have a figure, in the table's order. No figure is in two of them.
    /// A flag table's `All N` row is not here.
    pub entries: Vec<CodeEntry>,
    /// The N of the `All N` row, and where that is.
    pub(crate) all_bits: Option<(u64, Origin)>,
    /// Where rows without a figure were passed over as headings.
    pub(crate) headings: Vec<Origin>,
}

impl CodeTable {
    /// The meaning of a code figure, or of a flag table's bit number (1 is the most significant).
    pub fn meaning(&self, figure: u64) -> Option<&str> {
        let entry = self.entries.iter().find(|entry| entry.figures.contains(&figure))?;
        Some(&entry.meaning)
    }
}

/// A row of a code or flag table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CodeEntry {
    /// The code figures, or the bit numbers of a flag table.
    pub figures: RangeInclusive<u64>,
    /// What they mean. Where that depends on another element, each meaning with its condition.
    pub meaning: String,
    /// What the table's further columns add, such as a formula or a wave height; may be empty.
    pub detail: String,
    /// Where the row came from.
    pub origin: Origin,
}

/// A row of a names file, which overrides a generated name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Name {
    /// The sequence, or the element with a code or flag table.
    pub descriptor: Descriptor,
    /// What within it is named, as the file spells it; empty for the type itself.
    pub item: String,
    /// The name.
    pub name: String,
    /// A remark on the name, for the generated documentation; usually empty.
    pub doc: String,
    /// Where the row came from.
    pub origin: Origin,
}
