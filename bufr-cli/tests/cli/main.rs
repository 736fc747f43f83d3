//! The program, run as a user runs it.

mod dump;
mod encode;
mod input;
mod ls;
mod output;
mod support;
mod usage;
mod validate;
