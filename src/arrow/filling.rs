//! A batch in the making.
//!
//! Each message is first walked, which finds where its values stand and where they go. Compressed
//! columns are then unpacked at once. Uncompressed data is set aside until enough messages have
//! come to read it a column at a time.

use std::ops::Range;

use bufr_runtime::index::Source;
use bufr_runtime::typed::cursor::Cursor;

use super::buffers::Buffers;
use super::columns::Stores;
use super::metadata_columns::{self, Metadata};
use super::plan::Plan;
use super::store::{Level, Store};
use super::transfer;
use super::walk::{Extent, Found, FoundRow, MOST_VALUES, Walk};
use crate::lookup;
use crate::untyped::Data;
use crate::{Error, ErrorKind, Message, Result};

/// Uncompressed data is read once this much is waiting: enough for long loops, and still cached.
const PENDING_OCTETS: usize = 24 << 10;

#[derive(Default)]
pub(super) struct Filling {
    pub stores: Vec<Store>,
    pub levels: Vec<Level>,
    pub file: String,
    /// How many values the batch has, nulls included. Text counts as one for every eight bytes.
    pub values: usize,
    /// The data of the uncompressed messages whose runs are pending, and their plans.
    pending_bytes: Vec<u8>,
    pending_plans: Vec<usize>,
    found: Found,
    scratch: Vec<f64>,
    lookup_scratch: lookup::Scratch,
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

    /// Empties the stores into `buffers`: see [`Buffers::append`].
    pub fn move_to(&mut self, buffers: &mut Buffers, plans: &mut [Plan], growth: f64) {
        self.flush(plans);
        buffers.append(&mut self.stores, &self.levels, growth);
        self.stores.iter_mut().for_each(Store::clear);
        self.levels.iter_mut().for_each(|level| (level.start, level.len) = (0, 0));
        self.values = 0;
    }

    /// Finds the rows of one record. `commit` or `discard` must follow the last record of a message.
    #[inline]
    pub fn walk(&mut self, plan: &mut Plan, index: usize, record: Cursor<'_>) {
        self.walk_part(plan, index, record, 0, usize::MAX);
    }

    /// As `walk`, from the record's row `first_row` on, and only until all that has been found is
    /// over `most_bytes`. Gives the row to go on from, if some are left.
    #[inline]
    pub fn walk_part(
        &mut self,
        plan: &mut Plan,
        index: usize,
        record: Cursor<'_>,
        first_row: u32,
        most_bytes: usize,
    ) -> Option<u32> {
        if !self.found.plans.contains(&index) {
            self.found.plans.push(index);
        }
        let is_compressed = record.source().index.is_compressed();
        let mut walk = Walk {
            plan: index,
            runs: &mut plan.runs,
            word_lengths: &plan.word_lengths,
            levels: &mut self.levels,
            found: &mut self.found,
            origin: if is_compressed { 0 } else { self.pending_bytes.len() as u32 * 8 },
            first_row,
            most_bytes,
            next_row: 0,
        };
        if plan.exploded.is_empty() {
            walk.row(&plan.blocks, &[record], None);
            return None;
        }
        let flow = walk.explode(&plan.exploded, &plan.blocks, &mut vec![record], &mut 0);
        flow.is_break().then_some(walk.next_row)
    }

    /// How much the walks have found. In compressed data that is for each subset.
    pub fn extent(&self) -> Extent {
        self.found.extent
    }

    /// Forgets what the walks found.
    pub fn discard(&mut self, plans: &mut [Plan]) {
        for index in self.found.plans.drain(..) {
            for run in &mut plans[index].runs {
                run.pending.truncate(first_of_message(&run.pending, self.levels[run.level]));
            }
        }
        self.close(false);
    }

    /// Takes in all that the walks found, or none of it.
    ///
    /// In compressed data they are copied for each of `subsets`. For other data that is `0..1`.
    pub fn commit(
        &mut self,
        plans: &mut [Plan],
        data: &Data<'_>,
        message: &Message<'_>,
        subsets: Range<usize>,
    ) -> Result<()> {
        let source = data.source;
        if let Err(error) = self.extend_levels(subsets.len()) {
            self.discard(plans);
            return Err(error);
        }
        self.read_singles(plans, source, subsets.clone());
        self.look_up(plans, data, message, subsets.clone());
        if let Some(&plan) = self.found.plans.first() {
            self.write_metadata(&plans[plan], message, subsets.start as u32);
        }
        let is_pending = !source.index.is_compressed();
        for index in self.found.plans.drain(..) {
            if is_pending {
                if !self.pending_plans.contains(&index) {
                    self.pending_plans.push(index);
                }
                continue;
            }
            for run in &mut plans[index].runs {
                let level = self.levels[run.level];
                let own = first_of_message(&run.pending, level);
                let (stores, scratch) = (&mut self.stores, &mut self.scratch);
                transfer::unpack(
                    run,
                    &run.pending[own..],
                    source,
                    subsets.clone(),
                    level,
                    stores,
                    scratch,
                );
                run.pending.truncate(own);
            }
        }
        self.values += self.found.extent.text * subsets.len() / 8;
        self.close(true);
        if is_pending {
            self.pending_bytes.extend_from_slice(message.data());
            if self.pending_bytes.len() >= PENDING_OCTETS {
                self.flush(plans);
            }
        }
        Ok(())
    }

    /// Adds the rows of subsets from `first` on, until the batch has `most_values`. Gives the next subset.
    pub fn add_rows_of_kind(
        &mut self,
        plan: &mut Plan,
        data: &Data<'_>,
        message: &Message<'_>,
        first: usize,
        most_values: usize,
    ) -> usize {
        let Plan { lookup: Some(lookup), looked_up, tables, .. } = plan else { return usize::MAX };
        let mut reader = lookup.reader(data, message.header(), &mut self.lookup_scratch);
        let (Level { start, width, .. }, rows) = (self.levels[0], &mut self.found.rows);
        let mut next = first;
        while next < data.source.index.subsets()
            && (next == first || self.values + rows.len() * width < most_values)
        {
            let subset = next as u32;
            reader.each_row(subset, |reader, item| {
                transfer::cells(reader, looked_up, start + rows.len(), tables, &mut self.stores);
                rows.push(FoundRow { subset, item, plan: 0, depth: 0, position: 0 });
            });
            next += 1;
        }
        if next > first {
            (self.levels[0].len, self.levels[0].stride) = (start + rows.len(), rows.len());
            self.found.levels.push(0);
            self.write_metadata(plan, message, 0);
            self.close(true);
        }
        next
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
        check_values(self.found.extent.values.saturating_mul(copies))?;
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
        self.found.extent = Extent::default();
    }

    fn read_singles(&mut self, plans: &mut [Plan], source: Source<'_>, subsets: Range<usize>) {
        let copies = subsets.len();
        for &(store, level, index, count) in &self.found.counts {
            if copies == 1 {
                self.stores[store].overwrite(index..index + 1)[0] = count.into();
                continue;
            }
            let Level { len, stride, .. } = self.levels[level];
            let counts = self.stores[store].update(index..len);
            (0..copies).for_each(|copy| counts[copy * stride] = count.into());
        }
        for &(plan, single, slot, index) in &self.found.singles {
            let Plan { singles, tables, .. } = &mut plans[plan];
            let single = &mut singles[single];
            let (stride, store) =
                (self.levels[single.level].stride, &mut self.stores[single.store]);
            let indexes = (0..copies).map(|copy| index + copy * stride);
            transfer::single(single, slot, indexes, subsets.start as u32, source, tables, store);
        }
    }

    fn look_up(
        &mut self,
        plans: &mut [Plan],
        data: &Data<'_>,
        message: &Message<'_>,
        subsets: Range<usize>,
    ) {
        let Level { start, stride, .. } = self.levels[0];
        for &index in &self.found.plans {
            let Plan { lookup: Some(lookup), looked_up, tables, .. } = &mut plans[index] else {
                continue;
            };
            let mut reader = lookup.reader(data, message.header(), &mut self.lookup_scratch);
            let own =
                || self.found.rows.iter().enumerate().filter(|it| it.1.plan as usize == index);
            for (copy, subset) in subsets.clone().enumerate() {
                for (at, row) in own() {
                    reader.begin(row.subset + subset as u32);
                    reader.enter_item(row.depth, row.position);
                    let index = start + copy * stride + at;
                    transfer::cells(&reader, looked_up, index, tables, &mut self.stores);
                }
            }
        }
    }

    fn write_metadata(&mut self, plan: &Plan, message: &Message<'_>, first_subset: u32) {
        let (Level { start, len, stride, .. }, rows) = (self.levels[0], &self.found.rows);
        let header = message.header();
        for &(metadata, store) in &plan.metadata {
            let out = self.stores[store].overwrite(start..len);
            let shared = match metadata {
                Metadata::Zero => Some(0.0),
                Metadata::Message => message.number().map(|number| number as f64),
                Metadata::Header(field) => {
                    bufr_tables_core::selector::HEADER[field].1(header).map(f64::from)
                }
                Metadata::TypicalTime(element) => {
                    Some(metadata_columns::typical_time(header, element))
                }
                Metadata::Subset | Metadata::Item => {
                    for (out, copy) in out.chunks_exact_mut(stride).zip(first_subset + 1..) {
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

/// Where the pending places of the current message start.
fn first_of_message(pending: &[(u32, u32)], level: Level) -> usize {
    pending.partition_point(|&(_, at)| (at as usize) < level.start)
}

pub(super) fn check_values(values: usize) -> Result<()> {
    if values > MOST_VALUES {
        let cause = format!(
            "the message gives over {MOST_VALUES} values as a table; select fewer columns (--columns)"
        );
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    Ok(())
}
