//! Table files are read, checked, named and turned into code, or refused with diagnostics.
//!
//! An input is the files of one folder, with a form feed between them.

#![no_main]

use std::fs;

use bufr_tables::{Build, codegen};
use libfuzzer_sys::fuzz_target;

const FILES: [&str; 9] = [
    "a.csv",
    "b.csv",
    "c.csv",
    "names.csv",
    "element.table",
    "sequence.def",
    "codetables/1192.table",
    "localtabb_98_1.csv",
    "localtabd_98_1.csv",
];

fuzz_target!(|input: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in FILES.iter().zip(input.split(|&it| it == b'\x0c')) {
        if !text.is_empty() {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
    }
    let build = if input.len().is_multiple_of(2) { Build::amend } else { Build::tables };
    match build(Build::new(), folder.path().to_owned()).generate() {
        Ok(generated) => {
            let _ = generated.warnings.to_string();
            let source = codegen::module(&generated.catalog, &generated.model);
            // The compiler refuses a bare carriage return in a doc comment.
            assert!(!source.contains('\r'));
        }
        Err(faults) => assert!(faults.to_string().contains("error")),
    }
});
