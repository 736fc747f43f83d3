//! Rules that structs and columns must follow too, though each has a fast path of its own.

use bufr_test_support::Bits;
use bufr_typed::{Decoder, Encoder, ErrorKind, Header, Limits, Message, messages, template};

template! {
    struct Flagged = 204002 031021 001001 204000;
    struct Cloud = 020011 001001;
    struct Shifted = 203010 001001 203255 001001 203000;
    struct Blocks = 001002 101000 031002 001001;
    // Too wide for a double, so that it takes no fast path.
    struct Wide = 201180 001001 201000 101000 031002 001001;
}

fn header(is_compressed: bool) -> Header<'static> {
    Header::new().with_compression(is_compressed)
}

fn only(bytes: &[u8]) -> Message<'_> {
    messages(bytes).next().unwrap().unwrap()
}

#[test]
fn an_associated_field_of_all_ones_has_its_true_increment() {
    let flags = [0, 3, 1].repeat(7);
    let increments = "3:0 3:3 3:1 ".repeat(7);
    let expected = Bits::parse(&format!("6:* 6:0 2:0 6:3 {increments} 7:* 6:0")).octets();

    let record = |&it: &u32| Flagged { wmo_block_number_associated: it, ..Default::default() };
    let records: Vec<_> = flags.iter().map(record).collect();
    let doubles: Vec<_> = flags.iter().map(|&it| f64::from(it)).collect();
    let options: Vec<_> = flags.iter().copied().map(Some).collect();
    let (mut encoder, header) = (Encoder::new(), header(true));
    for bytes in [
        encoder.encode(&header, &records),
        encoder.encode_grouped(&header, &records),
        encoder.encode_columns::<Flagged>(&header, 21, |it| {
            it.wmo_block_number_associated().pack(&doubles)
        }),
        encoder.encode_columns::<Flagged>(&header, 21, |it| {
            it.wmo_block_number_associated().set(&options)
        }),
    ] {
        assert_eq!(only(&bytes.unwrap()).data(), expected);
    }
}

#[test]
fn a_listed_figure_of_all_ones_is_accepted() {
    let two_oktas = Bits::parse("4:2 7:* 4:2 7:*").message(&header(false), "020011 001001", 2);
    let mut records: Vec<Cloud> = crate::decode(&two_oktas);
    records[0].cloud_amount.as_mut().unwrap().0 = 15;
    let options = [records[0].cloud_amount, records[1].cloud_amount];
    for (header, bits) in
        [(header(false), "4:* 7:* 4:2 7:*"), (header(true), "4:2 6:1 1:1 1:0 7:* 6:0")]
    {
        let mut encoder = Encoder::new();
        for way in 0..4 {
            let bytes = match way {
                0 => encoder.encode(&header, &records),
                1 => encoder.encode_grouped(&header, &records),
                2 => encoder
                    .encode_columns::<Cloud>(&header, 2, |it| it.cloud_amount().pack(&[15.0, 2.0])),
                _ => encoder
                    .encode_columns::<Cloud>(&header, 2, |it| it.cloud_amount().set(&options)),
            };
            assert_eq!(only(&bytes.unwrap()).data(), Bits::parse(bits).octets());
            assert_eq!(encoder.warnings().len(), 1);
        }
        encoder.encode(&header, &records[1..]).unwrap();
        assert_eq!(encoder.warnings(), []);
    }
}

#[test]
fn references_may_differ_between_compressed_subsets() {
    let bits = Bits::parse("10:3 6:10 10:0 10:17 10:511 7:5 6:0");
    let bytes = bits.message(&header(true), "203010 001001 203255 001001 203000", 3);
    let (message, mut decoder) = (only(&bytes), Decoder::new());
    let (references, blocks) = ([3, 20, -2], [8, 25, 3].map(Some));

    let records: Vec<Shifted> = decoder.decode(&message).unwrap();
    assert!(records.iter().map(|it| it.wmo_block_number_reference).eq(references));
    assert!(records.iter().map(|it| it.wmo_block_number).eq(blocks));
    assert!(decoder.view::<Shifted>(&message).unwrap().map(|it| it.wmo_block_number()).eq(blocks));
    let columns = decoder.columns::<Shifted>(&message).unwrap();
    assert_eq!(columns.wmo_block_number().to_vec(), blocks);
    assert_eq!(columns.wmo_block_number().get(1), Some(25));
    assert_eq!(columns.wmo_block_number().unpack(&mut Vec::new()), [8.0, 25.0, 3.0]);
    assert_eq!(columns.wmo_block_number_reference().unpack(&mut Vec::new()), [3.0, 20.0, -2.0]);

    let mut encoder = Encoder::new();
    assert_eq!(encoder.encode(&header(true), &records).unwrap(), bytes);
    let from_columns = encoder.encode_columns::<Shifted>(&header(true), 3, |it| {
        it.wmo_block_number_reference().pack(&[3.0, 20.0, -2.0]);
        it.wmo_block_number().set(&blocks);
    });
    assert_eq!(from_columns.unwrap(), bytes);
}

#[test]
fn the_limit_on_values_is_the_same_on_every_path() {
    let blocks = vec![Blocks { wmo_station_number: None, wmo_block_numbers: vec![None; 8] }; 10];
    let wide = vec![Wide { wmo_block_numbers: vec![None; 8], ..Default::default() }; 10];
    for header in [header(false), header(true)] {
        // A subset of `Blocks` counts for 2 + 8, and one of `Wide` for 4 + 8.
        for (way, cost) in [100, 100, 120, 120].into_iter().enumerate() {
            let outcome = |values| {
                let mut limits = Limits::default();
                limits.values = values;
                let mut encoder = Encoder::new().with_limits(limits);
                let bytes = match way {
                    0 => encoder.encode(&header, &blocks),
                    1 => encoder.encode_columns::<Blocks>(&header, 10, |it| {
                        drop(it.wmo_block_numbers().items(8))
                    }),
                    2 => encoder.encode(&header, &wide),
                    _ => encoder.encode_columns::<Wide>(&header, 10, |it| {
                        drop(it.wmo_block_numbers().items(8))
                    }),
                };
                let bytes = bytes.map_err(|error| error.kind())?;
                Decoder::new().with_limits(limits).read(&only(&bytes)).unwrap();
                Ok(())
            };
            assert_eq!(
                (outcome(cost), outcome(cost - 1)),
                (Ok(()), Err(ErrorKind::Limit)),
                "{way}"
            );
        }
    }
}

#[test]
fn a_year_of_two_digits_survives_serde() {
    let time = bufr_typed::TypicalTime::new(25, 1, 21, 6, 0, 0);
    let bytes =
        bufr_typed::encode(&Header::new().with_typical_time(time), &[Cloud::default()]).unwrap();
    let json = serde_json::to_string(only(&bytes).header()).unwrap();
    assert!(json.contains(r#""year":2025"#), "{json}");
    let header: Header = serde_json::from_str(&json).unwrap();
    assert_eq!(bufr_typed::encode(&header, &[Cloud::default()]).unwrap(), bytes);
}
