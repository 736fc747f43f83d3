use crate::fast_coding::FastCoding;
use crate::rules::{BITMAP_BIT, MAX_VARYING_TEXT};
use crate::{Coding, Decimal, Descriptor};

/// Why a value stands in the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// The value of a Table B element.
    Element,
    /// The count of a delayed replication or repetition.
    Count,
    /// The raw bits of an element that operator 206 announces and the tables lack at that width.
    Unknown,
    /// An associated field (operator 204), which precedes its element.
    Associated,
    /// Characters inserted by operator 205.
    InlineText,
    /// A new reference for an element (operator 203).
    NewReference,
    /// A substituted, statistical or replaced value of the element that a bitmap marks.
    Marker,
}

/// What a value's bits hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Number,
    Code,
    Flags,
    Text,
}

/// The Rust type that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    F64,
    I32,
    I64,
    /// A code or flag table, or bits that are never missing.
    U32,
    U64,
    Text,
}

/// One value of a template, with every operator applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leaf {
    /// A marker's coding is that of the element it marks, which only the data tells.
    pub coding: Coding,
    pub descriptor: Descriptor,
    pub role: Role,
    pub kind: Kind,
    /// The width of the new reference that the data gives for this element, or 0.
    pub reference_width: u8,
    /// The digits of the value that the sequence's table dictates: the figure itself for a code,
    /// as in `= 27 First guess`. A `Decimal` here would make every leaf half as large again.
    pub preset: Option<i32>,
    /// How many of those digits are decimals.
    pub preset_scale: i16,
}

impl Leaf {
    /// Its cost in the limit on values beyond 1, where it takes more memory than a number.
    pub(crate) fn extra_cost(&self) -> u64 {
        match self.kind {
            Kind::Text => 2 + u64::from(self.coding.width) / 64,
            _ if self.descriptor == BITMAP_BIT => super::BOOKKEEPING_COST,
            _ => 0,
        }
    }

    pub fn new(descriptor: Descriptor, role: Role, kind: Kind, coding: Coding) -> Self {
        Self { coding, descriptor, role, kind, reference_width: 0, preset: None, preset_scale: 0 }
    }

    /// The same leaf with a dictated value, unless that has too many digits.
    pub fn with_preset(self, value: Decimal) -> Option<Self> {
        let (digits, scale) = match value.to_i64().filter(|&whole| i32::try_from(whole).is_ok()) {
            Some(whole) => (whole, 0),
            None => value.reduced(),
        };
        Some(Self {
            preset: Some(digits.try_into().ok()?),
            preset_scale: scale.try_into().ok()?,
            ..self
        })
    }

    /// The value that the sequence's table dictates, in the element's unit.
    pub fn preset_value(&self) -> Option<Decimal> {
        self.preset.map(|digits| Decimal::new(digits.into(), self.preset_scale))
    }

    /// Whether a bitmap counts this value.
    pub fn is_markable(&self) -> bool {
        matches!(self.role, Role::Element | Role::Count | Role::Unknown)
    }

    /// Whether the coding is only known once the data is read.
    #[inline(always)]
    pub fn depends_on_data(&self) -> bool {
        self.reference_width != 0 || matches!(self.role, Role::Marker | Role::NewReference)
    }

    /// Whether a generated type holds it without an `Option`: counts, bitmap bits, associated
    /// fields and new references are never missing.
    pub fn is_bare(&self) -> bool {
        !self.coding.can_miss
            && (self.role != Role::Element || self.descriptor.is_operator_qualifier())
    }

    /// Whether it is a text so long that the subsets of a compressed message must share it.
    pub fn is_long_text(&self) -> bool {
        self.kind == Kind::Text && self.coding.width / 8 > MAX_VARYING_TEXT
    }

    /// Whether rounding would make a value mean something else, as with a code figure or a count.
    pub(crate) fn needs_whole(&self) -> bool {
        self.coding.scale == 0
            && (self.kind != Kind::Number || !matches!(self.role, Role::Element | Role::Marker))
    }

    /// `None` for text, for a coding that the data decides, and where doubles would not be exact.
    pub(super) fn fast_coding(&self) -> Option<FastCoding> {
        let is_fixed_number = self.kind != Kind::Text && !self.depends_on_data();
        FastCoding::new(self.coding, self.needs_whole()).filter(|_| is_fixed_number)
    }

    /// What a new record holds here: missing, unless the table dictates a value or the field
    /// cannot be missing. Producers write all ones for an associated field that says nothing.
    pub fn default_value(&self) -> Option<Decimal> {
        match (self.preset_value(), self.role) {
            (Some(preset), _) => Some(preset),
            (None, _) if self.coding.can_miss => None,
            (None, Role::NewReference) => Some(0.into()),
            (None, Role::Associated) => Some(self.coding.range().1),
            (None, _) => Some(self.coding.range().0),
        }
    }

    /// The least and greatest digits, whatever reference the data may give.
    pub fn digit_range(&self) -> (i128, i128) {
        let magnitude = |width: u16| (1_i128 << (width.clamp(1, 64) - 1)) - 1;
        if self.role == Role::NewReference {
            return (-magnitude(self.coding.width), magnitude(self.coding.width));
        }
        let (reference, slack) = match self.reference_width {
            0 => (i128::from(self.coding.reference), 0),
            width => (0, magnitude(width.into())),
        };
        (reference - slack, reference + slack + i128::from(self.coding.max_raw()))
    }

    /// The narrowest type that holds every value.
    pub fn repr(&self) -> Repr {
        let candidates: &[Repr] = match self.kind {
            Kind::Text => return Repr::Text,
            Kind::Code | Kind::Flags => &[Repr::U32, Repr::U64, Repr::I32, Repr::I64],
            Kind::Number if self.role == Role::Associated => &[Repr::U32, Repr::U64],
            Kind::Number => &[Repr::I32, Repr::I64],
        };
        candidates.iter().copied().find(|&repr| self.fits(repr)).unwrap_or(Repr::F64)
    }

    /// Whether `repr` holds every value.
    pub fn fits(&self, repr: Repr) -> bool {
        if self.kind == Kind::Text || repr == Repr::Text {
            return self.kind == Kind::Text && repr == Repr::Text;
        }
        let (least, greatest) = self.digit_range();
        match self.digits_held_by(repr) {
            Some((min, max)) => min <= least && greatest <= max,
            None => repr == Repr::F64,
        }
    }

    /// The digits whose values an integer type holds at this scale.
    fn digits_held_by(&self, repr: Repr) -> Option<(i128, i128)> {
        let (min, max): (i128, i128) = match repr {
            Repr::I32 => (i32::MIN.into(), i32::MAX.into()),
            Repr::I64 => (i64::MIN.into(), i64::MAX.into()),
            Repr::U32 => (0, u32::MAX.into()),
            Repr::U64 => (0, i64::MAX.into()),
            Repr::F64 | Repr::Text => return None,
        };
        if self.role == Role::Marker {
            return None;
        }
        let unit = 10_i128.checked_pow(u32::try_from(-i32::from(self.coding.scale)).ok()?)?;
        Some((min / unit, max / unit))
    }

    /// The largest raw value that can be read without overflow. A compressed column's base and
    /// increment may add up to more than the field's width allows.
    pub(crate) fn raw_limit(&self) -> u64 {
        if self.kind == Kind::Text {
            return u64::MAX;
        }
        let max_raw = i128::from(self.coding.max_raw());
        let reference = self.digit_range().1 - max_raw;
        // A code of up to 31 bits may be read as either integer type.
        let repr = if self.fits(Repr::I32) { Repr::I32 } else { self.repr() };
        let digits = self.digits_held_by(repr).map_or(i64::MAX.into(), |(_, max)| max);
        (digits - reference).clamp(0, i64::MAX.into()) as u64
    }
}

/// The value of a sign-and-magnitude field, as operator 203 stores a reference.
pub fn from_sign_and_magnitude(raw: u64, width: u16) -> i64 {
    let magnitude = (raw & crate::bits::ones(u32::from(width) - 1)) as i64;
    if raw >> (width - 1) == 0 { magnitude } else { -magnitude }
}

/// The inverse of [`from_sign_and_magnitude`], if `width` bits hold the value.
pub fn to_sign_and_magnitude(value: i64, width: u16) -> Option<u64> {
    let (sign, magnitude) = (1 << (width - 1), value.unsigned_abs());
    (magnitude < sign).then_some(if value < 0 { sign | magnitude } else { magnitude })
}
