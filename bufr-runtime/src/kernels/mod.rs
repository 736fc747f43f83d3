//! Whole columns of compressed data, unpacked and packed.
//!
//! Each function here picks a kernel for the processor at run time. All give the same results as
//! their plain twins in `reference`, which also take the widths and scales that the others leave.

#![allow(unsafe_code)]

mod level;
mod portable;
mod reference;
mod run;
mod scaling;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use level::Level;

use crate::Coding;
use crate::bits::{self, BitWriter, ones};
use level::Backend;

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

    /// The column without its first `subsets`.
    #[inline(always)]
    pub(crate) fn skip(self, subsets: usize) -> Self {
        Self { bit: self.bit + subsets * self.width as usize, ..self }
    }
}

/// Sets each `out[i]` to `coding.to_f64(column.raw(i, coding))`.
#[inline]
pub fn unpack_f64(column: Packed<'_>, coding: Coding, out: &mut [f64]) {
    Backend::current().unpack_f64(column, coding, out);
}

/// Sets each `out[i]` to `column.raw(i, coding)`.
#[inline]
pub fn unpack_raw(column: Packed<'_>, coding: Coding, out: &mut [u64]) {
    Backend::current().unpack_raw(column, coding, out);
}

/// Sets each `out[i]` to the raw value of `values[i]`, with NaN as missing.
///
/// The error is the index of the first value that the field cannot hold. `out` is then unspecified.
#[inline]
pub fn quantize(values: &[f64], coding: Coding, out: &mut [u64]) -> Result<(), usize> {
    Backend::current().quantize(values, coding, out)
}

/// Writes raw values of `width` bits as a compressed column: base, increment width, increments.
///
/// All ones becomes an increment of all ones, whether or not it means missing in this field.
#[inline]
pub fn pack(raws: &[u64], width: u32, out: &mut BitWriter) {
    Backend::current().pack(raws, width, out);
}

/// The count and the sum of the values that are not NaN.
///
/// The order of the additions, and so the last digits of the sum, depend on the [`Level`].
#[doc(hidden)]
#[inline]
pub fn sum_present(values: &[f64]) -> (usize, f64) {
    Backend::current().sum_present(values)
}
