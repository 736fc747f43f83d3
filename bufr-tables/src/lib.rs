//! WMO's BUFR tables, and the compiler that turns them into Rust types.

mod entry;
mod tables;

pub use bufr_runtime::Descriptor;
pub use entry::{
    CodeEntry, CodeTable, Element, ElementKind, Name, Origin, SequenceEntry, SequenceRow,
};
#[doc(hidden)]
pub use tables::Layer;
pub use tables::Tables;
