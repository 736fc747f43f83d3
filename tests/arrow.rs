//! Record batches, against values that the tests put in.

use bufr_typed::arrow::arrow_array::cast::AsArray;
use bufr_typed::arrow::arrow_array::types::{
    Float64Type, Int32Type, Int64Type, TimestampMicrosecondType, UInt32Type,
};
use bufr_typed::arrow::arrow_array::{Array, ArrayRef};
use bufr_typed::arrow::arrow_schema::DataType;
use bufr_typed::arrow::{Options, RecordBatch, Survey, Table, read};
use bufr_typed::sequences::{D301021, D301090};
use bufr_typed::untyped::Input;
use bufr_typed::{Decimal, Decoder, Descriptor, Encoder, ErrorKind, Header, messages};

/// `-` is missing, and what is not a number is text.
fn message(compressed: bool, descriptors: &str, subsets: &[&str]) -> Vec<u8> {
    let descriptors: Vec<Descriptor> =
        descriptors.split(' ').map(|it| it.parse().unwrap()).collect();
    let input = |word| match (word, str::parse::<Decimal>(word)) {
        ("-", _) => Input::Missing,
        (_, Ok(number)) => number.into(),
        _ => word.into(),
    };
    let subsets = subsets.iter().map(|subset| subset.split_whitespace().map(input));
    let header = Header::new().with_centre(74).with_compression(compressed);
    Encoder::new().encode_values(&header, &descriptors, subsets).unwrap()
}

fn shown(array: &ArrayRef, row: usize) -> String {
    match array.data_type() {
        _ if array.is_null(row) => "-".into(),
        DataType::Float64 => array.as_primitive::<Float64Type>().value(row).to_string(),
        DataType::Int32 => array.as_primitive::<Int32Type>().value(row).to_string(),
        DataType::Int64 => array.as_primitive::<Int64Type>().value(row).to_string(),
        DataType::UInt32 => array.as_primitive::<UInt32Type>().value(row).to_string(),
        DataType::Timestamp(..) => {
            array.as_primitive::<TimestampMicrosecondType>().value(row).to_string()
        }
        DataType::Utf8 => array.as_string::<i32>().value(row).into(),
        DataType::Struct(_) => format!("{{{}}}", joined(array.as_struct().columns(), row)),
        _ => {
            let items = array.as_list::<i32>().value(row);
            let items: Vec<_> = (0..items.len()).map(|item| shown(&items, item)).collect();
            format!("[{}]", items.join(" "))
        }
    }
}

fn joined(arrays: &[ArrayRef], row: usize) -> String {
    arrays.iter().map(|array| shown(array, row)).collect::<Vec<_>>().join(" ")
}

fn rows(batch: &RecordBatch) -> Vec<String> {
    batch.columns().iter().for_each(|array| array.to_data().validate_full().unwrap());
    (0..batch.num_rows()).map(|row| joined(batch.columns(), row)).collect()
}

fn names(batch: &RecordBatch) -> Vec<&str> {
    batch.schema_ref().fields().iter().map(|field| field.name().as_str()).collect()
}

fn columns(list: &str) -> Options {
    Options::new().with_columns(list.split(','))
}

const NESTED: &str = "001015 105000 031001 007004 102000 031001 012101 020011 010051";

#[test]
fn nested_replications_are_lists_in_either_storage() {
    let subsets =
        ["Oslo 2 85000 1 273.15 8 70000 2 - 1 250.5 - 101320", "- 2 - 1 280 0 50000 2 1 2 3 4 -"];
    let expected = [
        "Oslo [{85000 [{273.15 8}]} {70000 [{- 1} {250.5 -}]}] 101320",
        "- [{- [{280 0}]} {50000 [{1 2} {3 4}]}] -",
    ];
    let [plain, packed] = [false, true].map(|compressed| message(compressed, NESTED, &subsets));
    let bytes =
        [&plain[..], &packed, &plain, &message(false, NESTED, &["A 0 90000"]), &packed].concat();
    let all = [&expected[..], &expected, &expected, &["A [] 90000"], &expected].concat();
    assert_eq!(rows(&read(&bytes, Options::new()).unwrap()), all);
}

#[test]
fn long_lists_and_many_messages_keep_their_order() {
    let value = |subset: usize, item: usize| {
        (!(subset + item).is_multiple_of(7)).then_some(subset * 20 + item)
    };
    let subset = |subset| {
        let items = (0..19).map(|item| value(subset, item).map_or("-".into(), |it| it.to_string()));
        items.collect::<Vec<_>>().join(" ")
    };
    let subsets: Vec<String> = (0..30).map(subset).collect();
    let subsets: Vec<&str> = subsets.iter().map(String::as_str).collect();
    let bytes = [false, true].map(|it| message(it, "101019 012101", &subsets)).concat().repeat(40);
    let expected: Vec<_> = subsets.iter().cycle().take(2400).map(|it| format!("[{it}]")).collect();
    assert_eq!(rows(&read(&bytes, Options::new()).unwrap()), expected);
}

#[test]
fn a_type_gives_its_fields_wherever_it_stands() {
    let bytes = [
        message(false, "301021", &["52.1 5.18"]),
        message(
            true,
            "001002 101002 301021 012101 301021",
            &["7 1 2 3 4 280 5 6", "8 11 12 13 14 281 15 16"],
        ),
    ];
    let (mut decoder, table) = (Decoder::new(), Table::of::<D301021>(columns("subset,*")).unwrap());
    let mut batcher = table.batcher();
    for message in messages(&bytes.concat()) {
        batcher.append(&mut decoder, &message.unwrap()).unwrap();
    }
    let other = message(false, "012101", &["280"]);
    let error =
        batcher.append(&mut decoder, &messages(&other).next().unwrap().unwrap()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WrongType);
    let batch = batcher.finish().unwrap();
    assert_eq!(names(&batch), ["subset", "latitude", "longitude"]);
    assert_eq!(
        rows(&batch),
        ["1 52.1 5.18", "1 1 2", "1 3 4", "1 5 6", "2 11 12", "2 13 14", "2 15 16"]
    );
    assert_eq!(batcher.finish().unwrap().num_rows(), 0);
}

#[test]
fn a_surrounded_sequence_has_the_columns_of_its_type() {
    let station = "6 260 Bilt 1 2024 2 29 6 30 52.1 5.18 1.9 3.5";
    let alone = Table::of::<D301090>(Options::new()).unwrap().schema();
    let bytes = [
        message(false, "301090", &[station]),
        message(false, "012101 301090 007030", &[&format!("280 {station} 9")]),
    ];
    let batch = read(&bytes.concat(), Options::new()).unwrap();
    assert_eq!(batch.schema().fields()[..alone.fields().len()], alone.fields()[..]);
    let shared = "1709188200000000 {6 260 Bilt 1} {2024 2 29} {6 30} {52.1 5.18} 1.9 3.5";
    assert_eq!(rows(&batch), [format!("{shared} - -"), format!("{shared} 280 9")]);
}

#[test]
fn selected_columns_span_templates() {
    let bytes = [
        message(false, "301023 012001", &["1.25 2 280.1"]),
        message(true, "007004 301021 101000 031000 012101", &["500 3 4 1 250.25"]),
        message(false, "202129 007004 202000 101002 012101", &["1 10 20"]),
        message(false, "001002", &["9"]),
    ];
    let batch =
        read(&bytes.concat(), columns("y=latitude,air_temperature,007004,header.centre")).unwrap();
    assert_eq!(
        names(&batch),
        ["y", "air_temperature", "air_temperature_list", "007004", "header.centre"]
    );
    assert_eq!(
        rows(&batch),
        ["1.25 280.1 - - 74", "3 250.25 - 500 74", "- - [10 20] 1 74", "- - - - 74"]
    );
    assert_eq!(batch.schema().field(1).metadata().get("bufr:fxy").unwrap(), "012001 012101");
}

#[test]
fn a_column_is_widened_for_an_operator() {
    let bytes =
        [message(false, "007004", &["500"]), message(false, "202130 007004 202000", &["0.5"])];
    let batch = read(&bytes.concat(), Options::new()).unwrap();
    assert_eq!(batch.column(0).data_type(), &DataType::Float64);
    assert_eq!(rows(&batch), ["500", "0.5"]);

    let (mut decoder, mut survey) = (Decoder::new(), Survey::new(Options::new()));
    let [whole, fractional] = bytes.each_ref().map(|it| messages(it).next().unwrap().unwrap());
    survey.add(&mut decoder, &whole).unwrap();
    let mut batcher = survey.finish().unwrap().batcher();
    assert_eq!(batcher.append(&mut decoder, &fractional).unwrap_err().kind(), ErrorKind::WrongType);
    assert!(batcher.is_empty());
}

#[test]
fn exploding_gives_a_row_for_each_item() {
    for compressed in [false, true] {
        let bytes = [
            message(compressed, NESTED, &["A 2 850 1 1 2 700 0 10", "B 2 500 1 3 4 400 0 20"]),
            message(compressed, NESTED, &["C 0 30"]),
        ];
        let options = columns("subset,item,station_name,007004,012101").with_explode("105000");
        let expected =
            ["1 1 A 850 [1]", "1 2 A 700 []", "2 1 B 500 [3]", "2 2 B 400 []", "1 - C - -"];
        assert_eq!(rows(&read(&bytes.concat(), options.clone()).unwrap()), expected);
        let expected = ["1 1 A 850 1", "1 - A 700 -", "2 1 B 500 3", "2 - B 400 -", "1 - C - -"];
        assert_eq!(rows(&read(&bytes.concat(), options.with_explode("102000")).unwrap()), expected);
    }
}

#[test]
fn impossible_dates_are_null() {
    let dates = [
        "1970 1 2 0 0 1",
        "2023 2 29 0 0 0",
        "2024 1 1 24 0 0",
        "24 1 1 0 0 0",
        "1970 1 1 0 - 0",
        "1970 1 1 0 1 -",
    ];
    let batch = read(&message(true, "301011 301013", &dates), columns("timestamp")).unwrap();
    assert_eq!(rows(&batch), ["86401000000", "-", "-", "-", "-", "60000000"]);
}

#[test]
fn values_that_depend_on_the_data_are_exact() {
    let references = message(false, "203014 007030 203255 007030", &["-5000 -12.5", "100 20"]);
    assert_eq!(rows(&read(&references, Options::new()).unwrap()), ["-5000 -12.5", "100 20"]);
    let long = message(true, "201180 001002 201000", &["2305843009213693951", "-"]);
    assert_eq!(rows(&read(&long, Options::new()).unwrap()), ["2305843009213693951", "-"]);
    let markers =
        message(false, "001015 012101 223000 101002 031031 223255", &["A 1 0 1 B", "A 1 1 0 2.5"]);
    assert_eq!(rows(&read(&markers, columns("223255")).unwrap()), ["B", "2.5"]);
}

#[test]
fn meanings_are_in_metadata_or_in_the_values() {
    let bytes = message(false, "002001 002002 012101", &["1 12 280", "- 0 -"]);
    let schema = read(&bytes, Options::new()).unwrap().schema();
    let metadata =
        |column: usize, key: &str| schema.field(column).metadata().get(key).unwrap().clone();
    assert!(metadata(0, "bufr:codes").starts_with(r#"{"0":"Automatic","1":"Manned","#));
    assert!(metadata(1, "bufr:flags").starts_with(r#"{"8":"Certified instruments","4":"#));
    assert_eq!(
        ["bufr:fxy", "bufr:unit", "bufr:scale"].map(|key| metadata(2, key)),
        ["012101", "K", "2"]
    );
    let words = rows(&read(&bytes, Options::new().with_meanings(true)).unwrap());
    assert_eq!(words, ["Manned Certified instruments | Originally measured in knots 280", "- 0 -"]);
}

#[test]
fn an_unknown_name_gets_suggestions() {
    let error = Table::of::<D301021>(columns("lattitude")).unwrap_err();
    assert_eq!(
        error.to_string(),
        "there is no column \"lattitude\"; did you mean latitude or longitude?"
    );
    let error = Table::of::<D301021>(Options::new().with_explode("levels")).unwrap_err();
    assert!(error.to_string().contains("no replication \"levels\""), "{error}");
}

#[test]
fn a_template_of_very_many_fields_gets_a_column_for_each() {
    // Searching the columns for each field would take minutes.
    let values: Vec<_> = (0..60_000).map(|at| (at % 600).to_string()).collect();
    let bytes = message(false, &["012101"; 60_000].join(" "), &[&values.join(" ")]);
    assert_eq!(rows(&read(&bytes, Options::new()).unwrap()), [values.join(" ")]);
}

/// A large batch is filled in steps, so its columns start late, pause, and outgrow their room.
#[test]
fn a_large_batch_has_the_rows_of_its_messages() {
    let (mut bytes, mut expected) = (Vec::new(), Vec::new());
    for number in 0..90 {
        let (has_name, has_list) = (number % 40 >= 30, number >= 20);
        let (mut subsets, count) = (Vec::new(), number / 10);
        for row in 0..301 {
            let or_missing = |value: usize, is_present: bool| match is_present {
                true => value.to_string(),
                false => "-".to_owned(),
            };
            let temperature = or_missing(row, number % 30 >= 15 && row % 7 != 0);
            let items = Vec::from_iter((0..count).map(|it| or_missing(it, (it + row) % 5 != 0)));
            let (items, name) = (items.join(" "), format!("n{row}"));
            let (name, list) = match (has_name, has_list) {
                (true, _) => (&name[..], format!("{count} {items} {name}")),
                (_, true) => ("-", format!("{count} {items}")),
                _ => ("-", String::new()),
            };
            subsets.push(format!("{number} {temperature} {list}"));
            let items = if has_list { format!("[{items}]") } else { "-".into() };
            expected.push(format!("{number} {temperature} {items} {name}"));
        }
        let all = ["001001", "012101", "101000 031001 020011", "001015"];
        let descriptors = all[..2 + usize::from(has_list) + usize::from(has_name)].join(" ");
        let subsets: Vec<_> = subsets.iter().map(String::as_str).collect();
        bytes.extend(message(number % 3 > 0, &descriptors, &subsets));
    }
    assert!(rows(&read(&bytes, Options::new()).unwrap()) == expected);
}

#[test]
fn a_batch_that_is_kept_outlasts_later_ones_and_their_batcher() {
    let bytes = ["1 280", "- 290", "3 -"].map(|it| message(false, "001001 012101", &[it])).concat();
    let (mut decoder, mut survey) = (Decoder::new(), Survey::new(Options::new()));
    survey.add(&mut decoder, &messages(&bytes).next().unwrap().unwrap()).unwrap();
    let (mut batcher, mut kept) = (survey.finish().unwrap().batcher(), Vec::new());
    for message in messages(&bytes).map(Result::unwrap) {
        // The first of each pair is dropped, which frees its memory for the second.
        for is_kept in [false, true] {
            batcher.append(&mut decoder, &message).unwrap();
            kept.extend(Some(batcher.finish().unwrap()).filter(|_| is_kept));
        }
    }
    drop(batcher);
    assert_eq!(kept.iter().flat_map(rows).collect::<Vec<_>>(), ["1 280", "- 290", "3 -"]);
}
