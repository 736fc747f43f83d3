use std::num::NonZeroU8;

use super::{Kind, Leaf};
use crate::decimal::POWERS_OF_TEN;

/// An ordinary number's coding in the form that a loop without branches wants:
/// the nearest double is `(raw + reference) × multiplier ÷ divisor`, one of which is 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scaling {
    pub width: NonZeroU8,
    /// The raw value that is missing, or one that cannot occur.
    pub missing: u64,
    pub max_raw: u64,
    pub reference: i64,
    pub multiplier: f64,
    pub divisor: f64,
}

impl Scaling {
    /// `None` for text, for a coding that the data decides, and where doubles would not be exact.
    pub fn of(leaf: &Leaf) -> Option<Self> {
        let coding = leaf.coding;
        let &power = POWERS_OF_TEN.get(usize::from(coding.scale.unsigned_abs()))?;
        let is_exact = coding.width <= 48 && coding.reference.unsigned_abs() <= 1 << 48;
        (is_exact && leaf.kind != Kind::Text && !leaf.depends_on_data()).then_some(Self {
            width: NonZeroU8::new(coding.width as u8)?,
            missing: if coding.can_miss { coding.ones() } else { u64::MAX },
            max_raw: coding.max_raw(),
            reference: coding.reference,
            multiplier: if coding.scale < 0 { power } else { 1.0 },
            divisor: if coding.scale > 0 { power } else { 1.0 },
        })
    }

    /// As [`Coding::raw_from_f64`](crate::Coding::raw_from_f64), with NaN as missing. A value
    /// that the field cannot hold gives `u64::MAX`.
    #[inline(always)]
    pub fn raw(&self, value: f64) -> u64 {
        let scaled = value * self.divisor / self.multiplier;
        let digits = (scaled + 0.5_f64.next_down().copysign(scaled)) as i64;
        let raw = digits.wrapping_sub(self.reference) as u64;
        let raw = std::hint::select_unpredictable(raw <= self.max_raw, raw, u64::MAX);
        std::hint::select_unpredictable(value.is_nan(), self.missing, raw)
    }
}
