//! Derived reads agree with the full decode of real files.

use bufr_derive_user::*;
use bufr_typed::FromBufr;

use crate::{decode, workload};

#[test]
fn winds() {
    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = 310077)]
    struct Wind {
        latitude: Option<f64>,
        wind_speed: Option<f64>,
        #[bufr(path = "images.orbit_number")]
        orbits: Vec<Option<i32>>,
        forecast_wind_u: Option<f64>,
    }

    let Some(bytes) = workload("winds.bufr") else { return };
    let expected = decode::<D310077>(&bytes).into_iter().map(|wind| Wind {
        latitude: wind.latitude,
        wind_speed: wind.wind_speed,
        orbits: wind.images.iter().map(|image| image.orbit_number).collect(),
        forecast_wind_u: wind.forecast_wind_u,
    });
    let winds: Vec<Wind> = decode(&bytes);
    assert_eq!(winds, expected.collect::<Vec<_>>());
    assert_eq!(winds.iter().filter_map(|wind| wind.wind_speed).count(), 90);
}

#[test]
fn a_sounding() {
    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = 303056)]
    struct Level {
        pressure: Option<i32>,
        air_temperature: Option<f64>,
    }

    #[derive(FromBufr)]
    #[bufr(sequence = D309057)]
    struct Sounding {
        levels: Vec<Level>,
    }

    let Some(bytes) = workload("radiosonde.bufr") else { return };
    let levels = decode::<D309057>(&bytes).remove(0).levels;
    let expected = levels
        .iter()
        .map(|it| Level { pressure: it.pressure, air_temperature: it.air_temperature });
    assert_eq!(decode::<Sounding>(&bytes)[0].levels, expected.collect::<Vec<_>>());
    assert!(levels.len() > 1000);
}

#[test]
fn synops_of_an_older_table_version() {
    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = D307080)]
    struct Synop {
        station_name: Option<String>,
        air_temperature: Option<f64>,
        #[bufr(path = "cloud_layers.cloud_type")]
        clouds: Vec<Option<u32>>,
        wind_speed: Option<f64>,
    }

    let Some(bytes) = workload("synop.bufr") else { return };
    let expected = decode::<D307080>(&bytes).into_iter().map(|synop| Synop {
        station_name: synop.station.id.station_name.map(String::from),
        air_temperature: synop.instantaneous.temperature.air_temperature,
        clouds: Vec::from_iter(
            synop.instantaneous.cloud_layers.iter().map(|it| it.cloud_type.map(|code| code.0)),
        ),
        wind_speed: synop.period.wind.wind_speed,
    });
    let synops: Vec<Synop> = decode(&bytes);
    assert_eq!(synops, expected.collect::<Vec<_>>());
    assert_eq!(synops.len(), 61);
}

#[test]
fn principal_component_scores() {
    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = D340008)]
    struct Scores {
        scores: [Vec<Option<i32>>; 3],
    }

    let Some(bytes) = workload("iasi-pc.bufr") else { return };
    let whole = decode::<D340008>(&bytes).into_iter();
    let expected = whole.map(|it| Scores { scores: it.bands.map(|band| band.scores) });
    let scores: Vec<Scores> = decode(&bytes);
    assert!(scores == expected.collect::<Vec<_>>());
    assert!(scores.len() == 360 && !scores[0].scores[2].is_empty());
}
