//! Files that carry their own tables, as NCEP's do.

#![no_main]

use bufr_fuzz::{FEW_VALUES, check_error, inspect, round_trip};
use bufr_typed::{Decoder, Encoder, messages};
use libfuzzer_sys::{fuzz_mutator, fuzz_target};

fuzz_target!(|file: &[u8]| {
    let mut decoder = Decoder::new();
    let reports = messages(file).flatten().filter(|it| it.header().category() != 11);
    for message in reports.take(3) {
        let Some(set) = message.embedded_tables() else { continue };
        let data = match decoder.read(&message) {
            Ok(data) => data,
            Err(error) => {
                check_error(&error);
                continue;
            }
        };
        inspect(&data);
        if data.summary().values <= FEW_VALUES {
            let tables: Vec<_> = set.messages().flat_map(|it| it.bytes()).copied().collect();
            let mut encoder = Encoder::new();
            encoder.set_embedded_tables(&tables);
            let outcome =
                round_trip(&mut encoder, &mut Decoder::new(), message.header(), &data, &tables);
            outcome.unwrap_or_else(|error| check_error(&error));
        }
    }
});

fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    bufr_fuzz::mutate(buffer, size, max_size, seed)
});
