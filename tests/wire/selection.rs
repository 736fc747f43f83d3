//! Picking values by descriptor, name and path.

use bufr_typed::untyped::Data;
use bufr_typed::{Encoder, ErrorKind, Header};

use crate::support::*;

fn picked(data: &Data, selector: &str) -> String {
    show(data.select(selector).unwrap())
}

/// Two winds with two images each, whose pressures count up in steps of 10.
fn winds(header: &Header) -> Vec<u8> {
    let (descriptors, mut encoder, mut pressure) = (list("310077"), Encoder::new(), 0);
    let mut writer = encoder.writer(header, &descriptors).unwrap();
    for _ in 0..2 {
        let mut counts = [0, 2].into_iter();
        while let Some(field) = writer.expected().unwrap() {
            let value = match field.descriptor().to_string().as_str() {
                "031001" => Some(counts.next().unwrap_or(0).into()),
                "007004" => {
                    pressure += 10;
                    Some(pressure.into())
                }
                _ => field.default_value(),
            };
            writer.put(value).unwrap();
        }
        writer.end_subset().unwrap();
    }
    writer.finish().unwrap()
}

#[test]
fn by_descriptor() {
    with_data(&encoded("001001 102000 031001 301001 012101", "1 1 2 3 280 | 4 0"), |data| {
        assert_eq!(picked(data, "001001"), "1 2 4");
        assert_eq!(picked(data, "301001"), "2 3");
        assert_eq!(picked(data, "031001"), "1 0");
        assert_eq!(picked(data, "011002"), "");
        assert_eq!(show(data.subset(1).unwrap().select("001001").unwrap()), "4");
    });
}

#[test]
fn by_the_name_of_an_element_in_any_version() {
    for version in [13, 44] {
        let header = plain().with_master_version(version);
        with_data(&encode(&header, "012101 012103 012101", "280 270 281").unwrap(), |data| {
            for name in ["Temperature/air temperature", "AIR TEMPERATURE", "air_temperature"] {
                assert_eq!(picked(data, name), "280 281");
            }
            assert_eq!(picked(data, "wind speed"), "");
        });
    }
}

#[test]
fn by_field_and_path() {
    for header in [plain(), compressed()] {
        with_data(&winds(&header), |data| {
            assert_eq!(picked(data, ".pressure"), "10 80");
            assert_eq!(picked(data, "images.pressure"), "20 30 90 100");
            assert_eq!(picked(data, "images[1].pressure"), "30 100");
            assert_eq!(picked(data, "images[2].pressure"), "");
            assert_eq!(picked(data, "first_guess_pressure"), "40 110");
            assert_eq!(data.select("pressure").unwrap().count(), 14);
            assert_eq!(data.select("images[0]").unwrap().count(), 2 * 13);
            let pressure = data.select("images[1].pressure").unwrap().next().unwrap();
            assert_eq!(pressure.path(), ".images[1].pressure");
        });
    }
}

#[test]
fn an_unknown_name_is_an_error_with_suggestions() {
    with_data(&winds(&plain()), |data| {
        let refusal = |selector| data.select(selector).map(drop).unwrap_err();
        says(&refusal("wind_sped"), "\"wind_sped\" names no element");
        says(&refusal("wind_sped"), "did you mean wind_speed");
        says(&refusal("images[1].presure"), "did you mean images.pressure");
        for selector in ["", "12", "999999", "101000", "pressure[0]", "images[x]", ".", "é\n["] {
            assert_eq!(refusal(selector).kind(), ErrorKind::InvalidInput, "{selector}");
        }
    });
}
