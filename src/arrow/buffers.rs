//! The buffers of the batch being made, in their final types.
//!
//! Stores are emptied into them while they are still in the processor's caches, so a large batch
//! is written to memory once. A column has no buffer until it has a value.

use bufr_runtime::kernels::presence;
use bufr_runtime::layout::Repr;
use bufr_tables_core::selector::DATE_ELEMENTS;
use zerocopy::{FromBytes, IntoBytes};

use super::columns::{Column, Form};
use super::memory::{Memory, Region};
use super::store::{Level, Store, TO_INTEGER};
use super::table::Settled;
use super::validity::Validity;
use crate::tabular::microseconds;

/// What a column's store turns into.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Storage {
    Doubles,
    Integers32,
    Integers64,
    Times,
    Texts,
    Counts,
}

impl Storage {
    fn bytes(self, len: usize) -> usize {
        match self {
            Self::Doubles | Self::Integers64 | Self::Times => 8 * len,
            Self::Integers32 => 4 * len,
            Self::Texts | Self::Counts => 4 * (len + 1),
        }
    }
}

/// One array's buffers.
pub(super) struct ColumnBuffers {
    storage: Storage,
    store: usize,
    level: usize,
    /// Numbers, or the offsets of texts and lists.
    pub values: Region,
    /// Empty while the column has no value. After that it is as long as its level.
    pub validity: Validity,
    pub text: Vec<u8>,
    last_offset: usize,
}

pub(super) struct Buffers {
    /// In the order of their stores, in which a list comes before its items.
    pub columns: Vec<ColumnBuffers>,
    /// The length of each level.
    pub lens: Vec<usize>,
    pub memory: Memory,
}

impl Buffers {
    pub fn new(table: &Settled) -> Self {
        let lens = vec![0; table.stores.widths.len()];
        let mut buffers = Self { columns: Vec::new(), lens, memory: Memory::default() };
        table.columns.iter().for_each(|column| buffers.add(&column.form, 0));
        buffers
    }

    fn add(&mut self, form: &Form, level: usize) {
        let (storage, store) = match *form {
            Form::Struct(_, ref fields) => {
                return fields.iter().for_each(|Column { form, .. }| self.add(form, level));
            }
            Form::List { counts, .. } => (Storage::Counts, counts),
            Form::Time(store) => (Storage::Times, store),
            Form::Value(ref value, store) => match value.repr {
                Repr::F64 => (Storage::Doubles, store),
                Repr::I32 | Repr::U32 => (Storage::Integers32, store),
                Repr::I64 | Repr::U64 => (Storage::Integers64, store),
                Repr::Text => (Storage::Texts, store),
            },
        };
        let (values, validity, text, last_offset) = Default::default();
        self.columns.push(ColumnBuffers {
            storage,
            store,
            level,
            values,
            validity,
            text,
            last_offset,
        });
        if let Form::List { level, item, .. } = form {
            self.add(item, *level);
        }
    }

    /// Whether Arrow's offsets cannot address the text or the items of some column.
    pub fn is_too_large(&self) -> bool {
        self.columns.iter().any(|column| column.last_offset > i32::MAX as usize)
    }

    pub fn clear(&mut self) {
        self.lens.fill(0);
        for column in self.columns.iter_mut().filter(|it| it.values.size > 0) {
            column.validity.clear();
            (column.values, column.text, column.last_offset) = Default::default();
        }
    }

    /// Appends what the stores hold. A buffer that is too short is made `growth` times as long as
    /// it needs to be.
    pub fn append(&mut self, stores: &mut [Store], levels: &[Level], growth: f64) {
        let Self { columns, lens, memory } = self;
        let mut used: Vec<_> = columns
            .iter_mut()
            .filter(|it| !it.validity.is_empty() || !stores[it.store].is_unused())
            .collect();
        let new_size = |column: &ColumnBuffers| {
            let len = lens[column.level] + levels[column.level].len;
            let size = || column.storage.bytes(len.max((len as f64 * growth) as usize));
            (column.storage.bytes(len) > column.values.size).then(size)
        };
        memory.reserve(used.iter().filter_map(|column| new_size(column)));
        for column in &mut used {
            if let Some(size) = new_size(column) {
                let kept = column.storage.bytes(column.validity.len()).min(column.values.size);
                column.values = memory.enlarge(column.values, kept, size);
            }
            let (before, len) = (lens[column.level], levels[column.level].len);
            column.append(&mut stores[column.store..], before, len, memory);
        }
        lens.iter_mut().zip(levels).for_each(|(len, level)| *len += level.len);
    }
}

impl ColumnBuffers {
    /// `stores` starts with its own, which holds `len` values for the places from `before` on.
    fn append(&mut self, stores: &mut [Store], before: usize, len: usize, memory: &mut Memory) {
        let store = &mut stores[0];
        match self.storage {
            Storage::Doubles => self.numbers(store, before, len, memory, f64::NAN, |it| it),
            Storage::Integers32 => {
                self.numbers(store, before, len, memory, 0, |it| {
                    (it + TO_INTEGER).to_bits() as u32
                });
            }
            Storage::Integers64 if store.longs.is_empty() => {
                self.numbers(store, before, len, memory, 0, |it| it as i64);
            }
            Storage::Integers64 => {
                // A column may have long integers from one template, and doubles from another.
                let longs = std::mem::take(&mut store.longs);
                let numbers = store.numbers(len);
                self.integers(before, len, memory, |at| match numbers[at] {
                    number if number.is_nan() => longs.get(at).copied().flatten(),
                    number => Some(number as i64),
                });
                store.longs = longs;
            }
            Storage::Times => self.times(stores, before, len, memory),
            Storage::Texts => {
                let out = self.offsets(before, len, memory);
                store.spans.resize(len, None);
                for (offset, span) in out.iter_mut().zip(&store.spans) {
                    if let &Some((start, end)) = span {
                        self.text.extend_from_slice(&store.text.as_bytes()[start..end]);
                    }
                    *offset = self.text.len() as i32;
                }
                self.last_offset = self.text.len();
                for spans in store.spans.chunks(64) {
                    let word =
                        spans.iter().rfold(0, |word, it| word << 1 | u64::from(it.is_some()));
                    self.validity.append_word(word, spans.len());
                }
            }
            Storage::Counts => {
                let out = self.offsets(before, len, memory);
                for (out, counts) in out.chunks_mut(64).zip(store.numbers(len).chunks(64)) {
                    let word = presence(counts);
                    self.validity.append_word(word, counts.len());
                    if word == 0 {
                        out.fill(self.last_offset as i32);
                        continue;
                    }
                    for (offset, &count) in out.iter_mut().zip(counts) {
                        self.last_offset += count as u32 as usize;
                        *offset = self.last_offset as i32;
                    }
                }
            }
        }
    }

    /// The `len` places from `before` on. Earlier ones that were never written become null.
    fn places<'m, T: Copy + FromBytes + IntoBytes>(
        &mut self,
        before: usize,
        len: usize,
        memory: &'m mut Memory,
        null: T,
    ) -> &'m mut [T] {
        // A level can be empty even though a store has been touched.
        if before + len == 0 {
            return &mut [];
        }
        let (all, written) = (memory.numbers(self.values), self.validity.len());
        all[written..before].fill(null);
        self.validity.append_nulls(before - written);
        &mut all[before..before + len]
    }

    /// As `places`, for the offsets at which those end.
    fn offsets<'m>(&mut self, before: usize, len: usize, memory: &'m mut Memory) -> &'m mut [i32] {
        let all = memory.numbers(self.values);
        if self.validity.is_empty() {
            all[..=before].fill(0);
            self.validity.append_nulls(before);
        }
        &mut all[before + 1..][..len]
    }

    #[inline(always)]
    fn numbers<T: Copy + FromBytes + IntoBytes>(
        &mut self,
        store: &Store,
        before: usize,
        len: usize,
        memory: &mut Memory,
        null: T,
        convert: impl Fn(f64) -> T,
    ) {
        let (start, numbers) = store.filled();
        let (leading, out) = self.places(before, len, memory, null).split_at_mut(start);
        let (out, trailing) = out.split_at_mut(numbers.len());
        leading.fill(null);
        self.validity.append_nulls(leading.len());
        for (out, numbers) in out.chunks_mut(64).zip(numbers.chunks(64)) {
            out.iter_mut().zip(numbers).for_each(|(out, &number)| *out = convert(number));
            self.validity.append_word(presence(numbers), numbers.len());
        }
        trailing.fill(null);
        self.validity.append_nulls(trailing.len());
    }

    fn integers(
        &mut self,
        before: usize,
        len: usize,
        memory: &mut Memory,
        mut integer_at: impl FnMut(usize) -> Option<i64>,
    ) {
        for (chunk, out) in self.places(before, len, memory, 0).chunks_mut(64).enumerate() {
            let mut word = 0;
            for (bit, out) in out.iter_mut().enumerate() {
                let integer = integer_at(64 * chunk + bit);
                *out = integer.unwrap_or(0);
                word |= u64::from(integer.is_some()) << bit;
            }
            self.validity.append_word(word, out.len());
        }
    }

    /// The first store has the times that were looked up, and all have the elements of the others.
    fn times(&mut self, stores: &mut [Store], before: usize, len: usize, memory: &mut Memory) {
        let looked_up = std::mem::take(&mut stores[0].longs);
        let mut each = stores.iter_mut().map(|store| &*store.numbers(len));
        let elements: [&[f64]; DATE_ELEMENTS] = std::array::from_fn(|_| each.next().unwrap_or(&[]));
        let mut last = ([0; DATE_ELEMENTS], None);
        self.integers(before, len, memory, |row| {
            looked_up.get(row).copied().flatten().or_else(|| {
                let own = elements.map(|element| element[row]);
                if own.iter().zip(last.0).any(|(own, last)| own.to_bits() != last) {
                    last = (own.map(f64::to_bits), microseconds(own));
                }
                last.1
            })
        });
        stores[0].longs = looked_up;
    }
}
