//! What the types of all code and flag tables have in common.

#![allow(missing_docs)]

use std::fmt;

/// The rows of a table: the first and last figure, and their meaning.
pub type Meanings = &'static [(u64, u64, &'static str)];

/// The rows of the table that a generated type stands for.
pub trait TableRows {
    const MEANINGS: Meanings;
}

pub fn meaning_of(meanings: Meanings, figure: u64) -> Option<&'static str> {
    let row = meanings.iter().find(|&&(first, last, _)| (first..=last).contains(&figure));
    row.map(|&(_, _, meaning)| meaning)
}

/// The number of each bit that is set, from the most significant, with its meaning.
fn set_flags(
    meanings: Meanings,
    width: u64,
    bits: u64,
) -> impl Iterator<Item = (u64, Option<&'static str>)> {
    let set = (1..=width).filter(move |number| bits >> (width - number) & 1 == 1);
    set.map(move |number| (number, meaning_of(meanings, number)))
}

pub fn flag_meanings(
    meanings: Meanings,
    width: u64,
    bits: u64,
) -> impl Iterator<Item = &'static str> {
    set_flags(meanings, width, bits).filter_map(|(_, meaning)| meaning)
}

pub fn display_flags(
    meanings: Meanings,
    width: u64,
    bits: u64,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let name = |(number, meaning): (u64, Option<&str>)| {
        meaning.map_or_else(|| format!("bit {number}"), str::to_owned)
    };
    f.pad(&set_flags(meanings, width, bits).map(name).collect::<Vec<_>>().join(" | "))
}

pub fn debug_figure(
    name: &str,
    figure: u64,
    meaning: &dyn fmt::Display,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    write!(f, "{name}({figure} {:?})", meaning.to_string())
}

/// What code types and flag types share. `$table` is the element's descriptor in decimal.
#[doc(hidden)]
#[macro_export]
macro_rules! __figure {
    ($name:ident, $table:tt, $integer:ty) => {
        impl pick::Holds<pick::Figure<$table, $integer>> for $name {
            #[inline]
            fn hold(figure: pick::Figure<$table, $integer>) -> Self {
                Self(figure.0)
            }
        }

        impl Scalar for $name {
            #[inline(always)]
            fn from_raw(raw: u64, coding: Coding) -> Self {
                Self(Scalar::from_raw(raw, coding))
            }

            #[inline(always)]
            fn to_input(self) -> Input<'static> {
                self.0.to_input()
            }

            #[inline(always)]
            fn from_cell(cell: f64) -> Option<Self> {
                <$integer as Scalar>::from_cell(cell).map(Self)
            }
        }

        impl fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                debug_figure(stringify!($name), self.0.into(), self, f)
            }
        }
    };
}

/// The methods and traits of a code table's type.
#[doc(hidden)]
#[macro_export]
macro_rules! __code_type {
    ($name:ident($integer:ty), descriptor = $table:tt) => {
        $crate::__figure!($name, $table, $integer);

        impl $name {
            /// The code figure.
            #[inline]
            pub const fn figure(self) -> $integer {
                self.0
            }

            /// What the table says that the figure means, if it lists it.
            #[inline]
            pub fn meaning(self) -> Option<&'static str> {
                meaning_of(<Self as TableRows>::MEANINGS, self.0.into())
            }
        }

        /// The meaning, or else the figure.
        impl fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self.meaning() {
                    Some(meaning) => f.pad(meaning),
                    None => fmt::Display::fmt(&self.0, f),
                }
            }
        }
    };
}

/// The methods and traits of a flag table's type. `$mask` has the bits that can be flags.
#[doc(hidden)]
#[macro_export]
macro_rules! __flag_type {
    ($name:ident($integer:ty), descriptor = $table:tt, width = $width:literal, mask = $mask:expr) => {
        $crate::__figure!($name, $table, $integer);

        impl $name {
            /// No bit set.
            #[inline]
            pub const fn empty() -> Self {
                Self(0)
            }

            /// The bits, as the message stores them.
            #[inline]
            pub const fn bits(self) -> $integer {
                self.0
            }

            /// Whether every bit of `flags` is set.
            #[inline]
            pub const fn contains(self, flags: Self) -> bool {
                self.0 & flags.0 == flags.0
            }

            /// Sets the bits of `flags`.
            #[inline]
            pub const fn insert(&mut self, flags: Self) {
                self.0 |= flags.0;
            }

            /// Clears the bits of `flags`.
            #[inline]
            pub const fn remove(&mut self, flags: Self) {
                self.0 &= !flags.0;
            }

            /// What the table says of each bit that is set, from bit 1 on.
            #[inline]
            pub fn meanings(self) -> impl Iterator<Item = &'static str> {
                flag_meanings(<Self as TableRows>::MEANINGS, $width, self.0.into())
            }
        }

        impl ::core::ops::BitOr for $name {
            type Output = Self;

            #[inline]
            fn bitor(self, flags: Self) -> Self {
                Self(self.0 | flags.0)
            }
        }

        impl ::core::ops::BitOrAssign for $name {
            #[inline]
            fn bitor_assign(&mut self, flags: Self) {
                self.0 |= flags.0;
            }
        }

        impl ::core::ops::BitAnd for $name {
            type Output = Self;

            #[inline]
            fn bitand(self, flags: Self) -> Self {
                Self(self.0 & flags.0)
            }
        }

        impl ::core::ops::BitAndAssign for $name {
            #[inline]
            fn bitand_assign(&mut self, flags: Self) {
                self.0 &= flags.0;
            }
        }

        /// The other bits of the table's width. The last bit stays clear unless the table gives
        /// it a meaning, since BUFR sets it only in the missing value, which is all ones.
        impl ::core::ops::Not for $name {
            type Output = Self;

            #[inline]
            fn not(self) -> Self {
                Self(!self.0 & $mask)
            }
        }

        /// The meanings of the bits that are set, joined by ` | `.
        impl fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                display_flags(<Self as TableRows>::MEANINGS, $width, self.0.into(), f)
            }
        }
    };
}
