//! Where each value of a message stands.
//!
//! One pass over the counts (and, in compressed data, the column heads) checks that the data is
//! all there. After that, reading a value cannot fail.
//!
//! A *position* is a bit offset in uncompressed data, and a column number in compressed data.

mod build;
mod references;
mod runs;
mod source;
mod summary;
mod unpacked;
mod visit;

pub use runs::Runs;
pub use source::{Slot, Source};
pub use summary::Summary;
pub use visit::Visitor;

use self::references::NewReference;
use self::unpacked::ViewCache;
use crate::bitmap::Bitmaps;
use crate::kernels::ColumnHead;
use crate::layout::{Layout, Leaf, LeafId};
use crate::{Limits, Result, bits};

/// The length of an entry on the *tape*, the flat array in which the index notes what the layout
/// cannot know in advance.
///
/// The tape holds an entry for each step of variable size: `[count, first, end]`.
///
/// `end` is the position after the step. For a replication of fixed-size items, `first` is the
/// position of the first. Items of variable size each have a block on the tape, their position
/// followed by their own entries, and `first` is where the first block starts. For a marker,
/// `count` is its index among the markers and `first` its position.
///
/// The entry at the start of the tape stands for the subsets.
pub(crate) const ENTRY: u32 = 3;

/// The length of an item's block on the tape.
#[inline(always)]
pub(crate) const fn block_len(variables: u32) -> u32 {
    1 + ENTRY * variables
}

/// The index of the message last built. Its memory is reused from message to message.
#[derive(Debug, Default)]
pub struct Index {
    tape: Vec<u32>,
    columns: Vec<ColumnHead>,
    /// Operator 203's references, sorted by element and position.
    references: Vec<NewReference>,
    markers: Vec<Leaf>,
    bitmaps: Bitmaps<(LeafId, u32)>,
    saved_counts: Vec<u32>,
    view_cache: ViewCache,
    is_compressed: bool,
    subsets: u32,
    octets: usize,
    unused_bits: usize,
}

/// A message's data section, and what Section 3 says of it.
#[derive(Clone, Copy, Debug)]
pub struct DataSection<'a> {
    /// Starts at the data, and may run on past its end.
    pub bytes: &'a [u8],
    pub octets: usize,
    pub subsets: usize,
    pub is_compressed: bool,
}

impl<'a> DataSection<'a> {
    #[inline]
    pub fn of(message: &crate::frame::Message<'a>) -> Self {
        Self {
            bytes: message.data_with_slack(),
            octets: message.data().len(),
            subsets: message.subset_count(),
            is_compressed: message.header().is_compressed(),
        }
    }
}

impl Index {
    /// Indexes `data`, or says where it does not follow `layout`.
    pub fn build(&mut self, layout: &Layout, data: DataSection<'_>, limits: &Limits) -> Result<()> {
        self.octets = data.octets;
        if !data.is_compressed {
            return build::run::<false>(self, layout, data, limits, true);
        }
        self.view_cache.clear();
        let outcome = build::run::<true>(self, layout, data, limits, true);
        let fits = outcome.is_ok() && self.ends_with_padding();
        let is_constant = |it: &NewReference| self.columns[it.position as usize].width == 0;
        if !layout.has_references()
            || fits && self.references.iter().all(is_constant) && self.ends_with_zeros(data.bytes)
        {
            return outcome;
        }
        // ecCodes omits the six bits after a new reference, so that the start of the next column
        // can pass for them. A short message may fit both ways.
        let without = build::run::<true>(self, layout, data, limits, false);
        if without.is_ok()
            && self.ends_with_padding()
            && (!fits || Source { bytes: data.bytes, index: self }.is_canonical(layout))
        {
            return without;
        }
        build::run::<true>(self, layout, data, limits, true)
    }

    /// The bits after the last value.
    pub fn unused_bits(&self) -> usize {
        self.unused_bits
    }

    /// Whether no more is left than padding to an even length explains.
    pub fn ends_with_padding(&self) -> bool {
        self.unused_bits < 16
    }

    /// For data that ends with padding: whether that is all zeros.
    fn ends_with_zeros(&self, bytes: &[u8]) -> bool {
        bits::read(bytes, self.octets * 8 - self.unused_bits, self.unused_bits as u32) == 0
    }

    #[inline(always)]
    pub fn is_compressed(&self) -> bool {
        self.is_compressed
    }

    #[inline(always)]
    pub fn subsets(&self) -> usize {
        self.subsets as usize
    }

    /// How each marker in the message is stored.
    pub fn markers(&self) -> &[Leaf] {
        &self.markers
    }

    #[inline(always)]
    pub(crate) fn tape(&self, at: u32) -> u32 {
        self.tape[at as usize]
    }
}
