//! All the numbers of compressed data as doubles, for callers that go through it by subset.
//!
//! A column unpacks ten times as fast as its values are read one by one.

use std::mem;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use super::{Runs, Source};
use crate::layout::{Kind, Layout, Leaf, LeafId};

/// Unpacks some subsets of every column, one column after another.
struct Unpacking<'a> {
    source: Source<'a>,
    layout: &'a Layout,
    subsets: Range<usize>,
    stride: usize,
    cells: &'a mut [f64],
}

impl Runs for Unpacking<'_> {
    fn run(&mut self, leaves: Range<LeafId>, mut position: u32, rounds: u32) {
        for _ in 0..rounds {
            for leaf in &self.layout.leaves()[leaves.start as usize..leaves.end as usize] {
                self.single(leaf, position);
                position += 1;
            }
        }
    }

    #[inline(always)]
    fn single(&mut self, leaf: &Leaf, position: u32) {
        let (source, first) = (self.source, self.subsets.start);
        let out = &mut self.cells[position as usize * self.stride..][..self.subsets.len()];
        if leaf.kind == Kind::Text {
            out.fill(f64::NAN);
        } else if leaf.depends_on_data() {
            source.unpack_one_by_one(source.slot(leaf, position), first as u32, out);
        } else {
            let head = source.head(position).skip(first);
            crate::kernels::unpack_f64(source.bytes, &head, &leaf.coding, out);
        }
    }
}

/// The doubles of a whole message, once its views are seen to read much of it.
#[derive(Debug, Default)]
pub(super) struct ViewCache {
    first_subset_reads: AtomicU32,
    cells: OnceLock<Vec<f64>>,
    /// The memory of `cells`, while that is unset.
    spare: Mutex<Vec<f64>>,
}

impl ViewCache {
    #[inline]
    pub fn clear(&mut self) {
        *self.first_subset_reads.get_mut() = 0;
        if let Some(cells) = self.cells.take() {
            self.spare = Mutex::new(cells);
        }
    }
}

impl Source<'_> {
    /// Fills `cells` with these subsets of compressed data. Column `n` starts at `n × stride`.
    /// Texts and missing values are NaN.
    pub fn unpack_all(
        self,
        layout: &Layout,
        subsets: Range<usize>,
        stride: usize,
        cells: &mut Vec<f64>,
    ) {
        cells.resize((self.column_count() * stride).max(cells.len()), 0.0);
        self.runs(layout, &mut Unpacking { source: self, layout, subsets, stride, cells });
    }

    /// How many columns compressed data has.
    #[inline]
    pub fn column_count(self) -> usize {
        self.index.columns.len()
    }

    /// How many subsets to unpack at a time: enough for the vector kernels to pay off, and few
    /// enough to stay in the second-level cache. A multiple of 16 would put the values of one
    /// subset into the same few sets of the cache.
    #[inline]
    pub fn block_len(self) -> usize {
        const CELLS: usize = 32 << 10;
        (CELLS / self.column_count().max(1)).clamp(16, 96) / 16 * 16 + 8
    }

    /// Odd, to spread the values of one subset over the processor's cache.
    #[inline(always)]
    fn cache_stride(self) -> usize {
        self.index.subsets() | 1
    }

    /// Counts a view's read of the first subset. Threads may lose a count, which does no harm.
    #[inline(always)]
    pub(crate) fn note_read(self) {
        let reads = &self.index.view_cache.first_subset_reads;
        reads.store(reads.load(Relaxed).wrapping_add(1), Relaxed);
    }

    /// Unpacks the message for its views, if they read enough of the first subset for that to pay.
    pub fn cache_if_much_is_read(self, layout: &Layout) {
        const FEWEST_SUBSETS: usize = 24;
        const MOST_CELLS: usize = 1 << 20;
        let (cache, subsets) = (&self.index.view_cache, self.index.subsets());
        let len = self.column_count() * self.cache_stride();
        if !self.index.is_compressed || subsets < FEWEST_SUBSETS || len > MOST_CELLS {
            return;
        }
        let Ok(mut spare) = cache.spare.try_lock() else { return };
        if cache.cells.get().is_some() {
            return;
        }
        // Whatever is read now, so that no later message of this size makes the decoder allocate.
        let more = len.saturating_sub(spare.len());
        spare.reserve_exact(more);
        if cache.first_subset_reads.load(Relaxed) as usize * 4 >= self.column_count() {
            self.unpack_all(layout, 0..subsets, self.cache_stride(), &mut spare);
            let _ = cache.cells.set(mem::take(&mut spare));
        }
    }

    /// The double at this place, or NaN if it is missing. `None` if the message is not unpacked.
    #[inline(always)]
    pub(crate) fn cached(self, column: u32, subset: u32) -> Option<f64> {
        let cells = self.index.view_cache.cells.get()?;
        cells.get(column as usize * self.cache_stride() + subset as usize).copied()
    }
}
