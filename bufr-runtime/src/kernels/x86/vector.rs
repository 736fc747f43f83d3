//! The loops, for vectors of any number of 64-bit lanes.
//!
//! Everything here is inlined into a function that has the instructions enabled, so there are no
//! closures: those would be compiled without. A column ends with a vector that overlaps the one
//! before, not with a scalar loop.

use super::patterns::MAX_WIDTH;
use crate::Coding;
use crate::bits::ones;
use crate::kernels::scaling::{Rounding, Scaling, TWO_52};
use crate::kernels::{Packed, portable, reference};

/// What a lane holds: eight bytes, of which every pattern is valid.
pub trait Lane: Copy {}
impl Lane for u64 {}
impl Lane for f64 {}

/// An instruction set. A value of the type proves that the processor has it.
pub trait Simd: Copy {
    type Vector: Copy;
    type Mask: Copy;
    /// 4 or 8.
    const LANES: usize;
    /// How many bytes `gather` reads.
    const GATHER_LENGTH: usize;

    /// The byte sources and fillers for increments that start at `bit`; see `patterns`.
    fn pattern(self, width: usize, bit: usize) -> (Self::Vector, Self::Vector);

    /// # Safety
    ///
    /// `GATHER_LENGTH` bytes must be readable.
    unsafe fn gather(self, bytes: *const u8, sources: Self::Vector) -> Self::Vector;

    /// # Safety
    ///
    /// `LANES` lanes must be readable.
    unsafe fn read(self, lanes: *const impl Lane) -> Self::Vector;

    /// # Safety
    ///
    /// `LANES` lanes must be writable.
    unsafe fn write(self, lanes: *mut impl Lane, vector: Self::Vector);

    fn splat(self, bits: u64) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add_f64(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub_f64(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_f64(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn div_f64(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_add_f64(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// Gives `b` where either is NaN.
    fn max_f64(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn trunc_f64(self, a: Self::Vector) -> Self::Vector;
    fn same_bits(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;
    fn is_nan(self, a: Self::Vector) -> Self::Mask;
    fn select(self, mask: Self::Mask, yes: Self::Vector, no: Self::Vector) -> Self::Vector;
    fn any_sign(self, a: Self::Vector) -> bool;
    fn total(self, a: Self::Vector) -> u64;
    fn total_f64(self, a: Self::Vector) -> f64;

    #[inline(always)]
    fn splat_f64(self, value: f64) -> Self::Vector {
        self.splat(value.to_bits())
    }

    #[inline(always)]
    fn load(self, lanes: &[impl Lane]) -> Self::Vector {
        // SAFETY: the slice has just been cut to that length.
        unsafe { self.read(lanes[..Self::LANES].as_ptr()) }
    }

    #[inline(always)]
    fn store(self, lanes: &mut [impl Lane], vector: Self::Vector) {
        // SAFETY: the slice has just been cut to that length.
        unsafe { self.write(lanes[..Self::LANES].as_mut_ptr(), vector) }
    }
}

/// What is done with increments once they are doubles.
trait Finish<S: Simd>: Copy {
    /// What to add to each increment.
    fn offset(self) -> S::Vector;
    fn finish(self, simd: S, sums: S::Vector) -> S::Vector;
}

#[derive(Clone, Copy)]
struct ToF64<S: Simd, const SECOND_TOP: bool> {
    offset: S::Vector,
    high: S::Vector,
    low: S::Vector,
    tops: [S::Vector; 2],
    top_value: S::Vector,
}

impl<S: Simd, const SECOND_TOP: bool> ToF64<S, SECOND_TOP> {
    #[inline(always)]
    fn new(simd: S, scaling: Scaling) -> Self {
        let second_top = scaling.second_top.unwrap_or(scaling.top);
        Self {
            offset: simd.splat_f64(scaling.offset),
            high: simd.splat_f64(scaling.high),
            low: simd.splat_f64(scaling.low),
            tops: [simd.splat_f64(scaling.top), simd.splat_f64(second_top)],
            top_value: simd.splat_f64(scaling.top_value),
        }
    }
}

impl<S: Simd, const SECOND_TOP: bool> Finish<S> for ToF64<S, SECOND_TOP> {
    #[inline(always)]
    fn offset(self) -> S::Vector {
        self.offset
    }

    #[inline(always)]
    fn finish(self, simd: S, digits: S::Vector) -> S::Vector {
        let mut values = simd.mul_add_f64(digits, self.high, simd.mul_f64(digits, self.low));
        if SECOND_TOP {
            values = simd.select(simd.same_bits(digits, self.tops[1]), self.top_value, values);
        }
        simd.select(simd.same_bits(digits, self.tops[0]), self.top_value, values)
    }
}

#[derive(Clone, Copy)]
struct ToRaw<S: Simd> {
    zero: S::Vector,
    two_52: S::Vector,
    /// The base, less the bits of 2^52.
    base: S::Vector,
    top: S::Vector,
    all_ones: S::Vector,
}

impl<S: Simd> Finish<S> for ToRaw<S> {
    #[inline(always)]
    fn offset(self) -> S::Vector {
        self.zero
    }

    #[inline(always)]
    fn finish(self, simd: S, increments: S::Vector) -> S::Vector {
        let raws = simd.add(simd.add_f64(increments, self.two_52), self.base);
        simd.select(simd.same_bits(increments, self.top), self.all_ones, raws)
    }
}

/// `out` has at least `S::LANES` places.
#[inline(always)]
pub fn unpack_f64<S: Simd>(simd: S, column: Packed<'_>, coding: Coding, out: &mut [f64]) {
    if column.width == 0 {
        return fill(simd, coding.to_f64(column.base).to_bits(), out);
    }
    let done = match Scaling::new(&column, coding) {
        Some(scaling) if scaling.second_top.is_none() => {
            unpack(simd, column, ToF64::<S, false>::new(simd, scaling), out)
        }
        Some(scaling) => unpack(simd, column, ToF64::<S, true>::new(simd, scaling), out),
        None => 0,
    };
    if done < out.len() {
        std::hint::cold_path();
        portable::unpack_f64(column.skip(done), coding, &mut out[done..]);
    }
}

/// `out` has at least `S::LANES` places.
#[inline(always)]
pub fn unpack_raw<S: Simd>(simd: S, column: Packed<'_>, coding: Coding, out: &mut [u64]) {
    if column.width == 0 {
        return fill(simd, column.base, out);
    }
    let to_raw = ToRaw::<S> {
        zero: simd.splat(0),
        two_52: simd.splat_f64(TWO_52),
        base: simd.splat(column.base.wrapping_sub(TWO_52.to_bits())),
        top: simd.splat_f64(ones(column.width) as i64 as f64),
        all_ones: simd.splat(coding.ones()),
    };
    let done = unpack(simd, column, to_raw, out);
    if done < out.len() {
        std::hint::cold_path();
        portable::unpack_raw(column.skip(done), coding, &mut out[done..]);
    }
}

#[inline(always)]
fn fill<S: Simd>(simd: S, bits: u64, out: &mut [impl Lane]) {
    let (vector, last) = (simd.splat(bits), out.len() - S::LANES);
    simd.store(out, vector);
    simd.store(&mut out[last..], vector);
    // Stores that straddle cache lines cost double, so those in between are aligned.
    let skipped = out.as_ptr().addr().wrapping_neg() / 8 % S::LANES;
    for lanes in out[skipped..].chunks_exact_mut(S::LANES) {
        simd.store(lanes, vector);
    }
}

/// Reads vectors of increments that start at one place within a byte.
#[derive(Clone, Copy)]
struct Phase<S: Simd> {
    sources: S::Vector,
    fillers: S::Vector,
    /// The fillers less the offset: exact, as an offset below 2^40 cannot raise their exponents.
    bias: S::Vector,
}

impl<S: Simd> Phase<S> {
    #[inline(always)]
    fn new(simd: S, width: usize, bit: usize, offset: S::Vector) -> Self {
        let (sources, fillers) = simd.pattern(width, bit);
        Self { sources, fillers, bias: simd.sub_f64(fillers, offset) }
    }

    /// # Safety
    ///
    /// As for [`Simd::gather`] and [`Simd::write`].
    #[inline(always)]
    unsafe fn unpack(self, simd: S, bytes: *const u8, then: impl Finish<S>, out: *mut impl Lane) {
        // SAFETY: the caller's promise.
        unsafe {
            let filled = simd.or(simd.gather(bytes, self.sources), self.fillers);
            simd.write(out, then.finish(simd, simd.sub_f64(filled, self.bias)));
        }
    }
}

/// For how many of `count` increments, of at most 32 bits, `length` bytes can be loaded.
#[inline(always)]
fn loadable(column: Packed<'_>, count: usize, length: usize) -> usize {
    // `count` is the length of a slice of lanes, so this cannot overflow.
    if column.bit / 8 + count * 4 + length <= column.bytes.len() {
        return count;
    }
    std::hint::cold_path();
    let starts = column.bytes.len().saturating_sub(length - 1).saturating_mul(8);
    count.min(starts.saturating_sub(column.bit) / column.width as usize)
}

/// Unpacks as much of the column as whole loads can reach. Returns how many values that was.
#[inline(always)]
fn unpack<S: Simd>(
    simd: S,
    column: Packed<'_>,
    then: impl Finish<S>,
    out: &mut [impl Lane],
) -> usize {
    if !(1..=MAX_WIDTH).contains(&column.width) {
        return 0;
    }
    let count = loadable(column, out.len(), S::GATHER_LENGTH);
    let Some(last) = count.checked_sub(S::LANES) else {
        return 0;
    };
    // Eight increments fill whole bytes, so every other vector starts at the same place in a byte.
    let (width, offset) = (column.width as usize, then.offset());
    let (even_bit, odd_bit, last_bit) =
        (column.bit, column.skip(S::LANES).bit, column.skip(last).bit);
    let even = Phase::new(simd, width, even_bit, offset);
    let odd = if S::LANES == 8 { even } else { Phase::new(simd, width, odd_bit, offset) };
    let (bytes, out) = (column.bytes.as_ptr(), out.as_mut_ptr());

    // SAFETY: each vector starts at a subset no later than `last`. Its load therefore starts at the
    // byte of a loadable increment, and its store ends by `count`, which is within `out`.
    unsafe {
        let (mut subset, mut byte) = (0, 0);
        while subset + S::LANES < last {
            even.unpack(simd, bytes.add(even_bit / 8 + byte), then, out.add(subset));
            odd.unpack(simd, bytes.add(odd_bit / 8 + byte), then, out.add(subset + S::LANES));
            subset += 2 * S::LANES;
            byte += S::LANES / 4 * width;
        }
        if subset < last {
            even.unpack(simd, bytes.add(even_bit / 8 + byte), then, out.add(subset));
        }
        let ending = Phase::new(simd, width, last_bit, offset);
        ending.unpack(simd, bytes.add(last_bit / 8), then, out.add(last));
    }
    count
}

#[inline(always)]
pub fn quantize<S: Simd>(
    simd: S,
    values: &[f64],
    coding: Coding,
    out: &mut [u64],
) -> Result<(), usize> {
    let count = values.len().min(out.len());
    let (values, out) = (&values[..count], &mut out[..count]);
    let fits = match Rounding::new(coding) {
        Some(rounding) if count >= S::LANES && coding.scale < 0 => {
            round::<S, true>(simd, values, coding, rounding, out)
        }
        Some(rounding) if count >= S::LANES => {
            round::<S, false>(simd, values, coding, rounding, out)
        }
        _ => false,
    };
    if fits { Ok(()) } else { reference::quantize(values, coding, out) }
}

/// Returns whether every value was in range.
#[inline(always)]
fn round<S: Simd, const DIVIDE: bool>(
    simd: S,
    values: &[f64],
    coding: Coding,
    rounding: Rounding,
    out: &mut [u64],
) -> bool {
    let (power, bias) = (simd.splat_f64(rounding.power), simd.splat_f64(rounding.bias));
    let (sign_bit, nearly_half) = (simd.splat_f64(-0.0), simd.splat_f64(Rounding::NEARLY_HALF));
    let (two_52, all_ones) = (simd.splat_f64(TWO_52), simd.splat(coding.ones()));
    // Where nothing can be missing, NaN gets bits beyond the width like any value out of range.
    let missing = if coding.can_miss { all_ones } else { sign_bit };
    let (mut all_bits, mut greatest) = (simd.splat(0), two_52);
    macro_rules! round {
        ($values:expr, $out:expr) => {{
            let values = simd.load($values);
            let scaled =
                if DIVIDE { simd.div_f64(values, power) } else { simd.mul_f64(values, power) };
            let nudged = simd.add_f64(scaled, simd.or(simd.and(values, sign_bit), nearly_half));
            let biased = simd.add_f64(simd.trunc_f64(nudged), bias);
            let raws = simd.select(simd.is_nan(values), missing, simd.sub(biased, two_52));
            simd.store($out, raws);
            all_bits = simd.or(all_bits, raws);
            greatest = simd.max_f64(biased, greatest);
        }};
    }
    for (values, out) in values.chunks_exact(S::LANES).zip(out.chunks_exact_mut(S::LANES)) {
        round!(values, out);
    }
    let last = values.len() - S::LANES;
    round!(&values[last..], &mut out[last..]);

    let beyond_width = simd.or(all_bits, simd.sub(all_ones, all_bits));
    let headroom = simd.sub(simd.splat(TWO_52.to_bits() + coding.max_raw()), greatest);
    !simd.any_sign(simd.or(beyond_width, headroom))
}

#[inline(always)]
pub fn sum_present<S: Simd>(simd: S, values: &[f64]) -> (usize, f64) {
    let (zero, minus_one) = (simd.splat(0), simd.splat(u64::MAX));
    // Four sums hide the latency of an addition.
    let (mut sums, mut absent) = ([zero; 4], zero);
    macro_rules! add {
        ($sum:expr, $lanes:expr) => {{
            let vector = simd.load($lanes);
            let is_nan = simd.is_nan(vector);
            $sum = simd.add_f64($sum, simd.select(is_nan, zero, vector));
            absent = simd.sub(absent, simd.select(is_nan, minus_one, zero));
        }};
    }
    let mut groups = values.chunks_exact(4 * S::LANES);
    for group in &mut groups {
        for (sum, lanes) in sums.iter_mut().zip(group.chunks_exact(S::LANES)) {
            add!(*sum, lanes);
        }
    }
    let mut vectors = groups.remainder().chunks_exact(S::LANES);
    for lanes in &mut vectors {
        add!(sums[0], lanes);
    }
    let sums = simd.add_f64(simd.add_f64(sums[0], sums[1]), simd.add_f64(sums[2], sums[3]));
    let (mut count, mut sum) = (values.len() - simd.total(absent) as usize, simd.total_f64(sums));
    for &value in vectors.remainder() {
        count -= usize::from(value.is_nan());
        sum += if value.is_nan() { 0.0 } else { value };
    }
    (count, sum)
}
