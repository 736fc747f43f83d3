//! The values that ecCodes reads from a file.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::python;

/// A subset's rows: the descriptor as a number, and the value as it is printed.
pub type PrintedSubset = Vec<(u32, String)>;

/// A Python that has ecCodes.
pub struct Eccodes(PathBuf);

/// ecCodes, unless the test is skipped for want of it.
pub fn eccodes() -> Option<Eccodes> {
    python().map(Eccodes)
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
