//! A date that is accepted exists, reads back from its text, and is what the encoder writes.
//!
//! An input is one character that chooses the options, and then a date or a table of dates.

#![no_main]

use bufr_fuzz::encode_table;
use bufr_jobs::DateTime;
use bufr_jobs::encode::{DateOrder, TableOptions, UtcOffset};
use bufr_test_support::descriptors;
use bufr_typed::tabular::days_from_1970;
use bufr_typed::{Decoder, messages};
use libfuzzer_sys::fuzz_target;

const TITLES: [&str; 4] = ["timestamp\n", "date;time\n", "date;hour;minute\n", ""];
const ORDERS: [Option<DateOrder>; 4] =
    [None, Some(DateOrder::DayFirst), Some(DateOrder::MonthFirst), Some(DateOrder::YearFirst)];

fuzz_target!(|input: &[u8]| {
    let Some((&choice, text)) = input.split_first() else { return };
    let text = &*String::from_utf8_lossy(text);
    let _ = UtcOffset::parse(text);
    let mut options = TableOptions::new(descriptors("301011 301013"));
    // An offset can move a time out of the years that have four digits.
    if let Ok(time @ DateTime { elements: [0..=9999, ..], .. }) = DateTime::parse(text) {
        let again = DateTime::parse(&time.to_string());
        assert_eq!(again, Ok(DateTime { has_second: true, ..time }), "{time}");
        if time.elements[5] < 60 {
            assert_eq!(Ok(DateTime::from_microseconds(time.microseconds())), again);
        }
        if time.microsecond == 0 {
            let written = times(&format!("timestamp\n\"{text}\"\n"), &options);
            assert!(written.iter().all(|it| it[..5] == time.elements[..5]), "{written:?}, {time}");
        }
    }

    options.date_order = ORDERS[usize::from(choice / 4 % 4)];
    options.utc_offset = UtcOffset::parse("-03:30").ok().filter(|_| choice & 64 > 0);
    let titles = TITLES[usize::from(choice % 4)];
    for [year, month, day, hour, minute, second] in times(&format!("{titles}{text}"), &options) {
        // Under titles of its own, a table may give the elements one by one.
        let exists = days_from_1970(year, month, day).is_some() && hour < 24 && minute < 60;
        assert!(titles.is_empty() || year < 0 || exists && second <= 60);
    }
});

/// The six elements of each subset, with -1 for missing.
fn times(csv: &str, options: &TableOptions) -> Vec<[i64; 6]> {
    let (bytes, mut times) =
        (encode_table(csv.as_bytes(), options).unwrap_or_default(), Vec::new());
    for message in messages(&bytes).map(Result::unwrap) {
        for subset in Decoder::new().read(&message).unwrap().subsets() {
            let elements = subset.values().map(|it| it.to_f64().map_or(-1, |it| it as i64));
            times.push(Vec::from_iter(elements).try_into().unwrap());
        }
    }
    times
}
