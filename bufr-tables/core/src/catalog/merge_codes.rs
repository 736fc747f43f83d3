//! Joins a user's code and flag tables to WMO's.

use super::code_faults::{faults, figure_range};
use super::merge::{AMEND_HINT, Merger, is_bundled};
use crate::read::as_one;
use crate::sorting;
use crate::text::{has_same_letters, is_worded_alike};
use crate::{
    CodeEntry, CodeTable, Descriptor, Diagnostic, Element, ElementKind, Layer, Origin, Severity,
    Tables, bundled,
};

/// Leaves in `read` the tables that take effect, each whole, and moves repeats to `restated`.
pub(super) fn merge(read: &mut Layer, restated: &mut Layer, merger: &mut Merger) {
    let below = merger.below;
    for (descriptor, table) in std::mem::take(&mut read.code_tables) {
        let Some(origin) = table.entries.first().map(|entry| entry.origin.clone()) else {
            continue;
        };
        let own = read.elements.get(&descriptor);
        let Some(element) = own.or(below.element(descriptor)) else {
            if !read.faulty.contains(&descriptor) {
                merger.diagnostics.extend(lacks_element(descriptor, &origin));
            }
            read.code_tables.insert(descriptor, table);
            continue;
        };
        let old = below.code_table(descriptor).filter(|_| is_same_quantity(element, below));

        let is_known = |entry: &CodeEntry| {
            let is_resized =
                below.element(descriptor).is_some_and(|old| old.width != element.width);
            !is_resized && old.is_some_and(|old| old.entries.iter().any(|e| is_same_row(e, entry)))
        };
        for mut fault in faults(element, &table, &is_known) {
            // A release's own slips are not for the user to mend.
            if merger.is_release && own.is_none() {
                if fault.severity == Severity::Warning {
                    continue;
                }
                fault.severity = Severity::Warning;
            }
            merger.diagnostics.push(fault);
        }

        let table = match old {
            None => table,
            Some(old) => {
                let rows = changed_rows(descriptor, &table, old, merger);
                if rows.is_empty() && own.is_none() {
                    restated.code_tables.insert(descriptor, table);
                    continue;
                }
                joined(&clipped(old, element), rows)
            }
        };
        read.code_tables.insert(descriptor, clipped(&table, element));
    }

    // An element that is resized or given another use cannot keep its table as it is.
    for (&descriptor, element) in &read.elements {
        if let Some(old) = below.code_table(descriptor)
            && !read.code_tables.contains_key(&descriptor)
            && matches!(element.kind, ElementKind::Code | ElementKind::Flags)
        {
            let is_kept = is_same_quantity(element, below);
            let table = if is_kept { clipped(old, element) } else { CodeTable::default() };
            read.code_tables.insert(descriptor, table);
        }
    }
}

/// Whether `element` is the one that `below` has, if perhaps resized, and not another in its place.
fn is_same_quantity(element: &Element, below: &Tables) -> bool {
    let old = below.element(element.descriptor);
    old.is_some_and(|old| old.kind == element.kind && is_worded_alike(&old.name, &element.name))
}

/// An error, unless the table may be for an element of bundled local tables or another version.
fn lacks_element(descriptor: Descriptor, origin: &Origin) -> Option<Diagnostic> {
    let locals =
        bundled::locals().iter().map(|&(_, folder)| Tables::default().with_bundled(folder));
    let masters = bundled::versions().iter().filter_map(|&version| bundled::master(version));
    let is_bundled = locals.chain(masters).any(|tables| tables.element(descriptor).is_some());
    let message = format!("unknown descriptor {descriptor}: its code table has no element");
    let mut fault = Diagnostic::error(origin, message).with_hint("add its row to Table B");
    if is_bundled {
        fault.severity = Severity::Warning;
        fault.notes.push("only another version's or a centre's tables define it".to_owned());
    }
    Some(fault)
}

/// The rows of `new` that change `old`, having reported those that may not.
fn changed_rows(
    descriptor: Descriptor,
    new: &CodeTable,
    old: &CodeTable,
    merger: &mut Merger,
) -> Vec<CodeEntry> {
    // From one release to the next WMO mends spellings, which changes no meaning.
    let is_same = if merger.is_release { is_worded_alike } else { has_same_letters };
    let (mut rows, mut errors) = (Vec::new(), Vec::new());
    for entry in &new.entries {
        let mut overlapped = old.entries.iter().filter(|other| overlap(entry, other));
        if overlapped.clone().any(|other| is_same_row(other, entry)) {
            continue;
        }
        match overlapped.find(|other| !other.is_unassigned()) {
            _ if merger.source.amends => rows.push(entry.clone()),
            None => rows.push(entry.clone()),
            // An older list of what was reserved takes nothing away.
            Some(_) if entry.is_unassigned() => {}
            Some(other)
                if other.figures == entry.figures && is_same(&other.meaning, &entry.meaning) => {}
            Some(_) if merger.is_release => merger.unapplied.push(entry.origin.clone()),
            Some(other) => {
                let figure = entry.figures.start().max(other.figures.start());
                let owner = if is_bundled(&other.origin) { "WMO's" } else { "the earlier" };
                let message = format!(
                    "figure {figure} of {descriptor} changes {owner} entry without `amend`"
                );
                let error = Diagnostic::error(&entry.origin, message)
                    .with_note(format!("{owner} is `{}`, at {}", other.meaning, other.origin))
                    .with_note(format!("yours is `{}`", entry.meaning))
                    .with_hint(format!("take a reserved figure or, to replace it, {AMEND_HINT}"));
                errors.push(error);
            }
        }
    }
    merger.diagnostics.extend(as_one(errors));
    rows
}

/// `old` with `rows` in place of whatever they cover, in order of figure.
fn joined(old: &CodeTable, mut rows: Vec<CodeEntry>) -> CodeTable {
    sorting::sort_by_key(&mut rows, |row| *row.figures.start());
    let mut entries = Vec::new();
    for entry in &old.entries {
        let mut next = Some(*entry.figures.start());
        let mut keep = |figures| entries.push(CodeEntry { figures, ..entry.clone() });
        for row in rows.iter().filter(|row| overlap(row, entry)) {
            if let Some(first) = next.filter(|first| first < row.figures.start()) {
                keep(first..=row.figures.start() - 1);
            }
            next = row.figures.end().checked_add(1);
        }
        if let Some(first) = next.filter(|first| first <= entry.figures.end()) {
            keep(first..=*entry.figures.end());
        }
    }
    entries.append(&mut rows);
    sorting::sort_by_key(&mut entries, |entry| *entry.figures.start());
    CodeTable { entries, ..CodeTable::default() }
}

/// `table` cut to the figures that `element` can hold.
fn clipped(table: &CodeTable, element: &Element) -> CodeTable {
    let (lowest, highest) = figure_range(element).into_inner();
    let entries = table.entries.iter().filter_map(|entry| {
        let figures = lowest.max(*entry.figures.start())..=highest.min(*entry.figures.end());
        // A bundled table's missing value was all ones at its old width.
        let is_stale = entry.is_missing()
            && is_bundled(&entry.origin)
            && *figures.end() < highest
            && element.kind == ElementKind::Code
            && (figures.end() + 1).is_power_of_two();
        (!figures.is_empty() && !is_stale).then(|| CodeEntry { figures, ..entry.clone() })
    });
    CodeTable { entries: entries.collect(), ..CodeTable::default() }
}

fn overlap(a: &CodeEntry, b: &CodeEntry) -> bool {
    a.figures.start() <= b.figures.end() && b.figures.start() <= a.figures.end()
}

fn is_same_row(a: &CodeEntry, b: &CodeEntry) -> bool {
    a.figures == b.figures && a.meaning.eq_ignore_ascii_case(&b.meaning)
}
