//! What is refused, and what the error says.

use bufr_test_support::Bits;
use bufr_typed::sequences::{D301001, D301004, D301021, D307080, D310077};
use bufr_typed::{Decoder, Encoder, ErrorKind, Header, encode, messages};

use crate::{headers, refusal, synop, untyped, wind};

#[test]
fn another_sequence_is_named() {
    let error = refusal::<D310077>(&encode(&Header::new(), &[synop()]).unwrap());
    assert_eq!(error.kind(), ErrorKind::WrongType);
    assert_eq!(
        error.to_string(),
        "message 1 (byte 0): SatelliteWinds310077 needs 310077 in Section 3, which has 307080"
    );
}

#[test]
fn a_fraction_is_not_read_into_an_integer() {
    let error = refusal::<D301001>(&untyped(&Header::new(), "202129 301001 202000", &[]));
    assert_eq!(error.kind(), ErrorKind::WrongType);
    assert_eq!(error.descriptor().unwrap().to_string(), "001001");
    assert!(error.reason().contains("7 bits at scale 1, which the type's i32 cannot"), "{error}");
}

#[test]
fn another_structure_is_located() {
    // Operator 221 leaves only the classes 01 to 09 with data.
    let error = refusal::<D307080>(&untyped(&Header::new(), "221255 307080", &[]));
    assert_eq!(error.kind(), ErrorKind::WrongType);
    assert!(error.reason().contains("the type has 010004 where the message has"), "{error}");
    assert!(error.reason().contains("in 302001, in 302031, in 307080"), "{error}");
}

#[test]
fn short_data_is_located_and_the_next_message_still_reads() {
    let place = |bits: Bits| bits.put(25, 9_000_000).put(26, 18_000_000);
    let good = place(Bits::default()).message(&Header::new(), "301021", 1);
    let short = place(Bits::default()).put(25, 0).message(&Header::new(), "301021", 2);
    let (file, mut decoder) = ([&good[..], &short, &good].concat(), Decoder::new());
    let found: Vec<_> = messages(&file).map(|it| decoder.decode::<D301021>(&it?)).collect();

    let error = found[1].as_ref().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Truncated);
    let place = format!("message 2 (byte {}), subset 2, descriptor 006001, bit 76: ", good.len());
    assert!(error.to_string().starts_with(&place), "{error}");
    assert_eq!(found[2].as_ref().unwrap()[0].latitude, Some(0.0));
}

#[test]
fn a_value_out_of_range_names_its_field_and_the_range() {
    let mut winds = [wind(1.0), wind(2.0)];
    winds.iter_mut().for_each(|wind| wind.images.resize(3, Default::default()));
    winds[1].images[2].pressure = Some(-4000);
    for header in headers() {
        let error = encode(&header, &winds).unwrap_err();
        assert_eq!(
            (error.kind(), error.field()),
            (ErrorKind::OutOfRange, Some("images[2].pressure"))
        );
        assert_eq!(
            error.to_string(),
            "subset 2, field images[2].pressure, descriptor 007004: \
             -4000 is outside the range 0 to 163820"
        );
    }
}

#[test]
fn all_ones_and_infinity_are_not_values() {
    assert!(encode(&Header::new(), &[wind(409.4)]).is_ok());
    for speed in [409.5, f64::INFINITY, -0.1] {
        let error = encode(&Header::new(), &[wind(speed)]).unwrap_err();
        assert_eq!(error.reason(), format!("{speed} is outside the range 0 to 409.4"));
    }
}

#[test]
fn long_text_is_not_cut() {
    let id = D301004 { station_name: Some("Twenty-one characters".into()), ..Default::default() };
    assert_eq!(
        encode(&Header::new(), &[id]).unwrap_err().to_string(),
        "subset 1, field station_name, descriptor 001015: \
         \"Twenty-one characters\" has 21 octets, and the field holds 20"
    );
}

#[test]
fn a_list_is_no_longer_than_its_count_can_say() {
    let winds = [D310077 { images: vec![Default::default(); 256], ..Default::default() }];
    let mut lenient = Encoder::new().with_missing_if_out_of_range(true);
    let error = lenient.encode(&Header::new(), &winds).unwrap_err();
    assert_eq!(error.field(), Some("images"));
    assert!(error.reason().starts_with("256 is outside the range 0 to 255"), "{error}");
}

#[test]
fn different_shapes_cannot_be_compressed() {
    let winds = [wind(1.0), D310077 { images: vec![Default::default()], ..wind(2.0) }];
    let error = encode(&Header::new().with_compression(true), &winds).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotCompressible);
    assert_eq!((error.subset_number(), error.field()), (Some(2), Some("images")));
}

#[test]
fn grouping_keeps_the_record_number() {
    let winds = [wind(1.0), D310077 { images: vec![Default::default()], ..wind(2.0) }, wind(-1.0)];
    let header = Header::new().with_compression(true);
    let error = Encoder::new().encode_grouped(&header, &winds).unwrap_err();
    assert_eq!((error.subset_number(), error.field()), (Some(3), Some("wind_speed")));
}

#[test]
fn faults_in_columns_name_the_field() {
    let mut encoder = Encoder::new();
    for header in headers() {
        let outcome = encoder.encode_columns::<D310077>(&header, 2, |columns| {
            columns.images().items(2).last().unwrap().pressure().pack(&[100.0, -100.0]);
        });
        assert_eq!(
            outcome.unwrap_err().to_string(),
            "subset 2, field images[1].pressure, descriptor 007004: \
             -100 is outside the range 0 to 163820"
        );
        let outcome =
            encoder.encode_columns::<D310077>(&header, 2, |it| it.latitude().pack(&[1.0]));
        assert_eq!(
            outcome.unwrap_err().to_string(),
            "field latitude, descriptor 005001: the column has 1 values for 2 subsets"
        );
        let outcome = encoder.encode_columns::<D307080>(&header, 2, |columns| {
            assert_eq!(columns.period().sunshine().items(3).len(), 0);
        });
        assert_eq!(
            outcome.unwrap_err().to_string(),
            "field period.sunshine: the replication takes exactly 2 items, not 3"
        );
    }
}

#[test]
fn a_code_column_takes_no_fraction() {
    for (header, figures) in
        headers().into_iter().flat_map(|it| [(it.clone(), [55.0, 55.25]), (it, [55.25; 2])])
    {
        let outcome = Encoder::new()
            .encode_columns::<D310077>(&header, 2, |it| it.satellite().pack(&figures));
        let error = outcome.unwrap_err();
        assert_eq!((error.kind(), error.field()), (ErrorKind::InvalidInput, Some("satellite")));
    }
}

#[test]
fn columns_that_are_not_given_count_towards_the_limit_on_values() {
    let mut limits = bufr_typed::Limits::default();
    limits.values = 10_000;
    for header in headers() {
        let mut encoder = Encoder::new().with_limits(limits);
        let mut write = |subsets, images| {
            encoder.encode_columns::<D310077>(&header, subsets, |it| _ = it.images().items(images))
        };
        assert!(write(10, 1).is_ok());
        assert_eq!(write(1000, 1).unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(write(10, 200).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn too_many_subsets_are_refused() {
    let error = encode(&Header::new(), &vec![D301001::default(); 65_536]).unwrap_err();
    assert!(error.reason().contains("at most 65535 subsets, not 65536"), "{error}");
}
