//! Satellite winds (310077) as a table, without those of low quality. It reads through views.
//!
//! `cargo run --example winds [FILE]`

mod common;

use std::io::Write;
use std::process::ExitCode;

use bufr_typed::codes::{Satellite001007, StandardGeneratingApplication001044 as Application};
use bufr_typed::sequences::{SatelliteWinds310077, SatelliteWinds310077View};
use bufr_typed::{Decoder, Header, Message};
use common::{Outcome, Shown};

/// The least quality index to print, in per cent.
const LEAST_QUALITY: i32 = 60;

fn main() -> ExitCode {
    let heading = "latitude  longitude    hPa  from    m/s  quality  satellite";
    common::run(heading, print, sample)
}

fn print(decoder: &mut Decoder, message: &Message<'_>, out: &mut dyn Write) -> Outcome {
    for wind in decoder.view::<SatelliteWinds310077>(message)? {
        let Some(quality) = quality(wind).filter(|&it| it >= LEAST_QUALITY) else { continue };
        writeln!(
            out,
            "{:8.2}  {:9.2}  {:5}  {:4}  {:5.1}  {quality:6}%  {}",
            Shown(wind.latitude()),
            Shown(wind.longitude()),
            Shown(wind.pressure().map(|pascals| pascals / 100)),
            Shown(wind.wind_direction()),
            Shown(wind.wind_speed()),
            Shown(wind.satellite()),
        )?;
    }
    Ok(())
}

/// A wind has up to four indices. This takes the one that owes nothing to a forecast, if it is
/// there, and else the first.
fn quality(wind: SatelliteWinds310077View<'_>) -> Option<i32> {
    let given = wind.quality().iter().filter(|index| index.percent_confidence().is_some());
    given
        .min_by_key(|index| index.application() != Some(Application::QI_WITHOUT_FORECAST))?
        .percent_confidence()
}

/// Invented winds across a jet stream.
fn sample() -> bufr_typed::Result<Vec<u8>> {
    let winds = [
        (38.41, -31.26, 85_000, 235, 9.8, 88),
        (41.07, -27.93, 70_000, 244, 16.3, 41),
        (44.62, -24.15, 42_500, 251, 31.7, 93),
        (47.18, -19.84, 27_500, 258, 58.2, 97),
        (49.75, -15.37, 25_000, 266, 64.9, 79),
        (52.33, -11.52, 31_000, 281, 44.6, 55),
        (55.96, -6.08, 52_000, 297, 21.4, 84),
    ];
    let winds = winds.map(|(latitude, longitude, pressure, direction, speed, quality)| {
        let mut wind = SatelliteWinds310077 {
            satellite: Some(Satellite001007::METEOSAT_11),
            latitude: Some(latitude),
            longitude: Some(longitude),
            pressure: Some(pressure),
            wind_direction: Some(direction),
            wind_speed: Some(speed),
            ..Default::default()
        };
        wind.quality[0].application = Some(Application::QI_WITHOUT_FORECAST);
        wind.quality[0].percent_confidence = Some(quality);
        wind
    });
    bufr_typed::encode(&Header::new().with_category(5).with_compression(true), &winds)
}
