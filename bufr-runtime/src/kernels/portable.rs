//! Kernels for any processor.
//!
//! Bits are moved in one pass and arithmetic is done in another that has no branches, which the
//! compiler turns into NEON or SSE2.

use super::field_writer::{Extent, FieldWriter, Increments, missing_raw};
use super::scaling::{Rounding, Scaling, TWO_52};
use super::{ColumnHead, FieldTable, Packed, Span, reference};
use crate::Coding;
use crate::bits::{self, BitWriter, ones};

/// Whether `mul_add` is an instruction, not a library call.
const HAS_FMA: bool = cfg!(any(target_arch = "aarch64", target_feature = "fma"));

/// How many values go through both passes together, so as to stay in the nearest cache.
const BLOCK: usize = 512;

/// The bits that an eight-byte load is sure to hold, wherever in a byte they start.
const LOAD_WIDTH: u32 = 57;

#[inline(never)]
pub fn fill_f64(raw: u64, coding: &Coding, out: &mut [f64]) {
    out.fill(coding.to_f64(raw));
}

#[inline(never)]
pub fn unpack_f64(bytes: &[u8], head: &ColumnHead, coding: &Coding, out: &mut [f64]) {
    if head.width == 0 {
        return fill_f64(head.base, coding, out);
    }
    let (column, coding) = (head.in_data(bytes), *coding);
    let Some(scaling) = Scaling::new(&column, coding) else {
        return reference::unpack_f64(column, coding, out);
    };
    let Scaling { high, low, .. } = scaling;
    for (index, block) in out.chunks_mut(BLOCK).enumerate() {
        read_increments(column.skip(index * BLOCK), block, |n| {
            f64::from_bits(TWO_52.to_bits() | n)
        });
        if coding.scale <= 0 {
            scale(block, scaling, |digits| digits * high);
        } else if HAS_FMA {
            scale(block, scaling, |digits| digits.mul_add(high, digits * low));
        } else {
            let power = crate::decimal::POWERS_OF_TEN[coding.scale as usize];
            scale(block, scaling, |digits| digits / power);
        }
    }
}

#[inline(always)]
fn scale(values: &mut [f64], scaling: Scaling, apply: impl Fn(f64) -> f64) {
    let Scaling { offset, top, second_top, top_value, .. } = scaling;
    let (bias, second_top) = (TWO_52 - offset, second_top.unwrap_or(top));
    for value in values {
        let digits = *value - bias;
        let scaled = apply(digits);
        *value = if (digits == top) | (digits == second_top) { top_value } else { scaled };
    }
}

#[inline(always)]
fn read_increments<T>(column: Packed<'_>, out: &mut [T], convert: impl Fn(u64) -> T) {
    let done = if column.width <= LOAD_WIDTH / 4 {
        read_groups::<4, T>(column, out, &convert)
    } else if column.width <= LOAD_WIDTH / 2 {
        read_groups::<2, T>(column, out, &convert)
    } else {
        0
    };
    for (subset, slot) in out.iter_mut().enumerate().skip(done) {
        *slot = convert(bits::read(column.bytes, column.skip(subset).bit, column.width));
    }
}

/// Takes `N` increments from each load, as far as loads fit. Returns how many it took.
#[inline(always)]
fn read_groups<const N: usize, T>(
    column: Packed<'_>,
    out: &mut [T],
    convert: impl Fn(u64) -> T,
) -> usize {
    let mut done = 0;
    for group in out.as_chunks_mut::<N>().0 {
        let bit = column.skip(done).bit;
        let Some(word) = column.bytes.get(bit / 8..bit / 8 + 8).and_then(<[u8]>::first_chunk)
        else {
            break;
        };
        let mut word = u64::from_be_bytes(*word) << (bit % 8);
        for slot in group {
            word = word.rotate_left(column.width);
            *slot = convert(word & ones(column.width));
        }
        done += N;
    }
    done
}

pub fn pack_f64(
    values: &[f64],
    coding: Coding,
    needs_whole: bool,
    raws: &mut [u64],
    out: &mut BitWriter,
) -> bool {
    pack_f64_with(
        values,
        coding,
        needs_whole,
        raws,
        out,
        |raws| quantize(values, coding, raws).is_ok(),
        |raws, out| pack(raws, coding.width.into(), coding.can_miss, out),
    )
}

/// What `pack_f64` is at every level. Its own loops vectorise with the caller's instructions.
#[inline(always)]
pub fn pack_f64_with(
    values: &[f64],
    coding: Coding,
    needs_whole: bool,
    raws: &mut [u64],
    out: &mut BitWriter,
    quantize: impl FnOnce(&mut [u64]) -> bool,
    pack: impl FnOnce(&[u64], &mut BitWriter),
) -> bool {
    let (Some(&first), Some(last)) = (values.first(), values.last()) else { return false };
    let differing = |bits, value: &f64| bits | value.to_bits() ^ first.to_bits();
    // Half the columns of real messages are constant.
    if differing(0, last) == 0 && values.iter().fold(0, differing) == 0 {
        let raw = match first.is_nan() {
            true => coding.can_miss.then(|| coding.ones()),
            false => coding.raw_from_f64(first).filter(|_| !(needs_whole && has_fraction(first))),
        };
        let Some(raw) = raw else { return false };
        raws[0] = raw;
        out.put(raw, coding.width.into());
        out.put(0, 6);
        return true;
    }
    let has_fractions = || values.iter().fold(false, |any, &value| any | has_fraction(value));
    if needs_whole && has_fractions() || !quantize(raws) {
        return false;
    }
    pack(raws, out);
    true
}

/// False for NaN. It may be true of a whole number beyond 2^51, which then goes to the checked encoder.
#[inline(always)]
pub fn has_fraction(value: f64) -> bool {
    // A sum this large has no bits left for a fraction. Unlike `fract`, this vectorises anywhere.
    const LARGE: f64 = (3_u64 << 51) as f64;
    (value + LARGE - LARGE - value).abs() > 0.0
}

pub fn quantize(values: &[f64], coding: Coding, out: &mut [u64]) -> Result<(), usize> {
    let fits = match Rounding::new(coding) {
        Some(Rounding { power, bias }) if coding.scale < 0 => {
            round(values, coding, bias, out, |value| value / power)
        }
        Some(Rounding { power, bias }) => round(values, coding, bias, out, |value| value * power),
        None => false,
    };
    if fits { Ok(()) } else { reference::quantize(values, coding, out) }
}

/// Returns whether every value was in range.
#[inline(always)]
fn round(
    values: &[f64],
    coding: Coding,
    bias: f64,
    out: &mut [u64],
    scale: impl Fn(f64) -> f64,
) -> bool {
    let (max_raw, mut signs) = (coding.max_raw(), 0);
    for (&value, slot) in values.iter().zip(out) {
        let scaled = scale(value);
        let digits = floor(scaled.abs() + Rounding::NEARLY_HALF).copysign(scaled);
        let raw = (digits + bias).to_bits().wrapping_sub(TWO_52.to_bits());
        let missing = u64::from(value.is_nan() & coding.can_miss).wrapping_neg();
        signs |= (raw | max_raw.wrapping_sub(raw)) & !missing;
        *slot = raw & !missing | coding.ones() & missing;
    }
    signs >> 63 == 0
}

/// Rounds down what is from 0 to 2^52, and leaves larger numbers large.
#[inline(always)]
fn floor(value: f64) -> f64 {
    if cfg!(any(target_arch = "aarch64", target_feature = "sse4.1")) {
        return value.floor();
    }
    let nearest = (value + TWO_52) - TWO_52;
    nearest - if nearest > value { 1.0 } else { 0.0 }
}

pub fn pack(raws: &[u64], width: u32, can_miss: bool, out: &mut BitWriter) {
    let missing = missing_raw(width, can_miss);
    if missing > ones(FieldWriter::MAX_WIDTH) || raws.is_empty() {
        return reference::pack(raws, width, can_miss, out);
    }
    let Some(increments) = Increments::begin(extent(raws, missing), width, missing, out) else {
        return;
    };
    FieldWriter::append(out, raws.len() * increments.width as usize, |writer| {
        let mut rest = raws;
        if increments.width <= FieldWriter::MAX_WIDTH / 4 {
            rest = put_groups::<4>(rest, increments, writer);
        } else if increments.width <= FieldWriter::MAX_WIDTH / 2 {
            rest = put_groups::<2>(rest, increments, writer);
        }
        put_groups::<1>(rest, increments, writer);
    });
}

fn extent(raws: &[u64], missing: u64) -> Extent {
    let first = raws[0];
    if raws.iter().fold(0, |differing, raw| differing | raw ^ first) == 0 {
        return Extent { least: first, greatest: first, present_end: (first + 1) & missing };
    }
    let mut extent = Extent { least: missing, greatest: 0, present_end: 0 };
    for &raw in raws {
        extent.least = extent.least.min(raw);
        extent.greatest = extent.greatest.max(raw);
        extent.present_end = extent.present_end.max((raw + 1) & missing);
    }
    extent
}

/// Writes `N` increments to a field. Returns the raw values left over.
#[inline(always)]
pub fn put_groups<'a, const N: usize>(
    raws: &'a [u64],
    increments: Increments,
    writer: &mut FieldWriter<'_>,
) -> &'a [u64] {
    let (groups, rest) = raws.as_chunks::<N>();
    for group in groups {
        let field =
            group.iter().fold(0, |field, &raw| field << increments.width | increments.of(raw));
        writer.put(field, N as u32 * increments.width);
    }
    rest
}

#[inline(never)]
pub fn presence(values: &[f64]) -> u64 {
    values.iter().rfold(0, |word, value| word << 1 | u64::from(!value.is_nan()))
}

pub fn sum_present(values: &[f64]) -> (usize, f64) {
    let (mut counts, mut sums) = ([0_u64; 8], [0.0; 8]);
    let mut add = |values: &[f64]| {
        for ((value, count), sum) in values.iter().zip(&mut counts).zip(&mut sums) {
            *count += u64::from(!value.is_nan());
            *sum += if value.is_nan() { 0.0 } else { *value };
        }
    };
    let (groups, rest) = values.as_chunks::<8>();
    groups.iter().for_each(|group| add(group));
    add(rest);
    (counts.iter().sum::<u64>() as usize, sums.iter().sum())
}

#[inline(never)]
pub fn sum_spans(bytes: &[u8], fields: &FieldTable, spans: &[Span]) -> (usize, f64) {
    let (mut count, mut sum) = (0, 0.0);
    for span in spans {
        let round_bits = fields.bits(span.first, span.end) as usize;
        for leaf in span.first as usize..span.end as usize {
            let (width, missing) = (64 - fields.shifts[leaf] as u32, fields.missing[leaf]);
            let (bias, multiplier, divisor) =
                (fields.biases[leaf], fields.multipliers[leaf], fields.divisors[leaf]);
            let mut bit = (span.bit + fields.bits(span.first, leaf as u32)) as usize;
            for _ in 0..span.rounds {
                let raw = bits::read(bytes, bit, width % 32);
                let value = (f64::from_bits(TWO_52.to_bits() | raw) - bias) * multiplier / divisor;
                // A missing value counts as 0, which spares a branch that cannot be predicted.
                sum += f64::from_bits(value.to_bits() & u64::from(raw != missing).wrapping_neg());
                count += usize::from(raw != missing);
                bit += round_bits;
            }
        }
    }
    (count, sum)
}
