use bufr_typed::FromBufr;

#[derive(FromBufr)]
#[bufr(sequence = 309057)]
struct NotFound {
    wind_sped: Vec<Option<f64>>,
    dewpoint: Vec<Option<f64>>,
    #[bufr(descriptor = 012001)]
    coarse_temperature: Vec<Option<f64>>,
    #[bufr(path = "levels.zzz")]
    nothing_like_it: Option<f64>,
    #[bufr(path = "latitude.degrees")]
    inside_a_value: Option<f64>,
}

#[derive(FromBufr)]
#[bufr(sequence = 309057)]
struct Ambiguous {
    pressure: Vec<Option<i32>>,
    #[bufr(descriptor = 020012)]
    cloud_type: Option<u32>,
}

#[derive(FromBufr)]
#[bufr(sequence = 309057)]
struct CannotHold {
    latitude: Option<f32>,
    longitude: Option<i32>,
    month: Option<u8>,
    call_sign: Option<f64>,
    radiosonde_type: Option<String>,
    software_version: Option<&'static str>,
    date: i32,
}

#[derive(FromBufr)]
#[bufr(sequence = 309057)]
struct WrongShape {
    latitude: f64,
    air_temperature: Option<f64>,
    dewpoint_temperature: Vec<f64>,
    longitude: Vec<Option<f64>>,
    year: Option<Option<i32>>,
    #[bufr(path = "levels[0].wind_speed")]
    surface_wind: f64,
    #[bufr(path = "date[0].year")]
    index_of_one: Option<i32>,
}

#[derive(FromBufr)]
#[bufr(sequence = 302047)]
struct WrongLength {
    direction_from: [Option<i32>; 2],
    #[bufr(path = "layers[3].direction_from")]
    fourth: Option<i32>,
}

#[derive(FromBufr)]
#[bufr(sequence = 302032)]
struct WrongUnit {
    #[bufr(unit = "C")]
    air_temperature: Option<f64>,
}

fn main() {}
