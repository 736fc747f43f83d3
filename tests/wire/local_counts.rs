//! Replication counts that local tables define.

use bufr_typed::tables::{Catalog, TableSource};
use bufr_typed::{Decoder, Encoder, ErrorKind, Result};

use crate::support::*;

fn catalog() -> Catalog {
    let folder = tempfile::tempdir().unwrap();
    let table = "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n\
                 031192,Long count,Numeric,0,0,32\n\
                 031193,Short count,Numeric,0,0,4\n\
                 031194,Too wide,Numeric,0,0,33\n\
                 031195,Scaled,Numeric,1,0,8\n";
    std::fs::write(folder.path().join("b.csv"), table).unwrap();
    let mut catalog = Catalog::new();
    catalog.load(&TableSource::amend(folder.path())).unwrap();
    catalog
}

fn read(bytes: &[u8]) -> Result<String> {
    Decoder::new().with_catalog(catalog()).read(&last(bytes)).map(|data| show_all(&data))
}

#[test]
fn a_count_has_the_width_in_its_table_and_is_no_repetition() {
    for (header, count, bits, values) in [
        (plain(), "031192", "32:2 8:4 8:5", "2 4 5"),
        (
            plain(),
            "031193",
            &*format!("4:15{}", " 8:9".repeat(15)),
            &*format!("15{}", " 9".repeat(15)),
        ),
        (compressed(), "031192", "32:1 6:0 8:4 6:2 2:0 2:1", "1 4 | 1 5"),
    ] {
        // No operator changes a count.
        let descriptors = format!("207001 101000 {count} 002011 207000");
        let bytes = message(&header, &descriptors, values.split('|').count(), bits);
        assert_eq!(read(&bytes).unwrap(), values);
        let mut encoder = Encoder::new().with_catalog(catalog());
        let written = encoder.encode_values(&header, &list(&descriptors), inputs(values));
        assert_eq!(written.unwrap(), bytes);
    }
}

#[test]
fn a_count_may_exceed_16_bits() {
    let bits = format!("32:70000{}", " 2:1".repeat(70_000));
    let values = read(&message(&plain(), "101000 031192 002001", 1, &bits)).unwrap();
    assert_eq!(values, format!("70000{}", " 1".repeat(70_000)));
}

#[test]
fn a_huge_count_is_refused_at_once() {
    for (body, kind) in [("001001", ErrorKind::Truncated), ("201000", ErrorKind::Limit)] {
        for (header, bits) in [(plain(), "32:4294967295"), (compressed(), "32:4294967295 6:0")] {
            let bytes = message(&header, &format!("101000 031192 {body}"), 1, bits);
            assert_eq!(read(&bytes).unwrap_err().kind(), kind);
        }
    }
    let mut encoder = Encoder::new().with_catalog(catalog());
    let written = encoder.encode_values(&plain(), &list("101000 031192 201000"), [[u32::MAX]]);
    assert_eq!(written.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn what_cannot_be_a_count_is_named() {
    let error = |count| read(&message(&plain(), &format!("101000 {count} 001001"), 1, "40:0"));
    says(&error("031194").unwrap_err(), "descriptor 031194: a count must be a number of at most");
    says(&error("031195").unwrap_err(), "descriptor 031195: a count must be");
    says(&error("031031").unwrap_err(), "needs its count next");
    says(&error("031196").unwrap_err(), "unknown descriptor 031196");
}
