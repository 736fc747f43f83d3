//! A selector is refused in one line, or selects the same with and without compression.
//!
//! An input is one character that chooses a template and a caller, and then the selector.

#![no_main]

use std::sync::{LazyLock, Mutex};

use bufr_fuzz::{Sample, check_error, encode_table};
use bufr_jobs::encode::TableOptions;
use bufr_tables::selector::Selector;
use bufr_test_support::descriptors;
use bufr_typed::Decoder;
use bufr_typed::arrow::Options;
use bufr_typed::untyped::Value;
use libfuzzer_sys::fuzz_target;

/// With qualifiers and periods; nested lists; a bitmap; and associated fields.
const TEMPLATES: [&str; 4] = [
    "301150 301011 301012 302032 302040 302042 302041",
    "301011 301013 301021 104000 031001 007004 101002 012101 011002",
    "007004 011001 011002 222000 236000 101003 031031 001031 001032 101000 031001 033007",
    "001015 204004 031021 007032 012101 204000 008023 012101 008023 102002 005042 012163",
];

static SAMPLES: LazyLock<[Sample; 4]> = LazyLock::new(|| TEMPLATES.map(|it| Sample::new(it, 0)));
static DECODER: LazyLock<Mutex<Decoder>> = LazyLock::new(|| Mutex::new(Decoder::new()));

fuzz_target!(|input: &[u8]| {
    let Some((&choice, text)) = input.split_first() else { return };
    let text = &*String::from_utf8_lossy(text);
    let (template, decoder) = (usize::from(choice % 4), &mut *DECODER.lock().unwrap());
    match Selector::parse(text) {
        Ok(selector) => assert!(selector.alternatives.iter().all(|it| !it.steps.is_empty())),
        Err(cause) => assert!(!cause.contains(char::is_control), "{cause:?}"),
    }
    let sample = &SAMPLES[template];
    match choice / 4 % 4 {
        0 => select(sample, decoder, text),
        1 => {
            let batch = sample.table(decoder, &Options::new().with_columns([text]));
            assert!(batch.is_none_or(|it| it.num_rows() == 2));
        }
        2 => _ = sample.table(decoder, &Options::new().with_explode(text)),
        _ => {
            let mut options = TableOptions::new(descriptors(TEMPLATES[template]));
            options.rename = vec![("x".into(), text.into())];
            encode_table(b"x\n20\n3\n", &options);
        }
    }
});

fn select(sample: &Sample, decoder: &mut Decoder, text: &str) {
    let keep = |value: Value<'_>| (value.index(), value.to_f64());
    let [plain, compressed] = sample.messages().map(|message| {
        let data = decoder.read(&message).unwrap();
        let all = Vec::from_iter(data.select(text).inspect_err(check_error).ok()?.map(keep));
        let mut by_subset = Vec::new();
        for subset in data.subsets() {
            let own = Vec::from_iter(subset.select(text).unwrap().map(keep));
            assert!(own.is_sorted_by(|a, b| a.0 < b.0), "in wire order, and each once: {own:?}");
            by_subset.extend(own);
        }
        assert_eq!(all, by_subset);
        Some(all)
    });
    assert_eq!(plain, compressed);
}
