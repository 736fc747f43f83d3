//! Derived reads give the values that the encoder was given.

use bufr_derive_user::codes::{RoadState020201, Satellite001007};
use bufr_derive_user::*;
use bufr_typed::{Decoder, ErrorKind, FromBufr, Text};

use crate::{encode, pick};

fn wind() -> D310077 {
    let image = |pressure| SatelliteWinds310077Image { pressure, ..Default::default() };
    let vector = |speeds: &[f64]| SatelliteWinds310077IntermediateVector {
        wind_statistics: Vec::from_iter(speeds.iter().map(|&speed| {
            SatelliteWinds310077WindStatistic { wind_u: Some(speed), ..Default::default() }
        })),
        ..Default::default()
    };
    D310077 {
        satellite: Some(Satellite001007(57)),
        software_version: Some("v1.2".into()),
        latitude: Some(-12.34567),
        year: Some(2024),
        pressure: Some(25_000),
        wind_speed: Some(31.4),
        images: vec![image(Some(85_000)), image(None)],
        intermediate_vectors: vec![vector(&[1.5, -2.5]), vector(&[])],
        ..Default::default()
    }
}

fn road() -> D307201 {
    let item = |kelvin, state| RoadReport307201Spot { road_temperature: kelvin, road_state: state };
    D307201 {
        station_name: Some(Text::from_bytes(b"Troms\xf8")),
        date: Date301011 { year: Some(2025), month: Some(1), day: None },
        type_: Some(7),
        spots: vec![item(Some(271.5), Some(RoadState020201::ICY)), item(None, None)],
    }
}

#[test]
fn picks_by_name_descriptor_and_path() {
    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = D310077)]
    struct Wind {
        latitude: Option<f64>,
        longitude: Option<f64>,
        pressure: Option<i32>,
        #[bufr(descriptor = 011002, unit = "m/s")]
        speed: Option<f64>,
        #[bufr(name = "software_version")]
        software: Option<String>,
        #[bufr(path = "images.pressure")]
        image_pressures: Vec<Option<i32>>,
        #[bufr(path = "images[0].007004")]
        first: Option<i32>,
        #[bufr(path = "images[2].pressure")]
        third: Option<i32>,
        #[bufr(path = "wind_statistics.wind_u")]
        statistics: Vec<Vec<Option<f64>>>,
        #[bufr(path = "intermediate_vectors[5].wind_statistics.wind_u")]
        absent_statistics: Option<Vec<Option<f64>>>,
        #[bufr(skip)]
        note: String,
    }

    let expected = Wind {
        latitude: Some(-12.34567),
        longitude: None,
        pressure: Some(25_000),
        speed: Some(31.4),
        software: Some("v1.2".to_owned()),
        image_pressures: vec![Some(85_000), None],
        first: Some(85_000),
        third: None,
        statistics: vec![vec![Some(1.5), Some(-2.5)], vec![]],
        absent_statistics: None,
        note: String::new(),
    };
    assert_eq!(pick::<Wind>(&wind()), expected);
}

#[test]
fn widens_and_sees_through_aliases() {
    type Winds = D310077;
    type Maybe<T> = std::option::Option<T>;
    type Figure = u64;

    #[derive(Debug, PartialEq)]
    struct Pascals(i32);

    impl From<i32> for Pascals {
        fn from(pascals: i32) -> Self {
            Self(pascals)
        }
    }

    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = Winds, descriptors = 310077)]
    struct Wide(
        #[bufr(name = "year")] ::core::option::Option<i64>,
        #[bufr(name = "pressure")] Maybe<f64>,
        #[bufr(name = "pressure")] Option<Pascals>,
        #[bufr(name = "satellite")] Option<u32>,
        #[bufr(name = "satellite")] Maybe<Figure>,
        #[bufr(name = "satellite")] Option<Satellite001007>,
    );

    let Wide(year, pressure, pascals, figure, wide_figure, satellite) = pick(&wind());
    assert_eq!((year, pressure, pascals), (Some(2024), Some(25_000.0), Some(Pascals(25_000))));
    assert_eq!((figure, wide_figure, satellite), (Some(57), Some(57), Some(Satellite001007(57))));
}

#[test]
fn sees_the_tables_of_the_build_script_with_or_without_a_type() {
    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = 307201, within = "spots")]
    struct Spot {
        #[bufr(unit = "K")]
        road_temperature: Option<f64>,
        road_state: Option<RoadState020201>,
    }

    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = bufr_typed::sequences::D301011)]
    struct Month {
        month: Option<i32>,
    }

    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = bufr_derive_user::RoadReport307201)]
    struct Road {
        station_name: Option<Text>,
        year: Option<i32>,
        r#type: Option<i32>,
        date: Date301011,
        #[bufr(descriptor = 301011)]
        month: Month,
        spots: Vec<Spot>,
        #[bufr(path = "spots[0]")]
        first: Option<Spot>,
    }

    let icy = || Spot { road_temperature: Some(271.5), road_state: Some(RoadState020201::ICY) };
    let road: Road = pick(&road());
    assert_eq!(road.station_name.unwrap().raw_bytes(), b"Troms\xf8");
    assert_eq!((road.year, road.r#type, road.month.month), (Some(2025), Some(7), Some(1)));
    assert_eq!(road.date, Date301011 { year: Some(2025), month: Some(1), day: None });
    assert_eq!(road.spots, [icy(), Spot { road_temperature: None, road_state: None }]);
    assert_eq!(road.first, Some(icy()));
}

#[test]
fn a_fixed_replication_fills_an_array_or_a_vec() {
    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = D307080, within = "gusts")]
    struct Gust {
        maximum_gust_speed: Option<f64>,
    }

    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = D307080)]
    struct Gusts {
        #[bufr(descriptor = 011041)]
        array: [Option<f64>; 2],
        #[bufr(descriptor = 011041)]
        boxed: Box<[Option<f64>; 2]>,
        #[bufr(descriptor = 011041)]
        list: Vec<Option<f64>>,
        #[bufr(path = "gusts[1]")]
        second: Gust,
    }

    let mut synop = D307080::default();
    synop.period.wind.gusts[1].maximum_gust_speed = Some(22.5);
    let array = [None, Some(22.5)];
    let second = Gust { maximum_gust_speed: Some(22.5) };
    assert_eq!(
        pick::<Gusts>(&synop),
        Gusts { array, boxed: array.into(), list: array.into(), second }
    );
}

#[test]
fn a_message_of_another_sequence_is_an_error() {
    #[derive(Debug, FromBufr)]
    #[bufr(sequence = 301012)]
    struct Time {
        #[bufr(name = "hour")]
        _hour: Option<i32>,
    }

    let bytes = encode(&[Date301011::default()]);
    let message = bufr_typed::messages(&bytes).next().unwrap().unwrap();
    let error = Decoder::new().decode::<Time>(&message).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WrongType);
    assert_eq!(error.reason(), "Time301012 needs 301012 in Section 3, which has 301011");
}
