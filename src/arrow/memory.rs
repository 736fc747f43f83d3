//! The memory that the numbers of a batch lie in.
//!
//! The first touch of a new page takes the system far longer than it takes us to fill it. So the
//! columns of a batch share large blocks, which have huge pages where the system offers them, and
//! which come back for another batch when their arrays are dropped.

use std::sync::{Arc, Mutex, Weak};

use arrow_buffer::{Buffer, MutableBuffer};
use memmap2::MmapMut;
use zerocopy::{FromBytes, IntoBytes};

const HUGE_PAGE: usize = 2 << 20;
const CACHE_LINE: usize = 64;

/// How many blocks wait for another batch, and how large each may be.
const MOST_SPARES: usize = 2;
const MOST_SPARE_BYTES: usize = 32 << 20;

enum Block {
    Heap(MutableBuffer),
    /// With where its first huge page starts.
    Mapped(MmapMut, usize),
}

impl Block {
    fn new(size: usize) -> Self {
        let mapped = (size >= HUGE_PAGE / 2).then(|| MmapMut::map_anon(size + 2 * HUGE_PAGE));
        let Some(Ok(map)) = mapped else { return Self::Heap(MutableBuffer::from_len_zeroed(size)) };
        let start = map.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        // A last page that would be mostly unused stays small. A refusal only costs time.
        #[cfg(target_os = "linux")]
        let _ = map.advise_range(
            memmap2::Advice::HugePage,
            start,
            (size + HUGE_PAGE / 2) / HUGE_PAGE * HUGE_PAGE,
        );
        Self::Mapped(map, start)
    }

    fn bytes(&self) -> &[u8] {
        match self {
            Self::Heap(buffer) => buffer,
            Self::Mapped(map, start) => &map[*start..],
        }
    }

    fn bytes_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Heap(buffer) => buffer,
            Self::Mapped(map, start) => &mut map[*start..],
        }
    }
}

/// A block that arrays are using.
struct Lent {
    block: Option<Block>,
    spares: Weak<Mutex<Vec<Block>>>,
}

impl AsRef<[u8]> for Lent {
    fn as_ref(&self) -> &[u8] {
        self.block.as_ref().map_or(&[], Block::bytes)
    }
}

impl Drop for Lent {
    fn drop(&mut self) {
        if let Some(spares) = self.spares.upgrade()
            && let Ok(mut spares) = spares.lock()
            && self.as_ref().len() <= MOST_SPARE_BYTES
        {
            spares.extend(self.block.take());
            spares.sort_by_key(|block| std::cmp::Reverse(block.bytes().len()));
            spares.truncate(MOST_SPARES);
        }
    }
}

/// A part of a block. It may hold what an earlier batch left.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Region {
    block: usize,
    start: usize,
    pub size: usize,
}

impl Region {
    /// The first `size` bytes, given the blocks from [`Memory::freeze`].
    pub fn buffer(self, blocks: &[Buffer], size: usize) -> Buffer {
        blocks[self.block].slice_with_length(self.start, size)
    }
}

#[derive(Default)]
pub(super) struct Memory {
    blocks: Vec<Block>,
    /// How much of the last block is given out.
    used: usize,
    spares: Arc<Mutex<Vec<Block>>>,
}

impl Memory {
    /// Makes room for regions of these sizes.
    pub fn reserve(&mut self, sizes: impl Iterator<Item = usize>) {
        let size: usize = sizes.map(|size| size.next_multiple_of(CACHE_LINE)).sum();
        if size <= self.blocks.last().map_or(0, |block| block.bytes().len() - self.used) {
            return;
        }
        // A small batch that is kept must not hold on to a large block.
        let fits = |it: &Block| (size..=2 * size + 2 * HUGE_PAGE).contains(&it.bytes().len());
        let spare = self
            .spares
            .lock()
            .ok()
            .and_then(|mut spares| spares.iter().rposition(fits).map(|at| spares.remove(at)));
        self.blocks.push(spare.unwrap_or_else(|| Block::new(size)));
        self.used = 0;
    }

    /// A reserved region that starts with the first `kept` bytes of `old`.
    pub fn enlarge(&mut self, old: Region, kept: usize, size: usize) -> Region {
        let new = Region { block: self.blocks.len() - 1, start: self.used, size };
        self.used += size.next_multiple_of(CACHE_LINE);
        let kept = old.start..old.start + kept;
        match self.blocks.get_disjoint_mut([old.block, new.block]) {
            Ok([from, to]) => {
                to.bytes_mut()[new.start..][..kept.len()].copy_from_slice(&from.bytes()[kept]);
            }
            Err(_) => self.blocks[new.block].bytes_mut().copy_within(kept, new.start),
        }
        new
    }

    pub fn numbers<T: FromBytes + IntoBytes>(&mut self, region: Region) -> &mut [T] {
        let bytes = &mut self.blocks[region.block].bytes_mut()[region.start..][..region.size];
        <[T]>::mut_from_bytes(bytes).expect("regions are aligned, and sized in whole numbers")
    }

    /// Gives up the blocks, to be shared by arrays.
    pub fn freeze(&mut self) -> Vec<Buffer> {
        let lend = |block| Lent { block: Some(block), spares: Arc::downgrade(&self.spares) };
        self.blocks.drain(..).map(|block| bytes::Bytes::from_owner(lend(block)).into()).collect()
    }
}
