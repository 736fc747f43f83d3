//! An error that an option would cure names that option, and the option cures it.

use crate::support::{Folder, header, message, piped, station};

/// Each case is a command, what its error must name, and what is added to make it pass.
fn check(folder: &Folder, cases: &[(&str, &str, &str)]) {
    for (command, named, cure) in cases {
        let run = |more: &str| {
            folder.run(&Vec::from_iter(format!("{command} {more}").split_whitespace()))
        };
        let failed = run("");
        assert!(failed.status != 0 && failed.stderr.contains(named), "{command}: {failed:?}");
        let cured = run(cure);
        assert_eq!(cured.status, 0, "{command} {cure}: {}", cured.stderr);
    }
}

#[test]
fn each_limit_names_its_own_option_in_every_command() {
    let folder = Folder::new();
    let values: Vec<_> = (0..20).map(Into::into).collect();
    let bytes = message(&header(), "101020 001002", &[&values]);
    folder.write("in.json", piped(&["dump", "-f", "json", "-"], &bytes).success());
    folder.write("in.bufr", bytes);
    folder.write("in.csv", "001002\n[1]\n");
    let commands = [
        "dump in.bufr",
        "validate in.bufr",
        #[cfg(feature = "convert")]
        "convert in.bufr",
        "encode in.json -o x",
        "encode in.csv --sequence 101020,001002 -o x",
        "sample 101020 001002 -o x",
    ];
    let options = ["--max-values", "--max-layout-size", "--max-nesting"];
    for (command, option) in commands.into_iter().flat_map(|it| options.map(|option| (it, option)))
    {
        let run = |limit| folder.run(&Vec::from_iter(command.split(' ').chain([option, limit])));
        let ran = run("1");
        let named: Vec<_> = options.into_iter().filter(|it| ran.stderr.contains(it)).collect();
        assert!(ran.status != 0 && named == [option], "{command} {option}: {ran:?}");
        assert_eq!(run("200").status, 0, "{command} {option}");
    }
}

#[test]
fn an_unknown_descriptor_names_the_options_that_choose_tables() {
    let folder = Folder::new();
    folder.write("in.csv", "001211\n1\n");
    folder.write("old.csv", "001007\n1\n");
    check(
        &folder,
        &[
            ("tables show 001211", "--local-tables", "--local-tables 98:1"),
            ("sample 001211 -o x", "--local-tables", "--local-tables 98:1"),
            ("encode in.csv --sequence 001211 -o x", "--local-tables", "--local-tables 98:1"),
        ],
    );
    for command in
        ["tables show 310077", "sample 310077 -o x", "encode old.csv --sequence 310077 -o x"]
    {
        let ran = folder.run(&Vec::from_iter(command.split(' ').chain(["--master-version", "13"])));
        assert!(
            ran.stderr.contains("master versions 31 to") && ran.stderr.contains("--master-version"),
            "{ran:?}"
        );
    }
}

#[test]
fn encoding_names_the_option_for_the_kind_of_input_and_for_its_numbers() {
    let folder = Folder::new();
    folder.write("in.txt", "air_temperature\n280\n");
    folder
        .write("in.json", piped(&["dump", "-f", "json", "-"], &station(1, b"A", 280.0)).success());
    folder.write("marks.csv", "air_temperature;pressure\n273.150;2,5\n");
    folder.write("rows.csv", "air_temperature\n1\n2\n3\n4\n5\n6\n7\n8\n9\n");
    check(
        &folder,
        &[
            ("encode in.txt -o x", "--sequence", "--sequence 012101"),
            (
                "encode marks.csv --sequence 012101,007004 -o x",
                "--decimal point",
                "--decimal point",
            ),
            (
                "encode rows.csv --sequence 012101 --max-values 8 -o x",
                "--max-subsets",
                "--max-subsets 2",
            ),
        ],
    );
    folder
        .run(&["encode", "in.json", "--sequence", "012101", "-o", "x"])
        .assert_says(1, "leave out --sequence");
    folder
        .run(&[
            "encode",
            "in.txt",
            "--sequence",
            "012101",
            "--edition",
            "3",
            "--centre",
            "300",
            "-o",
            "x",
        ])
        .assert_says(1, "(see --edition)");
}
