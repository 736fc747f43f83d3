//! Types generated from the three drafts and from odd but legal tables.
//!
//! That this crate compiles and is documented without a warning is half the test. The other half
//! is in `bufr-cli/tests/cli/own_types.rs`.

#![deny(warnings)]

/// Defines macros that a user may have too, and that generated code must not pick up.
macro_rules! decoys {
    ($($name:ident)*) => {$(
        #[allow(unused_macros)]
        macro_rules! $name {
            () => {};
        }
    )*};
}

decoys!(code_table flag_table figure serde_figure serde_record);

macro_rules! generated {
    ($($module:ident from $file:literal,)*) => {$(
        #[doc = concat!("The types of `", $file, "`.")]
        // What `include_sequences!` allows, and no more.
        #[allow(dead_code, unused_imports, unused_variables, clippy::all, clippy::pedantic)]
        pub mod $module {
            include!(concat!(env!("OUT_DIR"), "/", $file, ".rs"));
        }
    )*};
}

generated! {
    winds from "satellite-winds",
    water from "sentinel3-water",
    iasi from "iasi-pc-scores",
    odd from "odd",
}
