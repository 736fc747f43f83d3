//! Qualifiers, units and kinds in the derive, and the structs of the crate's own kinds.

use std::time::{Duration, SystemTime};

use bufr_derive_user::*;
use bufr_typed::untyped::Input;
use bufr_typed::{Encoder, FromBufr, Header};

use crate::{decode, encode, pick};

#[test]
fn qualifiers_and_units_pick_the_value_wherever_it_stands() {
    #[derive(Debug, FromBufr, PartialEq)]
    #[bufr(sequence = 102000 031001 007032 012101 004025 013011 101002 004024 013011 004024 013011)]
    struct Report {
        #[bufr(path = "air_temperature{sensor_height=2} (degC)")]
        screen: Option<f64>,
        #[bufr(path = "012101{sensor_height=10}")]
        mast: Option<f64>,
        #[bufr(path = "012101 (degF)")]
        all: Vec<Option<f64>>,
        #[bufr(path = "total_precipitation{period=6h}")]
        six_hours: Option<f64>,
        #[bufr(path = "total_precipitation{period=1d}")]
        day: Option<f64>,
        #[bufr(path = "total_precipitation{period=60min}")]
        hour: Option<f64>,
    }
    let template = "102000 031001 007032 012101 004025 013011 101002 004024 013011 004024 013011";
    let values = [2.0, 0.05, 273.15, 2.0, 284.15, -360.0, 4.2, -30.0, -6.0, 9.0, -1.0, 0.5]
        .map(Input::Float);
    let descriptors = bufr_test_support::descriptors(template);
    let bytes = Encoder::new().encode_values(&Header::new(), &descriptors, [values]).unwrap();
    let (screen, all) = (Some(11.0), vec![Some(32.0), Some(51.8)]);
    let expected =
        Report { screen, mast: None, all, six_hours: Some(4.2), day: Some(9.0), hour: Some(0.5) };
    assert_eq!(decode::<Report>(&bytes), [expected]);
}

fn synop() -> D307080 {
    let mut report = D307080::default();
    (report.station.id.wmo_block_number, report.station.id.wmo_station_number) =
        (Some(3), Some(772));
    let date = &mut report.station.date;
    (date.year, date.month, date.day) = (Some(1970), Some(1), Some(2));
    (report.station.time.hour, report.station.time.minute) = (Some(0), Some(0));
    report.instantaneous.temperature.air_temperature = Some(284.15);
    report.instantaneous.clouds.cloud_base_height = Some(600);
    report
}

#[test]
fn a_struct_picks_from_a_kind_and_its_added_column() {
    #[derive(Debug, FromBufr, PartialEq)]
    #[bufr(kind = surface)]
    struct Report {
        station_id: Option<String>,
        time: Option<SystemTime>,
        #[bufr(name = "air_temperature (degC)")]
        celsius: Option<f64>,
        #[bufr(unit = "m")]
        cloud_base: Option<f64>,
    }
    let time = Some(SystemTime::UNIX_EPOCH + Duration::from_secs(86_400));
    let expected = Report {
        station_id: Some("03772".into()),
        time,
        celsius: Some(11.0),
        cloud_base: Some(600.0),
    };
    assert_eq!(pick::<Report>(&synop()), expected);
    assert_eq!(pick::<kinds::Surface>(&synop()).cloud_base, Some(600.0));
}

#[test]
fn a_kind_of_own_elements_is_read_by_a_plain_decoder() {
    let spot = |kelvin| RoadReport307201Spot { road_temperature: Some(kelvin), road_state: None };
    let report = D307201 {
        station_name: Some("A1".into()),
        spots: vec![spot(271.5), spot(280.0)],
        ..D307201::default()
    };
    let rows: Vec<kinds::Roads> = decode(&encode(&[report]));
    let found: Vec<_> =
        rows.iter().map(|it| (it.station_name.as_deref(), it.temperature)).collect();
    assert_eq!(found, [(Some("A1"), Some(-1.65)), (Some("A1"), Some(6.85))]);
}

#[test]
fn a_kind_goes_through_serde() {
    let report: bufr_typed::kinds::Surface = pick(&synop());
    let json = serde_json::to_string(&report).unwrap();
    assert!(json.starts_with(r#"{"time":"1970-01-02T00:00:00Z","latitude":null,"#), "{json}");
    assert_eq!(serde_json::from_str::<bufr_typed::kinds::Surface>(&json).unwrap(), report);
}
