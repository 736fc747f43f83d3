//! The kinds on real files.

use std::fs;

use bufr_test_support::shared;
use bufr_typed::kinds::{Aircraft, Radiances, Sounding, Surface, Winds};
use bufr_typed::{Decoder, Message};

/// For each row of any kind, whether it has a time, and whether it has a position.
fn placed_rows(decoder: &mut Decoder, message: &Message<'_>) -> Vec<(bool, bool)> {
    let mut rows = Vec::new();
    macro_rules! add {
        ($($kind:ty),*) => {$(
            let own = decoder.decode::<$kind>(message).unwrap().into_iter();
            rows.extend(own.map(|it| (it.time.is_some(), it.latitude.and(it.longitude).is_some())));
        )*};
    }
    add!(Surface, Sounding, Aircraft, Winds, Radiances);
    rows
}

#[test]
fn every_row_has_a_time_and_any_position_that_its_report_gives() {
    let mut count = 0;
    for folder in ["real", "mixed", "ncep"] {
        let Some(folder) = shared(&format!("corpus/{folder}")) else { return };
        for path in fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()) {
            if path.extension().is_some_and(|it| it == "xz" || it == "tsv") {
                continue;
            }
            let (bytes, mut decoder) = (fs::read(&path).unwrap(), Decoder::new());
            for message in bufr_typed::messages(&bytes).flatten() {
                let rows = placed_rows(&mut decoder, &message);
                let data = decoder.read(&message).unwrap();
                let lacks = |selector| data.select(selector).unwrap().any(|it| it.is_missing());
                assert!(rows.iter().all(|it| it.0) || lacks("004001"), "{path:?}");
                assert!(
                    rows.iter().all(|it| it.1)
                        || lacks("005001")
                        || lacks("005002")
                        || lacks("006001"),
                    "{path:?}"
                );
                count += rows.len();
            }
        }
    }
    assert!(count > 500_000, "{count}");
}

#[test]
fn ncep_reports_have_their_own_time_and_the_first_event() {
    let Some(path) = shared("corpus/mixed/adpsfc.prepbufr") else { return };
    let first = &crate::decode::<Surface>(&fs::read(path).unwrap())[0];
    assert_eq!(first.time.unwrap().to_string(), "2020-11-01T11:00:00Z");
    assert_eq!(
        (first.station_id.as_deref(), first.station_pressure),
        (Some("11916"), Some(80_130.0))
    );
}
