//! The loops, for vectors of any number of 64-bit lanes.
//!
//! Everything here is inlined into a function that has the instructions enabled, so there are no
//! closures: those would be compiled without. A column ends with a vector that overlaps the one
//! before, not with a scalar loop.

use super::patterns::MAX_WIDTH;
use crate::Coding;

use crate::kernels::scaling::{Rounding, Scaling, TWO_52, product};
use crate::kernels::{ColumnHead, Packed, portable, reference};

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
    /// Shifts each lane by its own count, which is below 64.
    fn shift_left(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;
    fn shift_right(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;
    /// Multiplies the low halves.
    fn mul_u32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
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
    /// A bit for each lane.
    fn mask_bits(self, mask: Self::Mask) -> u64;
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

/// Turns increments into values, once they are doubles.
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

    #[inline(always)]
    fn finish(self, simd: S, digits: S::Vector) -> S::Vector {
        let mut values = simd.mul_add_f64(digits, self.high, simd.mul_f64(digits, self.low));
        if SECOND_TOP {
            values = simd.select(simd.same_bits(digits, self.tops[1]), self.top_value, values);
        }
        simd.select(simd.same_bits(digits, self.tops[0]), self.top_value, values)
    }
}

/// `out` has at least `S::LANES` places.
#[inline(always)]
pub fn unpack_f64<S: Simd>(
    simd: S,
    bytes: &[u8],
    head: &ColumnHead,
    coding: &Coding,
    out: &mut [f64],
) {
    let column = head.in_data(bytes);
    let done = match Scaling::new(&column, *coding) {
        Some(scaling) if scaling.second_top.is_none() => {
            unpack(simd, column, ToF64::<S, false>::new(simd, scaling), out)
        }
        Some(scaling) => unpack(simd, column, ToF64::<S, true>::new(simd, scaling), out),
        None => false,
    };
    if !done {
        std::hint::cold_path();
        portable::unpack_f64(bytes, head, coding, out);
    }
}

/// `out` has at least `S::LANES` places.
#[inline(always)]
pub fn fill_f64<S: Simd>(simd: S, raw: u64, coding: &Coding, out: &mut [f64]) {
    let value = match coding.is_missing(raw) {
        true => Some(f64::NAN),
        false => product(coding.decimal(raw)),
    };
    let Some(value) = value else { return portable::fill_f64(raw, coding, out) };
    let (vector, last) = (simd.splat_f64(value), out.len() - S::LANES);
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
    unsafe fn unpack<const SECOND_TOP: bool>(
        self,
        simd: S,
        bytes: *const u8,
        then: ToF64<S, SECOND_TOP>,
        out: *mut f64,
    ) {
        // SAFETY: the caller's promise.
        unsafe {
            let filled = simd.or(simd.gather(bytes, self.sources), self.fillers);
            simd.write(out, then.finish(simd, simd.sub_f64(filled, self.bias)));
        }
    }
}

/// Whether `length` bytes can be loaded from where any increment up to the `last`th starts.
#[inline(always)]
fn is_loadable(column: Packed<'_>, last: usize, length: usize) -> bool {
    // `last` is within a slice of lanes and the width is below 32, so this cannot overflow.
    column.bit / 8 + last.div_ceil(8) * column.width as usize + length <= column.bytes.len()
}

/// False if the column is too wide, or too near the end of the bytes for whole loads.
#[inline(always)]
fn unpack<S: Simd, const SECOND_TOP: bool>(
    simd: S,
    column: Packed<'_>,
    then: ToF64<S, SECOND_TOP>,
    out: &mut [f64],
) -> bool {
    let Some(last) = out.len().checked_sub(S::LANES) else { return false };
    if !(1..=MAX_WIDTH).contains(&column.width) || !is_loadable(column, last, S::GATHER_LENGTH) {
        return false;
    }
    // Eight increments fill whole bytes, so every other vector starts at the same place in a byte.
    let (width, offset) = (column.width as usize, then.offset);
    let (even_bit, odd_bit, last_bit) =
        (column.bit, column.skip(S::LANES).bit, column.skip(last).bit);
    let even = Phase::new(simd, width, even_bit, offset);
    let odd = if S::LANES == 8 { even } else { Phase::new(simd, width, odd_bit, offset) };
    let (bytes, out) = (column.bytes.as_ptr(), out.as_mut_ptr());

    // SAFETY: each vector starts at a subset no later than `last`. Its load therefore starts at a
    // byte that `is_loadable` has checked, and its store ends within `out`.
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
    true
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
pub fn presence<S: Simd>(simd: S, values: &[f64]) -> u64 {
    let last = values.len() - S::LANES;
    let mut absent = simd.mask_bits(simd.is_nan(simd.load(&values[last..]))) << last;
    for (index, lanes) in values.chunks_exact(S::LANES).enumerate() {
        absent |= simd.mask_bits(simd.is_nan(simd.load(lanes))) << (index * S::LANES);
    }
    !absent & u64::MAX >> (64 - values.len())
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
