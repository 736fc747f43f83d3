fn main() {
    bufr_tables::Build::new().tables("tables").run();
}
