//! Checks a user's code and flag tables against their elements, and joins them to WMO's.

use std::ops::RangeInclusive;

use super::admit::{AMEND_HINT, Admission, is_bundled};
use super::bundle;
use crate::wording::{has_same_letters, is_worded_alike};
use crate::{
    CodeEntry, CodeTable, Descriptor, Diagnostic, Element, ElementKind, Layer, Origin, Severity,
    Tables,
};

/// Leaves in `read` the tables that take effect, each whole, and moves repeats to `restated`.
pub(super) fn admit(read: &mut Layer, restated: &mut Layer, admission: &mut Admission) {
    let below = admission.below;
    for (descriptor, table) in std::mem::take(&mut read.code_tables) {
        let Some(origin) = table.entries.first().map(|entry| entry.origin.clone()) else {
            continue;
        };
        let own = read.elements.get(&descriptor);
        let Some(element) = own.or(below.element(descriptor)) else {
            if !read.faulty.contains(&descriptor) {
                admission.diagnostics.extend(lacks_element(descriptor, &origin));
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
            if admission.is_release && own.is_none() {
                if fault.severity == Severity::Warning {
                    continue;
                }
                fault.severity = Severity::Warning;
            }
            admission.diagnostics.push(fault);
        }

        let table = match old {
            None => table,
            Some(old) => {
                let rows = accepted(descriptor, &table, old, admission);
                if rows.is_empty() && own.is_none() {
                    restated.code_tables.insert(descriptor, table);
                    continue;
                }
                joined(&fitted(old, element), rows)
            }
        };
        read.code_tables.insert(descriptor, fitted(&table, element));
    }

    // An element that is resized or given another use cannot keep its table as it is.
    for (&descriptor, element) in &read.elements {
        if let Some(old) = below.code_table(descriptor)
            && !read.code_tables.contains_key(&descriptor)
            && matches!(element.kind, ElementKind::Code | ElementKind::Flags)
        {
            let is_kept = is_same_quantity(element, below);
            let table = if is_kept { fitted(old, element) } else { CodeTable::default() };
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
    let locals = bundle::locals().iter().map(|&(_, folder)| Tables::default().with_bundled(folder));
    let masters = bundle::versions().iter().filter_map(|&version| bundle::master(version));
    let is_bundled = locals.chain(masters).any(|tables| tables.element(descriptor).is_some());
    let message = format!("unknown descriptor {descriptor}: its code table has no element");
    let mut fault = Diagnostic::error(origin, message).with_hint("add its row to Table B");
    if is_bundled {
        fault.severity = Severity::Warning;
        fault.notes.push("only another version's or a centre's tables define it".to_owned());
    }
    Some(fault)
}

/// The figures that an element's bits can hold, or the numbers of those bits.
fn fitting(element: &Element) -> RangeInclusive<u64> {
    match element.kind {
        ElementKind::Flags if element.width == 1 => 0..=1,
        ElementKind::Flags => 1..=element.width.into(),
        _ => 0..=u64::MAX >> 64_u16.saturating_sub(element.width).min(63),
    }
}

/// The faults of a table's rows, passing over those that `is_known`.
pub(crate) fn faults(
    element: &Element,
    table: &CodeTable,
    is_known: &dyn Fn(&CodeEntry) -> bool,
) -> Vec<Diagnostic> {
    let Element { descriptor, width, kind, .. } = *element;
    let mut rows = table.entries.iter().filter(|entry| !is_known(entry));
    if !matches!(kind, ElementKind::Code | ElementKind::Flags) {
        let message = format!("{descriptor} has a code table, but its unit is `{}`", element.unit);
        let hint = "make its unit `Code table` or `Flag table`; until then the table is not used";
        let warn = |row: &CodeEntry| Diagnostic::warning(&row.origin, message).with_hint(hint);
        return rows.next().map(warn).into_iter().collect();
    }

    let mut faults = Vec::new();
    let (lowest, all_ones) = fitting(element).into_inner();
    for entry in rows {
        let (first, last) = entry.figures.clone().into_inner();
        let error = |message| Diagnostic::error(&entry.origin, message);
        let warning = |message| Diagnostic::warning(&entry.origin, message);
        if entry.meaning.is_empty() {
            let message = format!("figure {first} of {descriptor} has no meaning");
            faults.push(warning(message).with_hint("fill in EntryName_en"));
        }
        if kind == ElementKind::Flags {
            if first < lowest || last > all_ones {
                let bit = if first < lowest { first } else { last };
                let message = format!("bit {bit} does not fit the {width} bits of {descriptor}");
                let hint = format!("bits are numbered from 1, the most significant, to {width}");
                faults.push(error(message).with_hint(hint));
            } else if is_missing(entry) && last != all_ones {
                let message = format!("the missing value of {descriptor} is not all ones");
                faults
                    .push(warning(message).with_hint(format!("write `All {width}` as its figure")));
            }
        } else if last > all_ones {
            let message =
                format!("code figure {last} does not fit the {width} bits of {descriptor}");
            let needed = (u128::from(last) + u128::from(!is_missing(entry))).ilog2() + 1;
            let hint = format!("they hold 0 to {all_ones}; this figure needs {needed} bits");
            faults.push(error(message).with_hint(hint));
        } else if is_missing(entry) && last != all_ones {
            let message =
                format!("the missing value of {descriptor} is {last}, which is not all ones");
            let hint = format!(
                "decoders take {all_ones} as missing in {width} bits, and {last} as a value"
            );
            faults.push(warning(message).with_hint(hint));
        } else if first == all_ones && width > 1 && !is_free(entry) && !mentions_missing(entry) {
            let message =
                format!("figure {last} of {descriptor} is all ones, and will read as missing");
            faults.push(warning(message).with_hint("use another figure, or widen the element"));
        }
    }
    for origin in &table.headings {
        let warning =
            Diagnostic::warning(origin, "the row has no figure, and is taken for a heading");
        faults.push(warning.with_hint("fill in CodeFigure if it is an entry"));
    }
    if let Some((bits, origin)) = &table.all_bits
        && *bits != u64::from(width)
    {
        let message =
            format!("the missing value of {descriptor} is not all ones: it has {width} bits");
        faults.push(Diagnostic::warning(origin, message).with_hint(format!("write `All {width}`")));
    }
    faults
}

/// The rows of `new` that change `old`, having reported those that may not.
fn accepted(
    descriptor: Descriptor,
    new: &CodeTable,
    old: &CodeTable,
    admission: &mut Admission,
) -> Vec<CodeEntry> {
    // From one release to the next WMO mends spellings, which changes no meaning.
    let is_same = if admission.is_release { is_worded_alike } else { has_same_letters };
    let mut rows = Vec::new();
    for entry in &new.entries {
        let mut overlapped = old.entries.iter().filter(|other| overlap(entry, other));
        if overlapped.clone().any(|other| is_same_row(other, entry)) {
            continue;
        }
        match overlapped.find(|other| !is_free(other)) {
            _ if admission.source.amends => rows.push(entry.clone()),
            None => rows.push(entry.clone()),
            // An older list of what was reserved takes nothing away.
            Some(_) if is_free(entry) => {}
            Some(other)
                if other.figures == entry.figures && is_same(&other.meaning, &entry.meaning) => {}
            Some(_) if admission.is_release => admission.set_aside.push(entry.origin.clone()),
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
                admission.diagnostics.push(error);
            }
        }
    }
    rows
}

/// `old` with `rows` in place of whatever they cover, in order of figure.
fn joined(old: &CodeTable, mut rows: Vec<CodeEntry>) -> CodeTable {
    rows.sort_by_key(|row| *row.figures.start());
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
    entries.sort_by_key(|entry| *entry.figures.start());
    CodeTable { entries, ..CodeTable::default() }
}

/// `table` cut to the figures that `element` can hold.
fn fitted(table: &CodeTable, element: &Element) -> CodeTable {
    let (lowest, highest) = fitting(element).into_inner();
    let entries = table.entries.iter().filter_map(|entry| {
        let figures = lowest.max(*entry.figures.start())..=highest.min(*entry.figures.end());
        // A bundled table's missing value was all ones at its old width.
        let is_stale = is_missing(entry)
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

fn is_missing(entry: &CodeEntry) -> bool {
    let meaning = entry.meaning.trim_end_matches('.');
    ["missing value", "missing"].iter().any(|text| meaning.eq_ignore_ascii_case(text))
}

fn mentions_missing(entry: &CodeEntry) -> bool {
    entry.meaning.to_ascii_lowercase().contains("missing")
}

/// Whether the figures are yet to be given a meaning.
fn is_free(entry: &CodeEntry) -> bool {
    let meaning = entry.meaning.to_ascii_lowercase();
    let starts = ["reserved", "not used", "not allocated", "for local use", "to be developed"];
    meaning.is_empty() || starts.iter().any(|start| meaning.starts_with(start))
}
