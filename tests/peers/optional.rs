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
    let mut folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    let workspace = folders.find(|folder| folder.join("tests/peers").is_dir());
    let beside = || workspace.unwrap_or(Path::new(".")).join("../shared");
    let path = env::var_os("BUFR_SHARED").map_or_else(beside, PathBuf::from).join(relative);
    if path.exists() { Some(path) } else { skip(&format!("{} is missing", path.display())) }
}
