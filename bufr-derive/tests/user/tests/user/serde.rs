//! Generated types through a format that describes itself, and through one that does not.

use bufr_derive_user::codes::RoadState020201;
use bufr_derive_user::*;
use bufr_typed::{Decimal, Descriptor, Header, Text, TypicalTime};
use serde_json::{from_str, from_value, json, to_value};

use crate::{decode, encode, workload};

bufr_typed::template! {
    struct Perhaps = 101000 031000 012101;
    struct Arrays = 101040 001001 101255 302004;
}

/// Checks that a value survives both formats, and gives what each made of it.
macro_rules! round_trips {
    ($type:ty, $value:expr) => {{
        let value: &$type = &$value;
        let by_json: $type = from_str(&serde_json::to_string(value).unwrap()).unwrap();
        let octets = postcard::to_allocvec(value).unwrap();
        let by_postcard: $type = postcard::from_bytes(&octets).unwrap();
        assert!(by_json == *value && by_postcard == *value);
        [by_json, by_postcard]
    }};
}

macro_rules! refusal {
    ($type:ty, $json:tt) => {
        from_value::<$type>(json!($json)).unwrap_err().to_string()
    };
}

#[test]
fn a_record_is_an_object_with_figures_for_codes() {
    let road_state = Some(RoadState020201(6));
    let road = D307201 {
        station_name: Some("Ås".into()),
        spots: vec![RoadReport307201Spot { road_temperature: Some(271.5), road_state }],
        ..Default::default()
    };
    let expected = json!({
        "station_name": "Ås",
        "date": {"year": null, "month": null, "day": null},
        "type_": null,
        "spots": [{"road_temperature": 271.5, "road_state": 6}],
    });
    assert_eq!(to_value(&road).unwrap(), expected);
    // A `Value` has its keys in another order than the fields.
    assert_eq!(from_value::<D307201>(expected).unwrap(), road);
    round_trips!(D307201, road);
}

#[test]
fn the_types_of_bufr_typed_have_it_too() {
    let date = bufr_typed::sequences::D301011 { year: Some(1), month: None, day: Some(3) };
    assert_eq!(postcard::to_allocvec(&date).unwrap(), [1, 2, 0, 1, 6]);
    round_trips!(bufr_typed::sequences::D301011, date);
}

#[test]
fn an_absent_field_has_its_default_and_null_is_missing() {
    let significance = |json| from_value::<D310077>(json).unwrap().first_guess_time_significance;
    assert_eq!(significance(json!({})).map(|code| code.0), Some(27));
    assert_eq!(significance(json!({"first_guess_time_significance": null})), None);
}

#[test]
fn a_faulty_object_is_refused() {
    assert_eq!(refusal!(D301012, {"huor": 1}), "unknown field `huor`, expected `hour` or `minute`");
    let twice = from_str::<D301012>(r#"{"hour": 1, "minute": 2, "hour": 1}"#).unwrap_err();
    assert!(twice.to_string().starts_with("duplicate field `hour`"), "{twice}");
    assert_eq!(refusal!(D301012, [1]), "invalid length 1, expected the 2 fields of Time301012");
    assert_eq!(
        refusal!(D301012, {"hour": 1.5}),
        "invalid type: floating point `1.5`, expected i32"
    );
    assert!(postcard::from_bytes::<D301012>(&[1, 2]).is_err());
}

#[test]
fn an_absent_item_differs_from_a_missing_value() {
    let forms = [(None, json!(null)), (Some(None), json!([null])), (Some(Some(1.5)), json!([1.5]))];
    for (air_temperature, form) in forms {
        let record = Perhaps { air_temperature };
        assert_eq!(to_value(&record).unwrap(), json!({"air_temperature": form}));
        round_trips!(Perhaps, record);
    }
}

#[test]
fn long_and_boxed_arrays_need_their_exact_length() {
    let wmo_block_numbers = std::array::from_fn(|index| Some(index as i32));
    let mut arrays = Arrays { wmo_block_numbers, ..Arrays::default() };
    let boxed: &mut Box<[_; 255]> = &mut arrays.clouds;
    boxed[254].total_cloud_cover = Some(75);
    assert_eq!(to_value(&arrays).unwrap()["clouds"][254]["total_cloud_cover"], 75);
    round_trips!(Arrays, arrays);
    for length in [0, 39, 41, 50] {
        let expected = format!("invalid length {length}, expected a list of 40 items");
        assert_eq!(refusal!(Arrays, {"wmo_block_numbers": vec![1; length]}), expected);
    }
}

#[test]
fn text_keeps_its_octets() {
    let forms: [(&[u8], _); 3] =
        [(b"\xc5s", json!([0xc5, b's'])), (b" A\0B", json!(" A\0B")), (b"", json!(""))];
    for (octets, form) in forms {
        assert_eq!(to_value(Text::from_bytes(octets)).unwrap(), form);
        for text in round_trips!(Text, Text::from_bytes(octets)) {
            assert_eq!(text.raw_bytes(), octets);
        }
    }
}

#[test]
fn descriptors_and_decimals_are_exact_strings() {
    let (descriptor, decimal) = (Descriptor::new(0, 7, 4), Decimal::new(i64::MAX, 3));
    assert_eq!(to_value((descriptor, decimal)).unwrap(), json!(["007004", "9223372036854775.807"]));
    round_trips!((Descriptor, Decimal), (descriptor, decimal));
    assert!(refusal!(Descriptor, "407004").contains("is not a descriptor"));
}

#[test]
fn a_header_keeps_every_field() {
    let header = Header::new()
        .with_edition(3)
        .with_centre(98)
        .with_sub_centre(2)
        .with_update_sequence(3)
        .with_category(4)
        .with_international_subcategory(5)
        .with_local_subcategory(6)
        .with_master_table(10)
        .with_master_version(13)
        .with_local_version(7)
        .with_typical_time(TypicalTime::new(0, 2, 29, 6, 30, 1).with_year_of_century(124))
        .with_observed(false)
        .with_compression(true)
        .with_local_octets(vec![8])
        .with_section2(vec![9, 10]);
    round_trips!(Header, header);
    let given = from_value::<Header>(json!({"centre": 74, "edition": 3})).unwrap();
    assert_eq!(given, Header::new().with_centre(74).with_edition(3));
}

#[test]
fn real_records_and_headers_survive_to_the_bit() {
    macro_rules! check {
        ($type:ty, $file:literal) => {
            if let Some(bytes) = workload($file) {
                let mut records: Vec<$type> = decode(&bytes);
                records.truncate(20);
                for survivors in round_trips!(Vec<$type>, records) {
                    assert!(encode(&survivors) == encode(&records));
                }
                for message in bufr_typed::messages(&bytes) {
                    round_trips!(Header, message.unwrap().header().clone().into_owned());
                }
            }
        };
    }
    check!(D310077, "winds.bufr");
    check!(D307080, "synop.bufr");
    check!(D340008, "iasi-pc.bufr");
}
