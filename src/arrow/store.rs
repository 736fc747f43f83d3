//! Where values wait until they move to the buffers of their batch.

use std::ops::Range;

/// Adding this to a whole double of up to 51 bits leaves the integer in the low bits.
pub(super) const TO_INTEGER: f64 = (3_u64 << 51) as f64;

/// The values of one column, by their index in its level. What was never set is null, so a
/// template pays nothing for the columns that it lacks.
///
/// Most columns are doubles here, whatever their type in the end: that is what the kernels give.
#[derive(Debug, Default)]
pub(super) struct Store {
    /// NaN is null. Outside `filled` lies what earlier batches left.
    numbers: Vec<f64>,
    filled: Range<usize>,
    /// Integers that a double would round.
    pub longs: Vec<Option<i64>>,
    /// Where each text lies in `text`.
    pub spans: Vec<Option<(usize, usize)>>,
    pub text: String,
}

impl Store {
    pub fn clear(&mut self) {
        self.filled = 0..0;
        self.longs.clear();
        self.spans.clear();
        self.text.clear();
    }

    pub fn is_unused(&self) -> bool {
        self.filled.is_empty() && self.longs.is_empty() && self.spans.is_empty()
    }

    /// The index of the first number that was set, and all from there to the last.
    pub fn filled(&self) -> (usize, &[f64]) {
        (self.filled.start, &self.numbers[self.filled.clone()])
    }

    /// The first `len` numbers.
    pub fn numbers(&mut self, len: usize) -> &mut [f64] {
        self.update(0..len)
    }

    /// Numbers of which the caller sets some.
    #[inline]
    pub fn update(&mut self, range: Range<usize>) -> &mut [f64] {
        if range.start < self.filled.start || self.filled.end < range.end {
            self.pad(range.clone());
        }
        &mut self.numbers[range]
    }

    /// Numbers that the caller sets, every one.
    #[inline]
    pub fn overwrite(&mut self, range: Range<usize>) -> &mut [f64] {
        if self.filled.end != range.start || self.numbers.len() < range.end {
            return self.update(range);
        }
        self.filled.end = range.end;
        &mut self.numbers[range]
    }

    /// Extends `filled` over `range`, with nulls.
    #[inline(never)]
    fn pad(&mut self, range: Range<usize>) {
        self.numbers.resize(self.numbers.len().max(range.end), f64::NAN);
        if self.filled.is_empty() {
            self.filled = range.start..range.start;
        }
        let all = range.start.min(self.filled.start)..range.end.max(self.filled.end);
        self.numbers[all.start..self.filled.start].fill(f64::NAN);
        self.numbers[self.filled.end..all.end].fill(f64::NAN);
        self.filled = all;
    }

    pub fn set_text(&mut self, index: usize, write: impl FnOnce(&mut String)) {
        let span = self.add_text(write);
        set(&mut self.spans, index, Some(span));
    }

    /// Keeps what `write` adds to the text, and gives its span.
    pub fn add_text(&mut self, write: impl FnOnce(&mut String)) -> (usize, usize) {
        let start = self.text.len();
        write(&mut self.text);
        (start, self.text.len())
    }
}

pub(super) fn set<T: Clone>(values: &mut Vec<Option<T>>, index: usize, value: Option<T>) {
    if values.len() <= index {
        values.resize(index + 1, None);
    }
    values[index] = value;
}

/// The rows, or the items of one list.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Level {
    pub len: usize,
    /// The length before the current message.
    pub start: usize,
    /// In a compressed message, how many each subset adds.
    pub stride: usize,
    /// How many stores it has.
    pub width: usize,
}
