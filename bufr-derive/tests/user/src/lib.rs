//! A crate with tables of its own, in which the macros and the feature `serde` are tested.

bufr_typed::include_sequences!();
