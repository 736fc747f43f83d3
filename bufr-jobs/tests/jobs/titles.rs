//! Units, qualifiers and ranks in the titles of a table to encode.

use crate::producing::{Outcome, encode};

fn synop(csv: &str) -> Outcome {
    encode("307080", csv, |_| {})
}

#[test]
fn units_convert_exactly() {
    let csv = "air_temperature (degC),dewpoint_temperature [°F],station_pressure (hPa),wind_speed (kt)\n\
               12.345,50,1013.2,9\n";
    assert_eq!(synop(csv).of("012101 012103 010004 011002"), "101320 285.5 283.15 4.6");
    synop("air_temperature (hPa)\n1\n").assert_refused("choose from K, degC, degF");
    synop("air_temperature (degC)\n999\n")
        .assert_refused("999 is converted, and 1272.15 is outside");
}

#[test]
fn a_qualifier_is_written_with_its_value() {
    let csv = "air_temperature{sensor_height=200cm} (degC),dewpoint_temperature{sensor_height=2}\n1,270\n";
    assert_eq!(synop(csv).of("007032 012101 012103"), "2 274.15 270");
    assert_eq!(synop("maximum_temperature{period=720min}\n290\n").of("004024 012111"), "-12 0 290");
}

#[test]
fn each_period_takes_the_next_free_item() {
    let titles =
        [1, 6, 12].map(|hours| format!("total_precipitation{{period={hours}h}}")).join(",");
    let rain = synop(&format!("{titles}\n0.2,,4\n,3,\n"));
    assert_eq!(rain.of("004024 013011"), "-1 0.2 -12 4 | -6 3");
    synop(&format!("{titles}\n1,2,3\n")).assert_refused("has room for 2 such values");
    let delayed = encode("102000 031001 004025 013011", &format!("{titles}\n,3,4\n"), |_| {});
    assert_eq!(delayed.of("031001 004025 013011"), "2 -360 3 -720 4");
}

#[test]
fn values_of_one_period_share_an_item() {
    let csv = "maximum_gust_speed{period=1h},maximum_gust_speed{period=10min},\
               maximum_gust_direction{period=10min}\n20,15,270\n";
    assert_eq!(synop(csv).of("004025 011043 011041"), "-60 20 -10 270 15");
}

#[test]
fn a_clash_of_qualifiers_is_an_error() {
    for (titles, words) in [
        (
            "air_temperature{sensor_height=2},dewpoint_temperature{sensor_height=10}",
            "another value",
        ),
        ("temperature.sensor_height,air_temperature{sensor_height=2}", "another value"),
        ("total_precipitation{period=1h},total_precipitation{period=60min}", "the same value"),
        ("year,total_precipitation{period=10min}", "in steps of 1 h"),
        ("year,air_temperature{sensor_height=1..3}", "give it a single one"),
        ("year,total_snow_depth{sensor_height=2}", "no such qualifier"),
    ] {
        synop(&format!("{titles}\n280,270\n")).assert_refused(words);
    }
}

#[test]
fn ranks_count_the_items_of_fixed_replications() {
    let csv = "#2#totalPrecipitationOrTotalWaterEquivalent,#5#timePeriod,#1#airTemperature (degC)\n3,-6,0\n";
    assert_eq!(synop(csv).of("012101 004024 013011"), "273.15 -6 3");
    synop("#2#cloudAmount\n1\n").assert_refused("depend on the data");
}
