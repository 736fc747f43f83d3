//! The BUFR wire format: framing, bits, vector kernels, layouts and their execution.
//!
//! Applications use this crate through `bufr-typed`, which re-exports all that is stable.

#[doc(hidden)]
pub mod bitmap;
pub mod bits;
mod coding;
mod decimal;
mod descriptor;
#[doc(hidden)]
pub mod encode;
mod error;
mod fast_coding;
pub mod frame;
#[doc(hidden)]
pub mod index;
pub mod kernels;
#[doc(hidden)]
pub mod layout;
mod limits;
#[doc(hidden)]
pub mod rules;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub mod serde;
mod text;
pub mod typed;

pub use coding::Coding;
pub use decimal::Decimal;
pub use descriptor::Descriptor;
pub use error::{Error, ErrorKind, Result};
#[doc(hidden)]
pub use limits::Limit;
pub use limits::Limits;
pub use text::{Text, TextRef};
