//! Selectors: the one way to name values, for macros, untyped reads, columns, filters, headings
//! and kinds.
//!
//! [`Selector`] is the grammar. A [`Finder`] matches it to the fields of one template, and gives
//! every match, best first; each caller has its own policy for several. docs/selectors.md is the
//! user's side of this.

#![allow(missing_docs)]

mod header;
mod matching;
mod names;
mod syntax;

pub use header::{HEADER, HeaderField, header_field};
pub use matching::*;
pub(crate) use names::default_name;
pub use names::{check_qualifier, elements_named};
pub use syntax::{Alternative, Key, PathStep, Selector, find_outside, split_outside, words};
pub(crate) use syntax::{Qualifier, Wanted};
