//! WMO's BUFR tables, and the compiler that turns them into Rust types.

#[cfg(feature = "codegen")]
#[doc(hidden)]
pub mod check;
#[cfg(feature = "codegen")]
#[doc(hidden)]
pub mod codegen;

#[doc(inline)]
pub use bufr_tables_core::*;
#[cfg(feature = "codegen")]
#[doc(inline)]
pub use codegen::Build;
