//! `convert` to BUFR.

use bufr_test_support::{Bits, eccodes};
use bufr_typed::Header;
use bufr_typed::untyped::Input;

use crate::support::{
    Folder, Ran, framed, header, message, ncep_report, ncep_tables, piped, station, undecodable,
    words,
};

fn convert(options: &str, input: &[u8]) -> Ran {
    piped(&words(&format!("convert - -f bufr {options}")), input)
}

/// What a run wrote, which went well and said nothing.
#[track_caller]
fn converted(options: &str, input: &[u8]) -> Vec<u8> {
    let ran = convert(options, input);
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
    ran.stdout
}

/// A subset for each station number.
fn numbers(header: &Header<'_>, numbers: &[u64]) -> Vec<u8> {
    let mut bits = Bits::default();
    numbers.iter().for_each(|&number| bits.push(10, number));
    framed(header, "001002", numbers.len(), &bits)
}

/// Long-wave radiation, which has 12 bits up to version 13 and 17 after it.
fn radiation(version: u8, bits: &str) -> Vec<u8> {
    framed(&header().with_master_version(version), "014002", 1, &Bits::parse(bits))
}

#[test]
fn chosen_subsets_keep_their_header_and_section_2() {
    let own = header().with_edition(3).with_master_version(13).with_section2(b"keys".as_slice());
    let own = own.with_local_octets([1, 2, 3].as_slice());
    let input = [numbers(&own, &[1, 20, 3, 40]), numbers(&header(), &[5])].concat();
    assert_eq!(converted("--where wmo_station_number>=20", &input), numbers(&own, &[20, 40]));
}

#[test]
fn compressed_subsets_get_a_base_and_a_width_of_their_own() {
    let compressed = header().with_compression(true);
    let input = framed(&compressed, "001002", 3, &Bits::parse("10:7 6:7 7:0 7:93 7:95"));
    let expected = framed(&compressed, "001002", 2, &Bits::parse("10:100 6:2 2:0 2:2"));
    assert_eq!(converted("--where subset=2,3", &input), expected);
}

#[test]
fn eccodes_reads_each_subset_s_own_bitmap() {
    let Some(eccodes) = eccodes() else { return };
    let subsets = [[90., 1.5, 0., 1., 11.], [180., 2.5, 1., 0., 22.], [270., 3.5, 0., 1., 33.]];
    let subsets = subsets.map(|it| it.map(Input::Float));
    let descriptors = "011001 011002 222000 101002 031031 033007";
    let input = message(&header(), descriptors, &subsets.each_ref().map(|it| &it[..]));
    let read = eccodes.values(&converted("--where wind_speed>2", &input));
    let shown =
        |subset: &Vec<(u32, String)>| Vec::from_iter(subset.iter().map(|it| &*it.1)).join(" ");
    assert_eq!(Vec::from_iter(read[0].iter().map(shown)), ["180 2.5 1 0 22", "270 3.5 0 1 33"]);
}

#[test]
fn a_whole_message_keeps_even_the_bits_that_mean_nothing() {
    let untidy = framed(&header(), "001002", 1, &Bits::parse("10:772 6:63"));
    for options in ["", "--where wmo_station_number=772", "--set header.centre=98"] {
        assert_eq!(converted(options, &untidy), untidy, "{options}");
    }
}

#[test]
fn times_places_and_kinds_choose_subsets() {
    let reports = |all: &[[f64; 3]]| {
        let values = |&[hour, north, east]: &[f64; 3]| {
            [2024., 2., 29., hour, 0., north, east, 280.].map(Input::Float)
        };
        let subsets = Vec::from_iter(all.iter().map(values));
        let subsets = Vec::from_iter(subsets.iter().map(|it| &it[..]));
        message(&header(), "301011 301012 301021 012101", &subsets)
    };
    let [a, b, c] = [[6., 52., 5.], [7., -18., 178.], [8., -14., -172.]];
    let input = reports(&[a, b, c]);
    assert_eq!(converted("--bbox 170,-30,-170,0", &input), reports(&[b, c]));
    assert_eq!(
        converted("--since 2024-02-29T07:00 --until 2024-02-29T08:00", &input),
        reports(&[b])
    );

    let mixed = [numbers(&header().with_category(5), &[1]), input].concat();
    let ran = convert("--kind surface --where latitude>0", &mixed);
    ran.assert_says(0, "passed over 1 message of other kinds");
    assert_eq!(ran.stdout, reports(&[a]));
}

#[test]
fn headers_choose_and_change_messages_that_no_table_decodes() {
    let input = [numbers(&header().with_centre(74), &[1]), undecodable()].concat();
    assert_eq!(converted("--where header.centre=98", &input), undecodable());

    let mut updated = undecodable();
    updated[8 + 8] = 3;
    assert_eq!(converted("--set header.update_sequence=3", &undecodable()), updated);

    let ran = convert("--where subset=1", &input);
    ran.assert_says(1, "skipped 1 message; converted 1");
    assert_eq!(ran.stdout, numbers(&header().with_centre(74), &[1]));
}

#[test]
fn a_new_table_version_changes_the_bits_and_not_the_values() {
    // 5,000 J m-2 is 5 above references of −2,048 and −65,536.
    let (old, new) = (radiation(13, "12:2053"), radiation(14, "17:65541"));
    assert_eq!(converted("--set header.master_version=14", &old), new);
    assert_eq!(converted("--set header.master_version=13", &new), old);

    let ran = convert("--set header.master_version=13", &radiation(14, "17:99999"));
    ran.assert_says(1, "descriptor 014002: under the new header, 34463000 is outside the range");
    assert_eq!(ran.stdout, b"");

    // Version 13 has this one in steps of 1,000.
    let fine = message(&header().with_master_version(14), "014017", &[&[5.into()]]);
    convert("--set header.master_version=13", &fine).assert_says(1, "5 would be rounded");

    let mislabelled = radiation(14, "12:2053");
    assert_eq!(converted("--master-version 13 --set header.master_version=13", &mislabelled), old);
    assert_eq!(converted("--master-version 13 --set header.master_version=14", &mislabelled), new);
    let ran = convert("--set header.master_version=13", &mislabelled);
    ran.assert_says(0, "warning: only the header is changed");
    assert_eq!(ran.stdout, old);
}

#[test]
fn a_header_that_would_part_a_message_from_its_tables_is_refused() {
    let local = message(&header().with_local_version(1), "001201", &[&[7.into()]]);
    convert("--set header.centre=74", &local)
        .assert_says(1, "descriptor 001201: the tables of the new header lack it (centre 74");
    let ncep = [ncep_tables("+1"), ncep_report(&[8500])].concat();
    convert("--set header.category=11", &ncep)
        .assert_says(1, "taken for one of the table messages");
    convert("--set header.is_compressed=true", &ncep).assert_says(1, "cannot be changed");
}

#[test]
fn subsets_of_different_shapes_are_left_uncompressed() {
    let set = "--set header.is_compressed=true";
    let expected = Bits::parse("10:100 6:2 2:0 2:2");
    assert_eq!(
        converted(set, &numbers(&header(), &[100, 102])),
        framed(&header().with_compression(true), "001002", 2, &expected)
    );
    let uneven = framed(&header(), "101000 031001 001002", 2, &Bits::parse("8:0 8:1 10:5"));
    let ran = convert(set, &uneven);
    ran.assert_says(0, "warning: it is left uncompressed");
    assert_eq!(ran.stdout, uneven);
}

#[test]
fn table_messages_go_once_before_the_messages_that_need_them() {
    let (tenths, whole) = (ncep_tables("+1"), ncep_tables("+0"));
    let report = ncep_report;
    let input = [
        &tenths[..],
        &report(&[8500, 100]),
        &report(&[9000]),
        &ncep_tables("+2"),
        &report(&[8500]),
        &whole,
        &report(&[100, 700]),
    ]
    .concat();
    assert_eq!(converted("", &input), input);
    assert_eq!(
        converted("--where POB>500", &input),
        [tenths, report(&[8500]), report(&[9000]), whole, report(&[700])].concat()
    );
}

#[test]
fn inputs_are_merged_and_split_by_template() {
    let (folder, heathrow) = (Folder::new(), station(772, b"Heathrow", 284.15));
    let ncep = [ncep_tables("+1"), ncep_report(&[8500])].concat();
    let (one, two) = (numbers(&header(), &[1]), numbers(&header(), &[2]));
    let (a, b) = ([&ncep[..], &one, &heathrow].concat(), [&two[..], &ncep].concat());
    folder.write("a", &a);
    folder.write("b", [b"ISMD01 LIIB 210600\r\r\n", &b[..]].concat());

    folder.run(&words("convert a b -o all.bufr")).success();
    assert_eq!(folder.read("all.bufr"), [a, b].concat());
    folder.run(&words("convert a b --split -o x.bufr")).success();
    assert_eq!(folder.read("x-348001.bufr"), [ncep, ncep_report(&[8500])].concat());
    assert_eq!(folder.read("x-001002.bufr"), [one, two].concat());
    assert_eq!(folder.read("x-001002-2.bufr"), heathrow);
    assert_eq!(folder.names().len(), 6);

    folder.write("c", numbers(&header().with_centre(7), &[3]));
    folder
        .run(&words("convert a c -o all.bufr"))
        .assert_says(0, "c: warning: its messages now follow");
}

#[test]
fn the_order_is_the_same_on_any_number_of_threads() {
    let input = Vec::from_iter((0..20_000).flat_map(|at| numbers(&header(), &[at % 1000, 1000])));
    let expected = Vec::from_iter((0..20_000).flat_map(|at| numbers(&header(), &[at % 1000])));
    assert!(converted("--where subset=1 -j 3", &input) == expected);
}

#[test]
fn wrong_options_are_refused_and_leave_no_file() {
    let folder = Folder::new();
    folder.write("in", numbers(&header(), &[1]));
    for (options, says) in [
        ("-o x.bufr --columns subset", "--columns: BUFR keeps every field"),
        ("-o x.bufr --explode levels", "--explode: BUFR keeps every item"),
        ("-o x.bufr --meanings", "--meanings: BUFR holds codes as figures"),
        ("-o x.bufr --where wmo_staton_number=1", "did you mean wmo_station_number"),
        ("-o x.bufr --set header.center=1", "did you mean header.centre"),
        ("-o x.bufr --set header.category=256", "from 0 to 255"),
        ("-o x.bufr --set header.typical_time=2023-02-29", "header.typical_time"),
        ("-o x.bufr --set air_temperature=280", "to change data"),
        ("-o x.bufr --set header.centre=1 --set header.centre=2", "set twice"),
        ("-o x.csv --set header.centre=1", "give -o FILE.bufr"),
        ("-o x.csv --kind surface --split", "cannot be used with --split"),
        ("-o in -f bufr", "is an input too"),
    ] {
        folder.run(&words(&format!("convert in {options}"))).assert_says(2, says);
    }
    folder
        .run(&words("convert in -o x.bufr --set header.edition=3 --set header.centre=300"))
        .assert_says(1, "edition 3 cannot hold centre 300");
    assert_eq!(folder.names(), ["in"]);
}
