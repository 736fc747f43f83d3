use bufr_typed::Header;
use bufr_typed::untyped::Input;

use crate::support::{Folder, header, message, piped, station, undecodable};

/// Each subset is numbers with spaces between them; NaN is missing.
fn numbers(header: &Header<'_>, descriptors: &str, subsets: &[&str]) -> Vec<u8> {
    let input = |word: &str| Input::Float(word.parse().unwrap());
    let subsets: Vec<Vec<_>> =
        subsets.iter().map(|it| it.split(' ').map(input).collect()).collect();
    message(header, descriptors, &subsets.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

/// Three places either side of the antimeridian, and a fourth report without a date or a place.
fn reports() -> Vec<u8> {
    let subsets = [
        "1 2024 1 1 0 0 -40 175 280.5 0",
        "2 2024 1 1 6 0 -40 -175 NaN 1",
        "3 2024 1 2 0 0 50 0.00001 300 1",
    ];
    let dated = numbers(&header(), "001002 301011 301012 301021 012101 002001", &subsets);
    [dated, numbers(&header().with_centre(74), "001002 101002 012101", &["4 250 310"])].concat()
}

fn stations_where(filters: &[&str]) -> String {
    let arguments = [&["convert", "-", "--columns", "001002"], filters].concat();
    let ran = piped(&arguments, &reports());
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    ran.text().lines().skip(1).collect()
}

#[test]
fn csv_has_paths_exact_numbers_and_lists() {
    let bytes = numbers(
        &header(),
        "101000 031001 301021 012101",
        &["2 1.5 -0.00001 NaN 3 273.15", "0 NaN"],
    );
    let ran = piped(&["convert", "-", "-c", "subset,p=101000,air_temperature,latitude"], &bytes);
    let items =
        r#""[{""latitude"":1.5,""longitude"":-0.00001},{""latitude"":null,""longitude"":3}]""#;
    let expected =
        format!("subset,p,air_temperature,latitude\n1,{items},273.15,\"[1.5,null]\"\n2,[],,[]\n");
    assert_eq!(ran.success(), expected);

    let ran = piped(&["convert", "-", "-c", "item,p=101000", "--explode", "101000"], &bytes);
    assert_eq!(ran.success(), "item,p.latitude,p.longitude\n1,1.5,-0.00001\n2,,3\n,,\n");
}

#[test]
fn text_is_safe_in_both_text_formats() {
    let bytes = station(7, b"=A1,\"\x1b", 280.0);
    let ran = piped(&["convert", "-", "-c", "station_name"], &bytes);
    assert_eq!(ran.success(), "station_name\n\"'=A1,\"\"␛\"\n");
    let ran = piped(&["convert", "-", "-c", "station_name,012101", "--format", "jsonl"], &bytes);
    assert_eq!(ran.success(), "{\"station_name\":\"=A1,\\\"\\u001b\",\"012101\":280}\n");
}

#[test]
fn a_number_longer_than_a_double_is_exact_in_csv() {
    let exact = Input::Decimal("-123456789012.34567".parse().unwrap());
    let bytes = message(
        &header(),
        "203060 005001 203255 201160 005001",
        &[&[(-(1_i64 << 55)).into(), exact]],
    );
    assert_eq!(
        piped(&["convert", "-", "-c", "005001"], &bytes).success(),
        "005001\n-123456789012.34567\n"
    );
}

#[test]
fn filters_choose_rows() {
    for (filters, expected) in [
        (&["--where", "air_temperature>=300"][..], "34"),
        (&["--where", "air_temperature=missing"], "2"),
        (&["--where", "air_temperature!=missing", "--where", "001002!=1,4"], "3"),
        (&["--where", "002001=manned"], "23"),
        (&["--where", "header.centre=74"], "4"),
        (&["--where", "header.centre=1"], ""),
        (&["--bbox", "170,-50,-170,-30"], "12"),
        (&["--bbox", "180,-50,190,-30"], "2"),
        (&["--bbox", "-170,-90,170,90"], "3"),
        (&["--since", "2024-01-01T06:00", "--until", "2024-01-02"], "2"),
        (&["--since", "2024-02-29"], "4"),
    ] {
        assert_eq!(stations_where(filters), expected, "{filters:?}");
    }
}

#[test]
fn a_wrong_name_or_value_is_an_error_and_leaves_no_file() {
    let folder = Folder::new();
    folder.write("in.bufr", reports());
    for (option, value, words) in [
        ("--columns", "air_temprature", "did you mean air_temperature"),
        ("--where", "lattitude>3", "did you mean latitude"),
        ("--where", "header.center=3", "did you mean header.centre"),
        ("--where", "latitude=north", "\"north\" is not"),
        ("--where", "002001=maned", "did you mean manned"),
        ("--explode", "levels", "no replication \"levels\""),
        ("--bbox", "0,50,10,40", "SOUTH the lesser"),
    ] {
        folder.run(&["convert", "in.bufr", "-o", "out.csv", option, value]).assert_says(2, words);
    }
    folder.run(&["convert", "in.bufr", "-o", "out.txt"]).assert_says(2, "--format");
    folder
        .run(&["convert", "in.bufr", "-o", "in.bufr", "--format", "csv"])
        .assert_says(2, "an input");
    assert_eq!((folder.names(), folder.read("in.bufr")), (vec!["in.bufr".to_owned()], reports()));
}

#[test]
fn bad_messages_are_counted_and_the_rest_is_written() {
    let bytes = [station(1, b"A", 280.0), undecodable(), station(3, b"C", 282.0)].concat();
    let ran = piped(&["convert", "-", "-c", "message,station_name"], &bytes);
    ran.assert_says(1, "skipped 1 message; converted 2");
    assert_eq!(ran.text(), "message,station_name\n1,A\n3,C\n");

    let folder = Folder::new();
    folder
        .run_with_input(&["convert", "-", "-o", "out.parquet"], &undecodable())
        .assert_says(1, "012250");
    assert!(folder.names().is_empty());
}

#[test]
fn split_writes_a_file_for_each_template() {
    let folder = Folder::new();
    folder.run_with_input(&["convert", "-", "--split", "-o", "t.csv"], &reports()).success();
    assert_eq!(folder.names(), ["t-001002-2.csv", "t-001002.csv"]);
    assert!(folder.read("t-001002-2.csv").ends_with(b"\n2,1,4,\"[250,310]\"\n"));
    assert_eq!(folder.read("t-001002.csv").iter().filter(|&&byte| byte == b'\n').count(), 4);
}

#[test]
fn binary_formats_hold_every_row_of_every_file_on_any_number_of_threads() {
    use bufr_typed::arrow::arrow_array::{RecordBatch, cast::AsArray, types::Int64Type};
    use parquet::arrow::arrow_reader::ParquetRecordBatchReader;

    let folder = Folder::new();
    folder.write("a.bufr", reports().repeat(9000));
    folder.write("b.bufr", station(9, b"Last", 280.0));
    let check = |batches: Vec<RecordBatch>| {
        let numbers = batches
            .iter()
            .flat_map(|it| it["message"].as_primitive::<Int64Type>().values().to_vec());
        let expected = (0..9000).flat_map(|pair| [1, 1, 1, 2].map(|it| 2 * pair + it)).chain([1]);
        assert!(numbers.eq(expected));
        let last = batches.last().unwrap();
        let text = |name: &str| last[name].as_string::<i32>().value(last.num_rows() - 1);
        assert_eq!((text("file"), text("station_name")), ("b.bufr", "Last"));
    };
    let convert = |name, threads| {
        folder.run(&["convert", "a.bufr", "b.bufr", "-o", name, "--threads", threads]).success();
        std::fs::File::open(folder.path(name)).unwrap()
    };
    check(
        arrow_ipc::reader::FileReader::try_new(convert("t.arrow", "3"), None)
            .unwrap()
            .map(Result::unwrap)
            .collect(),
    );
    check(
        ParquetRecordBatchReader::try_new(convert("t.parquet", "1"), 5000)
            .unwrap()
            .map(Result::unwrap)
            .collect(),
    );
}

#[test]
fn parquet_lists_are_named_as_its_specification_says() {
    use parquet::file::reader::{FileReader, SerializedFileReader};

    let folder = Folder::new();
    folder.write("a.bufr", reports());
    folder.run(&["convert", "a.bufr", "-c", "t=101002", "-o", "a.parquet"]).success();
    let file = std::fs::File::open(folder.path("a.parquet")).unwrap();
    let reader = SerializedFileReader::new(file).unwrap();
    let column = reader.metadata().file_metadata().schema_descr().column(0);
    assert_eq!(column.path().string(), "t.list.element");
}

#[test]
fn parquet_without_a_column_is_refused() {
    let folder = Folder::new();
    folder.write("a.bufr", message(&header(), "201129 201000", &[&[]]));
    let ran = folder.run(&["convert", "a.bufr", "-c", "*", "-o", "a.parquet"]);
    ran.assert_says(1, "a Parquet file needs one");
    assert_eq!(folder.names(), ["a.bufr"]);
}

#[test]
fn each_compressed_subset_has_its_own_new_reference() {
    let compressed = header().with_compression(true);
    let bytes =
        numbers(&compressed, "203008 012101 203255 012101", &["10 1.1", "20 1.2", "-5 0.95"]);
    let ran = piped(&["convert", "-", "-c", "air_temperature_reference,air_temperature"], &bytes);
    assert_eq!(Vec::from_iter(ran.success().lines().skip(1)), ["10,1.1", "20,1.2", "-5,0.95"]);
}
