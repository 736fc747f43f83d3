//! Values, tree, attachments, qualifiers, paths and summary agree, under the default limits.

#![no_main]

use bufr_fuzz::{catalog, check_error, inspect};
use bufr_typed::{Decoder, messages};
use libfuzzer_sys::{fuzz_mutator, fuzz_target};

fuzz_target!(|file: &[u8]| {
    let mut decoder = Decoder::new().with_catalog(catalog());
    for message in messages(file).flatten().take(3) {
        match decoder.read(&message) {
            Ok(data) => inspect(&data),
            Err(error) => check_error(&error),
        }
    }
});

fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    bufr_fuzz::mutate(buffer, size, max_size, seed)
});
