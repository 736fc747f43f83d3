//! A module for each command, with its `Args` and its `run`.

pub mod completions;
pub mod dump;
pub mod encode;
pub mod generate;
pub mod ls;
pub mod sample;
pub mod tables;
pub mod validate;
