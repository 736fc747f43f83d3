//! Every generated type, read by its public names as a view, a struct and columns.

mod allocations;
mod real;
mod sequences;
mod synthetic;
mod worked;

use std::path::{Path, PathBuf};
use std::{fs, panic, thread};

/// The BUFR files in a folder of the corpus, by name.
fn bufr_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|end| end == "bufr")).collect();
    paths.sort();
    paths
}

/// Runs `test` with the stack that Rust gives a new thread, whatever `RUST_MIN_STACK` says.
fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    let thread = thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap();
    thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
}
