//! Views, structs and columns agree with the untyped values, and structs are written as those are.

#![no_main]

#[allow(clippy::all, missing_docs, unused_imports)]
mod generated {
    use bufr_conformance::rows::{Cell, Collect, NEW_REFERENCE, Rows, Table, Value};
    use bufr_conformance::types::{Flatten, Type};
    use bufr_typed::columns::Reading;

    bufr_typed::include_sequences!();
    include!(concat!(env!("OUT_DIR"), "/flatten.rs"));
}

use bufr_conformance::rows::{Cell, Rows, assert_same, label};
use bufr_conformance::types::{Codec, Type};
use bufr_fuzz::{catalog, check_error, low_limits};
use bufr_typed::untyped::{Item, Items};
use bufr_typed::{Decoder, Descriptor, Encoder, Message, messages};
use libfuzzer_sys::{fuzz_mutator, fuzz_target};

fn find_untyped(items: Items<'_>, sequence: Descriptor, records: &mut Vec<Rows>) {
    for item in items {
        match item {
            Item::Sequence(group) if group.descriptor() == sequence => {
                let rows = group.items().values().map(|value| {
                    let content = value.text().map_or(value.decimal().value(), |it| it.value());
                    (label(value.descriptor(), value.role()), content)
                });
                records.push(Rows(rows.collect()));
            }
            Item::Replication(replication) => {
                replication.rounds().for_each(|round| find_untyped(round, sequence, records));
            }
            _ => {}
        }
    }
}

/// A type has its own version's descriptors, and no associated fields from a 204 outside it.
fn reconcile(typed: &Rows, untyped: &mut Rows) {
    let is_associated = |label: u32| label / 1000 == 204;
    let mut own = typed.0.iter().map(|(label, _)| *label).peekable();
    untyped.0.retain_mut(|(label, _)| {
        let own = own.next_if(|&own| is_associated(own) == is_associated(*label));
        *label = own.unwrap_or(*label);
        own.is_some() || !is_associated(*label)
    });
}

fn compare(kind: &Type, codec: &mut Codec, message: &Message<'_>) {
    let records = match kind.read(&mut codec.decoder, message, &kind.descriptor) {
        Ok(agreed) => agreed.records,
        Err(error) => return check_error(&error),
    };
    let (mut untyped, mut expected) = (unlimited(), Vec::new());
    let data = untyped.read(message).unwrap();
    data.subsets().for_each(|it| find_untyped(it.items(), kind.descriptor, &mut expected));
    records.iter().zip(&mut expected).for_each(|(typed, untyped)| reconcile(typed, untyped));
    assert_same(&records, &expected, &(kind.descriptor, "typed against untyped"));

    let is_alone = message.descriptors().eq([kind.descriptor]) && !records.is_empty();
    for compresses in [false, true] {
        let header = message.header().clone().with_compression(compresses);
        let written = (kind.reencode)(codec, message, 0..records.len(), &header);
        if is_alone {
            // Records go through the quick encoder, and untyped values through the checking one.
            match (&written, &codec.encoder.encode_data(&header, &data)) {
                (Ok(typed), Ok(untyped)) if records.len() == data.subsets().len() => {
                    assert_eq!(typed.len(), untyped.len());
                }
                (Err(error), Ok(_)) => panic!("only the typed encoder refuses: {error}"),
                _ => {}
            }
        }
        // Operators around the sequence can give values that it rounds when it stands alone.
        let is_exact = message.descriptors().all(|it| it.f() != 2 && it.x() != 40) || is_alone;
        match written {
            Ok(bytes) if is_exact => {
                let context = (kind.descriptor, "read back", compresses);
                let again = kind.read_back(&mut unlimited(), &bytes, &context);
                assert_same(&again, &records, &context);
            }
            Ok(_) => {}
            Err(error) => check_error(&error),
        }
    }
}

fn unlimited() -> Decoder {
    Decoder::new().with_catalog(catalog())
}

fuzz_target!(|file: &[u8]| {
    let decoder = Decoder::new().with_catalog(catalog()).with_limits(low_limits());
    let mut codec = Codec { decoder, encoder: Encoder::new().with_catalog(catalog()) };
    for message in messages(file).flatten().filter(|it| it.embedded_tables().is_none()).take(3) {
        for kind in generated::TYPES {
            if message.descriptors().any(|it| it == kind.descriptor) {
                compare(kind, &mut codec, &message);
            }
        }
    }
});

fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    bufr_fuzz::mutate(buffer, size, max_size, seed)
});
