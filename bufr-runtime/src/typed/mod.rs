//! The generic core under every generated type.

#[doc(hidden)]
pub mod binding;
mod columns;
#[doc(hidden)]
pub mod cursor;
#[doc(hidden)]
pub mod fields;
mod gather;
mod list;
#[doc(hidden)]
pub mod loader;
mod record;
#[doc(hidden)]
pub mod rows;
#[doc(hidden)]
pub mod shape;
#[doc(hidden)]
pub mod visitor;
mod writing;

pub use columns::{Access, Column, ListColumns, Reading};
pub use list::{Items, List, ListIter};
pub use record::{FieldValue, Record, Scalar};
pub use writing::{ColumnSet, ColumnWriter, ListWriter, Writing};
