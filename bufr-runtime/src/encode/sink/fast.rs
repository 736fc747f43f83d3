//! Encoding structs: by the [`FastEncoder`] if possible, and else value by value.

use super::Sink;
use crate::Result;
use crate::encode::FastEncoder;
use crate::layout::Kind;
use crate::typed::Record;

impl Sink<'_> {
    /// Takes a subset for each record.
    pub fn put_records<'r, T: Record>(
        &mut self,
        mut records: impl ExactSizeIterator<Item = &'r T> + Clone,
    ) -> Result<()> {
        let is_done = self.try_fast(|sink, fast| {
            let mut records = records.clone();
            let Some(first) = records.clone().next().filter(|_| sink.is_compressed) else {
                return records
                    .try_for_each(|record| sink.put_fast_subset(fast, |fast| record.write(fast)));
            };
            let (len, subsets) = (fast.take_one(|fast| first.write(fast))?, records.len());
            if len.saturating_mul(subsets) as u64 > sink.cursor.limit {
                return None;
            }
            fast.take_columns(len, records)?;
            sink.put_fast_columns(fast, len, subsets)
        });
        if is_done {
            return Ok(());
        }
        let subsets = records.len();
        records.try_for_each(|record| {
            self.put_record(record)?;
            // Compressed subsets all have the size of the first.
            if self.is_compressed && self.subset == 1 {
                self.check_room_for(subsets)
            } else {
                Ok(())
            }
        })
    }

    /// Takes one subset.
    pub fn put_record<T: Record>(&mut self, record: &T) -> Result<()> {
        self.begin_subset();
        record.write(self);
        self.end_subset()
    }

    /// Whether the layout allows `attempt` and it wrote the whole message. If not, nothing is written.
    fn try_fast(
        &mut self,
        attempt: impl FnOnce(&mut Self, &mut FastEncoder) -> Option<()>,
    ) -> bool {
        let mut fast = std::mem::take(&mut self.scratch.fast);
        let is_done =
            self.cursor.layout().allows_fast_encoding() && attempt(self, &mut fast).is_some();
        self.scratch.fast = fast;
        if !is_done {
            self.rewind();
        }
        is_done
    }

    /// Writes the subset that `write` supplies, uncompressed.
    fn put_fast_subset(
        &mut self,
        fast: &mut FastEncoder,
        write: impl FnMut(&mut FastEncoder),
    ) -> Option<()> {
        fast.take_one(write)?;
        let cursor = &mut self.cursor;
        let budget = (cursor.limit - cursor.spent).min(cursor.subset_limit());
        cursor.spent += fast.write_subset(cursor.layout(), budget, &mut self.scratch.bits)?;
        Some(())
    }

    /// Subsets of different shapes differ first in a count, which stops this before any column
    /// that is out of step.
    fn put_fast_columns(&mut self, fast: &FastEncoder, len: usize, subsets: usize) -> Option<()> {
        self.begin_subset();
        for column in 0..len {
            let cells = fast.column(column, subsets);
            let outcome = self.put_column(|sink, leaf| match leaf.kind {
                Kind::Text => sink.write_column(leaf, subsets, |subset| fast.text(cells[subset])),
                _ => sink.write_floats(leaf, cells),
            });
            outcome.ok()?;
        }
        self.end_columns(subsets).ok()
    }
}
