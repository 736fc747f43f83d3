//! A writer of Unix `compress` files, for the tests of the reader.

use std::collections::HashMap;

/// Packs at least one byte, in codes of up to 10 to 16 bits. With `can_clear`, the dictionary is
/// emptied as soon as it is full.
pub fn compress(bytes: &[u8], most_bits: u32, can_clear: bool) -> Vec<u8> {
    let first_free = 256 + u32::from(can_clear);
    let (mut dictionary, mut width) = (HashMap::new(), 9);
    // Each run of codes of one width.
    let mut runs = vec![(width, Vec::new())];
    let mut current = u32::from(bytes[0]);
    for &byte in &bytes[1..] {
        if let Some(&longer) = dictionary.get(&(current, byte)) {
            current = longer;
            continue;
        }
        runs.last_mut().unwrap().1.push(current);
        let free = first_free + dictionary.len() as u32;
        if free < 1 << most_bits {
            dictionary.insert((current, byte), free);
            if free == 1 << width {
                width += 1;
                runs.push((width, Vec::new()));
            }
        } else if can_clear {
            runs.last_mut().unwrap().1.push(256);
            (dictionary, width) = (HashMap::new(), 9);
            runs.push((width, Vec::new()));
        }
        current = byte.into();
    }
    runs.last_mut().unwrap().1.push(current);

    let mut packed = vec![0x1f, 0x9d, most_bits as u8 | u8::from(can_clear) << 7];
    for (index, (width, codes)) in runs.iter().enumerate() {
        for group in codes.chunks(8) {
            let bits = group.iter().rfold(0, |bits: u128, &code| bits << width | u128::from(code));
            let count = if index + 1 < runs.len() { 8 } else { group.len() };
            packed.extend(&bits.to_le_bytes()[..(count * *width as usize).div_ceil(8)]);
        }
    }
    packed
}
