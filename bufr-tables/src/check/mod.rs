//! The checks that need sequences resolved.

use bufr_runtime::Limits;

use crate::model::{FieldKind, Length, Model};
use crate::resolve::{Fault, resolve};
use crate::{Catalog, Diagnostic, Diagnostics, Origin, Tables};

/// Every fault in the sequences that the user's tables add or change.
pub fn user_tables(catalog: &Catalog) -> Diagnostics {
    let (tables, mut diagnostics) = (catalog.build_tables(), Diagnostics::default());
    for user in catalog.user_layers() {
        for &sequence in user.layer.sequences.keys() {
            if let Err(fault) = resolve(&tables, &[sequence], &Limits::default()) {
                diagnostics.push(unresolved(&tables, &fault));
            }
        }
    }
    diagnostics
}

/// A resolver's fault, at its row.
pub fn unresolved(tables: &Tables, fault: &Fault) -> Diagnostic {
    let row =
        fault.path.last().and_then(|&(sequence, row)| tables.sequence(sequence)?.rows.get(row));
    Diagnostic::error(row.map_or(&Origin::default(), |row| &row.origin), fault.error.to_string())
}

/// The replications that can be decoded, but that no Rust type can stand for.
pub fn untypable(model: &Model) -> Diagnostics {
    let mut diagnostics = Diagnostics::default();
    for field in model.records.iter().flat_map(|record| &record.fields) {
        if matches!(field.kind, FieldKind::List(Length::Derived, _)) && field.descriptor.f() == 1 {
            let origin = field.row.as_ref().map(|row| row.origin.clone()).unwrap_or_default();
            let message = "this delayed replication changes the operators in force, so what follows depends on its count";
            let hint = "cancel each operator on the side of the replication where it was opened";
            diagnostics.push(Diagnostic::error(&origin, message).with_hint(hint));
        }
    }
    diagnostics
}
