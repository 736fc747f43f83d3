use bufr_typed::FromBufr;

#[derive(FromBufr)]
#[bufr(sequence = 307080)]
struct Qualifiers {
    #[bufr(path = "air_temperature{sensor_hieght=2}")]
    unknown: Option<f64>,
    #[bufr(path = "air_temperature (hPa)")]
    other_quantity: Option<f64>,
    #[bufr(path = "total_precipitation{period=6}")]
    without_unit: Option<f64>,
    #[bufr(path = "air_temperature{period=6h}")]
    not_before: Option<f64>,
    #[bufr(path = "station_pressure (hPa)")]
    not_whole: Option<i32>,
}

#[derive(FromBufr)]
#[bufr(kind = surfaces)]
struct UnknownKind {
    latitude: Option<f64>,
}

#[derive(FromBufr)]
#[bufr(kind = surface)]
struct Columns {
    air_temprature: Option<f64>,
    #[bufr(name = "air_temperature (hPa)")]
    other_quantity: Option<f64>,
    #[bufr(unit = "degC")]
    dewpoint_temperature: Option<f64>,
    station_id: Option<i32>,
    latitude: f64,
}

fn main() {}
