//! Types made from a list of descriptors.

use bufr_typed::{FromBufr, Sequence, template};

use crate::{decode, encode, pick};

template! {
    /// A block number, and temperatures in a wider field than Table B's.
    #[derive(PartialOrd)]
    pub struct Series = 001001 201130 101000 031001 012101 201000;

    // The generated code has its own use for this name.
    struct Record = 301011, 012201, 101000, 031000, 020201;

    #[cfg(false)]
    struct Series = 001002;
}

template!(pub(crate) struct WigosSynop = "301150 307080");

/// The octets of Section 4 after its four of preamble, in a message without Section 2.
fn data(message: &[u8]) -> &[u8] {
    let after = |start: usize| start + usize::from(message[start + 2]);
    &message[after(after(8)) + 4..message.len() - 4]
}

#[test]
fn writes_the_descriptors_and_the_bits_that_the_rules_give() {
    let series = Series { wmo_block_number: Some(3), air_temperatures: vec![Some(273.15), None] };
    let bytes = encode(std::slice::from_ref(&series));
    // Seven bits, a count of eight, twice 16 + 2, and five of padding.
    let bits: u64 = (3 << 44 | 2 << 36 | 27_315 << 18 | 0x3_ffff) << 5;
    assert_eq!(data(&bytes), &bits.to_be_bytes()[1..]);

    let message = bufr_typed::messages(&bytes).next().unwrap().unwrap();
    let listed: Vec<_> = message.descriptors().map(|it| it.to_string()).collect();
    assert_eq!(listed.join(" "), "001001 201130 101000 031001 012101 201000");
    assert!(series > Series::default());
    assert_eq!(decode::<Series>(&bytes), [series]);
}

#[test]
fn sees_the_tables_of_the_build_script_and_can_be_picked_from() {
    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = Record, descriptors = 301011 012201 101000 031000 020201)]
    struct Road {
        road_temperature: Option<f64>,
        road_state: Option<u32>,
    }

    let icy = Some(Some(record_types::codes::RoadState020201::ICY));
    let record = Record { road_temperature: Some(271.5), road_state: icy, ..Record::default() };
    assert_eq!(pick::<Road>(&record), Road { road_temperature: Some(271.5), road_state: Some(2) });
    assert_eq!(pick::<Road>(&Record::default()), Road { road_temperature: None, road_state: None });
}

#[test]
fn a_list_of_sequences_holds_each_of_them() {
    #[derive(Debug, PartialEq, FromBufr)]
    #[bufr(sequence = 301150 307080)]
    struct Station {
        wigos_local_identifier: Option<String>,
        air_temperature: Option<f64>,
    }

    let mut report = WigosSynop::default();
    report.wigos_id.wigos_local_identifier = Some("03772".into());
    report.synop.instantaneous.temperature.air_temperature = Some(280.05);
    let station =
        Station { wigos_local_identifier: Some("03772".into()), air_temperature: Some(280.05) };
    assert_eq!(pick::<Station>(&report), station);
    assert_eq!(WigosSynop::DESCRIPTORS.len(), 2);

    let synops: Vec<bufr_derive_user::D307080> = decode(&encode(&[report]));
    assert_eq!(synops[0].instantaneous.temperature.air_temperature, Some(280.05));
}

template! {
    struct EightDeep = 115000 031002 113000 031002 111000 031002 109000 031002
        107000 031002 105000 031002 103000 031002 101000 031002 001001;
    struct NineDeep = 117000 031001 115000 031002 113000 031002 111000 031002 109000 031002
        107000 031002 105000 031002 103000 031002 101000 031002 001001;
}

#[test]
fn columns_reach_as_deep_as_is_stated() {
    // Each level has an empty item, and then one that goes on.
    let values = [[2, 0]; 7].concat().into_iter().chain([2, 5, 9]);
    let header = bufr_typed::Header::new();
    let bytes = bufr_typed::Encoder::new()
        .encode_values(&header, EightDeep::DESCRIPTORS, [values])
        .unwrap();
    let message = bufr_typed::messages(&bytes).next().unwrap().unwrap();
    let mut decoder = bufr_typed::Decoder::new();
    let columns = decoder.columns::<EightDeep>(&message).unwrap();
    let innermost = columns
        .wmo_block_number_groups()
        .get(1)
        .unwrap()
        .wmo_block_number_groups()
        .get(1)
        .unwrap()
        .wmo_block_number_groups()
        .get(1)
        .unwrap()
        .wmo_block_number_groups()
        .get(1)
        .unwrap()
        .wmo_block_number_groups()
        .get(1)
        .unwrap()
        .wmo_block_number_groups()
        .get(1)
        .unwrap()
        .wmo_block_number_groups()
        .get(1)
        .unwrap()
        .wmo_block_numbers();
    let blocks: Vec<_> = innermost.iter().map(|column| column.get(0)).collect();
    assert_eq!(blocks, [Some(5), Some(9)]);
    assert!(columns.wmo_block_number_groups().get(0).unwrap().wmo_block_number_groups().is_empty());

    let bytes = encode(&[NineDeep::default()]);
    let message = bufr_typed::messages(&bytes).next().unwrap().unwrap();
    let error = decoder.columns::<NineDeep>(&message).unwrap_err();
    assert!(
        error.reason().contains("too deep for columns; read it as views or structs"),
        "{error}"
    );
    assert_eq!(decoder.decode::<NineDeep>(&message).unwrap(), [NineDeep::default()]);
}
