//! Warnings for notes that dictate a value. Every new record gets that value, so a slip in a note
//! is written out as data.

use std::collections::HashMap;

use bufr_runtime::layout::{Leaf, NodeKind};
use bufr_runtime::{Coding, Decimal, Limits};

use super::described;
use crate::resolve::{Annotation, preset, read_annotation, resolve};
use crate::text::Words;
use crate::{Descriptor, Diagnostic, Element, ElementKind, SequenceRow, Tables};

const FIRST_ORDER_STATISTICS: Descriptor = Descriptor::new(0, 8, 23);

/// A message and its hint.
type Warning = (String, String);

pub(super) fn warnings(tables: &Tables, sequence: Descriptor) -> Vec<Diagnostic> {
    let rows = tables.sequence(sequence).map_or(&[][..], |entry| &entry.rows);
    let leaves = leaves(tables, sequence);
    let warning = |(index, row): (usize, &SequenceRow)| {
        let mut leaf = leaves.get(&index).copied();
        let refusal =
            leaf.as_mut().and_then(|leaf| preset::apply(tables, &row.annotation, leaf).err());
        let refused = || {
            let (name, preset::Refusal { cause, hint }) =
                (described(tables, row.descriptor), refusal?);
            Some((format!("`{}` is passed over on {name}: {cause}", row.annotation), hint))
        };
        let dictated = leaf.and_then(|leaf| leaf.preset_value());
        let written = match read_annotation(&row.annotation) {
            Annotation::Dictates(value, words) => Some((i64::from(value).into(), words)),
            _ => dictated.map(|value| (value, "")),
        };
        let note = written.map(|(value, words)| Note {
            tables,
            rows,
            index,
            value: dictated.unwrap_or(value),
            words,
        });
        let (message, hint) = match (note, tables.element(row.descriptor)) {
            (Some(note), Some(element)) if element.kind == ElementKind::Code => (note
                .too_large(element))
            .or_else(|| note.against_code_table(element))
            .or_else(|| note.against_other_rows(element))
            .or_else(refused)?,
            (Some(note), Some(element))
                if is_measured(element) && (dictated.is_some() || leaf.is_none()) =>
            {
                note.misplaced(
                    "a measurement, so a record that lacks it gets a value that nobody measured",
                )
            }
            (Some(note), None) if tables.sequence(row.descriptor).is_some() => {
                note.misplaced("a sequence, so the note has no effect")
            }
            (Some(note), _) if row.descriptor.can_be_count() && note.words.is_empty() => {
                note.misplaced("a count, which the data decides")
            }
            _ => refused()?,
        };
        Some(Diagnostic::warning(&row.origin, message).with_hint(hint))
    };
    rows.iter().enumerate().filter_map(warning).collect()
}

/// The value of each of a sequence's own rows, with the operators applied.
fn leaves(tables: &Tables, sequence: Descriptor) -> HashMap<usize, Leaf> {
    let mut leaves = HashMap::new();
    if let Ok(resolved) = resolve(tables, &[sequence], &Limits::default()) {
        let layout = resolved.layout;
        layout.for_each_node(&layout.root().nodes, &mut |node, around| {
            if let (NodeKind::Leaf(id), true) = (&node.kind, around.sequence == Some(sequence)) {
                leaves.insert(node.row as usize, *layout.leaf(*id));
            }
        });
    }
    leaves
}

/// Classes 00 to 09 say who, where and how; the others named here are of processing and quality.
fn is_measured(element: &Element) -> bool {
    element.kind == ElementKind::Number
        && !element.descriptor.is_operator_qualifier()
        && !matches!(element.descriptor.x(), 0..=9 | 25 | 29 | 30 | 33 | 35)
}

/// A note such as `= 27 First guess`, on the row at `index`.
struct Note<'a> {
    tables: &'a Tables,
    rows: &'a [SequenceRow],
    index: usize,
    value: Decimal,
    words: &'a str,
}

impl Note<'_> {
    fn sets(&self) -> String {
        let name = described(self.tables, self.rows[self.index].descriptor);
        format!("the row sets {name} to {}", self.value)
    }

    fn meaning_in(&self, element: Descriptor) -> Option<&str> {
        self.tables.code_table(element)?.meaning(self.value.to_i64()?.try_into().ok()?)
    }

    fn says(&self, meaning: &str) -> bool {
        let (own, other) = (Words::of(self.words), Words::of(meaning));
        !own.is_empty() && !other.is_empty() && own.agree_with(&other)
    }

    /// For a note on a row that should have none. It may have slipped from the next or the last.
    fn misplaced(&self, what_row_is: &str) -> Warning {
        let neighbours = [self.index + 1, self.index.wrapping_sub(1)].into_iter();
        let owner = neighbours.filter_map(|index| self.rows.get(index)).find(|row| {
            row.annotation.is_empty()
                && self.meaning_in(row.descriptor).is_some_and(|it| self.says(it))
        });
        let hint = match owner {
            Some(row) => format!(
                "did you mean the note for {}, on line {}?",
                described(self.tables, row.descriptor),
                row.origin.line
            ),
            None => "remove the note or, if it is an example, start it with `e.g.`".to_owned(),
        };
        (format!("{}, but that is {what_row_is}", self.sets()), hint)
    }

    fn too_large(&self, element: &Element) -> Option<Warning> {
        Coding::new(element.width, 0, 0).raw_from_decimal(self.value).is_none().then(|| {
            (
                format!("{}, which its {} bits cannot hold", self.sets(), element.width),
                "give a figure of its code table, or write `Set to missing (cancel)`".to_owned(),
            )
        })
    }

    /// Notes are worded freely, so other words are no fault unless they are another figure's.
    fn against_code_table(&self, element: &Element) -> Option<Warning> {
        let table = self.tables.code_table(element.descriptor)?;
        let meaning = self.meaning_in(element.descriptor);
        if meaning.is_some_and(|it| self.says(it)) {
            return None;
        }
        let (words, lowered) = (Words::of(self.words), self.words.to_lowercase());
        let meant = table.entries.iter().filter(|entry| {
            let other = Words::of(&entry.meaning);
            let is_close = words.share_in(&other) == 1.0 && other.share_in(&words) >= 0.5
                || lowered.starts_with(&entry.meaning.to_lowercase());
            is_close && self.says(&entry.meaning)
        });
        let meant = meant.min_by_key(|entry| entry.meaning.len().abs_diff(self.words.len()));
        let fault = match meaning {
            Some(meaning) if meant.is_some() || meaning.eq_ignore_ascii_case("reserved") => {
                format!("which is `{meaning}` in its code table")
            }
            None if meant.is_some() => "which its code table does not list".to_owned(),
            _ => return None,
        };
        let hint = match meant {
            Some(entry) => format!("did you mean {} `{}`?", entry.figures.start(), entry.meaning),
            None => "give a figure that has a meaning, or add this one to the code table".into(),
        };
        Some((format!("{}, {fault}", self.sets()), hint))
    }

    /// A maximum that is labelled as a minimum, or the reverse, going by the notes on the value that
    /// follows and on the other qualifiers before it.
    fn against_other_rows(&self, element: &Element) -> Option<Warning> {
        let (own, opposite, figure) = match (element.descriptor, self.value.to_i64()?) {
            (FIRST_ORDER_STATISTICS, 2) => ("maximum", "minimum", 3),
            (FIRST_ORDER_STATISTICS, 3) => ("minimum", "maximum", 2),
            _ => return None,
        };
        let is_qualifier = |row: &&SequenceRow| {
            let it = row.descriptor;
            it.f() == 0 && it.x() <= 9 && it != element.descriptor
        };
        let before = self.rows[..self.index].iter().rev().take_while(is_qualifier);
        let before = before.filter(|row| row.descriptor.x() == element.descriptor.x());
        let near: Vec<_> = before.chain(self.rows.get(self.index + 1)).collect();
        // Names do not count: the maximum of minimum temperatures is a statistic too.
        let mentions = |row: &SequenceRow, word| row.annotation.to_lowercase().contains(word);
        let other = near.iter().find(|row| mentions(row, opposite))?;
        (!near.iter().any(|row| mentions(row, own))).then(|| {
            let line = other.origin.line;
            (
                format!("{}, a {own}, but line {line} speaks of a {opposite}", self.sets()),
                format!("did you mean {figure}?"),
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::{Catalog, TableId};

    #[test]
    fn the_bundled_notes_pass_in_every_version() {
        let mut found = BTreeSet::new();
        // A version that is not bundled gets the nearest that is.
        for version in (2..=50).chain([u8::MAX]) {
            let tables = Catalog::new().select(TableId::new(version)).tables;
            for sequence in tables.sequences().map(|entry| entry.descriptor) {
                let warnings = warnings(&tables, sequence).into_iter();
                found.extend(warnings.map(|it| format!("{sequence}: {}", it.message)));
            }
        }
        assert_eq!(found, BTreeSet::new());
    }
}
