//! The generic core under every generated type.
//!
//! A *record* is a generated struct: a sequence, or an item of a replication. A *member* is one of
//! its fields at any depth. A *binding* says where each member stands in the messages of one
//! layout. Where that is just where the generator put it, getters use the type's constant figures.
//! Otherwise, as in a message of another table version, they look each member up in the binding.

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
