//! Tests that run every generated type. They are all in `tests/`.
//!
//! To work on them, build a few categories of Table D rather than all:
//!
//! ```sh
//! BUFR_CATEGORIES=01,07 cargo test -p bufr-conformance --no-default-features \
//!     --features bufr-typed/category-01,bufr-typed/category-07
//! ```
