//! The rows of a map, gathered in bounded memory.

use std::collections::{HashMap, HashSet};

use bufr_typed::arrow::arrow_schema::{DataType, FieldRef};

use super::barb::Wind;
use super::caption::{Caption, number};
use super::projection::{Position, vector};
use super::rows::{Row, Rows};
use super::subject::Map;
use super::{nothing_to_draw, quiet};
use crate::scan::{POSITION, Query};
use crate::{Context, Error, Input};

/// A quarter of this, which is the least that thinning leaves, still covers a page.
const MOST_POINTS: usize = 1 << 18;
/// Cells across the Earth's radius, before any thinning: each is 0.4 m wide.
const FINEST_GRID: f64 = (1 << 24) as f64;
/// Further texts all count as one.
const MOST_TEXTS: usize = 10_000;

// The places of the selectors in `rows`.
const EAST: usize = 0;
const NORTH: usize = 1;
const VALUE: usize = 2;
const TIME: usize = 3;
const PRESSURE: usize = 4;
const SPEED: usize = 5;
const DIRECTION: usize = 6;
const AMBIGUITY: usize = 7;
const INSTRUMENT: usize = 8;
const CHANNEL: usize = 9;
const FREQUENCY: usize = 10;

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub position: Position,
    /// For text, its index in [`Points::texts`].
    pub value: Option<f64>,
    pub wind: Option<Wind>,
    pub time: Option<f64>,
    pub pressure: Option<f64>,
}

pub struct Points {
    /// In the order of their rows.
    pub kept: Vec<Point>,
    /// How many there were before thinning.
    pub count: u64,
    /// The least and the greatest of all their values.
    pub extent: Option<(f64, f64)>,
    pub texts: Vec<String>,
    /// That of the values, if they are a column's.
    pub field: Option<FieldRef>,
}

fn selectors(map: &Map) -> [Option<String>; 11] {
    let wind = |own, elements| map.has_barbs.then(|| map.own(own).unwrap_or(elements));
    let of_channel = |name| map.own("channel").and(map.own(name));
    // A subset's own position goes before those of its items, and that needs no warning.
    let is_subset = map.kind.is_none() && map.query.explode.is_none();
    let position = |name: &str, anywhere: &str| match is_subset {
        true => format!(".{name}|.position.{name}|{anywhere}"),
        false => anywhere.into(),
    };
    [
        Some(&*position("longitude", POSITION[1])),
        Some(&*position("latitude", POSITION[0])),
        map.column.as_deref(),
        Some("timestamp|header.typical_time"),
        map.own("pressure (hPa)"),
        wind("wind_speed (kt)", "011002|011012 (kt)"),
        wind("wind_direction", "011001|011011"),
        map.has_ambiguities.then_some("021102"),
        of_channel("instrument"),
        of_channel("channel"),
        of_channel("frequency (GHz)"),
    ]
    .map(|it| it.map(String::from))
}

/// The user did not write the selectors of the position and the wind, so an error in those is
/// told in other words.
fn explained(context: &Context, inputs: &[Input], map: &Map, error: Error) -> Error {
    let Query { kind, explode, .. } = map.query.clone();
    let (query, all) = (Query { kind, explode, ..Query::default() }, selectors(map));
    let lacks = |wanted: &[Option<String>]| {
        matches!(Rows::new(&quiet(context), inputs, &query, wanted), Err(Error::Usage(_)))
    };
    if !matches!(error, Error::Usage(_)) || lacks(&[Some("message".into())]) {
        error
    } else if lacks(&all[EAST..=NORTH]) {
        Error::Failed("there is nothing to draw: no message has a latitude and a longitude".into())
    } else if map.has_barbs && lacks(&all[SPEED..=DIRECTION]) {
        Error::Usage("barbs need a wind's speed and direction, which no message has".into())
    } else {
        error
    }
}

fn rows(context: &Context, inputs: &[Input], map: &Map) -> Result<Rows, Error> {
    let rows = Rows::new(context, inputs, &map.query, &selectors(map))?;
    let is_group = |it: &FieldRef| it.data_type().is_nested();
    match &map.column {
        Some(column)
            if column.trim() == "*" || rows.field(VALUE).as_ref().is_some_and(is_group) =>
        {
            Err(Error::Usage(format!("{column} is a group of fields; choose one of them")))
        }
        _ => Ok(rows),
    }
}

/// Why a row is not drawn.
#[derive(Clone, Copy)]
enum Lack {
    Position,
    Wind,
    Value,
}

fn point(map: &Map, row: Row<'_>) -> Result<Point, Lack> {
    let longitude = row.number(EAST).filter(|it| (-360.0..=360.0).contains(it));
    let latitude = row.number(NORTH).filter(|it| (-90.0..=90.0).contains(it));
    let position = longitude.zip(latitude).ok_or(Lack::Position)?.into();
    let wind = map.has_barbs.then(|| wind(map, row).ok_or(Lack::Wind)).transpose()?;
    let value = match &map.column {
        Some(_) => row.number(VALUE),
        None => wind.map(|it| (it.knots * 10.0).round() / 10.0),
    };
    if map.column.is_some() && wind.is_none() && value.is_none() && row.text(VALUE).is_none() {
        return Err(Lack::Value);
    }
    Ok(Point { position, value, wind, time: row.number(TIME), pressure: row.number(PRESSURE) })
}

fn wind(map: &Map, row: Row<'_>) -> Option<Wind> {
    let item = match map.has_ambiguities {
        true => (row.number(AMBIGUITY)? as usize).checked_sub(1)?,
        false => 0,
    };
    // A surface report gives north as 360, and 0 for a wind that has no one direction.
    let is_direction = |it: &f64| *it != 0.0 || !map.is_kind("surface");
    Wind::new(
        row.number_of_item(SPEED, item),
        row.number_of_item(DIRECTION, item).filter(is_direction),
    )
}

/// Whether one of the first rows can be drawn.
pub fn has_any(context: &Context, inputs: &[Input], map: &Map) -> Result<bool, Error> {
    let mut has_any = false;
    rows(context, inputs, map)?.try_some(|row| has_any |= point(map, row).is_ok())?;
    Ok(has_any)
}

pub fn read(
    context: &Context,
    inputs: &[Input],
    map: &Map,
    caption: &mut Caption,
) -> Result<Points, Error> {
    let rows = rows(context, inputs, map).map_err(|it| explained(context, inputs, map, it))?;
    let column = map.column.as_deref().unwrap_or("the column");
    let (mut grid, mut texts, mut extent) =
        (Grid::default(), HashMap::<String, usize>::new(), None);
    let (mut count, mut lacking, mut other_channels, mut channel) = (0, [0; 3], 0, None);
    let totals = rows.for_each(context, |row| {
        let mut point = match point(map, row) {
            Ok(point) => point,
            Err(lack) => return lacking[lack as usize] += 1,
        };
        // The channels of a field of view lie on top of each other, and are not comparable.
        let own = (row.text(INSTRUMENT), row.number(CHANNEL), row.number(FREQUENCY));
        let first = channel.get_or_insert_with(|| (own.0.map(String::from), own.1, own.2));
        if (first.0.as_deref(), first.1) != (own.0, own.1) || own.1.is_none() && first.2 != own.2 {
            return other_channels += 1;
        }
        if let Some(text) = row.text(VALUE) {
            if texts.len() < MOST_TEXTS && !texts.contains_key(text) {
                texts.insert(text.into(), texts.len());
            }
            point.value = Some(*texts.get(text).unwrap_or(&MOST_TEXTS) as f64);
        }
        if let Some(value) = point.value {
            let (low, high) = extent.unwrap_or((value, value));
            extent = Some((value.min(low), value.max(high)));
        }
        count += 1;
        grid.add(point);
    })?;

    let lacks = ["a position", "a wind", &format!("a value of {column}")];
    if count == 0 {
        let lack = lacks[lacking.iter().rposition(|&it| it > 0).unwrap_or(0)];
        let also = if lack == lacks[0] { "" } else { "a position and " };
        return Err(nothing_to_draw(&map.query, totals, &format!("no row has {also}{lack}")));
    }
    if let Some((instrument, channel, frequency)) = channel {
        let frequency = frequency.map(|it| format!("{} GHz", number(it)));
        let channel = channel.map(|it| format!("channel {it}")).or(frequency);
        // The table gives an instrument's agency, type and full name too, with the last in brackets.
        let instrument = instrument.map(|it| it.split(" (").next().unwrap_or_default().to_owned());
        caption.details.extend(instrument.into_iter().chain(channel));
    }
    caption.left_out(other_channels, "row", "of other channels");
    if other_channels > 0 {
        caption
            .advice
            .push("Choose another with --where, by channel, instrument or frequency".into());
    }
    for (count, lack) in lacking.into_iter().zip(["a position", "a wind", "a value"]) {
        caption.left_out(count, "row", &format!("without {lack}"));
    }
    caption.note_totals(totals);
    for (selector, name) in [(VALUE, column), (SPEED, "the wind"), (NORTH, "the position")] {
        if rows.has_lists(selector) && !(selector == SPEED && map.has_ambiguities) {
            caption
                .notes
                .push(format!("Where a row has a list for {name}, its first item is drawn"));
            caption
                .advice
                .push("Choose an item with [N] in the selector, or all with --explode PATH".into());
        }
    }
    caption.advice.dedup();
    if rows.has_other_units(VALUE) {
        caption.notes.push("Templates differ in the unit or type, and one only is drawn".into());
        caption.advice.push("Give the selector a unit in brackets to draw them all".into());
    }
    let mut texts = Vec::from_iter(texts);
    texts.sort_by_key(|&(_, index)| index);
    let texts = texts.into_iter().map(|(text, _)| text).collect();
    Ok(Points { kept: grid.points, count, extent, texts, field: rows.field(VALUE) })
}

impl Points {
    pub fn is_text(&self) -> bool {
        self.field.as_ref().is_some_and(|it| *it.data_type() == DataType::Utf8)
    }
}

/// Keeps the first point in each cube of a grid, which gets coarser whenever there are too many.
/// So a lone ship stays while a crowded swath is thinned, and no part of the globe is special.
#[derive(Default)]
struct Grid {
    points: Vec<Point>,
    taken: HashSet<[i32; 3]>,
    coarseness: u32,
}

impl Grid {
    fn add(&mut self, point: Point) {
        let cell = vector(point.position).map(|it| (it * FINEST_GRID) as i32 >> self.coarseness);
        if self.taken.insert(cell) {
            self.points.push(point);
        }
        if self.points.len() > MOST_POINTS {
            self.coarseness += 1;
            self.taken.clear();
            std::mem::take(&mut self.points).into_iter().for_each(|it| self.add(it));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowd_is_thinned_and_a_lone_point_stays() {
        let point =
            |position| Point { position, value: None, wind: None, time: None, pressure: None };
        let mut grid = Grid::default();
        for at in 0..300_000 {
            grid.add(point([f64::from(at % 600), f64::from(at / 600)].map(|it| it / 100.0)));
        }
        grid.add(point([-120.0, -40.0]));
        assert!((MOST_POINTS / 4..=MOST_POINTS).contains(&grid.points.len()));
        assert_eq!(grid.points.last().unwrap().position, [-120.0, -40.0]);
    }
}
