use bufr_jobs::encode::{Cell, Cells, TableOptions, from_cells};
use bufr_jobs::{Error, Settings, Severity};
use bufr_test_support::descriptors;
use bufr_typed::{Decoder, messages};

use crate::collecting;

struct Frame(Vec<[Cell<'static>; 3]>);

impl Cells for Frame {
    fn titles(&self) -> Vec<String> {
        ["station_name", "air_temperature", "002001"].map(Into::into).into()
    }

    fn row_count(&self) -> usize {
        self.0.len()
    }

    fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        self.0[row][column].clone()
    }
}

fn options() -> TableOptions {
    TableOptions::new(descriptors("001015 012101 002001"))
}

#[test]
fn cells_are_taken_as_they_are_without_the_habits_of_csv() {
    let frame = Frame(vec![
        [Cell::Text("'=A".into()), Cell::Float(273.125 + 0.004), Cell::Text("manned".into())],
        [Cell::Missing, Cell::Float(f64::NAN), Cell::Missing],
        [Cell::Text("a,\"b".into()), Cell::Integer(280), Cell::Integer(2)],
    ]);
    let bytes =
        from_cells(&collecting(Settings::default()).0, "frame", &frame, &options()).unwrap();
    let (mut decoder, message) = (Decoder::new(), messages(&bytes).next().unwrap().unwrap());
    let data = decoder.read(&message).unwrap();
    let shown = data.values().map(|it| {
        it.decimal()
            .map(|it| it.to_string())
            .or(it.text().map(|it| it.to_string()))
            .unwrap_or_default()
    });
    assert_eq!(shown.collect::<Vec<_>>(), ["'=A", "273.13", "1", "", "", "", "a,\"b", "280", "2"]);
}

#[test]
fn each_bad_cell_is_reported_with_its_row_and_column() {
    let (context, collector) = collecting(Settings::default());
    let row = |kelvin| [Cell::Missing, Cell::Float(kelvin), Cell::Missing];
    let frame = Frame(vec![row(280.0), row(999.0), row(f64::INFINITY)]);
    assert!(matches!(from_cells(&context, "frame", &frame, &options()), Err(Error::Rejected(2))));
    let faults = collector.take().into_iter().filter(|it| it.severity == Severity::Fault);
    let places: Vec<_> = faults.map(|it| (it.location.line, it.location.column)).collect();
    assert_eq!(places, [2, 3].map(|row| (Some(row), Some("air_temperature".into()))));
}

/// Rows of 255 values and a list, whose length takes turns between 0 and 1.
struct TwoShapes(usize);

impl Cells for TwoShapes {
    fn titles(&self) -> Vec<String> {
        vec!["012101".into()]
    }

    fn row_count(&self) -> usize {
        self.0
    }

    fn cell(&self, row: usize, _: usize) -> Cell<'_> {
        Cell::Text(["[]", "[280]"][row % 2].into())
    }
}

#[test]
fn unfinished_shapes_are_written_before_they_fill_memory() {
    let mut options = TableOptions::new(descriptors("101255 031031 101000 031001 012101"));
    options.compress = true;
    let bytes = from_cells(&collecting(Settings::default()).0, "in", &TwoShapes(8000), &options);
    let counts: Vec<_> = messages(&bytes.unwrap()).map(|it| it.unwrap().subset_count()).collect();
    // Two million values are 7,562 of these rows, and a message would hold 7,300 of either shape.
    assert_eq!(counts, [3781, 3781, 219, 219]);
}
