//! OPERA's tables are refused with diagnostics, or serve to write and read their sequences.
//!
//! An input is Table B, a form feed and Table D.

#![no_main]

use std::fs;

use bufr_fuzz::{collecting, inspect};
use bufr_jobs::{Settings, sample};
use bufr_tables::{Catalog, TableId, TableSource};
use bufr_typed::{Decoder, messages};
use libfuzzer_sys::fuzz_target;

/// One that has no bundled tables.
const CENTRE: u16 = 41;

fuzz_target!(|input: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    for (table, text) in ["b", "d"].iter().zip(input.split(|&it| it == b'\x0c')) {
        fs::write(folder.path().join(format!("localtab{table}_{CENTRE}_2.csv")), text).unwrap();
    }
    let (mut catalog, source) = (Catalog::new(), TableSource::add(folder.path()));
    match catalog.load(&source) {
        Ok(warnings) => assert!(!warnings.has_errors(), "{warnings}"),
        Err(faults) => return assert!(faults.to_string().contains("error")),
    }
    let tables = catalog.select(TableId::default().with_local(CENTRE, 0, 2)).tables;
    let settings = Settings { tables: vec![source], max_values: Some(2000), ..Settings::default() };
    let (context, mut decoder) = (collecting(settings).0, Decoder::new().with_catalog(catalog));
    for sequence in ["348001", "348002"].map(|it| it.parse().unwrap()) {
        let Some(entry) = tables.sequence(sequence) else { continue };
        assert!(!entry.rows.is_empty());
        let mut options = sample::Options::new([sequence]);
        (options.centre, options.local_version) = (Some(CENTRE), Some(2));
        if let Ok(sample) = sample::sample(&context, &options) {
            inspect(&decoder.read(&messages(&sample.message).next().unwrap().unwrap()).unwrap());
        }
    }
});
