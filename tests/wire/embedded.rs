//! Tables that travel in the file, as NCEP's do.

use bufr_typed::{Decoder, Encoder, Header, Reader, messages};

use crate::support::*;

const TABLES: &str = "103000 031001 000001 000002 000003 101000 031001 300004 \
                      105000 031001 300003 205064 101000 031001 000030";
const REPORT: &str = "063000 348001 102000 031001 206001 063255";

fn ncep() -> Header<'static> {
    plain().with_centre(7).with_master_version(29)
}

/// An element is `FXY;name;unit;scale;reference;width`, and a sequence `FXY;name;rows`.
fn table_message(elements: &[&str], sequences: &[&str]) -> Vec<u8> {
    let mut bits = Bits::parse("8:0");
    bits.push(8, elements.len() as u64);
    for element in elements {
        let cells: Vec<_> = element.split(';').collect();
        let [fxy, name, unit, scale, reference, width] = cells[..] else { panic!("{element}") };
        bits.push_text(format!("{fxy}{name:64}{unit:24}{scale:4}{reference:11}{width:3}"));
    }
    bits.push(8, sequences.len() as u64);
    for sequence in sequences {
        let [fxy, name, rows] = sequence.split(';').collect::<Vec<_>>()[..] else { panic!() };
        bits.push_text(format!("{fxy}{name:64}"));
        bits.push(8, rows.split(' ').count() as u64);
        bits.push_text(rows.replace(' ', ""));
    }
    frame(&ncep().with_category(11), &list(TABLES), 1, &bits.octets())
}

/// A set of two messages and its end. `pressure` gives scale, reference and width.
fn set(pressure: &str) -> Vec<u8> {
    let pressure = format!("007245;POB      PRESSURE OBSERVATION;MB;{pressure}");
    let elements = [
        "063000;BYTCNT;BYTES;+0;+0;16",
        "063255;BITPAD;NONE;+0;+0;1",
        "001194;SID      STATION IDENTIFICATION;CCITT IA5;+0;+0;16",
        "012101;TMDB     DRY BULB;DEG C;+1;-500;10",
        "002001;TOST     TYPE OF STATION;CODE TABLE;+0;+0;2",
        &pressure,
    ];
    let sequences = [
        "360002;DRP8BIT;101000 031001",
        "348001;REPORT   A REPORT;001194 360001 348002 360002 348002 360003 348002 360004 348003",
        "348002;LEVEL    A LEVEL;007245",
        "348003;EXTRA;201129 012101 002001 201000",
    ];
    let end = message(&ncep().with_category(11), TABLES, 0, "24:0");
    [table_message(&elements, &[]), table_message(&[], &sequences), end].concat()
}

fn report(header: &Header) -> Vec<u8> {
    let bits = "16:14 'AB' 16:1 14:8500 8:1 14:7000 8:0 1:1 11:480 2:1 8:2 1:0 1:0";
    message(header, REPORT, 1, bits)
}

const VALUES: &str = "14 'AB' 1 850 1 700 0 1 -2 1 2 0 0";

#[test]
fn a_report_is_read_with_the_tables_before_it() {
    let file = [set("+1;+0;14"), report(&ncep())].concat();
    with_data(&file, |data| {
        assert_eq!((show_all(data), data.warnings()), (VALUES.into(), vec![]));
        assert_eq!((nth(data, 3).name(), nth(data, 3).unit()), ("POB PRESSURE OBSERVATION", "MB"));
        for name in ["POB", "pressure observation"] {
            assert_eq!(show(data.select(name).unwrap()), "850 700");
        }
    });
    let (mut reader, mut decoder, mut read) = (Reader::new(&file[..]), Decoder::new(), Vec::new());
    while let Some(message) = reader.next_message() {
        read.push(show_all(&decoder.read(&message.unwrap()).unwrap()));
    }
    assert_eq!((read.len(), read[3].as_str()), (4, VALUES));
}

#[test]
fn a_later_set_replaces_them_and_another_file_has_none() {
    let file = [set("+1;+0;14"), report(&ncep()), set("-1;+5;14"), report(&ncep())].concat();
    let mut decoder = Decoder::new();
    let reports = messages(&file).map(Result::unwrap).filter(|it| it.header().category() != 11);
    let pressures = reports.map(|it| show(decoder.read(&it).unwrap().select("POB").unwrap()));
    assert_eq!(pressures.collect::<Vec<_>>(), ["850 700", "85050 70050"]);
    let error = decoder.read(&last(&report(&ncep()))).map(drop).unwrap_err();
    says(&error, "read the file from its start");
}

#[test]
fn another_centres_message_is_read_with_them_only_if_it_needs_them() {
    let other = plain().with_centre(98);
    let file = [set("+1;+0;14"), message(&other, "012101", 1, "16:27315")].concat();
    assert_eq!(with_data(&file, show_all), "273.15");
    assert_eq!(with_data(&[set("+1;+0;14"), report(&other)].concat(), show_all), VALUES);
}

#[test]
fn other_messages_of_category_11_are_not_tables() {
    let other = message(&ncep().with_category(11), "063200", 1, "8:0");
    let file = [other, message(&ncep(), "012101", 1, "16:27315")].concat();
    assert_eq!(with_data(&file, show_all), "273.15");
}

#[test]
fn a_report_is_written_with_them() {
    let (tables, report, mut encoder) = (set("+1;+0;14"), report(&ncep()), Encoder::new());
    let file = [&tables[..], &report].concat();
    assert_eq!(with_data(&file, |data| encoder.encode_data(&ncep(), data)).unwrap(), report);
    assert!(encoder.encode_values(&ncep(), &list(REPORT), inputs(VALUES)).is_err());
    encoder.set_embedded_tables(&tables);
    assert_eq!(encoder.encode_values(&ncep(), &list(REPORT), inputs(VALUES)).unwrap(), report);
}

#[test]
fn a_damaged_entry_fails_only_the_messages_that_use_it() {
    let tables = set("+1;+0;1x");
    let error = read_error(&[&tables[..], &report(&ncep())].concat());
    says(&error, "descriptor 007245: its entry in the tables embedded in the file is damaged");
    says(&error, "its width \"1x\" is not valid");
    assert_eq!(
        with_data(&[tables, message(&ncep(), "001194", 1, "'AB'")].concat(), show_all),
        "'AB'"
    );
}

#[test]
fn a_malformed_set_is_a_clear_error() {
    let cut = message(&ncep().with_category(11), TABLES, 1, "8:0 8:1 'ABC'");
    for (tables, cause) in [
        (cut, "do not read (message 1 (byte 0), subset 1"),
        (table_message(&["0xx001;A;M;+0;+0;8"], &[]), "\"0xx001\" is not the descriptor of"),
        (table_message(&[], &["348001;A;348001"]), "contains itself"),
        (table_message(&[], &["348001;A;001001 360002"]), "only 0 follow"),
        (table_message(&[], &["348001;A;00100x"]), "its row \"00100x\" is not a descriptor"),
        (table_message(&[], &["348001;A;001200"]), "a table message may be lost"),
        (table_message(&["001200;A;M;+0;+0;99"], &["348001;A;001200"]), "99 bits"),
    ] {
        says(&read_error(&[tables, message(&ncep(), "348001", 1, "8:0")].concat()), cause);
    }
}

#[test]
fn no_damage_to_a_set_panics() {
    let (file, mut decoder) = ([set("+1;+0;14"), report(&ncep())].concat(), Decoder::new());
    let mut refused = 0;
    for at in (0..file.len()).step_by(3) {
        let mut file = file.clone();
        file[at] = [b'9', 0xFF, b'-', 0][at % 4];
        if let Some(Ok(message)) = messages(&file).last() {
            refused += usize::from(decoder.read(&message).map(|data| show_all(&data)).is_err());
        }
    }
    assert!(refused > 20, "{refused}");
}
