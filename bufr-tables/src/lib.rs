//! WMO's BUFR tables, and the compiler that turns them into Rust types.

// The checker and the selectors share helpers with the rest. What is unused shows when both are on.
#![cfg_attr(
    not(all(feature = "codegen", feature = "_selectors")),
    allow(dead_code, unused_imports)
)]

mod bundled;
mod catalog;
mod corrections;
mod diagnostic;
#[doc(hidden)]
pub mod embedded;
mod entry;
mod origin;
mod read;
mod sorting;
mod tables;
#[doc(hidden)]
pub mod text;
mod write;

pub use bufr_runtime::Descriptor;
#[doc(hidden)]
pub use catalog::UserLayer;
pub use catalog::{Catalog, Selection, TableId, TableSource};
#[doc(hidden)]
pub use corrections::corrections;
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use entry::{CodeEntry, CodeTable, Element, ElementKind, Name, SequenceEntry, SequenceRow};
pub use kinds::{Kind, KindColumn};
pub use origin::Origin;
#[doc(hidden)]
pub use tables::Layer;
pub use tables::Tables;

#[doc(hidden)]
pub use catalog::compiled::{CompiledLayer, CompiledTables};
#[cfg(feature = "codegen")]
#[doc(inline)]
pub use codegen::Build;

#[cfg(feature = "codegen")]
#[doc(hidden)]
pub mod check;
#[cfg(feature = "codegen")]
#[doc(hidden)]
pub mod codegen;
#[doc(hidden)]
pub mod kinds;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod resolve;
#[doc(hidden)]
pub mod selector;
#[doc(hidden)]
pub mod units;
