//! `decode_into`, whose vector may hold anything beforehand.

use bufr_typed::sequences::{D307080, D310077};
use bufr_typed::{Decoder, Header, Sequence, encode};

use crate::{headers, only, synop, wind};

/// Reads each batch over every other.
fn check<T: Sequence>(headers: &[Header<'_>], batches: &[Vec<T>]) {
    let mut decoder = Decoder::new();
    for (header, batch) in headers.iter().flat_map(|it| batches.iter().map(move |to| (it, to))) {
        let bytes = encode(header, batch).unwrap();
        for mut records in batches.iter().cloned() {
            decoder.decode_into(&only(&bytes), &mut records).unwrap();
            assert_eq!(&records, batch);
        }
    }
}

#[test]
fn nothing_is_left_of_what_the_vector_held() {
    let with = |images, version: &str| {
        let mut wind = D310077 { software_version: Some(version.into()), ..wind(7.5) };
        wind.images.resize(images, Default::default());
        wind.images.iter_mut().for_each(|image| image.pressure = Some(1000 * images as i32));
        wind
    };
    let batches = [
        vec![],
        vec![D310077::default()],
        vec![with(3, "v1"), with(3, "v1.1"), with(3, "")],
        vec![with(1, "v1.1"); 150],
        vec![with(2, "v"), with(2, "v1 1")],
    ];
    check(&headers(), &batches);

    let headers = [headers(), headers().map(|header| header.with_master_version(13))].concat();
    check(&headers, &[vec![synop(); 2], vec![D307080::default(); 3]]);
}

#[test]
fn an_error_leaves_the_vector_empty() {
    let (bytes, mut winds) = (encode(&Header::new(), &[synop()]).unwrap(), vec![wind(1.0)]);
    assert!(Decoder::new().decode_into(&only(&bytes), &mut winds).is_err());
    assert_eq!(winds, []);
}
