//! From values in wire order to a data section.

mod course;
mod input;
mod output;
mod sink;

pub use input::Input;
pub use output::Scratch;
pub use sink::Sink;
