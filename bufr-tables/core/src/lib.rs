//! WMO's BUFR tables, their readers and their resolver.
//!
//! **Depend on `bufr-tables`**, which gives all of this and the generator. This part is a crate of
//! its own so that a build script and its program share one build of it.

#[doc(hidden)]
pub mod bundled;
#[doc(hidden)]
pub mod catalog;
mod corrections;
mod diagnostic;
#[doc(hidden)]
pub mod embedded;
mod entry;
mod origin;
#[doc(hidden)]
pub mod read;
#[doc(hidden)]
pub mod sorting;
#[doc(hidden)]
pub mod tables;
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
