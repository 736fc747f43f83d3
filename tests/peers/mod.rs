//! The shared corpus and ecCodes, for tests that pass without them unless they are required.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// A subset's rows: the descriptor as a number, and the value as it is printed.
pub type PrintedSubset = Vec<(u32, String)>;

fn skip<T>(why: &str) -> Option<T> {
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

/// A Python that has ecCodes.
pub struct Eccodes(OsString);

pub fn eccodes() -> Option<Eccodes> {
    env::var_os("BUFR_PYTHON").map(Eccodes).or_else(|| skip("BUFR_PYTHON is not set"))
}

impl Eccodes {
    /// The subsets of each message, as `eccodes_values.py` prints them.
    pub fn values(&self, bytes: &[u8]) -> Vec<Vec<PrintedSubset>> {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, bytes).unwrap();
        let script = include_str!("eccodes_values.py");
        let output = Command::new(&self.0).args(["-c", script]).arg(file.path()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        parse_values(str::from_utf8(&output.stdout).unwrap())
    }
}

/// The subsets of each message, from lines of `message,subset,descriptor,value`.
pub fn parse_values(lines: &str) -> Vec<Vec<PrintedSubset>> {
    let mut messages: Vec<Vec<PrintedSubset>> = Vec::new();
    for line in lines.lines() {
        let mut cells = line.splitn(4, ',');
        let mut number = || cells.next().unwrap().parse::<u32>().unwrap();
        let (message, subset, descriptor) = (number() as usize, number().max(1) as usize, number());
        messages.resize_with(message, Vec::new);
        messages[message - 1].resize_with(subset, Vec::new);
        messages[message - 1][subset - 1].push((descriptor, cells.next().unwrap().to_owned()));
    }
    messages
}
