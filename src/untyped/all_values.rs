//! Every value of a message. Compressed numbers are unpacked by column, a block of subsets ahead.

use std::mem;
use std::ops::Range;

use super::{Data, Subset, Value, Values};

#[derive(Clone)]
pub(super) struct AllValues<'a> {
    data: &'a Data<'a>,
    subsets_left: Range<u32>,
    of_subset: Option<Values<'a>>,
    /// The subsets that are unpacked, and the place among them of the current one.
    block: Range<u32>,
    offset: usize,
    /// A column after another, with NaN for what is missing or text. Empty if nothing is unpacked.
    cells: Vec<f64>,
}

impl<'a> AllValues<'a> {
    #[inline]
    pub fn new(data: &'a Data<'a>) -> Self {
        let subsets_left = 0..data.source.index.subsets() as u32;
        Self { data, subsets_left, of_subset: None, block: 0..0, offset: 0, cells: Vec::new() }
    }

    // Inlined, and `cells` is moved to the call, so that the iterator can stay in registers.
    #[inline(always)]
    fn next_subset(&mut self) -> Option<Values<'a>> {
        let index = self.subsets_left.next()?;
        if index >= self.block.end {
            (self.block, self.cells) = unpack(self.data, index, mem::take(&mut self.cells));
        }
        self.offset = (index - self.block.start) as usize;
        Some(Subset { data: self.data, index }.values())
    }

    #[inline(always)]
    fn with_double(&self, value: Value<'a>) -> Value<'a> {
        let stride = (self.block.end - self.block.start) as usize;
        let unpacked = self.cells.get(value.position as usize * stride + self.offset).copied();
        Value { unpacked, ..value }
    }
}

/// Unpacks the block that starts with subset `first`, if that pays.
#[inline(never)]
fn unpack(data: &Data<'_>, first: u32, mut cells: Vec<f64>) -> (Range<u32>, Vec<f64>) {
    const FEWEST_SUBSETS: usize = 4;
    const MOST_CELLS: usize = 1 << 20;
    let source = data.source;
    let left = source.index.subsets() - first as usize;
    let len = source.block_len().min(left);
    let size = len * source.column_count();
    if !source.index.is_compressed() || len < FEWEST_SUBSETS || size > MOST_CELLS {
        return (first..first + left as u32, Vec::new());
    }
    let start = first as usize;
    source.unpack_all(&data.template.layout, start..start + len, len, &mut cells);
    (first..first + len as u32, cells)
}

impl<'a> Iterator for AllValues<'a> {
    type Item = Value<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Value<'a>> {
        loop {
            if let Some(value) = self.of_subset.as_mut().and_then(Values::next) {
                return Some(self.with_double(value));
            }
            self.of_subset = Some(self.next_subset()?);
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.of_subset.as_ref().map_or(0, Values::len), None)
    }

    #[inline]
    fn fold<B, F: FnMut(B, Value<'a>) -> B>(mut self, mut folded: B, mut f: F) -> B {
        while let Some(values) = self.of_subset.take().or_else(|| self.next_subset()) {
            folded = values.fold(folded, |folded, value| f(folded, self.with_double(value)));
        }
        folded
    }
}
