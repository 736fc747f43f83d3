//! What the author of an unknown descriptor may have meant.

use super::{described, is_wmo, name_of};
use crate::bundled::BASE_VERSION;
use crate::sorting;
use crate::text::{Words, is_one_slip_from};
use crate::{Catalog, Descriptor, Diagnostic, SequenceRow, TableId, Tables};

pub(super) fn error(tables: &Tables, sequence: Descriptor, row: &SequenceRow) -> Diagnostic {
    let message = format!("unknown descriptor {} in sequence {sequence}", row.descriptor);
    let mut error = Diagnostic::error(&row.origin, message);
    error.notes.extend(elsewhere(row.descriptor));
    let define =
        if row.descriptor.f() == 0 { "add its row to Table B" } else { "add its rows to Table D" };
    let meant = named(tables, row).or_else(|| near(tables, row, sequence));
    error.with_hint(match meant {
        Some(meant) => format!("did you mean {}? If not, {define}", described(tables, meant)),
        None => define.to_owned(),
    })
}

/// For a descriptor typed on its own that `tables` lack: where it is, or what is near it.
pub fn why_unknown(tables: &Tables, descriptor: Descriptor) -> Option<String> {
    let row = SequenceRow::bare(descriptor, Default::default());
    elsewhere(descriptor).or_else(|| {
        Some(format!("did you mean {}?", described(tables, near(tables, &row, descriptor)?)))
    })
}

fn defines(tables: &Tables, descriptor: Descriptor) -> bool {
    tables.element(descriptor).is_some() || tables.sequence(descriptor).is_some()
}

/// Which master versions have the descriptor.
fn elsewhere(descriptor: Descriptor) -> Option<String> {
    if descriptor.is_local() {
        return None;
    }
    let catalog = Catalog::new();
    let has_it = |&version: &u8| defines(&catalog.select(TableId::new(version)).tables, descriptor);
    let versions: Vec<u8> = Catalog::bundled_versions().filter(has_it).collect();
    let (first, last) = (versions.first()?, versions.last()?);
    let lacking =
        if versions.contains(&BASE_VERSION) { "" } else { ", and not in the default version" };
    Some(match first == last {
        true => format!("{descriptor} is in master version {first}{lacking}"),
        false => format!("{descriptor} is in master versions {first} to {last}{lacking}"),
    })
}

/// The entries of the same table as `like`, each with whether it is WMO's.
fn entries(tables: &Tables, like: Descriptor) -> Vec<(Descriptor, bool)> {
    if like.f() == 0 {
        return tables.elements().map(|it| (it.descriptor, is_wmo(&it.origin))).collect();
    }
    let is_wmos = |rows: &[SequenceRow]| rows.first().is_some_and(|row| is_wmo(&row.origin));
    tables.sequences().map(|it| (it.descriptor, is_wmos(&it.rows))).collect()
}

/// The entry that has just the name in the row; of several, the nearest to the row's descriptor.
pub(super) fn named(tables: &Tables, row: &SequenceRow) -> Option<Descriptor> {
    let letters = |text: &str| -> String {
        text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
    };
    let wanted = Some(letters(&row.name)).filter(|it| !it.is_empty())?;
    let candidates = entries(tables, row.descriptor).into_iter().map(|(it, _)| it);
    candidates
        .filter(|&it| it != row.descriptor && letters(name_of(tables, it)) == wanted)
        .min_by_key(|&it| (!is_slip(it, row.descriptor), distance(it, row.descriptor)))
}

/// An entry that is one slip of the keyboard away and does not contradict the row's name.
/// The user's own entries come first, then two digits swapped, then the nearest in number.
pub(super) fn near(tables: &Tables, row: &SequenceRow, except: Descriptor) -> Option<Descriptor> {
    let words = Words::of(&row.name);
    let digits = |descriptor: Descriptor| {
        let mut digits = descriptor.to_string().into_bytes();
        sorting::sort(&mut digits);
        digits
    };
    let candidates = entries(tables, row.descriptor).into_iter().filter(|&(it, is_wmo)| {
        // A local descriptor is seldom a slip for one of WMO's, unless its name says so.
        let is_likely = !(is_wmo && row.descriptor.is_local() && row.name.is_empty());
        it != except
            && is_likely
            && is_slip(it, row.descriptor)
            && words.agree_with(&Words::of(name_of(tables, it)))
    });
    let rank = |&(it, is_wmo): &(Descriptor, bool)| {
        (is_wmo, digits(it) != digits(row.descriptor), distance(it, row.descriptor))
    };
    candidates.min_by_key(rank).map(|(it, _)| it)
}

fn is_slip(a: Descriptor, b: Descriptor) -> bool {
    a != b && is_one_slip_from(&a.to_string(), &b.to_string())
}

fn distance(a: Descriptor, b: Descriptor) -> u16 {
    a.to_bits().abs_diff(b.to_bits())
}
