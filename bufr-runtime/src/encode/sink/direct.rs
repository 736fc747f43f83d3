//! Writing values straight to bits, without the step cursor, for a caller that knows each one's
//! leaf. The layout must allow fast encoding.

use super::Sink;
use crate::Result;
use crate::bits::BitWriter;
use crate::encode::input::Input;
use crate::layout::{Body, Kind, Layout, LeafId};

impl<'a> Sink<'a> {
    #[inline(always)]
    pub(crate) fn layout(&self) -> &'a Layout {
        self.cursor.layout()
    }

    #[inline(always)]
    pub(crate) fn bits(&mut self) -> &mut BitWriter {
        &mut self.scratch.bits
    }

    /// Counts `rounds` of `body` towards the limit on values.
    #[inline]
    pub(crate) fn spend(&mut self, body: &Body, rounds: usize) -> Result<()> {
        let cost = body.fixed_cost.saturating_mul(rounds as u64);
        self.cursor.spent = self.cursor.spent.saturating_add(cost);
        if self.cursor.spent <= self.cursor.limit { Ok(()) } else { self.cursor.check_limit(1) }
    }

    #[inline(always)]
    pub(crate) fn write_float(&mut self, id: LeafId, value: f64, subset: usize) -> Result<()> {
        if let Some(coding) = &self.layout().fast_codings()[id as usize]
            && let Some(raw) = coding.raw(value)
        {
            self.scratch.bits.put(raw, coding.width.get().into());
            return Ok(());
        }
        self.write_value(id, Input::Float(value), subset)
    }

    #[inline(never)]
    pub(crate) fn write_value(
        &mut self,
        id: LeafId,
        input: Input<'_>,
        subset: usize,
    ) -> Result<()> {
        let leaf = self.layout().leaf(id);
        let raw = self.raw_for(input, leaf).map_err(|error| error.in_subset(subset))?;
        if leaf.kind == Kind::Text {
            self.scratch.bits.put_octets(&self.scratch.texts);
            self.scratch.texts.clear();
        } else {
            self.scratch.bits.put(raw, leaf.coding.width.into());
        }
        Ok(())
    }
}
