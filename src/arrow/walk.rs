//! Finding where the values of a message's rows stand, and where they go.

use std::ops::ControlFlow;

use bufr_runtime::index::Slot;
use bufr_runtime::layout::Kind;
use bufr_runtime::typed::Items;
use bufr_runtime::typed::cursor::Cursor;
use bufr_tables_core::selector::Address;

use super::plan::{Block, Run};
use super::store::Level;

/// Exploding can multiply a message's values. It may give this many.
pub(super) const MOST_VALUES: usize = 1 << 28;

/// What is kept of a single until its batch is made, beside its text.
const SINGLE_BYTES: usize = 96;

/// The size of some rows.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    /// What counts towards [`MOST_VALUES`].
    pub values: usize,
    /// About how much memory the rows take, text included.
    pub bytes: usize,
    /// The most text that they can have: in all, and in one row.
    pub text: usize,
    pub row_text: usize,
}

/// What the walk through a message found, other than runs. In compressed data it covers the
/// first subset.
#[derive(Default)]
pub(super) struct Found {
    /// A plan, its single, where that stands, and its index in its level.
    pub singles: Vec<(usize, usize, Slot, usize)>,
    /// A list's store, the level and index where it stands, and its count.
    pub counts: Vec<(usize, usize, usize, u32)>,
    pub rows: Vec<FoundRow>,
    pub plans: Vec<usize>,
    pub levels: Vec<usize>,
    pub extent: Extent,
}

#[derive(Clone, Copy)]
pub(super) struct FoundRow {
    pub subset: u32,
    /// Its number among the exploded items of its subset.
    pub item: Option<u32>,
    pub plan: u32,
    /// How many exploded items it stands in, and where the innermost starts.
    pub depth: u32,
    pub position: u32,
}

pub(super) struct Walk<'a> {
    pub plan: usize,
    pub runs: &'a mut [Run],
    pub word_lengths: &'a [usize],
    pub levels: &'a mut [Level],
    pub found: &'a mut Found,
    /// Where the message's data will start among the pending bytes, in bits.
    pub origin: u32,
    /// The rows of the record before this one are passed over.
    pub first_row: u32,
    /// No further item becomes a row once the extent is over this.
    pub most_bytes: usize,
    /// How many rows of the record have been found or passed over.
    pub next_row: u32,
}

#[inline(always)]
fn items<'a>(scope: &Cursor<'a>, list: &Address) -> Items<'a> {
    scope.record_at(list.record, list.record_place).items(list.member)
}

impl Walk<'_> {
    /// Makes room for `count` more in a level, and gives the index of the first.
    #[inline(always)]
    fn extend(&mut self, level: usize, count: usize) -> usize {
        let Level { len, start, width, .. } = self.levels[level];
        if len == start {
            self.found.levels.push(level);
        }
        self.levels[level].len += count;
        // The columns of other templates cost nothing here, so a wide table is no reason to refuse.
        self.found.extent.values += count * width.clamp(1, 16);
        self.found.extent.bytes += count * width.max(1) * size_of::<f64>();
        len
    }

    #[inline(always)]
    pub fn row(&mut self, blocks: &[Block], scopes: &[Cursor<'_>], item: Option<u32>) {
        self.next_row += 1;
        if self.next_row <= self.first_row {
            return;
        }
        let (index, text_before) = (self.extend(0, 1), self.found.extent.text);
        let (subset, depth) = (scopes[0].subset(), scopes.len() as u32 - 1);
        let position = scopes[depth as usize].start(Default::default());
        self.found.rows.push(FoundRow { subset, item, plan: self.plan as u32, depth, position });
        for (block, scope) in blocks.iter().zip(scopes) {
            self.block(block, scope, 0, index);
        }
        let extent = &mut self.found.extent;
        extent.row_text = extent.row_text.max(extent.text - text_before);
    }

    /// Breaks where it stops short of the last row.
    pub fn explode(
        &mut self,
        lists: &[Address],
        blocks: &[Block],
        scopes: &mut Vec<Cursor<'_>>,
        count: &mut u32,
    ) -> ControlFlow<()> {
        let [list, inner @ ..] = lists else {
            *count += 1;
            self.row(blocks, scopes, Some(*count));
            return ControlFlow::Continue(());
        };
        let items = items(&scopes[scopes.len() - 1], list);
        if items.count() == 0 {
            self.row(blocks, scopes, None);
            return ControlFlow::Continue(());
        }
        // Each item of the innermost list is one row, so those are passed over all at once.
        let before = self.first_row.saturating_sub(self.next_row).min(items.count());
        let passed = if inner.is_empty() { before } else { 0 };
        (self.next_row, *count) = (self.next_row + passed, *count + passed);
        for item in passed..items.count() {
            if self.found.extent.bytes > self.most_bytes || self.found.extent.values > MOST_VALUES {
                return ControlFlow::Break(());
            }
            scopes.push(items.at(item));
            self.explode(inner, blocks, scopes, count)?;
            scopes.pop();
        }
        ControlFlow::Continue(())
    }

    fn block(&mut self, block: &Block, scope: &Cursor<'_>, level: usize, index: usize) {
        for &(place, run) in &block.runs {
            self.runs[run].pending.push((self.origin + scope.start(place), index as u32));
        }
        for &(Address { record, record_place, member, .. }, single) in &block.singles {
            let slot = scope.record_at(record, record_place).slot(member);
            self.found.singles.push((self.plan, single, slot, index));
            // A Latin-1 octet can take two bytes.
            let octets =
                if slot.kind == Kind::Text { usize::from(slot.coding.width / 8) } else { 0 };
            let text = 2 * octets + self.word_lengths[single];
            self.found.extent.text += text;
            self.found.extent.bytes += SINGLE_BYTES + text;
        }
        for list in &block.lists {
            let items = items(scope, &list.address);
            let count = items.count();
            if let Some((counts, _)) = list.target {
                self.found.counts.push((counts, level, index, count));
            }
            match list.target {
                _ if count <= list.index => {}
                None => self.block(&list.item, &items.at(list.index), level, index),
                Some((_, inner)) => self.items(&list.item, &items, inner),
            }
        }
    }

    #[inline]
    fn items(&mut self, item: &Block, items: &Items<'_>, level: usize) {
        let first = self.extend(level, items.count() as usize);
        if item.singles.is_empty() && item.lists.is_empty() {
            for &(place, run) in &item.runs {
                let pending = |at| (self.origin + items.at(at).start(place), first as u32 + at);
                self.runs[run].pending.extend((0..items.count()).map(pending));
            }
        } else {
            (0..items.count())
                .for_each(|at| self.block(item, &items.at(at), level, first + at as usize));
        }
    }
}
