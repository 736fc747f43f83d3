use std::any::{TypeId, type_name};

use bufr_typed::{Decoder, Header, codes, sequences};
use build_options::{Gate363001, Time301012};

use crate::encoded;

fn gate() -> Gate363001 {
    Gate363001 {
        date: sequences::Date301011 { year: Some(2024), month: Some(2), day: Some(29) },
        time: Time301012 { hour: Some(1), minute: Some(100) },
        station_type: Some(codes::StationType002001(1)),
        ..Default::default()
    }
}

#[test]
fn only_what_is_amended_selected_or_not_in_the_feature_is_generated() {
    assert_eq!(TypeId::of::<build_options::D301011>(), TypeId::of::<sequences::D301011>());
    for name in [
        type_name::<Time301012>(),
        type_name::<build_options::D301001>(),
        type_name::<build_options::codes::CloudType020012>(),
    ] {
        assert!(name.starts_with("build_options::"), "{name}");
    }
}

#[test]
fn reused_and_amended_types_are_written_by_the_users_tables() {
    // 17 bits of missing station, 12 + 4 + 6 of date, 5 + 7 of time, 2 of type, 4 of missing faults.
    let fields: [(u64, u32); 8] =
        [(0x1_ffff, 17), (2024, 12), (2, 4), (29, 6), (1, 5), (100, 7), (1, 2), (15, 4)];
    let bits = fields.iter().fold(0, |bits, (value, width)| bits << width | value) << 7;
    assert_eq!(encoded(&gate()), (bits.to_be_bytes().to_vec(), gate()));
}

#[test]
fn views_and_columns_lead_into_reused_types() {
    let bytes =
        bufr_typed::encode(&Header::new().with_compression(true), &[gate(), gate()]).unwrap();
    let (message, mut decoder) =
        (bufr_typed::messages(&bytes).next().unwrap().unwrap(), Decoder::new());
    let date: sequences::Date301011View<'_> =
        decoder.view::<Gate363001>(&message).unwrap().next().unwrap().date();
    assert_eq!(date.day(), Some(29));
    let columns = decoder.columns::<Gate363001>(&message).unwrap();
    assert_eq!(columns.date().year().to_vec(), [Some(2024); 2]);
}
