//! Rows of kinds are refused with diagnostics, or give a struct and tables with their columns.
//!
//! An input is the rows of one file, below its header.

#![no_main]

use std::fs;
use std::sync::{LazyLock, Mutex};

use bufr_fuzz::Sample;
use bufr_tables::{Build, Catalog, TableSource, codegen};
use bufr_typed::Decoder;
use bufr_typed::arrow::Options;
use libfuzzer_sys::fuzz_target;

const HEADER: &[u8] = b"Kind,Column,Unit,Source,When,Within,Description\n";

static SAMPLES: LazyLock<[Sample; 3]> = LazyLock::new(|| {
    [
        Sample::new("301150 301090 302032 302040 302042 020003", 0),
        Sample::new("301001 301011 301013 301021 103000 031001 303054 011003 011004", 2),
        Sample::new("001007 103002 025140 025141 025142 102003 005042 014046 005042 012163", 21),
    ]
});
static DECODER: LazyLock<Mutex<Decoder>> = LazyLock::new(|| Mutex::new(Decoder::new()));

fuzz_target!(|rows: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("kinds.csv"), [HEADER, rows].concat()).unwrap();
    let mut catalog = Catalog::new();
    match catalog.load(&TableSource::add(folder.path())) {
        Ok(warnings) => assert!(!warnings.has_errors(), "{warnings}"),
        Err(faults) => return assert!(faults.to_string().contains("error")),
    }
    for kind in catalog.own_kinds() {
        for sample in &*SAMPLES {
            let options = Options::new().with_kind(kind.clone());
            let Some(batch) = sample.table(&mut DECODER.lock().unwrap(), &options) else {
                continue;
            };
            assert_ne!(batch.num_rows(), 1, "each of two subsets gives a row, or neither does");
            let schema = batch.schema();
            for column in kind.columns() {
                let named = schema.fields().iter().filter(|it| it.name() == column.name());
                assert_eq!(named.count(), 1, "{}", column.name());
            }
        }
    }
    // Generating is slow, and need not be done for every input.
    if rows.len().is_multiple_of(4)
        && let Ok(generated) = Build::new().tables(folder.path()).generate()
    {
        assert!(!codegen::module(&generated.catalog, &generated.model).contains('\r'));
    }
});
