//! Tables that an attribute names.

use bufr_typed::{Decoder, Descriptor, FromBufr, Header, Sequence};

bufr_typed::template! {
    #[bufr(tables = "tests/user/tables")]
    struct Road = 001015 012201;

    struct InParts = "0 12 101";
    struct NotInParts = "000001 000002 000003";
}

#[derive(FromBufr)]
#[bufr(sequence = Road, descriptors = 001015 012201, tables = "tests/user/tables")]
struct Surface {
    #[bufr(descriptor = 012201, unit = "K")]
    temperature: Option<f64>,
}

#[test]
fn a_type_of_other_tables_is_read_by_a_plain_decoder() {
    let road = Road { road_temperature: Some(271.5), ..Road::default() };
    let bytes = bufr_typed::encode(&Header::new(), &[road]).unwrap();
    let message = bufr_typed::messages(&bytes).next().unwrap().unwrap();
    assert_eq!(Decoder::new().decode::<Surface>(&message).unwrap()[0].temperature, Some(271.5));
}

#[test]
fn a_string_is_a_list_or_one_descriptor_in_parts() {
    assert_eq!(InParts::DESCRIPTORS, [Descriptor::new(0, 12, 101)]);
    assert_eq!(NotInParts::DESCRIPTORS, [1, 2, 3].map(|y| Descriptor::new(0, 0, y)));
}
