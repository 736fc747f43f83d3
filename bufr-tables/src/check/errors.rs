//! Errors: what keeps a sequence from being resolved, or from having a type.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use bufr_runtime::layout::{Layout, NodeKind};
use bufr_runtime::rules::NO_OPERATION;
use bufr_runtime::{ErrorKind, Limits};

use super::trace::{self, RowId, Visit};
use super::{described, is_wmo, unknown, unsettled};
use crate::read::without_repeats;
use crate::resolve::{Fault, resolve};
use crate::text::counted;
use crate::{Descriptor, Diagnostic, Diagnostics, Layer, SequenceRow, Tables};

/// The tables with every faulty row made harmless.
pub(super) struct Repaired {
    pub tables: Tables,
    /// The sequences that now resolve.
    pub resolved: BTreeSet<Descriptor>,
}

pub(super) struct ErrorSearch<'a> {
    tables: &'a Tables,
    /// The sequences that get types.
    typed: &'a BTreeSet<Descriptor>,
    repairs: Arc<Layer>,
    /// Each sequence that has been looked at, and whether it resolves once repaired.
    done: HashMap<Descriptor, bool>,
    /// Only a row's first error is kept, as it causes any others.
    errors: BTreeMap<(Arc<str>, u32, Descriptor), Diagnostic>,
}

impl<'a> ErrorSearch<'a> {
    pub fn new(tables: &'a Tables, typed: &'a BTreeSet<Descriptor>) -> Self {
        Self {
            tables,
            typed,
            repairs: Arc::default(),
            done: HashMap::new(),
            errors: BTreeMap::new(),
        }
    }

    pub fn finish(self) -> (Diagnostics, Repaired) {
        let resolved = self.done.iter().filter(|(_, resolves)| **resolves).map(|(&it, _)| it);
        let repaired = Repaired { tables: self.repaired(), resolved: resolved.collect() };
        let is_unknown = |error: &Diagnostic| error.message.starts_with("unknown descriptor");
        (without_repeats(self.errors.into_values().collect(), is_unknown), repaired)
    }

    /// Inner sequences come first, so that a fault is found where it is and not where it is used.
    /// The stack is explicit because a chain of sequences may be thousands long.
    pub fn run(&mut self, roots: impl IntoIterator<Item = Descriptor>) {
        for root in roots {
            let mut path: Vec<RowId> = Vec::new();
            if !self.done.contains_key(&root) && self.tables.sequence(root).is_some() {
                path.push((root, 0));
            }
            while let Some(&(sequence, index)) = path.last() {
                let Some(row) = self.rows(sequence).get(index) else {
                    let resolves = self.resolve_all(sequence);
                    self.done.insert(sequence, resolves);
                    path.pop();
                    continue;
                };
                let inner = row.descriptor;
                if self.tables.sequence(inner).is_none() {
                    self.check_known((sequence, index));
                } else if let Some(start) = path.iter().position(|&(outer, _)| outer == inner) {
                    self.cycle(&path[start..]);
                } else if !self.done.contains_key(&inner) {
                    path.push((inner, 0));
                    continue;
                }
                path.pop();
                path.push((sequence, index + 1));
            }
        }
    }

    fn rows(&self, sequence: Descriptor) -> &'a [SequenceRow] {
        self.tables.sequence(sequence).map_or(&[], |entry| &entry.rows)
    }

    fn row(&self, (sequence, index): RowId) -> &'a SequenceRow {
        &self.rows(sequence)[index]
    }

    fn repaired(&self) -> Tables {
        self.tables.clone().with(self.repairs.clone())
    }

    fn replace(&mut self, (sequence, index): RowId, descriptor: Descriptor) {
        let Some(entry) = self.tables.sequence(sequence) else { return };
        let repairs = &mut Arc::make_mut(&mut self.repairs).sequences;
        repairs.entry(sequence).or_insert_with(|| entry.clone()).rows[index].descriptor =
            descriptor;
    }

    /// `subject` tells apart the descriptors that share a line of an ecCodes file.
    fn report(&mut self, subject: Descriptor, error: Diagnostic) {
        self.errors.entry((error.origin.file.clone(), error.origin.line, subject)).or_insert(error);
    }

    fn check_known(&mut self, row_id: RowId) {
        let descriptor = self.row(row_id).descriptor;
        let before = self.rows(row_id.0)[..row_id.1].iter().map(|row| row.descriptor);
        // Operator 206 makes an unknown element legal. The resolver knows how far it reaches.
        let may_be_announced = || {
            let latest = before.rev().find(|it| it.f() == 0 || (it.f(), it.x()) == (2, 6));
            latest.is_some_and(|it| it.f() == 2)
        };
        let is_unknown = match descriptor.f() {
            0 => self.tables.element(descriptor).is_none() && !may_be_announced(),
            f => f == 3,
        };
        if is_unknown {
            self.unknown(row_id);
        }
    }

    fn unknown(&mut self, row_id: RowId) {
        let row = self.row(row_id);
        if !self.tables.is_faulty(row.descriptor) {
            self.report(row.descriptor, unknown::error(self.tables, row_id.0, row));
        }
        self.replace(row_id, NO_OPERATION);
    }

    fn cycle(&mut self, path: &[RowId]) {
        let closing = path[path.len() - 1];
        let last = path.iter().rposition(|&row_id| !is_wmo(&self.row(row_id).origin));
        let last = last.unwrap_or(path.len() - 1);
        let round = path[last..].iter().chain(&path[..=last]);
        let round: Vec<_> = round.map(|(sequence, _)| sequence.to_string()).collect();
        let row = self.row(path[last]);
        let message = format!("sequence {} contains itself", path[last].0);
        let error = Diagnostic::error(&row.origin, message)
            .with_note(format!("the cycle is {}", round.join(" -> ")))
            .with_hint("remove a row of the cycle; to repeat descriptors, use a replication");
        self.report(row.descriptor, error);
        self.replace(closing, NO_OPERATION);
    }

    /// Reports and repairs until the sequence resolves. False if it is too large to resolve.
    fn resolve_all(&mut self, sequence: Descriptor) -> bool {
        if self.rows(sequence).iter().any(|row| self.done.get(&row.descriptor) == Some(&false)) {
            return false;
        }
        let limits = Limits::default();
        loop {
            let outcome = resolve(&self.repaired(), &[sequence], &limits);
            let cause = match outcome {
                Ok(resolved) if resolved.layout.root().fixed_cost > limits.values => {
                    format!("a subset has more than {} values", limits.values)
                }
                Ok(resolved) => {
                    if self.typed.contains(&sequence) {
                        self.check_typable(&resolved.layout);
                    }
                    return true;
                }
                Err(fault) if self.repair(sequence, &fault) => continue,
                Err(fault) => fault.error.reason().to_owned(),
            };
            self.too_large(sequence, &cause);
            return false;
        }
    }

    fn too_large(&mut self, sequence: Descriptor, cause: &str) {
        let Some(first) = self.rows(sequence).first() else { return };
        let error = Diagnostic::error(&first.origin, format!("sequence {sequence} is too large: {cause}"))
            .with_hint("nest fewer sequences and fixed replications; a delayed replication has only the items that the data needs");
        self.report(sequence, error);
    }

    fn check_typable(&mut self, layout: &Layout) {
        layout.for_each_node(&layout.root().nodes, &mut |node, around| {
            // In a sequence that has errors, this may only follow from one of them.
            if let (NodeKind::SavedCount { .. }, Some(sequence)) = (&node.kind, around.sequence)
                && self.is_intact(sequence)
            {
                let row = self.row((sequence, node.row as usize));
                self.report(row.descriptor, unsettled(&row.origin));
            }
        });
    }

    fn is_intact(&self, sequence: Descriptor) -> bool {
        let is_operator_replaced = |repaired: &crate::SequenceEntry| {
            let mut pairs = repaired.rows.iter().zip(self.rows(sequence));
            pairs.any(|(new, old)| old.descriptor.f() == 2 && new.descriptor != old.descriptor)
        };
        !self.tables.is_faulty(sequence)
            && !self.repairs.sequences.get(&sequence).is_some_and(is_operator_replaced)
    }

    /// False if no one row is at fault.
    fn repair(&mut self, root: Descriptor, fault: &Fault) -> bool {
        let cause = fault.error.reason();
        let Some(&row_id) = fault.path.last().filter(|_| !fault.is_too_large) else { return false };
        let row = self.row(row_id);
        match row.descriptor.f() {
            _ if fault.error.kind() == ErrorKind::UnknownDescriptor => self.unknown(row_id),
            0 => self.unstorable(root, fault, row_id),
            1 if let Some(count) = fault.error.descriptor().filter(|it| it.can_be_count()) => {
                let message = format!("{count} cannot count replication {}", row.descriptor);
                self.report(count, Diagnostic::error(&row.origin, message).with_hint(cause));
                self.replace(row_id, NO_OPERATION);
            }
            1 => {
                // A row that could not be read is left out, and the others have moved up.
                if !self.tables.is_faulty(row_id.0) {
                    self.report(row.descriptor, replication(self.rows(row_id.0), row_id));
                }
                self.replace(row_id, NO_OPERATION);
            }
            2 => {
                self.report(row.descriptor, operator(row, cause));
                self.replace(row_id, NO_OPERATION);
            }
            _ => return false,
        }
        true
    }

    /// An element that the operators in force make impossible.
    fn unstorable(&mut self, root: Descriptor, fault: &Fault, row_id: RowId) {
        let (element, cause) = (self.row(row_id), fault.error.reason());
        let name = described(self.tables, element.descriptor);
        let repaired = self.repaired();
        let visits = trace::rows(&repaired, root, &fault.path);
        let open = trace::open_operators(&visits[..visits.len().saturating_sub(1)]);
        let latest = |kinds: &[u8]| open.iter().rfind(|it| kinds.contains(&it.row.descriptor.x()));
        let culprit = latest(&[6]).or(latest(&[1, 7])).or(latest(&[3]));
        let Some(&Visit { row_id: operator_place, row: operator, .. }) = culprit else {
            let error =
                Diagnostic::error(&element.origin, format!("{name} cannot be stored: {cause}"));
            let hint = "cancel the operators of a replication before its end";
            self.report(element.descriptor, error.with_hint(hint));
            return self.replace(row_id, NO_OPERATION);
        };
        let (fxy, sequence) = (operator.descriptor, operator_place.0);
        let entry = self.tables.element(element.descriptor);
        let amended = entry.filter(|entry| is_wmo(&operator.origin) && !is_wmo(&entry.origin));
        let inserted = Some(&element.origin).filter(|it| is_wmo(&operator.origin) && !is_wmo(it));
        if let Some(origin) = amended.map(|entry| &entry.origin).or(inserted) {
            let message =
                format!("{name} breaks {}: under {fxy} {cause}", whose(sequence, operator));
            let error = Diagnostic::error(origin, message)
                .with_note(format!("{fxy} is at {}", operator.origin))
                .with_hint(format!("amend {sequence} too, or give your entry a free descriptor"));
            self.report(element.descriptor, error);
        } else {
            let message = format!("operator {fxy} makes {name} impossible: {cause}");
            let width =
                entry.map(|it| format!(" has {} in Table B and", counted(it.width.into(), "bit")));
            let note = format!(
                "{}{} stands in {}, at {}",
                element.descriptor,
                width.unwrap_or_default(),
                whose(row_id.0, element),
                element.origin,
            );
            let error = Diagnostic::error(&operator.origin, message).with_note(note);
            self.report(fxy, error.with_hint(operator_rule(fxy)));
        }
        let harmless = Descriptor::new(2, fxy.x(), if fxy.x() == 6 { 8 } else { 0 });
        drop(repaired);
        self.replace(operator_place, harmless);
    }
}

fn whose(sequence: Descriptor, row: &SequenceRow) -> String {
    format!("{}sequence {sequence}", if is_wmo(&row.origin) { "WMO's " } else { "" })
}

fn operator_rule(operator: Descriptor) -> &'static str {
    match operator.x() {
        1 => "201YYY adds YYY - 128 bits to every number until 201000",
        3 => "203YYY gives each new reference YYY bits, until 203255",
        4 => "204YYY adds YYY bits to the associated fields that are already open",
        6 => "206YYY gives the next element YYY bits",
        7 => "207YYY adds YYY digits, or (10 * YYY + 2) / 3 bits, to every number until 207000",
        22 | 35 | 36 => "of this operator, Table C has only the form that ends in 000",
        23..=25 | 32 | 37 | 41..=43 => "this operator ends in 000 or 255",
        _ => "Table C has 201 to 208, 221 to 225, 232, 235 to 237 and 241 to 243",
    }
}

fn operator(row: &SequenceRow, cause: &str) -> Diagnostic {
    let message = match row.descriptor.x() {
        3 | 4 => format!("operator {} is too wide: {cause}", row.descriptor),
        _ => format!("unknown descriptor {}: {cause}", row.descriptor),
    };
    Diagnostic::error(&row.origin, message).with_hint(operator_rule(row.descriptor))
}

/// The index of the first row after those that the replication at `index` takes.
fn end_of(rows: &[SequenceRow], index: usize) -> usize {
    let descriptor = rows[index].descriptor;
    index + 1 + usize::from(descriptor.y() == 0) + usize::from(descriptor.x())
}

/// Describes the fault that the resolver found in a replication.
fn replication(rows: &[SequenceRow], (sequence, index): RowId) -> Diagnostic {
    let (origin, fxy) = (&rows[index].origin, rows[index].descriptor);
    let is_delayed = fxy.y() == 0;
    if is_delayed && !rows.get(index + 1).is_some_and(|next| next.descriptor.can_be_count()) {
        let hint = "put the count in the next row: 031000 (0 or 1 items), 031001 (up to 255) or 031002 (up to 65535)";
        return Diagnostic::error(origin, format!("delayed replication {fxy} has no count"))
            .with_hint(hint);
    }
    let end = end_of(rows, index);
    let is_overrun = |&outer: &usize| {
        rows[outer].descriptor.f() == 1 && (index + 1..end).contains(&end_of(rows, outer))
    };
    let outer = (0..index).rev().find(is_overrun).filter(|&it| end_of(rows, it) <= rows.len());
    let (bound, limit) = match outer {
        Some(outer) => {
            (format!("replication {} around it", rows[outer].descriptor), end_of(rows, outer))
        }
        None if end > rows.len() => (format!("sequence {sequence}"), rows.len()),
        None => return unsettled(origin),
    };
    let left = usize::from(fxy.x()).saturating_sub(end - limit);
    let mut error =
        Diagnostic::error(origin, format!("replication {fxy} runs past the end of {bound}"))
            .with_note(format!(
                "it takes {}, and there {}",
                counted(fxy.x().into(), "descriptor"),
                match left {
                    0 => "are none".to_owned(),
                    1 => "is only 1".to_owned(),
                    _ => format!("are only {left}"),
                }
            ));
    if is_delayed {
        error.notes.push("a replication's own count is not among its descriptors".to_owned());
    }
    let shorter = Descriptor::new(1, left as u8, fxy.y());
    let longer = outer.map(|outer| rows[outer].descriptor).and_then(|outer| {
        let x = u8::try_from(usize::from(outer.x()) + end - limit).ok().filter(|&x| x < 64)?;
        Some(Descriptor::new(1, x, outer.y())).filter(|_| end <= rows.len())
    });
    error.with_hint(match (left, longer) {
        (0, None) => "add the rows to replicate, or remove this one".to_owned(),
        (0, Some(longer)) => format!("did you mean {longer} for the outer replication?"),
        (_, None) => format!("did you mean {shorter}? A nested sequence counts as one descriptor"),
        (_, Some(longer)) => {
            format!("did you mean {shorter} here, or {longer} for the outer replication?")
        }
    })
}
