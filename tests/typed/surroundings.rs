//! Sequences with other descriptors around them in Section 3.

use bufr_test_support::Bits;
use bufr_typed::sequences::{
    D301001, D301004, D301021, D302032, D307080, D309052, D310008, D310077,
};
use bufr_typed::untyped::Input;
use bufr_typed::{Decoder, Header, Sequence, encode, messages};

use crate::{decode, headers, is_compiled, only, synop, untyped, wind};

/// What the first subset has for a descriptor, reached from the views of `T`.
fn around<T: Sequence>(bytes: &[u8], descriptor: &str) -> Vec<String> {
    let mut decoder = Decoder::new();
    let data = decoder.view::<T>(&only(bytes)).unwrap().data();
    let values = data.subset(0).unwrap().values();
    let values = values.filter(|value| value.descriptor().to_string() == descriptor);
    values.map(|value| value.content().to_string()).collect()
}

fn station(block: i32, number: i32) -> D301001 {
    D301001 { wmo_block_number: Some(block), wmo_station_number: Some(number) }
}

#[test]
fn a_sounding_followed_by_extra_elements() {
    let values = [
        ("031002", 2.into()),
        ("007004", 85_000.into()),
        ("007004", 50_000.into()),
        ("001081", "R1234567".into()),
        ("205008", "by radio".into()),
    ];
    for header in headers() {
        let bytes = untyped(&header, "309052 001081 205008", &values);
        let levels = &decode::<D309052>(&bytes)[1].levels;
        let pressures: Vec<_> = levels.iter().map(|level| level.pressure).collect();
        assert_eq!(pressures, [Some(85_000), Some(50_000)]);
        assert!(is_compiled::<D309052>(&bytes));
        assert_eq!(around::<D309052>(&bytes, "001081"), ["R1234567"]);
    }
}

#[test]
fn radiances_followed_by_a_quality_bitmap() {
    let radiances = [("005001", 51.5.into()), ("012063", 231.07.into())];
    let quality: [(_, Input); 4] =
        [("031031", 1.into()), ("031031", 0.into()), ("001031", 98.into()), ("033007", 70.into())];
    for header in headers() {
        let descriptors = "310008 222000 101002 031031 001031 001032 033007";
        let bytes = untyped(&header, descriptors, &[&radiances[..], &quality].concat());
        let found = decode::<D310008>(&bytes);
        assert_eq!(encode(&header, &found).unwrap(), untyped(&header, "310008", &radiances));
        assert!(is_compiled::<D310008>(&bytes));
        assert_eq!(around::<D310008>(&bytes, "033007"), ["70"]);
    }
}

#[test]
fn a_synop_after_new_references() {
    // Table B's reference would stop these heights at -400 m.
    let values = [
        ("007030", (-5000).into()),
        ("007031", (-5000).into()),
        ("007030", (-430.5).into()),
        ("007031", (-428.0).into()),
    ];
    for header in headers() {
        let bytes = untyped(&header, "203014 007030 007031 203255 307080", &values);
        let station = &decode::<D307080>(&bytes)[1].station;
        assert_eq!((station.ground_height, station.barometer_height), (Some(-430.5), Some(-428.0)));
        let mut decoder = Decoder::new();
        let column = decoder.columns::<D307080>(&only(&bytes)).unwrap().station().ground_height();
        assert_eq!(column.unpack(&mut Vec::new()), [-430.5; 2]);
    }
}

#[test]
fn each_subset_has_its_own_new_reference() {
    // Sign and magnitude, then 302032: a height at scale 2, and three missing values.
    let rest = |bits: Bits| bits.put(16, 0xFFFF).put(16, 0xFFFF).put(7, 0x7F);
    let bits = rest(Bits::default().put(10, 512 + 300).put(16, 100));
    let bits = rest(bits.put(10, 300).put(16, 100));
    let bytes = bits.message(&Header::new(), "203010 007032 203255 302032", 2);
    let heights: Vec<_> = decode::<D302032>(&bytes).iter().map(|it| it.sensor_height).collect();
    assert_eq!(heights, [Some(-2.0), Some(4.0)]);
}

#[test]
fn a_synop_with_wider_text() {
    let name = "A name of more than twenty letters";
    for header in headers() {
        let values = [("001015", name.into()), ("012101", 280.5.into())];
        let report = &decode::<D307080>(&untyped(&header, "208040 307080 208000", &values))[1];
        assert_eq!(report.station.id.station_name.as_deref(), Some(name));
        assert_eq!(report.instantaneous.temperature.air_temperature, Some(280.5));
    }
}

#[test]
fn a_sequence_with_associated_fields() {
    let bits = Bits::default().put(6, 2).put(2, 1).put(7, 10).put(2, 3).put(10, 384);
    let bytes = bits.message(&Header::new(), "204002 031021 301001 204000", 1);
    assert_eq!(decode::<D301001>(&bytes), [station(10, 384)]);
    assert_eq!(around::<D301001>(&bytes, "204002"), ["1", "3"]);
}

#[test]
fn a_synop_with_associated_fields() {
    let values = [
        ("031021", 6.into()),
        ("031001", 1.into()),
        ("020013", 1500.into()),
        ("012049", (-7).into()),
    ];
    for header in headers() {
        let report =
            &decode::<D307080>(&untyped(&header, "204004 031021 307080 204000", &values))[1];
        assert_eq!(report.instantaneous.cloud_layers[0].cloud_base_height, Some(1500));
        assert_eq!(report.temperature_change.temperature_change, Some(-7));
    }
}

#[test]
fn a_sequence_with_other_widths_and_scales() {
    let place =
        |latitude, longitude| [D301021 { latitude: Some(latitude), longitude: Some(longitude) }];
    let read =
        |bits: Bits, descriptors| decode::<D301021>(&bits.message(&Header::new(), descriptors, 1));

    let wider = Bits::default().put(27, 14_250_001).put(28, 17_000_000);
    assert_eq!(read(wider, "201130 301021 201000"), place(52.50001, -10.0));
    let finer = Bits::default().put(25, 14_250_001).put(26, 17_000_000);
    assert_eq!(read(finer, "202129 301021 202000"), place(5.250001, -1.0));
    // Two more digits take seven more bits, and a reference a hundred times as large.
    let both = Bits::default().put(32, 1_425_000_001).put(33, 1_700_000_000);
    assert_eq!(read(both, "207002 301021 207000"), place(52.5000001, -10.0));
}

#[test]
fn a_replicated_sequence_gives_a_record_each_time() {
    let bits = Bits::default().put(8, 2).put(7, 1).put(10, 11).put(7, 2).put(10, 22);
    let bits = bits.put(8, 0).put(8, 1).put(7, 3).put(10, 33);
    let bytes = bits.message(&Header::new(), "101000 031001 301001", 3);
    assert_eq!(decode::<D301001>(&bytes), [station(1, 11), station(2, 22), station(3, 33)]);
}

#[test]
fn a_sequence_that_stands_twice_gives_two_records_a_subset() {
    // Compressed: the block numbers are the same in both subsets, and the station numbers differ.
    let column = |bits: Bits, base| bits.put(10, base).put(6, 2).put(2, 0).put(2, 1);
    let bits = column(Bits::default().put(7, 1).put(6, 0), 10).put(12, 2020).put(6, 0);
    let bits = column(bits.put(7, 2).put(6, 0), 20);
    let bytes = bits.message(&Header::new().with_compression(true), "301001 004001 301001", 2);
    let expected = [station(1, 10), station(2, 20), station(1, 11), station(2, 21)];
    assert_eq!(decode::<D301001>(&bytes), expected);

    let mut decoder = Decoder::new();
    let column = decoder.columns::<D301001>(&only(&bytes)).unwrap().wmo_station_number();
    assert_eq!(column.unpack(&mut Vec::new()), [10.0, 20.0, 11.0, 21.0]);
}

#[test]
fn a_mixed_file_can_be_matched_on() {
    let header = Header::new();
    let file = [encode(&header, &[wind(5.0)]), encode(&header, &[synop()])].map(Result::unwrap);
    let file = file.concat();
    let kinds = messages(&file).map(|message| {
        let message = message.unwrap();
        let name = match message.descriptors().next() {
            Some(D310077::DESCRIPTOR) => "winds",
            Some(D307080::DESCRIPTOR) => "synop",
            _ => "other",
        };
        // A sequence within another is reached through the outer one's type.
        (name, D310077::is_in(&message), D301004::is_in(&message))
    });
    assert_eq!(kinds.collect::<Vec<_>>(), [("winds", true, false), ("synop", false, false)]);
}
