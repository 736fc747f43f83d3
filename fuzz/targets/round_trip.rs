//! What is read can be written, compressed or not, and reads back the same.

#![no_main]

use bufr_fuzz::{catalog, check_error, low_limits, round_trip};
use bufr_typed::{Decoder, Encoder, messages};
use libfuzzer_sys::{fuzz_mutator, fuzz_target};

fuzz_target!(|file: &[u8]| {
    let mut first = Decoder::new().with_catalog(catalog()).with_limits(low_limits());
    let mut second = Decoder::new().with_catalog(catalog());
    let mut encoder = Encoder::new().with_catalog(catalog());
    for message in messages(file).flatten().filter(|it| it.embedded_tables().is_none()).take(3) {
        let Ok(data) = first.read(&message) else { continue };
        for compresses in [false, true] {
            let header = message.header().clone().with_edition(4).with_compression(compresses);
            if let Err(error) = round_trip(&mut encoder, &mut second, &header, &data, &[]) {
                // Increments can stand for values that the element's own width cannot hold, and
                // only subsets of one shape can be compressed.
                assert!(compresses || message.header().is_compressed(), "{error}");
                check_error(&error);
            }
        }
    }
});

fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    bufr_fuzz::mutate(buffer, size, max_size, seed)
});
