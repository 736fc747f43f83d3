//! Sentinel-3 altimetry (340017): each 1 Hz record, then its 21 high-rate ones. It reads owned
//! structs.
//!
//! `cargo run --example sentinel3 [FILE]`

mod common;

use std::io::{self, Write};
use std::process::ExitCode;

use bufr_typed::sequences::{Position301021, Sentinel3Water340017};
use bufr_typed::{Decoder, Header, Message};
use common::{Outcome, Shown};

fn main() -> ExitCode {
    let heading = "rate     latitude   longitude  anomaly (m)  waves (m)";
    common::run(heading, print, sample)
}

fn print(decoder: &mut Decoder, message: &Message<'_>, out: &mut dyn Write) -> Outcome {
    for second in decoder.decode::<Sentinel3Water340017>(message)? {
        let heights =
            [second.sea_surface_height_anomaly, second.first_band_significant_wave_height];
        print_row("1 Hz", &second.position, heights, out)?;
        // A second has 19 to 21 echoes. The places left over are missing.
        for echo in second.high_rate.iter().filter(|echo| echo.position.latitude.is_some()) {
            let heights = [echo.sea_surface_height_anomaly, echo.significant_wave_height];
            print_row("  20 Hz", &echo.position, heights, out)?;
        }
    }
    Ok(())
}

fn print_row(
    rate: &str,
    position: &Position301021,
    heights: [Option<f64>; 2],
    out: &mut dyn Write,
) -> io::Result<()> {
    let [latitude, longitude] = [position.latitude, position.longitude].map(Shown);
    let [anomaly, waves] = heights.map(Shown);
    writeln!(out, "{rate:7} {latitude:9.5}  {longitude:10.5}  {anomaly:11.3}  {waves:9.3}")
}

/// One invented second of a pass over the North Atlantic.
fn sample() -> bufr_typed::Result<Vec<u8>> {
    let position = |time: f64| Position301021 {
        latitude: Some(46.2 + 0.058 * time),
        longitude: Some(-28.7 - 0.021 * time),
    };
    let mut second = Sentinel3Water340017 {
        position: position(0.0),
        sea_surface_height_anomaly: Some(0.112),
        first_band_significant_wave_height: Some(2.64),
        ..Default::default()
    };
    for (echo, step) in second.high_rate.iter_mut().zip(-10..) {
        let noise = (f64::from(step) * 2.4).sin();
        echo.position = position(f64::from(step) / 21.0);
        echo.sea_surface_height_anomaly = Some(0.112 + 0.05 * noise);
        echo.significant_wave_height = Some(2.64 - 0.4 * noise);
    }
    bufr_typed::encode(&Header::new().with_category(12), &[second])
}
