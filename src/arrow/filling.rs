//! A batch in the making.
//!
//! Each message is first walked, which finds where its values stand and where they go. Compressed
//! columns are then unpacked at once. Uncompressed data is set aside until enough messages have
//! come to read it a column at a time.

use bufr_runtime::index::{Slot, Source};
use bufr_runtime::typed::Items;
use bufr_runtime::typed::cursor::Cursor;
use bufr_tables::selector::Address;

use super::columns::Stores;
use super::metadata_columns::{self, Metadata};
use super::plan::{Block, Plan, Run};
use super::store::{Level, Store};
use super::transfer;
use crate::lookup;
use crate::untyped::Data;
use crate::{Error, ErrorKind, Message, Result};

/// Uncompressed data is read once this much is waiting: enough for long loops, and still cached.
const PENDING_OCTETS: usize = 24 << 10;

/// Exploding can multiply a message's values. It may give this many.
const MOST_VALUES: usize = 1 << 28;

#[derive(Default)]
pub(super) struct Filling {
    pub stores: Vec<Store>,
    pub levels: Vec<Level>,
    pub file: String,
    /// How many values the batch has, nulls included.
    pub values: usize,
    /// The data of the uncompressed messages whose runs are pending, and their plans.
    pending_bytes: Vec<u8>,
    pending_plans: Vec<usize>,
    found: Found,
    scratch: Vec<f64>,
    lookup_scratch: lookup::Scratch,
}

/// What the walk through a message found, other than runs. In compressed data it covers the
/// first subset.
#[derive(Default)]
struct Found {
    /// A plan, its single, where that stands, and its index in its level.
    singles: Vec<(usize, usize, Slot, usize)>,
    /// A list's store, the level and index where it stands, and its count.
    counts: Vec<(usize, usize, usize, u32)>,
    rows: Vec<FoundRow>,
    plans: Vec<usize>,
    levels: Vec<usize>,
    values: usize,
}

#[derive(Clone, Copy)]
struct FoundRow {
    subset: u32,
    /// Its number among the exploded items of its subset.
    item: Option<u32>,
    plan: u32,
    /// How many exploded items it stands in, and where the innermost starts.
    depth: u32,
    position: u32,
}

struct Walk<'a> {
    plan: usize,
    runs: &'a mut [Run],
    levels: &'a mut [Level],
    found: &'a mut Found,
    /// Where the message's data will start among the pending bytes, in bits.
    origin: u32,
}

impl Filling {
    pub fn new(needed: &Stores) -> Self {
        Self {
            stores: needed.levels.iter().map(|_| Store::default()).collect(),
            levels: needed
                .widths
                .iter()
                .map(|&width| Level { width, ..Level::default() })
                .collect(),
            ..Self::default()
        }
    }

    pub fn clear(&mut self) {
        self.stores.iter_mut().for_each(Store::clear);
        self.levels.iter_mut().for_each(|level| (level.start, level.len) = (0, 0));
        self.values = 0;
    }

    /// Finds the rows of one record. `commit` must follow the last record of a message.
    #[inline]
    pub fn walk(&mut self, plan: &mut Plan, index: usize, record: Cursor<'_>) {
        if !self.found.plans.contains(&index) {
            self.found.plans.push(index);
        }
        let is_compressed = record.source().index.is_compressed();
        let mut walk = Walk {
            plan: index,
            runs: &mut plan.runs,
            levels: &mut self.levels,
            found: &mut self.found,
            origin: if is_compressed { 0 } else { self.pending_bytes.len() as u32 * 8 },
        };
        if plan.exploded.is_empty() {
            walk.row(&plan.blocks, &[record], None);
        } else {
            walk.explode(&plan.exploded, &plan.blocks, &mut vec![record], &mut 0);
        }
    }

    /// Takes in all that the walks found, or none of it.
    pub fn commit(
        &mut self,
        plans: &mut [Plan],
        data: &Data<'_>,
        message: &Message<'_>,
    ) -> Result<()> {
        let source = data.source;
        let copies = if source.index.is_compressed() { source.index.subsets() } else { 1 };
        let outcome = self.extend_levels(copies);
        if outcome.is_ok() {
            self.read_singles(plans, source, copies);
            self.look_up(plans, data, message, copies);
            if let Some(&plan) = self.found.plans.first() {
                self.write_metadata(&plans[plan], message);
            }
        }
        let is_pending = outcome.is_ok() && !source.index.is_compressed();
        for index in self.found.plans.drain(..) {
            if is_pending {
                if !self.pending_plans.contains(&index) {
                    self.pending_plans.push(index);
                }
                continue;
            }
            for run in &mut plans[index].runs {
                let level = self.levels[run.level];
                let own = run.pending.partition_point(|&(_, at)| (at as usize) < level.start);
                if outcome.is_ok() {
                    let (stores, scratch) = (&mut self.stores, &mut self.scratch);
                    transfer::unpack(run, &run.pending[own..], source, level, stores, scratch);
                }
                run.pending.truncate(own);
            }
        }
        self.close(outcome.is_ok());
        if is_pending {
            self.pending_bytes.extend_from_slice(message.data());
            if self.pending_bytes.len() >= PENDING_OCTETS {
                self.flush(plans);
            }
        }
        outcome
    }

    /// Reads the uncompressed data that was set aside.
    pub fn flush(&mut self, plans: &mut [Plan]) {
        // With a word to spare, every read takes the quick way.
        self.pending_bytes.extend([0; 8]);
        for index in self.pending_plans.drain(..) {
            for run in &mut plans[index].runs {
                transfer::gather(run, &self.pending_bytes, &mut self.stores);
            }
        }
        self.pending_bytes.clear();
    }

    fn extend_levels(&mut self, copies: usize) -> Result<()> {
        let values = self.found.values.saturating_mul(copies);
        if values > MOST_VALUES {
            let cause = format!(
                "the message gives over {MOST_VALUES} values as a table; select fewer columns"
            );
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        for &level in &self.found.levels {
            let level = &mut self.levels[level];
            level.stride = level.len - level.start;
            level.len = level.start + level.stride * copies;
            if level.len > i32::MAX as usize {
                return Err(Error::new(
                    ErrorKind::Limit,
                    "the batch can hold no more; finish it first",
                ));
            }
        }
        Ok(())
    }

    fn close(&mut self, is_kept: bool) {
        for level in self.found.levels.drain(..) {
            let level = &mut self.levels[level];
            level.len = if is_kept { level.len } else { level.start };
            self.values += (level.len - level.start) * level.width;
            level.start = level.len;
        }
        self.found.singles.clear();
        self.found.counts.clear();
        self.found.rows.clear();
        self.found.values = 0;
    }

    fn read_singles(&mut self, plans: &mut [Plan], source: Source<'_>, copies: usize) {
        for &(store, level, index, count) in &self.found.counts {
            if copies == 1 {
                self.stores[store].overwrite(index..index + 1)[0] = count.into();
                continue;
            }
            let Level { len, stride, .. } = self.levels[level];
            let counts = self.stores[store].numbers(len);
            (0..copies).for_each(|copy| counts[index + copy * stride] = count.into());
        }
        for &(plan, single, slot, index) in &self.found.singles {
            let Plan { singles, tables, .. } = &mut plans[plan];
            let single = &mut singles[single];
            let (stride, store) =
                (self.levels[single.level].stride, &mut self.stores[single.store]);
            let indexes = (0..copies).map(|copy| index + copy * stride);
            transfer::single(single, slot, indexes, source, tables, store);
        }
    }

    fn look_up(
        &mut self,
        plans: &mut [Plan],
        data: &Data<'_>,
        message: &Message<'_>,
        copies: usize,
    ) {
        let Level { start, stride, .. } = self.levels[0];
        for &index in &self.found.plans {
            let Plan { lookup: Some(lookup), looked_up, tables, .. } = &mut plans[index] else {
                continue;
            };
            let mut reader = lookup.reader(data, message.header(), &mut self.lookup_scratch);
            let own =
                || self.found.rows.iter().enumerate().filter(|it| it.1.plan as usize == index);
            for copy in 0..copies {
                for (at, row) in own() {
                    reader.begin(row.subset + copy as u32);
                    reader.enter_item(row.depth, row.position);
                    let index = start + copy * stride + at;
                    transfer::cells(&reader, looked_up, index, tables, &mut self.stores);
                }
            }
        }
    }

    fn write_metadata(&mut self, plan: &Plan, message: &Message<'_>) {
        let (Level { start, len, stride, .. }, rows) = (self.levels[0], &self.found.rows);
        let header = message.header();
        for &(metadata, store) in &plan.metadata {
            let out = self.stores[store].overwrite(start..len);
            let shared = match metadata {
                Metadata::Zero => Some(0.0),
                Metadata::Message => message.number().map(|number| number as f64),
                Metadata::Header(field) => metadata_columns::HEADER[field].1(header).map(f64::from),
                Metadata::TypicalTime(element) => {
                    Some(metadata_columns::typical_time(header, element))
                }
                Metadata::Subset | Metadata::Item => {
                    for (out, copy) in out.chunks_exact_mut(stride).zip(1_u32..) {
                        for (out, &FoundRow { subset, item, .. }) in out.iter_mut().zip(rows) {
                            let number =
                                if metadata == Metadata::Item { item } else { Some(subset + copy) };
                            *out = number.map_or(f64::NAN, f64::from);
                        }
                    }
                    continue;
                }
            };
            out.fill(shared.unwrap_or(f64::NAN));
        }
        for &store in &plan.files {
            let store = &mut self.stores[store];
            let span = store.add_text(|text| text.push_str(&self.file));
            store.spans.resize(start, None);
            store.spans.resize(len, Some(span));
        }
    }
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
        self.found.values += count * width.clamp(1, 16);
        len
    }

    #[inline(always)]
    fn row(&mut self, blocks: &[Block], scopes: &[Cursor<'_>], item: Option<u32>) {
        let index = self.extend(0, 1);
        let (subset, depth) = (scopes[0].subset(), scopes.len() as u32 - 1);
        let position = scopes[depth as usize].start(Default::default());
        self.found.rows.push(FoundRow { subset, item, plan: self.plan as u32, depth, position });
        for (block, scope) in blocks.iter().zip(scopes) {
            self.block(block, scope, 0, index);
        }
    }

    fn explode(
        &mut self,
        lists: &[Address],
        blocks: &[Block],
        scopes: &mut Vec<Cursor<'_>>,
        count: &mut u32,
    ) {
        let [list, inner @ ..] = lists else {
            *count += 1;
            return self.row(blocks, scopes, Some(*count));
        };
        let items = items(&scopes[scopes.len() - 1], list);
        if items.count() == 0 {
            return self.row(blocks, scopes, None);
        }
        for item in 0..items.count() {
            if self.found.values > MOST_VALUES {
                return;
            }
            scopes.push(items.at(item));
            self.explode(inner, blocks, scopes, count);
            scopes.pop();
        }
    }

    fn block(&mut self, block: &Block, scope: &Cursor<'_>, level: usize, index: usize) {
        for &(place, run) in &block.runs {
            self.runs[run].pending.push((self.origin + scope.start(place), index as u32));
        }
        for &(Address { record, record_place, member, .. }, single) in &block.singles {
            let slot = scope.record_at(record, record_place).slot(member);
            self.found.singles.push((self.plan, single, slot, index));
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
