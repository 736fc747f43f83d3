use std::fmt;

use bufr_runtime::layout::{Kind, Leaf, Role};
use bufr_tables_core::selector::{FIRST_ORDER_STATISTICS, is_spread};
use bufr_tables_core::units::{Conversion, Unit};

use super::data::Entry;
use super::{Field, Subset, field};
use crate::{Decimal, Descriptor, TextRef};

/// One value of a subset. It is read from the message when it is asked for.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(super) subset: Subset<'a>,
    pub(super) leaf: &'a Leaf,
    /// Its place in the outline.
    pub(super) at: u32,
    pub(super) position: u32,
    /// The unit that a selector asked for.
    pub(super) unit: Option<Unit>,
    /// Its double in the table's unit, or NaN for none, if its column has been unpacked.
    pub(super) unpacked: Option<f64>,
}

/// What a [`Value`] holds.
///
/// `Display` gives the exact decimal or the trimmed text, and nothing for a missing value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content<'a> {
    /// All bits are set.
    Missing,
    /// A quantity, a code figure, or the bits of a flag table.
    Number(Decimal),
    /// Characters.
    Text(TextRef<'a>),
}

impl<'a> Value<'a> {
    #[inline]
    pub(super) fn new(subset: Subset<'a>, at: u32, entry: Entry) -> Self {
        let (leaf, position) = (subset.data.leaf(entry), entry.position);
        Self { subset, leaf, at, position, unit: None, unpacked: None }
    }

    /// The element's descriptor; `204YYY` for an associated field, `205YYY` for inline text, and
    /// `223255` and the like for a marker.
    #[inline]
    pub fn descriptor(self) -> Descriptor {
        self.leaf.descriptor
    }

    /// Why the value stands in the data.
    #[inline]
    pub fn role(self) -> Role {
        self.leaf.role
    }

    /// The element's name in Table B, or else what the operator calls the value.
    pub fn name(self) -> &'a str {
        field::name(self.leaf, self.subset.data.template)
    }

    /// The unit as Table B spells it, or that which the selector asked for; empty if there is none.
    pub fn unit(self) -> &'a str {
        match self.unit {
            Some(unit) if self.conversion().is_some() => unit.name(),
            _ => self.field().unit(),
        }
    }

    /// How the value is stored: its kind, scale, width, range and code table.
    pub fn field(self) -> Field<'a> {
        let data = self.subset.data;
        let slot = data.source.slot(self.leaf, self.position);
        let coding = data.source.coding(slot, self.subset.index);
        let marked = if self.role() == Role::Marker { self.describes() } else { None };
        Field {
            leaf: Leaf { coding, reference_width: 0, ..*self.leaf },
            marked: marked.filter(|it| it.role() != Role::Unknown).map(Self::descriptor),
            template: data.template,
        }
    }

    /// The subset that holds the value.
    pub fn subset(self) -> Subset<'a> {
        self.subset
    }

    /// Its place among [`Subset::values`], from 0.
    #[inline(always)]
    pub fn index(self) -> usize {
        (self.at - self.subset.entries().start) as usize
    }

    /// The number or the text.
    #[inline(always)]
    pub fn content(self) -> Content<'a> {
        match self.leaf.kind {
            Kind::Text => self.text().map_or(Content::Missing, Content::Text),
            _ => self.decimal().map_or(Content::Missing, Content::Number),
        }
    }

    /// Whether the value is missing.
    #[inline]
    pub fn is_missing(self) -> bool {
        matches!(self.content(), Content::Missing)
    }

    /// The exact number, unless the value is missing or text.
    #[inline(always)]
    pub fn decimal(self) -> Option<Decimal> {
        let Self { subset, leaf, at, position, unit, .. } = self;
        if leaf.kind == Kind::Text {
            return None;
        }
        if unit.is_some() || leaf.depends_on_data() {
            // A copy for the call, so that the original can stay in registers.
            return Self { subset, leaf, at, position, unit, unpacked: None }.unusual_decimal();
        }
        let raw = subset.data.source.raw(position, leaf.coding, subset.index);
        (!leaf.coding.is_missing(raw)).then(|| leaf.coding.decimal(raw))
    }

    /// For a number whose coding the data decides, or whose unit is to be changed.
    #[cold]
    #[inline(never)]
    fn unusual_decimal(self) -> Option<Decimal> {
        let source = self.subset.data.source;
        let number = source.decimal(source.slot(self.leaf, self.position), self.subset.index)?;
        let conversion = self.unit.and_then(|_| self.conversion());
        let Some(conversion) = conversion else { return Some(number) };
        format!("{:e}", conversion.apply(number)).parse().ok()
    }

    fn conversion(self) -> Option<Conversion> {
        let is_marker = self.role() == Role::Marker;
        let element = if is_marker { self.describes()? } else { self };
        let figure = |it: Self| it.qualifier(FIRST_ORDER_STATISTICS)?.to_i64();
        let is_difference =
            self.descriptor() == Descriptor::new(2, 25, 255) || figure(self).is_some_and(is_spread);
        let element = self.subset.data.template.element(element.descriptor())?;
        Conversion::of(element, self.unit?.name(), is_difference).ok()
    }

    /// The double nearest to the number, unless the value is missing or text.
    #[inline(always)]
    pub fn to_f64(self) -> Option<f64> {
        match self.unpacked {
            Some(double) if self.unit.is_none() => (!double.is_nan()).then_some(double),
            _ => self.decimal().map(Decimal::to_f64),
        }
    }

    /// The number, if it is a whole one.
    #[inline]
    pub fn to_i64(self) -> Option<i64> {
        self.decimal()?.to_i64()
    }

    /// The text, unless the value is missing or a number.
    #[inline(always)]
    pub fn text(self) -> Option<TextRef<'a>> {
        if self.leaf.kind != Kind::Text {
            return None;
        }
        self.subset.data.source.text(self.position, self.leaf.coding.width, self.subset.index)
    }

    /// What the figure means, if the value is from a code table that lists it.
    pub fn meaning(self) -> Option<&'a str> {
        let figure = self.figure(Kind::Code)?;
        self.field().code_table()?.meaning(figure)
    }

    /// The bits that are set, if the value is from a flag table: each one's number (1 is the
    /// most significant) and, if the table lists it, its meaning.
    pub fn flags(self) -> impl Iterator<Item = (u16, Option<&'a str>)> + Clone {
        let bits = self.figure(Kind::Flags).unwrap_or(0);
        let (width, table) = match bits {
            0 => (0, None),
            _ => (self.leaf.coding.width, self.field().code_table()),
        };
        (1..=width)
            .filter(move |bit| bits >> (width - bit) & 1 == 1)
            .map(move |bit| (bit, table.and_then(|table| table.meaning(bit.into()))))
    }

    fn figure(self, kind: Kind) -> Option<u64> {
        (self.leaf.kind == kind).then(|| self.to_i64())??.try_into().ok()
    }
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = ", self.descriptor())?;
        match self.content() {
            Content::Missing => f.write_str("missing"),
            Content::Number(number) => write!(f, "{number}"),
            Content::Text(text) => write!(f, "{text:?}"),
        }
    }
}

impl fmt::Display for Content<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => f.pad(""),
            Self::Number(number) => fmt::Display::fmt(number, f),
            Self::Text(text) => fmt::Display::fmt(text, f),
        }
    }
}
