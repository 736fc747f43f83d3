//! The codings of a layout's leaves side by side, so that a vector takes several at once.

use super::scaling::TWO_52;
use crate::fast_coding::FastCoding;

/// The widest field of which four fit in 16 bytes and eight in 32, wherever they start.
const MAX_WIDTH: u8 = 30;

/// After the last leaf, so that a whole vector can be loaded from any.
const PADDING: usize = 8;

/// An entry for each leaf. Only those of *narrow* leaves mean anything: numbers of at most
/// [`MAX_WIDTH`] bits that have a [`FastCoding`].
#[derive(Debug, Default)]
pub struct FieldTable {
    /// The sum of the widths before the leaf.
    pub(super) starts: Vec<u64>,
    /// 64 less the width.
    pub(super) shifts: Vec<u64>,
    pub(super) missing: Vec<u64>,
    /// 2^52 less the reference.
    pub(super) biases: Vec<f64>,
    pub(super) multipliers: Vec<f64>,
    pub(super) divisors: Vec<f64>,
    /// The first leaf from this one on that is not narrow.
    narrow_ends: Vec<u32>,
}

/// The narrow leaves `first..end`, `rounds` times over, from `bit` on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    pub first: u32,
    pub end: u32,
    pub bit: u32,
    pub rounds: u32,
}

impl FieldTable {
    /// Takes each leaf's width and coding.
    pub(crate) fn new(leaves: impl Iterator<Item = (u16, Option<FastCoding>)>) -> Self {
        let (mut table, mut start) = (Self::default(), 0);
        for (id, (width, coding)) in leaves.chain([(0, None); PADDING]).enumerate() {
            let narrow = coding.filter(|it| it.width.get() <= MAX_WIDTH);
            if narrow.is_none() {
                table.narrow_ends.resize(id + 1, id as u32);
            }
            table.push(start, narrow);
            start += u64::from(width);
        }
        table
    }

    fn push(&mut self, start: u64, narrow: Option<FastCoding>) {
        self.starts.push(start);
        self.shifts.push(narrow.map_or(63, |it| 64 - u64::from(it.width.get())));
        self.missing.push(narrow.map_or(0, |it| it.missing));
        self.biases.push(narrow.map_or(0.0, |it| TWO_52 - it.reference as f64));
        self.multipliers.push(narrow.map_or(1.0, |it| it.multiplier));
        self.divisors.push(narrow.map_or(1.0, |it| it.divisor));
    }

    /// The first leaf from `first` on that is not narrow.
    #[inline(always)]
    pub fn narrow_end(&self, first: u32) -> u32 {
        self.narrow_ends[first as usize]
    }

    /// The widths of the leaves `first..end` together.
    #[inline(always)]
    pub fn bits(&self, first: u32, end: u32) -> u32 {
        (self.starts[end as usize] - self.starts[first as usize]) as u32
    }
}
