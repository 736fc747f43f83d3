//! The codings of a layout's leaves side by side, so that a vector takes several at once.

use super::scaling::TWO_52;
use crate::layout::{Layout, LeafId, Scaling};

/// The widest field of which four fit in 16 bytes and eight in 32, wherever they start.
const MAX_WIDTH: u8 = 30;

/// After the last leaf, so that a whole vector can be loaded from any.
const PADDING: usize = 8;

/// An entry for each leaf. Only those of *usual* leaves, which are narrow numbers, mean anything.
#[derive(Debug, Default)]
pub struct Fields {
    /// The sum of the widths before the leaf.
    pub(super) starts: Vec<u64>,
    /// 64 less the width.
    pub(super) drops: Vec<u64>,
    pub(super) missing: Vec<u64>,
    /// 2^52 less the reference.
    pub(super) biases: Vec<f64>,
    pub(super) multipliers: Vec<f64>,
    pub(super) divisors: Vec<f64>,
    /// The first leaf from this one on that is not usual.
    usual_ends: Vec<LeafId>,
}

/// The usual leaves `first..end`, `rounds` times over, from `bit` on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    pub first: LeafId,
    pub end: LeafId,
    pub bit: u32,
    pub rounds: u32,
}

impl Fields {
    pub fn of(layout: &Layout) -> Self {
        let (mut fields, mut start) = (Self::default(), 0);
        for id in 0..layout.leaves().len() + PADDING {
            let scaling = layout.scalings().get(id).copied().flatten();
            let usual = scaling.filter(|it| it.width.get() <= MAX_WIDTH);
            if usual.is_none() {
                fields.usual_ends.resize(id + 1, id as LeafId);
            }
            fields.push(start, usual);
            start += layout.leaves().get(id).map_or(0, |leaf| u64::from(leaf.coding.width));
        }
        fields
    }

    fn push(&mut self, start: u64, usual: Option<Scaling>) {
        self.starts.push(start);
        self.drops.push(usual.map_or(63, |it| 64 - u64::from(it.width.get())));
        self.missing.push(usual.map_or(0, |it| it.missing));
        self.biases.push(usual.map_or(0.0, |it| TWO_52 - it.reference as f64));
        self.multipliers.push(usual.map_or(1.0, |it| it.multiplier));
        self.divisors.push(usual.map_or(1.0, |it| it.divisor));
    }

    /// The first leaf from `first` on that is not usual.
    #[inline(always)]
    pub fn usual_end(&self, first: LeafId) -> LeafId {
        self.usual_ends[first as usize]
    }

    /// The widths of the leaves `first..end` together.
    #[inline(always)]
    pub fn bits(&self, first: LeafId, end: LeafId) -> u32 {
        (self.starts[end as usize] - self.starts[first as usize]) as u32
    }
}
