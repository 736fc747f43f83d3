//! Numbers as text, several times faster than `write!` makes them.

use bufr_typed::{Descriptor, TypicalTime};

#[inline]
pub fn push_integer(line: &mut Vec<u8>, number: impl itoa::Integer) {
    line.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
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
    fn a_number_too_wide_for_its_column_is_not_cut() {
        for (number, text) in [(0_u16, "  0"), (999, "999"), (1000, "1000")] {
            assert_eq!(pushed(|line| push_padded::<3>(line, number, b' ')), text);
        }
        let time = TypicalTime::new(65535, 255, 0, 6, 30, 100);
        assert_eq!(pushed(|line| push_time(line, time)), time.to_string());
    }
}
