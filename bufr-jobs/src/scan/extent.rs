//! The times and places that rows span, as `--since`, `--until` and `--bbox` see them.

use bufr_typed::arrow::arrow_array::cast::AsArray;
use bufr_typed::arrow::arrow_array::types::TimestampMicrosecondType;
use bufr_typed::arrow::{Options, Purpose, RecordBatch};

use super::condition::TIME;
use super::filter::{Leaves, POSITION};
use crate::DateTime;

const COLUMNS: [(&str, &str); 3] =
    [("time", TIME), ("latitude", POSITION[0]), ("longitude", POSITION[1])];

/// The least and the greatest of some values, if there are any.
#[derive(Clone, Copy, Debug, Default)]
struct Span<T>(Option<[T; 2]>);

impl<T: Copy + PartialOrd> Span<T> {
    fn add(&mut self, value: T) {
        let [least, greatest] = self.0.get_or_insert([value; 2]);
        if value < *least {
            *least = value;
        } else if value > *greatest {
            *greatest = value;
        }
    }

    fn merge(&mut self, other: Self) {
        other.0.into_iter().flatten().for_each(|value| self.add(value));
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    microseconds: Span<i64>,
    latitudes: Span<f64>,
    /// Each hemisphere has its own, to tell an area that crosses the antimeridian.
    western: Span<f64>,
    eastern: Span<f64>,
}

impl Extent {
    /// The columns that [`add`](Self::add) needs.
    pub fn options() -> Options {
        let none = Options::new().with_columns(["subset"]);
        COLUMNS.iter().fold(none, |options, (name, selector)| {
            options.with_extra_column(name, selector, Purpose::Position)
        })
    }

    /// Positions that are not on the globe are left out.
    pub fn add(&mut self, batch: &RecordBatch) {
        for (field, column) in batch.schema_ref().fields().iter().zip(batch.columns()) {
            let leaves = Leaves::of(column);
            let numbers = (0..leaves.values.len()).filter_map(|at| leaves.number(at));
            if let Some(times) = leaves.values.as_primitive_opt::<TimestampMicrosecondType>() {
                times.iter().flatten().for_each(|time| self.microseconds.add(time));
            } else if field.name().starts_with(COLUMNS[1].0) {
                numbers.filter(|it| it.abs() <= 90.0).for_each(|it| self.latitudes.add(it));
            } else if field.name().starts_with(COLUMNS[2].0) {
                numbers.for_each(|it| self.add_longitude(it));
            }
        }
    }

    fn add_longitude(&mut self, longitude: f64) {
        match longitude {
            -180.0..0.0 => self.western.add(longitude),
            0.0..=180.0 => self.eastern.add(longitude),
            180.0..=360.0 => self.western.add(longitude - 360.0),
            _ => {}
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.microseconds.merge(other.microseconds);
        self.latitudes.merge(other.latitudes);
        self.western.merge(other.western);
        self.eastern.merge(other.eastern);
    }

    /// The first and the last.
    pub fn times(&self) -> Option<[DateTime; 2]> {
        Some(self.microseconds.0?.map(DateTime::from_microseconds))
    }

    /// West, south, east and north. The box crosses the antimeridian if it then spans less than
    /// half the globe.
    pub fn area(&self) -> Option<[f64; 4]> {
        let [south, north] = self.latitudes.0?;
        let [west, east] = match (self.western.0, self.eastern.0) {
            (Some([_, east]), Some([west, _])) if east + 360.0 - west < 180.0 => [west, east],
            (Some([west, _]), Some([_, east])) => [west, east],
            (western, eastern) => western.or(eastern)?,
        };
        Some([west, south, east, north])
    }
}
