//! The BUFR wire format: framing, bits, vector kernels, layouts and their execution.
//!
//! Applications use this crate through `bufr-typed`, which re-exports all that is stable.

pub mod bits;
mod coding;
mod decimal;
mod descriptor;
mod error;
pub mod frame;
pub mod kernels;

pub use coding::Coding;
pub use decimal::Decimal;
pub use descriptor::Descriptor;
pub use error::{Error, ErrorKind, Result};
