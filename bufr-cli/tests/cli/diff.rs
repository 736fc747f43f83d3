use bufr_test_support::Bits;
use bufr_typed::Header;
use bufr_typed::untyped::Input;

use crate::support::{Folder, Ran, framed, header, message, station, undecodable, words};

fn diff(a: &[u8], b: &[u8], options: &str) -> Ran {
    let folder = Folder::new();
    folder.write("a", a);
    folder.write("b", b);
    folder.run(&words(&format!("diff a b {options}")))
}

/// The lines of a run that found differences, and had nothing else to say.
#[track_caller]
fn differences(a: &[u8], b: &[u8], options: &str) -> Vec<String> {
    let ran = diff(a, b, options);
    assert_eq!((ran.status, ran.stderr.as_str()), (1, ""));
    ran.text().lines().map(str::to_owned).collect()
}

fn subset(header: &Header<'_>, descriptors: &str, values: &[f64]) -> Vec<u8> {
    message(header, descriptors, &[&Vec::from_iter(values.iter().map(|&it| Input::Float(it)))])
}

#[test]
fn headers_and_values_are_named() {
    let same = station(1, b"Same", 280.0);
    let other = header().with_centre(74).with_section2([1, 2].as_slice());
    let b = message(
        &other,
        "001002 001015 012101",
        &[&[Input::Missing, "Ke\x1bw".into(), 283.5.into()]],
    );
    let a = station(772, b"Heathrow", 284.15);
    assert_eq!(
        differences(&[&same[..], &a].concat(), &[same, b].concat(), ""),
        [
            "message 2: header.centre: 98 → 74",
            "message 2: header.section2: none → 2 octets",
            "message 2, subset 1: wmo_station_number: 772 → missing",
            "message 2, subset 1: station_name: \"Heathrow\" → \"Ke\\x1bw\"",
            "message 2, subset 1: air_temperature: 284.15 → 283.5 K",
            "5 differences in 1 of 2 messages",
        ]
    );
}

#[test]
fn the_same_values_in_other_bits_are_equal() {
    let old = framed(&header().with_master_version(13), "014002", 1, &Bits::parse("12:2053"));
    let new = header().with_master_version(14).with_compression(true);
    let new = framed(&new, "014002", 1, &Bits::parse("17:65541 6:0"));
    assert_eq!(diff(&old, &new, "--ignore header").success(), "");
    assert_eq!(
        differences(&old, &new, "--ignore header.master_version")[0],
        "message 1: header.is_compressed: false → true"
    );
    assert_eq!(diff(&station(1, b"Kew", 280.), &station(1, b"Kew\0\0", 280.), "").success(), "");
}

#[test]
fn the_same_bits_under_other_tables_are_not() {
    let folder = Folder::new();
    let titles = "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits";
    folder.write("own/b.csv", format!("{titles}\n012250,Road temperature,K,1,0,12\n"));
    folder.write("a", undecodable());
    folder.write("b", framed(&header(), "012250", 1, &Bits::parse("12:2749")));
    assert_eq!(folder.run(&words("diff a a")).success(), "");
    folder.run(&words("diff a b")).assert_says(1, "b: message 1 (byte 0), descriptor 012250");
    assert!(folder.run(&words("diff a b --tables own")).text().contains("274.8 → 274.9 K"));

    // The reference of 015083 changed at version 38.
    let at = |version| {
        framed(&header().with_master_version(version), "015083", 1, &Bits::parse("14:5000"))
    };
    assert_eq!(differences(&at(37), &at(38), "--ignore header").len(), 2);
}

#[test]
fn a_tolerance_is_exact_and_spares_identifiers_times_and_codes() {
    let at = |values: [f64; 5]| subset(&header(), "001002 004004 002001 012101 011002", &values);
    let (a, b) = (at([1., 6., 0., 273.15, 9.8]), at([1., 6., 0., 273.25, 10.]));
    for enough in ["-t 0.2", "-t 2%", "-t 0.1 -t wind_speed=0.2", "-t 0.1 --ignore 011002"] {
        assert_eq!(diff(&a, &b, enough).success(), "", "{enough}");
    }
    for short in ["-t 0.1", "-t 0.199", "-t 1.99%", "-t 5 -t wind_speed=0"] {
        let lines = differences(&a, &b, short);
        assert_eq!(lines[0], "message 1, subset 1: wind_speed: 9.8 → 10 m/s", "{short}");
    }
    let others = at([2., 7., 1., 273.15, f64::NAN]);
    assert_eq!(
        differences(&a, &others, "-t 100").last().unwrap(),
        "4 differences in 1 of 1 message"
    );
    assert_eq!(differences(&a, &others, "-t hour=1").len(), 4);
}

#[test]
fn what_follows_a_longer_list_is_still_paired() {
    let at = |values: &[f64]| subset(&header(), "102000 031001 007004 012101 011002", values);
    let a = at(&[1., 85000., 270., 5.]);
    let b = at(&[2., 85000., 271., 70000., 260., 5.]);
    assert_eq!(
        differences(&a, &b, ""),
        [
            "message 1, subset 1: levels: 1 → 2 items",
            "message 1, subset 1: levels[0].air_temperature: 270 → 271 K",
            "2 differences in 1 of 1 message",
        ]
    );
    assert_eq!(diff(&a, &b, "--ignore levels").success(), "");
}

#[test]
fn other_templates_are_paired_by_the_names_of_their_fields() {
    let a = subset(&header(), "301001 012101 011002 013003", &[3., 772., 284.1, 5., f64::NAN]);
    let b = subset(&header(), "012001 001001 001002", &[284.1, 3., 773.]);
    assert_eq!(
        differences(&a, &b, ""),
        [
            "message 1: header.descriptors: 301001 012101 011002 013003 → 012001 001001 001002",
            "message 1, subset 1: wmo_station_id.wmo_station_number: 772 → 773",
            "message 1, subset 1: wind_speed: only in the first file",
            "3 differences in 1 of 1 message",
        ]
    );
}

#[test]
fn more_subsets_or_messages_are_a_difference() {
    let one = framed(&header(), "001002", 1, &Bits::parse("10:1"));
    let two = framed(&header(), "001002", 2, &Bits::parse("10:1 10:2"));
    assert_eq!(differences(&one, &two, "--ignore header")[0], "message 1: subsets: 1 → 2");
    assert_eq!(
        differences(&one, &one.repeat(3), ""),
        ["the first file has 1 message, and the second has 3"]
    );
}

#[test]
fn many_differences_are_summed_up_by_field() {
    let a = station(1, b"Kew", 280.0).repeat(30);
    let b =
        Vec::from_iter((1..=30).flat_map(|at| station(1, b"Kew", 280.0 + f64::from(at) / 10.0)));
    assert_eq!(
        differences(&a, &b, "")[20..],
        [
            "and 10 more, which --all lists",
            "",
            "Differences  At most  Field",
            "         30  3 K      air_temperature",
            "",
            "30 differences in 30 of 30 messages",
        ]
    );
    assert_eq!(differences(&a, &b, "--all").len(), 31);
}

#[test]
fn a_damaged_message_is_a_fault_and_the_rest_is_compared() {
    let (a, b) = (station(1, b"Kew", 280.0), station(2, b"Kew", 280.0));
    let ran = diff(&a.repeat(2), &[&a[..a.len() - 2], &b].concat(), "");
    ran.assert_says(1, "b: message 1 (byte 0)");
    assert!(ran.text().starts_with("message 2, subset 1: wmo_station_number: 1 → 2\n"));

    let ran = diff(&a, b"not BUFR", "");
    assert_eq!((ran.status, ran.text()), (1, ""));
}

#[test]
fn wrong_options_are_told() {
    let (a, b) = (station(1, b"Kew", 280.0), station(1, b"Kew", 281.0));
    diff(&a, &b, "--tolerance=-1").assert_says(2, "0 or more");
    diff(&a, &b, "-t air_temperature(degF)=1").assert_says(2, "the field's own unit");
    diff(&a, &b, "--ignore header.center").assert_says(2, "did you mean header.centre");
    diff(&a, &b, "--ignore air_temprature").assert_says(1, "air_temperature");
    Folder::new().run(&words("diff - -")).assert_says(2, "only one");
}
