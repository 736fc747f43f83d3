use std::fmt;

use bufr_runtime::layout::{Kind, Leaf, Role};

use crate::tables::{CodeTable, Element, ElementKind};
use crate::templates::Template;
use crate::{Decimal, Descriptor};

/// What a value stands for and how it is stored, with every operator applied.
///
/// [`Value::field`](super::Value::field) gives that of a value read, and
/// [`Writer::expected`](super::Writer::expected) that of the next value to write.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    /// With any new reference in place.
    pub(super) leaf: Leaf,
    /// For a marker, the element that it marks.
    pub(super) marked: Option<Descriptor>,
    pub(super) template: &'a Template,
}

impl<'a> Field<'a> {
    /// The element's descriptor; `204YYY` for an associated field, `205YYY` for inline text, and
    /// `223255` and the like for a marker.
    pub fn descriptor(&self) -> Descriptor {
        self.leaf.descriptor
    }

    /// Why the value stands in the data.
    pub fn role(&self) -> Role {
        self.leaf.role
    }

    /// The element's name in Table B, or else what the operator calls the value.
    pub fn name(&self) -> &'a str {
        name(&self.leaf, self.template)
    }

    /// The unit as Table B spells it; empty where there is none.
    pub fn unit(&self) -> &'a str {
        self.element().map_or("", |element| &element.unit)
    }

    /// What the bits hold.
    pub fn kind(&self) -> ElementKind {
        match self.leaf.kind {
            Kind::Number => ElementKind::Number,
            Kind::Code => ElementKind::Code,
            Kind::Flags => ElementKind::Flags,
            Kind::Text => ElementKind::Text,
        }
    }

    /// The number of decimal places.
    pub fn scale(&self) -> i16 {
        self.leaf.coding.scale
    }

    /// What is added to the stored bits before scaling.
    pub fn reference(&self) -> i64 {
        if self.role() == Role::NewReference { 0 } else { self.leaf.coding.reference }
    }

    /// The width in bits.
    pub fn width(&self) -> u16 {
        self.leaf.coding.width
    }

    /// The least and the greatest value, unless the field holds text.
    pub fn range(&self) -> Option<(Decimal, Decimal)> {
        let (least, greatest) = (self.leaf.kind != Kind::Text).then(|| self.leaf.digit_range())?;
        let decimal = |digits: i128| Decimal::new(digits as i64, self.scale());
        Some((decimal(least), decimal(greatest)))
    }

    /// Whether the value can be missing. Counts, associated fields and single bits cannot.
    pub fn can_be_missing(&self) -> bool {
        self.leaf.coding.can_miss
    }

    /// What a new record holds here: missing, unless the sequence's table dictates a value or
    /// the field cannot be missing.
    pub fn default_value(&self) -> Option<Decimal> {
        match self.role() {
            Role::NewReference => Some(0.into()),
            _ => self.leaf.default_value(),
        }
    }

    /// The code or flag table of the value, if the tables have it.
    pub fn code_table(&self) -> Option<&'a CodeTable> {
        if !matches!(self.leaf.kind, Kind::Code | Kind::Flags) {
            return None;
        }
        self.template.tables.code_table(self.marked.unwrap_or(self.descriptor()))
    }

    /// The element whose unit the value has.
    fn element(&self) -> Option<&'a Element> {
        match self.role() {
            Role::Element | Role::Count => self.template.element(self.descriptor()),
            _ => self.template.element(self.marked?),
        }
    }
}

pub(super) fn name<'a>(leaf: &Leaf, template: &'a Template) -> &'a str {
    match (leaf.role, leaf.descriptor.x()) {
        (Role::Unknown, _) => "Unknown element",
        (Role::Associated, _) => "Associated field",
        (Role::InlineText, _) => "Inline text",
        (Role::Marker, 23) => "Substituted value",
        (Role::Marker, 24) => "First-order statistical value",
        (Role::Marker, 25) => "Difference statistical value",
        (Role::Marker, _) => "Replaced or retained value",
        _ => template.element(leaf.descriptor).map_or("", |element| &element.name),
    }
}

impl fmt::Debug for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Field")
            .field("descriptor", &self.descriptor())
            .field("role", &self.role())
            .field("name", &self.name())
            .field("unit", &self.unit())
            .field("scale", &self.scale())
            .field("reference", &self.reference())
            .field("width", &self.width())
            .finish()
    }
}
