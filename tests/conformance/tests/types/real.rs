//! `corpus/real`: files from operational centres, with old tables and more than one descriptor.

use std::collections::BTreeSet;
use std::fs;

use bufr_conformance::generated::IS_COMPLETE;
use bufr_conformance::rows::{Cell, Rows, assert_same, label};
use bufr_conformance::types::Type;
use bufr_test_support::shared;
use bufr_typed::untyped::{Item, Items};
use bufr_typed::{Decoder, Descriptor, messages};

use crate::{bufr_files, on_small_stack};

/// Each file that a type refuses and why, and each row that it reads under another descriptor.
const EXCEPTIONS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/types/exceptions.txt");

/// The untyped values of each place where `sequence` stands in Section 3.
fn find_untyped(items: Items<'_>, sequence: Descriptor, records: &mut Vec<Rows>) {
    for item in items {
        match item {
            Item::Sequence(group) if group.descriptor() == sequence => {
                let rows = records.push_mut(Rows::default());
                for value in group.items().values() {
                    let content = value.text().map_or(value.decimal().value(), |it| it.value());
                    rows.0.push((label(value.descriptor(), value.role()), content));
                }
            }
            Item::Replication(replication) => {
                replication.rounds().for_each(|round| find_untyped(round, sequence, records));
            }
            _ => {}
        }
    }
}

/// Takes out what a type read under other tables or operators cannot show: the width of a count,
/// associated fields from a 204 outside the sequence, and a row that WMO has since corrected.
fn reconcile(typed: &Rows, untyped: &mut Rows, corrected: &mut BTreeSet<(u32, u32)>) {
    let is_associated = |label: u32| label / 1000 == 204;
    let mut own = typed.0.iter().map(|(label, _)| *label).peekable();
    untyped.0.retain_mut(|(label, _)| {
        let Some(own) = own.next_if(|&own| is_associated(own) == is_associated(*label)) else {
            return !is_associated(*label);
        };
        if own != *label {
            corrected.insert((*label, own));
            *label = own;
        }
        true
    });
}

#[test]
fn typed_reads_equal_untyped_ones() {
    let Some(folder) = shared("corpus/real") else { return };
    on_small_stack(move || {
        let mut decoder = Decoder::new();
        let (mut all, mut typed, mut reads, mut compiled, mut refused) = (0, 0, 0, 0, 0);
        let mut exceptions = BTreeSet::new();
        for path in bufr_files(&folder) {
            let (name, bytes) = (path.file_name().unwrap().display(), fs::read(&path).unwrap());
            for message in messages(&bytes).map(Result::unwrap) {
                let descriptors: BTreeSet<_> = message.descriptors().collect();
                let kinds: Vec<_> = descriptors.into_iter().filter_map(Type::find).collect();
                all += 1;
                typed += usize::from(!kinds.is_empty());
                for kind in kinds {
                    let context = (&path, message.number(), kind.descriptor);
                    let found = match kind.read(&mut decoder, &message, &context) {
                        Ok(found) => found,
                        Err(error) => {
                            exceptions.insert(format!("refused: {name}: {}\n", error.reason()));
                            refused += 1;
                            continue;
                        }
                    };
                    let mut expected = Vec::new();
                    for subset in decoder.read(&message).unwrap().subsets() {
                        find_untyped(subset.items(), kind.descriptor, &mut expected);
                    }
                    let mut corrected = BTreeSet::new();
                    for (typed, untyped) in found.records.iter().zip(&mut expected) {
                        reconcile(typed, untyped, &mut corrected);
                    }
                    let version = message.header().master_version();
                    exceptions.extend(corrected.iter().map(|(old, new)| {
                        let sequence = kind.descriptor;
                        format!("read: {sequence} of version {version} has {old:06} for {new:06}\n")
                    }));
                    assert_same(&found.records, &expected, &context);
                    reads += 1;
                    compiled += usize::from(found.is_compiled);
                }
            }
        }
        println!("{typed} of {all} messages hold a generated sequence");
        println!("{reads} typed reads agree, {compiled} on the compiled path; {refused} refused");
        let exceptions: String = exceptions.into_iter().collect();
        let known = fs::read_to_string(EXCEPTIONS).unwrap();
        if IS_COMPLETE {
            assert!(reads > 0 && exceptions == known, "{EXCEPTIONS} would now be:\n{exceptions}");
        } else {
            assert!(exceptions.lines().all(|line| known.contains(line)), "{exceptions}");
        }
    });
}
