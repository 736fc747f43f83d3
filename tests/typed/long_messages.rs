//! Compressed messages with enough subsets for views to read unpacked columns.

use bufr_typed::sequences::D340008;
use bufr_typed::{Decoder, Header, encode};

use crate::only;

/// What is written in a subset: a latitude, a day and the scores of the last band.
type Sample = (Option<f64>, Option<i32>, Vec<Option<i32>>);

fn samples(subsets: i32, seed: i32) -> Vec<Sample> {
    let sample = |subset: i32| {
        let some = |at: i32| ((subset + at) % 7 != 0).then_some(subset * seed - 13 * at);
        let latitude = some(1).map(|digits| f64::from(digits) / 100.0);
        (latitude, some(2).map(|it| it.rem_euclid(28) + 1), (0..400).map(some).collect())
    };
    (0..subsets).map(sample).collect()
}

fn message(samples: &[Sample]) -> Vec<u8> {
    let record = |(latitude, day, scores): &Sample| {
        let mut record = D340008 { latitude: *latitude, day: *day, ..Default::default() };
        record.bands[2].scores.clone_from(scores);
        record
    };
    let records: Vec<_> = samples.iter().map(record).collect();
    encode(&Header::new().with_compression(true), &records).unwrap()
}

#[test]
fn views_give_each_message_its_own_values_however_much_is_read() {
    let mut decoder = Decoder::new();
    for (subsets, seed, reads_scores) in
        [(64, 3, true), (64, 5, false), (33, 7, true), (90, 11, true), (3, 2, true)]
    {
        let written = samples(subsets, seed);
        let bytes = message(&written);
        let views = decoder.view::<D340008>(&only(&bytes)).unwrap();
        assert_eq!(views.len(), written.len());
        // The second pass finds the first subset unpacked too.
        for (view, (latitude, day, scores)) in
            views.clone().chain(views).zip(written.iter().cycle())
        {
            assert_eq!((view.latitude(), view.day()), (*latitude, *day));
            if reads_scores {
                let list = view.bands().get(2).unwrap().scores();
                assert_eq!(&Vec::from_iter(list), scores);
            }
        }
    }
}
