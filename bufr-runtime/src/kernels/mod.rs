//! Whole columns of compressed data, unpacked and packed, and runs of uncompressed numbers.
//!
//! Each function here picks a kernel for the processor at run time. All give the same results as
//! the simple loops in `reference`, which also handle the widths and scales that no kernel does.

#![allow(unsafe_code)]

mod field_table;
mod field_writer;
mod level;
mod portable;
mod reference;
mod scaling;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use field_table::{FieldTable, Span};
pub use level::Level;

use crate::Coding;
use crate::bits::{self, BitWriter, ones};
use level::Backend;

/// The head of a compressed column.
#[derive(Clone, Copy, Debug)]
pub struct ColumnHead {
    /// The base; for text, the bit at which the base starts.
    pub base: u64,
    /// Where the increments start.
    pub bit: u32,
    /// The width of an increment: bits, or octets for text.
    pub width: u32,
}

impl ColumnHead {
    /// The column, given the data section.
    #[inline(always)]
    pub fn in_data(self, bytes: &[u8]) -> Packed<'_> {
        Packed { bytes, bit: self.bit as usize, width: self.width, base: self.base }
    }

    /// The head of a numeric column without its first `subsets`.
    #[inline(always)]
    pub fn skip(self, subsets: usize) -> Self {
        Self { bit: self.bit + subsets as u32 * self.width, ..self }
    }
}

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
    /// The raw value of one subset. An increment of all ones gives all ones at the field's width,
    /// also where that is not missing: version 0.1.0 wrote such a value so.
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

/// Sets each `out[i]` to `coding.to_f64(head.in_data(bytes).raw(i, coding))`.
///
/// The arguments all fit in registers: a store here would queue behind those of the last column.
#[inline(never)]
pub fn unpack_f64(bytes: &[u8], head: &ColumnHead, coding: &Coding, out: &mut [f64]) {
    match Backend::chosen() {
        Some(backend) if head.width == 0 => backend.fill_f64(head.base, coding, out),
        Some(backend) => backend.unpack_f64(bytes, head, coding, out),
        None => unpack_first(bytes, head, coding, out),
    }
}

#[cold]
#[inline(never)]
fn unpack_first(bytes: &[u8], head: &ColumnHead, coding: &Coding, out: &mut [f64]) {
    Backend::current().unpack_f64(bytes, head, coding, out);
}

/// Writes doubles as a compressed column, with NaN as missing. `raws` is scratch space of the same
/// length, and starts with the first raw value afterwards.
///
/// False if the field may not hold every value, or if `needs_whole` and one may have a fraction.
/// Nothing is written then.
#[inline]
pub fn pack_f64(
    values: &[f64],
    coding: Coding,
    needs_whole: bool,
    raws: &mut [u64],
    out: &mut BitWriter,
) -> bool {
    Backend::current().pack_f64(values, coding, needs_whole, raws, out)
}

/// Writes raw values of `width` bits as a compressed column: base, increment width, increments.
///
/// All ones is missing, and becomes an increment of all ones.
#[inline]
pub fn pack(raws: &[u64], width: u32, out: &mut BitWriter) {
    Backend::current().pack(raws, width, true, out);
}

/// As [`pack`], for a field in which all ones is a value. Every increment is the true difference
/// from the base, and none is all ones: readers disagree on what that would mean.
#[inline]
pub(crate) fn pack_never_missing(raws: &[u64], width: u32, out: &mut BitWriter) {
    Backend::current().pack(raws, width, false, out);
}

/// The count and the sum of the values that are not NaN.
///
/// The order of the additions, and so the last digits of the sum, depend on the [`Level`].
#[doc(hidden)]
#[inline]
pub fn sum_present(values: &[f64]) -> (usize, f64) {
    Backend::current().sum_present(values)
}

/// A bit for each of up to 64 values, from the lowest bit up. It is set unless the value is NaN.
#[doc(hidden)]
#[inline]
pub fn presence(values: &[f64]) -> u64 {
    Backend::current().presence(values)
}

/// The count and the sum of the numbers in these spans of uncompressed data that are not missing.
///
/// Each is the nearest double. The order of the additions depends on the [`Level`].
#[inline]
pub(crate) fn sum_spans(bytes: &[u8], fields: &FieldTable, spans: &[Span]) -> (usize, f64) {
    Backend::current().sum_spans(bytes, fields, spans)
}
