//! Matches a sequence's rows with those that a names file was written for, which may be older.

use crate::bundled::errata;
use crate::resolve::{Annotation, read_annotation};
use crate::{Descriptor, SequenceRow};

/// The rows that a names file was written for.
#[derive(Debug, Default)]
pub(super) struct Baseline {
    pub descriptors: Vec<Descriptor>,
    /// The value that each row dictated.
    values: Vec<Option<i32>>,
}

impl Baseline {
    /// Reads `001007 008021=27 007004`.
    pub fn parse(text: &str) -> Option<Self> {
        let mut baseline = Self::default();
        for word in text.split_ascii_whitespace() {
            let (descriptor, value) = match word.split_once('=') {
                Some((descriptor, value)) => (descriptor, Some(value.parse().ok()?)),
                None => (word, None),
            };
            baseline.descriptors.push(descriptor.parse().ok()?);
            baseline.values.push(value);
        }
        Some(baseline)
    }

    /// Accepts any value at the rows that have an erratum, as the list may be older than that.
    pub fn allowing_for_errata(mut self, sequence: Descriptor) -> Self {
        for row in errata::corrected_rows(sequence, &self.descriptors) {
            self.values[row] = None;
        }
        self
    }

    /// For each baseline row, its index in `rows`, where that is certain. `None` if fewer than
    /// half of the baseline's rows remain, as it is then a different sequence.
    pub fn align(&self, rows: &[SequenceRow]) -> Option<Vec<Option<usize>>> {
        // A replication stays the same one when its length or count changes.
        let key = |it: Descriptor| if it.f() == 1 { Descriptor::new(1, 0, 0) } else { it };
        let old: Vec<_> = self.descriptors.iter().copied().map(key).collect();
        let new: Vec<_> = rows.iter().map(|row| key(row.descriptor)).collect();
        let same_place = |at: usize| Some(at).filter(|_| new.get(at) == Some(&old[at]));
        let mut places: Vec<_> = (0..old.len()).map(same_place).collect();
        // One row replaced by another leaves the rest where they were.
        let replaced = places.iter().filter(|place| place.is_none()).count();
        if old.len() != new.len() || replaced > usize::from(old.len() > 1) {
            places = sure_pairs(&old, &new)?;
        }
        self.forget_requalified(rows, &mut places);
        Some(places)
    }

    /// Rows under a qualifier that is new, or has a new value, no longer mean what they did.
    fn forget_requalified(&self, rows: &[SequenceRow], places: &mut [Option<usize>]) {
        let aligned = places.to_vec();
        for (start, row) in rows.iter().enumerate().filter(|(_, row)| is_qualifier(row.descriptor))
        {
            let Annotation::Dictates(value, _) = read_annotation(&row.annotation) else { continue };
            let is_known = match aligned.iter().position(|&place| place == Some(start)) {
                Some(old) => self.values[old].is_none_or(|it| it == value),
                None => false,
            };
            if !is_known {
                let next =
                    (start + 1..rows.len()).find(|&at| rows[at].descriptor == row.descriptor);
                let reach = start..next.unwrap_or(rows.len());
                places.iter_mut().for_each(|place| *place = place.filter(|at| !reach.contains(at)));
            }
        }
    }
}

/// Whether an element says what the values after it stand for.
pub(super) fn is_qualifier(descriptor: Descriptor) -> bool {
    (descriptor.f(), descriptor.x()) == (0, 8)
}

/// The pairs that every longest common subsequence has.
fn sure_pairs(old: &[Descriptor], new: &[Descriptor]) -> Option<Vec<Option<usize>>> {
    const MOST_CELLS: usize = 1 << 22;
    old.len().checked_mul(new.len()).filter(|&cells| cells <= MOST_CELLS)?;
    let reversed = |list: &[Descriptor]| list.iter().rev().copied().collect::<Vec<_>>();
    let (before, after) =
        (common_lengths(old, new), common_lengths(&reversed(old), &reversed(new)));
    let longest = before[old.len()][new.len()];
    if 2 * longest < old.len() {
        return None;
    }
    // The pairs that can be the first, the second and so on of a longest subsequence.
    let mut ranks = vec![Vec::new(); longest];
    for (i, j) in (0..old.len()).flat_map(|i| (0..new.len()).map(move |j| (i, j))) {
        let rest = after[old.len() - i - 1][new.len() - j - 1];
        if old[i] == new[j] && before[i][j] + 1 + rest == longest {
            ranks[before[i][j]].push((i, j));
        }
    }
    let mut places = vec![None; old.len()];
    for pairs in ranks {
        if let [(i, j)] = pairs[..] {
            places[i] = Some(j);
        }
    }
    Some(places)
}

/// `[i][j]` is the length of the longest common subsequence of `old[..i]` and `new[..j]`.
fn common_lengths(old: &[Descriptor], new: &[Descriptor]) -> Vec<Vec<usize>> {
    let mut lengths = vec![vec![0; new.len() + 1]; old.len() + 1];
    for (i, j) in (0..old.len()).flat_map(|i| (0..new.len()).map(move |j| (i, j))) {
        lengths[i + 1][j + 1] = match old[i] == new[j] {
            true => lengths[i][j] + 1,
            false => lengths[i][j + 1].max(lengths[i + 1][j]),
        };
    }
    lengths
}
