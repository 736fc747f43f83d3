//! Reading and writing any message, without a generated type.

mod attachments;
mod data;
mod field;
mod names;
mod qualifiers;
mod select;
mod selector;
mod summary;
mod tree;
mod value;
mod warning;
mod writer;

#[doc(inline)]
pub use bufr_runtime::layout::Role;
pub use data::{Data, Subset, Values};
pub use field::Field;
pub(crate) use selector::Selectors;
pub use summary::Summary;
pub use tree::{Group, Item, Items, Replication};
pub use value::{Content, Value};
pub use warning::Warning;
pub use writer::{Input, Writer};
