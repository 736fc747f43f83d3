//! Taking a compressed message a column at a time.

use super::{Sink, disagreement, is_plain_integer};
use crate::encode::input::{Input, has_fraction, needs_whole};
use crate::encode::output::{Cell, write_column};
use crate::layout::{Kind, Role};
use crate::{Result, kernels};

/// Columns go between `begin_subset` and `end_columns`.
/// The columns of a delayed repetition cannot be given this way.
impl Sink<'_> {
    /// Takes the next column: `input(subset)` for each subset, which `floats` may hold as well.
    pub(crate) fn put_column<'v>(
        &mut self,
        subsets: usize,
        floats: Option<&[f64]>,
        input: impl Fn(usize) -> Input<'v>,
    ) -> Result<()> {
        let leaf = self.next_leaf()?;
        let mut raws = std::mem::take(&mut self.scratch.columns);
        raws.resize(subsets, 0);
        let is_plain = leaf.kind != Kind::Text && leaf.role != Role::NewReference;
        let is_done = is_plain
            && match floats {
                Some(floats) => {
                    (!needs_whole(&leaf)
                        || !floats.iter().fold(false, |any, &value| any | has_fraction(value)))
                        && kernels::quantize(floats, leaf.coding, &mut raws).is_ok()
                }
                None => raws.iter_mut().enumerate().all(|(subset, slot)| {
                    let input = input(subset);
                    let raw =
                        input.raw(&leaf).filter(|_| is_plain_integer(input) || !needs_whole(&leaf));
                    raw.map(|raw| *slot = raw).is_some()
                }),
            };
        if !is_done {
            for (subset, slot) in raws.iter_mut().enumerate() {
                *slot =
                    self.raw_for(input(subset), &leaf).map_err(|error| error.in_subset(subset))?;
            }
        }
        let first = raws.first().copied().unwrap_or_default();
        if self.must_agree(&leaf)
            && let Some(other) = raws.iter().position(|&raw| raw != first)
        {
            return Err(disagreement(&leaf, first, raws[other]).in_subset(other));
        }
        write_column(Cell::of(&leaf), &raws, &self.scratch.texts, &mut self.scratch.bits)?;
        self.scratch.texts.clear();
        self.scratch.columns = raws;
        self.pass(&leaf, first);
        Ok(())
    }

    pub(crate) fn end_columns(&mut self) -> Result<()> {
        self.expect_end()
    }
}
