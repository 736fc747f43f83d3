//! Selectors: the one way to name values, for macros, untyped reads, columns, filters, headings
//! and kinds.
//!
//! [`Selector`] is the grammar. A [`Finder`] matches it to the fields of one template, and gives
//! every match, best first; each caller has its own policy for several. docs/selectors.md is the
//! user's side of this.

#![allow(missing_docs)]

mod header;
mod names;
mod syntax;

pub use header::{HEADER, HeaderField, header_field};
pub(crate) use names::default_name;
pub use names::{check_qualifier, elements_named};
pub use syntax::{Alternative, Key, PathStep, Selector, find_outside, split_outside, words};

// A build script needs the grammar to read kinds, and none of the matching.
#[cfg(feature = "_selectors")]
mod matching;
#[cfg(feature = "_selectors")]
pub use matching::*;
