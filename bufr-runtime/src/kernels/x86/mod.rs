//! Kernels for AVX2 and AVX-512: one set of loops in `vector`, over the instructions of each.

/// Implements methods of `Simd` that are intrinsics on registers alone.
macro_rules! operations {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $output {
            // SAFETY: `self` proves that the processor has these instructions.
            unsafe { $body }
        }
    )*};
}

mod avx2;
mod avx512;
#[cfg(test)]
pub mod model;
mod pack;
mod patterns;
pub mod spans;
pub mod vector;

use std::arch::x86_64 as intrinsics;

use super::{ColumnHead, FieldTable, Level, Span};
use crate::Coding;
use crate::bits::BitWriter;

pub fn supported() -> Level {
    macro_rules! has {
        ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
    }
    if !has!("avx2", "fma", "bmi1", "bmi2", "lzcnt") {
        Level::Portable
    } else if has!("avx512f", "avx512bw", "avx512vbmi") {
        Level::Avx512
    } else {
        Level::Avx2
    }
}

/// The loops compiled for one set of features. Columns shorter than a vector go to `$narrower`.
macro_rules! entry_points {
    ($features:literal, $simd:ty, $narrower:ident) => {
        entry_points! {
            $features, $simd, $narrower,
            fn unpack_f64(bytes: &[u8], head: &ColumnHead, coding: &Coding, out: &mut [f64]), out;
            fn fill_f64(raw: u64, coding: &Coding, out: &mut [f64]), out;
            fn quantize(values: &[f64], coding: Coding, out: &mut [u64]) -> Result<(), usize>, out;
            fn presence(values: &[f64]) -> u64, values;
            fn sum_present(values: &[f64]) -> (usize, f64), values;
        }

        #[target_feature(enable = $features)]
        pub fn sum_spans(bytes: &[u8], fields: &FieldTable, spans: &[Span]) -> (usize, f64) {
            // SAFETY: this function can only be called where its features are present.
            super::spans::sum_spans(unsafe { <$simd>::new() }, bytes, fields, spans)
        }

        #[target_feature(enable = $features)]
        pub fn pack_f64(
            values: &[f64],
            coding: Coding,
            needs_whole: bool,
            raws: &mut [u64],
            out: &mut BitWriter,
        ) -> bool {
            portable::pack_f64_with(
                values,
                coding,
                needs_whole,
                raws,
                out,
                |raws| quantize(values, coding, raws).is_ok(),
                |raws, out| pack(raws, coding.width.into(), coding.can_miss, out),
            )
        }
    };
    (
        $features:literal, $simd:ty, $narrower:ident,
        $(fn $name:ident($($argument:ident: $type:ty),*) $(-> $output:ty)?, $column:ident;)*
    ) => {$(
        #[target_feature(enable = $features)]
        pub fn $name($($argument: $type),*) $(-> $output)? {
            if $column.len() < <$simd as vector::Simd>::LANES {
                return $narrower::$name($($argument),*);
            }
            // SAFETY: this function can only be called where its features are present.
            vector::$name(unsafe { <$simd>::new() }, $($argument),*)
        }
    )*};
}

pub mod with_avx2 {
    pub use super::pack::pack;
    use super::{BitWriter, Coding, ColumnHead, FieldTable, Span, avx2::Avx2, vector};
    use crate::kernels::portable;

    entry_points!("avx2,fma,bmi1,bmi2,lzcnt", Avx2, portable);
}

pub mod with_avx512 {
    // Packing is bound by its scalar stores, which wider vectors would not help.
    pub use super::pack::pack;
    use super::{
        BitWriter, Coding, ColumnHead, FieldTable, Span, avx512::Avx512, vector, with_avx2,
    };
    use crate::kernels::portable;

    entry_points!("avx2,fma,bmi1,bmi2,lzcnt,avx512f,avx512bw,avx512vbmi", Avx512, with_avx2);
}
