//! Public files: NCEP's, and those that lack tables or are damaged.

use std::fs;
use std::path::PathBuf;

use bufr_test_support::shared;
use bufr_typed::{Decoder, Encoder, messages};

use crate::support::*;

fn set(name: &str) -> Option<PathBuf> {
    shared(&format!("corpus/{name}"))
}

#[test]
fn ncep_files_have_the_expected_subsets_and_latitudes() {
    let Some(folder) = set("ncep") else { return };
    let expected = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let (mut decoder, mut encoder) = (Decoder::new(), Encoder::new());
    assert!(expected.lines().count() > 1);
    for line in expected.lines().skip(1) {
        let [name, _, latitude, _] = line.split('\t').collect::<Vec<_>>()[..] else { panic!() };
        let (file, mut subsets, mut sum) = (fs::read(folder.join(name)).unwrap(), 0, 0.0);
        for message in messages(&file).map(Result::unwrap) {
            let data = decoder.read(&message).unwrap();
            if message.header().category() != 11 {
                subsets += data.subsets().len();
                // The list has 005240 for the prepbufr file, whose own tables put YOB at 005002.
                let is_defined = data.tables().element(fxy(latitude)).is_some();
                sum += data
                    .select(if is_defined { latitude } else { "YOB" })
                    .unwrap()
                    .filter_map(|it| it.to_f64())
                    .sum::<f64>();
            }
            if message.number() < Some(10) && message.subset_count() > 0 {
                let again = encoder.encode_data(message.header(), &data).unwrap();
                if message.header().is_compressed() {
                    // NCEP's increments are sometimes wider than they need be.
                    let file = [&file[..message.offset() as usize], &again].concat();
                    assert!(with_data(&file, show_all) == show_all(&data), "{name}: {message:?}");
                } else {
                    assert!(message.data().starts_with(last(&again).data()), "{name}: {message:?}");
                }
            }
        }
        assert_eq!(format!("{name}\t{subsets}\t{latitude}\t{sum:.2}"), line);
    }
}

#[test]
fn each_difficult_message_decodes_or_says_what_to_do() {
    let Some(folder) = set("difficult") else { return };
    let (mut decoder, mut bulletins) = (Decoder::new(), (0, 0));
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let is_bulletins = path.file_name().unwrap().to_string_lossy().starts_with("EGRR");
        for message in messages(&fs::read(&path).unwrap()).map(Result::unwrap) {
            let outcome = decoder.read(&message).map(|data| data.values().count());
            if let Err(error) = &outcome {
                let ways = ["load them", "override the", "ask its producer"];
                let way = ways.into_iter().find(|way| error.reason().contains(way));
                says(error, way.unwrap_or("what to do"));
                assert!(error.message_number().is_some() && error.descriptor().is_some());
            }
            if is_bulletins {
                bulletins = (bulletins.0 + usize::from(outcome.is_ok()), bulletins.1 + 1);
            }
        }
    }
    // The data of the other ten ends within their last column.
    assert_eq!(bulletins, (84, 94));
}
