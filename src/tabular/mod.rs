//! What tables of values have in common, whether they are read or written.

#![allow(missing_docs)]

mod calendar;
mod datetime;
mod words;

pub use calendar::days_from_1970;
pub(crate) use calendar::microseconds;
pub use datetime::DateTime;
pub use words::words;
