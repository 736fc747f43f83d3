//! What Intel documents for each intrinsic that the AVX-512 kernels use.
//!
//! They are `unsafe` only so that calls read the same as those of the real ones.

#![allow(non_camel_case_types)]

pub use std::arch::x86_64::{__mmask8, _CMP_UNORD_Q, _MM_FROUND_NO_EXC, _MM_FROUND_TO_ZERO};
use std::array::from_fn;

pub type __m256i = [u8; 32];
pub type __m512i = [i64; 8];
pub type __m512d = [f64; 8];

fn to_bytes(a: __m512i) -> [u8; 64] {
    from_fn(|index| a[index / 8].to_le_bytes()[index % 8])
}

fn from_bytes(bytes: &[u8]) -> __m512i {
    let (lanes, _) = bytes.as_chunks();
    from_fn(|lane| lanes.get(lane).map_or(0, |&lane| i64::from_le_bytes(lane)))
}

fn mask(test: impl Fn(usize) -> bool) -> __mmask8 {
    (0..8).map(|lane| u8::from(test(lane)) << lane).sum()
}

macro_rules! model {
    ($(
        fn $name:ident$(<$constant:ident = $only:tt>)?($($argument:ident: $type:ty),*)
            -> $output:ty = $body:expr;
    )*) => {$(
        pub unsafe fn $name$(<const $constant: i32>)?($($argument: $type),*) -> $output {
            $(assert_eq!($constant, $only, "only this operand is modelled");)?
            $body
        }
    )*};
}

model! {
    fn _mm256_set1_epi8(a: i8) -> __m256i = [a as u8; 32];
    fn _mm256_add_epi8(a: __m256i, b: __m256i) -> __m256i = from_fn(|i| a[i].wrapping_add(b[i]));
    fn _mm512_zextsi256_si512(a: __m256i) -> __m512i = from_bytes(&a);
    fn _mm512_inserti64x4<HALF = 1>(a: __m512i, b: __m256i) -> __m512i =
        from_bytes(&[&to_bytes(a)[..32], &b].concat());
    fn _mm512_maskz_permutexvar_epi8(k: u64, index: __m512i, a: __m512i) -> __m512i = {
        let (index, a) = (to_bytes(index), to_bytes(a));
        let byte = |i: usize| if k >> i & 1 == 1 { a[usize::from(index[i] & 63)] } else { 0 };
        from_bytes(&from_fn::<_, 64, _>(byte))
    };
    fn _mm512_castpd_si512(a: __m512d) -> __m512i = a.map(|lane| lane.to_bits() as i64);
    fn _mm512_castsi512_pd(a: __m512i) -> __m512d = a.map(|lane| f64::from_bits(lane as u64));
    fn _mm512_set1_epi64(a: i64) -> __m512i = [a; 8];
    fn _mm512_and_si512(a: __m512i, b: __m512i) -> __m512i = from_fn(|i| a[i] & b[i]);
    fn _mm512_or_si512(a: __m512i, b: __m512i) -> __m512i = from_fn(|i| a[i] | b[i]);
    fn _mm512_add_epi64(a: __m512i, b: __m512i) -> __m512i = from_fn(|i| a[i].wrapping_add(b[i]));
    fn _mm512_sub_epi64(a: __m512i, b: __m512i) -> __m512i = from_fn(|i| a[i].wrapping_sub(b[i]));
    fn _mm512_sllv_epi64(a: __m512i, n: __m512i) -> __m512i = from_fn(|i| a[i] << n[i]);
    fn _mm512_srlv_epi64(a: __m512i, n: __m512i) -> __m512i =
        from_fn(|i| (a[i] as u64 >> n[i]) as i64);
    fn _mm512_mul_epu32(a: __m512i, b: __m512i) -> __m512i =
        from_fn(|i| (u64::from(a[i] as u32) * u64::from(b[i] as u32)) as i64);
    fn _mm512_add_pd(a: __m512d, b: __m512d) -> __m512d = from_fn(|i| a[i] + b[i]);
    fn _mm512_sub_pd(a: __m512d, b: __m512d) -> __m512d = from_fn(|i| a[i] - b[i]);
    fn _mm512_mul_pd(a: __m512d, b: __m512d) -> __m512d = from_fn(|i| a[i] * b[i]);
    fn _mm512_div_pd(a: __m512d, b: __m512d) -> __m512d = from_fn(|i| a[i] / b[i]);
    fn _mm512_max_pd(a: __m512d, b: __m512d) -> __m512d =
        from_fn(|i| if a[i] > b[i] { a[i] } else { b[i] });
    fn _mm512_fmadd_pd(a: __m512d, b: __m512d, c: __m512d) -> __m512d =
        from_fn(|i| a[i].mul_add(b[i], c[i]));
    fn _mm512_roundscale_pd<MODE = 0b1011>(a: __m512d) -> __m512d = a.map(f64::trunc);
    fn _mm512_cmpeq_epi64_mask(a: __m512i, b: __m512i) -> __mmask8 = mask(|i| a[i] == b[i]);
    fn _mm512_cmplt_epi64_mask(a: __m512i, b: __m512i) -> __mmask8 = mask(|i| a[i] < b[i]);
    fn _mm512_cmp_pd_mask<PREDICATE = 3>(a: __m512d, b: __m512d) -> __mmask8 =
        mask(|i| a[i].is_nan() || b[i].is_nan());
    fn _mm512_mask_blend_epi64(k: __mmask8, a: __m512i, b: __m512i) -> __m512i =
        from_fn(|i| if k >> i & 1 == 1 { b[i] } else { a[i] });
    fn _mm512_reduce_add_epi64(a: __m512i) -> i64 = a.into_iter().fold(0, i64::wrapping_add);
    fn _mm512_reduce_add_pd(a: __m512d) -> f64 = a.into_iter().sum();
}

pub unsafe fn _mm256_loadu_si256(source: *const __m256i) -> __m256i {
    // SAFETY: the caller promises what the real intrinsic needs.
    unsafe { source.read_unaligned() }
}

pub unsafe fn _mm512_loadu_si512(source: *const __m512i) -> __m512i {
    // SAFETY: likewise.
    unsafe { source.read_unaligned() }
}

pub unsafe fn _mm512_storeu_si512(target: *mut __m512i, a: __m512i) {
    // SAFETY: likewise.
    unsafe { target.write_unaligned(a) }
}
