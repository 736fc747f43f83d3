//! A module for each command, with its `Args` and its `run`.

pub mod completions;
pub mod dump;
pub mod encode;
pub mod ls;
pub mod validate;
