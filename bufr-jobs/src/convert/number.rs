use std::io::Write;

use bufr_typed::Decimal;

/// Turns doubles back into the decimals, of a known number of places, that they came from.
#[derive(Clone, Copy)]
pub struct Places {
    places: i16,
    unit: f64,
}

impl Places {
    pub fn new(scale: i16) -> Self {
        let places = scale.clamp(0, 15);
        Self { places, unit: 10_u64.pow(places as u32) as f64 }
    }

    /// Appends the decimal in full, with no exponent and no trailing zeros.
    #[inline]
    pub fn push(self, out: &mut Vec<u8>, value: f64) {
        let digits = (value.abs() * self.unit + 0.5) as i64;
        if digits >= 10_i64.pow(15) || digits as f64 / self.unit != value.abs() {
            // The shortest decimal that gives this double is slower to find, and as exact.
            let _ = write!(out, "{value}");
            return;
        }
        Decimal::new(if value < 0.0 { -digits } else { digits }, self.places).push_to(out);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_double_prints_as_the_decimal_it_came_from() {
        for digits in [0, 1, -1, 10, -50, 27_315, 100_200, -999_999_999_999_999] {
            for (scale, assumed) in (-9..25).flat_map(|it| [(it, it), (it, 5), (it, 0)]) {
                let (exact, mut out) = (Decimal::new(digits, scale), Vec::new());
                Places::new(assumed).push(&mut out, exact.to_f64());
                assert_eq!(String::from_utf8(out).unwrap(), exact.to_string());
            }
        }
    }
}
