//! Encoding JSON and CSV: it gives messages that read, or says why not.
//!
//! An input is JSON, or one character that chooses the options and then CSV.

#![no_main]

use std::sync::Arc;

use bufr_jobs::encode::{self, TableOptions};
use bufr_jobs::{Collector, Context, Error, Input, Settings, Severity};
use bufr_typed::{Decoder, messages};
use libfuzzer_sys::fuzz_target;

const SEQUENCES: [&str; 4] = [
    "001015,301011,301012,012101,002001,008042",
    "001002,101000,031001,303054",
    "306044,303021,313043",
    "301150,307080",
];

fuzz_target!(|input: &[u8]| {
    let collector = Arc::new(Collector::default());
    let context = Context::new(Settings::default(), collector.clone());
    let outcome = match input {
        [choice @ b'0'..=b'7', csv @ ..] => {
            let sequence = SEQUENCES[usize::from(choice % 4)].split(',');
            let mut options =
                TableOptions::new(Vec::from_iter(sequence.map(|it| it.parse().unwrap())));
            options.compress = *choice >= b'4';
            encode::from_csv(&context, &Input::bytes("in", csv.to_vec()), &options)
        }
        json => {
            let mut bytes = Vec::new();
            encode::from_json(&context, &Input::bytes("in", json.to_vec()), &mut bytes)
                .map(|()| bytes)
        }
    };

    let faults = collector.take().iter().filter(|it| it.severity == Severity::Fault).count() as u64;
    match outcome {
        Ok(bytes) => {
            assert_eq!(faults, 0);
            let mut decoder = Decoder::new();
            for message in messages(&bytes) {
                decoder.read(&message.unwrap()).unwrap().summary();
            }
        }
        Err(Error::Rejected(count)) => assert!(count > 0 && count == faults),
        Err(error) => assert!(matches!(error, Error::Failed(_)), "{error}"),
    }
});
