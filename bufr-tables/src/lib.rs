//! WMO's BUFR tables, and the compiler that turns them into Rust types.

#[cfg(feature = "codegen")]
#[doc(hidden)]
pub mod check;
#[cfg(feature = "codegen")]
#[doc(hidden)]
pub mod codegen;

// What only our own crates use.
#[doc(hidden)]
pub use bufr_tables_core::*;
#[doc(inline)]
pub use bufr_tables_core::{
    Catalog, CodeEntry, CodeTable, Descriptor, Diagnostic, Diagnostics, Element, ElementKind, Kind,
    KindColumn, Name, Origin, Selection, SequenceEntry, SequenceRow, Severity, TableId,
    TableSource, Tables,
};
#[cfg(feature = "codegen")]
pub use codegen::Build;
