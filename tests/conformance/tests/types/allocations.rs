//! Framing, `view` and reading every field allocate nothing once the decoder is warm.

use std::fs;

use bufr_conformance::generated::TYPES;
use bufr_conformance::rows::{Cell, Collect};
use bufr_conformance::types::Type;
use bufr_test_support::shared;
use bufr_typed::{Decoder, Encoder, Header, messages};

use crate::bufr_files;
use crate::synthetic::random_message;

/// Reads each value, and keeps only how many there were.
#[derive(Default)]
struct Tally(usize);

impl Collect for Tally {
    fn push(&mut self, _: u32, cell: &dyn Cell) {
        cell.glance();
        self.0 += 1;
    }
}

/// How many values a file has, after checking that a second pass over it does not allocate.
fn read_twice(decoder: &mut Decoder, bytes: &[u8], kind: &Type) -> usize {
    let mut tally = Tally::default();
    let mut pass = || {
        for message in messages(bytes) {
            (kind.visit)(decoder, &message.unwrap(), &mut tally).unwrap();
        }
    };
    pass();
    assert_eq!(allocation_counter::measure(pass).count_total, 0, "{}", kind.descriptor);
    tally.0 / 2
}

#[test]
fn the_counter_sees_a_cold_decoder_allocate() {
    let Some(kind) = TYPES.first() else { return };
    let (bytes, _) = random_message(&mut Encoder::new(), kind, &Header::new()).unwrap();
    let message = messages(&bytes).next().unwrap().unwrap();
    let cold = || (kind.visit)(&mut Decoder::new(), &message, &mut Tally::default()).unwrap();
    assert!(allocation_counter::measure(cold).count_total > 0);
}

#[test]
fn no_type_allocates() {
    let (mut decoder, mut encoder) = (Decoder::new(), Encoder::new());
    for kind in TYPES {
        // Version 13 has other widths for radiation, so these types cannot use their constants.
        let has_old_widths = ["302045", "307080"].contains(&kind.descriptor.to_string().as_str());
        let (mut file, mut values) = (Vec::new(), 0);
        for version in [44].into_iter().chain(has_old_widths.then_some(13)) {
            for compresses in [false, true] {
                let header =
                    Header::new().with_master_version(version).with_compression(compresses);
                let (bytes, records) = random_message(&mut encoder, kind, &header).unwrap();
                file.extend(bytes);
                values += records.iter().map(|rows| rows.0.len()).sum::<usize>();
            }
        }
        assert_eq!(read_twice(&mut decoder, &file, kind), values, "{}", kind.descriptor);
    }
}

#[test]
#[cfg(feature = "all-sequences")]
fn structs_and_columns_that_are_read_again_do_not_allocate() {
    use bufr_typed::sequences::D310077;

    let mut wind = D310077 { software_version: Some("v1".into()), ..Default::default() };
    wind.images.resize(3, Default::default());
    for compresses in [false, true] {
        let bytes = bufr_typed::encode(
            &Header::new().with_compression(compresses),
            &vec![wind.clone(); 20],
        )
        .unwrap();
        let message = messages(&bytes).next().unwrap().unwrap();
        let (mut decoder, mut winds, mut buffer) =
            (Decoder::new(), Vec::<D310077>::new(), Vec::new());
        let mut pass = || {
            decoder.decode_into(&message, &mut winds).unwrap();
            let images = decoder.columns::<D310077>(&message).unwrap().images();
            assert_eq!(
                (winds.len(), images.get(2).unwrap().pressure().unpack(&mut buffer).len()),
                (20, 20)
            );
        };
        pass();
        assert_eq!(allocation_counter::measure(pass).count_total, 0);
    }
}

#[test]
fn real_files_do_not_allocate() {
    let Some(folder) = shared("bench") else { return };
    let mut decoder = Decoder::new();
    // The archive is the one file that mixes templates.
    for path in bufr_files(&folder).iter().filter(|path| !path.ends_with("archive.bufr")) {
        let bytes = fs::read(path).unwrap();
        let first = messages(&bytes).next().unwrap().unwrap().descriptors().next().unwrap();
        if let Some(kind) = Type::find(first) {
            assert!(read_twice(&mut decoder, &bytes, kind) > 1000, "{}", path.display());
        }
    }
}
