//! Compares a user's entries with those already there: which are new, repeated or changed.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{TableSource, UserLayer, merge_codes};
use crate::bundled::{self, BASE_VERSION};
use crate::tables::Entry;
use crate::text::{counted, is_worded_alike};
use crate::{Descriptor, Diagnostic, Diagnostics, Element, Layer, Origin, SequenceEntry, Tables};

/// A folder that repeats this many of WMO's elements is a copy of a release, not a user's draft.
/// The smallest release, version 2, has 415.
const RELEASE_ELEMENTS: usize = 300;

pub(super) const AMEND_HINT: &str =
    "load the folder with `amend` (`--amend DIR`, or `.amend(dir)` in build.rs)";

/// Merges one source's entries with `below`, the tables that were there before it.
pub(super) struct Merger<'a> {
    pub source: &'a TableSource,
    pub below: &'a Tables,
    /// Whether the source is a whole WMO release.
    pub is_release: bool,
    pub diagnostics: &'a mut Diagnostics,
    /// Rows of a release that `add` leaves as they are in the bundled version.
    pub unapplied: Vec<Origin>,
}

/// Sorts the entries of `read` into those that take effect and those that repeat `below`.
pub(super) fn merge(
    mut read: Layer,
    source: &TableSource,
    below: &Tables,
    base_version: Option<u8>,
    diagnostics: &mut Diagnostics,
) -> UserLayer {
    let wmo = Tables::bundled();
    let repeated = read.elements.values().filter(|element| is_repeated(*element, &wmo)).count();
    let is_release = repeated >= RELEASE_ELEMENTS;
    let mut merger = Merger { source, below, is_release, diagnostics, unapplied: Vec::new() };

    let elements = merger.take_restated(&mut read.elements);
    let sequences = merger.take_restated(&mut read.sequences);
    let mut restated = Layer { elements, sequences, ..Layer::default() };
    if !source.amends && !read.removed.is_empty() {
        let origin = Origin::of_path(&source.path.to_string_lossy());
        let error = Diagnostic::error(&origin, "entries are removed without `amend`");
        merger.diagnostics.push(error.with_hint(AMEND_HINT));
    }
    merge_codes::merge(&mut read, &mut restated, &mut merger);

    if let Some(first) = merger.unapplied.first() {
        let (count, version) = (merger.unapplied.len(), base_version.unwrap_or(BASE_VERSION));
        let message = format!(
            "this release differs from the bundled version {version} in {count} {}, \
             which `add` does not change",
            if count == 1 { "entry" } else { "entries" },
        );
        let hint = format!("to use the release's own for every message and type, {AMEND_HINT}");
        diagnostics.push(Diagnostic::warning(first, message).with_hint(hint));
    }
    let (centre, amends) = (source.centre, source.amends);
    UserLayer { layer: Arc::new(read), restated: Arc::new(restated), centre, amends }
}

fn is_repeated<T: Entry>(entry: &T, tables: &Tables) -> bool {
    entry.counterpart(tables).is_some_and(|old| old.is_same_on_wire(entry))
}

/// The newest bundled version that defines the entry just so.
fn version_with<T: Entry>(entry: &T) -> Option<u8> {
    let has_it =
        |&version: &u8| bundled::master(version).is_some_and(|wmo| is_repeated(entry, &wmo));
    bundled::versions().iter().rev().copied().find(has_it)
}

pub(super) fn is_bundled(origin: &Origin) -> bool {
    origin.file.starts_with(bundled::SHOWN_ROOT)
}

impl Merger<'_> {
    /// Takes out and returns the entries that must not hide what a master version defines.
    fn take_restated<T: Entry + Compare>(
        &mut self,
        entries: &mut BTreeMap<Descriptor, T>,
    ) -> BTreeMap<Descriptor, T> {
        let mut restated = BTreeMap::new();
        for (descriptor, entry) in std::mem::take(entries) {
            let map =
                if self.is_restated(descriptor, &entry) { &mut restated } else { &mut *entries };
            map.insert(descriptor, entry);
        }
        restated
    }

    fn is_restated<T: Entry + Compare>(&mut self, descriptor: Descriptor, new: &T) -> bool {
        let Some(origin) = new.origin() else { return false };
        let Some(old) = new.counterpart(self.below) else {
            self.check_later_versions(descriptor, new, origin);
            return false;
        };
        let is_same = old.is_same_on_wire(new);
        if self.source.amends {
            // A whole release repeats most entries, and old messages must keep their own.
            return is_same && self.is_release;
        }
        let Some(old_origin) = old.origin() else { return false };
        let owner = if is_bundled(old_origin) { "WMO's" } else { "the earlier" };
        if is_same && !is_bundled(old_origin) {
            return false;
        }
        if is_same {
            if !self.is_release && !new.is_worded_like(old) {
                let message =
                    format!("{descriptor} is WMO's {}, which is used instead", old.summary());
                let hint = format!("take a free descriptor or, to reword WMO's, {AMEND_HINT}");
                self.diagnostics.push(Diagnostic::warning(origin, message).with_hint(hint));
            }
            return true;
        }
        let version = version_with(new);
        if self.is_release && version.is_some() {
            self.unapplied.push(origin.clone());
            return true;
        }

        let message = format!("{descriptor} changes {owner} entry without `amend`");
        let mut error = Diagnostic::error(new.first_difference(old).unwrap_or(origin), message)
            .with_note(format!("{owner} is {}, at {old_origin}", old.summary()))
            .with_note(format!("yours is {}", new.summary()));
        error.notes.extend(new.difference(old));
        error.notes.extend(
            version.map(|version| format!("master version {version} defines it as you do")),
        );
        let hint = "take a free descriptor (XX from 48 or YYY from 192 is for local use) or, to replace it,";
        self.diagnostics.push(error.with_hint(format!("{hint} {AMEND_HINT}")));
        false
    }

    /// A descriptor that is free in the bundled version may since have been assigned.
    fn check_later_versions<T: Entry + Compare>(
        &mut self,
        descriptor: Descriptor,
        new: &T,
        origin: &Origin,
    ) {
        let Some(&newest) = bundled::versions().last() else { return };
        if self.source.amends || descriptor.is_local() {
            return;
        }
        if let Some(wmo) = bundled::master(newest)
            && let Some(old) = new.counterpart(&wmo)
            && !old.is_same_on_wire(new)
        {
            let message = format!("{descriptor} hides the entry that master version {newest} has");
            let warning = Diagnostic::warning(origin, message)
                .with_note(format!("WMO's is {}", old.summary()))
                .with_hint("take a free descriptor: XX from 48 or YYY from 192 is for local use");
            self.diagnostics.push(warning);
        }
    }
}

/// Describes two definitions of one descriptor, and their difference, in a diagnostic.
trait Compare {
    fn summary(&self) -> String;

    fn is_worded_like(&self, other: &Self) -> bool;

    /// The row at which this first differs from `other`, where it has several.
    fn first_difference(&self, _other: &Self) -> Option<&Origin> {
        None
    }

    fn difference(&self, _other: &Self) -> Option<String> {
        None
    }
}

impl Compare for Element {
    fn summary(&self) -> String {
        let Self { name, unit, scale, reference, width, .. } = self;
        format!("`{name}` ({unit}, scale {scale}, reference {reference}, {width} bits)")
    }

    fn is_worded_like(&self, other: &Self) -> bool {
        is_worded_alike(&self.name, &other.name)
    }
}

impl SequenceEntry {
    /// How many descriptors the two share at their start.
    fn shared_rows(&self, other: &Self) -> usize {
        self.rows.iter().zip(&other.rows).take_while(|(a, b)| a.descriptor == b.descriptor).count()
    }
}

impl Compare for SequenceEntry {
    fn summary(&self) -> String {
        let title = if self.title.is_empty() { "untitled" } else { &self.title };
        format!("`{title}` ({})", counted(self.rows.len(), "descriptor"))
    }

    fn is_worded_like(&self, other: &Self) -> bool {
        self.title.is_empty() || is_worded_alike(&self.title, &other.title)
    }

    fn first_difference(&self, other: &Self) -> Option<&Origin> {
        Some(&self.rows.get(self.shared_rows(other))?.origin)
    }

    fn difference(&self, other: &Self) -> Option<String> {
        let index = self.shared_rows(other);
        let [new, old] = [self, other].map(|entry| match entry.rows.get(index) {
            Some(row) => row.descriptor.to_string(),
            None => "the end".to_owned(),
        });
        Some(format!("they part at descriptor {}: {new} in yours, {old} in the other", index + 1))
    }
}
