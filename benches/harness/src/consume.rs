//! What happens to the values that a benchmark reads.

use std::hint::black_box;
use std::slice::Iter;

use bufr_runtime::encode::Input;
use bufr_typed::columns::{Column, ListColumns, Reading, Writing};
use bufr_typed::{Record, Scalar, Text, TextRef};

/// Every field of a type, named in turn.
pub trait Fields: Record {
    fn read_view(view: Self::View<'_>, to: &mut impl Consumer);
    fn read_columns(columns: Self::Columns<Reading<'_>>, to: &mut impl Consumer);
    fn write_columns<'d>(columns: Self::Columns<Writing<'_, 'd>>, from: &mut Supply<'d>);
}

pub trait Consumer {
    fn number<V: Scalar>(&mut self, value: Option<V>);
    fn text(&mut self, value: Option<TextRef<'_>>);
    fn column<V: Scalar>(&mut self, column: Column<'_, V>);
    fn text_column(&mut self, column: Column<'_, Text>);
    fn list<T: Record>(&mut self, list: &ListColumns<'_, T>, is_counted: bool);
}

/// Has every value produced in memory, and does nothing with it. This is what is timed.
#[derive(Default)]
pub struct Produce {
    numbers: Vec<f64>,
    octets: Vec<u8>,
}

impl Consumer for Produce {
    #[inline(always)]
    fn number<V: Scalar>(&mut self, value: Option<V>) {
        black_box(value);
    }

    #[inline]
    fn text(&mut self, value: Option<TextRef<'_>>) {
        self.octets.clear();
        if let Some(text) = value {
            self.octets.extend(text.raw_bytes());
        }
        black_box(&self.octets);
    }

    #[inline(always)]
    fn column<V: Scalar>(&mut self, column: Column<'_, V>) {
        black_box(column.unpack(&mut self.numbers));
    }

    fn text_column(&mut self, column: Column<'_, Text>) {
        column.iter().for_each(|value| self.text(value));
    }

    #[inline]
    fn list<T: Record>(&mut self, list: &ListColumns<'_, T>, is_counted: bool) {
        if is_counted {
            self.numbers.clear();
            self.numbers.extend(list.counts().map(|count| count as u32 as f64));
            black_box(&self.numbers);
        }
    }
}

/// The count and sum that a run is checked by, and the columns that were read.
#[derive(Default)]
pub struct Tally {
    pub values: u64,
    pub numbers: u64,
    pub sum: f64,
    columns: Vec<Vec<f64>>,
    texts: Vec<Vec<Option<Text>>>,
    counts: Vec<usize>,
}

impl Tally {
    pub fn supply(&self) -> Supply<'_> {
        Supply {
            columns: self.columns.iter(),
            texts: self.texts.iter(),
            counts: self.counts.iter(),
        }
    }

    fn add(&mut self, number: f64) {
        self.values += 1;
        if !number.is_nan() {
            self.numbers += 1;
            self.sum += number;
        }
    }
}

impl Consumer for Tally {
    #[inline(never)]
    fn number<V: Scalar>(&mut self, value: Option<V>) {
        self.add(match value.map(V::to_input) {
            Some(Input::Float(number)) => number,
            Some(Input::Decimal(number)) => number.to_f64(),
            _ => f64::NAN,
        });
    }

    fn text(&mut self, _: Option<TextRef<'_>>) {
        self.values += 1;
    }

    #[inline(never)]
    fn column<V: Scalar>(&mut self, column: Column<'_, V>) {
        let mut numbers = Vec::new();
        column.unpack(&mut numbers).iter().for_each(|&number| self.add(number));
        self.columns.push(numbers);
    }

    fn text_column(&mut self, column: Column<'_, Text>) {
        self.values += column.len() as u64;
        self.texts.push(column.to_vec());
    }

    fn list<T: Record>(&mut self, list: &ListColumns<'_, T>, is_counted: bool) {
        self.counts.push(list.len());
        list.counts().filter(|_| is_counted).for_each(|count| self.add(count as f64));
    }
}

/// The columns that a [`Tally`] kept, in the order in which they are asked for again.
pub struct Supply<'d> {
    columns: Iter<'d, Vec<f64>>,
    texts: Iter<'d, Vec<Option<Text>>>,
    counts: Iter<'d, usize>,
}

impl<'d> Supply<'d> {
    #[inline]
    pub fn numbers(&mut self) -> &'d [f64] {
        self.columns.next().expect("a column for each field")
    }

    pub fn texts(&mut self) -> &'d [Option<Text>] {
        self.texts.next().expect("a column for each field")
    }

    pub fn count(&mut self) -> usize {
        *self.counts.next().expect("a count for each replication")
    }
}
