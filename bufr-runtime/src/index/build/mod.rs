//! The pass that builds an index.

mod column_heads;
mod operators;

use std::collections::HashMap;

use self::column_heads::ordinary_columns;
use super::{ColumnHead, DataSection, ENTRY, Index, NewReference, block_len};
use crate::bits::{self, ones};
use crate::kernels::Packed;
use crate::layout::{BOOKKEEPING_COST, Body, Kind, Layout, Leaf, LeafId, Step, Times};
use crate::rules::BITMAP_BIT;
use crate::{Descriptor, Error, ErrorKind, Limit, Limits, Result};

struct Builder<'a, const COMPRESSED: bool> {
    index: &'a mut Index,
    layout: &'a Layout,
    bytes: &'a [u8],
    bit: usize,
    end: usize,
    /// How many values each value walked stands for: subsets if compressed, and repetitions.
    copies: u64,
    budget: u64,
    limit: u64,
    /// Whether a new reference is a whole column, with the six bits of its increment width.
    pads_references: bool,
    follows_bitmaps: bool,
    bitmap_varies: bool,
    /// Each element's new references in order, kept only while markers may need them.
    references: Option<HashMap<Descriptor, Vec<NewReference>>>,
}

pub(super) fn run<const COMPRESSED: bool>(
    index: &mut Index,
    layout: &Layout,
    data: DataSection<'_>,
    limits: &Limits,
    pads_references: bool,
) -> Result<()> {
    index.tape.clear();
    index.tape.extend([0; ENTRY as usize]);
    index.columns.clear();
    index.references.clear();
    index.markers.clear();
    index.saved_counts.resize(layout.saved_counts(), 0);
    index.is_compressed = COMPRESSED;
    index.subsets = data.subsets as u32;
    let mut builder = Builder::<COMPRESSED> {
        index,
        layout,
        bytes: data.bytes,
        bit: 0,
        end: data.octets * 8,
        copies: if COMPRESSED { data.subsets as u64 } else { 1 },
        budget: limits.values,
        limit: limits.values,
        pads_references,
        follows_bitmaps: layout.has_markers(),
        bitmap_varies: false,
        references: None,
    };
    let count = if COMPRESSED { data.subsets.min(1) } else { data.subsets } as u32;
    let first = builder.items(layout.root(), count, true)?;
    builder.record(0, count, first);
    index.unused_bits = builder.end - builder.bit;
    if layout.has_references() {
        index.references.sort_unstable_by_key(|it| (it.descriptor, it.from));
    }
    Ok(())
}

impl<const COMPRESSED: bool> Builder<'_, COMPRESSED> {
    #[inline(always)]
    fn position(&self) -> u32 {
        if COMPRESSED { self.index.columns.len() as u32 } else { self.bit as u32 }
    }

    #[inline(always)]
    fn record(&mut self, entry: u32, count: u32, first: u32) {
        let (entry, end) = (entry as usize, self.position());
        self.index.tape[entry..entry + ENTRY as usize].copy_from_slice(&[count, first, end]);
    }

    /// Walks `count` items, and gives the `first` of their tape entry.
    #[inline(always)]
    fn items(&mut self, body: &Body, count: u32, are_subsets: bool) -> Result<u32> {
        if !COMPRESSED && body.is_plain && !self.follows_bitmaps {
            let bits = u64::from(body.size.bits) * u64::from(count);
            if bits <= (self.end - self.bit) as u64 {
                self.spend(body.fixed_cost, count)?;
                self.bit += bits as usize;
                return Ok((self.bit - bits as usize) as u32);
            }
        }
        if COMPRESSED
            && !self.follows_bitmaps
            && let [Step::Run { first, end, .. }] = body.steps[..]
        {
            let position = self.position();
            self.columns(first, end, count)?;
            return self.spend(body.own_cost, count).map(|()| position);
        }
        self.each_item(body, count, are_subsets)
    }

    fn each_item(&mut self, body: &Body, mut count: u32, are_subsets: bool) -> Result<u32> {
        // Reserve for no more items than the data can hold, and one that fails with its place.
        let left = (self.end - self.bit) as u64;
        if u64::from(body.size.bits) * u64::from(count) > left {
            count = (left / u64::from(body.size.bits)) as u32 + 1;
        }
        // What is bound to exceed the limit is refused before it is walked.
        if body.fixed_cost.saturating_mul(count.into()) > self.budget {
            return Err(self.over_limit());
        }
        self.spend(body.own_cost, count)?;
        let block = if body.variables == 0 { 0 } else { block_len(body.variables) };
        let (blocks, position) = (self.index.tape.len(), self.position());
        let tape_len = blocks as u64 + u64::from(block) * u64::from(count);
        let tape_len = u32::try_from(tape_len).map_err(|_| self.over_limit())?;
        self.index.tape.resize(tape_len as usize, 0);
        for item in 0..count {
            let at = blocks as u32 + item * block;
            if block != 0 {
                self.index.tape[at as usize] = self.position();
            }
            if are_subsets && self.follows_bitmaps {
                self.index.bitmaps.reset();
            }
            if !COMPRESSED && self.jump_between_counts(body, at as usize + 1).is_some() {
                continue;
            }
            self.steps(body, at + 1).map_err(|error| {
                if are_subsets && !COMPRESSED { error.in_subset(item as usize) } else { error }
            })?;
        }
        Ok(if block == 0 { position } else { blocks as u32 })
    }

    /// Indexes an item by reading only its counts. If that fails, `steps` starts again and says why.
    #[inline(always)]
    fn jump_between_counts(&mut self, body: &Body, entry: usize) -> Option<()> {
        let offsets = body.count_offsets.as_ref().filter(|_| !self.follows_bitmaps)?;
        let (mut bit, mut cost) = (self.bit as u64, body.fixed_cost - body.own_cost);
        let (entries, _) = self.index.tape[entry..].as_chunks_mut::<{ ENTRY as usize }>();
        for (list, entry) in offsets.lists.iter().zip(entries) {
            let at = Some(bit + u64::from(list.gap)).filter(|&at| at <= self.end as u64)?;
            let count = bits::read(self.bytes, at as usize, list.count_width % 32);
            let first = at + u64::from(list.count_width);
            bit = first + count * u64::from(list.item_bits);
            cost = cost.saturating_add(count * u64::from(list.item_cost));
            *entry = [count as u32, first as u32, bit as u32];
        }
        let bit = Some(bit + u64::from(offsets.tail)).filter(|&bit| bit <= self.end as u64)?;
        self.budget = self.budget.checked_sub(cost.saturating_mul(self.copies))?;
        self.bit = bit as usize;
        Some(())
    }

    #[inline(always)]
    fn steps(&mut self, body: &Body, mut entry: u32) -> Result<()> {
        for step in &body.steps {
            match *step {
                Step::Run { first, end, bits } => {
                    if self.follows_bitmaps {
                        self.leaf_by_leaf(first, end)?;
                    } else if COMPRESSED {
                        self.columns(first, end, 1)?;
                    } else if bits as usize <= self.end - self.bit {
                        self.bit += bits as usize;
                    } else {
                        self.leaf_by_leaf(first, end)?;
                    }
                }
                Step::Repeat(times, id) => {
                    let inner = self.layout.body(id);
                    let count = match times {
                        Times::Fixed(count) => count.into(),
                        Times::Counted(leaf) | Times::Copied(leaf) => self.count(leaf)?,
                        Times::Derived { slot, rule } => {
                            rule.apply(self.index.saved_counts[usize::from(slot)])
                        }
                    };
                    let first = match times {
                        Times::Copied(_) => self.repetition(inner, count)?,
                        _ => self.items(inner, count, false)?,
                    };
                    if self.layout.is_variable(times, id) {
                        self.record(entry, count, first);
                        entry += ENTRY;
                    }
                }
                Step::Marker(id) => {
                    self.marker(id, entry)?;
                    entry += ENTRY;
                }
                Step::NewReference(id) => self.new_reference(id)?,
                Step::SavedCount { leaf, slot } => {
                    self.index.saved_counts[usize::from(slot)] = self.count(leaf)?;
                }
                Step::Absent(id) if self.follows_bitmaps => {
                    self.note_for_bitmap(id, self.position(), false)
                }
                Step::Operator(operator) if self.follows_bitmaps => {
                    self.index.bitmaps.operator(operator);
                }
                Step::Absent(_) | Step::Operator(_) => {}
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn repetition(&mut self, body: &Body, count: u32) -> Result<u32> {
        let (copies, checkpoint) = (self.copies, self.index.bitmaps.checkpoint());
        self.copies = copies.saturating_mul(count.into());
        let first = self.items(body, count.min(1), false)?;
        self.copies = copies;
        if self.follows_bitmaps {
            self.index.bitmaps.repeat_since(checkpoint, count.saturating_sub(1));
        }
        Ok(first)
    }

    /// Steps over compressed columns, and leaves any that is not an ordinary number to `skip`.
    fn columns(&mut self, first: LeafId, end: LeafId, rounds: u32) -> Result<()> {
        let run = first as usize..end as usize;
        let (leaves, limits) = (&self.layout.leaves()[run.clone()], &self.layout.raw_limits()[run]);
        let (bytes, subsets, end) = (self.bytes, self.index.subsets(), self.end);
        for _ in 0..rounds {
            let mut done = 0;
            loop {
                let rest = (&leaves[done..], &limits[done..]);
                done += ordinary_columns(
                    rest,
                    bytes,
                    subsets,
                    &mut self.bit,
                    end,
                    &mut self.index.columns,
                );
                let Some(leaf) = leaves.get(done) else { break };
                self.skip_column(leaf, limits[done])?;
                done += 1;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn leaf_by_leaf(&mut self, first: LeafId, end: LeafId) -> Result<()> {
        for id in first..end {
            let (leaf, position) = (self.layout.leaf(id), self.position());
            self.skip(leaf, self.layout.raw_limits()[id as usize])?;
            if self.follows_bitmaps && leaf.is_markable() {
                let mut is_zero = false;
                if leaf.descriptor == BITMAP_BIT {
                    let bit = self.shared_raw(leaf, position);
                    self.bitmap_varies |= bit.is_none();
                    is_zero = bit == Some(0);
                }
                self.note_for_bitmap(id, position, is_zero);
            }
        }
        Ok(())
    }

    fn note_for_bitmap(&mut self, id: LeafId, position: u32, is_zero: bool) {
        self.index.bitmaps.element((id, position), self.layout.leaf(id).descriptor, is_zero);
    }

    /// Steps over one value or column, with every check.
    #[inline(always)]
    fn skip(&mut self, leaf: &Leaf, raw_limit: u64) -> Result<()> {
        if COMPRESSED {
            self.skip_column(leaf, raw_limit)
        } else {
            self.take(leaf, leaf.coding.width.into()).map(drop)
        }
    }

    #[inline(never)]
    fn skip_column(&mut self, leaf: &Leaf, raw_limit: u64) -> Result<()> {
        let width = usize::from(leaf.coding.width);
        let start = self.take(leaf, width + 6)?;
        let increment = bits::read(self.bytes, start + width, 6) as u32;
        let is_text = leaf.kind == Kind::Text;
        let unit = if is_text { 8 } else { 1 };
        let bit = self.take(leaf, increment as usize * unit * self.index.subsets())?;
        let base = if is_text { start as u64 } else { bits::read(self.bytes, start, width as u32) };
        if !is_text && base + ones(increment) > raw_limit {
            let column = Packed { bytes: self.bytes, bit, width: increment, base };
            let overflows = |&subset: &usize| {
                let raw = column.raw(subset, leaf.coding);
                raw > raw_limit && !leaf.coding.is_missing(raw)
            };
            if let Some(subset) = (0..self.index.subsets()).find(overflows) {
                let cause = format!("base plus increment is far beyond the field's {width} bits");
                return Err(invalid(cause, leaf, start).in_subset(subset));
            }
        }
        self.index.columns.push(ColumnHead { base, bit: bit as u32, width: increment });
        Ok(())
    }

    /// Claims `bits` bits, and gives where they start.
    #[inline(always)]
    fn take(&mut self, leaf: &Leaf, bits: usize) -> Result<usize> {
        if bits > self.end - self.bit {
            return Err(self.truncated(leaf, bits));
        }
        self.bit += bits;
        Ok(self.bit - bits)
    }

    /// The raw value at `position`, unless the subsets of a compressed message disagree.
    #[inline(always)]
    fn shared_raw(&self, leaf: &Leaf, position: u32) -> Option<u64> {
        if !COMPRESSED {
            return Some(bits::read(self.bytes, position as usize, leaf.coding.width.into()));
        }
        let column = self.index.columns[position as usize].in_data(self.bytes);
        let first = column.raw(0, leaf.coding);
        let agrees = |subset| column.raw(subset, leaf.coding) == first;
        (column.width == 0 || (1..self.index.subsets()).all(agrees)).then_some(first)
    }

    #[inline(always)]
    fn count(&mut self, id: LeafId) -> Result<u32> {
        let (leaf, position, bit) = (self.layout.leaf(id), self.position(), self.bit);
        self.skip(leaf, leaf.coding.ones())?;
        if self.follows_bitmaps {
            self.note_for_bitmap(id, position, false);
        }
        match self.shared_raw(leaf, position) {
            Some(count) => Ok(count as u32),
            None => {
                Err(invalid("the subsets of a compressed message differ in this count", leaf, bit))
            }
        }
    }

    #[inline(always)]
    fn spend(&mut self, cost: u64, count: u32) -> Result<()> {
        let cost = cost.saturating_mul(count.into()).saturating_mul(self.copies);
        self.budget = self.budget.checked_sub(cost).ok_or_else(|| self.over_limit())?;
        Ok(())
    }

    fn spend_on_bookkeeping(&mut self) -> Result<()> {
        self.budget = self.budget.checked_sub(BOOKKEEPING_COST).ok_or_else(|| self.over_limit())?;
        Ok(())
    }

    #[cold]
    fn over_limit(&self) -> Error {
        let cause = format!(
            "the message claims more than {} values; if it is sound, raise the limit on values",
            self.limit
        );
        Error::over(Limit::Values, cause).at_bit(self.bit)
    }

    #[cold]
    fn truncated(&self, leaf: &Leaf, bits: usize) -> Error {
        let cause = format!(
            "the data ends early: {bits} bits are needed and {} are left",
            self.end - self.bit
        );
        Error::new(ErrorKind::Truncated, cause).at_descriptor(leaf.descriptor).at_bit(self.bit)
    }
}

#[cold]
fn invalid(cause: impl Into<String>, leaf: &Leaf, bit: usize) -> Error {
    Error::new(ErrorKind::InvalidData, cause).at_descriptor(leaf.descriptor).at_bit(bit)
}
