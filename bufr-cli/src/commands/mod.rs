//! A module for each command, with its `Args` and its `run`.

pub mod completions;
#[cfg(feature = "convert")]
pub mod convert;
pub mod diff;
pub mod dump;
pub mod encode;
pub mod generate;
#[cfg(feature = "convert")]
pub mod info;
pub mod ls;
#[cfg(feature = "plot")]
pub mod plot;
pub mod sample;
pub mod tables;
pub mod validate;
