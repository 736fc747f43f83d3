//! `bufr_typed._native`: Python's arguments and results, converted for `bufr-jobs`.
//!
//! `python/bufr_typed/_native.pyi` has the signatures, and the package around it the public names.

#![cfg(feature = "python")]

mod arguments;
mod errors;
mod job;
mod messages;
mod pdbufr;
mod plot;
mod scan;
mod stream;
mod write;

use pyo3::prelude::*;

/// Runs the `bufr` program, and gives its exit status.
#[cfg(feature = "program")]
#[pyfunction]
fn run_program(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| {
        let status = bufr_cli::run(&arguments);
        // Python's exit does not flush Rust's buffer.
        let _ = std::io::Write::flush(&mut std::io::stdout());
        status
    })
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<messages::Messages>()?;
    module.add_class::<scan::Scan>()?;
    #[cfg(feature = "program")]
    module.add_function(wrap_pyfunction!(run_program, module)?)?;
    module.add_function(wrap_pyfunction!(pdbufr::extract, module)?)?;
    module.add_function(wrap_pyfunction!(pdbufr::extract_listed, module)?)?;
    module.add_function(wrap_pyfunction!(scan::outline, module)?)?;
    module.add_function(wrap_pyfunction!(write::encode, module)?)
}
