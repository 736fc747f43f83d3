//! Selectors on the values of a message without a type.

use bufr_typed::{Decoder, messages};

use crate::{header, message};

fn selected(template: &str, values: &str, selector: &str) -> Result<String, String> {
    let each = [false, true].map(|is_compressed| {
        let bytes = message(&header(0).with_compression(is_compressed), template, values);
        let mut decoder = Decoder::new();
        let data = decoder.read(&messages(&bytes).next().unwrap().unwrap()).unwrap();
        let values = data.select(selector).map_err(|error| error.to_string())?;
        Ok(values.map(|it| it.content().to_string()).collect::<Vec<_>>().join(" "))
    });
    assert_eq!(each[0], each[1]);
    each[0].clone()
}

const HEIGHTS: &str = "102000 031001 007032 012101";

#[test]
fn a_qualifier_is_tested_in_each_subset() {
    let values = "2 0.05 280 2 284.15 | 2 2 290 - 291";
    let picked = |selector| selected(HEIGHTS, values, selector).unwrap();
    assert_eq!(picked("air_temperature{sensor_height=2}"), "284.15 290");
    assert_eq!(picked("012101{007032=5cm}"), "280");
    assert_eq!(picked("airTemperature{sensor_height=missing}"), "291");
    assert_eq!(picked("air_temperature{sensor_height!=0..1}"), "284.15 290 291");
    assert_eq!(picked("air_temperature{sensor_height=2} (degC)"), "11 16.85");
    assert_eq!(picked("#2#airTemperature"), "284.15 291");
    assert_eq!(picked("air_temperature{time_significance=forecast}"), "");
}

#[test]
fn a_period_is_a_length_in_any_unit_and_of_either_sign() {
    let template =
        "004024 013011 004025 013011 004024 013011 004024 004024 013011 004024 004025 013011";
    let picked =
        |selector| selected(template, "-6 1 -360 2 6 3 -30 -6 4 -1 -30 5", selector).unwrap();
    assert_eq!(picked("013011{period=6h}"), "1 2 3");
    assert_eq!(picked("013011{period=-360 min}"), "1 2 3");
    assert_eq!(picked("013011{period=1d}"), "4");
    assert_eq!(picked("013011{period=90min}"), "5");
}

#[test]
fn a_bitmap_gives_each_element_its_own_quality() {
    let template = "011001 011002 222000 101002 031031 001032 101002 033007";
    let picked = |selector| selected(template, "270 12 0 0 1 80 40", selector).unwrap();
    assert_eq!(picked("wind_speed.percent_confidence"), "40");
    assert_eq!(picked("windDirection->percentConfidence"), "80");
    assert_eq!(picked("011002.033007{001032=2}"), "");
}

#[test]
fn a_wrong_qualifier_or_unit_is_an_error() {
    let refusal = |selector| selected(HEIGHTS, "1 2 280", selector).unwrap_err();
    assert!(refusal("air_temperature{sensor_hieght=2}").contains("did you mean sensor_height"));
    assert!(refusal("air_temperature{wind_speed=2}").contains("not a qualifier"));
    assert!(refusal("air_temperature{period=6}").contains("needs a unit of time"));
    assert!(refusal("air_temperature (hPa)").contains("choose from K, degC, degF"));
}
