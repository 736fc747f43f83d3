//! Selectors and kinds as the columns of a table.

use bufr_typed::arrow::arrow_array::cast::AsArray;
use bufr_typed::arrow::arrow_array::types::{Float64Type, Int32Type, TimestampMicrosecondType};
use bufr_typed::arrow::{Options, RecordBatch, Survey, read};
use bufr_typed::kinds::{Surface, Time};
use bufr_typed::{Decoder, messages};

use crate::{header, message};

fn table(bytes: &[u8], options: Options) -> (RecordBatch, String) {
    let (mut decoder, mut survey) = (Decoder::new(), Survey::new(options.clone()));
    messages(bytes).for_each(|it| survey.add(&mut decoder, &it.unwrap()).unwrap());
    (read(bytes, options).unwrap(), survey.finish().unwrap().warnings().join("\n"))
}

fn column(bytes: &[u8], selector: &str) -> (RecordBatch, String) {
    table(bytes, Options::new().with_columns([selector]))
}

fn numbers(batch: &RecordBatch, column: usize) -> Vec<Option<f64>> {
    batch.column(column).as_primitive::<Float64Type>().iter().collect()
}

fn time(template: &str, values: &str) -> String {
    let (batch, _) = column(&message(&header(1), template, values), "timestamp");
    let times = batch.column(0).as_primitive::<TimestampMicrosecondType>().iter().flatten();
    times.map(|it| Time::from_unix_microseconds(it).to_string()).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_timestamp_is_that_of_the_observation() {
    // The data says which date is that of the last known position, or of a manufacture.
    let two = "008021 301011 008021 301011";
    assert_eq!(
        time(two, "26 2024 1 1 25 2024 1 2 | 25 2024 1 3 26 2024 1 4"),
        "2024-01-02T00:00:00Z 2024-01-03T00:00:00Z"
    );
    assert_eq!(
        time("008041 301011 008041 301011", "2 2023 7 1 3 2024 1 2"),
        "2024-01-02T00:00:00Z"
    );
    assert_eq!(
        time("301011 301013 004007", "2024 1 2 3 4 5 5.678901"),
        "2024-01-02T03:04:05.678901Z"
    );
}

#[test]
fn a_bare_name_is_the_first_observation_and_the_choice_is_told() {
    let appended =
        message(&header(0), "102001 005001 012101 301021 005002", "1 280 12.34567 0 12.35");
    let (batch, warnings) = column(&appended, "005001");
    assert_eq!(numbers(&batch, 0), [Some(12.34567)]);
    assert!(warnings.contains("several fields match 005001"), "{warnings}");

    let deviation = message(&header(0), "008023 010004 008023 010004", "10 20 - 100370");
    let (batch, _) = column(&deviation, "010004");
    assert_eq!(batch.column(0).as_primitive::<Int32Type>().value(0), 100_370);
    assert_eq!(column(&message(&header(0), "301021", "1 2"), "latitude").1, "");
}

#[test]
fn a_column_that_a_template_has_under_another_name_is_told() {
    let bytes =
        [message(&header(0), "302001", "100000 - - -"), message(&header(0), "010004", "90000")];
    let (batch, warnings) = column(&bytes.concat(), "station_pressure");
    assert_eq!(batch.column(0).null_count(), 1);
    assert!(warnings.contains("pressure in 010004; ask for 010004"), "{warnings}");
}

#[test]
fn an_index_takes_one_item_and_qualifiers_follow_the_exploded_one() {
    let template = "104000 031001 007004 101000 031001 302072";
    let item = |height, kelvin| format!("{height} - {kelvin} - -");
    let values = format!("2 85000 2 {} {} 70000 1 {}", item(10, 270), item(2, 271), item(2, 260));
    for is_compressed in [false, true] {
        let bytes =
            message(&header(0).with_compression(is_compressed), template, &[&*values; 2].join("|"));
        let columns = ["012101{007032=2} (degC)", "104000[0].302072[1].012101", "302072[1].012101"];
        let (batch, _) = table(&bytes, Options::new().with_columns(columns).with_explode("104000"));
        assert_eq!(numbers(&batch, 0), [Some(-2.15), Some(-13.15)].repeat(2));
        assert_eq!(numbers(&batch, 1), [Some(271.0); 4]);
        assert_eq!(numbers(&batch, 2), [Some(271.0), None].repeat(2));
    }
}

#[test]
fn a_wigos_identifier_is_one_text() {
    let (batch, _) = column(&message(&header(0), "301150 012101", "0 20000 0 A1 280"), "wigos_id");
    assert_eq!(batch.column(0).as_string::<i32>().value(0), "0-20000-0-A1");
}

#[test]
fn a_kind_has_units_other_fields_and_no_rows_of_other_kinds() {
    let bytes = [
        message(&header(0), "301001 012004 020012", "3 772 284.2 30"),
        message(&header(4), "301021 012101", "1 2 220"),
        message(&header(0), "301001 012101", "6 260 273.15"),
    ];
    let columns = ["t=air_temperature (degC)", "station_id", "cloud_type", "subset"];
    let (batch, _) =
        table(&bytes.concat(), Options::new().with_kind(Surface::kind()).with_columns(columns));
    assert_eq!(numbers(&batch, 0), [Some(11.05), Some(0.0)]);
    assert_eq!(batch.schema().field(0).metadata()["bufr:unit"], "degC");
    assert_eq!(batch.column(1).as_string::<i32>().value(1), "06260");
    assert_eq!(batch.column(2).null_count(), 1);

    let refusal =
        |column| read(&bytes[0], Options::new().with_kind(Surface::kind()).with_columns([column]));
    assert!(
        refusal("air_temprature").unwrap_err().to_string().contains("did you mean air_temperature")
    );
    assert!(refusal("wind_speed (K)").unwrap_err().to_string().contains("choose from m/s, kt"));
}
