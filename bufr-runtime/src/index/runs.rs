//! Going through an indexed message a run of values at a time, for work in bulk.

use std::ops::Range;

use super::visit::Start;
use super::{ENTRY, Source};
use crate::bits;
use crate::kernels::sum_present;
use crate::layout::{Body, Kind, Layout, Leaf, LeafId, Role, Step, Times};

/// Receives the values of each stored subset in wire order.
trait Runs {
    /// These leaves, `rounds` times over, from `position` on.
    fn run(&mut self, leaves: Range<LeafId>, position: u32, rounds: u32);
    fn marker(&mut self, leaf: &Leaf, position: u32);
}

impl Source<'_> {
    fn runs(self, layout: &Layout, to: &mut impl Runs) {
        self.rounds(layout, layout.root(), self.index.tape(0), self.index.tape(1), to);
    }

    #[inline(always)]
    fn rounds(self, layout: &Layout, body: &Body, count: u32, first: u32, to: &mut impl Runs) {
        match body.steps[..] {
            [Step::Run { first: leaf, end, .. }] => to.run(leaf..end, first, count),
            _ => (0..count)
                .for_each(|item| self.steps(layout, body, self.item_start(body, first, item), to)),
        }
    }

    fn steps(self, layout: &Layout, body: &Body, mut at: Start, to: &mut impl Runs) {
        let (index, compressed) = (self.index, self.index.is_compressed);
        for step in &body.steps {
            match *step {
                Step::Run { first, end, bits } => {
                    to.run(first..end, at.position, 1);
                    at.position += if compressed { end - first } else { bits };
                }
                Step::NewReference(leaf) | Step::SavedCount { leaf, .. } => {
                    to.run(leaf..leaf + 1, at.position, 1);
                    at.position += layout.leaf_size(leaf).of(compressed);
                }
                Step::Marker(_) => {
                    to.marker(&index.markers[index.tape(at.entry) as usize], at.position);
                    at = Start { position: index.tape(at.entry + 2), entry: at.entry + ENTRY };
                }
                Step::Repeat(times, id) => {
                    if let Times::Counted(leaf) | Times::Copied(leaf) = times {
                        to.run(leaf..leaf + 1, at.position, 1);
                    }
                    let inner = layout.body(id);
                    let (count, first) = self.pass_replication(times, inner, &mut at);
                    match times {
                        Times::Copied(_) => {
                            (0..count).for_each(|_| self.rounds(layout, inner, 1, first, to))
                        }
                        _ => self.rounds(layout, inner, count, first, to),
                    }
                }
                Step::Absent(_) | Step::Operator(_) => {}
            }
        }
    }
}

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

struct Summing<'a> {
    source: Source<'a>,
    layout: &'a Layout,
    summary: Summary,
    /// A column of compressed data.
    column: Vec<f64>,
}

impl Summing<'_> {
    fn one(&mut self, leaf: &Leaf, position: u32) {
        let subsets = self.column.len().max(1);
        if leaf.role != Role::NewReference {
            self.summary.values += subsets as u64;
        }
        if leaf.kind == Kind::Text || leaf.role == Role::NewReference {
            return;
        }
        let slot = self.source.slot(leaf, position);
        let (numbers, sum) = if self.source.index.is_compressed {
            self.source.unpack(slot, &mut self.column);
            sum_present(&self.column)
        } else {
            self.source.decimal(slot, 0).map_or((0, 0.0), |number| (1, number.to_f64()))
        };
        self.summary.numbers += numbers as u64;
        self.summary.sum += sum;
    }
}

impl Runs for Summing<'_> {
    fn run(&mut self, leaves: Range<LeafId>, position: u32, rounds: u32) {
        let range = leaves.start as usize..leaves.end as usize;
        if self.source.index.is_compressed {
            let leaves = (0..rounds).flat_map(|_| &self.layout.leaves()[range.clone()]);
            return leaves.zip(position..).for_each(|(leaf, position)| self.one(leaf, position));
        }
        let (bytes, scalings) = (self.source.bytes, &self.layout.scalings()[range.clone()]);
        let (mut bit, mut values, mut numbers, mut sum) = (position as usize, 0, 0, 0.0);
        for _ in 0..rounds {
            for (offset, scaling) in scalings.iter().enumerate() {
                let Some(scaling) = scaling else {
                    let leaf = &self.layout.leaves()[range.start + offset];
                    self.one(leaf, bit as u32);
                    bit += usize::from(leaf.coding.width);
                    continue;
                };
                let width = u32::from(scaling.width.get());
                let raw = bits::read(bytes, bit, width);
                let is_present = raw != scaling.missing;
                // A missing value counts as 0, which spares a branch that cannot be predicted.
                let digits =
                    std::hint::select_unpredictable(is_present, raw as i64 + scaling.reference, 0);
                sum += digits as f64 * scaling.multiplier / scaling.divisor;
                numbers += u64::from(is_present);
                values += 1;
                bit += width as usize;
            }
        }
        self.summary.values += values;
        self.summary.numbers += numbers;
        self.summary.sum += sum;
    }

    fn marker(&mut self, leaf: &Leaf, position: u32) {
        self.one(leaf, position);
    }
}

/// Unpacks some subsets of every numeric column, one column after another.
struct Unpacking<'a> {
    source: Source<'a>,
    layout: &'a Layout,
    subsets: Range<usize>,
    cells: &'a mut [f64],
}

impl Runs for Unpacking<'_> {
    fn run(&mut self, leaves: Range<LeafId>, mut position: u32, rounds: u32) {
        let len = self.subsets.len();
        for _ in 0..rounds {
            for leaf in &self.layout.leaves()[leaves.start as usize..leaves.end as usize] {
                if leaf.kind != Kind::Text {
                    let column = self.source.column(position).skip(self.subsets.start);
                    crate::kernels::unpack_f64(
                        column,
                        leaf.coding,
                        &mut self.cells[position as usize * len..][..len],
                    );
                }
                position += 1;
            }
        }
    }

    fn marker(&mut self, _: &Leaf, _: u32) {}
}

impl Source<'_> {
    /// Decodes every value.
    pub fn summary(self, layout: &Layout) -> Summary {
        let column = vec![0.0; if self.index.is_compressed { self.index.subsets() } else { 0 }];
        let mut summing = Summing { source: self, layout, summary: Summary::default(), column };
        self.runs(layout, &mut summing);
        summing.summary
    }

    /// Fills `cells` with these subsets of compressed data, column by column. The cells of texts
    /// and of values whose coding depends on the data are left meaningless.
    pub(crate) fn unpack_all(self, layout: &Layout, subsets: Range<usize>, cells: &mut Vec<f64>) {
        let len = self.index.columns.len() * subsets.len();
        cells.resize(len.max(cells.len()), 0.0);
        self.runs(layout, &mut Unpacking { source: self, layout, subsets, cells });
    }

    pub(crate) fn column_count(self) -> usize {
        self.index.columns.len()
    }
}
