//! A station's table gives messages that read, or the encoder says why not.
//!
//! An input is a mapping, a form feed and a table. The mapping is a template of csv2bufr, or else
//! a line for each option. A table of stations and one of ranges may follow, after form feeds.

#![no_main]

use bufr_fuzz::encode_table;
use bufr_jobs::Input;
use bufr_jobs::encode::TableOptions;
use bufr_test_support::descriptors;
use bufr_typed::messages;
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| {
    let mut files = input.split(|&it| it == b'\x0c');
    let (Some(mapping), Some(table)) = (files.next(), files.next()) else { return };
    if mapping.starts_with(b"{") {
        let mut options = TableOptions::new([]);
        options.mapping = Some(Input::bytes("template", mapping.to_vec()));
        let bytes = encode_table(table, &options).unwrap_or_default();
        return assert!(messages(&bytes).all(|it| it.unwrap().subset_count() == 1));
    }

    let mut options = TableOptions::new(descriptors("301150 301090 302032 302040 302042"));
    for line in String::from_utf8_lossy(mapping).lines() {
        let (option, value) = line.split_once(' ').unwrap_or_default();
        let pair = value.split_once(": ").map(|(left, right)| (left.into(), right.into()));
        match option {
            "rename" => options.rename.extend(pair),
            "set" => options.set.extend(pair),
            "ignore" => options.ignore.push(value.into()),
            "missing" => options.missing.push(value.into()),
            "key" => options.key = Some(value.into()),
            _ => {}
        }
    }
    let mut files = files.map(|bytes| Input::bytes("other", bytes.to_vec()));
    (options.stations, options.ranges) = (files.next(), files.take(1).collect());
    encode_table(table, &options);
});
