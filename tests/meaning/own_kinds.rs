//! Rows of kinds in a user's folder.

use bufr_typed::kinds::Surface;
use bufr_typed::tables::{Catalog, TableSource};
use bufr_typed::{Decoder, messages};

use crate::{header, message};

fn load(rows: &str, centre: Option<u16>) -> Result<(Catalog, String), String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("mine.csv"),
        format!("Kind,Column,Unit,Source,When\n{rows}\n"),
    )
    .unwrap();
    let (mut catalog, source) = (Catalog::new(), TableSource::add(folder.path()));
    let warnings = catalog.load(&centre.into_iter().fold(source, TableSource::for_centre));
    warnings.map(|it| (catalog, it.to_string())).map_err(|it| it.to_string())
}

#[test]
fn a_row_adds_a_column_or_a_fallback() {
    let (catalog, warnings) =
        load("surface,air_temperature,,012102\nsurface,ground,degC,012120", Some(74)).unwrap();
    assert_eq!(warnings, "");
    assert_eq!(catalog.kind("surface").unwrap().columns().last().unwrap().unit(), "degC");

    let mut decoder = Decoder::new().with_catalog(catalog);
    let found = [74, 98].map(|centre| {
        let bytes = message(&header(0).with_centre(centre), "301001 012102", "3 772 280");
        decoder.decode::<Surface>(&messages(&bytes).next().unwrap().unwrap()).unwrap()[0]
            .air_temperature
    });
    assert_eq!(found, [Some(280.0), None]);
}

#[test]
fn a_fault_is_told_with_its_line() {
    for (row, words) in [
        ("surface,t,hPa,012101", "cannot be converted to hPa"),
        ("surface,t,K,012101{sensor_hieght=2}", "did you mean sensor_height"),
        ("surface,t,K,012101{period=6}", "unit of time"),
        ("surface,t,K,012101{sensor_height=2..}", "has no value \"2..\""),
        ("surface,t,K,012101{sensor_height=2hPa}", "cannot be converted to hPa"),
        ("surface,t,K,012101{008021=forcast}", "has no value \"forcast\""),
        ("surface,t,K,012101{001015=3}", "is text"),
        ("surface,t,K,012101{period=6h|long}", "has no value \"long\""),
        ("surface,t,code 020003,recode(001001)", "figures such as"),
        ("surface,t,code 020003,\"recode(001001, 6=-5)\"", "-5 cannot be a figure"),
        ("surface,t,code 020003,\"recode(001001, 6=512)\"", "from 0 to 511"),
        ("surface,t,K,012101[", "do not pair up"),
        ("surface,t,K,summ(012101)", "did you mean sum"),
        ("surface,t,K,speed(011003)", "takes 2 selectors"),
        ("surface,t,K,time()", "gives a time"),
        ("surface,t,K,001015", "is text"),
        ("surface,t,K,", "a selector is needed"),
        ("surface,Air Temp,K,012101", "lower-case words"),
        ("surface,subset,K,012101", "of its own"),
        ("surface,air_temperature,degC,012102", "has the unit `K`"),
        ("surface,t,K,012101,header.center=7", "did you mean header.centre"),
        ("surfce,t,K,012101", "did you mean surface"),
    ] {
        let error = load(row, None).map(drop).unwrap_err();
        assert!(error.contains(words) && error.contains("mine.csv:2"), "{row}: {error}");
    }
    for (row, words) in [
        ("surface,t,K,air_temprature", "did you mean"),
        ("surface,t,K,012149", "unknown descriptor"),
    ] {
        let (_, warnings) = load(row, None).unwrap();
        assert!(warnings.contains(words) && warnings.contains("mine.csv:2"), "{row}: {warnings}");
    }
}

#[cfg(feature = "arrow")]
#[test]
fn a_column_of_whole_numbers_takes_no_other() {
    use bufr_typed::arrow::arrow_array::cast::AsArray;
    use bufr_typed::arrow::arrow_array::types::{Int64Type, UInt32Type};
    use bufr_typed::arrow::{Options, read};

    let rows = "surface,whole,integer,air_temperature,header.category=1..0\n\
                surface,figure,code 020003,latitude\n\
                surface,recoded,integer,\"recode(012101, 278=1)\"\n\
                surface,recoded,,\"recode(001002{008021=forecast|missing}, 7=2)\"";
    let kind = load(rows, None).unwrap().0.kind("surface").unwrap();
    let bytes = message(&header(0), "001002 005001 012101", "7 -5 278.15 | 7 5 278");
    let options = Options::new().with_kind(kind).with_columns(["whole", "figure", "recoded"]);
    let batch = read(&bytes, options).unwrap();
    let integers = |name| Vec::from_iter(batch[name].as_primitive::<Int64Type>());
    assert_eq!(integers("whole"), [None, Some(278)]);
    assert_eq!(integers("recoded"), [Some(2), Some(1)]);
    assert_eq!(Vec::from_iter(batch["figure"].as_primitive::<UInt32Type>()), [None, Some(5)]);
}

/// The rows of one of the example kinds, as a time and two further columns each.
#[cfg(feature = "arrow")]
fn example(kind: &str, bytes: &[u8], columns: [&str; 2]) -> Vec<(String, f64, f64)> {
    use bufr_typed::arrow::arrow_array::cast::AsArray;
    use bufr_typed::arrow::arrow_array::types::{Float64Type, TimestampMicrosecondType};
    use bufr_typed::arrow::{Options, read};

    let mut catalog = Catalog::new();
    let folder = format!("{}/examples/kinds/{kind}", env!("CARGO_MANIFEST_DIR"));
    assert!(catalog.load(&TableSource::add(folder)).unwrap().is_empty());
    let options = Options::new().with_kind(catalog.kind(kind).unwrap());
    let batch = read(bytes, options.with_columns(["time", columns[0], columns[1]])).unwrap();
    let number = |column: usize, row| batch.column(column).as_primitive::<Float64Type>().value(row);
    let times = batch.column(0).as_primitive::<TimestampMicrosecondType>().iter().enumerate();
    let text = |time| bufr_typed::kinds::Time::from_unix_microseconds(time).to_string();
    times.filter_map(|(row, time)| Some((text(time?), number(1, row), number(2, row)))).collect()
}

#[cfg(feature = "arrow")]
#[test]
fn the_example_of_cyclones_has_the_analysis_and_each_step() {
    let template = "001025 001091 301011 301012 008005 301023 008005 301023 010051 \
                    107000 031001 008021 004024 008005 301023 010051 008005 301023";
    let values =
        "27W 1 2015 11 18 0 0 1 5.5 157.2 4 5.4 156.9 100000 1 4 30 1 6 156 99800 3 6.3 157";
    let rows = example(
        "cyclones",
        &message(&header(7), template, values),
        ["latitude", "central_pressure"],
    );
    let expected =
        [("2015-11-18T00:00:00Z".into(), 5.4, 1000.0), ("2015-11-19T06:00:00Z".into(), 6.0, 998.0)];
    assert_eq!(rows, expected);
}

#[cfg(feature = "arrow")]
#[test]
fn the_example_of_altimetry_has_each_high_rate_measurement() {
    let (descriptors, mut encoder) =
        (bufr_test_support::descriptors("340017"), bufr_typed::Encoder::new());
    let header = header(12);
    let (mut writer, mut dates) = (encoder.writer(&header, &descriptors).unwrap(), 0);
    while let Some(field) = writer.expected().unwrap() {
        let (x, y) = (field.descriptor().x(), field.descriptor().y());
        dates += i64::from((x, y) == (4, 1));
        let value = match (x, y) {
            (4, 1) => Some(2024.into()),
            (4, 2..=6) | (11, 97) => Some(5.into()),
            (4, 7) => Some(bufr_typed::Decimal::new(500 + dates, 2)),
            (10, 102) => Some(bufr_typed::Decimal::new(dates, 2)),
            _ => field.default_value(),
        };
        writer.put(value).unwrap();
    }
    writer.end_subset().unwrap();
    let rows = example(
        "altimetry",
        &writer.finish().unwrap(),
        ["sea_surface_height_anomaly", "wind_speed"],
    );
    assert_eq!((rows.len(), &rows[1]), (21, &("2024-05-05T05:05:05.030Z".into(), 3.0, 5.0)));
}
