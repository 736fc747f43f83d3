//! Messages as Arrow record batches, with a row for each subset.
//!
//! A [`Table`] is a schema: that of a generated type, or that which a [`Survey`] of some messages
//! finds. Its [`Batcher`] takes messages and gives batches. [`read`] does all that in one call.
//!
//! ```
//! use bufr_typed::arrow::arrow_array::{cast::AsArray, types::Float64Type};
//! use bufr_typed::arrow::{Options, Table};
//! use bufr_typed::sequences::D301021;
//! use bufr_typed::{Decoder, Header};
//!
//! let position = D301021 { latitude: Some(52.1), longitude: Some(5.18) };
//! let bytes = bufr_typed::encode(&Header::new(), &[position])?;
//!
//! let table = Table::of::<D301021>(Options::new().with_columns(["latitude"]))?;
//! let (mut decoder, mut batcher) = (Decoder::new(), table.batcher());
//! for message in bufr_typed::messages(&bytes) {
//!     batcher.append(&mut decoder, &message?)?;
//! }
//! let batch = batcher.finish()?;
//! assert_eq!(batch["latitude"].as_primitive::<Float64Type>().value(0), 52.1);
//! # Ok::<(), bufr_typed::Error>(())
//! ```
//!
//! Columns have the names and values of the generated fields. A nested sequence is a struct, a
//! replication a list, and a missing value null. Field metadata has `bufr:fxy`, `bufr:unit`,
//! `bufr:scale` and, for code and flag tables, `bufr:codes` or `bufr:flags`.
//!
//! # Versions of Arrow
//!
//! This module has the types of version 60 of the Arrow crates, and will keep them in every
//! compatible release; a later version will come as a further feature and module. Name the crates
//! through the re-exports here, and they always match.

mod arrays;
mod batcher;
mod buffers;
mod choices;
mod columns;
mod fields;
mod filling;
mod kind;
mod memory;
mod metadata_columns;
mod options;
mod plan;
mod select;
mod store;
mod survey;
mod table;
mod transfer;
mod validity;
mod walk;

#[doc(hidden)]
pub use crate::embedded::{has_entries, is_ncep_table};
pub use arrow_array::RecordBatch;
pub use batcher::Batcher;
pub use options::Options;
#[doc(hidden)]
pub use options::Purpose;
pub use survey::Survey;
pub use table::Table;
pub use {arrow_array, arrow_schema};

use crate::{Decoder, Result};

/// All the messages in `bytes` as one batch, whose columns are those of all their templates.
///
/// ```
/// # let position = bufr_typed::sequences::D301021::default();
/// # let bytes = bufr_typed::encode(&bufr_typed::Header::new(), &[position])?;
/// let batch = bufr_typed::arrow::read(&bytes, bufr_typed::arrow::Options::new())?;
/// assert_eq!((batch.num_rows(), batch.num_columns()), (1, 2));
/// # Ok::<(), bufr_typed::Error>(())
/// ```
///
/// # Errors
///
/// At the first bad message, or if no template has a column that `options` names. To go on past
/// bad messages, or to use other tables, take a [`Survey`].
pub fn read(bytes: &[u8], options: Options) -> Result<RecordBatch> {
    let (mut decoder, mut survey) = (Decoder::new(), Survey::new(options));
    for message in crate::messages(bytes) {
        survey.add(&mut decoder, &message?)?;
    }
    let mut batcher = survey.finish()?.batcher();
    for message in crate::messages(bytes) {
        let message = message?;
        batcher.append(&mut decoder, &message)?;
        let done = message.offset() as f64 + message.bytes().len() as f64;
        batcher.make_room(|| bytes.len() as f64 / done);
    }
    batcher.finish()
}
