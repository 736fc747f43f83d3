//! The generated types, as the crate's user sees them.

mod attributes;
mod flags;
mod released;
mod reuse;

use bufr_typed::{Decoder, Header, Sequence};

/// Encodes `record`, and gives the octets of the data section and the record decoded from them.
fn encoded<T: Sequence>(record: &T) -> (Vec<u8>, T) {
    let bytes = bufr_typed::encode(&Header::new(), std::slice::from_ref(record)).unwrap();
    let message = bufr_typed::messages(&bytes).next().unwrap().unwrap();
    (message.data().to_vec(), Decoder::new().decode(&message).unwrap().remove(0))
}
