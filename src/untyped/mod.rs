//! Reading and writing any message, without a generated type.
//!
//! [`Decoder::read`](crate::Decoder::read) gives a message's [`Data`]: its [`Subset`]s, and their
//! [`Value`]s in wire order, as a tree of [`Item`]s, or [selected](Data::select) by name.
//! [`Encoder::encode_values`](crate::Encoder::encode_values) and [`Writer`] go the other way.
//!
//! The air temperature where the sensor height is 2 m:
//!
//! ```
//! use bufr_typed::untyped::Value;
//! use bufr_typed::{Decoder, Descriptor, Encoder, Header, messages};
//!
//! let (height, temperature) = (Descriptor::new(0, 7, 32), Descriptor::new(0, 12, 101));
//! let descriptors = [height, temperature, height, temperature];
//! let subsets = [[0.05, 271.4, 2.0, 274.15]];
//! let bytes = Encoder::new().encode_values(&Header::new(), &descriptors, subsets)?;
//!
//! let mut decoder = Decoder::new();
//! for message in messages(&bytes) {
//!     let data = decoder.read(&message?)?;
//!     let is_at_2_m = |it: &Value| it.qualifier(height).and_then(Value::to_f64) == Some(2.0);
//!     let found = data.select("air temperature")?.find(is_at_2_m).unwrap();
//!     assert_eq!((found.to_f64(), found.unit()), (Some(274.15), "K"));
//! }
//! # Ok::<(), bufr_typed::Error>(())
//! ```

mod all_values;
mod attachments;
mod copying;
mod data;
mod field;
mod named_items;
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

#[cfg(doctest)]
#[doc = include_str!("../../docs/reading-untyped.md")]
struct Manual;
