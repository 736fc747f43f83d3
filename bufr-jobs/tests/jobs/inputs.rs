use std::io::Cursor;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use bufr_jobs::validate::validate;
use bufr_jobs::{Context, Diagnostic, Error, Input, Observer, Settings, Severity, dump};
use bufr_typed::ErrorKind;

use crate::{collecting, stations};

#[test]
fn paths_bytes_and_streams_give_the_same_totals() {
    let (bytes, file) = (stations([1, 2, 4]), tempfile::NamedTempFile::new().unwrap());
    std::fs::write(&file, &bytes).unwrap();
    let (context, _) = collecting(Settings::default());
    let stream = Input::reader("stream", Cursor::new(bytes.clone()));
    for input in [Input::path(file.path()), Input::bytes("bytes", bytes), stream] {
        let totals = validate(&context, &[input]).unwrap();
        assert_eq!((totals.messages, totals.sum, totals.faults), (3, 7.0, 0));
    }
}

#[test]
fn a_stream_is_read_once_unless_it_is_made_repeatable() {
    let (context, collector) = collecting(Settings::default());
    let stream = || Input::reader("stream", Cursor::new(stations([5])));
    let twice = |input: Input| validate(&context, &[input.clone(), input]).unwrap().messages;
    assert_eq!(twice(stream().repeatable().unwrap()), 2);
    assert_eq!(twice(stream()), 1);
    assert_eq!(collector.take()[0].to_string(), "stream: this stream has been read already");
}

#[test]
fn a_fault_is_a_value_with_its_place_and_counts_for_its_own_job() {
    let (context, collector) = collecting(Settings::default());
    let mut bytes = stations([1, 2]);
    let length = bytes.len() as u64 / 2;
    bytes.pop();
    let inputs = [Input::bytes("cut", bytes)];
    for _ in 0..2 {
        assert_eq!(validate(&context, &inputs).unwrap().faults, 1);
        let [Diagnostic { severity, file, location, kind, .. }] = &collector.take()[..] else {
            panic!("not one diagnostic")
        };
        assert_eq!(
            (*severity, file.as_deref(), *kind),
            (Severity::Fault, Some("cut"), Some(ErrorKind::Framing))
        );
        assert_eq!((location.message, location.offset), (Some(2), Some(length)));
    }
}

/// Asks for a stop on one call alone, as a signal that is handled once does.
struct StopsOnce(AtomicUsize);

impl Observer for StopsOnce {
    fn diagnostic(&self, diagnostic: Diagnostic) {
        panic!("{diagnostic}");
    }

    fn is_cancelled(&self) -> bool {
        self.0.fetch_add(1, Ordering::Relaxed) == 3
    }
}

#[test]
fn a_cancelled_job_stops_early_and_says_so() {
    for threads in [1, 3] {
        let settings = Settings { threads: Some(threads), ..Settings::default() };
        let context = Context::new(settings, Arc::new(StopsOnce(0.into())));
        let (inputs, mut text) = ([Input::bytes("many", stations(0..100))], Vec::new());
        let outcome = dump::dump(&context, &inputs, dump::Format::Csv, &mut text);
        assert!(matches!(outcome, Err(Error::Cancelled)), "{outcome:?}");
        assert_eq!(text.split(|&byte| byte == b'\n').count(), 5);
        assert_eq!(validate(&context, &inputs).unwrap().messages, 100);
    }
}
