use std::hint::select_unpredictable;
use std::num::NonZeroU8;

use crate::Coding;
use crate::decimal::POWERS_OF_TEN;

/// A number's [`Coding`] in a form that converts to and from doubles without branches.
///
/// The nearest double is `(raw + reference) × multiplier ÷ divisor`, one of which is 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FastCoding {
    pub width: NonZeroU8,
    /// How far from a whole number scaled values may be.
    tolerance: f64,
    /// The raw value that is missing, or one that cannot occur.
    pub missing: u64,
    pub max_raw: u64,
    pub reference: i64,
    pub multiplier: f64,
    pub divisor: f64,
}

impl FastCoding {
    /// The widest field, and reference, for which the arithmetic in doubles is exact.
    pub const MAX_WIDTH: u16 = 48;

    /// `None` where doubles would not be exact. With `needs_whole`, fractions are not rounded.
    pub fn new(coding: Coding, needs_whole: bool) -> Option<Self> {
        let &power = POWERS_OF_TEN.get(usize::from(coding.scale.unsigned_abs()))?;
        let is_exact = coding.width <= Self::MAX_WIDTH
            && coding.reference.unsigned_abs() <= 1 << Self::MAX_WIDTH;
        is_exact.then_some(Self {
            width: NonZeroU8::new(coding.width as u8)?,
            tolerance: if needs_whole { 0.0 } else { 0.5_f64.next_down() },
            missing: if coding.can_miss { coding.ones() } else { u64::MAX },
            max_raw: coding.max_raw(),
            reference: coding.reference,
            multiplier: if coding.scale < 0 { power } else { 1.0 },
            divisor: if coding.scale > 0 { power } else { 1.0 },
        })
    }

    /// As [`Coding::raw_from_f64`], with NaN as missing. `None` for
    /// a value that the field cannot hold, and for a tie, which this would round to even.
    #[inline(always)]
    pub fn raw(&self, value: f64) -> Option<u64> {
        // A sum this large has a whole number in its low bits.
        const LARGE: f64 = (3_u64 << 51) as f64;
        let scaled = value * self.divisor / self.multiplier;
        let rounded = scaled + LARGE;
        let raw =
            rounded.to_bits().wrapping_sub(LARGE.to_bits()).wrapping_sub(self.reference as u64);
        let fits = (raw <= self.max_raw) & ((rounded - LARGE - scaled).abs() <= self.tolerance);
        let otherwise = select_unpredictable(value.is_nan(), self.missing, u64::MAX);
        Some(select_unpredictable(fits, raw, otherwise)).filter(|&raw| raw != u64::MAX)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_raw_value_is_the_codings_own_or_left_to_it() {
        let large = [1e15, 2.3e15, 4.6e15, 6.8e15, 9.1e15, 1.4e16, 1e300, f64::INFINITY];
        for coding in [Coding::new(8, 0, -3), Coding::new(12, 2, -2048), Coding::new(48, -1, 7)] {
            let scaling = FastCoding::new(coding, false).unwrap();
            for value in (0..4000).map(|it| f64::from(it) / 16.0).chain(large) {
                for value in [value, -value, value.next_up(), value.next_down()] {
                    let is_tie =
                        (value * scaling.divisor / scaling.multiplier).fract().abs() == 0.5;
                    let expected = coding.raw_from_f64(value).filter(|_| !is_tie);
                    assert_eq!(scaling.raw(value), expected, "{value} {coding:?}");
                }
            }
            assert_eq!(scaling.raw(f64::NAN), Some(coding.ones()));
        }
    }
}
