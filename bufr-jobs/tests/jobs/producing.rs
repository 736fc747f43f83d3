//! Encoding CSV, and looking at what comes of it.

use bufr_jobs::encode::{TableOptions, from_csv};
use bufr_jobs::{Input, Settings};
use bufr_test_support::descriptors;
use bufr_typed::{Decoder, messages};

use crate::collecting;

pub struct Outcome {
    pub bytes: Option<Vec<u8>>,
    /// The diagnostics and the error, a line for each.
    pub said: String,
}

pub fn encode(sequence: &str, csv: &str, adjust: impl FnOnce(&mut TableOptions)) -> Outcome {
    let (context, collector) = collecting(Settings::default());
    let mut options = TableOptions::new(descriptors(sequence));
    adjust(&mut options);
    let result = from_csv(&context, &Input::bytes("in", csv.as_bytes().to_vec()), &options);
    let lines = collector.take().into_iter().map(|it| it.to_string());
    let said = Vec::from_iter(lines.chain(result.as_ref().err().map(ToString::to_string)));
    Outcome { bytes: result.ok(), said: said.join("\n") }
}

impl Outcome {
    /// The values of these elements that are not missing, in wire order, with `|` between subsets.
    #[track_caller]
    pub fn of(&self, elements: &str) -> String {
        let Some(bytes) = &self.bytes else { panic!("{}", self.said) };
        let (wanted, mut decoder, mut subsets) =
            (descriptors(elements), Decoder::new(), Vec::new());
        for message in messages(bytes).map(Result::unwrap) {
            for subset in decoder.read(&message).unwrap().subsets() {
                let values = subset.values().filter(|it| wanted.contains(&it.descriptor()));
                let shown = values.filter_map(|it| {
                    it.to_f64().map(|it| it.to_string()).or(it.text().map(|it| it.to_string()))
                });
                subsets.push(Vec::from_iter(shown).join(" "));
            }
        }
        subsets.join(" | ")
    }

    #[track_caller]
    pub fn assert_refused(&self, words: &str) {
        assert!(self.bytes.is_none() && self.said.contains(words), "no {words:?} in {}", self.said);
    }
}
