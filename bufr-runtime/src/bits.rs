//! Reading and writing big-endian fields at any bit offset.

/// All ones in the low `width` bits, for widths up to 63.
#[inline(always)]
pub const fn ones(width: u32) -> u64 {
    (1_u64 << (width & 63)) - 1
}

/// The `width` bits (0 to 63) at `bit`. Bits past the end read as zero.
#[inline(always)]
pub fn read(bytes: &[u8], bit: usize, width: u32) -> u64 {
    let at = bit / 8;
    match bytes.get(at..at + 8).and_then(|word| word.first_chunk()) {
        Some(word) if width <= 57 => (u64::from_be_bytes(*word) << (bit % 8)) >> 1 >> (63 - width),
        // The mask changes nothing, but tells the compiler the range.
        _ => read_slowly(bytes, bit, width) & ones(width),
    }
}

#[cold]
#[inline(never)]
fn read_slowly(bytes: &[u8], bit: usize, width: u32) -> u64 {
    let rest = bytes.get(bit / 8..).unwrap_or_default();
    let mut word = [0; 16];
    let present = rest.len().min(word.len());
    word[..present].copy_from_slice(&rest[..present]);
    ((u128::from_be_bytes(word) << (bit % 8)) >> 1 >> (127 - width)) as u64
}

/// Appends fields to a byte vector.
#[derive(Debug, Default)]
pub struct BitWriter {
    pub(crate) bytes: Vec<u8>,
    /// The bits not yet in `bytes`, at the top.
    pub(crate) pending: u64,
    pub(crate) pending_width: u32,
}

impl BitWriter {
    /// Appends `value`, which must fit in `width` bits (0 to 63).
    #[inline(always)]
    pub fn put(&mut self, value: u64, width: u32) {
        debug_assert!(width < 64 && value <= ones(width));
        let total = self.pending_width + width;
        if total < 64 {
            self.pending |= value << 1 << (63 - total);
            self.pending_width = total;
        } else {
            let rest = total - 64;
            self.bytes.extend_from_slice(&(self.pending | value >> rest).to_be_bytes());
            self.pending = value << 1 << (63 - rest);
            self.pending_width = rest;
        }
    }

    /// Appends octets.
    pub fn put_octets(&mut self, octets: &[u8]) {
        let (words, rest) = octets.as_chunks();
        words.iter().for_each(|&word| self.put(u32::from_be_bytes(word).into(), 32));
        rest.iter().for_each(|&octet| self.put(octet.into(), 8));
    }

    /// How many bits have been written.
    pub fn position(&self) -> usize {
        self.bytes.len() * 8 + self.pending_width as usize
    }

    /// Pads with zeros to a whole octet, and gives all that was written. Write again after `clear`.
    pub fn finish(&mut self) -> &[u8] {
        let octets = self.pending_width.div_ceil(8) as usize;
        self.bytes.extend_from_slice(&self.pending.to_be_bytes()[..octets]);
        (self.pending, self.pending_width) = (0, 0);
        &self.bytes
    }

    /// Starts again, keeping the memory.
    pub fn clear(&mut self) {
        self.bytes.clear();
        (self.pending, self.pending_width) = (0, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_bit_is_the_most_significant() {
        let mut writer = BitWriter::default();
        writer.put(0b101, 3);
        writer.put(0x1ff, 10);
        assert_eq!(writer.finish(), [0b1010_1111, 0b1111_1000]);
        assert_eq!(read(&[0b1010_1111, 0b1111_1000], 3, 10), 0x1ff);
    }

    #[test]
    fn every_width_reads_back_at_every_offset() {
        for (offset, width) in (0..64).flat_map(|offset| (0..64).map(move |w| (offset, w))) {
            let value = 0xd6e8_feb8_6659_fd93 & ones(width);
            let mut writer = BitWriter::default();
            writer.put(ones(offset), offset);
            writer.put(value, width);
            writer.put(1, 1);
            assert_eq!(read(writer.finish(), offset as usize, width), value);
        }
    }
}
