//! Packing a column with AVX2: vectors join increments in twos or fours, and a `FieldWriter` writes those.

use super::avx2::Avx2;
use super::intrinsics::*;
use super::vector::Simd;
use crate::bits::{BitWriter, ones};
use crate::kernels::field_writer::{Extent, FieldWriter, Increments, missing_raw};
use crate::kernels::portable;

#[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt")]
pub fn pack(raws: &[u64], width: u32, can_miss: bool, out: &mut BitWriter) {
    let missing_raw = missing_raw(width, can_miss);
    let (Some(last), ..=0xFFFF_FFFF) = (raws.last_chunk(), missing_raw) else {
        return portable::pack(raws, width, can_miss, out);
    };
    // SAFETY: this function can only be called where its features are present.
    let simd = unsafe { Avx2::new() };
    let missing = _mm256_set1_epi32(missing_raw as i32);
    let Some(increments) =
        Increments::begin(extent(simd, raws, last, missing), width, missing_raw, out)
    else {
        return;
    };
    let width = increments.width;
    let (base, top) =
        (_mm256_set1_epi32(increments.base as i32), _mm256_set1_epi32(ones(width) as i32));
    // Eight increments as four fields, in the order 0, 2, 1, 3.
    let pairs = |raws: &[u64]| {
        let raws = narrow(simd, raws);
        let is_missing = _mm256_cmpeq_epi32(raws, missing);
        let eight = simd.and(simd.or(_mm256_sub_epi32(raws, base), is_missing), top);
        simd.or(_mm256_mul_epu32(eight, simd.splat(1 << width)), _mm256_srli_epi64::<32>(eight))
    };

    FieldWriter::append(out, raws.len() * width as usize, |writer| {
        let (mut rest, mut fields) = (raws, [0_u64; 4]);
        if width <= FieldWriter::MAX_WIDTH / 4 {
            while let Some((group, tail)) = rest.split_first_chunk::<16>() {
                let (a, b) = (pairs(group), pairs(&group[8..]));
                let firsts = _mm256_permute2x128_si256::<0x20>(a, b);
                let seconds = _mm256_permute2x128_si256::<0x31>(a, b);
                let shifted = _mm256_mul_epu32(firsts, simd.splat(1 << (2 * width)));
                simd.store(&mut fields, simd.or(shifted, seconds));
                for field in fields {
                    writer.put(field, 4 * width);
                }
                rest = tail;
            }
        }
        if width <= FieldWriter::MAX_WIDTH / 2 {
            while let Some((group, tail)) = rest.split_first_chunk::<8>() {
                simd.store(&mut fields, pairs(group));
                for lane in [0, 2, 1, 3] {
                    writer.put(fields[lane], 2 * width);
                }
                rest = tail;
            }
            rest = portable::put_groups::<2>(rest, increments, writer);
        }
        portable::put_groups::<1>(rest, increments, writer);
    });
}

/// Eight raw values in 32 bits each, in the order 0, 1, 4, 5, 2, 3, 6, 7.
#[inline]
#[target_feature(enable = "avx2")]
fn narrow(simd: Avx2, raws: &[u64]) -> __m256i {
    let (a, b) = (_mm256_castsi256_ps(simd.load(raws)), _mm256_castsi256_ps(simd.load(&raws[4..])));
    _mm256_castps_si256(_mm256_shuffle_ps::<0b10_00_10_00>(a, b))
}

#[inline]
#[target_feature(enable = "avx2")]
fn extent(simd: Avx2, raws: &[u64], last: &[u64; 8], missing: __m256i) -> Extent {
    let successor = |raws| simd.and(_mm256_add_epi32(raws, _mm256_set1_epi32(1)), missing);
    let last = narrow(simd, last);
    let (mut least, mut greatest, mut present_end) = (last, last, successor(last));
    for group in raws.as_chunks::<8>().0 {
        let raws = narrow(simd, group);
        least = _mm256_min_epu32(least, raws);
        greatest = _mm256_max_epu32(greatest, raws);
        present_end = _mm256_max_epu32(present_end, successor(raws));
    }
    Extent {
        least: (!maximum(_mm256_xor_si256(least, simd.splat(u64::MAX)))).into(),
        greatest: maximum(greatest).into(),
        present_end: maximum(present_end).into(),
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn maximum(eight: __m256i) -> u32 {
    let four = _mm_max_epu32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256::<1>(eight));
    let two = _mm_max_epu32(four, _mm_unpackhi_epi64(four, four));
    _mm_cvtsi128_si32(_mm_max_epu32(two, _mm_srli_epi64::<32>(two))) as u32
}
