//! Simple loops that define what each kernel must give.

use super::Packed;
use crate::Coding;
use crate::bits::{BitWriter, ones};

#[inline(never)]
pub fn unpack_f64(column: Packed<'_>, coding: Coding, out: &mut [f64]) {
    for (subset, slot) in out.iter_mut().enumerate() {
        *slot = coding.to_f64(column.raw(subset, coding));
    }
}

#[inline(never)]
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

#[inline(never)]
pub fn pack(raws: &[u64], width: u32, can_miss: bool, out: &mut BitWriter) {
    let is_missing = |raw: u64| can_miss && raw == ones(width);
    let least = raws.iter().copied().min().unwrap_or(ones(width));
    out.put(least, width);
    if raws.iter().all(|&raw| raw == least) {
        return out.put(0, 6);
    }
    let greatest = raws.iter().copied().filter(|&raw| !is_missing(raw)).max().unwrap_or(least);
    // Six bits cannot state 64. The one increment of all ones left then is also the true one.
    let increment_width = ((greatest - least + 1).ilog2() + 1).min(63);
    out.put(u64::from(increment_width), 6);
    for &raw in raws {
        out.put(if is_missing(raw) { ones(increment_width) } else { raw - least }, increment_width);
    }
}
