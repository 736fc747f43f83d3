//! Generated types as an application uses them. `tests/conformance` runs every one of them.

mod encoding;
mod errors;
mod long_messages;
mod reuse;
mod surroundings;
mod values;
mod versions;

use bufr_test_support::Eccodes;
use bufr_typed::sequences::{D307080, D310077};
use bufr_typed::untyped::Input;
use bufr_typed::{Decoder, Encoder, Header, Message, Sequence, messages};

fn only(bytes: &[u8]) -> Message<'_> {
    let [message] = messages(bytes).collect::<Vec<_>>().try_into().unwrap();
    message.unwrap()
}

fn decode<T: Sequence>(bytes: &[u8]) -> Vec<T> {
    Decoder::new().decode(&only(bytes)).unwrap()
}

fn is_compiled<T: Sequence>(bytes: &[u8]) -> bool {
    Decoder::new().view::<T>(&only(bytes)).unwrap().is_compiled()
}

fn refusal<T: Sequence>(bytes: &[u8]) -> bufr_typed::Error {
    Decoder::new().decode::<T>(&only(bytes)).unwrap_err()
}

fn headers() -> [Header<'static>; 2] {
    [false, true].map(|compresses| Header::new().with_compression(compresses))
}

/// A message of two equal subsets, written without a type. Each of `values` goes to the next
/// field with its descriptor; counts that are not given are 0, and other fields missing.
fn untyped(header: &Header<'_>, descriptors: &str, values: &[(&str, Input<'_>)]) -> Vec<u8> {
    let (mut encoder, descriptors) = (Encoder::new(), bufr_test_support::descriptors(descriptors));
    let mut writer = encoder.writer(header, &descriptors).unwrap();
    for _ in 0..2 {
        let mut left = values.iter().peekable();
        while let Some(field) = writer.expected().unwrap() {
            match left.next_if(|(descriptor, _)| field.descriptor().to_string() == *descriptor) {
                Some((_, value)) => writer.put(value).unwrap(),
                None => writer.put(field.default_value()).unwrap(),
            }
        }
        assert_eq!(left.next(), None, "no field takes this value");
        writer.end_subset().unwrap();
    }
    writer.finish().unwrap()
}

/// The values that ecCodes reads for a descriptor, over all subsets and messages.
fn read_by(eccodes: &Eccodes, bytes: &[u8], descriptors: &[u32]) -> Vec<String> {
    let rows = eccodes.values(bytes).into_iter().flatten().flatten();
    rows.filter(|(it, _)| *it == 0 || descriptors.contains(it)).map(|(_, value)| value).collect()
}

fn wind(speed: f64) -> D310077 {
    D310077 { wind_speed: Some(speed), ..Default::default() }
}

/// A report with values before, among and after the radiation, whose widths changed at version 14.
fn synop() -> D307080 {
    let mut report = D307080::default();
    report.station.id.station_name = Some("Lindenberg".into());
    report.instantaneous.temperature.air_temperature = Some(273.15);
    report.radiation[0].long_wave_radiation = Some(-250_000);
    report.radiation[1].global_solar_radiation = Some(1_234_500);
    report.temperature_change.temperature_change = Some(-7);
    report
}
