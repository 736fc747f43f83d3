//! Generates the crate's own sequence, and those of WMO's that the tests read.

fn main() {
    bufr_tables::Build::new().tables("tables").select([307080, 309057, 310077, 340008]).run();
}
