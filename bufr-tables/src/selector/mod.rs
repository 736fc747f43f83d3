//! Selectors: the one way to name values, for macros, untyped reads, columns, filters, headings
//! and kinds.
//!
//! [`Selector`] is the grammar. A [`Finder`] matches it to the fields of one template, and gives
//! every match, best first; each caller has its own policy for several. docs/selectors.md is the
//! user's side of this.

#![allow(missing_docs)]

mod dates;
mod finder;
mod miss;
mod names;
mod observation;
mod parts;
mod qualifiers;
mod syntax;

pub use dates::{DATE_ELEMENTS, Date, Standing};
pub use finder::{Attached, Finder, Found, Match, Naming, Path, dotted, leaf_of};
pub use miss::{Miss, MissKind};
pub use observation::{DIFFERENCE_STATISTICS, FIRST_ORDER_STATISTICS, is_spread};
pub use parts::{Address, Part, PartKind, Shape};
pub use qualifiers::{Reading, Test, is_listed, period};
pub use syntax::{Alternative, Key, PathStep, Selector, find_outside, split_outside, words};
