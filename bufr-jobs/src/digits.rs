//! Numbers as text, several times faster than `write!` makes them.

use bufr_typed::{Decimal, Descriptor, TypicalTime};

#[inline]
pub fn push_integer(line: &mut Vec<u8>, number: impl itoa::Integer) {
    line.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// The number as it displays. Most take no branch that depends on their digits.
#[inline(always)]
pub fn push_decimal(line: &mut Vec<u8>, number: Decimal) {
    let (magnitude, places) = (number.digits().unsigned_abs(), number.scale() as u32);
    if magnitude >= 100_000_000 || places >= 8 {
        return push_long_decimal(line, number);
    }
    let digits = eight_digits(magnitude);
    let text = digits | u64::from_le_bytes([b'0'; 8]);
    let leading_zeros = (digits.trailing_zeros() / 8).min(7 - places);
    let fraction = places.saturating_sub(digits.leading_zeros() / 8) as usize;
    let (start, sign) = (line.len(), usize::from(number.digits() < 0));
    // The mask changes nothing, but spares the bounds checks.
    let point = (sign + (8 - places - leading_zeros) as usize) & 15;
    line.extend_from_slice(&[b'-'; 24]);
    let cell = &mut line[start..][..24];
    cell[sign..][..8].copy_from_slice(&(text >> (8 * leading_zeros)).to_le_bytes());
    cell[point] = b'.';
    cell[point + 1..][..8].copy_from_slice(&text.rotate_left(8 * places).to_le_bytes());
    line.truncate(start + point + fraction + usize::from(fraction > 0));
}

#[inline(never)]
fn push_long_decimal(line: &mut Vec<u8>, number: Decimal) {
    number.push_to(line);
}

/// A digit in each byte, with the first in the lowest. Each step halves all groups of digits at once.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (twos - 10 * tens) << 8
}

/// The number in at least `WIDTH` columns, with `fill` before it.
#[inline]
pub fn push_padded<const WIDTH: usize>(line: &mut Vec<u8>, number: impl Into<u64>, fill: u8) {
    let number = number.into();
    let (mut cell, mut rest) = ([fill; WIDTH], number);
    for place in cell.iter_mut().rev() {
        *place = b'0' + (rest % 10) as u8;
        rest /= 10;
        if rest == 0 {
            return line.extend_from_slice(&cell);
        }
    }
    push_integer(line, number);
}

#[inline]
pub fn push_descriptor(line: &mut Vec<u8>, descriptor: Descriptor) {
    line.extend_from_slice(&descriptor.ascii_digits());
}

/// The time as it displays.
#[inline]
pub fn push_time(line: &mut Vec<u8>, time: TypicalTime) {
    push_padded::<4>(line, time.year(), b'0');
    let parts = [time.month(), time.day(), time.hour(), time.minute(), time.second()];
    for (separator, part) in b"--T::".iter().zip(parts) {
        line.push(*separator);
        push_padded::<2>(line, part, b'0');
    }
    line.push(b'Z');
}

/// Two lower-case digits for each octet.
pub fn push_hex(line: &mut Vec<u8>, octets: &[u8]) {
    let digit = |half: u8| b"0123456789abcdef"[usize::from(half)];
    line.extend(octets.iter().flat_map(|octet| [digit(octet >> 4), digit(octet & 15)]));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pushed(push: impl FnOnce(&mut Vec<u8>)) -> String {
        let mut line = Vec::new();
        push(&mut line);
        String::from_utf8(line).unwrap()
    }

    #[test]
    fn decimals_are_as_they_display() {
        let mut rng = fastrand::Rng::with_seed(1);
        let round = (0..10).flat_map(|power| [-1, 0, 1].map(|step| 10_i64.pow(power) + step));
        for digits in round.chain((0..10_000).map(|it| it * 10_000 + rng.i64(0..10_000))) {
            for scale in -2..10 {
                for number in [digits, -digits, digits / 10_000].map(|it| Decimal::new(it, scale)) {
                    assert_eq!(pushed(|line| push_decimal(line, number)), number.to_string());
                }
            }
        }
    }

    #[test]
    fn a_number_too_wide_for_its_column_is_not_cut() {
        for (number, text) in [(0_u16, "  0"), (999, "999"), (1000, "1000")] {
            assert_eq!(pushed(|line| push_padded::<3>(line, number, b' ')), text);
        }
        let time = TypicalTime::new(65535, 255, 0, 6, 30, 100);
        assert_eq!(pushed(|line| push_time(line, time)), time.to_string());
    }
}
