//! A crate with tables of its own, in which the macros and the feature `serde` are tested.

bufr_typed::include_sequences!();

#[cfg(doctest)]
#[doc = include_str!("../../../../docs/derive.md")]
mod derive_page {}

#[cfg(doctest)]
#[doc = include_str!("../../../../docs/serde.md")]
mod serde_page {}
