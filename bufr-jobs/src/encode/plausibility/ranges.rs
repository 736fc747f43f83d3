//! The plausible range of each element, from CSV rows.

use std::collections::HashMap;

use bufr_tables::selector::words;
use bufr_tables::text::{Numbers, Record};
use bufr_tables::units::Conversion;
use bufr_typed::Descriptor;
use bufr_typed::tables::Tables;

use crate::encode::text_file::TextFile;
use crate::{Context, Diagnostic, Error, Input, Location};

const BUNDLED: &str = include_str!("../../../data/ranges.csv");

/// The first three are needed.
const COLUMNS: [&str; 6] = ["fxy", "least", "greatest", "unit", "categories", "other_units"];

#[derive(Debug, Default)]
pub struct Ranges(HashMap<Descriptor, Vec<Range>>);

#[derive(Debug)]
pub struct Range {
    least: f64,
    greatest: f64,
    /// The element's unit, which both ends are in.
    pub unit: String,
    /// The data categories that it is for; empty for all.
    categories: Vec<u8>,
    /// Units that values are often in by mistake, each with the way from it.
    other_units: Vec<(String, Conversion)>,
}

impl Ranges {
    /// The bundled rows, and then those of the user's files.
    pub fn load(context: &Context, tables: &Tables, files: &[Input]) -> Result<Self, Error> {
        let (mut ranges, faults_before) = (Self::default(), context.fault_count());
        let bundled = TextFile { text: BUNDLED.into(), is_workbook: false };
        ranges.read(context, &Tables::bundled(), "ranges.csv", &bundled)?;
        for input in files {
            let file = TextFile::read(context, input, None, &is_title)?;
            ranges.read(context, tables, input.name(), &file)?;
        }
        match context.fault_count() - faults_before {
            0 => Ok(ranges),
            faults => Err(Error::Rejected(faults)),
        }
    }

    /// The last row that is for the element and the category.
    pub fn of(&self, element: Descriptor, category: u8) -> Option<&Range> {
        let mut rows = self.0.get(&element)?.iter();
        rows.rfind(|it| it.categories.is_empty() || it.categories.contains(&category))
    }

    fn read(
        &mut self,
        context: &Context,
        tables: &Tables,
        name: &str,
        file: &TextFile,
    ) -> Result<(), Error> {
        let lacking =
            || Error::Failed(format!("{name}: ranges need the columns FXY, Least and Greatest"));
        let (titles, mut rows) = file.find_titles(&is_title).ok_or_else(lacking)?;
        let places = COLUMNS.map(|name| titles.cells.iter().position(|it| words(it) == name));
        if places[..3].contains(&None) {
            return Err(lacking());
        }
        let numbers = Numbers::new(None, rows.separator(), std::iter::empty::<&str>());
        let mut row = Record::default();
        while rows.read(&mut row) {
            let cells = places.map(|at| at.and_then(|at| row.cells.get(at)).map_or("", |it| &**it));
            if let Err(cause) = self.add(tables, cells, numbers) {
                context
                    .report(Diagnostic::fault(cause).in_file(name).at(Location::of_row(row.line)));
            }
        }
        Ok(())
    }

    fn add(&mut self, tables: &Tables, cells: [&str; 6], numbers: Numbers) -> Result<(), String> {
        let [elements, least, greatest, unit, categories, other_units] = cells;
        let end = |text: &str, open: f64| match numbers.parse(text) {
            _ if text.is_empty() => Ok(open),
            Ok(number) => Ok(number.to_f64()),
            Err(_) => Err(format!("{text:?} is not plainly a number")),
        };
        let (least, greatest) = (end(least, f64::NEG_INFINITY)?, end(greatest, f64::INFINITY)?);
        if least > greatest {
            return Err(format!("Least, {least}, is above Greatest, {greatest}"));
        }
        if elements.is_empty() {
            return Err("FXY is empty".into());
        }
        let category = |it: &str| it.parse().map_err(|_| format!("{it:?} is not a data category"));
        let categories = list(categories).map(category).collect::<Result<Vec<u8>, _>>()?;
        for text in list(elements) {
            let descriptor = text.parse::<Descriptor>().map_err(|error| error.to_string())?;
            let element = tables.element(descriptor);
            let element =
                element.ok_or_else(|| format!("the tables have no element {descriptor}"))?;
            let from = |unit: &str| match Conversion::of(element, unit, false) {
                _ if unit.is_empty() => Ok(Conversion::NONE),
                Ok(conversion) => Ok(conversion.inverse()),
                Err(cause) => Err(format!("{descriptor} {cause}")),
            };
            let other_units = list(other_units).map(|unit| Ok((unit.to_owned(), from(unit)?)));
            let conversion = from(unit)?;
            self.0.entry(descriptor).or_default().push(Range {
                least: conversion.apply_to_f64(least),
                greatest: conversion.apply_to_f64(greatest),
                unit: element.unit.clone(),
                categories: categories.clone(),
                other_units: other_units.collect::<Result<_, String>>()?,
            });
        }
        Ok(())
    }
}

impl Range {
    pub fn contains(&self, value: f64) -> bool {
        (self.least..=self.greatest).contains(&value)
    }

    /// The units in which this figure is plausible.
    pub fn units_for(&self, figure: f64) -> Vec<&str> {
        let others = self.other_units.iter().filter(|it| self.contains(it.1.apply_to_f64(figure)));
        let own = self.contains(figure).then_some(self.unit.as_str());
        own.into_iter().chain(others.map(|it| it.0.as_str())).collect()
    }

    /// `180 to 335`.
    pub fn ends(&self) -> String {
        match (self.least, self.greatest) {
            (f64::NEG_INFINITY, greatest) => format!("up to {greatest}"),
            (least, f64::INFINITY) => format!("from {least}"),
            (least, greatest) => format!("{least} to {greatest}"),
        }
    }
}

fn is_title(text: &str) -> bool {
    COLUMNS.contains(&words(text).as_str())
}

fn list(cell: &str) -> impl Iterator<Item = &str> {
    cell.split([' ', '|', ',']).filter(|it| !it.is_empty())
}
