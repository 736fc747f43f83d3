//! `bufr encode` on JSON and CSV: it writes a file that reads, or says why not and writes none.
//!
//! An input is JSON, or one character that chooses the options and then CSV.

#![no_main]

/// The program has no library, so its modules are compiled here under the paths they expect.
#[allow(dead_code, unused_imports, unexpected_cfgs)]
#[path = "../../bufr-cli/src"]
mod cli {
    pub mod cell;
    pub mod commands {
        pub mod encode;
        pub mod sample;
    }
    pub mod digits;
    pub mod drafting;
    pub mod failure;
    pub mod input;
    pub mod json;
    pub mod moment;
    pub mod notice;
    pub mod options;
    pub mod output;
    pub mod report;
}

use std::fs;

use bufr_typed::{Decoder, messages};
use clap::Parser;
use libfuzzer_sys::fuzz_target;

use crate::cli::*;

const SEQUENCES: [&str; 4] = [
    "001015,301011,301012,012101,002001,008042",
    "001002,101000,031001,303054",
    "306044,303021,313043",
    "301150,307080",
];

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    args: commands::encode::Args,
    #[command(flatten)]
    options: options::Options,
}

fuzz_target!(|input: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let [from, to] = ["in", "out"].map(|name| folder.path().join(name).display().to_string());
    let mut arguments = vec!["encode", &from, "-o", &to];
    let text = match input {
        [choice @ b'0'..=b'7', csv @ ..] => {
            arguments.extend(["--sequence", SEQUENCES[usize::from(choice % 4)]]);
            arguments.extend((*choice >= b'4').then_some("--compress"));
            csv
        }
        json => json,
    };
    fs::write(&from, text).unwrap();

    let (Command { args, options }, report) = (Command::parse_from(arguments), Default::default());
    let outcome = commands::encode::run(&args, &options, &report);
    let written = fs::read(&to);
    assert_eq!(written.is_ok(), outcome.is_ok() && report.fault_count() == 0);
    let mut decoder = Decoder::new();
    for message in messages(&written.unwrap_or_default()) {
        decoder.read(&message.unwrap()).unwrap().summary();
    }
});
