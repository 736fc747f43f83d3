//! What the tests of all the crates share.
//!
//! | Variable | Effect |
//! |---|---|
//! | `BUFR_SHARED` | The folder of the shared data, if it is not `../shared` |
//! | `BUFR_PYTHON` | A Python that has ecCodes |
//! | `BUFR_REQUIRE_PEERS` | A test that lacks either fails, and is not skipped |
//! | `BUFR_BLESS` | Every snapshot is rewritten with what the test found |

mod bits;
mod compress;
mod eccodes;
#[cfg(feature = "flatten")]
pub mod flatten;
mod optional;
mod snapshot;

pub use crate::bits::{Bits, descriptors, fxy};
pub use crate::compress::compress;
pub use crate::eccodes::{Eccodes, PrintedSubset, eccodes, parse_values};
pub use crate::optional::{python, shared, skip};
pub use crate::snapshot::{assert_snapshot, is_blessing};
