//! Selectors and kinds at the command line.

use crate::support::Folder;

fn encoded(sequence: &str, table: &str) -> Folder {
    let folder = Folder::new();
    folder.write("in.csv", table);
    let ran = folder.run(&["encode", "--sequence", sequence, "in.csv", "-o", "x.bufr"]);
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    folder
}

#[test]
fn a_timestamp_is_written_to_the_date_of_the_observation() {
    let folder = encoded("315009", "timestamp,latitude\n2024-01-02T03:04Z,1\n");
    let ran =
        folder.run(&["convert", "x.bufr", "-c", "last_position_date.day,.date.day,timestamp"]);
    assert!(ran.success().ends_with("\n,2,2024-01-02T03:04:00Z\n"), "{}", ran.text());
}

#[test]
fn a_title_means_the_observation_unless_another_column_is_for_that() {
    let read = |table| {
        let columns = ["convert", "x.bufr", "-c", "station_pressure,010004"];
        encoded("307096", table).run(&columns).text().lines().last().unwrap().to_owned()
    };
    assert_eq!(read("pressure,latitude\n100370,1\n"), "100370,100370");
    assert_eq!(read("pressure,station_pressure\n20,100370\n"), "100370,100370");
}

#[test]
fn conditions_that_different_items_may_meet_get_a_warning() {
    let table = "air_temperature{sensor_height=2},air_temperature{sensor_height=10}\n284,293\n";
    let folder = encoded("102000,031001,007032,012101", table);
    let both =
        ["convert", "x.bufr", "--where", "sensor_height=2", "--where", "air_temperature>292"];
    folder.run(&both).assert_says(0, "may be met by different items");

    let one = "air_temperature{sensor_height=2,time_significance=missing} (degC)";
    let ran = folder.run(&[
        "convert",
        "x.bufr",
        "-c",
        &format!("t={one},subset"),
        "--where",
        &format!("{one}<11"),
    ]);
    assert_eq!(ran.success(), "t,subset\n10.85,1\n");
}

#[test]
fn a_kind_counts_other_messages_and_explains_its_columns() {
    let folder = encoded(
        "307080",
        "timestamp,latitude,longitude,air_temperature\n2024-01-02T03:00Z,1,2,280\n",
    );
    folder.run(&["sample", "310077", "-o", "winds.bufr"]).success();
    let ran = folder.run(&[
        "convert",
        "x.bufr",
        "winds.bufr",
        "--kind",
        "surface",
        "-c",
        "air_temperature",
    ]);
    ran.assert_says(0, "passed over 1 message of other kinds than surface");
    assert_eq!(ran.text(), "air_temperature\n280\n");

    let ran = folder.run(&["convert", "x.bufr", "--kind", "surface", "--explain"]);
    let line = |column| ran.text().lines().find(|it| it.trim_start().starts_with(column)).unwrap();
    assert!(line("air_temperature").ends_with("100%  012101"));
    assert!(line("wind_speed").ends_with("missing in the data"));
    assert!(line("wigos_id").ends_with("not in the template"));

    assert!(folder.run(&["tables", "show", "surface"]).success().contains("precipitation_6h"));
    folder.run(&["convert", "x.bufr", "--kind", "synop"]).assert_says(2, "there are aircraft");
}
