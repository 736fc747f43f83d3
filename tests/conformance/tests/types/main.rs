//! Every generated type, read by its public names as a view, a struct and columns.

#[path = "../../../typed/bits.rs"]
mod bits;
#[path = "../../../peers/mod.rs"]
mod peers;

mod allocations;
mod real;
mod rows;
mod sequences;
mod synthetic;
mod types;
mod worked;

use std::path::{Path, PathBuf};
use std::{fs, panic, thread};

#[allow(clippy::all, unused_imports)]
mod generated {
    use bufr_typed::codes;
    use bufr_typed::columns::Reading;
    use bufr_typed::sequences::*;

    use crate::rows::{Cell, Collect, NEW_REFERENCE, Rows, Table, Value};
    use crate::types::{Flatten, Type};

    macro_rules! figure {
        ($table:ty) => {
            impl Cell for $table {
                fn value(&self) -> Value {
                    self.0.value()
                }
            }
        };
    }

    include!(concat!(env!("OUT_DIR"), "/flatten.rs"));
}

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
