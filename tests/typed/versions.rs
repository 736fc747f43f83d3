//! Table versions other than the one that the types were generated from.

use bufr_test_support::{Bits, eccodes};
use bufr_typed::sequences::{D302045, D307080, D310077};
use bufr_typed::{Decoder, ErrorKind, Header, encode};

use crate::{decode, headers, is_compiled, only, read_by, synop, untyped, wind};

fn radiation() -> D302045 {
    D302045 {
        time_period: Some(-24),
        long_wave_radiation: Some(-250_000),
        short_wave_radiation: None,
        net_radiation: Some(30_000),
        global_solar_radiation: Some(1_234_500),
        diffuse_solar_radiation: Some(0),
        direct_solar_radiation: Some(100),
    }
}

#[test]
fn each_version_has_its_own_widths_and_references() {
    for (version, wave, offset, solar) in [(13, 12, 2048, 16), (14, 17, 65_536, 20)] {
        let header = Header::new().with_master_version(version);
        let bits = Bits::default().put(12, 2048 - 24);
        let bits = bits.put(wave, offset - 250).put(wave, (1 << wave) - 1).put(15, 16_384 + 3);
        let bytes =
            bits.put(solar, 12_345).put(solar, 0).put(solar, 1).message(&header, "302045", 1);
        assert_eq!(decode::<D302045>(&bytes), [radiation()]);
        assert_eq!(encode(&header, &[radiation()]).unwrap(), bytes);
        assert_eq!(is_compiled::<D302045>(&bytes), version == 14);
    }
}

#[test]
fn a_synop_reads_alike_from_versions_13_and_14() {
    let values = [
        ("001015", "Lindenberg".into()),
        ("012101", 273.15.into()),
        ("014002", (-250_000).into()),
        ("014028", f64::NAN.into()),
        ("014028", 1_234_500.into()),
        ("012049", (-7).into()),
    ];
    let mut decoder = Decoder::new();
    for header in headers() {
        for version in [13, 14, 13] {
            let bytes = untyped(&header.clone().with_master_version(version), "307080", &values);
            let message = only(&bytes);
            assert_eq!(decoder.decode::<D307080>(&message).unwrap(), [synop(), synop()]);

            let radiation = decoder.columns::<D307080>(&message).unwrap().radiation();
            let column = radiation.get(1).unwrap().global_solar_radiation();
            assert_eq!(column.unpack(&mut Vec::new()), [1_234_500.0; 2]);
        }
    }
}

#[test]
fn eccodes_reads_what_is_written_under_version_13() {
    let Some(eccodes) = eccodes() else { return };
    let encoded = |header: Header<'_>| encode(&header.with_master_version(13), &[synop()]).unwrap();
    let found = read_by(&eccodes, &headers().map(encoded).concat(), &[14002, 14028, 12049]);
    assert_eq!(found, ["-250000", "", "", "1234500", "-7"].repeat(2));
}

#[test]
fn a_value_must_fit_the_version_that_is_written() {
    let mut report = synop();
    report.radiation[1].long_wave_radiation = Some(3_000_000);
    let reports = [report];
    assert!(encode(&Header::new().with_master_version(14), &reports).is_ok());
    assert_eq!(
        encode(&Header::new().with_master_version(13), &reports).unwrap_err().to_string(),
        "subset 1, field radiation[1].long_wave_radiation, descriptor 014002: \
         3000000 is outside the range -2048000 to 2046000"
    );
}

#[test]
fn a_version_that_lacks_the_sequence_is_refused() {
    let error = encode(&Header::new().with_master_version(13), &[wind(5.0)]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownDescriptor);
    assert_eq!(error.descriptor(), Some(D310077::DESCRIPTOR));
    assert!(error.reason().contains("version 13"), "{error}");
}

#[test]
#[cfg(feature = "all-sequences")]
fn a_header_that_names_no_version_gets_the_first_that_has_the_descriptors() {
    use bufr_typed::sequences::{D301134, D307095};
    use bufr_typed::{Descriptor, Encoder};

    let version = |bytes: Vec<u8>| only(&bytes).header().master_version();
    let (unnamed, mut encoder) = (Header::new(), Encoder::new());
    let balloon = [D301134 { envelope_size: Some(12.5), ..D301134::default() }];
    let bytes = encode(&unnamed, &balloon).unwrap();
    assert_eq!(decode::<D301134>(&bytes), balloon);
    assert_eq!(version(bytes), 45);
    assert_eq!(version(encoder.encode_grouped(&unnamed, &[D307095::default()]).unwrap()), 46);
    assert_eq!(version(encoder.encode_columns::<D301134>(&unnamed, 1, |_| {}).unwrap()), 45);
    let sensor_height = [Descriptor::new(0, 7, 77)];
    assert_eq!(version(encoder.encode_values(&unnamed, &sensor_height, [[-3]]).unwrap()), 45);
    assert_eq!(version(encode(&unnamed, &[radiation()]).unwrap()), 44);

    let named = |number| Header::new().with_master_version(number);
    assert_eq!(version(encode(&named(46), &balloon).unwrap()), 46);
    assert_eq!(encode(&named(44), &balloon).unwrap_err().kind(), ErrorKind::UnknownDescriptor);
}

#[test]
#[cfg(feature = "all-sequences")]
fn each_later_sequence_has_a_type_that_is_written_under_its_first_version() {
    use bufr_typed::sequences::*;

    fn version<T: bufr_typed::Sequence + Default + PartialEq + std::fmt::Debug>() -> u8 {
        let bytes = encode(&Header::new(), &[T::default()]).unwrap();
        assert!(is_compiled::<T>(&bytes));
        assert_eq!(decode::<T>(&bytes), [T::default()]);
        only(&bytes).header().master_version()
    }
    let of_45 = [
        version::<D301134>,
        version::<D302065>,
        version::<D310101>,
        version::<D310102>,
        version::<D310103>,
        version::<D311014>,
        version::<D312072>,
    ];
    let of_46 = [
        version::<D307095>,
        version::<D310104>,
        version::<D310105>,
        version::<D310106>,
        version::<D321040>,
    ];
    assert_eq!((of_45.map(|it| it()), of_46.map(|it| it())), ([45; 7], [46; 5]));
}
