//! The types generated from the three drafts and from odd but legal tables read and write.

use std::fmt::Debug;
use std::fs;

use bufr_typed::tables::{Catalog, TableSource};
use bufr_typed::{Decoder, Header, Sequence, encode, messages};
use own_tables::{iasi, odd, water, winds};

use crate::drafts::{draft, in_checkout, output, values};
use crate::support::{Folder, shared};

/// Every record in `bytes`, and the same messages written again from them.
fn rewritten<T: Sequence>(bytes: &[u8]) -> (Vec<T>, Vec<u8>) {
    let (mut records, mut written) = (Vec::new(), Vec::new());
    for message in messages(bytes) {
        let message = message.unwrap();
        let decoded: Vec<T> = Decoder::new().decode(&message).unwrap();
        written.extend(encode(message.header(), &decoded).unwrap());
        records.extend(decoded);
    }
    (records, written)
}

/// A sample, which is written without a type, comes back from the type bit for bit.
fn check_samples<T: Sequence>(tables: &[&str]) {
    let (folder, sequence) = (Folder::new(), T::DESCRIPTORS[0]);
    for form in ["--compress", "--seed=1"] {
        output(&folder, &format!("sample {sequence} {form} -o a.bufr"), tables);
        let bytes = folder.read("a.bufr");
        let (records, written) = rewritten::<T>(&bytes);
        assert_eq!(records.len(), 3, "{sequence} {form}");
        assert!(written == bytes, "{sequence} {form}");
    }
}

/// The type's table, from a decoder that was given no tables, is what `convert` makes with them.
#[cfg(feature = "convert")]
fn check_table<T: Sequence>(tables: &[&str]) -> bufr_typed::arrow::RecordBatch {
    use bufr_typed::arrow::{Options, Table};
    use parquet::arrow::arrow_reader::ParquetRecordBatchReader;

    let (folder, sequence) = (Folder::new(), T::DESCRIPTORS[0]);
    output(&folder, &format!("sample {sequence} -o a.bufr"), tables);
    let table = Table::of::<T>(Options::new().with_columns(["subset", "*"])).unwrap();
    let (mut decoder, mut batcher) = (Decoder::new(), table.batcher());
    for message in messages(&folder.read("a.bufr")) {
        batcher.append(&mut decoder, &message.unwrap()).unwrap();
    }
    let batch = batcher.finish().unwrap();
    assert_eq!(batch.num_rows(), 3, "{sequence}");

    let converted = |name: &str| {
        output(&folder, &format!("convert a.bufr -c subset,* -o {name}"), tables);
        fs::File::open(folder.path(name)).unwrap()
    };
    let mut arrow = arrow_ipc::reader::FileReader::try_new(converted("a.arrow"), None).unwrap();
    assert_eq!(arrow.next().unwrap().unwrap(), batch, "{sequence}");
    let mut parquet = ParquetRecordBatchReader::try_new(converted("a.parquet"), 9).unwrap();
    let read = parquet.next().unwrap().unwrap();
    assert_eq!((read.num_rows(), read.num_columns()), (3, batch.num_columns()), "{sequence}");
    batch
}

fn round_trip<T: Sequence + Debug + PartialEq>(record: T) -> Vec<u8> {
    let records = [record];
    let bytes = encode(&Header::new(), &records).unwrap();
    assert_eq!(rewritten::<T>(&bytes).0, records);
    bytes
}

/// `field` gives the first value of `element` in a record.
fn check_draft<T: Sequence>(name: &str, element: &str, field: fn(&T) -> Option<f64>) {
    let tables = ["--amend", &draft(name)];
    check_samples::<T>(&tables);
    let Some(path) = shared(&format!("corpus/drafts/{name}.bufr")) else { return };
    let (records, written) = rewritten::<T>(&fs::read(&path).unwrap());
    let folder = Folder::new();
    folder.write("again.bufr", written);
    let untyped = values(&folder, path.to_str().unwrap(), &tables);
    assert!(values(&folder, "again.bufr", &tables) == untyped);

    let dump =
        output(&folder, "dump --format csv", &[tables[0], tables[1], path.to_str().unwrap()]);
    let rows = dump.lines().map(|line| Vec::from_iter(line.splitn(5, ',')));
    let mut firsts: Vec<_> = rows.filter(|cells| cells[2] == element).collect();
    firsts.dedup_by_key(|cells| (cells[0], cells[1]));
    let expected: Vec<Option<f64>> = firsts.iter().map(|cells| cells[3].parse().ok()).collect();
    assert!(expected.iter().any(Option::is_some));
    assert_eq!(Vec::from_iter(records.iter().map(field)), expected);
}

#[test]
fn the_drafts_types_read_and_write() {
    check_draft::<winds::D310077>("satellite-winds", "011002", |wind| wind.wind_speed);
    check_draft::<water::D340016>("sentinel3-water", "010103", |it| {
        it.mean_dynamic_topography_accuracy
    });
    check_draft::<iasi::D340006>("iasi-pc-scores", "005001", |scores| scores.latitude);
}

#[test]
#[cfg(feature = "convert")]
fn the_drafts_types_make_tables() {
    let winds = check_table::<winds::D310077>(&["--amend", &draft("satellite-winds")]).schema();
    let speed = winds.field_with_name("wind_speed").unwrap().metadata();
    assert_eq!(speed.get("bufr:fxy").unwrap(), "011002");
    let satellite = winds.field_with_name("satellite").unwrap().metadata();
    assert!(satellite.get("bufr:codes").unwrap().contains(r#""61":"SENTINEL 3A""#));
    check_table::<water::D340016>(&["--amend", &draft("sentinel3-water")]);
    check_table::<iasi::D340006>(&["--amend", &draft("iasi-pc-scores")]);
}

macro_rules! odd_types {
    ($($name:ident)*) => {
        #[test]
        fn odd_types_write_their_samples_again() {
            let tables = ["--tables", &in_checkout("tests/own-tables/odd")];
            $(check_samples::<odd::$name>(&tables);)*
        }

        #[test]
        #[cfg(feature = "convert")]
        fn odd_types_make_tables() {
            let tables = ["--tables", &in_checkout("tests/own-tables/odd")];
            $(check_table::<odd::$name>(&tables);)*
        }

        #[test]
        fn odd_types_write_their_defaults() {
            $(round_trip(odd::$name::default());)*
        }

        #[test]
        fn no_odd_sequence_is_left_out() {
            let mut catalog = Catalog::new();
            catalog.load(&TableSource::add(in_checkout("tests/own-tables/odd"))).unwrap();
            let defined = Vec::from_iter(catalog.user_layers()[0].layer.sequences.keys().copied());
            assert_eq!(defined, [$(odd::$name::DESCRIPTOR),*]);
        }
    };
}

odd_types! {
    D363001 D363002 D363003 D363004 D363005 D363006 D363007 D363008 D363009 D363010 D363011 D363012
    D363013 D363014 D363015 D363016 D363017 D363018 D363019 D363020 D363021 D363022 D363023
}

#[test]
fn the_widest_numbers_keep_every_bit() {
    let extremes = odd::D363004 {
        widest: Some(i64::MAX - 1),
        widest_signed: Some(-(1 << 62)),
        tiny_steps: Some(-7e-99),
        huge_steps: Some(1_048_567e99),
        large_steps: Some(1_048_574_000_000_000_000),
        least_reference: Some(i64::MIN),
        ..Default::default()
    };
    let bytes = round_trip(extremes);
    // 62 ones and a zero, then 63 zeros.
    let start = [[0xff; 7].as_slice(), &[0xfc], &[0; 7]].concat();
    assert!(bytes.windows(start.len()).any(|window| window == start));
}

#[test]
fn wide_code_tables_have_their_constants() {
    use odd::codes::{WideCode048012, WidestFlags048013};
    assert_eq!(WideCode048012::LAST.figure(), (1 << 40) - 2);
    assert_eq!(WideCode048012(5_500_000_000).meaning(), Some("Many"));
    let flags = WidestFlags048013::FIRST | WidestFlags048013::LAST;
    assert_eq!(flags.bits(), 1 << 62 | 2);
    round_trip(odd::D363005 {
        code_with_a_reference: Some(-4),
        wide_code: Some(WideCode048012::LAST),
        widest_flags: Some(flags),
        ..Default::default()
    });
}
