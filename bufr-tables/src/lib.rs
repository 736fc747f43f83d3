//! WMO's BUFR tables, and the compiler that turns them into Rust types.

mod bundled;
mod diagnostic;
mod entry;
mod origin;
mod read;
mod tables;
#[doc(hidden)]
pub mod text;

pub use bufr_runtime::Descriptor;
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use entry::{CodeEntry, CodeTable, Element, ElementKind, Name, SequenceEntry, SequenceRow};
pub use origin::Origin;
#[doc(hidden)]
pub use tables::Layer;
pub use tables::Tables;
