//! Packing a column with AVX2: vectors join increments in twos or fours, and a `Run` writes those.

use super::avx2::Avx2;
use super::intrinsics::*;
use super::vector::Simd;
use crate::bits::{BitWriter, ones};
use crate::kernels::portable;
use crate::kernels::run::{Extent, Increments, Run};

#[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt")]
pub fn pack(raws: &[u64], width: u32, out: &mut BitWriter) {
    // AVX2 has a minimum and a maximum only for lanes of up to 32 bits.
    if width > 32 || raws.len() < Avx2::LANES {
        return portable::pack(raws, width, out);
    }
    // SAFETY: this function can only be called where its features are present.
    let simd = unsafe { Avx2::new() };
    let Some(increments) = Increments::begin(extent(simd, raws, width), width, out) else {
        return;
    };
    let width = increments.width;
    let (base, missing) = (simd.splat(increments.base), simd.splat(increments.missing));
    let top = simd.splat(ones(width));
    let four = |raws: &[u64]| {
        let raws = simd.load(raws);
        simd.select(simd.same_bits(raws, missing), top, simd.sub(raws, base))
    };
    let eight = |raws: &[u64]| join(four(raws), four(&raws[4..]), simd.splat(width.into()));
    let put = |run: &mut Run<'_>, fields, width| {
        let mut lanes = [0_u64; 4];
        simd.store(&mut lanes, fields);
        for lane in lanes {
            run.put(lane, width);
        }
    };

    Run::append(out, raws.len() * width as usize, |run| {
        let mut rest = raws;
        if width <= Run::MAX_WIDTH / 4 {
            while let Some((group, tail)) = rest.split_first_chunk::<16>() {
                let fields = join(eight(group), eight(&group[8..]), simd.splat((2 * width).into()));
                put(run, fields, 4 * width);
                rest = tail;
            }
        }
        if width <= Run::MAX_WIDTH / 2 {
            while let Some((group, tail)) = rest.split_first_chunk::<8>() {
                put(run, eight(group), 2 * width);
                rest = tail;
            }
            rest = portable::put_groups::<2>(rest, increments, run);
        }
        portable::put_groups::<1>(rest, increments, run);
    });
}

/// Joins eight fields of `width` bits into four, in order.
#[inline]
#[target_feature(enable = "avx2")]
fn join(a: __m256i, b: __m256i, width: __m256i) -> __m256i {
    let firsts = _mm256_sllv_epi64(_mm256_unpacklo_epi64(a, b), width);
    _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_or_si256(firsts, _mm256_unpackhi_epi64(a, b)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn extent(simd: Avx2, raws: &[u64], width: u32) -> Extent {
    let (one, missing) = (simd.splat(1), simd.splat(ones(width)));
    let successor = |raws| simd.and(simd.add(raws, one), missing);
    let last = simd.load(&raws[raws.len() - Avx2::LANES..]);
    let (mut least, mut greatest, mut present_end) = (last, last, successor(last));
    for lanes in raws.as_chunks::<4>().0 {
        let raws = simd.load(lanes);
        least = _mm256_min_epu32(least, raws);
        greatest = _mm256_max_epu32(greatest, raws);
        present_end = _mm256_max_epu32(present_end, successor(raws));
    }
    let maximum = |four| {
        let two = _mm_max_epu32(_mm256_castsi256_si128(four), _mm256_extracti128_si256::<1>(four));
        _mm_cvtsi128_si64(_mm_max_epu32(two, _mm_unpackhi_epi64(two, two))) as u64
    };
    Extent {
        least: ones(width) - maximum(simd.sub(missing, least)),
        greatest: maximum(greatest),
        present_end: maximum(present_end),
    }
}
