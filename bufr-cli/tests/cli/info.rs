use bufr_typed::untyped::Input;

use crate::support::{
    Folder, header, message, ncep_report, ncep_tables, piped, station, undecodable, words,
};

/// A subset for each hour, latitude and longitude.
fn reports(centre: u16, all: &[[f64; 3]]) -> Vec<u8> {
    let values =
        |&[hour, north, east]: &[f64; 3]| [2024., 3., 1., hour, 0., north, east].map(Input::Float);
    let subsets = Vec::from_iter(all.iter().map(values));
    let subsets = Vec::from_iter(subsets.iter().map(|it| &it[..]));
    message(&header().with_centre(centre).with_category(12), "301011 301012 301021", &subsets)
}

fn summary(input: &[u8]) -> String {
    piped(&["info", "-"], input).success().to_owned()
}

#[test]
fn one_screen_tells_what_is_there_and_its_commands_work() {
    let folder = Folder::new();
    folder.write("in.csv", "timestamp,latitude,longitude\n2024-02-29 06:00,52.1,5.18\n");
    let synop = folder.run(&words("encode --sequence 307080 in.csv --centre 99 -o -")).stdout;
    let others = [reports(74, &[[3., -10.5, -20.], [9., 0., 0.]]), reports(74, &[[4., 1., 1.]])];
    folder.write("it's.bufr", [synop, others.concat()].concat());
    let ran = folder.run(&["info", "it's.bufr"]);
    assert_eq!(
        ran.success(),
        r"it's.bufr: 3 messages, 4 subsets, 2 templates
  Time        2024-02-29T06:00:00Z to 2024-03-01T09:00:00Z
  Area        latitude -10.5 to 52.1, longitude -20 to 5.18
  Centres     74 UK METEOROLOGICAL OFFIC… ×2; 99 DE BILT ×1
  Categories  12 Surface data (satellite) ×2; 0 Surface data - land ×1
  Format      edition 4, master version 44, not compressed
  Faults      none

Messages  Subsets  Template          Rust type    Kind     Title
       2        3  301011 301012 +1  -            -        Surface data (satellite)
       1        1  307080            Synop307080  surface  Synoptic reports from a fixed land station suit…

To read them:
  surface      bufr convert 'it'\''s.bufr' --kind surface -o surface.csv
  every field  bufr convert 'it'\''s.bufr' --split -o all.parquet
"
    );
    for line in ran.text().lines().filter_map(|line| line.split_once("s.bufr' ")) {
        assert_eq!(folder.run(&[&["convert", "it's.bufr"], &words(line.1)[..]].concat()).status, 0);
    }
    assert!(folder.path("surface.csv").exists() && folder.path("all-307080.parquet").exists());
}

#[test]
fn an_area_may_cross_the_antimeridian() {
    let pacific = summary(&reports(98, &[[0., -18., 178.], [0., -14., -172.], [0., -15., 170.]]));
    assert!(pacific.contains("longitude 170 to -172, across the antimeridian\n"), "{pacific}");
    let wide = summary(&reports(98, &[[0., 0., -170.], [0., 0., -5.], [0., 0., 170.]]));
    assert!(wide.contains("latitude 0, longitude -170 to 170\n"), "{wide}");
}

#[test]
fn without_dates_the_header_gives_the_time() {
    let text = summary(&station(1, b"Kew", 280.0));
    assert!(
        text.contains("Time        2024-02-29T06:30:00Z\n  Area        none given\n"),
        "{text}"
    );
}

#[test]
fn bad_messages_are_counted_and_one_of_each_cause_is_shown() {
    let good = station(1, b"Kew", 280.0);
    let input = [undecodable().repeat(40), good.clone(), good[..40].to_vec()].concat();
    let ran = piped(&["info", "-"], &input);
    ran.assert_says(1, "unknown descriptor 012250");
    assert_eq!(ran.stderr.lines().count(), 2);
    assert!(ran.text().contains("Faults      41;") && ran.text().contains("[40 unreadable]"));

    let ran = piped(&["info", "absent.bufr"], b"");
    assert_eq!((ran.status, ran.text()), (1, ""));
}

#[test]
fn a_file_s_own_tables_give_titles_and_are_counted_apart() {
    let text = summary(&[ncep_tables("+1"), ncep_report(&[1, 2, 3])].concat());
    assert!(text.contains("1 message, 3 subsets, 1 template, 2 table messages"), "{text}");
    assert!(text.contains("A REPORT"), "{text}");
}

#[test]
fn the_rarer_templates_are_summed_up_unless_all_are_asked_for() {
    let of_length =
        |length| message(&header(), &"001002 ".repeat(length), &[&vec![1.into(); length]]);
    let input = Vec::from_iter((1..=13).flat_map(|length| of_length(length).repeat(length)));
    assert!(summary(&input).contains("\n       6        6  in 3 more, which --all lists\n"));
    let ran = piped(&["info", "--all", "-"], &input);
    assert_eq!(ran.success().matches("001002").count(), (1..=13).sum::<usize>());
}

#[test]
fn the_commands_repeat_the_options_on_tables() {
    let ran = piped(&words("info - --master-version 13"), &station(1, b"Kew", 280.0));
    assert!(ran.success().contains("bufr convert - --master-version 13 -o all.parquet"));
}
