//! Reads every generated type by its public names, for the tests in `tests/` and for fuzzing.
//!
//! To work on them, build a few categories of Table D rather than all:
//!
//! ```sh
//! BUFR_CATEGORIES=01,07 cargo test -p bufr-conformance --no-default-features \
//!     --features bufr-typed/category-01,bufr-typed/category-07
//! ```

#![allow(missing_docs)]

pub mod rows;
pub mod types;

#[allow(clippy::all, unused_imports)]
pub mod generated {
    use bufr_typed::codes;
    use bufr_typed::columns::Reading;
    use bufr_typed::sequences::*;

    use crate::rows::{Cell, Collect, NEW_REFERENCE, Rows, Table, Value};
    use crate::types::{Flatten, Type};

    include!(concat!(env!("OUT_DIR"), "/flatten.rs"));
}
