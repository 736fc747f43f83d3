//! The constants that turn increments into doubles and back, worked out once per column.

use super::Packed;
use crate::Coding;
use crate::bits::ones;
use crate::decimal::POWERS_OF_TEN;

/// Between 2^52 and 2^53 doubles are the integers, so the low bits of `TWO_52 + n` are `n`.
pub const TWO_52: f64 = (1_u64 << 52) as f64;

/// Increments and offsets below 2^40 leave every sum in the kernels exact.
const EXACT_WIDTH: u32 = 40;

const MAX_SCALE: usize = 21;

/// `10^-scale` as the sum of two doubles, for scales from `-MAX_SCALE` to `MAX_SCALE`.
///
/// For a whole `x` below 2^53, `fma(x, high, x * low)` is the double nearest to `x × 10^-scale`.
/// With a scale of 0 or less, `high` is exact and `low` is 0, so there is just one rounding.
/// Otherwise `|low|` is at most 2^-53 of the whole, and rounding it and `x * low` each lose at most
/// 2^-53 of that: before the last rounding the relative error is about 2^-105. That matters only
/// if a midpoint of two doubles, `m × 2^-e` with `m` odd and of 54 bits, is as close. But
/// `x × 2^e − m × 5^scale` is a whole number and, as `x` has fewer bits than `m`, not 0. So the
/// relative distance is above `2^-54 / 5^scale`, which for a scale up to 21 is above 2^-103.
static FACTORS: [(f64, f64); 2 * MAX_SCALE + 1] = {
    let mut factors = [(0.0, 0.0); 2 * MAX_SCALE + 1];
    let mut places = 0;
    while places <= MAX_SCALE {
        let power = POWERS_OF_TEN[places];
        let high = 1.0 / power;
        // The remainder of a rounded division is exactly a double.
        factors[MAX_SCALE + places] = (high, (-high).mul_add(power, 1.0) / power);
        factors[MAX_SCALE - places] = (power, 0.0);
        places += 1;
    }
    factors
};

/// The nearest double without a division or a call, where the factors give it. It needs FMA.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn product(number: crate::Decimal) -> Option<f64> {
    let &(high, low) = FACTORS.get((number.scale() as usize).wrapping_add(MAX_SCALE))?;
    let digits = number.digits() as f64;
    (number.digits().unsigned_abs() >> EXACT_WIDTH == 0)
        .then_some(digits.mul_add(high, digits * low))
}

/// How one column's increments become doubles. "Digits" are `raw + reference`.
#[derive(Clone, Copy)]
pub struct Scaling {
    /// The digits of an increment of 0.
    pub offset: f64,
    pub high: f64,
    pub low: f64,
    /// The digits of an increment of all ones.
    pub top: f64,
    /// The digits of a raw value of all ones, if a smaller increment than all ones gives that.
    pub second_top: Option<f64>,
    /// What either of those stands for: NaN, unless the field cannot be missing.
    pub top_value: f64,
}

impl Scaling {
    /// `None` where doubles would not be exact.
    #[inline(always)]
    pub fn new(column: &Packed<'_>, coding: Coding) -> Option<Self> {
        let &(high, low) = FACTORS.get((coding.scale as usize).wrapping_add(MAX_SCALE))?;
        let offset = (column.base as i64).wrapping_add(coding.reference);
        if column.width > EXACT_WIDTH || offset.unsigned_abs() >> EXACT_WIDTH != 0 {
            return None;
        }
        let to_all_ones = coding.ones().wrapping_sub(column.base);
        Some(Self {
            offset: offset as f64,
            high,
            low,
            top: (offset + ones(column.width) as i64) as f64,
            second_top: (to_all_ones < ones(column.width))
                .then(|| (offset + to_all_ones as i64) as f64),
            top_value: if coding.can_miss { f64::NAN } else { value_of_all_ones(coding) },
        })
    }
}

#[cold]
fn value_of_all_ones(coding: Coding) -> f64 {
    coding.to_f64(coding.ones())
}

/// How one column's doubles become raw values.
///
/// A value is scaled and rounded as [`Coding::raw_from_f64`] does. Adding `bias` then leaves the
/// raw value in the low bits, and anything out of range gives bits that are out of range too.
#[derive(Clone, Copy)]
pub struct Rounding {
    /// What to multiply by or, with a negative scale, divide by.
    pub power: f64,
    pub bias: f64,
}

impl Rounding {
    /// Added away from zero before truncating. A full half would take 0.49999999999999994 to 1.
    pub const NEARLY_HALF: f64 = 0.5_f64.next_down();

    /// `None` where doubles would not be exact.
    #[inline(always)]
    pub fn new(coding: Coding) -> Option<Self> {
        let &power = POWERS_OF_TEN.get(usize::from(coding.scale.unsigned_abs()))?;
        (u32::from(coding.width) <= EXACT_WIDTH
            && coding.reference.unsigned_abs() >> EXACT_WIDTH == 0)
            .then_some(Self { power, bias: TWO_52 - coding.reference as f64 })
    }
}
