use std::fmt::Write;
use std::process::Command;

use bufr_test_support::{assert_snapshot, python};
use bufr_typed::untyped::Input;

use crate::drafts::in_checkout;
use crate::support::{Folder, Ran, header, message, piped, shared, station, undecodable};

/// Rows of latitude, longitude and these elements, in a message of no kind.
fn places<const N: usize>(elements: &str, rows: &[[f64; N]]) -> Vec<u8> {
    let rows = Vec::from_iter(rows.iter().map(|row| row.map(Input::from)));
    let rows = Vec::from_iter(rows.iter().map(|row| &row[..]));
    message(&header().with_category(12), &format!("005001 006001 {elements}"), &rows)
}

fn encoded(sequence: &str, csv: &str) -> Vec<u8> {
    let folder = Folder::new();
    folder.write("in.csv", csv);
    let ran = folder.run(&["encode", "in.csv", "--sequence", sequence, "--centre=74", "-o", "-"]);
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    ran.stdout
}

#[track_caller]
fn plot(options: &[&str], input: &[u8]) -> Ran {
    let ran = piped(&[&["plot", "-", "-o", "-"], options].concat(), input);
    ran.assert_says(0, "bufr: drew");
    ran
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap()
}

/// The elements of the dots or barbs, which are the first group.
fn marks(svg: &str) -> Vec<&str> {
    let group = svg.lines().skip_while(|it| !it.starts_with("<g ")).skip(1);
    group.take_while(|&it| it != "</g>").collect()
}

fn centres(svg: &str) -> Vec<[f64; 2]> {
    let centre = |dot| ["cx", "cy"].map(|name| attribute(dot, name).parse().unwrap());
    marks(svg).into_iter().map(centre).collect()
}

/// The points of each part of a path.
fn parts(path: &str) -> Vec<Vec<[f64; 2]>> {
    let points = |part: &str| {
        let text = part.replace('-', " -").replace(['l', 'z'], " ");
        let numbers = Vec::from_iter(text.split_whitespace().map(|it| it.parse::<f64>().unwrap()));
        let add = |at: &mut [f64; 2], step: &[f64]| {
            *at = [at[0] + step[0], at[1] + step[1]];
            Some(*at)
        };
        numbers.chunks(2).scan([0.0; 2], add).collect()
    };
    attribute(path, "d").split('M').skip(1).map(points).collect()
}

#[track_caller]
fn assert_near(found: &[[f64; 2]], expected: &[[f64; 2]]) {
    let is_near = |(a, b): (&[f64; 2], &[f64; 2])| (a[0] - b[0]).hypot(a[1] - b[1]) < 0.15;
    let are_near = found.len() == expected.len() && found.iter().zip(expected).all(is_near);
    assert!(are_near, "{found:?} is not {expected:?}");
}

#[test]
fn a_world_map_has_each_dot_at_its_place_in_its_colour() {
    let rows = Vec::from_iter(
        (0..12).map(f64::from).map(|n| [10.0 * n - 55.0, 30.0 * n - 165.0, 270.15 + n]),
    );
    let ran = plot(&["--column", "air_temperature (degC)"], &places("012101", &rows));
    // The world is 1070 pixels wide, from (64, 84).
    let place = |row: &[f64; 3]| {
        [64.0 + (row[1] + 180.0) * 1070.0 / 360.0, 84.0 + (90.0 - row[0]) * 1070.0 / 360.0]
    };
    assert_near(&centres(ran.text()), &Vec::from_iter(rows.iter().map(place)));
    // The key has a band for each whole degree, from the bottom.
    let key = ran.text().lines().skip_while(|it| !it.ends_with(">°C</text>")).skip(1).take(12);
    let fills = |it| attribute(it, "fill");
    assert!(marks(ran.text()).into_iter().map(fills).eq(key.map(fills)));
    ran.assert_says(0, "Values from -3 to 8 °C");
}

#[test]
fn a_region_across_the_date_line_or_a_pole_stays_whole() {
    let ran = plot(&[], &places("", &[[0.0, 175.0], [0.0, -180.0], [0.0, -175.0]]));
    // The data fills 88% of the frame, whose middle is (599, 366).
    assert_near(&centres(ran.text()), &[[128.2, 366.0], [599.0, 366.0], [1069.8, 366.0]]);
    let ring = [[80.0, 0.0], [80.0, 90.0], [80.0, 180.0], [80.0, -90.0], [90.0, 0.0]];
    let expected = [[599.0, 614.2], [847.2, 366.0], [599.0, 117.8], [350.8, 366.0], [599.0, 366.0]];
    assert_near(&centres(plot(&[], &places("", &ring)).text()), &expected);
}

#[test]
fn a_barb_is_in_knots_and_points_to_where_the_wind_comes_from() {
    // 33.4 m/s is 65 knots: a pennant, a feather and a half.
    for (latitude, side) in [(50.0, -1.0), (-50.0, 1.0)] {
        let wind = places("011002 011001", &[[latitude, 0.0, 33.4, 270.0]]);
        let parts = parts(marks(plot(&["--style", "barbs"], &wind).text())[0]);
        assert_near(&parts[0], &[[599.0, 366.0], [575.0, 366.0]]);
        let shape = |it: &Vec<[f64; 2]>| [it.len() as f64, side * (it[1][1] - it[0][1])];
        let shapes = Vec::from_iter(parts[1..].iter().map(shape));
        assert_near(&shapes, &[[3.0, 9.5], [2.0, 9.5], [2.0, 4.75]]);
    }
}

#[test]
fn a_scatterometer_shows_its_selected_wind() {
    let row = [50.0, 0.0, 2.0, 2.0, 20.0, 270.0, 5.0, 90.0];
    let ran = plot(&[], &places("021102 102000 031001 011012 011011", &[row]));
    let parts = parts(marks(ran.text())[0]);
    assert_near(&parts[0], &[[599.0, 366.0], [623.0, 366.0]]);
    assert_eq!(parts.len(), 2);
}

fn soundings() -> Vec<u8> {
    let mut csv = "wmo_id,timestamp,latitude,longitude,levels.pressure (hPa),\
                   levels.air_temperature (degC),levels.dewpoint_temperature (degC),\
                   levels.wind_speed (kt),levels.wind_direction\n"
        .to_owned();
    let levels = ["1000,20,10,10,270", "500,-20,-30,50,270", "490,,,90,270", "50,-60,,5,90"];
    for (station, levels) in [("03007", &levels[1..2]), ("03005", &levels[..])] {
        for level in levels {
            writeln!(csv, "{station},2024-03-31T12:00,50,0,{level}").unwrap();
        }
    }
    encoded("309052", &csv)
}

#[test]
fn a_skew_t_has_each_level_where_the_rule_puts_it() {
    let ran = plot(&[], &soundings());
    // 1050 to 100 hPa span 654 pixels up from (64, 738), which is -40 °C. A degree is 8 pixels.
    let place = |celsius: f64, pressure: f64| {
        let up = 654.0 * (1050.0 / pressure).ln() / 10.5_f64.ln();
        [64.0 + 8.0 * (celsius + 40.0) + up, 738.0 - up]
    };
    let line = |colour| parts(ran.text().lines().find(|it| it.contains(colour)).unwrap()).remove(0);
    let at_top = -20.0 - 40.0 * 5_f64.log10();
    assert_near(
        &line("#d0281f"),
        &[place(20.0, 1000.0), place(-20.0, 500.0), place(at_top, 100.0)],
    );
    assert_near(&line("#14803c"), &[place(10.0, 1000.0), place(-30.0, 500.0)]);
    // There is no room for both the strongest wind and its neighbour.
    let feet = Vec::from_iter(marks(ran.text()).into_iter().map(|it| parts(it)[0][0]));
    assert_near(&feet, &[1000.0, 490.0].map(|it| [840.0, place(0.0, it)[1]]));
    for words in ["Sounding 03005", "fullest of 2", "2 barbs of 3", "1 level outside 1050 to 100"] {
        assert!(ran.text().contains(words) && ran.stderr.contains(words), "{words}");
    }
}

#[test]
fn filters_choose_a_sounding_or_a_level_of_them_all() {
    plot(&["--where", "station_id=03007"], &soundings()).assert_says(0, "Sounding 03007");
    let level = plot(&["--style", "barbs", "--where", "pressure (hPa)=500"], &soundings());
    level.assert_says(0, "Wind (kt): 2024-03-31 12:00 UTC, 500 hPa, 2 rows of kind sounding");
}

#[test]
fn a_code_table_has_its_meanings_in_the_key_and_zeros_stand_apart() {
    let weather = places("020003", &[[50.0, 0.0, 95.0], [51.0, 0.0, 5.0]]);
    let ran = plot(&["-c", "020003"], &weather);
    let haze = ran.text().lines().take_while(|it| !it.contains(">Haze")).last().unwrap();
    assert_eq!(attribute(haze, "fill"), attribute(marks(ran.text())[1], "fill"));
    assert!(ran.text().contains("<title>Present weather<") && ran.text().contains(">Thunderstorm"));

    let rain = places("013011", &[[50.0, 0.0, 0.1], [51.0, 0.0, 0.0]]);
    let ran = plot(&[], &rain);
    let is_white = marks(ran.text()).into_iter().map(|it| attribute(it, "fill") == "#fff");
    assert!(is_white.eq([true, false]) && ran.text().contains(">Zero<"));
}

#[test]
fn text_from_a_file_stays_text() {
    let row = [50.0.into(), 0.0.into(), Input::Text(b"<script>&\x01\xe9]]>")];
    let folder = Folder::new();
    folder.write("a&b.bufr", message(&header(), "005001 006001 001015", &[&row]));
    let ran = folder.run(&["plot", "a&b.bufr", "-c", "001015", "--title", "</svg>", "-o", "x.svg"]);
    ran.assert_says(0, "drew");
    let svg = String::from_utf8(folder.read("x.svg")).unwrap();
    assert!(svg.contains(r"&lt;script&gt;&amp;\x01é]]&gt;") && svg.contains("a&amp;b.bufr"));
    let Some(python) = python() else { return };
    let script =
        "import sys, xml.etree.ElementTree as x; print(x.parse(sys.argv[1]).getroot()[0].text)";
    let parsed = Command::new(python).args(["-c", script]).arg(folder.path("x.svg")).output();
    assert_eq!(parsed.unwrap().stdout, b"</svg>\n");
}

#[test]
fn a_million_points_are_thinned_and_the_picture_says_so() {
    let band = |north: i32| {
        let row = |n: i32| [f64::from(north + n / 1000) * 0.17, f64::from(n % 1000 - 500) * 0.36];
        places("", &Vec::from_iter((0..50_000).map(row)))
    };
    let ran = plot(&[], &Vec::from_iter((-500..500).step_by(50).flat_map(band)));
    let drawn = marks(ran.text()).len();
    assert!(drawn > 20_000 && ran.stdout.len() < 4_000_000);
    let words = format!("Thinned to {},{:03} of 1,000,000 rows", drawn / 1000, drawn % 1000);
    assert!(ran.text().contains(&words));
}

#[test]
fn what_is_left_out_is_counted_and_a_fault_is_told_once() {
    let rows =
        [[50.0, 0.0, 280.0], [f64::NAN, 0.0, 281.0], [95.0, 0.0, 282.0], [51.0, 0.0, f64::NAN]];
    let ran = piped(&["plot", "-", "-o", "-"], &[undecodable(), places("012101", &rows)].concat());
    ran.assert_says(1, "message 1 (byte 0)");
    assert_eq!((marks(ran.text()).len(), ran.stderr.matches("012250 (").count()), (1, 1));
    let words =
        "2 rows without a position; 1 row without a value; 1 message that could not be read";
    assert!(ran.text().contains(words), "{}", ran.stderr);
}

#[test]
fn a_picture_that_cannot_be_drawn_leaves_the_old_file() {
    let folder = Folder::new();
    folder.write("in.bufr", places("012101", &[[50.0, 0.0, 280.0]]));
    folder.write("nowhere.bufr", station(1, b"A", 280.0));
    folder.write("bad.bufr", undecodable());
    folder.write("x.svg", "old");
    let cases: [(&[&str], _, _); _] = [
        (&["in.bufr", "-c", "air_temperatur"], 2, "did you mean air_temperature"),
        (&["in.bufr", "-c", "air_temperature (m)"], 2, "cannot be converted to m"),
        (&["in.bufr", "-c", "*"], 2, "choose one of them"),
        (&["in.bufr", "--style", "barbs"], 2, "barbs need a wind"),
        (&["in.bufr", "--style", "skew-t", "-c", "pressure"], 2, "no column"),
        (&["in.bufr", "--style", "skew-t"], 1, "another kind than sounding"),
        (&["in.bufr", "--where", "air_temperature>300"], 1, "no row passes the filters"),
        (&["in.bufr", "--where", "header.centre=1"], 1, "no row passes the filters"),
        (&["nowhere.bufr"], 1, "there is nothing to draw"),
        (&["bad.bufr"], 1, "no message could be read"),
    ];
    for (arguments, status, words) in cases {
        folder.run(&[&["plot", "-o", "x.svg"], arguments].concat()).assert_says(status, words);
    }
    folder.run(&["plot", "in.bufr", "-o", "x.png"]).assert_says(2, "does not end in .svg");
    assert_eq!((folder.read("x.svg"), folder.names().len()), (b"old".to_vec(), 4));
}

#[test]
fn real_files_get_the_picture_that_suits_them() {
    let Some(corpus) = shared("corpus") else { return };
    for (file, words) in [
        ("mixed/gts-synop", "Air temperature (°C): 2024-12-16 06:00 UTC"),
        ("mixed/gts-buoy", "Sea surface temperature (°C)"),
        ("mixed/meteosat-winds-310014", "Wind (kt), coloured by pressure (hPa)"),
        ("mixed/nws-sounding", "Left out: 1 dewpoint without a temperature"),
        ("real/atms1", "Brightness temperature (K): ATMS, channel 1,"),
        ("real/asca_139", "Backscatter (dB)"),
    ] {
        plot(&[], &std::fs::read(corpus.join(format!("{file}.bufr"))).unwrap())
            .assert_says(0, words);
    }
}

#[test]
fn the_manual_s_picture_is_what_its_script_draws() {
    let Some(python) = python() else { return };
    let mut script = Command::new(python);
    let drawn = script
        .arg(in_checkout("tools/draw-example"))
        .arg(env!("CARGO_BIN_EXE_bufr"))
        .output()
        .unwrap();
    assert!(drawn.status.success(), "{}", String::from_utf8_lossy(&drawn.stderr));
    assert_snapshot(in_checkout("docs/plot.svg"), str::from_utf8(&drawn.stdout).unwrap());
}
