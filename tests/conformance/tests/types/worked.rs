//! The sequences that ecCodes cannot vouch for, with bits worked out from WMO's tables and rules.
//!
//! Each case has two subsets. It is read, and written back, both compressed and not.

use bufr_conformance::rows::NEW_REFERENCE;
use bufr_conformance::types::{Codec, Type};
use bufr_test_support::Bits;
use bufr_typed::{Header, messages};

/// One value in both subsets: its label, what is stored for it, and what it reads as.
#[derive(Clone, Copy)]
struct Part(u32, Stored, [&'static str; 2]);

#[derive(Clone, Copy)]
enum Stored {
    Number(u32, [u64; 2]),
    /// The text that it reads as, in this many octets.
    Text(usize),
    /// Nothing: it is a further copy of a delayed repetition.
    Nothing,
}

fn number(label: u32, width: u32, raws: [u64; 2], values: [&'static str; 2]) -> Part {
    Part(label, Stored::Number(width, raws), values)
}

fn same(label: u32, width: u32, raw: u64, value: &'static str) -> Part {
    number(label, width, [raw; 2], [value; 2])
}

fn text(label: u32, octets: usize, values: [&'static str; 2]) -> Part {
    Part(label, Stored::Text(octets), values)
}

fn uncompressed(parts: &[Part]) -> Bits {
    let cells = (0..2).flat_map(|subset| parts.iter().map(move |part| (subset, part)));
    cells.fold(Bits::default(), |bits, (subset, &Part(_, stored, values))| match stored {
        Stored::Number(width, raws) => bits.put(width, raws[subset]),
        Stored::Text(octets) => bits.text(octets, values[subset].as_bytes()),
        Stored::Nothing => bits,
    })
}

/// A base, six bits for the width of the increments, and an increment for each subset.
fn compressed(parts: &[Part]) -> Bits {
    parts.iter().fold(Bits::default(), |bits, &Part(_, stored, [first, second])| match stored {
        Stored::Number(width, [a, b]) if a == b => bits.put(width, a).put(6, 0),
        Stored::Number(width, [a, b]) if second.is_empty() => {
            assert_eq!(b, (1 << width) - 1);
            bits.put(width, a).put(6, 1).put(1, 0).put(1, 1)
        }
        Stored::Number(width, [a, b]) => {
            let increment = (1..).find(|n| a.abs_diff(b) <= (1 << n) - 2).unwrap();
            let bits = bits.put(width, a.min(b)).put(6, increment.into());
            bits.put(increment, a - a.min(b)).put(increment, b - a.min(b))
        }
        Stored::Text(octets) if first == second => bits.text(octets, first.as_bytes()).put(6, 0),
        Stored::Text(octets) => {
            let bits = bits.text(octets, &vec![0; octets]).put(6, octets as u64);
            bits.text(octets, first.as_bytes()).text(octets, second.as_bytes())
        }
        Stored::Nothing => bits,
    })
}

fn check(sequence: &str, parts: &[&[Part]]) {
    let Some(kind) = Type::of_wmo(sequence.parse().unwrap()) else { return };
    let (parts, mut codec) = (parts.concat(), Codec::default());
    for (compresses, bits) in [(false, uncompressed(&parts)), (true, compressed(&parts))] {
        let (header, context) =
            (Header::new().with_compression(compresses), (sequence, compresses));
        let bytes = bits.message(&header, sequence, 2);
        let records = kind.read_back(&mut codec.decoder, &bytes, &context);
        assert_eq!(records.len(), 2);
        for (subset, rows) in records.iter().enumerate() {
            assert_eq!(rows.0.len(), parts.len(), "{context:?}: {rows:?}");
            for (row, &Part(label, _, values)) in rows.0.iter().zip(&parts) {
                let is_right = row.0 == label && row.1.is_printed_as(values[subset]);
                assert!(is_right, "{context:?}: {row:?} is not {label:06} {}", values[subset]);
            }
        }
        let message = messages(&bytes).next().unwrap().unwrap();
        assert_eq!((kind.reencode)(&mut codec, &message, 0..2, &header).unwrap(), bytes);
    }
}

#[test]
fn table_entries() {
    check("300002", &[&[text(2, 32, ["Surface data", "Soundings"]), text(3, 32, ["land"; 2])]]);
    let fxy = [text(10, 1, ["0", "3"]), text(11, 2, ["12", "01"]), text(12, 3, ["192"; 2])];
    check("300003", &[&fxy]);
    let element = [
        text(13, 32, ["Road temperature", "A name of thirty-two characters."]),
        text(14, 32, ["at 5 cm"; 2]),
        text(15, 24, ["K", "m s-1"]),
        text(16, 1, ["+", "-"]),
        text(17, 3, ["2", "1"]),
        text(18, 1, ["+", "-"]),
        text(19, 10, ["0", "4096"]),
        text(20, 3, ["16", "13"]),
    ];
    check("300004", &[&fxy, &element]);
    let rows =
        [same(31001, 8, 2, "2"), text(30, 6, ["001001"; 2]), text(30, 6, ["001002", "001015"])];
    check("300010", &[&fxy, &rows]);
    let table = [text(30, 6, ["020192", "020193"])];
    let code = [same(31002, 16, 1, "1"), text(24, 8, ["0", "14"]), text(25, 62, ["Dry", "Icy"])];
    check("300015", &[&table, &code]);
    let flag = [same(31001, 8, 1, "1"), text(26, 6, ["1", "7"]), text(27, 62, ["Salted"; 2])];
    check("300016", &[&table, &flag]);
}

/// A float's profile of one level, whose `value` has a new reference of `width` bits.
fn check_profile(sequence: &str, width: u32, magnitude: u64, reference: &'static str, value: Part) {
    let sign = u64::from(reference.starts_with('-')) << (width - 1);
    let quality = [same(8080, 6, 10, "10"), number(33050, 4, [1, 4], ["1", "4"])];
    let start = [
        same(NEW_REFERENCE, width, sign | magnitude, reference),
        same(31002, 16, 1, "1"),
        number(7065, 17, [101, 2000], ["101000", "2000000"]),
    ];
    check(sequence, &[&start, &quality, &[value], &quality]);
}

#[test]
fn new_references() {
    // 201129 widens the oxygen from 19 bits.
    check_profile("306044", 14, 5000, "-5000", number(22188, 20, [2500, 905_000], ["-2.5", "900"]));
    check_profile(
        "306045",
        11,
        1000,
        "-1000",
        number(41004, 19, [900, 13345], ["-0.01", "1.2345"]),
    );
    check_profile("306046", 15, 2000, "2000", number(41003, 17, [0, (1 << 17) - 1], ["2", ""]));
    check_profile("306048", 9, 250, "-250", number(41007, 20, [0, 350], ["-0.000025", "0.00001"]));
}

/// One section of an image's row: a run of three equal pixels, an empty run, and three pixels as
/// they come. `run` is the descriptor of a run's count, and its width.
fn row_of_pixels((run, width): (u32, u32)) -> [Part; 14] {
    let copy = Part(30001, Stored::Nothing, ["7", "9"]);
    [
        same(31001, 8, 1, "1"),
        same(31001, 8, 2, "2"),
        same(6012, 16, 18_025, "0.25"),
        same(run, width, 3, "3"),
        number(30001, 4, [7, 9], ["7", "9"]),
        copy,
        copy,
        same(6012, 16, 18_050, "0.5"),
        same(run, width, 0, "0"),
        number(6012, 16, [17_975, 18_000], ["-0.25", "0"]),
        same(31001, 8, 3, "3"),
        number(30001, 4, [0, 14], ["0", "14"]),
        number(30001, 4, [3, 15], ["3", ""]),
        same(30001, 4, 15, ""),
    ]
}

#[test]
fn delayed_repetition() {
    let longitude = [number(6002, 16, [19_050, 17_000], ["10.5", "-10"])];
    let latitude = [same(5002, 15, 14_000, "50"), same(5012, 15, 8975, "-0.25")];
    let (long_runs, short_runs) = (row_of_pixels((31012, 16)), row_of_pixels((31011, 8)));
    check("313041", &[&longitude, &long_runs]);
    let two_rows = [same(31002, 16, 2, "2")];
    check("313042", &[&latitude, &two_rows, &longitude, &long_runs, &longitude, &long_runs]);
    let two_rows = [same(31001, 8, 2, "2")];
    check("313043", &[&longitude, &latitude, &two_rows, &short_runs, &short_runs]);
}

#[test]
fn markers_take_the_coding_of_the_elements_that_they_mark() {
    let missing = |(label, width): (u32, u32)| same(label, width, (1 << width) - 1, "");
    let product = [(1007, 10), (2019, 11), (1033, 8), (2172, 8)].map(missing);
    let time = [(4001, 12), (4002, 4), (4003, 6), (4004, 5), (4005, 6), (4006, 6)].map(missing);
    let place = [(5001, 25), (6001, 26), (5041, 8), (5043, 8), (27080, 16)].map(missing);
    let scene = [(5022, 16), (13040, 4), (20010, 7), (33085, 18), (33115, 5)].map(missing);
    let angles = [(8099, 4), (7024, 15), (7025, 15), (7075, 8), (7076, 8)].map(missing);
    let wavelength = [
        same(31001, 8, 1, "1"),
        same(2071, 30, 5_500_000, "0.00000055"),
        same(8043, 8, 25, "25"),
        number(15024, 24, [1234, 20_000], ["0.1234", "2"]),
        same(8043, 8, 26, "26"),
        same(15024, 24, 99, "0.0099"),
        same(15042, 14, 1250, "12.5"),
    ];
    // The six bits stand for the six elements above, and mark a depth and the reflectance.
    let [marked, unmarked] = [same(31031, 1, 0, "0"), same(31031, 1, 1, "1")];
    let bitmap = [same(31002, 16, 6, "6"), unmarked, unmarked, marked, unmarked, unmarked, marked];
    let statistics = [
        same(1033, 8, 254, "254"),
        same(1032, 8, 1, "1"),
        same(8023, 6, 10, "10"),
        same(31002, 16, 2, "2"),
        number(224_255, 24, [25, 300], ["0.0025", "0.03"]),
        number(224_255, 14, [25, (1 << 14) - 1], ["0.25", ""]),
    ];
    let start = [&product[..], &time, &place, &scene, &angles, &angles].concat();
    check("322001", &[&start, &wavelength, &bitmap, &statistics]);
}
