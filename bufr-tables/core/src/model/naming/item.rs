//! The `Item` column of a sequence's rows in a names file.

use crate::Descriptor;

/// What a names file can name at a row of a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Field,
    /// The associated field before the row's element.
    Associated,
    /// The type of a replication's items, or of a sequence that operators change.
    Type,
}

/// `[type | associated] [list …] FXY[#N]`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Item {
    pub part: Part,
    /// How many replications to go out through, from the row.
    pub lists: usize,
    pub descriptor: Descriptor,
    /// Which of the sequence's rows with that descriptor, from 1.
    pub occurrence: usize,
}

/// The item whose `Name` lists the descriptors that the other items were written for.
pub(super) const ROWS: &str = "rows";

impl Item {
    pub fn parse(text: &str) -> Option<Self> {
        let mut rest = text.trim();
        let mut take = |word: &str| {
            let split = rest.split_at_checked(word.len());
            let found = split.filter(|(start, _)| start.eq_ignore_ascii_case(word));
            found.inspect(|(_, after)| rest = after.trim_start()).is_some()
        };
        let part = match () {
            () if take("type") => Part::Type,
            () if take("associated") => Part::Associated,
            () => Part::Field,
        };
        let lists = std::iter::from_fn(|| take("list").then_some(())).count();
        let (descriptor, occurrence) = rest.split_once('#').unwrap_or((rest, "1"));
        let occurrence = occurrence.trim().parse().ok().filter(|&it| it > 0)?;
        Some(Self { part, lists, descriptor: descriptor.trim().parse().ok()?, occurrence })
    }

    /// The one of `rows` that it names.
    pub fn row(&self, rows: &[Descriptor]) -> Option<usize> {
        let mut matching = (0..rows.len()).filter(|&row| rows[row] == self.descriptor);
        let anchor = matching.nth(self.occurrence - 1)?;
        (0..self.lists).try_fold(anchor, |row, _| replication_around(row, rows))
    }
}

/// The innermost replication that repeats `row`.
pub(super) fn replication_around(row: usize, rows: &[Descriptor]) -> Option<usize> {
    (0..row).rev().find(|&at| {
        let reach = usize::from(rows[at].x()) + usize::from(rows[at].y() == 0);
        rows[at].f() == 1 && row <= at + reach
    })
}

/// How a names file refers to `row`.
pub(super) fn spelling(row: usize, rows: &[Descriptor]) -> String {
    match rows[..=row].iter().filter(|&&other| other == rows[row]).count() {
        1 => rows[row].to_string(),
        occurrence => format!("{}#{occurrence}", rows[row]),
    }
}
