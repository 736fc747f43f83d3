//! Whole messages, from structs and from columns.

use std::fs;

use bufr_test_support::{eccodes, shared};
use bufr_typed::codes::Satellite001007;
use bufr_typed::sequences::{D301001, D310077, D340008, SatelliteWinds310077};
use bufr_typed::{Decoder, Encoder, Header, Sequence, TypicalTime, encode, messages};

use crate::{decode, headers, only, read_by, wind};

fn decode_each<T: Sequence>(file: &[u8]) -> Vec<Vec<T>> {
    let mut decoder = Decoder::new();
    messages(file).map(|message| decoder.decode(&message.unwrap()).unwrap()).collect()
}

fn subset_counts(file: &[u8]) -> Vec<usize> {
    messages(file).map(|message| message.unwrap().subset_count()).collect()
}

fn station() -> [D301001; 1] {
    [D301001 { wmo_block_number: Some(10), wmo_station_number: Some(384) }]
}

fn header() -> Header<'static> {
    let time = TypicalTime::new(2024, 2, 29, 12, 30, 0);
    Header::new().with_centre(78).with_category(0).with_typical_time(time)
}

#[test]
fn edition_4_octet_by_octet() {
    let expected = [
        &b"BUFR\0\0\x32\x04"[..],
        &[0, 0, 22, 0, 0, 78, 0, 0, 0, 0, 0, 255, 0, 44, 0, 7, 232, 2, 29, 12, 30, 0],
        &[0, 0, 9, 0, 0, 1, 0x80, 0xC1, 1],
        &[0, 0, 7, 0, 0b0001_0100, 0b1100_0000, 0],
        b"7777",
    ];
    assert_eq!(encode(&header(), &station()).unwrap(), expected.concat());
}

#[test]
fn edition_3_octet_by_octet() {
    let expected = [
        &b"BUFR\0\0\x30\x03"[..],
        &[0, 0, 18, 0, 0, 78, 0, 0, 0, 0, 44, 0, 24, 2, 29, 12, 30, 0],
        &[0, 0, 10, 0, 0, 1, 0x80, 0xC1, 1, 0],
        &[0, 0, 8, 0, 0b0001_0100, 0b1100_0000, 0, 0],
        b"7777",
    ];
    let bytes = encode(&header().with_edition(3), &station()).unwrap();
    assert_eq!(bytes, expected.concat());
    assert_eq!(decode::<D301001>(&bytes), station());
}

#[test]
fn eccodes_reads_a_message_from_nothing_in_each_edition() {
    let Some(eccodes) = eccodes() else { return };
    let mut file = encode(&Header::new(), &[D310077::default()]).unwrap();
    for (header, edition) in headers().into_iter().zip([3, 4]) {
        let header = header.with_centre(254).with_edition(edition);
        file.extend(encode(&header, &[wind(7.5), wind(8.5)]).unwrap());
    }
    assert_eq!(read_by(&eccodes, &file, &[11002]), ["", "7.5", "8.5", "7.5", "8.5"]);
}

#[test]
fn no_records_make_a_message_of_no_subsets() {
    for header in headers() {
        let bytes = encode::<D310077>(&header, &[]).unwrap();
        assert_eq!(Encoder::new().encode_columns::<D310077>(&header, 0, |_| {}).unwrap(), bytes);
        assert_eq!(decode::<D310077>(&bytes), []);
        let mut decoder = Decoder::new();
        let columns = decoder.columns::<D310077>(&only(&bytes)).unwrap();
        assert_eq!(columns.wind_speed().unpack(&mut vec![1.0]), [0.0; 0]);
        assert!(
            columns.images().is_empty()
                && columns.quality().iter().all(|it| it.application().is_empty())
        );
    }
}

#[test]
fn grouping_gives_a_compressed_message_for_each_shape() {
    let with_image = |speed| D310077 { images: vec![Default::default()], ..wind(speed) };
    let winds = [with_image(1.0), wind(2.0), with_image(3.0), wind(4.0)];
    let [plain, compressed] =
        headers().map(|it| Encoder::new().encode_grouped(&it, &winds).unwrap());
    assert_eq!(decode_each::<D310077>(&plain), [winds]);
    let groups = [[with_image(1.0), with_image(3.0)], [wind(2.0), wind(4.0)]];
    assert_eq!(decode_each::<D310077>(&compressed), groups);
}

#[test]
fn grouping_splits_what_one_message_cannot_count() {
    let file = Encoder::new().encode_grouped(&Header::new(), &vec![D301001::default(); 65_537]);
    assert_eq!(subset_counts(&file.unwrap()), [65_535, 2]);
}

#[test]
fn grouping_splits_what_one_message_cannot_hold() {
    // Section 2 leaves room for two of these spectra, at 31 bits a score.
    let header = Header::new().with_section2(vec![0; (1 << 24) - 10_000]);
    let mut spectrum = D340008::default();
    spectrum.bands[0].scores = vec![Some(1); 800];
    let file = Encoder::new().encode_grouped(&header, &vec![spectrum; 4]).unwrap();
    assert_eq!(subset_counts(&file), [2, 2]);
}

#[test]
fn columns_give_the_bytes_that_structs_give() {
    let mut winds = [wind(7.5), wind(f64::NAN), wind(60.0)];
    for (wind, pressure) in winds.iter_mut().zip([Some(30_000), Some(85_000), None]) {
        wind.satellite = Some(Satellite001007::METEOSAT_11);
        wind.software_version = pressure.map(|it| format!("v{it}").into());
        wind.images.resize(2, Default::default());
        wind.images[1].pressure = pressure;
        wind.quality[3].percent_confidence = Some(80);
    }
    let versions = winds.each_ref().map(|wind| wind.software_version.clone());
    for header in headers() {
        let bytes = Encoder::new().encode_columns::<D310077>(&header, 3, |columns| {
            columns.wind_speed().pack(&[7.5, f64::NAN, 60.0]);
            columns.satellite().fill(Satellite001007::METEOSAT_11);
            columns.software_version().set(&versions);
            let image = columns.images().items(2).last().unwrap();
            image.pressure().set(&[Some(30_000), Some(85_000), None]);
            columns.quality().items(4).last().unwrap().percent_confidence().fill(80);
        });
        assert_eq!(bytes.unwrap(), encode(&header, &winds).unwrap());
    }
}

#[test]
fn ties_round_away_from_zero_in_structs_and_columns_alike() {
    let speeds = [0.25, 0.75, 1.25, 2.75, 3.25, 4.75, 5.25, 6.75, 7.25];
    let rounded = [0.3, 0.8, 1.3, 2.8, 3.3, 4.8, 5.3, 6.8, 7.3].map(wind);
    for header in headers() {
        let bytes = encode(&header, &speeds.map(wind)).unwrap();
        assert_eq!(decode::<D310077>(&bytes), rounded);
        let from_columns = Encoder::new()
            .encode_columns::<D310077>(&header, 9, |it| it.wind_speed().pack(&speeds));
        assert_eq!(from_columns.unwrap(), bytes);
    }
}

#[test]
fn values_out_of_range_can_be_written_as_missing() {
    let long = Some("More than twelve characters".into());
    let winds = [D310077 { software_version: long, ..wind(500.0) }, wind(5.0)];
    let expected = [D310077::default(), wind(5.0)];
    let mut encoder = Encoder::new().with_missing_if_out_of_range(true);
    for header in headers() {
        assert_eq!(decode::<D310077>(&encoder.encode(&header, &winds).unwrap()), expected);
        let bytes = encoder.encode_columns::<D310077>(&header, 2, |columns| {
            columns.wind_speed().pack(&[500.0, 5.0]);
        });
        assert_eq!(decode::<D310077>(&bytes.unwrap()), expected);
    }
}

#[test]
fn real_winds_are_read_edited_and_read_back_by_eccodes() {
    let (Some(path), Some(eccodes)) = (shared("bench/winds.bufr"), eccodes()) else {
        return;
    };
    let bytes = fs::read(path).unwrap();
    let message = only(&bytes);
    assert!(message.header().is_compressed() && crate::is_compiled::<D310077>(&bytes));
    let mut winds: Vec<SatelliteWinds310077> = Decoder::new().decode(&message).unwrap();
    winds.retain(|wind| wind.wind_speed > Some(20.0));
    winds.iter_mut().for_each(|wind| wind.wind_direction = Some(123));
    let edited = encode(message.header(), &winds).unwrap();

    // The same edit, made to ecCodes' reading of the original.
    let mut expected = eccodes.values(&bytes).remove(0);
    let is_strong =
        |row: &(u32, String)| row.0 == 11002 && row.1.parse().is_ok_and(|it: f64| it > 20.0);
    expected.retain(|rows| rows.iter().any(is_strong));
    let directions = expected.iter_mut().flatten().filter(|(descriptor, _)| *descriptor == 11001);
    directions.for_each(|(_, direction)| *direction = "123".to_owned());
    assert!((1..message.subset_count()).contains(&expected.len()));
    assert_eq!(eccodes.values(&edited), [expected]);
}
