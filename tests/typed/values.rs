//! How numbers, code and flag tables and text map to Rust, and back.

use bufr_test_support::Bits;
use bufr_typed::codes::{LevelSignificance008042, Satellite001007, StationType002001};
use bufr_typed::sequences::{D301004, D302032, D303054, D310077};
use bufr_typed::{Decoder, Header, Record, Text, encode};

use crate::{decode, headers, only, wind};

#[test]
fn a_number_is_the_nearest_double() {
    let bits = Bits::default().put(16, 7).put(16, 27_315).put(16, 0xFFFF).put(7, 126);
    let bytes = bits.message(&Header::new(), "302032", 1);
    let expected = [D302032 {
        sensor_height: Some(0.07),
        air_temperature: Some(273.15),
        dewpoint_temperature: None,
        relative_humidity: Some(126),
    }];
    assert_eq!(decode::<D302032>(&bytes), expected);
    assert_eq!(encode(&Header::new(), &expected).unwrap(), bytes);
}

#[test]
fn numbers_are_rounded_to_their_field() {
    let given = [(12.34, 85_004), (12.36, 85_006), (0.25, 85_005), (f64::NAN, 0), (-0.04, 4)];
    let winds = given.map(|(speed, pressure)| D310077 { pressure: Some(pressure), ..wind(speed) });
    for header in headers() {
        let found = decode::<D310077>(&encode(&header, &winds).unwrap());
        let (speeds, pressures): (Vec<_>, Vec<_>) =
            found.iter().map(|wind| (wind.wind_speed, wind.pressure.unwrap())).unzip();
        assert_eq!(speeds, [Some(12.3), Some(12.4), Some(0.3), None, Some(0.0)]);
        assert_eq!(pressures, [85_000, 85_010, 85_010, 0, 0]);
    }
}

#[test]
fn code_tables_name_their_figures_and_keep_the_rest() {
    let (known, reserved) = (Satellite001007::SENTINEL_3A, Satellite001007(1000));
    assert_eq!((known.figure(), known.meaning()), (61, Some("SENTINEL 3A")));
    assert_eq!(format!("{known} {reserved}"), "SENTINEL 3A 1000");
    let winds = [known, reserved].map(|it| D310077 { satellite: Some(it), ..Default::default() });
    for header in headers() {
        assert_eq!(decode::<D310077>(&encode(&header, &winds).unwrap()), winds);
    }
}

#[test]
fn flag_bit_1_is_the_most_significant() {
    type Level = LevelSignificance008042;
    let flags = Level::SURFACE | Level::STANDARD_LEVEL;
    assert_eq!(flags.bits(), 0b11 << 16);
    assert!(flags.contains(Level::SURFACE) && !flags.contains(Level::TROPOPAUSE_LEVEL));
    assert_eq!(flags.meanings().collect::<Vec<_>>(), ["Surface", "Standard level"]);

    // The table names nothing for the last bit.
    let levels = [flags, LevelSignificance008042(1)]
        .map(|it| D303054 { level_significance: Some(it), ..Default::default() });
    assert_eq!(decode::<D303054>(&encode(&Header::new(), &levels).unwrap()), levels);
}

#[test]
fn default_has_what_the_table_dictates() {
    let wind = D310077::default();
    assert_eq!(wind.first_guess_time_significance.map(|it| it.figure()), Some(27));
    assert_eq!((wind.latitude, wind.images.len()), (None, 0));
}

#[test]
fn text_is_trimmed_to_read_and_keeps_its_octets() {
    let cases: [(&[u8], &str); 4] = [
        (b"Troms\xf8", "Tromsø"),
        ("Tromsø".as_bytes(), "Tromsø"),
        (b"  Bod\xf8\0left over", "Bodø"),
        (b"", ""),
    ];
    for (octets, reads_as) in cases {
        let bits = Bits::default().put(7, 1).put(10, 25).text(20, octets).put(2, 1);
        let bytes = bits.message(&Header::new(), "301004", 1);
        let mut decoder = Decoder::new();
        let view = decoder.view::<D301004>(&only(&bytes)).unwrap().next().unwrap();
        assert_eq!(view.station_name().unwrap(), reads_as);
        assert_eq!(view.station_type(), Some(StationType002001(1)));
        assert_eq!(encode(&Header::new(), &[D301004::from_view(view)]).unwrap(), bytes);
    }
}

#[test]
fn compressed_text_keeps_its_octets_and_its_gaps() {
    let names = [Some(Text::from_bytes(b"Troms\xf8")), None, Some("".into())];
    let ids = names.map(|station_name| D301004 { station_name, ..Default::default() });
    let found = decode::<D301004>(&encode(&Header::new().with_compression(true), &ids).unwrap());
    assert_eq!(found, ids);
    assert_eq!(found[0].station_name.as_ref().unwrap().raw_bytes(), b"Troms\xf8");
}
