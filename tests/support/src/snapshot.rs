//! Expected text kept in files.

use std::path::Path;
use std::{env, fs};

/// Whether snapshots are to be rewritten, which `BUFR_BLESS=1` asks for.
pub fn is_blessing() -> bool {
    env::var_os("BUFR_BLESS").is_some_and(|value| !value.is_empty() && value != "0")
}

/// Fails unless the file holds `found`, showing the first lines that differ.
#[track_caller]
pub fn assert_snapshot(path: impl AsRef<Path>, found: &str) {
    let path = path.as_ref();
    if is_blessing() {
        fs::write(path, found).unwrap();
    }
    let expected = fs::read_to_string(path)
        .unwrap_or_else(|error| panic!("{}: {error}; BUFR_BLESS=1 writes it", path.display()));
    if found != expected {
        let same = found.lines().zip(expected.lines()).take_while(|(a, b)| a == b).count();
        let excerpt = |text: &str| text.lines().skip(same).take(12).collect::<Vec<_>>().join("\n");
        panic!(
            "{}:{} differs; BUFR_BLESS=1 rewrites the file\n--- expected\n{}\n--- found\n{}",
            path.display(),
            same + 1,
            excerpt(&expected),
            excerpt(found),
        );
    }
}
