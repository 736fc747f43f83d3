use std::fmt;
use std::io::Write as _;
use std::str::FromStr;

use crate::{Error, ErrorKind};

/// The powers of ten that a double holds exactly.
pub(crate) const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// An exact number, `digits × 10^-scale`, as BUFR stores it.
///
/// It prints in full, with no exponent and no trailing zeros. Numbers of the same value are equal.
///
/// ```
/// # use bufr_runtime::Decimal;
/// let temperature = Decimal::new(27315, 2);
/// assert_eq!(temperature.to_string(), "273.15");
/// assert_eq!(temperature.to_f64(), 273.15);
/// assert_eq!(temperature, "273.150".parse()?);
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Decimal {
    digits: i64,
    scale: i16,
}

impl Decimal {
    /// The number `digits × 10^-scale`.
    #[inline]
    pub const fn new(digits: i64, scale: i16) -> Self {
        Self { digits, scale }
    }

    /// The number without its decimal point.
    pub const fn digits(self) -> i64 {
        self.digits
    }

    /// How many of the digits follow the decimal point; negative for multiples of ten.
    pub const fn scale(self) -> i16 {
        self.scale
    }

    /// The nearest double.
    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        // One operation on two exact operands rounds correctly.
        match POWERS_OF_TEN.get(usize::from(self.scale.unsigned_abs())) {
            Some(power) if self.digits.unsigned_abs() <= 1 << 53 => {
                if self.scale > 0 {
                    self.digits as f64 / power
                } else {
                    self.digits as f64 * power
                }
            }
            _ => self.to_f64_by_parsing(),
        }
    }

    #[cold]
    fn to_f64_by_parsing(self) -> f64 {
        let mut buffer = [b' '; 32];
        // At most 20 + 1 + 6 bytes, so the write cannot fail.
        let _ = write!(&mut buffer[..], "{}e{}", self.digits, -i32::from(self.scale));
        let text = str::from_utf8(&buffer).unwrap_or_default();
        text.trim_end().parse().unwrap_or(f64::NAN)
    }

    /// The number as an integer, if it is whole and fits.
    pub fn to_i64(self) -> Option<i64> {
        let whole = self.digits_at(0)?;
        (Self::from(whole) == self).then_some(whole)
    }

    /// The digits at another scale, rounded half away from zero; `None` on overflow.
    #[inline]
    pub(crate) fn digits_at(self, scale: i16) -> Option<i64> {
        if scale == self.scale || self.digits == 0 {
            return Some(self.digits);
        }
        let steps = u32::from(scale.abs_diff(self.scale));
        if scale > self.scale {
            return self.digits.checked_mul(10_i64.checked_pow(steps)?);
        }
        let Some(divisor) = 10_u64.checked_pow(steps) else {
            return Some(0);
        };
        let magnitude = (self.digits.unsigned_abs() + divisor / 2) / divisor;
        Some(magnitude as i64 * self.digits.signum())
    }

    /// The digits without trailing zeros, and their scale.
    pub(crate) fn reduced(self) -> (i64, i32) {
        let (mut digits, mut scale) = (self.digits, i32::from(self.scale));
        if digits == 0 {
            return (0, 0);
        }
        while digits % 10 == 0 {
            digits /= 10;
            scale -= 1;
        }
        (digits, scale)
    }
}

impl From<i64> for Decimal {
    #[inline]
    fn from(whole: i64) -> Self {
        Self::new(whole, 0)
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.reduced() == other.reduced()
    }
}

impl Eq for Decimal {}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.width().is_some() {
            let mut text = String::new();
            self.write_to(&mut text)?;
            return f.pad_integral(self.digits >= 0, "", text.trim_start_matches('-'));
        }
        self.write_to(f)
    }
}

impl Decimal {
    /// Appends what `Display` gives, without the cost of a formatter.
    #[doc(hidden)]
    #[inline]
    pub fn push_to(self, line: &mut Vec<u8>) {
        // Writing to memory cannot fail.
        let _ = self.write_to(&mut Utf8Bytes(line));
    }

    #[inline(always)]
    fn write_to(self, out: &mut impl fmt::Write) -> fmt::Result {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(self.digits.unsigned_abs());
        let places = usize::from(self.scale.unsigned_abs());
        if self.digits < 0 {
            out.write_str("-")?;
        }
        if self.scale <= 0 {
            out.write_str(digits)?;
            return write_zeros(out, if self.digits == 0 { 0 } else { places });
        }
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
        out.write_str(if whole.is_empty() { "0" } else { whole })?;
        let Some(last) = fraction.bytes().rposition(|digit| digit != b'0') else { return Ok(()) };
        out.write_str(".")?;
        write_zeros(out, places - fraction.len())?;
        out.write_str(&fraction[..=last])
    }
}

#[inline(always)]
fn write_zeros(out: &mut impl fmt::Write, count: usize) -> fmt::Result {
    (0..count).try_for_each(|_| out.write_str("0"))
}

struct Utf8Bytes<'a>(&'a mut Vec<u8>);

impl fmt::Write for Utf8Bytes<'_> {
    #[inline(always)]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.extend_from_slice(text.as_bytes());
        Ok(())
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads `-12.5` or `1.25e3`. More significant digits than an `i64` holds are refused.
impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text).ok_or_else(|| {
            let cause = format!("{text:?} is not a decimal number of at most 18 digits");
            Error::new(ErrorKind::InvalidInput, cause)
        })
    }
}

fn parse(text: &str) -> Option<Decimal> {
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i16>().ok()?),
        None => (text, 0),
    };
    let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    // Zeros wait for a digit after them, so that 1 followed by 30 zeros still fits.
    let (mut digits, mut zeros) = (0_i64, 0_u32);
    for character in whole.chars().chain(fraction.chars()) {
        match i64::from(character.to_digit(10)?) {
            0 => zeros = zeros.checked_add(1)?,
            digit if digits == 0 => (digits, zeros) = (digit, 0),
            digit => {
                let shift = 10_i64.checked_pow(zeros.checked_add(1)?)?;
                (digits, zeros) = (digits.checked_mul(shift)?.checked_add(digit)?, 0);
            }
        }
    }
    let scale = fraction.len() as i64 - i64::from(zeros) - i64::from(exponent);
    let sign = if mantissa.starts_with('-') { -1 } else { 1 };
    Some(Decimal::new(sign * digits, scale.try_into().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_and_reads_exact_decimals() {
        for (digits, scale, text) in [
            (27315, 2, "273.15"),
            (-5, 3, "-0.005"),
            (1200, 2, "12"),
            (0, -3, "0"),
            (0, 3, "0"),
            (100_010, 4, "10.001"),
            (-50, 2, "-0.5"),
            (i64::MAX, 19, "0.9223372036854775807"),
            (-63, -20, "-6300000000000000000000"),
            (7, 21, "0.000000000000000000007"),
        ] {
            let number = Decimal::new(digits, scale);
            assert_eq!(number.to_string(), text);
            let mut line = b"x=".to_vec();
            number.push_to(&mut line);
            assert_eq!(line, format!("x={text}").as_bytes());
            assert_eq!(text.parse::<Decimal>().unwrap(), number);
            assert_eq!(number.to_f64(), text.parse::<f64>().unwrap());
        }
        assert_eq!(format!("{:>7}", Decimal::new(-15, 1)), "   -1.5");
    }

    #[test]
    fn gives_the_nearest_double_beyond_exact_operands() {
        assert_eq!(Decimal::new(12345, 30).to_f64(), 12345e-30);
        assert_eq!(Decimal::new(i64::MIN, -300).to_f64(), f64::NEG_INFINITY);
        assert_eq!(Decimal::new((1 << 53) + 1, 1).to_f64(), 900_719_925_474_099.3);
    }

    #[test]
    fn rescaling_rounds_half_away_from_zero() {
        assert_eq!(Decimal::new(-125, 2).digits_at(1), Some(-13));
        assert_eq!(Decimal::new(124, 2).digits_at(1), Some(12));
        assert_eq!(Decimal::new(1, 0).digits_at(19), None);
        assert_eq!(Decimal::new(15, 1).to_i64(), None);
        assert_eq!(Decimal::new(15, -1).to_i64(), Some(150));
    }

    #[test]
    fn refuses_what_is_not_a_number() {
        for text in ["", "-", ".", "1.2.3", "1e", "NaN", "1,5", "--1", "12345678901234567891"] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
    }
}
