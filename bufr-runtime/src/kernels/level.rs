//! Choosing kernels for the processor.

use std::str::FromStr;
use std::sync::atomic::{AtomicU8, Ordering};
use std::{env, fmt};

#[cfg(target_arch = "x86_64")]
use super::x86;
use super::{ColumnHead, FieldTable, Span, portable};
use crate::bits::BitWriter;
use crate::{Coding, Error, ErrorKind};

/// A family of kernels. The best that the processor runs is used, unless it is capped.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// Plain Rust, for any processor.
    Portable = 1,
    /// AVX2, with FMA, BMI1, BMI2 and LZCNT.
    Avx2 = 2,
    /// Those, and AVX-512 F, BW and VBMI.
    Avx512 = 3,
}

/// 0 until first needed, then a level that the processor supports.
static CURRENT: AtomicU8 = AtomicU8::new(0);

impl Level {
    /// Every level, from the lowest.
    pub const ALL: [Self; 3] = [Self::Portable, Self::Avx2, Self::Avx512];

    /// The environment variable that caps the level: `portable`, `avx2` or `avx512`.
    ///
    /// It is read once. Any other value is ignored.
    pub const VARIABLE: &str = "BUFR_SIMD";

    /// The level in use.
    pub fn current() -> Self {
        Backend::current().0
    }

    /// The highest level that this processor runs.
    pub fn supported() -> Self {
        #[cfg(target_arch = "x86_64")]
        return x86::supported();
        #[cfg(not(target_arch = "x86_64"))]
        Self::Portable
    }

    /// Makes the whole process use this level, or the highest supported. Returns which.
    pub fn force(self) -> Self {
        let level = Backend::new(self).0;
        CURRENT.store(level as u8, Ordering::Relaxed);
        level
    }

    fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Level {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.trim().replace('-', "");
        Self::ALL.into_iter().find(|level| level.name().eq_ignore_ascii_case(&name)).ok_or_else(
            || {
                let cause = format!("{text:?} is not a kernel level; use portable, avx2 or avx512");
                Error::new(ErrorKind::InvalidInput, cause)
            },
        )
    }
}

/// A level that this processor is known to run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Backend(Level);

macro_rules! dispatch {
    ($($(#[$only:meta])? fn $name:ident($($argument:ident: $type:ty),*) $(-> $output:ty)?;)*) => {$(
        $(#[$only])?
        #[inline(always)]
        pub fn $name(self, $($argument: $type),*) $(-> $output)? {
            match self.0 {
                #[cfg(target_arch = "x86_64")]
                // SAFETY: a `Backend` only holds a level whose features were detected.
                Level::Avx512 => unsafe { x86::with_avx512::$name($($argument),*) },
                #[cfg(target_arch = "x86_64")]
                // SAFETY: likewise.
                Level::Avx2 => unsafe { x86::with_avx2::$name($($argument),*) },
                _ => portable::$name($($argument),*),
            }
        }
    )*};
}

impl Backend {
    pub fn new(cap: Level) -> Self {
        Self(cap.min(Level::supported()))
    }

    #[inline(always)]
    pub fn current() -> Self {
        Self::chosen().unwrap_or_else(Self::choose)
    }

    #[inline(always)]
    pub fn chosen() -> Option<Self> {
        match CURRENT.load(Ordering::Relaxed) {
            1 => Some(Self(Level::Portable)),
            2 => Some(Self(Level::Avx2)),
            3 => Some(Self(Level::Avx512)),
            _ => None,
        }
    }

    #[cold]
    fn choose() -> Self {
        let cap = env::var(Level::VARIABLE).ok().and_then(|name| name.parse().ok());
        let backend = Self::new(cap.unwrap_or(Level::Avx512));
        // A level that another thread forced meanwhile stays.
        let _ = CURRENT.compare_exchange(0, backend.0 as u8, Ordering::Relaxed, Ordering::Relaxed);
        backend
    }

    dispatch! {
        fn unpack_f64(bytes: &[u8], head: &ColumnHead, coding: &Coding, out: &mut [f64]);
        fn fill_f64(raw: u64, coding: &Coding, out: &mut [f64]);
        #[cfg(test)]
        fn quantize(values: &[f64], coding: Coding, out: &mut [u64]) -> Result<(), usize>;
        fn pack_f64(
            values: &[f64], coding: Coding, needs_whole: bool, raws: &mut [u64], out: &mut BitWriter
        ) -> bool;
        fn sum_spans(bytes: &[u8], fields: &FieldTable, spans: &[Span]) -> (usize, f64);
        fn pack(raws: &[u64], width: u32, can_miss: bool, out: &mut BitWriter);
        fn presence(values: &[f64]) -> u64;
        fn sum_present(values: &[f64]) -> (usize, f64);
    }
}
