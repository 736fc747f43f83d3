//! A user's crate whose build script uses every option of `Build`.

#![deny(warnings)]

bufr_typed::include_sequences!();

/// Source as version 0.1.0 generated it. Users have committed such files, so it is never updated.
#[allow(dead_code, unused_imports, unused_variables, clippy::all, clippy::pedantic)]
pub mod released {
    include!("released.rs.in");
}
