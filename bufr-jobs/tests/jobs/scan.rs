use std::io::Cursor;

use bufr_jobs::scan::{Condition, Query, Scan};
use bufr_jobs::{Error, Input, Settings};
use bufr_test_support::{Bits, descriptors};
use bufr_typed::arrow::arrow_array::cast::AsArray;
use bufr_typed::arrow::arrow_array::types::{Int32Type, Int64Type};
use bufr_typed::arrow::{RecordBatch, arrow_array::Array};
use bufr_typed::{Encoder, Header};

use crate::{collecting, stations};

fn query(columns: &[&str]) -> Query {
    Query { columns: columns.iter().map(|&it| it.into()).collect(), ..Query::default() }
}

#[test]
fn filtered_batches_of_a_stream_can_be_read_again_and_abandoned() {
    let (context, collector) = collecting(Settings::default());
    let bytes = [stations(1..=3), b"BUFR\0\0\x40\x04".to_vec(), stations(4..=5)].concat();
    let query =
        Query { conditions: vec![Condition::parse("001002>2").unwrap()], ..query(&["n=001002"]) };
    let scan = Scan::new(&context, &[Input::reader("in", Cursor::new(bytes))], &query).unwrap();
    assert_eq!((scan.schema().fields().len(), collector.take()), (1, Vec::new()));
    for _ in 0..2 {
        let batches: Vec<_> = scan.batches().map(Result::unwrap).collect();
        assert_eq!(batches[0].schema(), scan.schema());
        assert_eq!(batches[0]["n"].as_primitive::<Int32Type>().values(), &[3, 4, 5]);
        assert_eq!(collector.take()[0].location.message, Some(4));
    }
    drop(scan.batches());
    assert_eq!(scan.batches().count(), 1);
}

#[test]
fn an_unknown_column_is_refused_before_any_row_is_read() {
    let (context, _) = collecting(Settings::default());
    let outcome = Scan::new(&context, &[Input::bytes("in", stations([1]))], &query(&["height"]));
    assert!(matches!(outcome, Err(Error::Usage(_))));
}

/// Each subset has 60 numbers that every exploded row repeats, and then its items.
fn soundings(is_compressed: bool, counts: &[i32]) -> Vec<u8> {
    let list = descriptors(&format!("001015 {}101000 031002 007002", "001002 ".repeat(60)));
    let subset = |(subset, &count): (i32, &i32)| {
        let items = (0..count).map(move |item| (item * 7 + subset) % 6000 * 10);
        let numbers = (0..60).map(move |at| (subset + at) % 1000).chain([count]).chain(items);
        let name = ["EVEN", "ODD"][subset as usize % 2].into();
        [name].into_iter().chain(numbers.map(bufr_typed::untyped::Input::from)).collect::<Vec<_>>()
    };
    let header = Header::new().with_compression(is_compressed);
    Encoder::new().encode_values(&header, &list, (0..).zip(counts).map(subset)).unwrap()
}

#[test]
fn a_large_message_comes_in_slices_with_every_row_in_its_place() {
    let (context, collector) = collecting(Settings::default());
    let cases = [
        (true, vec![20_000; 2]),
        (true, vec![100; 400]),
        (false, vec![3, 25_000, 0, 15_000, 1]),
        (false, vec![100; 400]),
    ];
    for (is_compressed, counts) in cases {
        let bytes = [stations([1]), soundings(is_compressed, &counts), stations([2])].concat();
        let query = Query {
            explode: Some("101000".into()),
            ..query(&["message", "subset", "item", "h=007002", "*"])
        };
        let scan = Scan::new(&context, &[Input::bytes("in", bytes)], &query).unwrap();
        let mut rows = Vec::new();
        for batch in scan.batches().map(Result::unwrap) {
            assert!(batch.num_rows() < 15_000, "{}", batch.num_rows());
            let place = |name: &str, row| {
                let column = batch[name].as_primitive::<Int64Type>();
                column.is_valid(row).then(|| column.value(row) as i32)
            };
            let heights = batch["h"].as_primitive::<Int32Type>().iter();
            let names = batch["station_name"].as_string::<i32>().iter();
            let numbers =
                batch.columns().iter().filter_map(|it| it.as_primitive_opt::<Int32Type>());
            let last_number = numbers.rev().nth(1).unwrap().iter();
            for (row, ((height, name), number)) in heights.zip(names).zip(last_number).enumerate() {
                let place = ["message", "subset", "item"].map(|name| place(name, row));
                rows.push((place, height, name.map(|it| it == "ODD"), number));
            }
        }

        let station = |message| ([Some(message), Some(1), None], None, None, None);
        let mut expected = vec![station(1)];
        for (subset, &count) in (0..).zip(&counts) {
            for item in (0..count).map(Some).chain((count == 0).then_some(None)) {
                let place = [Some(2), Some(subset + 1), item.map(|it| it + 1)];
                let height = item.map(|item| (item * 7 + subset) % 6000 * 10);
                expected.push((place, height, Some(subset % 2 == 1), Some(subset + 59)));
            }
        }
        expected.push(station(3));
        assert_eq!(rows.iter().zip(&expected).find(|(row, expected)| row != expected), None);
        assert_eq!((rows.len(), collector.take()), (expected.len(), Vec::new()));
    }
}

/// A compressed message in which every value of a code or flag table is the same.
fn constant(list: &str, width: u32, figure: u64, columns: usize, subsets: usize) -> Vec<u8> {
    let bits = (0..columns).fold(Bits::default(), |bits, _| bits.put(width, figure).put(6, 0));
    bits.message(&Header::new().with_compression(true), list, subsets)
}

#[test]
fn words_count_towards_the_size_of_a_batch() {
    let (context, _) = collecting(Settings::default());
    let query = Query { meanings: true, ..query(&["020021"]) };
    let flags = |subsets| constant("101010 020021", 30, 0x3fff_fffe, 10, subsets);
    // One message of 20 MB as words, and as much in many small ones.
    for bytes in [flags(5000), flags(50).repeat(100)] {
        let scan = Scan::new(&context, &[Input::bytes("in", bytes)], &query).unwrap();
        let size = |batch: RecordBatch| {
            let words = batch.column(0).as_list::<i32>().values().as_string::<i32>();
            assert!(words.value(words.len() - 1).contains(" | Rain | "));
            (batch.num_rows(), words.values().len())
        };
        let (rows, sizes): (Vec<_>, Vec<_>) = scan.batches().map(|it| size(it.unwrap())).unzip();
        assert_eq!(rows.iter().sum::<usize>(), 5000);
        assert!(sizes.len() > 2 && sizes.iter().all(|&size| size < 8 << 20), "{sizes:?}");
    }
}

#[test]
fn an_oversized_message_is_left_out_whole_and_the_others_are_kept() {
    let (context, collector) = collecting(Settings::default());
    let many_rows = constant("101140 020021", 30, 0x3fff_fffe, 140, 65_535);
    let mut repeated = Bits::default();
    for (width, raw) in [(16, 20), (16, 40_000), (30, 0x3fff_fffe)] {
        repeated.push(width, raw);
    }
    let one_row = repeated.message(&Header::new(), "103000 031012 101000 031012 020021", 1);
    let bytes = [stations([1]), many_rows, one_row, stations([2])].concat();
    let query = Query { meanings: true, ..query(&["001002", "*"]) };
    let scan = Scan::new(&context, &[Input::bytes("in", bytes)], &query).unwrap();
    let batches: Vec<_> = scan.batches().map(Result::unwrap).collect();
    assert_eq!(batches[0]["001002"].as_primitive::<Int32Type>().values(), &[1, 2]);
    let faults: Vec<_> = collector.take().iter().map(ToString::to_string).collect();
    assert!(faults.len() == 2 && faults.iter().all(|it| it.contains("--columns")), "{faults:?}");
    assert!(faults[0].contains("message 2") && faults[1].contains("one row"), "{faults:?}");
}

#[test]
fn large_batches_are_fewer_and_hold_the_same_rows() {
    const SUBSETS: i32 = 30_000;
    let (mut encoder, header) = (Encoder::new(), Header::new().with_compression(true));
    let message = |first: i32| {
        let subsets = (first..first + SUBSETS).map(|row| [row % 1000]);
        encoder.encode_values(&header, &descriptors("001002"), subsets).unwrap()
    };
    let bytes = Vec::from_iter([0, 7].into_iter().flat_map(message)).repeat(12);
    let expected = Vec::from_iter([0, 7].into_iter().flat_map(|it| it..it + SUBSETS)).repeat(12);
    let (context, _) = collecting(Settings::default());
    let scan = Scan::new(&context, &[Input::bytes("in", bytes)], &query(&["n=001002"])).unwrap();
    let mut large = Vec::new();
    let keep = |batch| {
        large.push(batch);
        Ok(())
    };
    scan.for_each_large_batch(&context, keep).unwrap();
    assert_eq!((large.len(), scan.batches().count()), (1, 2));
    let numbers = large[0]["n"].as_primitive::<Int32Type>();
    assert!(numbers.iter().eq(expected.iter().map(|row| Some(row % 1000))));
}
