//! Typed, zero-copy BUFR: a Rust struct for every WMO sequence, checked by the compiler.
//!
//! ```
//! use bufr_typed::{Decoder, Header, sequences::SatelliteWinds310077};
//!
//! // A message from nothing. `Default` leaves every field missing.
//! let winds = [12.5, 41.0].map(|speed| SatelliteWinds310077 {
//!     latitude: Some(48.25),
//!     wind_speed: Some(speed),
//!     ..Default::default()
//! });
//! let bytes = bufr_typed::encode(&Header::new().with_compression(true), &winds)?;
//!
//! let mut decoder = Decoder::new();
//! for message in bufr_typed::messages(&bytes) {
//!     let message = message?;
//!
//!     // A view reads a field from the message when it is asked for.
//!     for wind in decoder.view::<SatelliteWinds310077>(&message)? {
//!         assert_eq!(wind.latitude(), Some(48.25));
//!     }
//!
//!     // Owned structs can be kept, edited and encoded.
//!     let mut winds: Vec<SatelliteWinds310077> = decoder.decode(&message)?;
//!     winds.retain(|wind| wind.wind_speed > Some(20.0));
//!     let strong = bufr_typed::encode(message.header(), &winds)?;
//!     assert_eq!(bufr_typed::messages(&strong).next().unwrap()?.subset_count(), 1);
//! }
//! # Ok::<(), bufr_typed::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Find the messages in a file | [`messages`] for a slice, [`Reader`] for a stream |
//! | Find a sequence's type | [`sequences`], where `D310077` is the type of 310077 |
//! | Read the same observations from any template | [`kinds`] |
//! | Read a sequence | [`Decoder::view`], [`Decoder::decode`], [`Decoder::columns`] |
//! | Write it | [`encode`], [`Encoder`], [`Header`] |
//! | Read or write any descriptors | [`untyped`] |
//! | Get types for your own tables | [`include_sequences!`] |
//!
//! # Features
//!
//! The default, `all-sequences`, generates a type for every sequence. For a shorter build, turn it
//! off and choose categories of Table D: `category-07` has the sequences 307YYY, and all that they
//! contain.

// Generated code names this crate the same way here as in a user's crate.
extern crate self as bufr_typed;

#[cfg(feature = "arrow")]
pub mod arrow;
mod decoder;
mod embedded;
mod encoder;
pub mod kinds;
mod lookup;
mod parallel;
mod sequence;
mod support;
mod table_mismatch;
#[doc(hidden)]
pub mod tabular;
mod templates;
pub mod untyped;
mod views;

#[cfg(feature = "derive")]
pub use bufr_derive::{FromBufr, template};
pub use bufr_runtime::frame::{
    Header, Heading, Message, Messages, OwnedMessage, Reader, TypicalTime, messages,
};
pub use bufr_runtime::typed::{FieldValue, List, ListIter, Record, Scalar};
pub use bufr_runtime::{Decimal, Descriptor, Error, ErrorKind, Limits, Result, Text, TextRef};
pub use decoder::Decoder;
pub use encoder::{EncodeWarning, Encoder, encode};
#[doc(hidden)]
pub use parallel::Worker;
pub use parallel::{MessageSource, Parallel};
pub use sequence::{FromBufr, Sequence};
#[doc(hidden)]
pub use support::prelude as __private;
#[doc(hidden)]
pub use templates::table_id;
pub use views::Views;

/// One field for all subsets of a message: see [`Decoder::columns`] and
/// [`Encoder::encode_columns`].
pub mod columns {
    pub use bufr_runtime::typed::{
        Access, Column, ColumnWriter, ListColumns, ListWriter, Reading, Writing,
    };
}

/// WMO's and centres' tables, and the user's own: see [`Decoder::with_catalog`].
pub mod tables {
    pub use bufr_tables_core::{
        Catalog, CodeEntry, CodeTable, Diagnostic, Diagnostics, Element, ElementKind, Origin,
        Selection, SequenceEntry, SequenceRow, Severity, TableId, TableSource, Tables,
    };
}

/// A type for each sequence of WMO's Table D, named by its title and descriptor.
///
/// `D310077` is another name for the type of sequence 310077, and likewise for all.
#[allow(dead_code, unused_imports, unused_variables, clippy::all)]
pub mod sequences {
    use crate::__private::*;
    use crate::codes;

    include!(concat!(env!("OUT_DIR"), "/sequences.rs"));
}

/// A type for each of WMO's code and flag tables, named by its element and descriptor.
#[allow(unused_imports, clippy::zero_prefixed_literal)]
pub mod codes {
    use crate::__private::*;

    include!(concat!(env!("OUT_DIR"), "/codes.rs"));
}

/// Takes in the types that `bufr_tables::Build` generated in this crate's build script.
///
/// They become public items of the module that calls it, with their code and flag tables in a
/// module `codes`.
#[macro_export]
macro_rules! include_sequences {
    () => {
        #[allow(dead_code, unused_imports, unused_variables, clippy::all, clippy::pedantic)]
        mod bufr_sequences {
            ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/bufr_sequences.rs"));
        }
        #[allow(unused_imports)]
        pub use self::bufr_sequences::*;
    };
}

#[cfg(doctest)]
#[doc = include_str!("../docs/reading-and-writing.md")]
struct ReadingAndWriting;

#[cfg(doctest)]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
