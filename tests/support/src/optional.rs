//! What tests pass without, unless `BUFR_REQUIRE_PEERS` is set.

use std::env;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Says why a test does nothing.
pub fn skip<T>(why: &str) -> Option<T> {
    assert!(env::var_os("BUFR_REQUIRE_PEERS").is_none(), "{why}");
    // The test harness would swallow `eprintln!`.
    let _ = writeln!(io::stderr(), "skipped: {why}");
    None
}

/// A file or folder of the shared data.
pub fn shared(relative: &str) -> Option<PathBuf> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    let path = env::var_os("BUFR_SHARED").map_or_else(beside, PathBuf::from).join(relative);
    if path.exists() { Some(path) } else { skip(&format!("{} is missing", path.display())) }
}

/// A Python that has ecCodes and the other peers.
pub fn python() -> Option<PathBuf> {
    env::var_os("BUFR_PYTHON").map(PathBuf::from).or_else(|| skip("BUFR_PYTHON is not set"))
}
