//! A sequence's rows in the order that the resolver meets them, to tell which row to point at.

use super::is_wmo;
use crate::{Descriptor, SequenceRow, Tables};

/// A sequence, and the index of one of its rows.
pub(super) type RowId = (Descriptor, usize);

#[derive(Clone, Copy)]
pub(super) struct Visit<'a> {
    pub row_id: RowId,
    pub row: &'a SequenceRow,
    /// The row itself if it is the user's, else the innermost row of theirs that leads to it.
    pub blamed: &'a SequenceRow,
}

/// The rows under `root`, up to and including the one at the path `until`.
///
/// The resolver must have got that far, which bounds the depth and the length.
pub(super) fn rows<'a>(tables: &'a Tables, root: Descriptor, until: &[RowId]) -> Vec<Visit<'a>> {
    let mut trace = Trace { tables, until, path: Vec::new(), visits: Vec::new() };
    trace.enter(root, None);
    trace.visits
}

struct Trace<'a, 'u> {
    tables: &'a Tables,
    until: &'u [RowId],
    path: Vec<RowId>,
    visits: Vec<Visit<'a>>,
}

impl<'a> Trace<'a, '_> {
    /// `None` once the last row wanted is reached.
    fn enter(&mut self, sequence: Descriptor, outer: Option<&'a SequenceRow>) -> Option<()> {
        for (index, row) in self.tables.sequence(sequence)?.rows.iter().enumerate() {
            let own = if is_wmo(&row.origin) { outer } else { Some(row) };
            self.path.push((sequence, index));
            self.visits.push(Visit { row_id: (sequence, index), row, blamed: own.unwrap_or(row) });
            if self.path == self.until {
                return None;
            }
            if row.descriptor.f() == 3 {
                self.enter(row.descriptor, own)?;
            }
            self.path.pop();
        }
        Some(())
    }
}

/// The operators 201 to 208 that `visits` open and do not cancel, in the order of opening.
pub(super) fn open_operators<'a>(visits: &[Visit<'a>]) -> Vec<Visit<'a>> {
    let mut open: Vec<Visit<'a>> = Vec::new();
    for &visit in visits {
        let descriptor = visit.row.descriptor;
        let (x, y) = match (descriptor.f(), descriptor.x(), descriptor.y()) {
            // An element uses up the 206 before it.
            (0, ..) => (6, 0),
            (2, 3, 255) => continue,
            (2, x @ (1..=4 | 6..=8), y) => (x, y),
            _ => continue,
        };
        // Only associated fields add up; any other operator replaces its kind.
        if (x != 4 || y == 0)
            && let Some(latest) = open.iter().rposition(|it| it.row.descriptor.x() == x)
        {
            open.remove(latest);
        }
        if y != 0 {
            open.push(visit);
        }
    }
    open
}
