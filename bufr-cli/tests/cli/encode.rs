use bufr_runtime::frame::Quirks;
use bufr_typed::untyped::Input;
use bufr_typed::{Header, TypicalTime};
use serde_json::{Value, json};

use crate::support::{Folder, header, message, piped, shared, station, with_operators};

/// Programs of any later release must read this.
const VERSION_1: &str = include_str!("../fixtures/format-version-1.json");

fn dump(bytes: &[u8]) -> String {
    piped(&["dump", "--format", "json", "-"], bytes).success().to_owned()
}

#[track_caller]
fn encode(json: impl AsRef<[u8]>) -> Vec<u8> {
    let folder = Folder::new();
    folder.run_with_input(&["encode", "-", "-o", "out.bufr"], json.as_ref()).success();
    folder.read("out.bufr")
}

/// Standard error, after checking that the run failed and left nothing.
#[track_caller]
fn refusal(json: impl AsRef<[u8]>) -> String {
    let folder = Folder::new();
    folder.write("in", json);
    let ran = folder.run(&["encode", "in", "-o", "out.bufr"]);
    assert_eq!((ran.status, folder.names()), (1, vec!["in".to_owned()]));
    ran.stderr.strip_suffix("\nbufr: out.bufr was not written\n").unwrap().to_owned()
}

#[track_caller]
fn edited(json: &str, old: &str, new: &str) -> String {
    assert!(json.contains(old), "no {old} in {json}");
    json.replacen(old, new, 1)
}

fn with_quirks() -> Header<'static> {
    let time = TypicalTime::new(2000, 1, 2, 3, 4, 0).with_year_of_century(0);
    let quirks = Quirks {
        section1_flags: 1,
        section3_flags: 2,
        section3_padding: Some(9),
        even_section4: true,
    };
    let header =
        header().with_edition(3).with_sub_centre(7).with_typical_time(time).with_quirks(quirks);
    header.with_local_octets(vec![1, 2, 3]).with_section2(vec![0xca, 0xfe]).with_compression(true)
}

/// What the stored sample holds.
fn sample() -> Vec<u8> {
    let subsets: [&[Input<'_>]; _] = [
        &[Input::Text(b" Troms\xf8\0x"), 0.000_000_1.into()],
        &["Malé 🌴".into(), Input::Missing],
        &[Input::Missing, 0.000_203.into()],
    ];
    [with_operators(), message(&with_quirks(), "001015 202131 013014 202000", &subsets)].concat()
}

#[test]
fn the_stored_sample_is_read_and_is_what_is_written() {
    assert_eq!(encode(VERSION_1), sample());
    assert_eq!(dump(&sample()), VERSION_1);
}

#[test]
fn each_edition_and_empty_messages_come_back_as_they_were() {
    let headers = [
        header().with_edition(2),
        Header::new(),
        header().with_observed(false).with_section2(vec![]),
    ];
    let subsets: [&[&[Input<'_>]]; _] = [&[], &[&[1.into()], &[Input::Missing]]];
    let bytes = headers.iter().flat_map(|header| subsets.map(|it| message(header, "001001", it)));
    let bytes = bytes.collect::<Vec<_>>().concat();
    assert_eq!(encode(dump(&bytes)), bytes);
}

#[test]
fn an_edit_wins_over_the_exact_form_beside_it() {
    let json = dump(&station(1, b"Troms\xf8", 280.0));
    assert!(json.contains(r#""value": "Tromsø""#) && json.contains(r#""octets": "54726f6d73f8""#));
    let json = edited(&edited(&json, "Tromsø", "Bodø"), "280", "2.81156e2");
    assert_eq!(encode(json), station(1, "Bodø".as_bytes(), 281.16));

    let bytes = encode(edited(VERSION_1, "2000-01-02T", "1999-01-02T"));
    let second = bufr_typed::messages(&bytes).nth(1).unwrap().unwrap();
    assert_eq!(second.header().typical_time().year_of_century(), 99);
}

#[test]
fn more_digits_than_any_field_holds_are_rounded() {
    let bytes = station(1, b"A", 273.15);
    assert_eq!(encode(edited(&dump(&bytes), "273.15", "273.14999999999997726263")), bytes);
}

#[test]
fn keys_may_come_in_any_order_and_most_may_be_left_out() {
    let sorted: Value = serde_json::from_str(VERSION_1).unwrap();
    assert_eq!(encode(sorted.to_string()), sample());

    let bare = r#"{"messages": [{"subsets": [[{"value": 3, "descriptor": "001001"}]],
        "descriptors": ["001001"], "header": {}}], "format_version": 1}"#;
    assert_eq!(encode(bare), message(&Header::new(), "001001", &[&[3.into()]]));
    assert!(
        refusal(edited(bare, "3", "300"))
            .starts_with("in: line 1, message 1, subset 1, value 1, 001001")
    );
}

#[test]
fn any_unicode_encoding_and_line_ending_is_read() {
    let marked = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    for text in [&marked, VERSION_1] {
        let forms: [Vec<u8>; _] = [
            text.into(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
        ];
        forms.iter().for_each(|form| assert_eq!(encode(form), sample()));
    }
    let latin1: Vec<u8> = dump(&station(1, b"\xf8", 280.0)).chars().map(|it| it as u8).collect();
    assert!(refusal(latin1).contains("save the file as UTF-8"));
}

#[test]
fn a_fault_names_its_line_place_and_cause() {
    let json = dump(&station(772, b"A", 280.0));
    let temperature = "line 29, message 1, subset 1, value 3";
    let cases = [
        (
            "280",
            "700",
            format!(
                "{temperature}, 012101 (Temperature/air temperature): 700 is outside the range 0 to 655.34"
            ),
        ),
        ("280", "1e99999", "outside the range 0 to 655.34".into()),
        ("280", "\"280\"", "\"280\" is text, and the field holds 0 to 655.34".into()),
        ("280", "true", format!("{temperature}: expected a number, a string or null, found true")),
        ("280", "280, \"value\": 281", format!("{temperature}: the key \"value\" is given twice")),
        (
            "\"value\": 280",
            "\"valeu\": 280",
            format!("{temperature}: unknown key \"valeu\"; the keys here are"),
        ),
        ("\"value\": 280, ", "", format!("{temperature}: the key \"value\" is lacking")),
        ("280", "280,5", "line 29: not valid JSON at column 49".into()),
        ("\"A\"", "\"ABCDEFGHIJKLMNOPQRSTU\"", "has 21 octets, and the field holds 20".into()),
        (
            "\"012101\"]",
            "\"012103\"]",
            format!("{temperature}: 012101 is given where 012103 (Dewpoint"),
        ),
        (
            "\"012101\"]",
            "\"012101\", \"012103\"]",
            "line 30, message 1, subset 1: the values end where 012103".into(),
        ),
        (", \"012101\"]", "]", format!("{temperature}: 012101 is given after the last value")),
        ("\"012101\"]", "\"012250\"]", "line 5, message 1: descriptor 012250".into()),
        (
            "\"012101\"]",
            "\"012300\"]",
            "line 24, message 1, descriptors: \"012300\" is not a descriptor".into(),
        ),
        (
            "98",
            "70000",
            "line 12, message 1, header, centre: expected a whole number from 0 to 65535".into(),
        ),
        ("\"centre\"", "\"center\"", "line 12, message 1, header: unknown key \"center\"".into()),
        ("2024-02-29T", "29/02/2024 ", "typical_time: expected a time in UTC".into()),
        (
            "\"format_version\": 1",
            "\"format_version\": 2",
            "line 3: format version 2 is newer than this program".into(),
        ),
        ("\"format_version\": 1,", "", "the key \"format_version\" is lacking".into()),
        ("bufr-json", "other", "this is not what `bufr dump --format json` writes".into()),
    ];
    for (old, new, words) in cases {
        let said = refusal(edited(&json, old, new));
        assert!(said.contains(&words) && said.lines().count() == 1, "no {words:?} in: {said}");
    }
}

#[test]
fn what_is_no_document_is_refused() {
    let bytes = station(1, b"A", 280.0);
    let json = dump(&bytes);
    assert_eq!(refusal(""), "in: the input is empty");
    assert!(refusal(&bytes).contains("this is BUFR already"));
    assert!(refusal("a,b\n1,2\n").contains("this is not what"));
    assert!(refusal("[".repeat(100_000)).contains("this is not what"));
    assert!(
        refusal(json!({"format_version": 1, "messages": []}).to_string())
            .contains("has no messages")
    );
    assert!(refusal(json.repeat(2)).contains("not valid JSON"));
    for cut in (1..json.len() - 1).step_by(61).chain([json.len() - 2]) {
        assert!(refusal(&json[..cut]).contains("not valid JSON"), "{cut}");
    }
}

#[test]
fn every_bad_message_is_reported_and_a_stream_gets_the_others() {
    let stations = [281.0, 280.0, 281.0].map(|temperature| station(1, b"A", temperature));
    let json = dump(&stations.concat()).replace("281", "-281");
    let said = refusal(&json);
    assert!(
        said.lines().count() == 2 && said.contains("message 1,") && said.contains("message 3,")
    );
    let ran = piped(&["encode", "-", "-o", "-"], json.as_bytes());
    assert_eq!((ran.status, &ran.stdout), (1, &stations[1]));
}

#[test]
fn an_edit_that_has_no_effect_or_makes_no_date_gets_a_warning() {
    let json = dump(&station(1, b"A", 280.0));
    for (old, new, words) in [
        (
            "\"K\"",
            "\"C\"",
            "line 29, message 1: warning: 012101 is written in K, and not converted from C",
        ),
        (
            "2024-02-29",
            "2023-02-29",
            "warning: the typical time 2023-02-29T06:30:00Z is not on the calendar",
        ),
    ] {
        piped(&["encode", "-", "-o", "-"], edited(&json, old, new).as_bytes())
            .assert_says(0, words);
    }
}

#[test]
fn a_file_with_its_own_tables_comes_back_with_the_same_values() {
    let Some(path) = shared("corpus/ncep/gdas.t12z.adpupa.tm00.bufr_d") else { return };
    let bytes = std::fs::read(path).unwrap();
    let csv = |bytes: &[u8]| piped(&["dump", "--format", "csv", "-"], bytes).success().to_owned();
    let original = csv(&bytes);
    assert!(original.contains(",063000,"));
    assert!(csv(&encode(dump(&bytes))) == original);
}

#[test]
fn a_year_of_century_in_edition_4_is_shown_in_full_and_comes_back_short() {
    let short = header().with_typical_time(TypicalTime::new(25, 1, 21, 6, 0, 0));
    let bytes = message(&short, "001001", &[&[5.into()]]);
    let json = dump(&bytes);
    assert!(json.contains("2025-01-21T06:00:00Z"), "{json}");
    assert_eq!(piped(&["encode", "-", "-o", "-"], json.as_bytes()).stdout, bytes);
}

#[test]
fn the_encoders_warnings_are_shown_for_json_and_for_csv() {
    let json = dump(&message(&header(), "020011", &[&[7.into()]]))
        .replace("\"value\": 7", "\"value\": 15");
    let from_csv = |sequence: &str, csv: &str| {
        let time = "--typical-time=2024-02-29T06:30:00Z";
        piped(&["encode", "-", "--sequence", sequence, time, "-o", "-"], csv.as_bytes())
    };
    for ran in [
        piped(&["encode", "-", "-o", "-"], json.as_bytes()),
        from_csv("020011", "cloud_amount\n15\n"),
    ] {
        ran.assert_says(0, "figure 15 of code table 020011 has the bits of a missing value");
        assert!(dump(&ran.stdout).contains("\"value\": null"));
    }
    from_csv("243000,001001,243255", "wmo_block_number\n5\n")
        .assert_says(0, "ecCodes refuses or misreads operator 243");
}
