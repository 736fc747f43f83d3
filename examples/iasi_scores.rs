//! IASI principal component scores (340008): for each band of each spectrum, the stored integers
//! times the band's quantization factor. It reads columns.
//!
//! `cargo run --example iasi_scores [FILE]`

mod common;

use std::io::Write;
use std::process::ExitCode;

use bufr_typed::sequences::IasiPcScores340008;
use bufr_typed::{Decoder, Encoder, Header, Message};
use common::{Outcome, Shown};

fn main() -> ExitCode {
    common::run("band  latitude  longitude  scores", print, sample)
}

fn print(decoder: &mut Decoder, message: &Message<'_>, out: &mut dyn Write) -> Outcome {
    let spectra = decoder.columns::<IasiPcScores340008>(message)?;
    let (latitudes, longitudes) = (spectra.latitude(), spectra.longitude());
    let (mut factors, mut stored) = (Vec::new(), Vec::new());
    for (band, number) in spectra.bands().iter().zip(1..) {
        band.quantization_factor().unpack(&mut factors);

        // A column is one component's score in every spectrum.
        let mut scores = vec![Vec::new(); factors.len()];
        for component in band.scores().iter() {
            for (spectrum, score) in component.unpack(&mut stored).iter().enumerate() {
                scores[spectrum].push(score * factors[spectrum]);
            }
        }

        for (spectrum, scores) in scores.iter().enumerate() {
            let [latitude, longitude] = [&latitudes, &longitudes].map(|it| Shown(it.get(spectrum)));
            write!(out, "{number:4}  {latitude:8.2}  {longitude:9.2} ")?;
            for &score in scores {
                write!(out, " {:8.2}", Shown(Some(score).filter(|it| !it.is_nan())))?;
            }
            writeln!(out)?;
        }
    }
    Ok(())
}

/// Two invented spectra with four scores a band. Real ones have about a hundred.
fn sample() -> bufr_typed::Result<Vec<u8>> {
    let scores = [
        [[4210.0, 4388.0], [-733.0, -690.0], [158.0, 171.0], [-21.0, 9.0]],
        [[2967.0, 3105.0], [412.0, 377.0], [-96.0, -118.0], [33.0, 27.0]],
        [[-845.0, -802.0], [129.0, 140.0], [47.0, 38.0], [-6.0, -11.0]],
    ];
    let header = Header::new().with_category(21).with_compression(true);
    Encoder::new().encode_columns::<IasiPcScores340008>(&header, 2, |spectra| {
        spectra.latitude().pack(&[-12.41, -12.58]);
        spectra.longitude().pack(&[96.83, 96.79]);
        for (band, scores) in spectra.bands().items(3).zip(&scores) {
            band.quantization_factor().fill(0.5);
            for (component, scores) in band.scores().items(scores.len()).zip(scores) {
                component.pack(scores);
            }
        }
    })
}
