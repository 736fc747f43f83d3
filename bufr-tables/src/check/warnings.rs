//! Warnings: what is legal, but would trouble those who use the sequence.

use std::collections::{BTreeMap, BTreeSet};

use bufr_runtime::Coding;
use bufr_runtime::layout::{Kind, Leaf, Repr, Role};

use bufr_runtime::rules::ASSOCIATED_FIELD_SIGNIFICANCE;

use super::errors::Repaired;
use super::trace::{self, Visit};
use super::{described, is_wmo};
use crate::bundled::BASE_VERSION;
use crate::catalog::later;
use crate::resolve::{Annotation, read_annotation};
use crate::{Descriptor, Diagnostic, Element, ElementKind, SequenceEntry, SequenceRow, Tables};

const SIGNIFICANCE_QUALIFIERS: u8 = 8;
const GENERATING_APPLICATION: Descriptor = Descriptor::new(0, 1, 32);

pub(super) fn on_elements(tables: &Tables, own: &BTreeSet<Descriptor>) -> Vec<Diagnostic> {
    let warning = |element: &Element| {
        let (fault, hint) = if lacks_table(tables, element) {
            (
                "has no code or flag table",
                "list its figures in a file with the columns FXY,CodeFigure,EntryName_en",
            )
        } else if outgrows_a_double(element) {
            (
                "has more digits than its Rust type, f64, keeps",
                "take fewer bits, or scale 0 and a smaller unit; reading without a type is exact",
            )
        } else {
            return None;
        };
        let message = format!("{} {fault}", described(tables, element.descriptor));
        Some(Diagnostic::warning(&element.origin, message).with_hint(hint))
    };
    own.iter().filter_map(|&it| tables.element(it)).filter_map(warning).collect()
}

/// An element proposed for WMO's range needs its figures published with it.
fn lacks_table(tables: &Tables, element: &Element) -> bool {
    matches!(element.kind, ElementKind::Code | ElementKind::Flags)
        && !element.descriptor.is_local()
        && Tables::for_types().element(element.descriptor).is_none()
        && !element.unit.to_lowercase().contains("common")
        && !is_centre_defined(element)
        && tables.code_table(element.descriptor).is_none()
}

fn outgrows_a_double(element: &Element) -> bool {
    if element.kind != ElementKind::Number {
        return false;
    }
    let coding = Coding::new(element.width, element.scale, element.reference);
    let leaf = Leaf::new(element.descriptor, Role::Element, Kind::Number, coding);
    let (least, greatest) = leaf.digit_range();
    leaf.repr() == Repr::F64 && least.abs().max(greatest) > 1 << (f64::MANTISSA_DIGITS - 1)
}

pub(super) fn on_sequences(
    tables: &Tables,
    own: &BTreeSet<Descriptor>,
    repaired: &Repaired,
) -> Vec<Diagnostic> {
    let entries: Vec<_> = own.iter().filter_map(|&it| tables.sequence(it)).collect();
    let mut warnings = Vec::new();
    for entry in &entries {
        for index in 0..entry.rows.len() {
            warnings.extend(on_entry_used(tables, entry, &entry.rows[index]));
            if !tables.is_faulty(entry.descriptor) {
                warnings.extend(on_neighbours(&entry.rows, index));
            }
        }
    }

    // An inner sequence may leave it to the outer one to cancel what it opens.
    let parts = entries.iter().filter_map(|it| repaired.tables.sequence(it.descriptor));
    let inner: BTreeSet<_> = parts.flat_map(|it| &it.rows).map(|row| row.descriptor).collect();
    let mut by_row = BTreeMap::new();
    for &root in own.difference(&inner).filter(|it| repaired.resolved.contains(it)) {
        let visits = trace::rows(&repaired.tables, root, &[]);
        let mut found = centre_defined(tables, &visits);
        // The row that could not be read may be the one that cancels.
        if !visits.iter().any(|visit| tables.is_faulty(visit.row_id.0)) {
            found
                .extend(trace::open_operators(&visits).iter().map(|it| (*it, left_open(root, it))));
            found.extend(uncancelled(tables, root, &visits));
        }
        for (visit, warning) in found {
            let key = (warning.origin.file.clone(), warning.origin.line, visit.row.descriptor);
            by_row.entry(key).or_insert_with(|| with_source(warning, &visit));
        }
    }
    warnings.extend(by_row.into_values());
    warnings
}

/// A sequence that needs more than version 44, although no other version was named.
pub(super) fn on_later_entry(tables: &Tables, sequence: Descriptor) -> Option<Diagnostic> {
    let is_wmos = |row: &&SequenceRow| {
        let (element, sequence) = (tables.element(row.descriptor), tables.sequence(row.descriptor));
        element.is_some_and(|it| is_wmo(&it.origin)) || sequence.is_some_and(later::is_later)
    };
    let rows = tables.sequence(sequence)?.rows.iter().filter(is_wmos);
    let needs = rows.filter_map(|row| {
        Some((tables.needed_version(&[row.descriptor], BASE_VERSION)?.version, row))
    });
    let (version, row) = needs.min_by_key(|&(version, _)| std::cmp::Reverse(version))?;
    let message = format!(
        "{} came with master version {version}, which messages of {sequence} will declare",
        described(tables, row.descriptor)
    );
    let hint = format!(
        "if that is meant, name the version: `--master-version {version}`, or `.master_version({version})` in build.rs"
    );
    Some(Diagnostic::warning(&row.origin, message).with_hint(hint))
}

/// Says where the row at fault is, if it is inside a sequence of WMO's.
fn with_source(warning: Diagnostic, visit: &Visit<'_>) -> Diagnostic {
    if !is_wmo(&visit.row.origin) {
        return warning;
    }
    warning
        .with_note(format!("{} comes with WMO's sequence {}", visit.row.descriptor, visit.row_id.0))
}

fn on_entry_used(tables: &Tables, user: &SequenceEntry, row: &SequenceRow) -> Option<Diagnostic> {
    let (element, sequence) = (tables.element(row.descriptor), tables.sequence(row.descriptor));
    let is_deprecated = element.map(|it| it.deprecated).or(sequence.map(|it| it.deprecated))?;
    let name = described(tables, row.descriptor);
    let (message, hint) = if is_deprecated && !user.deprecated {
        (
            format!("{name} is deprecated"),
            "it still decodes, but new sequences should not use it; `bufr tables search` finds others",
        )
    } else if row.descriptor.is_local() && !user.descriptor.is_local() {
        (
            format!("{name} is local, but sequence {} is in WMO's range", user.descriptor),
            "each centre defines local descriptors differently: give both a local number, or neither",
        )
    } else {
        return None;
    };
    Some(Diagnostic::warning(&row.origin, message).with_hint(hint))
}

fn on_neighbours(rows: &[SequenceRow], index: usize) -> Option<Diagnostic> {
    let (row, next) = (&rows[index], rows.get(index + 1).map(|row| row.descriptor));
    let fxy = row.descriptor;
    let (message, hint) = match (fxy.f(), fxy.x(), fxy.y()) {
        (1, 0, _) => (
            format!("replication {fxy} replicates no descriptors"),
            "in 1XXYYY, XX is the number of descriptors and YYY the number of times".to_owned(),
        ),
        (1, x, 1..) if next.is_some_and(Descriptor::can_be_count) => (
            format!("replication {fxy} is fixed, but a count follows it"),
            format!("did you mean the delayed replication {}?", Descriptor::new(1, x, 0)),
        ),
        (2, 4, 1..) if next != Some(ASSOCIATED_FIELD_SIGNIFICANCE) => (
            format!("nothing says what the associated field of {fxy} means"),
            format!("put {ASSOCIATED_FIELD_SIGNIFICANCE} in the next row"),
        ),
        _ => return None,
    };
    Some(Diagnostic::warning(&row.origin, message).with_hint(hint))
}

fn is_centre_defined(element: &Element) -> bool {
    let unit = element.unit.to_lowercase();
    element.kind != ElementKind::Number && unit.contains("defined") && unit.contains("cent")
}

fn centre_defined<'a>(tables: &Tables, visits: &[Visit<'a>]) -> Vec<(Visit<'a>, Diagnostic)> {
    let warning = |visit: &Visit<'a>| {
        let fxy =
            tables.element(visit.row.descriptor).filter(|it| is_centre_defined(it))?.descriptor;
        let message = format!(
            "{} has a centre-defined code table, so no other centre can tell what its figures mean",
            described(tables, fxy)
        );
        let hint = match fxy {
            GENERATING_APPLICATION => {
                "use 001044 `Standard generating application`, as 310077 does"
            }
            _ => "use an element whose code table is published",
        };
        Some((*visit, Diagnostic::warning(&visit.blamed.origin, message).with_hint(hint)))
    };
    visits.iter().filter_map(warning).collect()
}

fn left_open(root: Descriptor, visit: &Visit<'_>) -> Diagnostic {
    let fxy = visit.row.descriptor;
    let hint = match fxy.x() {
        6 => "put the element that it announces in the next row".to_owned(),
        x => format!(
            "cancel it with {}, or it also changes whatever follows the sequence",
            Descriptor::new(2, x, 0)
        ),
    };
    let message = format!("operator {fxy} is left open at the end of sequence {root}");
    Diagnostic::warning(&visit.blamed.origin, message).with_hint(hint)
}

/// Whether a qualifier with this figure, or an unknown one, makes the values after it other than
/// they seem: means, forecasts, statistics or uncertainties. WMO's sequences commonly leave any other
/// in force, as it states a plain fact such as the type of surface.
fn alters_values(qualifier: Descriptor, figure: Option<i32>) -> bool {
    match qualifier.y() {
        21 => figure.is_none_or(|it| matches!(it, 2..=16 | 27)),
        23 | 24 | 92 => true,
        _ => false,
    }
}

fn is_qualifier(row: &SequenceRow) -> bool {
    (row.descriptor.f(), row.descriptor.x()) == (0, SIGNIFICANCE_QUALIFIERS)
}

fn uncancelled<'a>(
    tables: &Tables,
    root: Descriptor,
    visits: &[Visit<'a>],
) -> Vec<(Visit<'a>, Diagnostic)> {
    let mut set = BTreeMap::new();
    let mut seen = BTreeSet::new();
    for visit in visits.iter().filter(|visit| is_qualifier(visit.row)) {
        let fxy = visit.row.descriptor;
        let is_first = seen.insert(fxy);
        let sets = match read_annotation(&visit.row.annotation) {
            Annotation::Dictates(figure, _) => alters_values(fxy, Some(figure)),
            Annotation::Cancels => false,
            // Where the rows do not say, a later one is taken to cancel.
            Annotation::Other => is_first && alters_values(fxy, None),
        };
        set.insert(fxy, Some(*visit).filter(|_| sets && !is_wmo(&visit.row.origin)));
    }
    let warning = |visit: Visit<'a>| {
        let fxy = visit.row.descriptor;
        let message = format!("qualifier {} is set and never cancelled", described(tables, fxy));
        let warning = Diagnostic::warning(&visit.row.origin, message)
            .with_note(format!("it qualifies every later value, also after the end of {root}"))
            .with_hint(format!("after the values that it is for, add {fxy} again, described as `Set to missing (cancel)`"));
        (visit, warning)
    };
    set.into_values().flatten().map(warning).collect()
}
