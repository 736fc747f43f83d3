//! The macros in a crate with no build script and no generated types.

mod folders;

use std::env;
use std::process::Command;

use bufr_test_support::is_blessing;

#[test]
fn mistakes_do_not_compile() {
    // trybuild takes its own switch from the environment, which only a new process can safely set.
    if is_blessing() && env::var_os("TRYBUILD").is_none() {
        let mut again = Command::new(env::current_exe().unwrap());
        again.args(["--exact", "mistakes_do_not_compile"]).env("TRYBUILD", "overwrite");
        return assert!(again.status().unwrap().success());
    }
    trybuild::TestCases::new().compile_fail("tests/ui/cases/*.rs");
}
