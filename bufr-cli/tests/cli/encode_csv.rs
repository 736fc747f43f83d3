use crate::support::{Folder, Ran, piped};

fn encode(sequence: &str, options: &[&str], csv: impl AsRef<[u8]>) -> Ran {
    let arguments = [&["encode", "-", "-o", "-", "--sequence", sequence], options].concat();
    piped(&arguments, csv.as_ref())
}

/// The values that are not missing, with `|` between subsets and `||` between messages.
#[track_caller]
fn values(ran: &Ran) -> String {
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    let (mut out, mut last) = (Vec::new(), (1, 1));
    for message in bufr_typed::messages(&ran.stdout).map(Result::unwrap) {
        let mut decoder = bufr_typed::Decoder::new();
        for (subset, number) in decoder.read(&message).unwrap().subsets().zip(1..) {
            let place = (message.number().unwrap(), number);
            out.extend(
                (place != last).then(|| if place.0 == last.0 { "|" } else { "||" }.to_owned()),
            );
            last = place;
            for value in subset.values() {
                out.extend(
                    value
                        .decimal()
                        .map(|it| it.to_string())
                        .or(value.text().map(|it| it.to_string())),
                );
            }
        }
    }
    out.join(" ")
}

const STATION: &str = "001015,301011,301012,012101,002001";
const SOUNDING: &str = "001002,101000,031001,303054";

#[test]
fn spreadsheets_spellings_give_the_same_values() {
    let plain =
        "station_name,timestamp,air_temperature,002001\nMünster,2024-02-29T06:30:00Z,273.15,1\n";
    let utf16: Vec<u8> = format!("\u{feff}{}", plain.replace(',', "\t"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let german = b"Stations;;\r\n\r\nStation Name;TIMESTAMP;Air_Temperature;002001;\r\n;;;;\r\nM\xfcnster;29.02.2024 06:30; 273,15;manned;\r\n";
    for csv in [plain.as_bytes(), &utf16, german] {
        let ran = encode(STATION, &[], csv);
        assert_eq!(values(&ran), "Münster 2024 2 29 6 30 273.15 1");
        let message = bufr_typed::messages(&ran.stdout).next().unwrap().unwrap();
        assert_eq!(message.header().typical_time().to_string(), "2024-02-29T06:30:00Z");
    }
}

#[test]
fn every_bad_cell_gets_a_line_and_no_file_is_left() {
    let folder = Folder::new();
    folder.write("in.csv", "air_temperature,002001,year,timestamp\n999,1,,\n\nwarm,maned,,\n\"1,234\",,2023,2024-01-01\n");
    let ran = folder.run(&["encode", "in.csv", "--sequence", STATION, "-o", "out.bufr"]);
    for line in [
        "in.csv: row 2, column air_temperature: 999 is outside the range 0 to 655.34 K;",
        "in.csv: row 4, column air_temperature: \"warm\" is not a number; the field holds 0 to 655.34 K\n",
        "row 4, column 002001: \"maned\" is not a figure or a meaning in its table; the field holds 0 to 2; did you mean Manned?\n",
        "row 5, column air_temperature: \"1,234\" may have a decimal mark or a thousands mark",
        "row 5, column timestamp: \"2024-01-01\": the row's year is 2023",
    ] {
        ran.assert_says(1, line);
    }
    assert_eq!(folder.names(), ["in.csv"]);
}

#[test]
fn faulty_titles_and_rows_are_named() {
    for (csv, words) in [
        (
            "air_temp,year\n1,2\n",
            "column air_temp: the sequence has no such field; did you mean air_temperature?",
        ),
        ("air_temperature,012101\n1,2\n", "is for the same field"),
        ("air_temperature\n273,15\n", "row 2, column 2: \"15\" is under no title"),
        ("station_name\n\"open\n", "row 2: a quote is opened"),
        ("station_name\nA name of over twenty octets\n", "the field holds 20"),
        (
            "station_name,year\nA,2024\nSource: archive\n",
            "row 3: \"Source: archive\" has no separator",
        ),
        ("year\n", "no rows"),
        ("", "empty"),
    ] {
        let ran = encode(STATION, &[], csv);
        ran.assert_says(1, words);
        assert!(ran.stdout.is_empty());
    }
}

#[test]
fn ditto_marks_and_shifted_cells_are_told() {
    let ran = encode(STATION, &[], "station_name,year\nA,2022\n\",2023\n\",2024\n");
    assert_eq!(values(&ran), "A 2022 | A 2023 | A 2024");
    ran.assert_says(0, "row 3: warning: cell 1 is taken for a ditto mark");
    let ran = encode(STATION, &[], "air_temperature,year\n280,\n273,15,\n");
    ran.assert_says(0, "row 3: warning: the row has 3 cells but the header has 2");
}

#[test]
fn only_qualifiers_are_filled_in_from_the_tables() {
    let profile = encode("306035", &[], "depth,water_temperature\n10,285\n");
    assert_eq!(values(&profile), "1 10 13 10 285 11 12");
    let forecast = encode("307054", &[], "maximum_temperature,minimum_temperature\n25,10\n");
    assert_eq!(values(&forecast), "3 2 25 4 3 10");
}

#[test]
fn the_category_suits_the_report() {
    let ran = encode("301150,315009", &[], "latitude\n10\n");
    assert_eq!(bufr_typed::messages(&ran.stdout).next().unwrap().unwrap().header().category(), 1);
}

#[test]
fn replications_can_be_arrays_numbered_columns_or_rows() {
    for csv in [
        "001002,101000\n1,\"[{\"\"pressure\"\":85000},{\"\"pressure\"\":70000}]\"\n2,[]\n",
        "001002,pressure\n1,\"[85000,70000]\"\n2,\n",
        "001002,pressure\n1,85000\n1,70000\n2,\n",
        "001002,pressure\n1,85000\n,70000\n2,\n",
        "subset,item,001002,pressure\n1,1,1,85000\n1,2,1,70000\n2,,2,\n",
    ] {
        assert_eq!(values(&encode(SOUNDING, &[], csv)), "1 2 85000 70000 | 2 0", "{csv}");
    }
    let numbered = "cloud_layers[0].cloud_amount,cloud_layers[1].cloud_amount\n3,7\n5,\n";
    assert_eq!(values(&encode("302035", &[], numbered)), "2 3 7 | 1 5");
    encode("302035", &[], "cloud_layers[1].cloud_amount\n3\n").assert_says(1, "numbered from 0");
    encode(SOUNDING, &[], "subset,001002,pressure\n1,1,850\n1,2,700\n")
        .assert_says(1, "of the same subset");
}

#[test]
fn a_row_of_missing_values_is_written_or_the_user_is_told() {
    for (csv, expected, warning) in [
        ("year\n2001\n\"\"\n2003\n\"\"\n", "2001 | | 2003 |", ""),
        ("year,day\n2001,1\nNA,\n", "2001 1 |", ""),
        (
            "year,day\n2001,1\n,\n2003,3\n",
            "2001 1 | | 2003 3",
            "row 3: warning: this row is empty, and is written",
        ),
        ("year,day\n2001,1\n,\n,\n", "2001 1", "row 3: warning: this row is empty, and is passed"),
        (
            "year;day\n2001;1\n;\n2003;3\n",
            "2001 1 | 2003 3",
            "row 3: warning: this row is empty, and is passed",
        ),
        ("year\n2001\n\n2003\n\n", "2001 | 2003", "row 3: warning: this blank line"),
        ("subset,year\n1,2001\n,\n2,2003\n", "2001 | 2003", ""),
    ] {
        let ran = encode("301011", &["--typical-time", "2024-01-01"], csv);
        assert_eq!(values(&ran), expected, "{csv}");
        assert!(
            ran.stderr.contains(warning) && ran.stderr.is_empty() == warning.is_empty(),
            "{ran:?}"
        );
    }
}

#[test]
fn an_item_of_missing_values_keeps_its_place() {
    for csv in [
        "001002,pressure\n1,\n1,850\n1,\n2,\n",
        "subset,001002,pressure\n1,1,\n1,1,850\n1,1,\n2,2,\n",
    ] {
        assert_eq!(values(&encode(SOUNDING, &[], csv)), "1 3 850 | 2 0", "{csv}");
    }
}

#[test]
fn rows_are_grouped_by_shape_and_split_by_number() {
    let csv = "001002,pressure\n1,[10]\n2,[]\n3,[30]\n4,[40]\n";
    assert_eq!(values(&encode(SOUNDING, &["--compress"], csv)), "1 1 10 | 3 1 30 | 4 1 40 || 2 0");
    assert_eq!(
        values(&encode(SOUNDING, &["--max-subsets", "3"], csv)),
        "1 1 10 | 2 0 | 3 1 30 || 4 1 40"
    );
}

#[test]
fn options_set_the_header() {
    let options = [
        "--centre=74",
        "--category=2",
        "--edition=3",
        "--master-version=13",
        "--typical-time=2020-05-06T07:08",
    ];
    let ran = encode("012101", &options, "air_temperature\n280\n");
    let message = bufr_typed::messages(&ran.stdout).next().unwrap().unwrap();
    let header = message.header();
    assert_eq!(
        (header.centre(), header.category(), header.edition(), header.master_version()),
        (74, 2, 3, 13)
    );
    assert_eq!(header.typical_time().to_string(), "2020-05-06T07:08:00Z");
}

#[test]
fn an_absent_column_has_the_value_that_the_table_dictates() {
    let absent = values(&encode("310077", &[], "wind_speed\n7.5\n"));
    let emptied =
        values(&encode("310077", &[], "wind_speed,first_guess_time_significance\n7.5,\n"));
    assert!(
        absent.contains("7.5") && absent.contains(" 27 ") && !emptied.contains(" 27 "),
        "{absent}"
    );
}

#[cfg(feature = "convert")]
#[test]
fn what_convert_writes_encodes_to_the_same_values() {
    use crate::support::{header, message, with_operators};

    let operators = "301001,102000,031001,007004,020011,203014,007030,203255,007030,203000,204002,\
                     031021,012101,204000,205002,002002,011002,222000,101002,031031,033007";
    let odd = message(&header(), "001015 020012", &[&["=1+1,\"\x07".into(), 55.into()]]);
    let leap = message(&header(), "301011 301013", &[&[2016, 12, 31, 23, 59, 60].map(Into::into)]);
    for (bytes, sequence, options) in [
        (with_operators(), operators, &[][..]),
        (with_operators(), operators, &["--meanings", "--explode", "102000"]),
        (leap, "301011,301013", &[]),
        (odd, "001015,020012", &["--meanings"]),
    ] {
        let csv = piped(&[&["convert", "-"], options].concat(), &bytes).success().to_owned();
        let original = Ran { status: 0, stdout: bytes, stderr: String::new() };
        assert_eq!(values(&encode(sequence, &[], &csv)), values(&original), "{csv}");
    }
}

#[test]
fn the_limit_on_values_holds_for_absent_columns_and_can_be_set() {
    let csv = "001002\n7\n";
    encode("001002,103255,102255,101150,002001", &["--compress"], csv)
        .assert_says(1, "more than 2500000 values");
    encode("001002,101200,002001", &["--max-values", "100"], csv)
        .assert_says(1, "more than 100 values");
    assert_eq!(values(&encode("001002,101200,002001", &["--max-values", "300"], csv)), "7");
}
