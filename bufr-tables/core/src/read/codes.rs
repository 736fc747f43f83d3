//! Rows of code and flag tables.

use std::collections::{BTreeMap, HashMap};

use super::cells::{self, Figures};
use super::columns::Column;
use super::row::Row;
use super::{Fault, Reader};
use crate::sorting;
use crate::text::has_same_letters;
use crate::{CodeEntry, CodeTable, Descriptor, Diagnostic, Diagnostics, Origin, Severity};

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
        let figures = match row.parse(Column::Figure, cell, "a code figure", cells::figures) {
            Ok(Figures::Range(first, last)) => first..=last,
            Ok(Figures::All(bits)) => {
                draft.all_bits = Some((bits, row.origin()));
                return Ok(());
            }
            // Without its row, a reserved figure is as it was.
            Err(mut fault) if meaning.to_lowercase().starts_with("reserved") => {
                fault.severity = Severity::Warning;
                self.report(*fault);
                return Ok(());
            }
            Err(fault) => return Err(fault),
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

/// Gives each figure to one row. It is an error only where two rows give it different meanings.
fn without_overlaps(
    element: Descriptor,
    entries: Vec<CodeEntry>,
    faults: &mut Diagnostics,
) -> Vec<CodeEntry> {
    if entries.is_sorted_by(|a, b| a.figures.end() < b.figures.start()) {
        return entries;
    }
    // Rows take their figures in this order. A missing value is all ones, whatever else it claims.
    let mut claims = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        let (first, last) = entry.figures.clone().into_inner();
        if entry.is_missing() {
            claims.push((1, index, last, last));
            claims.extend((first < last).then(|| (3, index, first, last - 1)));
        } else {
            claims.push((if entry.is_unassigned() { 2 } else { 0 }, index, first, last));
        }
    }
    sorting::sort(&mut claims);

    // By first figure, the last one and the row.
    let mut taken: BTreeMap<u64, (u64, usize)> = BTreeMap::new();
    let mut clashes = BTreeMap::new();
    for (_, index, first, last) in claims {
        let earlier = taken.range(..=last).rev().take_while(|(_, (end, _))| *end >= first);
        let earlier: Vec<_> = earlier.map(|(&start, &(end, row))| (start, end, row)).collect();
        let mut next = Some(first);
        for &(start, end, row) in earlier.iter().rev() {
            clashes.entry(index).or_insert((row, start.max(first)));
            taken.extend(next.filter(|&it| it < start).map(|it| (it, (start - 1, index))));
            next = end.checked_add(1);
        }
        taken.extend(next.filter(|&it| it <= last).map(|it| (it, (last, index))));
    }
    faults.extend(clashes.into_iter().map(|(loser, (winner, figure))| {
        overlap(element, figure, &entries[loser], &entries[winner])
    }));

    let mut parts: Vec<_> =
        taken.into_iter().map(|(first, (last, row))| (row, first, last)).collect();
    sorting::sort(&mut parts);
    let runs = parts.chunk_by(|a, b| a.0 == b.0 && a.2 + 1 == b.1);
    runs.map(|run| CodeEntry {
        figures: run[0].1..=run[run.len() - 1].2,
        ..entries[run[0].0].clone()
    })
    .collect()
}

fn overlap(element: Descriptor, figure: u64, loser: &CodeEntry, winner: &CodeEntry) -> Diagnostic {
    let message = format!("duplicate row: {element} has figure {figure} twice");
    let mut fault = Diagnostic::error(&loser.origin, message)
        .with_note(format!("it is `{}` at {}", winner.meaning, winner.origin))
        .with_hint("give each figure one row, and shorten a range that covers it");
    if loser.is_unassigned()
        || loser.is_missing()
        || has_same_letters(&loser.meaning, &winner.meaning)
    {
        fault.severity = Severity::Warning;
        fault.notes[0] += ", which holds";
    }
    fault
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
