//! Eight lanes, with AVX-512 F, BW and VBMI.
//!
//! The tests compile this file a second time, over a model of the intrinsics.

use super::intrinsics::{_mm512_castpd_si512 as si, _mm512_castsi512_pd as pd, *};
use super::patterns::Pattern;
use super::vector::{Lane, Simd};

/// The low six bytes of each lane.
const MANTISSA_BYTES: u64 = 0x3f3f_3f3f_3f3f_3f3f;

#[derive(Clone, Copy)]
pub struct Avx512(());

impl Avx512 {
    /// # Safety
    ///
    /// The processor must have AVX2, and AVX-512 F, BW and VBMI.
    #[inline(always)]
    pub unsafe fn new() -> Self {
        Self(())
    }
}

impl Simd for Avx512 {
    type Vector = __m512i;
    type Mask = __mmask8;
    const LANES: usize = 8;
    const GATHER_LENGTH: usize = 32;

    /// Joins two patterns of four. A byte with no source takes any, and the filler covers it.
    #[inline(always)]
    fn pattern(self, width: usize, bit: usize) -> (__m512i, __m512i) {
        let fifth = bit % 8 + 4 * width;
        let (low, high) = (Pattern::get(width, bit), Pattern::get(width, fifth));
        // SAFETY: `self` proves the instructions, and each array has 32 bytes.
        unsafe {
            let low_sources = _mm256_loadu_si256(low.sources.as_ptr().cast());
            let high_sources = _mm256_loadu_si256(high.sources.as_ptr().cast());
            let high_sources = _mm256_add_epi8(high_sources, _mm256_set1_epi8((fifth / 8) as i8));
            let low_fillers = _mm256_loadu_si256(low.fillers.as_ptr().cast());
            let high_fillers = _mm256_loadu_si256(high.fillers.as_ptr().cast());
            (
                _mm512_inserti64x4::<1>(_mm512_zextsi256_si512(low_sources), high_sources),
                _mm512_inserti64x4::<1>(_mm512_zextsi256_si512(low_fillers), high_fillers),
            )
        }
    }

    #[inline(always)]
    unsafe fn gather(self, bytes: *const u8, sources: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions, and the caller promises 32 bytes.
        unsafe {
            let loaded = _mm512_zextsi256_si512(_mm256_loadu_si256(bytes.cast()));
            _mm512_maskz_permutexvar_epi8(MANTISSA_BYTES, sources, loaded)
        }
    }

    #[inline(always)]
    unsafe fn read(self, lanes: *const impl Lane) -> __m512i {
        // SAFETY: `self` proves AVX-512 F, and the caller promises 64 bytes.
        unsafe { _mm512_loadu_si512(lanes.cast()) }
    }

    #[inline(always)]
    unsafe fn write(self, lanes: *mut impl Lane, vector: __m512i) {
        // SAFETY: `self` proves AVX-512 F, and the caller promises 64 bytes.
        unsafe { _mm512_storeu_si512(lanes.cast(), vector) }
    }

    #[inline(always)]
    fn mask_bits(self, mask: __mmask8) -> u64 {
        mask.into()
    }

    operations! {
        fn splat(bits: u64) -> __m512i = _mm512_set1_epi64(bits as i64);
        fn and(a: __m512i, b: __m512i) -> __m512i = _mm512_and_si512(a, b);
        fn or(a: __m512i, b: __m512i) -> __m512i = _mm512_or_si512(a, b);
        fn add(a: __m512i, b: __m512i) -> __m512i = _mm512_add_epi64(a, b);
        fn sub(a: __m512i, b: __m512i) -> __m512i = _mm512_sub_epi64(a, b);
        fn shift_left(a: __m512i, counts: __m512i) -> __m512i = _mm512_sllv_epi64(a, counts);
        fn shift_right(a: __m512i, counts: __m512i) -> __m512i = _mm512_srlv_epi64(a, counts);
        fn mul_u32(a: __m512i, b: __m512i) -> __m512i = _mm512_mul_epu32(a, b);
        fn add_f64(a: __m512i, b: __m512i) -> __m512i = si(_mm512_add_pd(pd(a), pd(b)));
        fn sub_f64(a: __m512i, b: __m512i) -> __m512i = si(_mm512_sub_pd(pd(a), pd(b)));
        fn mul_f64(a: __m512i, b: __m512i) -> __m512i = si(_mm512_mul_pd(pd(a), pd(b)));
        fn div_f64(a: __m512i, b: __m512i) -> __m512i = si(_mm512_div_pd(pd(a), pd(b)));
        fn mul_add_f64(a: __m512i, b: __m512i, c: __m512i) -> __m512i =
            si(_mm512_fmadd_pd(pd(a), pd(b), pd(c)));
        fn max_f64(a: __m512i, b: __m512i) -> __m512i = si(_mm512_max_pd(pd(a), pd(b)));
        fn trunc_f64(a: __m512i) -> __m512i =
            si(_mm512_roundscale_pd::<{ _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC }>(pd(a)));
        fn same_bits(a: __m512i, b: __m512i) -> __mmask8 = _mm512_cmpeq_epi64_mask(a, b);
        fn is_nan(a: __m512i) -> __mmask8 = _mm512_cmp_pd_mask::<_CMP_UNORD_Q>(pd(a), pd(a));
        fn select(mask: __mmask8, yes: __m512i, no: __m512i) -> __m512i =
            _mm512_mask_blend_epi64(mask, no, yes);
        fn any_sign(a: __m512i) -> bool = _mm512_cmplt_epi64_mask(a, _mm512_set1_epi64(0)) != 0;
        fn total(a: __m512i) -> u64 = _mm512_reduce_add_epi64(a) as u64;
        fn total_f64(a: __m512i) -> f64 = _mm512_reduce_add_pd(pd(a));
    }
}
