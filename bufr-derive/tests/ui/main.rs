//! The macros in a crate with no build script and no generated types.

mod folders;

/// `TRYBUILD=overwrite` records a new wording.
#[test]
fn mistakes_do_not_compile() {
    trybuild::TestCases::new().compile_fail("tests/ui/cases/*.rs");
}
