//! Four lanes, with AVX2 and FMA.

use super::intrinsics::{_mm256_castpd_si256 as si, _mm256_castsi256_pd as pd, *};
use super::patterns::Pattern;
use super::vector::{Lane, Simd};

#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    /// # Safety
    ///
    /// The processor must have AVX2 and FMA.
    #[inline(always)]
    pub unsafe fn new() -> Self {
        Self(())
    }
}

impl Simd for Avx2 {
    type Vector = __m256i;
    type Mask = __m256d;
    const LANES: usize = 4;
    const GATHER_LENGTH: usize = 16;

    #[inline(always)]
    fn pattern(self, width: usize, bit: usize) -> (__m256i, __m256i) {
        let pattern = Pattern::get(width, bit);
        // SAFETY: `self` proves AVX, and the array has 32 bytes.
        (
            unsafe { _mm256_loadu_si256(pattern.sources.as_ptr().cast()) },
            self.load(&pattern.fillers),
        )
    }

    #[inline(always)]
    unsafe fn gather(self, bytes: *const u8, sources: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2, and the caller promises 16 bytes.
        unsafe {
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.cast())), sources)
        }
    }

    #[inline(always)]
    unsafe fn read(self, lanes: *const impl Lane) -> __m256i {
        // SAFETY: `self` proves AVX, and the caller promises 32 bytes.
        unsafe { _mm256_loadu_si256(lanes.cast()) }
    }

    #[inline(always)]
    unsafe fn write(self, lanes: *mut impl Lane, vector: __m256i) {
        // SAFETY: `self` proves AVX, and the caller promises 32 bytes.
        unsafe { _mm256_storeu_si256(lanes.cast(), vector) }
    }

    operations! {
        fn splat(bits: u64) -> __m256i = _mm256_set1_epi64x(bits as i64);
        fn and(a: __m256i, b: __m256i) -> __m256i = _mm256_and_si256(a, b);
        fn or(a: __m256i, b: __m256i) -> __m256i = _mm256_or_si256(a, b);
        fn add(a: __m256i, b: __m256i) -> __m256i = _mm256_add_epi64(a, b);
        fn sub(a: __m256i, b: __m256i) -> __m256i = _mm256_sub_epi64(a, b);
        fn shift_left(a: __m256i, counts: __m256i) -> __m256i = _mm256_sllv_epi64(a, counts);
        fn shift_right(a: __m256i, counts: __m256i) -> __m256i = _mm256_srlv_epi64(a, counts);
        fn mul_u32(a: __m256i, b: __m256i) -> __m256i = _mm256_mul_epu32(a, b);
        fn add_f64(a: __m256i, b: __m256i) -> __m256i = si(_mm256_add_pd(pd(a), pd(b)));
        fn sub_f64(a: __m256i, b: __m256i) -> __m256i = si(_mm256_sub_pd(pd(a), pd(b)));
        fn mul_f64(a: __m256i, b: __m256i) -> __m256i = si(_mm256_mul_pd(pd(a), pd(b)));
        fn div_f64(a: __m256i, b: __m256i) -> __m256i = si(_mm256_div_pd(pd(a), pd(b)));
        fn mul_add_f64(a: __m256i, b: __m256i, c: __m256i) -> __m256i =
            si(_mm256_fmadd_pd(pd(a), pd(b), pd(c)));
        fn max_f64(a: __m256i, b: __m256i) -> __m256i = si(_mm256_max_pd(pd(a), pd(b)));
        fn trunc_f64(a: __m256i) -> __m256i =
            si(_mm256_round_pd::<{ _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC }>(pd(a)));
        fn same_bits(a: __m256i, b: __m256i) -> __m256d = pd(_mm256_cmpeq_epi64(a, b));
        fn is_nan(a: __m256i) -> __m256d = _mm256_cmp_pd::<_CMP_UNORD_Q>(pd(a), pd(a));
        fn select(mask: __m256d, yes: __m256i, no: __m256i) -> __m256i =
            si(_mm256_blendv_pd(pd(no), pd(yes), mask));
        fn mask_bits(mask: __m256d) -> u64 = _mm256_movemask_pd(mask) as u64;
        fn any_sign(a: __m256i) -> bool = _mm256_movemask_pd(pd(a)) != 0;
        fn total(a: __m256i) -> u64 = {
            let two = _mm_add_epi64(_mm256_castsi256_si128(a), _mm256_extracti128_si256::<1>(a));
            _mm_cvtsi128_si64(_mm_add_epi64(two, _mm_unpackhi_epi64(two, two))) as u64
        };
        fn total_f64(a: __m256i) -> f64 = {
            let two = _mm_add_pd(_mm256_castpd256_pd128(pd(a)), _mm256_extractf128_pd::<1>(pd(a)));
            _mm_cvtsd_f64(_mm_add_sd(two, _mm_unpackhi_pd(two, two)))
        };
    }
}
