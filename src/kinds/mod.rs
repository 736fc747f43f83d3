//! One struct for the same observations in any template.
//!
//! A sequence's struct says where a value stands. A kind says what it is: [`Surface`] is filled from
//! a SYNOP in any of its templates, from a METAR, a ship, a buoy or NCEP's prepbufr.
//!
//! ```
//! use bufr_typed::kinds::Surface;
//! use bufr_typed::{Decoder, Encoder, Header, messages};
//!
//! // Block and station, a sensor 2 m above the ground, and its temperature.
//! let descriptors = ["301001", "007032", "012101"].map(|it| it.parse().unwrap());
//! let values = [3.0, 772.0, 2.0, 284.15].map(bufr_typed::untyped::Input::Float);
//! let bytes = Encoder::new().encode_values(&Header::new().with_category(0), &descriptors, [values])?;
//!
//! let mut decoder = Decoder::new();
//! for message in messages(&bytes) {
//!     for report in decoder.decode::<Surface>(&message?)? {
//!         assert_eq!(report.station_id.as_deref(), Some("03772"));
//!         assert_eq!(report.air_temperature, Some(284.15));
//!     }
//! }
//! # Ok::<(), bufr_typed::Error>(())
//! ```
//!
//! A message of another kind gives no rows, and every subset of this kind gives at least one. The
//! structs are generated from CSV rows, to which your own tables can add: see
//! [`Catalog::kind`](crate::tables::Catalog::kind).

mod coverage;
mod matcher;
mod of_message;
mod structs;
mod time;

pub use bufr_tables_core::{Kind, KindColumn};

#[doc(hidden)]
pub use self::coverage::{ColumnCoverage, Coverage, Gap, TemplateCoverage};
#[cfg(feature = "arrow")]
pub(crate) use self::matcher::{HeaderKey, Matcher, PlanCache, may_take};
pub(crate) use self::structs::StructReaders;
pub use self::time::Time;

/// What the generated structs use.
pub(crate) mod __private {
    pub use super::structs::{KindStruct, NoSequence};
}

#[allow(unused_imports)]
mod structs_of_kinds {
    use crate::__private::*;

    include!(concat!(env!("OUT_DIR"), "/kinds.rs"));
}

pub use self::structs_of_kinds::*;

#[cfg(all(test, feature = "_generator"))]
#[test]
fn the_copy_for_builds_without_the_generator_is_current() {
    let copy = concat!(env!("CARGO_MANIFEST_DIR"), "/src/kinds/generated.rs");
    bufr_test_support::assert_snapshot(copy, include_str!(concat!(env!("OUT_DIR"), "/kinds.rs")));
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/kinds.md")]
struct Manual;
