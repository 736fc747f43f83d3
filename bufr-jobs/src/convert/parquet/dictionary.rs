//! The distinct numbers of a column, each with its index.

use std::hash::{BuildHasher, RandomState};

/// A hash table with open addressing, which takes a slice at a time. It is the inner loop of
/// writing Parquet.
pub struct Dictionary {
    /// The bits of each number, in the order of their indexes.
    pub entries: Vec<u64>,
    /// An index plus 1, or 0. Its length is a power of two, and most of it is vacant.
    table: Vec<u32>,
    /// Random, so that no file can be made whose numbers all collide. The output does not depend on it.
    multiplier: u64,
}

impl Dictionary {
    pub fn new() -> Self {
        Self {
            entries: Vec::new(),
            table: Vec::new(),
            multiplier: RandomState::new().hash_one(0) | 1,
        }
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.table[..]) + self.entries.capacity() * size_of::<u64>()
    }

    /// Appends the index of each number to `indexes`.
    #[inline]
    pub fn index<T: Copy>(
        &mut self,
        numbers: &[T],
        bits: impl Fn(T) -> u64,
        indexes: &mut Vec<u32>,
    ) {
        for numbers in numbers.chunks(64) {
            if 3 * (self.entries.len() + numbers.len()) > self.table.len() {
                self.grow(numbers.len());
            }
            let first = bits(numbers[0]);
            if numbers.iter().all(|&number| bits(number) == first) {
                let index = self.index_of(first);
                indexes.resize(indexes.len() + numbers.len(), index);
            } else {
                indexes.extend(numbers.iter().map(|&number| self.index_of(bits(number))));
            }
        }
    }

    #[inline(always)]
    fn index_of(&mut self, bits: u64) -> u32 {
        let mut at = self.home(bits);
        loop {
            at &= self.table.len() - 1;
            match self.table[at].checked_sub(1) {
                Some(index) if self.entries[index as usize] == bits => return index,
                Some(_) => at += 1,
                None => {
                    self.entries.push(bits);
                    self.table[at] = self.entries.len() as u32;
                    return self.table[at] - 1;
                }
            }
        }
    }

    #[inline(always)]
    fn home(&self, bits: u64) -> usize {
        // Doubles of whole numbers differ only in their high bits, and integers in their low ones.
        let product = u128::from(bits) * u128::from(self.multiplier);
        ((product as u64 ^ (product >> 64) as u64).wrapping_mul(self.multiplier) >> 32) as usize
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        self.table = vec![0; (6 * (self.entries.len() + more)).next_power_of_two()];
        let mask = self.table.len() - 1;
        for (&bits, number) in self.entries.iter().zip(1..) {
            let mut at = self.home(bits) & mask;
            while self.table[at] != 0 {
                at = (at + 1) & mask;
            }
            self.table[at] = number;
        }
    }
}
