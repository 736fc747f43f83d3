//! The checks that look at sequences as a whole.
//!
//! The resolver stops at its first fault. To find them all, each faulty row is reported and then
//! replaced by a harmless one in a copy of the tables, and the resolver runs again.

mod dictated_values;
mod errors;
mod row_names;
mod trace;
mod unknown;
mod warnings;

use std::collections::BTreeSet;

use self::errors::ErrorSearch;
pub use self::unknown::why_unknown;
use crate::catalog::later;
use crate::model::{FieldKind, Length, Model, naming};
use crate::sorting;
use crate::tables::Entry;
use crate::{Catalog, Descriptor, Diagnostic, Diagnostics, Origin, SequenceEntry, Tables};

/// Every fault in the sequences that the user's tables add or change, and in those of WMO's
/// that use a changed entry.
pub fn user_tables(catalog: &Catalog) -> Diagnostics {
    let (tables, layers) = (catalog.build_tables(), catalog.user_layers());
    let own: BTreeSet<_> =
        layers.iter().flat_map(|user| user.layer.sequences.keys()).copied().collect();
    let elements: BTreeSet<_> =
        layers.iter().flat_map(|user| user.layer.elements.keys()).copied().collect();
    let removed = layers.iter().flat_map(|user| &user.layer.removed);
    let changed = own.iter().chain(&elements).chain(removed).copied().collect();

    let mut search = ErrorSearch::new(&tables, &own);
    let mut users = users_of(&tables, changed);
    // Tables that were written against version 44 need not suit the sequences of later ones.
    if catalog.base_version().is_none() {
        users.retain(|&it| !tables.sequence(it).is_some_and(later::is_later));
    }
    search.run(own.iter().copied().chain(users));
    let (mut diagnostics, repaired) = search.finish();
    // What WMO has approved is not the user's to mend.
    let drafts: BTreeSet<_> = own.iter().copied().filter(|&it| !is_approved(&tables, it)).collect();
    diagnostics.extend(warnings::on_elements(&tables, &elements));
    let mut of_rows = warnings::on_sequences(&tables, &drafts, &repaired);
    of_rows.extend(drafts.iter().flat_map(|&it| dictated_values::warnings(&tables, it)));
    of_rows.extend(row_names::mismatches(&tables, &drafts));
    let kept: Vec<_> = drafts.iter().flat_map(|&it| approved_rows(&tables, it)).collect();
    diagnostics.extend(of_rows.into_iter().filter(|it| !kept.contains(&&it.origin)));
    if catalog.base_version().is_none() {
        diagnostics.extend(drafts.iter().filter_map(|&it| warnings::on_later_entry(&tables, it)));
    }
    diagnostics.extend(naming::check(catalog));
    diagnostics.sort();
    diagnostics
}

/// Whether the sequence is WMO's, with the words that the bundled one has, if that has any.
fn is_approved(tables: &Tables, sequence: Descriptor) -> bool {
    let wmo = Tables::for_types();
    let (Some(own), Some(approved)) = (tables.sequence(sequence), wmo.sequence(sequence)) else {
        return false;
    };
    let mut rows = own.rows.iter().zip(&approved.rows);
    own.is_same_on_wire(approved)
        && (later::is_later(approved)
            || rows.all(|(a, b)| {
                a.annotation == b.annotation && (a.name.is_empty() || a.name == b.name)
            }))
}

/// The elements and nested sequences that an amended sequence uses just as WMO's does.
fn approved_rows(tables: &Tables, sequence: Descriptor) -> Vec<&Origin> {
    fn uses(entry: &SequenceEntry, descriptor: Descriptor) -> impl Iterator<Item = (&str, &str)> {
        let rows = entry.rows.iter().filter(move |row| row.descriptor == descriptor);
        rows.map(|row| (row.name.as_str(), row.annotation.as_str()))
    }
    let wmo = Tables::for_types();
    let (Some(own), Some(approved)) = (tables.sequence(sequence), wmo.sequence(sequence)) else {
        return Vec::new();
    };
    let rows = own.rows.iter().filter(|row| matches!(row.descriptor.f(), 0 | 3));
    let kept = rows.filter(|row| uses(own, row.descriptor).eq(uses(approved, row.descriptor)));
    kept.map(|row| &row.origin).collect()
}

/// Every error in these sequences and in those they contain.
pub fn sequences(tables: &Tables, sequences: impl IntoIterator<Item = Descriptor>) -> Diagnostics {
    let none = BTreeSet::new();
    let mut search = ErrorSearch::new(tables, &none);
    search.run(sequences);
    search.finish().0
}

/// The sequences that contain one of `entries`, at any depth.
pub fn users_of(tables: &Tables, entries: BTreeSet<Descriptor>) -> BTreeSet<Descriptor> {
    let mut uses: Vec<(Descriptor, Descriptor)> = (tables.sequences())
        .flat_map(|entry| entry.rows.iter().map(|row| (row.descriptor, entry.descriptor)))
        .collect();
    sorting::sort(&mut uses);
    let (mut users, mut left) = (BTreeSet::new(), Vec::from_iter(entries));
    while let Some(used) = left.pop() {
        let from_first = &uses[uses.partition_point(|it| it.0 < used)..];
        let of_used = from_first.iter().take_while(|it| it.0 == used);
        left.extend(of_used.map(|&(_, user)| user).filter(|&user| users.insert(user)));
    }
    users
}

/// The replications that can be decoded, but that no Rust type can stand for.
pub fn untypable(model: &Model) -> Diagnostics {
    let fields = model.records.iter().flat_map(|record| &record.fields);
    fields
        .filter(|it| {
            matches!(it.kind, FieldKind::List(Length::Derived, _)) && it.descriptor.f() == 1
        })
        .map(|it| unsettled(&it.row.as_ref().map(|row| row.origin.clone()).unwrap_or_default()))
        .collect()
}

fn unsettled(replication: &Origin) -> Diagnostic {
    let message = "this delayed replication changes the operators in force, \
                   so what follows depends on its count";
    Diagnostic::error(replication, message)
        .with_hint("cancel each operator on the side of the replication where it was opened")
}

fn is_wmo(origin: &Origin) -> bool {
    origin.file.starts_with(crate::bundled::SHOWN_ROOT)
}

/// An entry's descriptor, with its name if it has one.
fn described(tables: &Tables, descriptor: Descriptor) -> String {
    match name_of(tables, descriptor) {
        "" => descriptor.to_string(),
        name => format!("{descriptor} `{name}`"),
    }
}

fn name_of(tables: &Tables, descriptor: Descriptor) -> &str {
    let element = tables.element(descriptor).map(|entry| entry.name.as_str());
    element.or_else(|| Some(&tables.sequence(descriptor)?.title)).unwrap_or_default()
}
