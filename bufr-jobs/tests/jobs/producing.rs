//! Encoding a table as a station has it.

use bufr_jobs::encode::{DateOrder, TableOptions, UtcOffset, from_csv};
use bufr_jobs::{Input, Settings, validate};
use bufr_test_support::descriptors;
use bufr_typed::{Decoder, messages};

use crate::collecting;

pub struct Outcome {
    pub bytes: Option<Vec<u8>>,
    /// The diagnostics and the error, a line for each.
    pub said: String,
}

pub fn encode(sequence: &str, csv: &str, adjust: impl FnOnce(&mut TableOptions)) -> Outcome {
    let (context, collector) = collecting(Settings::default());
    let mut options = TableOptions::new(descriptors(sequence));
    adjust(&mut options);
    let result = from_csv(&context, &Input::bytes("in", csv.as_bytes().to_vec()), &options);
    let lines = collector.take().into_iter().map(|it| it.to_string());
    let said = Vec::from_iter(lines.chain(result.as_ref().err().map(ToString::to_string)));
    Outcome { bytes: result.ok(), said: said.join("\n") }
}

impl Outcome {
    /// The values of these elements that are not missing, in wire order, with `|` between subsets.
    #[track_caller]
    pub fn of(&self, elements: &str) -> String {
        let Some(bytes) = &self.bytes else { panic!("{}", self.said) };
        let (wanted, mut decoder, mut subsets) =
            (descriptors(elements), Decoder::new(), Vec::new());
        for message in messages(bytes).map(Result::unwrap) {
            for subset in decoder.read(&message).unwrap().subsets() {
                let values = subset.values().filter(|it| wanted.contains(&it.descriptor()));
                let shown = values.filter_map(|it| {
                    it.to_f64().map(|it| it.to_string()).or(it.text().map(|it| it.to_string()))
                });
                subsets.push(Vec::from_iter(shown).join(" "));
            }
        }
        subsets.join(" | ")
    }

    #[track_caller]
    pub fn assert_refused(&self, words: &str) {
        assert!(self.bytes.is_none() && self.said.contains(words), "no {words:?} in {}", self.said);
    }
}

fn pairs(all: &[(&str, &str)]) -> Vec<(String, String)> {
    all.iter().map(|&(left, right)| (left.into(), right.into())).collect()
}

fn file(name: &str, text: &'static str) -> Input {
    Input::bytes(name, text.as_bytes())
}

const TIME: &str = "004001 004002 004003 004004 004005";

#[test]
fn options_rename_ignore_and_set_columns() {
    let csv = "Station 7\nTIMESTAMP,Air [°C],Batt1,Batt2,WS\n2024-02-29 06:00,12.3,1,2,-999.000\n";
    let outcome = encode("301150 307080", csv, |it| {
        it.rename = pairs(&[("air", "air_temperature"), ("WS", "wind_speed (kt)")]);
        it.set = pairs(&[("wigos_id", "0-999-0-FEN01"), ("header.centre", "74")]);
        (it.ignore, it.missing) = (vec!["batt*".into()], vec!["-999".into()]);
    });
    assert_eq!(outcome.of("001125 001126 001127 001128 012101 011002"), "0 999 0 FEN01 285.45");
    assert_eq!(outcome.said, "");
    assert_eq!(messages(&outcome.bytes.unwrap()).next().unwrap().unwrap().header().centre(), 74);
    encode("307080", csv, |it| it.rename = pairs(&[("Ws2", "wind_speed")]))
        .assert_refused("no column Ws2");
    encode("307080", "year\n2024\n", |it| it.set = pairs(&[("year", "2023")]))
        .assert_refused("same field");
}

#[test]
fn stations_are_joined_by_their_key() {
    let with = |csv, stations| encode("307080", csv, |it| it.stations = Some(file("st", stations)));
    let stations = "station_id;latitude;elevation (ft)\n06260;52,1;10\n03772;51,5;100\n";
    let joined = with("station_id,air_temperature\n03772,280.5\n06260,281\n", stations);
    assert_eq!(
        joined.of("001001 001002 005001 007030 012101"),
        "3 772 51.5 30.5 280.5 | 6 260 52.1 3 281"
    );
    assert_eq!(
        with("site,year\n7,2024\n", "site,latitude\n007,10\n").of("004001 005001"),
        "2024 10"
    );
    with("station_id,year\n03773,2024\n", stations).assert_refused("st has no station \"03773\"");
    with("site,year\nA,2024\n", "site,latitude\nA,1\nA,2\n")
        .assert_refused("also the key of row 2");
    with("site,year\nA,2024\n", "site,year\nA,2024\n").assert_refused("--key must name");
}

#[test]
fn columns_of_a_kind_fill_their_fields() {
    let csv = "station_id,time,elevation,visibility,precipitation_6h,precipitation_24h,sea_surface_temperature\n\
               06260,2024-02-03T06:00:00Z,2,9000,1.5,7,\n";
    let outcome = encode("307080", csv, |_| {});
    let elements = "001001 001002 004004 007030 007021 020001 013023 004024 013011";
    assert_eq!(outcome.of(elements), "6 260 6 2 9000 7 -6 1.5");
    encode("307080", "year,sea_surface_temperature\n2024,280\n", |_| {}).assert_refused("no place");
    encode("307080", "station_id,station_name\n6260,A\n", |_| {}).assert_refused("leading zero");
    let gusts = encode("307080", "time,wind_gust\n2024-01-01,20\n2024-01-01,25\n", |_| {});
    assert_eq!(gusts.of("011041"), "20 | 25");
    let angle = encode("307080", "year,elevation\n2024,30\n", |_| {});
    assert_eq!(angle.of("007021"), "30");
    assert!(angle.said.contains("and not station.ground_height"), "{}", angle.said);
}

#[test]
fn times_are_read_in_the_forms_that_people_write() {
    for csv in [
        "timestamp\n29/02/2024 18:00",
        "timestamp\n2/29/2024 6:00 PM",
        "timestamp\n29-Feb-24 18:00",
        "timestamp\n\"Thu, Feb 29th, 2024 18:00 GMT\"",
        "timestamp\n29. Februar 2024 18:00",
        "timestamp\n45351.75",
        "timestamp\n01/03/2024 03:00 +09:00\n13/03/2024",
        "timestamp (UTC+6)\n2024-02-29 24:00",
        "Date,Time\n2024-02-29 00:00:00,1800",
        "date,time\n45351,0.75",
        "date,hour,minute\n20240229,18,0",
        "year,month,day,time\n2024,2,29,18:00",
        "time\n2024-02-29T18:00Z",
    ] {
        assert!(
            encode("301011 301012", csv, |_| {}).of(TIME).starts_with("2024 2 29 18 0"),
            "{csv}"
        );
    }
    let clocks = encode("301011 301012", "date,time\n2024-01-01,10\n2024-01-01,600\n", |_| {});
    assert_eq!(clocks.of("004004 004005"), "0 10 | 6 0");
}

#[test]
fn a_time_with_two_readings_is_refused_or_warned_of() {
    let time = |text: &str| encode("301011 301012", &format!("timestamp\n{text}\n"), |_| {});
    for rest in ["-06", " 1AM2", " 1UTC2", " 6:00 AM PM", " 6:00 PM PM"] {
        time(&format!("2024-02-03{rest}")).assert_refused("row 2, column timestamp");
    }
    let said = time("1701011200").said;
    assert!(said.contains("1701-01-12T00:00:00Z, and not as seconds from 1970"), "{said}");
    assert_eq!(time("2024020306").said + &time("1850-01-01").said, "");
}

#[test]
fn the_column_or_an_option_settles_the_order_of_a_date() {
    let dates = |csv, order| encode("301011", csv, |it| it.date_order = order);
    assert_eq!(
        dates("timestamp\n03/02/2024\n03/13/2024\n", None).of("004002 004003"),
        "3 2 | 3 13"
    );
    let unclear = "timestamp\n03/02/2024\n04/02/2024\n";
    dates(unclear, None).assert_refused("--date-order dmy for 2024-02-03, or --date-order mdy");
    assert_eq!(dates(unclear, Some(DateOrder::DayFirst)).of("004002 004003"), "2 3 | 2 4");
    dates("timestamp\n13/02/2024\n02/13/2024\n", None).assert_refused("not all in one order");
    dates("timestamp\n30/02/2024\n", None).assert_refused("no such day");
}

#[test]
fn local_times_become_utc() {
    let local =
        |csv| encode("301011 301012", csv, |it| it.utc_offset = UtcOffset::parse("+05:30").ok());
    assert_eq!(local("year,month,day,hour,minute\n2024,1,1,2,0\n").of(TIME), "2023 12 31 20 30");
    assert_eq!(local("timestamp\n2024-01-01 06:00\n2024-01-01 06:00Z\n").of("004004"), "0 | 6");
    encode("301011", "timestamp (CET)\n2024-01-01\n", |_| {}).assert_refused("--utc-offset");
}

#[test]
fn a_row_of_units_is_applied() {
    let plain =
        "timestamp,air_temperature,station_pressure\ndd/mm/yyyy,[°C],hPa\n03/02/2024,1,999\n";
    assert_eq!(encode("307080", plain, |_| {}).of("004002 010004 012101"), "2 99900 274.15");
    let toa5 = "\"TOA5\",\"Fen\",\"CR1000\"\n\"TIMESTAMP\",\"RECORD\",\"T\"\n\"TS\",\"RN\",\"Deg C\"\n\
                \"\",\"\",\"Avg\"\n\"2024-02-03 06:00:00\",1,-4.5\n\"2024-02-03 07:00:00\",2,\"NAN\"\n";
    let outcome = encode("307080", toa5, |it| it.rename = pairs(&[("T", "air_temperature")]));
    assert_eq!((outcome.of("004004 012101").as_str(), outcome.said.as_str()), ("6 268.65 | 7", ""));
}

#[test]
fn implausible_values_are_written_with_a_warning() {
    for (csv, words) in [
        (
            "air_temperature\n12.3",
            "row 2, column air_temperature: warning: air_temperature is 12.3 K",
        ),
        ("station_pressure\n1013.2", "plausible in hPa:"),
        ("air_temperature (degC)\n285", "plausible in K:"),
        ("year,month,day\n2023,2,29", "2023-02-29 does not exist"),
        ("ground_height\n9999", "--missing=9999"),
        ("wigos_local_identifier\n0-20000-0-06260", "a column wigos_id"),
    ] {
        let outcome = encode("301150 307080", csv, |_| {});
        assert!(outcome.bytes.is_some() && outcome.said.contains(words), "{}", outcome.said);
        encode("301150 307080", csv, |it| it.deny_warnings = true)
            .assert_refused("--deny-warnings");
    }
    let spread =
        encode("301011 008023 012101", "timestamp,008023,012101\n2024-01-01,10,0.4\n", |_| {});
    assert_eq!(spread.said, "");
}

#[test]
fn validate_applies_the_same_ranges_and_the_users_own() {
    let bytes = encode("307080", "air_temperature\n12.3\n300\n15\n", |_| {}).bytes.unwrap();
    let said = |ranges: &[&'static str]| {
        let (context, collector) = collecting(Settings::default());
        let mut options = validate::Options::default();
        options.is_plausibility_checked = true;
        options.ranges = ranges.iter().map(|text| file("mine", text)).collect();
        let _ = validate::validate_with(&context, &[Input::bytes("in", bytes.clone())], &options);
        Vec::from_iter(collector.take().iter().map(ToString::to_string)).join("\n")
    };
    assert!(said(&[]).contains("subset 1 and 1 more: warning: 012101"));
    let own = said(&["FXY,Least,Greatest,Unit\n012101,-270,20,degC\n"]);
    assert!(own.contains("subset 2: warning") && own.ends_with("3.15 to 293.15"), "{own}");
    assert!(said(&["FXY,Least,Greatest\n012101,5,1\n"]).contains("mine: row 2: Least"));
}

#[test]
fn the_texts_of_a_message_have_one_encoding() {
    let has = |outcome: &Outcome, octets: &[u8]| {
        outcome.bytes.as_ref().unwrap().windows(octets.len()).any(|it| it == octets)
    };
    let latin = encode("001015", "station_name\nZürich\nZürich Flughafen Süd\n", |_| {});
    assert!(latin.said.contains("beyond IA5") && has(&latin, b"Z\xfcrich  "));
    let both = encode("001015", "station_name\nŁódź\nZürich Flughafen Süd\n", |_| {});
    assert!(has(&both, "Łódź".as_bytes()) && has(&both, b"S\xfcd"));
    assert_eq!(messages(&both.bytes.unwrap()).count(), 2);
}

#[test]
fn hints_keep_the_unit_and_use_the_sequences_own_names() {
    encode("307080", "year,WS_kt\n2024,9\n", |_| {})
        .assert_refused("did you mean wind_speed (kt)?");
    encode("307080", "year,AirTC\n2024,9\n", |_| {}).assert_refused("air_temperature is in K");
    let two_lists = "total_sunshine,maximum_gust_speed\n1,2\n";
    encode("307080", two_lists, |_| {}).assert_refused("as in period.sunshine[0].total_sunshine");
}

#[test]
fn a_template_of_csv2bufr_gives_a_message_for_each_row() {
    let template = r##"{"inputDelayedDescriptorReplicationFactor": [2], "number_header_rows": 2,
        "column_names_row": 1, "wigos_station_identifier": "data:wsi",
        "header": [{"eccodes_key": "unexpandedDescriptors", "value": "array:301150, 101000, 31001, 12101"}],
        "data": [{"eccodes_key": "#1#wigosIssuerOfIdentifier", "value": "data:_wsi_issuer"},
                 {"eccodes_key": "#2#airTemperature", "value": "data:t", "scale": "const:0",
                  "offset": "const:273.15", "valid_min": "const:-50", "valid_max": "const:50"}]}"##;
    let mapped = |csv| encode("", csv, |it| it.mapping = Some(file("template", template)));
    let outcome = mapped("wsi,t\nid,C\n0-826-0-A,1.5\n0-826-0-B,99\n");
    assert_eq!(outcome.of("001126 031001 012101"), "826 2 274.65 | 826 2");
    assert!(
        outcome.said.contains("row 4, column t: warning: t is 99, outside"),
        "{}",
        outcome.said
    );
    assert_eq!(messages(&outcome.bytes.unwrap()).count(), 2);
    mapped("wsi,temp\nid,C\n0-826-0-A,1\n").assert_refused("needs a column t");
}

#[test]
fn a_template_refuses_numbers_that_would_be_written_as_others() {
    let template = r#"{
        "header": [{"eccodes_key": "unexpandedDescriptors", "value": "array:12101"},
                   {"eccodes_key": "typicalYear", "value": "data:year"},
                   {"eccodes_key": "typicalMonth", "value": "const:2"},
                   {"eccodes_key": "typicalDay", "value": "const:3"},
                   {"eccodes_key": "typicalHour", "value": "data:hour"}],
        "data": [{"eccodes_key": "airTemperature", "value": "const:0",
                  "scale": "data:scale", "offset": "const:280"}]}"#;
    let mapped = |row: &str| {
        let csv = format!("year,hour,scale\n{row}\n");
        encode("", &csv, |it| it.mapping = Some(file("template", template)))
    };
    assert_eq!(mapped("2024,6.0,1").of("012101"), "280");
    mapped("99999,6,1").assert_refused("row 2: typicalYear: 99999 is not");
    mapped("2024,6.7,1").assert_refused("typicalHour: 6.7 is not");
    mapped("2024,-0.5,1").assert_refused("typicalHour: -0.5 is not");
    mapped("2024,6,400").assert_refused("cannot be scaled");
}
