//! Whole columns of compressed data, unpacked and packed.

use crate::Coding;
use crate::bits::{self, BitWriter, ones};

/// One numeric column of a compressed message: a base, and an increment per subset.
#[derive(Clone, Copy, Debug)]
pub struct Packed<'a> {
    /// The data section. It may end right after the last increment.
    pub bytes: &'a [u8],
    /// Where the first increment starts.
    pub bit: usize,
    /// The width of an increment, 0 to 63.
    pub width: u32,
    /// The raw value that increments are added to.
    pub base: u64,
}

impl Packed<'_> {
    /// The raw value of one subset. An increment of all ones gives all ones at the field's width.
    #[inline(always)]
    pub fn raw(&self, subset: usize, coding: Coding) -> u64 {
        if self.width == 0 {
            return self.base;
        }
        let increment = bits::read(self.bytes, self.bit + subset * self.width as usize, self.width);
        if increment == ones(self.width) { coding.ones() } else { self.base + increment }
    }
}

/// Sets each `out[i]` to `coding.to_f64(column.raw(i, coding))`.
pub fn unpack_f64(column: Packed<'_>, coding: Coding, out: &mut [f64]) {
    for (subset, slot) in out.iter_mut().enumerate() {
        *slot = coding.to_f64(column.raw(subset, coding));
    }
}

/// Sets each `out[i]` to `column.raw(i, coding)`.
pub fn unpack_raw(column: Packed<'_>, coding: Coding, out: &mut [u64]) {
    for (subset, slot) in out.iter_mut().enumerate() {
        *slot = column.raw(subset, coding);
    }
}

/// Sets each `out[i]` to the raw value of `values[i]`, with NaN as missing.
///
/// The error is the index of the first value that the field cannot hold.
pub fn quantize(values: &[f64], coding: Coding, out: &mut [u64]) -> Result<(), usize> {
    for (index, (&value, slot)) in values.iter().zip(out).enumerate() {
        *slot = if value.is_nan() && coding.can_miss {
            coding.ones()
        } else {
            coding.raw_from_f64(value).ok_or(index)?
        };
    }
    Ok(())
}

/// Writes raw values of `width` bits as a compressed column: base, increment width, increments.
///
/// All ones becomes an increment of all ones, whether or not it means missing in this field.
pub fn pack(raws: &[u64], width: u32, out: &mut BitWriter) {
    let missing = ones(width);
    let least = raws.iter().copied().min().unwrap_or(missing);
    out.put(least, width);
    if raws.iter().all(|&raw| raw == least) {
        return out.put(0, 6);
    }
    let greatest = raws.iter().copied().filter(|&raw| raw != missing).max().unwrap_or(least);
    let increment_width = (greatest - least + 1).ilog2() + 1;
    out.put(u64::from(increment_width), 6);
    for &raw in raws {
        out.put(if raw == missing { ones(increment_width) } else { raw - least }, increment_width);
    }
}
