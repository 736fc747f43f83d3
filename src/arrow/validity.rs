//! Which values of a column are present.

use arrow_buffer::{BooleanBuffer, Buffer, NullBuffer};

/// A bitmap that grows by words, where Arrow's builder goes by bytes.
#[derive(Default)]
pub(super) struct Validity {
    words: Vec<u64>,
    len: usize,
}

impl Validity {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.len = 0;
    }

    pub fn append_nulls(&mut self, count: usize) {
        self.len += count;
        self.words.resize(self.len.div_ceil(64), 0);
    }

    /// Appends from 1 to 64 bits. The rest of `word` must be zero.
    #[inline(always)]
    pub fn append_word(&mut self, word: u64, count: usize) {
        let used = self.len % 64;
        self.len += count;
        match self.words.last_mut() {
            Some(last) if used > 0 => {
                *last |= word << used;
                if used + count > 64 {
                    self.words.push(word >> (64 - used));
                }
            }
            _ => self.words.push(word),
        }
    }

    /// `None` if all are present.
    pub fn to_nulls(&self) -> Option<NullBuffer> {
        let (whole, last) = self.words.split_at(self.len / 64);
        let is_full = whole.iter().all(|&word| word == u64::MAX)
            && last.iter().all(|word| word.trailing_ones() as usize == self.len % 64);
        let bits = || Buffer::from_vec(self.words.iter().map(|word| word.to_le()).collect());
        (!is_full).then(|| NullBuffer::new(BooleanBuffer::new(bits(), 0, self.len)))
    }
}
