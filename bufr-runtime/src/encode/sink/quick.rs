//! Trying the quick way first, and the careful one where that fails.

use super::Sink;
use crate::Result;
use crate::encode::Flat;
use crate::layout::Kind;
use crate::typed::Record;

impl Sink<'_> {
    /// Takes a subset for each record.
    pub fn put_records<'r, T: Record>(
        &mut self,
        mut records: impl ExactSizeIterator<Item = &'r T> + Clone,
    ) -> Result<()> {
        let is_done = self.quickly(|sink, flat| {
            let mut records = records.clone();
            let Some(first) = records.clone().next().filter(|_| sink.is_compressed) else {
                return records
                    .try_for_each(|record| sink.put_flat(flat, |flat| record.write(flat)));
            };
            let (len, subsets) = (flat.take_one(|flat| first.write(flat))?, records.len());
            flat.take_columns(len, records)?;
            sink.put_flat_columns(flat, len, subsets)
        });
        if is_done { Ok(()) } else { records.try_for_each(|record| self.put_record(record)) }
    }

    /// Takes one subset.
    pub fn put_record<T: Record>(&mut self, record: &T) -> Result<()> {
        self.begin_subset();
        record.write(self);
        self.end_subset()
    }

    /// Whether the layout allows `attempt` and it wrote the whole message. If not, nothing is written.
    fn quickly(&mut self, attempt: impl FnOnce(&mut Self, &mut Flat) -> Option<()>) -> bool {
        let mut flat = std::mem::take(&mut self.scratch.flat);
        let is_done = self.course.layout().is_simple() && attempt(self, &mut flat).is_some();
        self.scratch.flat = flat;
        if !is_done {
            self.scratch.clear_values();
            self.scratch.bits.clear();
        }
        is_done
    }

    /// Writes the subset that `give` gives, uncompressed.
    fn put_flat(&mut self, flat: &mut Flat, give: impl FnMut(&mut Flat)) -> Option<()> {
        flat.take_one(give)?;
        flat.write_subset(self.course.layout(), &mut self.scratch.bits)
    }

    /// Subsets of different shapes differ first in a count, which stops this before any column
    /// that is out of step.
    fn put_flat_columns(&mut self, flat: &Flat, len: usize, subsets: usize) -> Option<()> {
        self.begin_subset();
        for column in 0..len {
            let cells = flat.column(column, subsets);
            let outcome = self.put_column(|sink, leaf| match leaf.kind {
                Kind::Text => sink.write_column(leaf, subsets, |subset| flat.text(cells[subset])),
                _ => sink.write_floats(leaf, cells),
            });
            outcome.ok()?;
        }
        self.end_columns().ok()
    }
}
