//! The rules of the bundled kinds.

use bufr_typed::kinds::{Aircraft, Radiances, Sounding, Surface, Time, Winds};

use crate::{decode, header, message, rows};

fn at(text: &str) -> Option<Time> {
    Some(text.parse().unwrap())
}

fn surface(template: &str, values: &str) -> Surface {
    rows(0, &format!("301021 {template}"), &format!("50 350 {values}")).remove(0)
}

#[test]
fn the_air_temperature_is_that_of_the_screen() {
    let kelvin = |template, values| surface(template, values).air_temperature;
    assert_eq!(kelvin("012004", "280.1"), Some(280.1));
    assert_eq!(kelvin("012023", "-3"), Some(270.15));
    assert_eq!(kelvin("102003 007032 012101", "0.05 270 2 281 10 282"), Some(281.0));
    assert_eq!(kelvin("007032 012101", "0.05 270"), None);
    assert_eq!(kelvin("007032 007032 012101", "0.05 - 283"), Some(283.0));
    assert_eq!(kelvin("001011 007032 012101", "SHIP 20 284"), Some(284.0));
}

#[test]
fn a_statistic_or_a_forecast_is_not_the_observation() {
    assert_eq!(
        surface("008023 010004 008023 010004", "10 20 - 100370").station_pressure,
        Some(100_370.0)
    );
    assert_eq!(surface("008023 012101", "2 290").air_temperature, None);
    assert_eq!(surface("008021 011002", "4 5").wind_speed, None);
    assert_eq!(surface("008021 011002", "2 5").wind_speed, Some(5.0), "a wind is a mean");
}

#[test]
fn rain_goes_to_the_column_of_its_period() {
    let report = surface("102002 004024 013011 004025 013011 013023", "-6 4.2 3 1.5 -10 9 7");
    let Surface { precipitation_1h, precipitation_3h, precipitation_6h, precipitation_24h, .. } =
        report;
    assert_eq!([precipitation_1h, precipitation_3h], [None, Some(1.5)]);
    assert_eq!([precipitation_6h, precipitation_24h], [Some(4.2), Some(7.0)]);
}

#[test]
fn a_station_has_the_best_identifier_that_it_gives() {
    let id = |values| surface("301001 001011 301150 001063", values).station_id;
    assert_eq!(id("3 5 SHIP 0 20000 0 A1 EGLL").as_deref(), Some("03005"));
    assert_eq!(id("3 - SHIP 0 20000 0 A1 EGLL").as_deref(), Some("SHIP"));
    assert_eq!(id("- - - 0 20000 0 A1 EGLL").as_deref(), Some("0-20000-0-A1"));
    assert_eq!(id("- - - 0 20000 - A1 EGLL").as_deref(), Some("EGLL"));
    assert_eq!(surface("001087", "4400123").station_id.as_deref(), Some("4400123"));
}

#[test]
fn a_report_has_its_own_time_and_a_longitude_within_180() {
    let report =
        surface("008021 301011 301012 008021 301011 301012", "26 2024 1 1 10 41 25 2024 1 1 11 0");
    assert_eq!((report.time, report.longitude), (at("2024-01-01T11:00"), Some(-10.0)));
    assert_eq!(surface("012101", "280").time, at("2024-03-01T06:00"));
}

#[test]
fn a_message_of_another_kind_has_no_rows() {
    let bytes = message(&header(4), "001008 301021 007010 012101", "EU1 1 2 9000 220");
    assert_eq!(decode::<Surface>(&bytes), []);
    let [position] = &decode::<Aircraft>(&bytes)[..] else { panic!() };
    assert_eq!((position.station_id.as_deref(), position.height), (Some("EU1"), Some(9000.0)));
}

#[test]
fn a_level_drifts_with_the_balloon_and_takes_nothing_of_the_surface() {
    let template = "301011 301012 301021 012101 101000 031001 303054 101000 031001 303051";
    let levels = "2 0 - 100000 100 - - - - 180 3 2400 - 20000 11800 0.4 0.2 218 - - -";
    let values = format!("2024 3 1 23 30 12.34567 179.9 300 {levels} 1 - - 25000 - - 5 6");
    let [first, second] = &rows::<Sounding>(2, template, &values)[..] else { panic!() };
    assert_eq!((first.air_temperature, first.latitude), (None, Some(12.34567)));
    assert_eq!((second.latitude, second.longitude), (Some(12.74567), Some(-179.9)));
    assert_eq!((second.launch_time, second.time), (at("2024-03-01T23:30"), at("2024-03-02T00:10")));
    assert_eq!((second.pressure, second.geopotential_height), (Some(20_000.0), Some(11_800.0)));

    let empty: Vec<Sounding> = rows(2, template, "2024 3 1 23 30 1 2 300 0 0");
    assert_eq!((empty.len(), empty[0].latitude), (1, Some(1.0)));
}

#[test]
fn a_wind_is_worked_out_from_its_components() {
    let levels: Vec<Sounding> =
        rows(2, "103003 007004 011003 011004", "90000 3 4 80000 0 -5 70000 0 0");
    let winds: Vec<_> =
        levels.iter().map(|it| it.wind_speed.zip(it.wind_direction).unwrap()).collect();
    assert_eq!(winds, [(5.0, 216.87), (5.0, 360.0), (0.0, 0.0)]);
}

#[test]
fn the_figures_of_a_centre_count_only_for_it() {
    let template = "011002 222000 236000 101001 031031 001031 001032 033007 222000 237000 001031 001032 033007";
    let winds: Vec<Winds> = rows(5, template, "9 0 254 1 76 254 2 95 | 9 0 28 1 76 28 2 95");
    let qualities: Vec<_> =
        winds.iter().map(|it| (it.quality_with_forecast, it.quality_without_forecast)).collect();
    assert_eq!(qualities, [(Some(76.0), Some(95.0)), (None, None)]);
}

#[test]
fn the_radiance_of_iasi_has_the_scale_of_its_band() {
    let template = "001007 002019 101002 340002 102002 005042 014046";
    let channels: Vec<Radiances> = rows(21, template, "4 221 1 10 7 11 20 8 10 3500 11 3500");
    let found: Vec<_> = channels.iter().map(|it| (it.channel, it.radiance)).collect();
    assert_eq!(found, [(Some(10), Some(0.00035)), (Some(11), Some(0.000035))]);
    assert_eq!((channels[1].satellite, channels[1].instrument), (Some(4), Some(221)));
}

#[test]
fn channels_that_are_written_out_one_by_one_are_rows_too() {
    let channels: Vec<Radiances> =
        rows(21, "001007 002153 012063 002153 012063", "57 1e13 250 2e13 -");
    let found: Vec<_> =
        channels.iter().map(|it| (it.frequency, it.brightness_temperature)).collect();
    assert_eq!(found, [(Some(1e13), Some(250.0)), (Some(2e13), None)]);
}
