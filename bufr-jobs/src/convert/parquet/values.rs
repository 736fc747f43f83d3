//! The values of one column chunk: their encoding, their dictionary and their statistics.
//!
//! A column starts with a dictionary. It gives that up if the first page shows that it will not pay,
//! or when it grows too large. Integers are then written as differences, and the rest plainly.

use std::collections::HashMap;
use std::ops::Range;

use bufr_typed::arrow::arrow_array::cast::AsArray;
use bufr_typed::arrow::arrow_array::types::{
    Float64Type, Int32Type, Int64Type, TimestampMicrosecondType, UInt32Type, UInt64Type,
};
use bufr_typed::arrow::arrow_array::{Array, ArrowPrimitiveType, StringArray};
use bufr_typed::arrow::arrow_schema::{DataType, Field};
use parquet::basic::Encoding;
use parquet::data_type::ByteArray;
use parquet::file::statistics::{Statistics, ValueStatistics};

use super::dictionary::Dictionary;
use super::encodings::{bit_width, push_deltas, push_hybrid};

const MOST_DICTIONARY_BYTES: usize = 1 << 20;
/// Some readers fail on wider differences than such a range can give.
const MOST_DELTA_RANGE: u64 = (1 << 27) - 1;
/// Longer texts are left out of the statistics.
const MOST_BOUND_BYTES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    Double,
    Int32,
    UInt32,
    Int64,
    UInt64,
    Timestamp,
    Text,
}

impl Type {
    fn size(self) -> usize {
        if matches!(self, Self::Int32 | Self::UInt32) { 4 } else { 8 }
    }

    /// Turns a number's bits into an integer that sorts as the number does, and back.
    #[inline(always)]
    fn sortable(self, bits: u64) -> u64 {
        match self {
            Self::Double => bits ^ ((bits as i64 >> 63) as u64 >> 1),
            Self::UInt32 | Self::UInt64 => bits ^ 1 << 63,
            _ => bits,
        }
    }
}

pub struct Values {
    value_type: Type,
    /// The decimal places that the tables give the column.
    scale: Option<i32>,
    has_dictionary: bool,
    /// Whether a page refers to the dictionary.
    is_dictionary_used: bool,
    numbers: Dictionary,
    texts: HashMap<Box<str>, u32>,
    /// The dictionary of texts, as its page has it.
    text_entries: Vec<u8>,
    /// The page being made is in one of these three. Integers of 32 bits are sign-extended.
    indexes: Vec<u32>,
    plain_numbers: Vec<u64>,
    plain_texts: Vec<u8>,
    /// The least and the greatest, as [`Type::sortable`] gives them.
    number_bounds: Option<(i64, i64)>,
    text_bounds: Option<(String, String)>,
}

impl Values {
    pub fn new(field: &Field) -> Self {
        let value_type = match field.data_type() {
            DataType::Float64 => Type::Double,
            DataType::Int32 => Type::Int32,
            DataType::UInt32 => Type::UInt32,
            DataType::Int64 => Type::Int64,
            DataType::UInt64 => Type::UInt64,
            DataType::Timestamp(..) => Type::Timestamp,
            DataType::Utf8 => Type::Text,
            other => unreachable!("no table has a column of {other}"),
        };
        Self {
            value_type,
            scale: field.metadata().get("bufr:scale").and_then(|scale| scale.parse().ok()),
            has_dictionary: true,
            is_dictionary_used: false,
            numbers: Dictionary::new(),
            texts: HashMap::new(),
            text_entries: Vec::new(),
            indexes: Vec::new(),
            plain_numbers: Vec::new(),
            plain_texts: Vec::new(),
            number_bounds: None,
            text_bounds: None,
        }
    }

    pub fn append(&mut self, array: &dyn Array, present: &[Range<usize>]) {
        match self.value_type {
            Type::Double => self.append_numbers::<Float64Type>(array, present, f64::to_bits),
            Type::Int32 => self.append_numbers::<Int32Type>(array, present, |it| it as u64),
            Type::UInt32 => {
                self.append_numbers::<UInt32Type>(array, present, |it| it as i32 as u64)
            }
            Type::Int64 => self.append_numbers::<Int64Type>(array, present, |it| it as u64),
            Type::UInt64 => self.append_numbers::<UInt64Type>(array, present, |it| it),
            Type::Timestamp => {
                self.append_numbers::<TimestampMicrosecondType>(array, present, |it| it as u64);
            }
            Type::Text => self.append_texts(array.as_string(), present),
        }
    }

    fn append_numbers<T: ArrowPrimitiveType>(
        &mut self,
        array: &dyn Array,
        present: &[Range<usize>],
        bits: impl Fn(T::Native) -> u64 + Copy,
    ) {
        let all = &array.as_primitive::<T>().values()[..];
        for numbers in present.iter().map(|range| &all[range.clone()]) {
            match self.has_dictionary {
                true => self.numbers.index(numbers, bits, &mut self.indexes),
                false => self.plain_numbers.extend(numbers.iter().map(|&number| bits(number))),
            }
        }
    }

    fn append_texts(&mut self, array: &StringArray, present: &[Range<usize>]) {
        let mut last = None;
        for text in present.iter().cloned().flatten().map(|index| array.value(index)) {
            if !self.has_dictionary {
                push_text(&mut self.plain_texts, text);
                widen(&mut self.text_bounds, text);
                continue;
            }
            let repeated = last.filter(|&(last, _)| last == text).map(|(_, index)| index);
            let index = repeated.or_else(|| self.texts.get(text).copied()).unwrap_or_else(|| {
                push_text(&mut self.text_entries, text);
                widen(&mut self.text_bounds, text);
                let index = self.texts.len() as u32;
                self.texts.insert(text.into(), index);
                index
            });
            self.indexes.push(index);
            last = Some((text, index));
        }
    }

    fn entry_count(&self) -> usize {
        self.numbers.entries.len() + self.texts.len()
    }

    fn index_width(&self) -> u32 {
        bit_width(self.entry_count().saturating_sub(1) as u64).max(1)
    }

    fn dictionary_bytes(&self) -> usize {
        self.numbers.entries.len() * self.value_type.size() + self.text_entries.len()
    }

    /// Whether the page should end, when a page holds `most` values.
    pub fn is_full(&self, most: usize) -> bool {
        self.indexes.len() + self.plain_numbers.len() + self.plain_texts.len() / 8 >= most
            || self.has_dictionary && self.dictionary_bytes() > MOST_DICTIONARY_BYTES
    }

    /// About how many bytes the dictionary and the unfinished page would take in the file.
    pub fn encoded_bytes(&self) -> usize {
        self.dictionary_bytes()
            + self.indexes.len() * self.index_width() as usize / 8
            + self.plain_numbers.len() * self.value_type.size()
            + self.plain_texts.len()
    }

    pub fn memory(&self) -> usize {
        self.numbers.memory()
            + 2 * self.text_entries.capacity()
            + self.texts.capacity() * 48
            + self.indexes.capacity() * size_of::<u32>()
            + self.plain_numbers.capacity() * size_of::<u64>()
            + self.plain_texts.capacity()
    }

    /// Appends the values of the page, and starts the next.
    pub fn end_page(&mut self, out: &mut Vec<u8>, is_last: bool) -> Encoding {
        if !self.indexes.is_empty() {
            if self.is_dictionary_used || self.dictionary_pays(is_last) {
                out.push(self.index_width() as u8);
                push_hybrid(out, &self.indexes, self.index_width());
                self.indexes.clear();
                self.is_dictionary_used = true;
                self.has_dictionary = self.dictionary_bytes() <= MOST_DICTIONARY_BYTES;
                return Encoding::RLE_DICTIONARY;
            }
            let entries = std::mem::replace(&mut self.numbers, Dictionary::new()).entries;
            let indexes = std::mem::take(&mut self.indexes);
            self.plain_numbers.extend(indexes.iter().map(|&index| entries[index as usize]));
            self.has_dictionary = false;
        }
        out.append(&mut self.plain_texts);
        let bounds = bounds(&self.plain_numbers, self.value_type);
        self.number_bounds = union(self.number_bounds, bounds);
        let encoding = if self.delta_range(bounds).is_some() {
            push_deltas(out, &self.plain_numbers);
            Encoding::DELTA_BINARY_PACKED
        } else {
            push_numbers(out, &self.plain_numbers, self.value_type);
            Encoding::PLAIN
        };
        self.plain_numbers.clear();
        encoding
    }

    /// The range of integers within these bounds, if they can be written as differences.
    fn delta_range(&self, bounds: Option<(i64, i64)>) -> Option<u64> {
        let (least, greatest) = bounds.filter(|_| self.value_type != Type::Double)?;
        // Unsigned numbers are stored as signed ones, which leap where these bounds do not.
        let [first, last] = [least, greatest].map(|it| self.value_type.sortable(it as u64) as i64);
        Some(least.abs_diff(greatest)).filter(|&it| it <= MOST_DELTA_RANGE && first <= last)
    }

    /// Judges by the first page that has values.
    fn dictionary_pays(&self, is_last: bool) -> bool {
        let (count, entries) = (self.indexes.len(), &self.numbers.entries);
        if self.value_type == Type::Text || entries.len() * 8 <= count {
            return true;
        }
        let bounds = bounds(entries, self.value_type);
        let other_width = match self.delta_range(bounds) {
            Some(_) => {
                let number = |index: u32| entries[index as usize] as i64;
                let pairs = self.indexes.windows(2).take(1024);
                let widths = pairs.map(|it| bit_width(number(it[0]).abs_diff(number(it[1]))) + 3);
                (widths.sum::<u32>() as usize).div_ceil(count.min(1024))
            }
            None => 8 * self.value_type.size(),
        };
        if self.encoded_bytes() < count * other_width / 8 {
            return true;
        }
        // Later pages will repeat these doubles if their scale allows few others between them.
        let (Some((least, greatest)), Some(scale)) = (bounds, self.scale) else { return false };
        let number = |bound: i64| f64::from_bits(self.value_type.sortable(bound as u64));
        let possible = (number(greatest) - number(least)) * 10_f64.powi(scale);
        !is_last && self.value_type == Type::Double && possible < (MOST_DICTIONARY_BYTES / 8) as f64
    }

    /// Appends the dictionary and gives its length, if a page refers to it.
    pub fn push_dictionary(&self, out: &mut Vec<u8>) -> Option<usize> {
        push_numbers(out, &self.numbers.entries, self.value_type);
        out.extend_from_slice(&self.text_entries);
        self.is_dictionary_used.then(|| self.entry_count())
    }

    /// For when the last page has ended.
    pub fn statistics(&self, nulls: u64, is_signed: bool) -> Statistics {
        fn typed<T>(bounds: Option<[T; 2]>, nulls: u64, is_signed: bool) -> ValueStatistics<T> {
            let (least, greatest) = bounds.map(|[least, greatest]| (least, greatest)).unzip();
            ValueStatistics::new(least, greatest, None, Some(nulls), false)
                .with_backwards_compatible_min_max(is_signed)
        }
        let bits = union(self.number_bounds, bounds(&self.numbers.entries, self.value_type)).map(
            |(least, greatest)| [least, greatest].map(|it| self.value_type.sortable(it as u64)),
        );
        match self.value_type {
            Type::Text => {
                let bounds = self.text_bounds.as_ref().map(|(least, greatest)| [least, greatest]);
                let short = bounds.filter(|it| it.iter().all(|it| it.len() <= MOST_BOUND_BYTES));
                typed(short.map(|it| it.map(|it| ByteArray::from(&it[..]))), nulls, is_signed)
                    .into()
            }
            Type::Double => {
                // The format asks that a least value of zero be negative.
                let bounds = bits.map(|it| it.map(f64::from_bits));
                let bounds =
                    bounds.map(|[least, it]| [if least == 0.0 { -0.0 } else { least }, it]);
                typed(bounds, nulls, is_signed).with_nan_count(Some(0)).into()
            }
            Type::Int32 | Type::UInt32 => {
                typed(bits.map(|it| it.map(|it| it as i32)), nulls, is_signed).into()
            }
            _ => typed(bits.map(|it| it.map(|it| it as i64)), nulls, is_signed).into(),
        }
    }
}

fn bounds(numbers: &[u64], value_type: Type) -> Option<(i64, i64)> {
    let keys = numbers.iter().map(|&bits| value_type.sortable(bits) as i64);
    let both = keys.fold((i64::MAX, i64::MIN), |(least, most), it| (least.min(it), most.max(it)));
    (!numbers.is_empty()).then_some(both)
}

fn union(one: Option<(i64, i64)>, other: Option<(i64, i64)>) -> Option<(i64, i64)> {
    one.into_iter().chain(other).reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
}

fn widen(bounds: &mut Option<(String, String)>, text: &str) {
    let (least, greatest) = bounds.get_or_insert_with(|| (text.into(), text.into()));
    if text < least.as_str() {
        text.clone_into(least);
    } else if text > greatest.as_str() {
        text.clone_into(greatest);
    }
}

fn push_numbers(out: &mut Vec<u8>, numbers: &[u64], value_type: Type) {
    match value_type.size() {
        4 => out.extend(numbers.iter().flat_map(|&bits| (bits as u32).to_le_bytes())),
        _ => out.extend(numbers.iter().flat_map(|bits| bits.to_le_bytes())),
    }
}

fn push_text(out: &mut Vec<u8>, text: &str) {
    out.extend_from_slice(&(text.len() as u32).to_le_bytes());
    out.extend_from_slice(text.as_bytes());
}
