//! `corpus/sequences`: random values in nearly every sequence, with ecCodes' reading of them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::sync::OnceLock;

use bufr_conformance::generated::TYPES;
use bufr_conformance::rows::{NEW_REFERENCE, Rows};
use bufr_conformance::types::{Codec, Type};
use bufr_test_support::{PrintedSubset, eccodes, parse_values, shared};
use bufr_typed::{Descriptor, ErrorKind, Message, messages};

use crate::{bufr_files, on_small_stack};

/// `worked.rs` has bits worked from the rules for each of these.
const NOT_IN_THE_CORPUS: [&str; 9] =
    ["300002", "300003", "300004", "300010", "300015", "300016", "313041", "313042", "313043"];

/// In compressed data six zero bits follow each new reference (operator 203), which ecCodes does
/// not expect. `worked.rs` checks these sequences against the rule instead.
const NOT_COMPRESSED_AS_ECCODES_DOES: [&str; 4] = ["306044", "306045", "306046", "306048"];

/// A file's bytes, and the expected subsets of each of its messages.
type File = (Vec<u8>, Vec<Vec<PrintedSubset>>);

fn load(path: &Path) -> File {
    let mut printed = Vec::new();
    let packed = fs::read(path.with_added_extension("expected.xz")).unwrap();
    lzma_rs::xz_decompress(&mut packed.as_slice(), &mut printed).unwrap();
    (fs::read(path).unwrap(), parse_values(str::from_utf8(&printed).unwrap()))
}

/// Calls `check` with each message that has a type, and the expected values of its subsets.
fn for_each_message(folder: &Path, mut check: impl FnMut(&Type, &Message<'_>, &[PrintedSubset])) {
    static FILES: OnceLock<Vec<File>> = OnceLock::new();
    for (bytes, expected) in
        FILES.get_or_init(|| bufr_files(folder).iter().map(|it| load(it)).collect())
    {
        assert_eq!(messages(bytes).count(), expected.len());
        for (message, expected) in messages(bytes).zip(expected) {
            let message = message.unwrap();
            if let Some(kind) = Type::of_wmo(message.descriptors().next().unwrap()) {
                check(kind, &message, expected);
            }
        }
    }
}

fn assert_printed_as(records: &[Rows], expected: &[PrintedSubset], sequence: Descriptor) {
    assert_eq!(records.len(), expected.len(), "the subsets of {sequence}");
    for (rows, expected) in records.iter().zip(expected) {
        let mut rows = rows.0.iter().filter(|(label, _)| *label != NEW_REFERENCE);
        for (at, (label, printed)) in expected.iter().enumerate() {
            let row = rows.next();
            assert!(
                row.is_some_and(|row| row.0 == *label && row.1.is_printed_as(printed)),
                "{sequence}, row {at}: {row:?} is not {label:06} {printed:?}"
            );
        }
        assert_eq!(rows.next(), None, "{sequence} has more values than expected");
    }
}

#[test]
fn every_message_reads_as_expected() {
    let Some(folder) = shared("corpus/sequences") else { return };
    on_small_stack(move || {
        let mut codec = Codec::default();
        let mut unseen: BTreeSet<_> = TYPES.iter().map(|it| it.descriptor.to_string()).collect();
        let (mut count, mut values) = (0, 0);
        for_each_message(&folder, |kind, message, expected| {
            let found = kind.read(&mut codec.decoder, message, &kind.descriptor).unwrap();
            assert_printed_as(&found.records, expected, kind.descriptor);
            unseen.remove(&kind.descriptor.to_string());
            count += 1;
            values += expected.iter().map(Vec::len).sum::<usize>();
        });
        println!("{count} messages, {values} values");
        unseen.retain(|it| !NOT_IN_THE_CORPUS.contains(&it.as_str()));
        assert!(unseen.is_empty(), "the corpus lacks {unseen:?}");
    });
}

#[test]
fn eccodes_reads_what_is_encoded_uncompressed() {
    reencode_for_eccodes(false);
}

#[test]
fn eccodes_reads_what_is_encoded_compressed() {
    reencode_for_eccodes(true);
}

fn reencode_for_eccodes(compresses: bool) {
    let (Some(folder), Some(eccodes)) = (shared("corpus/sequences"), eccodes()) else {
        return;
    };
    let (mut codec, mut file, mut written) = (Codec::default(), Vec::new(), Vec::new());
    for_each_message(&folder, |kind, message, expected| {
        let header = message.header().clone().with_compression(compresses);
        let mut parts = Vec::new();
        parts.push(0..expected.len());
        while let Some(part) = parts.pop() {
            let bytes = match (kind.reencode)(&mut codec, message, part.clone(), &header) {
                Err(error) if error.kind() == ErrorKind::NotCompressible && part.len() > 1 => {
                    assert!(!message.header().is_compressed(), "{}: {error}", kind.descriptor);
                    parts.extend(part.map(|subset| subset..subset + 1));
                    continue;
                }
                outcome => outcome.unwrap_or_else(|error| panic!("{}: {error}", kind.descriptor)),
            };
            let found = kind.read_back(&mut codec.decoder, &bytes, &kind.descriptor);
            assert_printed_as(&found, &expected[part.clone()], kind.descriptor);
            file.extend(bytes);
            written.push((kind.descriptor.to_string(), expected[part].to_vec()));
        }
    });

    let found = eccodes.values(&file);
    assert_eq!(found.len(), written.len());
    let mut differences = BTreeMap::new();
    for (found, (name, mut expected)) in found.into_iter().zip(written) {
        let labels = expected.iter_mut().flatten().map(|(label, _)| label);
        labels.filter(|label| **label / 1000 == 204).for_each(|label| *label = 204_000);
        if found != expected {
            let mut pairs = found.iter().flatten().zip(expected.iter().flatten());
            differences.insert(name, format!("{:?}", pairs.find(|(a, b)| a != b)));
        }
    }
    let has_type = |name: &&str| Type::find(name.parse().unwrap()).is_some();
    let known = NOT_COMPRESSED_AS_ECCODES_DOES.into_iter().filter(|it| compresses && has_type(it));
    assert!(differences.keys().eq(known), "ecCodes reads other values for {differences:#?}");
}
