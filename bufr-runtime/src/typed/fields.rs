//! The table that describes a generated record's fields, and the getters that read by it.
//!
//! A generated getter is one call with the field's index in the table. The table is a constant,
//! so an optimised build folds the field's figures into the getter.

use super::columns::Access;
use super::cursor::{At, Cursor, at};
use super::list::List;
use super::loader::{HoldsNumber, Loader};
use super::record::{FieldValue, Record, Scalar};
use crate::{Coding, Text, TextRef};

/// How one field of a generated record is stored, under the tables that it was generated from.
///
/// - `descriptor` is the field's FXY in decimal, for whoever checks the generated source.
/// - `width`, `scale` and `reference` are those of Table B, as changed by any operator in force.
/// - `member` counts the fields from the start of the record, with all that lies inside them.
/// - `after` counts the parts of variable size, such as delayed replications, before the field.
/// - `bit` is the field's distance from the end of the last such part, or else from the start of
///   the record. In compressed data that distance is `column` columns.
#[derive(Clone, Copy, Debug)]
pub enum FieldLayout {
    /// A number, or a figure of a code or flag table.
    NumberField {
        name: &'static str,
        descriptor: u32,
        width: u16,
        scale: i16,
        reference: i64,
        member: u32,
        after: u32,
        bit: u32,
        column: u32,
    },
    /// An unscaled number in which all ones is a value like any other.
    BitsField {
        name: &'static str,
        descriptor: u32,
        width: u16,
        member: u32,
        after: u32,
        bit: u32,
        column: u32,
    },
    /// A nested sequence.
    SequenceField {
        name: &'static str,
        descriptor: u32,
        member: u32,
        after: u32,
        bit: u32,
        column: u32,
    },
    /// A field that is looked up in each message's binding: a text, a replication, or a number
    /// whose coding the data decides.
    BoundField { name: &'static str, descriptor: u32, member: u32 },
}

impl FieldLayout {
    #[inline(always)]
    fn name(&self) -> &'static str {
        let (Self::NumberField { name, .. }
        | Self::BitsField { name, .. }
        | Self::SequenceField { name, .. }
        | Self::BoundField { name, .. }) = *self;
        name
    }

    #[inline(always)]
    fn member(&self) -> u32 {
        let (Self::NumberField { member, .. }
        | Self::BitsField { member, .. }
        | Self::SequenceField { member, .. }
        | Self::BoundField { member, .. }) = *self;
        member
    }

    /// Where the field starts in its record.
    #[inline(always)]
    fn at(&self) -> At {
        match *self {
            Self::NumberField { member, after, bit, column, .. }
            | Self::BitsField { member, after, bit, column, .. }
            | Self::SequenceField { member, after, bit, column, .. } => {
                at(member, after, bit, column)
            }
            Self::BoundField { .. } => unreachable!("only the binding has this field's position"),
        }
    }

    /// `None` unless this is a number whose coding the tables settle.
    #[inline(always)]
    fn coding(&self) -> Option<Coding> {
        match *self {
            Self::NumberField { width, scale, reference, .. } => {
                Some(Coding::new(width, scale, reference))
            }
            Self::BitsField { width, .. } => Some(Coding::bits(width)),
            Self::SequenceField { .. } | Self::BoundField { .. } => None,
        }
    }
}

// Forced inlining folds the table's figures, but would only slow a debug build down.

/// The number in field `index` of an `R`, unless it is missing.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read_number<R: Record, T: Scalar>(record: &Cursor<'_>, index: usize) -> Option<T> {
    let field = &R::FIELD_LAYOUTS[index];
    match field.coding() {
        Some(coding) => record.value(field.at(), coding),
        None => record.bound_value(field.member()),
    }
}

/// The number in a field that is never missing.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read_bits<R: Record, T: Scalar + Default>(record: &Cursor<'_>, index: usize) -> T {
    read_number::<R, T>(record, index).unwrap_or_default()
}

/// The text in a field, unless it is missing.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read_text<'a, R: Record>(record: &Cursor<'a>, index: usize) -> Option<TextRef<'a>> {
    record.text(R::FIELD_LAYOUTS[index].member())
}

/// The view of a nested sequence.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read_sequence<'a, R: Record, T: Record>(record: &Cursor<'a>, index: usize) -> T::View<'a> {
    let field = &R::FIELD_LAYOUTS[index];
    T::view(record.record(field.at()))
}

/// The items of a replication.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read_list<'a, R: Record, T: Record>(record: &Cursor<'a>, index: usize) -> List<'a, T> {
    record.list(R::FIELD_LAYOUTS[index].member())
}

/// The item of a replication of none or one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read_optional<'a, R: Record, T: Record>(
    record: &Cursor<'a>,
    index: usize,
) -> Option<T::View<'a>> {
    read_list::<R, T>(record, index).get(0)
}

/// The column of a number or a text.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn value_column<R: Record, V: FieldValue, A: Access>(access: &A, index: usize) -> A::Column<V> {
    let field = &R::FIELD_LAYOUTS[index];
    access.column(field.member(), field.name())
}

/// The columns of a nested sequence.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn sequence_columns<R: Record, T: Record, A: Access>(
    access: &A,
    index: usize,
) -> T::Columns<A> {
    let field = &R::FIELD_LAYOUTS[index];
    T::columns(access.record(field.member(), field.name()))
}

/// The columns of a replication.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn list_columns<R: Record, T: Record, A: Access>(access: &A, index: usize) -> A::List<T> {
    let field = &R::FIELD_LAYOUTS[index];
    access.list(field.member(), field.name())
}

/// Fills the fields of a generated struct, each given with its index in the struct.
#[derive(Debug)]
pub struct FieldLoader<'a, const HOW: u8> {
    pub(super) record: Loader<'a, HOW>,
    pub(super) layouts: &'static [FieldLayout],
}

impl<const HOW: u8> FieldLoader<'_, HOW> {
    /// A number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn number<F: HoldsNumber>(&self, field: &mut F, index: usize) {
        let layout = &self.layouts[index];
        match layout.coding() {
            Some(coding) => self.record.value(field, layout.at(), coding),
            None => self.record.bound_value(field, layout.member()),
        }
    }

    /// A text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&self, field: &mut Option<Text>, index: usize) {
        self.record.text(field, self.layouts[index].member());
    }

    /// A nested sequence.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record<T: Record>(&self, field: &mut T, index: usize) {
        self.record.record(field, self.layouts[index].at());
    }

    /// A fixed replication.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn array<T: Record, const N: usize>(&self, field: &mut [T; N], index: usize) {
        self.record.array(field, self.layouts[index].member());
    }

    /// A delayed replication of none or one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn optional<T: Record>(&self, field: &mut Option<T>, index: usize) {
        self.record.optional(field, self.layouts[index].member());
    }

    /// Any other delayed replication.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn list<T: Record>(&self, field: &mut Vec<T>, index: usize) {
        self.record.vec(field, self.layouts[index].member());
    }
}
