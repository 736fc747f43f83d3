//! Rows of code and flag tables.

use std::collections::{BTreeMap, HashMap};

use super::cells::{self, Figures};
use super::columns::Column;
use super::row::Row;
use super::{Fault, Reader};
use crate::sorting;
use crate::{CodeEntry, CodeTable, Descriptor, Diagnostic, Diagnostics, Origin};

/// A table whose rows are still being read.
#[derive(Default)]
pub(super) struct Draft {
    /// The rows under each heading of the form "When 0 20 104 = 0". Most tables have no such
    /// heading, and so one case with an empty condition.
    cases: Vec<(String, Vec<CodeEntry>)>,
    all_bits: Option<(u64, Origin)>,
    headings: Vec<Origin>,
}

impl Draft {
    pub fn push(&mut self, entry: CodeEntry) {
        match self.cases.last_mut() {
            Some((_, entries)) => entries.push(entry),
            None => self.cases.push((String::new(), vec![entry])),
        }
    }

    /// The table, unless it has headings only, as where WMO refers to a common code table.
    pub fn finish(mut self, element: Descriptor, faults: &mut Diagnostics) -> Option<CodeTable> {
        self.cases.retain(|(_, entries)| !entries.is_empty());
        for (_, entries) in &mut self.cases {
            *entries = without_overlaps(element, std::mem::take(entries), faults);
            tell_apart(entries);
        }
        let entries = match self.cases.len() {
            0 => return None,
            1 => self.cases.remove(0).1,
            _ => merged(&self.cases),
        };
        Some(CodeTable { entries, all_bits: self.all_bits, headings: self.headings })
    }
}

impl Reader {
    pub(super) fn read_code_row(&mut self, row: &Row) -> Result<(), Fault> {
        let element = self.continued(row, Column::Fxy)?;
        if element.f() != 0 {
            let error = row.error(format!("{element} cannot have a code or flag table"));
            return Err(error.with_hint("an element's descriptor starts with 0").into());
        }
        let draft = self.codes.entry(element).or_default();
        let mut meaning = row.text(Column::Entry);
        let cell = row.cell(Column::Figure);
        if cell.is_empty() {
            if let Some(condition) = meaning.strip_prefix("When ") {
                draft.cases.push((condition.to_owned(), Vec::new()));
            } else if !meaning.is_empty() {
                draft.headings.push(row.origin());
            }
            return Ok(());
        }
        let figures = match row.parse(Column::Figure, cell, "a code figure", cells::figures)? {
            Figures::Range(first, last) => first..=last,
            Figures::All(bits) => {
                draft.all_bits = Some((bits, row.origin()));
                return Ok(());
            }
        };
        let mut details = [Column::SubEntry1, Column::SubEntry2].map(|c| row.text(c)).to_vec();
        details.retain(|detail| !detail.is_empty());
        if meaning.is_empty() && !details.is_empty() {
            meaning = details.remove(0);
        }
        draft.push(CodeEntry {
            figures,
            meaning,
            detail: details.join("; "),
            origin: row.origin(),
        });
        Ok(())
    }
}

/// Reports and drops each row that repeats a figure.
fn without_overlaps(
    element: Descriptor,
    entries: Vec<CodeEntry>,
    faults: &mut Diagnostics,
) -> Vec<CodeEntry> {
    if entries.is_sorted_by(|a, b| a.figures.end() < b.figures.start()) {
        return entries;
    }
    let mut kept: Vec<CodeEntry> = Vec::new();
    let mut by_start = BTreeMap::new();
    for entry in entries {
        let nearest = by_start.range(..=*entry.figures.end()).next_back();
        match nearest.map(|(_, &index): (_, &usize)| &kept[index]) {
            Some(other) if other.figures.end() >= entry.figures.start() => {
                let figure = entry.figures.start().max(other.figures.start());
                let message = format!("duplicate row: {element} has figure {figure} twice");
                let error = Diagnostic::error(&entry.origin, message)
                    .with_note(format!("it is `{}` at {}", other.meaning, other.origin))
                    .with_hint("give each figure one row, and shorten a range that covers it");
                faults.push(error);
            }
            _ => {
                by_start.insert(*entry.figures.start(), kept.len());
                kept.push(entry);
            }
        }
    }
    kept
}

/// Moves the detail into the meaning where only that tells rows apart: "Light, in cloud".
fn tell_apart(entries: &mut [CodeEntry]) {
    if entries.iter().all(|entry| entry.detail.is_empty()) {
        return;
    }
    let mut counts = HashMap::new();
    for entry in &*entries {
        *counts.entry(entry.meaning.clone()).or_insert(0) += 1;
    }
    for entry in entries {
        if counts[&entry.meaning] > 1 && !entry.detail.is_empty() {
            entry.meaning = format!("{}, {}", entry.meaning, std::mem::take(&mut entry.detail));
        }
    }
}

/// One entry per run of figures, giving each case's meaning where the cases disagree.
fn merged(cases: &[(String, Vec<CodeEntry>)]) -> Vec<CodeEntry> {
    let all = cases.iter().flat_map(|(_, entries)| entries);
    let bounds = all.flat_map(|e| [*e.figures.start(), e.figures.end().saturating_add(1)]);
    let mut bounds: Vec<u64> = bounds.collect();
    sorting::sort(&mut bounds);
    bounds.dedup();
    let runs = bounds.windows(2).filter_map(|run| {
        let found = cases.iter().filter_map(|(condition, entries)| {
            Some((condition, entries.iter().find(|entry| entry.figures.contains(&run[0]))?))
        });
        let found: Vec<_> = found.collect();
        let mut entry = CodeEntry { figures: run[0]..=run[1] - 1, ..found.first()?.1.clone() };
        if found.iter().any(|(_, other)| other.meaning != entry.meaning) {
            let meanings = found.iter().map(|(condition, entry)| match condition.as_str() {
                "" => entry.meaning.clone(),
                _ => format!("{}, when {condition}", entry.meaning),
            });
            entry.meaning = meanings.collect::<Vec<_>>().join("; or: ");
        }
        Some(entry)
    });
    runs.collect()
}
