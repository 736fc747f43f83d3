//! Rules of the format that several parts of the project apply: fixed limits, and the descriptors
//! that have a special meaning. How operators change an element is the resolver's business.

use crate::{Descriptor, Error, ErrorKind, Result};

/// Section 3 counts subsets in 16 bits.
pub const MAX_SUBSETS: usize = u16::MAX as usize;

/// The longest text, in octets, that can differ between the subsets of a compressed message.
/// A column states that length in six bits.
pub const MAX_VARYING_TEXT: u16 = 63;

/// Table A's category for messages that carry tables.
pub const TABLE_CATEGORY: u8 = 11;

/// The widest count of a delayed replication.
pub const MAX_COUNT_WIDTH: u16 = 32;

/// The element whose values make up a bitmap.
pub const BITMAP_BIT: Descriptor = Descriptor::new(0, 31, 31);

/// The element that says what an associated field means.
pub const ASSOCIATED_FIELD_SIGNIFICANCE: Descriptor = Descriptor::new(0, 31, 21);

/// An operator that has no bits and changes nothing: it ends the definition of an event.
pub const NO_OPERATION: Descriptor = Descriptor::new(2, 41, 255);

/// The number of subsets as Section 3 stores it, unless there are too many.
pub fn subset_count(subsets: usize) -> Result<u16> {
    u16::try_from(subsets).map_err(|_| {
        let cause =
            format!("a message holds at most {MAX_SUBSETS} subsets, not {subsets}; split them");
        Error::new(ErrorKind::InvalidInput, cause)
    })
}

/// An operator that concerns bitmaps and has no bits of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitmapOperator {
    /// 222000 to 225000 and 232000, by their X: a bitmap follows, then a value for each element
    /// that it marks.
    Introduce(u8),
    /// 235000: later bitmaps refer to the elements just before them, and none is stored.
    Cancel,
    /// 236000: the bitmap that follows is stored.
    Store,
    /// 237000: the stored bitmap takes the place of a new one.
    Reuse,
    /// 237255: the stored bitmap is dropped.
    DropStored,
}

impl BitmapOperator {
    /// The X of 222000, whose values are elements of class 33 and not markers.
    pub const QUALITY: u8 = 22;
    /// The X of 223000.
    pub const SUBSTITUTED: u8 = 23;
    /// The X of 224000.
    pub const FIRST_ORDER_STATISTICS: u8 = 24;
    /// The X of 225000.
    pub const DIFFERENCE_STATISTICS: u8 = 25;

    /// Whether the bits of a bitmap may follow.
    pub const fn starts_bitmap(self) -> bool {
        matches!(self, Self::Introduce(_) | Self::Store)
    }
}

#[doc(hidden)]
impl Descriptor {
    /// Whether this is an element of class 31, the "data description operator qualifiers":
    /// counts, bitmap bits and the like. No operator changes them.
    #[inline]
    pub const fn is_operator_qualifier(self) -> bool {
        self.f() == 0 && self.x() == 31
    }

    /// Whether this is an element of class 33, quality information.
    #[inline]
    pub const fn is_quality(self) -> bool {
        self.f() == 0 && self.x() == 33
    }

    /// Whether this is a replication whose count is in the data.
    pub const fn is_delayed_replication(self) -> bool {
        self.f() == 1 && self.y() == 0
    }

    /// Whether this can be the count of a delayed replication: one of WMO's, or another element
    /// of class 31 that local tables may define as one.
    pub fn can_be_count(self) -> bool {
        self.is_operator_qualifier() && self != BITMAP_BIT && self != ASSOCIATED_FIELD_SIGNIFICANCE
    }

    /// The width of one of WMO's counts, which no table can change.
    pub const fn standard_count_width(self) -> Option<u16> {
        match (self.is_operator_qualifier(), self.y()) {
            (true, 0) => Some(1),
            (true, 1 | 11) => Some(8),
            (true, 2 | 12) => Some(16),
            _ => None,
        }
    }

    /// Whether this is the count of a delayed repetition, whose one item stands for them all.
    pub const fn is_repetition_count(self) -> bool {
        self.is_operator_qualifier() && matches!(self.y(), 11 | 12)
    }

    /// What this does to bitmaps, if it is such an operator.
    #[inline]
    pub const fn bitmap_operator(self) -> Option<BitmapOperator> {
        Some(match (self.f(), self.x(), self.y()) {
            (2, x @ (22..=25 | 32), 0) => BitmapOperator::Introduce(x),
            (2, 35, 0) => BitmapOperator::Cancel,
            (2, 36, 0) => BitmapOperator::Store,
            (2, 37, 0) => BitmapOperator::Reuse,
            (2, 37, 255) => BitmapOperator::DropStored,
            _ => return None,
        })
    }

    /// Whether this stands for a value of the next element that a bitmap marks.
    #[inline]
    pub const fn is_marker(self) -> bool {
        matches!((self.f(), self.x(), self.y()), (2, 23..=25 | 32, 255))
    }
}
