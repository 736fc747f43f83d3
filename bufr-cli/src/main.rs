//! The `bufr` program.

use std::process::ExitCode;

fn main() -> ExitCode {
    bufr_cli::run(&Vec::from_iter(std::env::args_os())).into()
}
