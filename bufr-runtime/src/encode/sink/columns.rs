//! Taking a compressed message a column at a time.

use super::{Sink, disagreement, is_plain_integer};
use crate::encode::input::Input;
use crate::encode::output::{ValueFormat, write_column};
use crate::layout::{Kind, Leaf, Role};
use crate::rules::BITMAP_BIT;
use crate::{Result, kernels};

/// Columns go between `begin_subset` and `end_columns`.
/// A delayed repetition, and references that differ between subsets, cannot be written this way.
impl Sink<'_> {
    /// Takes the next column, which `write` writes with one of the methods below.
    pub(crate) fn put_column(
        &mut self,
        write: impl FnOnce(&mut Self, &Leaf) -> Result<u64>,
    ) -> Result<()> {
        let leaf = self.next_leaf()?;
        let first = write(self, &leaf)?;
        self.step_past(&leaf, first);
        Ok(())
    }

    pub(crate) fn end_columns(&mut self, subsets: usize) -> Result<()> {
        self.expect_end()?;
        self.check_room_for(subsets)
    }

    /// As [`write_column`](Self::write_column), through the vector kernels.
    #[inline(always)]
    pub(crate) fn write_floats(&mut self, leaf: &Leaf, floats: &[f64]) -> Result<u64> {
        if leaf.kind != Kind::Text && !self.must_agree(leaf) && leaf.descriptor != BITMAP_BIT {
            let scratch = &mut *self.scratch;
            scratch.columns.resize(floats.len(), 0);
            let (raws, bits) = (&mut scratch.columns, &mut scratch.bits);
            if kernels::pack_f64(floats, leaf.coding, leaf.needs_whole(), raws, bits) {
                return Ok(raws[0]);
            }
        }
        // A count is the same in every subset, and its column is then that of just one.
        let is_constant = leaf.kind != Kind::Text && floats.iter().all(|it| *it == floats[0]);
        let subsets = if is_constant { floats.len().min(1) } else { floats.len() };
        self.write_column(leaf, subsets, |subset| Input::Float(floats[subset]))
    }

    /// Writes `input(subset)` for each subset, and gives the first one's raw value.
    #[inline(never)]
    pub(crate) fn write_column<'v>(
        &mut self,
        leaf: &Leaf,
        subsets: usize,
        input: impl Fn(usize) -> Input<'v>,
    ) -> Result<u64> {
        let mut raws = std::mem::take(&mut self.scratch.columns);
        raws.resize(subsets, 0);
        let is_done = leaf.kind != Kind::Text
            && leaf.role != Role::NewReference
            && raws.iter_mut().enumerate().all(|(subset, slot)| {
                let input = input(subset);
                let raw =
                    input.raw(leaf).filter(|_| is_plain_integer(input) || !leaf.needs_whole());
                raw.map(|raw| *slot = raw).is_some()
            });
        if !is_done {
            for (subset, slot) in raws.iter_mut().enumerate() {
                *slot =
                    self.raw_for(input(subset), leaf).map_err(|error| error.in_subset(subset))?;
            }
        }
        let first = raws.first().copied().unwrap_or_default();
        if self.must_agree(leaf)
            && let Some(other) = raws.iter().position(|&raw| raw != first)
        {
            return Err(disagreement(leaf, first, raws[other]).in_subset(other));
        }
        self.scratch.notes.note_column(leaf.descriptor, &raws);
        write_column(ValueFormat::of(leaf), &raws, &self.scratch.texts, &mut self.scratch.bits)?;
        self.scratch.texts.clear();
        self.scratch.columns = raws;
        Ok(first)
    }
}
