//! Columns that the message does not store as columns, as in uncompressed data. Each record's
//! value is looked up separately.

use super::cursor::Cursor;
use super::rows::Rows;
use super::shape::MemberKind;

/// Which item to take of each replication around a member, packed into one number. Each index has
/// its replication's `index_width` bits, and the innermost has the lowest.
pub(super) type Path = u128;

/// The same nested sequence or item in each of a message's records.
#[derive(Clone, Copy)]
pub(super) struct Nested<'a> {
    pub rows: Rows<'a>,
    /// Counted from the outermost record.
    pub member: u32,
    pub path: Path,
}

impl<'a> Nested<'a> {
    /// `None` if there is no such row, or one of its replications is too short.
    pub fn in_row(&self, row: usize) -> Option<Cursor<'a>> {
        descend(&(row < self.rows.count()).then(|| self.rows.at(row))?, self.member, self.path)
    }

    pub fn count(&self, row: usize, list: u32) -> u32 {
        self.in_row(row).map_or(0, |record| record.items(list).count())
    }

    pub fn longest(&self, list: u32) -> u32 {
        (0..self.rows.count()).map(|row| self.count(row, list)).max().unwrap_or(0)
    }

    /// The path to an item that some row has.
    pub fn path_to(&self, list: u32, index: u32) -> Path {
        let MemberKind::List(shape) = self.rows.at(0).member(self.member + list).kind else {
            unreachable!("the type was generated from the layout that is bound");
        };
        self.path << shape.index_width | Path::from(index)
    }

    pub fn gather(&self, member: u32, out: &mut [f64]) {
        for (row, slot) in out.iter_mut().enumerate() {
            let value = self.in_row(row).and_then(|record| record.bound_value(member));
            *slot = value.unwrap_or(f64::NAN);
        }
    }
}

fn descend<'a>(root: &Cursor<'a>, member: u32, path: Path) -> Option<Cursor<'a>> {
    if member == 0 {
        return Some(*root);
    }
    let found = root.member(member);
    let MemberKind::List(shape) = &found.kind else {
        return Some(descend(root, member - found.up, path)?.bound_record(found.up));
    };
    let items = descend(root, member - found.up, path >> shape.index_width)?.items(found.up);
    let index = (path & ((1 << shape.index_width) - 1)) as u32;
    (index < items.count()).then(|| items.at(index))
}
