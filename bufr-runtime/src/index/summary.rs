//! Decoding every value of a message, to count and sum them.

use std::ops::Range;

use super::Source;
use super::runs::Runs;
use crate::kernels::{FieldTable, Span, sum_present, sum_spans};
use crate::layout::{Kind, Layout, Leaf, LeafId, Role};

/// How many spans go to the kernel in one call.
const SPANS: usize = 32;

/// What decoding every value of a message came to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// How many values there are, missing ones included. Operator 203's references do not count.
    pub values: u64,
    /// How many of them are numbers or code figures, and not missing.
    pub numbers: u64,
    /// The sum of those. Its last digits depend on the processor.
    pub sum: f64,
}

impl Summary {
    fn add(&mut self, (numbers, sum): (usize, f64)) {
        self.numbers += numbers as u64;
        self.sum += sum;
    }

    /// Counts a leaf's values, and says whether they are numbers.
    #[inline(always)]
    fn count(&mut self, leaf: &Leaf, subsets: usize) -> bool {
        if leaf.role != Role::NewReference {
            self.values += subsets as u64;
        }
        leaf.kind != Kind::Text && leaf.role != Role::NewReference
    }
}

impl Source<'_> {
    /// Decodes every value.
    pub fn summary(self, layout: &Layout) -> Summary {
        let (source, summary) = (self, Summary::default());
        if self.index.is_compressed {
            let column = vec![0.0; self.index.subsets()];
            let mut columns = Columns { source, layout, summary, column };
            self.runs(layout, &mut columns);
            return columns.summary;
        }
        let (fields, spans) = (layout.fields(), [Span::default(); SPANS]);
        let mut subsets = Subsets { source, layout, summary, fields, spans, len: 0 };
        self.runs(layout, &mut subsets);
        subsets.flush();
        subsets.summary
    }
}

/// Compressed data.
struct Columns<'a> {
    source: Source<'a>,
    layout: &'a Layout,
    summary: Summary,
    column: Vec<f64>,
}

impl Runs for Columns<'_> {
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
        if self.summary.count(leaf, self.column.len()) {
            self.source.unpack(self.source.slot(leaf, position), &mut self.column);
            self.summary.add(sum_present(&self.column));
        }
    }
}

/// Uncompressed data.
struct Subsets<'a> {
    source: Source<'a>,
    layout: &'a Layout,
    summary: Summary,
    fields: &'a FieldTable,
    /// The first `len` are yet to be decoded.
    spans: [Span; SPANS],
    len: usize,
}

impl Subsets<'_> {
    #[inline(always)]
    fn push(&mut self, span: Span) {
        self.summary.values += u64::from(span.end - span.first) * u64::from(span.rounds);
        // A count and the runs on either side of it usually join up.
        if let Some(last) = self.spans.get_mut(self.len.wrapping_sub(1))
            && (last.end, last.rounds, span.rounds) == (span.first, 1, 1)
            && last.bit + self.fields.bits(last.first, last.end) == span.bit
        {
            last.end = span.end;
            return;
        }
        if self.len >= SPANS {
            self.flush();
        }
        self.spans[self.len] = span;
        self.len += 1;
    }

    fn flush(&mut self) {
        let spans = &self.spans[..std::mem::take(&mut self.len)];
        self.summary.add(sum_spans(self.source.bytes, self.fields, spans));
    }

    /// A run that has text or another leaf that the field table lacks.
    #[inline(never)]
    fn mixed(&mut self, leaves: Range<LeafId>, mut bit: u32, rounds: u32) {
        for _ in 0..rounds {
            let mut first = leaves.start;
            while first < leaves.end {
                let mut end = self.fields.narrow_end(first).min(leaves.end);
                if end == first {
                    self.single(self.layout.leaf(first), bit);
                    end += 1;
                } else {
                    self.push(Span { first, end, bit, rounds: 1 });
                }
                bit += self.fields.bits(first, end);
                first = end;
            }
        }
    }
}

impl Runs for Subsets<'_> {
    #[inline(always)]
    fn run(&mut self, leaves: Range<LeafId>, bit: u32, rounds: u32) {
        if self.fields.narrow_end(leaves.start) < leaves.end {
            return self.mixed(leaves, bit, rounds);
        }
        self.push(Span { first: leaves.start, end: leaves.end, bit, rounds });
    }

    fn single(&mut self, leaf: &Leaf, position: u32) {
        if self.summary.count(leaf, 1)
            && let Some(number) = self.source.decimal(self.source.slot(leaf, position), 0)
        {
            self.summary.add((1, number.to_f64()));
        }
    }
}
