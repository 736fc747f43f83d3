//! Repetition and definition levels, by which Parquet records lists and nulls.
//!
//! A column has a *slot* for each value, null, and empty or null list around it. The columns within
//! one list have the same slots, so those are worked out once for them all.

use std::ops::Range;

use bufr_typed::arrow::arrow_array::{Array, ListArray};

use super::encodings::{bit_width, push_hybrid, push_run};

/// Consecutive slots.
enum Span {
    /// One for each of these indexes of the array.
    Items(Range<usize>),
    /// Slots without an item, as a list further out is null or empty.
    Gap { count: usize, definition: u16 },
}

/// The slots of one batch, at one depth of lists.
pub struct Levels {
    pub rows: usize,
    pub slots: usize,
    /// The definition level of a null in the array at hand.
    pub defined: u16,
    depth: u16,
    spans: Vec<Span>,
    /// The repetition level of each slot. Empty if each slot starts a row.
    repetitions: Vec<u16>,
    pub encoded_repetitions: Vec<u8>,
    /// Encoded definition levels in which all items have one level: that level, the width, the bytes.
    uniform: Vec<(u16, u32, Vec<u8>)>,
}

impl Levels {
    pub fn of_rows(rows: usize) -> Self {
        Self { spans: vec![Span::Items(0..rows)], slots: rows, ..Self::empty(rows, 0, 0) }
    }

    fn empty(rows: usize, defined: u16, depth: u16) -> Self {
        let (spans, repetitions, encoded_repetitions, uniform) = Default::default();
        Self { rows, slots: 0, defined, depth, spans, repetitions, encoded_repetitions, uniform }
    }

    /// The slots for the items of `list`, which is the array at hand.
    pub fn of_items(&self, list: &ListArray) -> Self {
        let mut inner = Self::empty(self.rows, self.defined + 2, self.depth + 1);
        let (offsets, is_all_null) = (list.value_offsets(), list.null_count() == list.len());
        // The slots before this one of `self` have their repetition levels in `inner`.
        let (mut slot, mut copied) = (0, 0);
        for span in &self.spans {
            let indexes = match *span {
                Span::Items(ref indexes) if !is_all_null => indexes.clone(),
                Span::Items(ref indexes) => {
                    inner.push_gap(indexes.len(), self.defined);
                    slot += indexes.len();
                    continue;
                }
                Span::Gap { count, definition } => {
                    inner.push_gap(count, definition);
                    slot += count;
                    continue;
                }
            };
            for index in indexes {
                slot += 1;
                let items = offsets[index] as usize..offsets[index + 1] as usize;
                if list.is_null(index) || items.is_empty() {
                    inner.push_gap(1, self.defined + u16::from(list.is_valid(index)));
                    continue;
                }
                if items.len() > 1 {
                    self.copy_repetitions(copied..slot, &mut inner.repetitions);
                    inner.repetitions.resize(inner.slots + items.len(), inner.depth);
                    copied = slot;
                }
                inner.push_items(items);
            }
        }
        let width = bit_width(inner.depth.into());
        if inner.slots == inner.rows {
            push_run(&mut inner.encoded_repetitions, 0, inner.slots, width);
        } else {
            self.copy_repetitions(copied..slot, &mut inner.repetitions);
            push_hybrid(&mut inner.encoded_repetitions, &inner.repetitions, width);
        }
        inner
    }

    fn copy_repetitions(&self, slots: Range<usize>, out: &mut Vec<u16>) {
        match self.repetitions.is_empty() {
            true => out.resize(out.len() + slots.len(), 0),
            false => out.extend_from_slice(&self.repetitions[slots]),
        }
    }

    fn push_gap(&mut self, count: usize, definition: u16) {
        self.slots += count;
        match self.spans.last_mut() {
            Some(Span::Gap { count: last, definition: own }) if *own == definition => {
                *last += count
            }
            _ => self.spans.push(Span::Gap { count, definition }),
        }
    }

    fn push_items(&mut self, items: Range<usize>) {
        self.slots += items.len();
        match self.spans.last_mut() {
            Some(Span::Items(last)) if last.end == items.start => last.end = items.end,
            _ => self.spans.push(Span::Items(items)),
        }
    }

    /// Appends the definition levels of a leaf to `out`, and sets `present` to where its values are.
    pub fn define(
        &mut self,
        leaf: &dyn Array,
        out: &mut Vec<u8>,
        present: &mut Vec<Range<usize>>,
        scratch: &mut Vec<u16>,
    ) {
        let (null, valid) = (self.defined, self.defined + 1);
        let width = bit_width(valid.into());
        present.clear();
        let nulls = match leaf.nulls() {
            Some(nulls) if nulls.null_count() == nulls.len() => {
                return out.extend_from_slice(self.uniform(null, width, scratch));
            }
            Some(nulls) if nulls.null_count() > 0 => nulls,
            _ => {
                present.extend(self.spans.iter().filter_map(|span| match span {
                    Span::Items(indexes) => Some(indexes.clone()),
                    Span::Gap { .. } => None,
                }));
                return out.extend_from_slice(self.uniform(valid, width, scratch));
            }
        };
        scratch.clear();
        let mut runs = nulls.valid_slices().peekable();
        for span in &self.spans {
            match *span {
                Span::Gap { count, definition } => {
                    scratch.resize(scratch.len() + count, definition)
                }
                Span::Items(Range { start, end }) => {
                    let first = scratch.len();
                    scratch.resize(first + end - start, null);
                    while let Some(&(from, to)) = runs.peek().filter(|run| run.0 < end) {
                        let run = from.max(start)..to.min(end);
                        if !run.is_empty() {
                            scratch[first + run.start - start..][..run.len()].fill(valid);
                            present.push(run);
                        }
                        if to > end {
                            break;
                        }
                        runs.next();
                    }
                }
            }
        }
        push_hybrid(out, scratch, width);
    }

    fn uniform(&mut self, level: u16, width: u32, scratch: &mut Vec<u16>) -> &[u8] {
        let known = self.uniform.iter().position(|it| (it.0, it.1) == (level, width));
        let at = known.unwrap_or_else(|| {
            let run = |span: &Span| match *span {
                Span::Items(ref indexes) => (indexes.len(), level),
                Span::Gap { count, definition } => (count, definition),
            };
            let (runs, mut bytes) = (self.spans.iter().map(run), Vec::new());
            if self.spans.len() * 16 <= self.slots {
                runs.for_each(|(count, level)| push_run(&mut bytes, level.into(), count, width));
            } else {
                scratch.clear();
                runs.for_each(|(count, level)| scratch.resize(scratch.len() + count, level));
                push_hybrid(&mut bytes, scratch, width);
            }
            self.uniform.push((level, width, bytes));
            self.uniform.len() - 1
        });
        &self.uniform[at].2
    }
}
