use std::iter::{RepeatN, repeat_n};

use crate::layout::{Kind, Leaf, Role, to_sign_and_magnitude};
use crate::{Decimal, Error, ErrorKind, Result, text};

/// A value to encode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input<'a> {
    Missing,
    /// NaN is missing.
    Float(f64),
    Decimal(Decimal),
    Text(&'a [u8]),
}

impl<'a> Input<'a> {
    /// The bits for a numeric leaf whose reference is in place, if it can hold this value.
    #[inline(always)]
    pub(crate) fn raw(self, leaf: &Leaf) -> Option<u64> {
        let coding = leaf.coding;
        match self {
            Self::Float(value) if !value.is_nan() => coding.raw_from_f64(value),
            Self::Decimal(value) => coding.raw_from_decimal(value),
            Self::Missing | Self::Float(_) => coding.can_miss.then(|| coding.ones()),
            Self::Text(_) => None,
        }
    }

    /// The value as an integer, if it is one.
    pub(super) fn whole(self) -> Option<i64> {
        match self {
            Self::Float(value) => Some(value as i64).filter(|&whole| whole as f64 == value),
            Self::Decimal(value) => value.to_i64(),
            Self::Missing | Self::Text(_) => None,
        }
    }

    pub(super) fn is_missing(self) -> bool {
        matches!(self, Self::Missing) || matches!(self, Self::Float(value) if value.is_nan())
    }

    /// As [`raw`](Self::raw), for any numeric leaf, and with the reason for a refusal.
    pub(super) fn checked_raw(self, leaf: &Leaf) -> Result<u64> {
        let raw = if leaf.role == Role::NewReference {
            self.whole().and_then(|whole| to_sign_and_magnitude(whole, leaf.coding.width))
        } else if leaf.needs_whole() && !self.is_missing() && self.whole().is_none() {
            None
        } else {
            self.raw(leaf)
        };
        raw.ok_or_else(|| self.refusal(leaf))
    }

    /// The octets for a text leaf, padded with spaces or all ones if missing, if it can hold them.
    pub(super) fn padded_text(self, leaf: &Leaf) -> Option<(&'a [u8], RepeatN<u8>)> {
        let octets = usize::from(leaf.coding.width / 8);
        let (text, padding) = match self {
            Self::Text(raw) => (text::fitted(raw, octets)?, b' '),
            _ if self.is_missing() => (&[][..], 0xFF),
            _ => return None,
        };
        Some((text, repeat_n(padding, octets - text.len())))
    }

    /// Why `leaf` cannot hold this value.
    #[cold]
    pub(super) fn refusal(self, leaf: &Leaf) -> Error {
        let value = match self {
            _ if self.is_missing() => "a missing value".to_owned(),
            Self::Float(value) if value.abs() >= 1e21 => format!("{value:e}"),
            Self::Float(value) => value.to_string(),
            Self::Decimal(value) => value.to_string(),
            Self::Text(raw) => text::quoted(raw),
            Self::Missing => String::new(),
        };
        let octets = leaf.coding.width / 8;
        let (least, greatest) = leaf.digit_range();
        let [least, greatest] =
            [least, greatest].map(|it| Decimal::new(it as i64, leaf.coding.scale));
        let (kind, cause) = match (self, leaf.kind) {
            (Self::Text(raw), Kind::Text) => (
                ErrorKind::OutOfRange,
                format!("{value} has {} octets, and the field holds {octets}", raw.len()),
            ),
            (_, Kind::Text) => {
                (ErrorKind::InvalidInput, format!("{value} is a number, and the field holds text"))
            }
            (Self::Text(_), _) => (
                ErrorKind::InvalidInput,
                format!("{value} is text, and the field holds {least} to {greatest}"),
            ),
            _ if self.is_missing() || leaf.needs_whole() && self.whole().is_none() => (
                ErrorKind::InvalidInput,
                format!("{value} is not one of the field's values, {least} to {greatest}"),
            ),
            _ => (
                ErrorKind::OutOfRange,
                format!("{value} is outside the range {least} to {greatest}"),
            ),
        };
        Error::new(kind, cause).at_descriptor(leaf.descriptor)
    }
}

#[doc(hidden)]
impl From<Decimal> for Input<'_> {
    fn from(value: Decimal) -> Self {
        Self::Decimal(value)
    }
}
