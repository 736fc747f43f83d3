//! `bufr sample`.

use bufr_tables::Tables;

use crate::drafts::{output, run, values, with_road_tables};
use crate::support::Folder;

fn of<'a>(values: &'a [String], descriptor: &str) -> Vec<&'a str> {
    values.iter().filter_map(|it| it.strip_prefix(descriptor)?.strip_prefix(',')).collect()
}

/// Forty to a message, to start the program seldom. 235000 ends the reach of any bitmap.
#[test]
fn every_sequence_has_a_sample() {
    let (folder, tables) = (Folder::new(), Tables::bundled());
    let sequences: Vec<_> = tables.sequences().map(|entry| entry.descriptor).collect();
    let mut files = Vec::new();
    for (index, chunk) in sequences.chunks(40).enumerate() {
        let mut list = Vec::new();
        for &sequence in chunk {
            let open = bufr_tables::resolve::resolve(&tables, &[sequence], &Default::default());
            let cancels =
                open.unwrap().open_operators.into_iter().map(|it| format!("2{:02}000", it.x()));
            list.extend(
                [sequence.to_string()].into_iter().chain(cancels).chain(["235000".to_owned()]),
            );
        }
        for form in ["--compress", "--seed=1"] {
            let file = format!("{index}{form}.bufr");
            output(&folder, &format!("sample {} --subsets 2 -o", list.join(" ")), &[&file, form]);
            files.push(file);
        }
    }
    let counts = run(&folder, &format!("validate {}", files.join(" ")), &[]);
    assert!(counts.success().contains("warnings: 0"));
}

#[test]
fn values_are_dictated_valid_plausible_and_varied() {
    let folder = with_road_tables();
    output(&folder, "sample 363001 --tables road --subsets 40 -o a.bufr", &[]);
    let values = values(&folder, "a.bufr", &["--tables", "road"]);
    let distinct = |descriptor| {
        let mut found = of(&values, descriptor);
        found.sort_unstable();
        found.dedup();
        found
    };
    assert_eq!(of(&values, "008021"), ["4", ""].repeat(40));
    assert_eq!(distinct("020201"), ["0", "5"]);
    // Bits 1 and 3 of 4, alone or together.
    assert_eq!(distinct("033201"), ["10", "2", "8"]);
    assert_eq!(distinct("031001"), ["1", "2", "3"]);
    for (descriptor, least, most) in
        [("004002", 1., 12.), ("004003", 1., 28.), ("005001", -90., 90.), ("012201", 230., 320.)]
    {
        assert!(
            of(&values, descriptor)
                .iter()
                .all(|it| (least..=most).contains(&it.parse::<f64>().unwrap()))
        );
    }
    assert_eq!(distinct("005001").len(), 40);
}

#[test]
fn a_bitmap_marks_as_many_elements_as_it_has_values() {
    let folder = Folder::new();
    let list = "001015 012101 012103 011002 007004 224000 236000 101000 031001 031031 008023 101002 224255 \
                222000 237000 101000 031001 033007";
    output(&folder, &format!("sample {list} --subsets 1 -o a.bufr"), &[]);
    let values = values(&folder, "a.bufr", &[]);
    let bits = of(&values, "031031");
    assert_eq!((bits.len(), bits[0]), (5, "1"), "the text is not marked");
    assert_eq!(bits.iter().filter(|&&bit| bit == "0").count(), 2);
    assert_eq!(of(&values, "033007").len(), 2);
    run(&folder, "sample 012101 224255 -o b.bufr", &[]).assert_says(1, "no message can be made");
    assert_eq!(folder.names(), ["a.bufr"]);
}

#[test]
fn the_seed_decides_the_bytes_and_options_the_header() {
    let folder = with_road_tables();
    let sample = |options: &str| run(&folder, &format!("sample -o - {options}"), &[]).stdout;
    assert_eq!(sample("307080"), sample("307080 --seed 0"));
    assert_ne!(sample("307080"), sample("307080 --seed 1"));
    let facts = |options: &str| {
        let bytes = sample(options);
        let message = bufr_typed::messages(&bytes).next().unwrap().unwrap();
        let header = message.header();
        (
            header.centre(),
            header.master_version(),
            header.local_version(),
            header.category(),
            header.is_compressed(),
        )
    };
    assert_eq!(facts("309052"), (255, 44, 0, 2, false));
    assert_eq!(facts("363001 --tables road"), (255, 44, 1, 255, false));
    assert_eq!(
        facts("307080 --master-version 13 --local-tables 98:1 --compress"),
        (98, 13, 1, 0, true)
    );
    run(&folder, "sample 363001 -o a.bufr", &[]).assert_says(1, "363001 is not in the tables");
    run(&folder, "sample 363001 --tables road -o road/codes.csv", &[])
        .assert_says(2, "is an input too");
}

#[test]
fn a_dropped_bitmap_marks_nothing() {
    let folder = Folder::new();
    let list = "012101 012103 223000 236000 101002 031031 101000 031001 223255 237255 \
                223000 237000 101000 031002 223255";
    output(&folder, &format!("sample {list} --subsets 1 -o a.bufr"), &[]);
    let values = values(&folder, "a.bufr", &[]);
    assert_eq!((of(&values, "031001"), of(&values, "031002")), (vec!["2"], vec!["0"]));
}

#[test]
fn what_eccodes_cannot_read_is_made_with_a_warning() {
    let folder = Folder::new();
    run(&folder, "sample 306044 -o a.bufr", &[]).success();
    run(&folder, "sample 306044 --compress -o b.bufr", &[])
        .assert_says(0, "operator 203 in compressed data");
    assert_eq!(folder.names(), ["a.bufr", "b.bufr"]);
}
