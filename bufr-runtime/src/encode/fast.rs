//! The fast path for structs: their values as doubles, checked and converted in tight loops.
//!
//! It needs [`Layout::allows_fast_encoding`]. It fails without a reason: the caller then starts
//! again through the [`Sink`](super::Sink), which names the value at fault.

use std::ops::Range;

use super::{Input, Output};
use crate::bits::BitWriter;
use crate::layout::{Body, Kind, Layout, LeafId, Step, Times};
use crate::typed::{FieldValue, Record};

/// Values as doubles: NaN if missing, and for a text its number among the texts.
#[derive(Debug, Default)]
pub struct FastEncoder {
    /// The values of a subset lie `stride` apart.
    cells: Vec<f64>,
    next: usize,
    stride: usize,
    texts: Vec<Range<usize>>,
    octets: Vec<u8>,
    /// Whether a double could not stand for some value.
    is_inexact: bool,
}

impl FastEncoder {
    /// Collects one subset from `write`, with its values side by side. Returns their number.
    pub fn take_one(&mut self, mut write: impl FnMut(&mut Self)) -> Option<usize> {
        loop {
            self.texts.clear();
            self.octets.clear();
            (self.next, self.stride, self.is_inexact) = (0, 1, false);
            write(self);
            if self.next <= self.cells.len() {
                return (!self.is_inexact).then_some(self.next);
            }
            self.cells.resize(self.next, 0.0);
        }
    }

    /// Takes records that each have `len` values, a column after another.
    pub(super) fn take_columns<'r, T: Record>(
        &mut self,
        len: usize,
        records: impl ExactSizeIterator<Item = &'r T>,
    ) -> Option<()> {
        // An odd number of cache lines apart, so that a subset's cells do not crowd the cache's sets.
        self.stride =
            if records.len() < 32 { records.len() } else { (records.len().div_ceil(8) | 1) * 8 };
        self.cells.resize((len * self.stride).max(self.cells.len()), 0.0);
        for (subset, record) in records.enumerate() {
            self.next = subset;
            record.write(self);
            if self.next != subset + len * self.stride {
                return None;
            }
        }
        (!self.is_inexact).then_some(())
    }

    pub(super) fn column(&self, column: usize, subsets: usize) -> &[f64] {
        &self.cells[column * self.stride..][..subsets]
    }

    pub(super) fn text(&self, cell: f64) -> Input<'_> {
        let span = self.texts.get(cell as usize).filter(|_| !cell.is_nan());
        span.map_or(Input::Missing, |span| Input::Text(&self.octets[span.clone()]))
    }

    #[inline(always)]
    fn put_cell(&mut self, cell: f64) {
        if let Some(slot) = self.cells.get_mut(self.next) {
            *slot = cell;
        }
        self.next += self.stride;
    }

    #[inline(always)]
    fn cell(&mut self, input: Input<'_>) -> f64 {
        match input {
            Input::Missing => f64::NAN,
            Input::Float(value) => value,
            Input::Decimal(value) => {
                let cell = value.digits() as f64;
                let is_small = value.digits().unsigned_abs() <= 1 << 53;
                if value.scale() != 0 || !is_small && cell as i128 != i128::from(value.digits()) {
                    self.is_inexact = true;
                }
                cell
            }
            Input::Text(raw) => self.store_text(raw),
        }
    }

    #[inline(never)]
    fn store_text(&mut self, raw: &[u8]) -> f64 {
        self.texts.push(self.octets.len()..self.octets.len() + raw.len());
        self.octets.extend_from_slice(raw);
        (self.texts.len() - 1) as f64
    }

    /// Writes the subset that `take_one` took, uncompressed. Returns its cost in the limit on
    /// values, which may be at most `budget`.
    pub(super) fn write_subset(
        &self,
        layout: &Layout,
        budget: u64,
        bits: &mut BitWriter,
    ) -> Option<u64> {
        let (cells, left) =
            (&self.cells[..self.next], budget.checked_sub(layout.root().fixed_cost)?);
        let mut writer = SubsetWriter { fast: self, layout, cells, budget: left, bits };
        writer.body(layout.root())?;
        writer.cells.is_empty().then_some(budget - writer.budget)
    }
}

impl Output for FastEncoder {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<V: FieldValue>(&mut self, _: &str, value: &Option<V>) {
        let cell = value.as_ref().map_or(f64::NAN, |value| self.cell(value.as_input()));
        self.put_cell(cell);
    }

    #[inline(always)]
    fn record<T: Record>(&mut self, _: &str, record: &T) {
        record.write(self);
    }

    #[inline]
    fn array<T: Record>(&mut self, _: &str, items: &[T]) {
        items.iter().for_each(|item| item.write(self));
    }

    #[inline]
    fn list<T: Record>(&mut self, name: &str, items: &[T]) {
        self.put_cell(items.len() as i64 as f64);
        self.array(name, items);
    }
}

struct SubsetWriter<'a> {
    fast: &'a FastEncoder,
    layout: &'a Layout,
    cells: &'a [f64],
    budget: u64,
    bits: &'a mut BitWriter,
}

impl SubsetWriter<'_> {
    fn body(&mut self, body: &Body) -> Option<()> {
        for step in &body.steps {
            match *step {
                Step::Run { first, end, .. } => self.run(first, end)?,
                Step::Repeat(times, id) => {
                    let count = match times {
                        Times::Fixed(count) => count.into(),
                        Times::Counted(leaf) => {
                            let count = *self.cells.first()? as u32;
                            let cost = self.layout.body(id).fixed_cost.checked_mul(count.into())?;
                            self.budget = self.budget.checked_sub(cost)?;
                            self.run(leaf, leaf + 1).map(|()| count)?
                        }
                        Times::Copied(_) | Times::Derived { .. } => return None,
                    };
                    (0..count).try_for_each(|_| self.body(self.layout.body(id)))?;
                }
                Step::Absent(_) | Step::Operator(_) => {}
                Step::NewReference(_) | Step::Marker(_) | Step::SavedCount { .. } => return None,
            }
        }
        Some(())
    }

    #[inline(always)]
    fn run(&mut self, first: LeafId, end: LeafId) -> Option<()> {
        let fast_codings = &self.layout.fast_codings()[first as usize..end as usize];
        let cells = self.cells.split_off(..fast_codings.len())?;
        for ((coding, &cell), id) in fast_codings.iter().zip(cells).zip(first..) {
            if let Some(coding) = coding
                && let Some(raw) = coding.raw(cell)
            {
                self.bits.put(raw, coding.width.get().into());
            } else {
                self.put_slowly(id, cell)?;
            }
        }
        Some(())
    }

    #[inline(never)]
    fn put_slowly(&mut self, id: LeafId, cell: f64) -> Option<()> {
        let leaf = self.layout.leaf(id);
        if leaf.kind != Kind::Text {
            let raw = Input::Float(cell).raw(leaf)?;
            self.bits.put(raw, leaf.coding.width.into());
            return Some(());
        }
        let (text, padding) = self.fast.text(cell).padded_text(leaf)?;
        self.bits.put_octets(text);
        padding.for_each(|octet| self.bits.put(octet.into(), 8));
        Some(())
    }
}
