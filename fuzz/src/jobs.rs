//! Samples to read, and tables to encode.

use std::sync::Arc;

use bufr_jobs::encode::{self, TableOptions};
use bufr_jobs::{Collector, Context, Error, Input, Settings, Severity, sample};
use bufr_test_support::descriptors;
use bufr_typed::arrow::{Options, RecordBatch, Survey};
use bufr_typed::{Decoder, Encoder, Message, messages};

use crate::check_error;

/// A context of one thread, and what is reported to it.
pub fn collecting(settings: Settings) -> (Context, Arc<Collector>) {
    let collector = Arc::new(Collector::default());
    (Context::new(Settings { threads: Some(1), ..settings }, collector.clone()), collector)
}

/// Encodes a table. That gives messages that read and no fault, or else says why not.
pub fn encode_table(csv: &[u8], options: &TableOptions) -> Option<Vec<u8>> {
    let (context, collector) = collecting(Settings::default());
    let outcome = encode::from_csv(&context, &Input::bytes("in", csv.to_vec()), options);
    let faults = collector.take().iter().filter(|it| it.severity == Severity::Fault).count() as u64;
    match &outcome {
        Ok(bytes) => {
            assert!(faults == 0 && !bytes.is_empty());
            let mut decoder = Decoder::new();
            for message in messages(bytes) {
                decoder.read(&message.unwrap()).unwrap().summary();
            }
        }
        Err(Error::Rejected(count)) => assert!(*count > 0 && *count == faults),
        Err(error) => assert!(matches!(error, Error::Failed(_) | Error::Usage(_)), "{error}"),
    }
    outcome.ok()
}

/// The same made-up values, with and without compression.
pub struct Sample([Vec<u8>; 2]);

impl Sample {
    pub fn new(template: &str, category: u8) -> Self {
        let mut options = sample::Options::new(descriptors(template));
        (options.subsets, options.compress, options.category) = (2, true, Some(category));
        let compressed = sample::sample(&collecting(Settings::default()).0, &options).unwrap();
        let message = messages(&compressed.message).next().unwrap().unwrap();
        let header = message.header().clone().with_compression(false);
        let plain = Encoder::new().encode_data(&header, &Decoder::new().read(&message).unwrap());
        Self([plain.unwrap(), compressed.message.clone()])
    }

    pub fn messages(&self) -> [Message<'_>; 2] {
        self.0.each_ref().map(|bytes| messages(bytes).next().unwrap().unwrap())
    }

    /// Its table, which must be valid Arrow and must not depend on compression.
    pub fn table(&self, decoder: &mut Decoder, options: &Options) -> Option<RecordBatch> {
        let [plain, compressed] = self.messages().map(|message| {
            let mut survey = Survey::new(options.clone());
            survey.add(decoder, &message)?;
            let mut batcher = survey.finish()?.batcher();
            batcher.append(decoder, &message)?;
            batcher.finish()
        });
        let batch = plain.inspect_err(check_error).ok();
        assert_eq!(batch, compressed.ok());
        for column in batch.iter().flat_map(RecordBatch::columns) {
            column.to_data().validate_full().unwrap();
        }
        batch
    }
}
