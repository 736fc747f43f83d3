//! The AVX-512 kernels over plain Rust, so that any x86-64 processor can test their logic.

#[allow(clippy::duplicate_mod)]
#[path = "../avx512.rs"]
mod avx512;
mod intrinsics;

use super::{patterns, vector};

pub fn avx512() -> impl vector::Simd {
    // SAFETY: this copy of the type uses only the model, which needs no instructions.
    unsafe { avx512::Avx512::new() }
}
