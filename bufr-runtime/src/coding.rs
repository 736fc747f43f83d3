use crate::Decimal;
use crate::bits::ones;
use crate::decimal::POWERS_OF_TEN;

/// How a field's bits stand for a number: `(raw + reference) × 10^-scale`.
///
/// Numbers are 1 to 63 bits wide. Text uses `width` alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Coding {
    /// Added to the raw value.
    pub reference: i64,
    /// The width in bits.
    pub width: u16,
    /// The number of decimal places.
    pub scale: i16,
    /// Whether all ones stands for a missing value.
    pub can_miss: bool,
}

impl Coding {
    /// The widest number.
    pub const MAX_WIDTH: u16 = 63;

    /// A field in which all ones means missing, unless it has one bit.
    #[inline(always)]
    pub const fn new(width: u16, scale: i16, reference: i64) -> Self {
        Self { reference, width, scale, can_miss: width > 1 }
    }

    /// An unscaled field in which every pattern of bits is a value.
    #[inline(always)]
    pub const fn bits(width: u16) -> Self {
        Self { reference: 0, width, scale: 0, can_miss: false }
    }

    /// All ones at this width.
    #[inline(always)]
    pub const fn ones(self) -> u64 {
        ones(self.width as u32)
    }

    /// Whether `raw` stands for a missing value.
    #[inline(always)]
    pub const fn is_missing(self, raw: u64) -> bool {
        self.can_miss && raw == self.ones()
    }

    /// The largest raw value that is not missing.
    #[inline(always)]
    pub const fn max_raw(self) -> u64 {
        self.ones().saturating_sub(self.can_miss as u64)
    }

    /// The number that `raw` stands for. Layouts and indexes refuse what would overflow.
    #[inline(always)]
    pub const fn decimal(self, raw: u64) -> Decimal {
        Decimal::new((raw as i64).wrapping_add(self.reference), self.scale)
    }

    /// The double nearest to what `raw` stands for, or NaN where it is missing.
    #[inline(always)]
    pub fn to_f64(self, raw: u64) -> f64 {
        if self.is_missing(raw) { f64::NAN } else { self.decimal(raw).to_f64() }
    }

    /// The least and the greatest value.
    pub const fn range(self) -> (Decimal, Decimal) {
        (self.decimal(0), self.decimal(self.max_raw()))
    }

    /// The raw value nearest to `value`, if that is in range. NaN is not.
    #[inline(always)]
    pub fn raw_from_f64(self, value: f64) -> Option<u64> {
        let Some(power) = POWERS_OF_TEN.get(usize::from(self.scale.unsigned_abs())) else {
            return self.raw_from_printed(value);
        };
        let scaled = if self.scale < 0 { value / power } else { value * power };
        if scaled.abs() < (1_u64 << 50) as f64 {
            // Rounds half away from zero; `round` is a library call without SSE4.1.
            self.raw_from_digits((scaled + 0.5_f64.next_down().copysign(scaled)) as i64)
        } else {
            self.raw_from_printed(value)
        }
    }

    /// Where scaling in floating point could be off by one, the shortest decimal is exact.
    #[cold]
    fn raw_from_printed(self, value: f64) -> Option<u64> {
        self.raw_from_decimal(format!("{value:e}").parse().ok()?)
    }

    /// The raw value nearest to `value`, if that is in range.
    #[inline(always)]
    pub fn raw_from_decimal(self, value: Decimal) -> Option<u64> {
        self.raw_from_digits(value.digits_at(self.scale)?)
    }

    #[inline(always)]
    fn raw_from_digits(self, digits: i64) -> Option<u64> {
        let raw = digits.checked_sub(self.reference)? as u64;
        (raw <= self.max_raw()).then_some(raw)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_encodes_back_to_its_bits() {
        for coding in [Coding::new(16, 2, 0), Coding::new(12, -8, -2048), Coding::new(10, 25, 3)] {
            for raw in 0..=coding.max_raw() {
                assert_eq!(coding.raw_from_f64(coding.to_f64(raw)), Some(raw));
            }
        }
    }

    #[test]
    fn the_largest_value_is_one_below_all_ones() {
        let coding = Coding::new(8, 1, -10);
        assert_eq!(coding.raw_from_f64(24.4), Some(254));
        assert_eq!(coding.raw_from_f64(24.5), None);
        assert_eq!(coding.raw_from_f64(-1.04), Some(0));
        assert_eq!(coding.raw_from_f64(-1.06), None);
        assert_eq!(coding.raw_from_f64(f64::INFINITY), None);
        assert_eq!(Coding::bits(8).raw_from_f64(255.0), Some(255));
    }
}
