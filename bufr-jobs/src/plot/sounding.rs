//! Choosing one sounding, and gathering its levels.

use std::collections::{BTreeMap, HashMap};

use super::barb::Wind;
use super::caption::{Caption, counted, degrees, grouped, period};
use super::nothing_to_draw;
use super::rows::{Row, Rows};
use crate::scan::Query;
use crate::{Context, Error, Input};

/// The choice is among the first so many, and so the memory is bounded.
const MOST_SOUNDINGS: usize = 100_000;
const MOST_LISTED: usize = 8;

const SELECTORS: [&str; 13] = [
    "station_id",
    "launch_time",
    "message",
    "subset",
    "latitude",
    "longitude",
    "pressure (hPa)",
    "geopotential_height",
    "air_temperature (degC)",
    "dewpoint_temperature (degC)",
    "wind_speed (kt)",
    "wind_direction",
    "file",
];
const STATION: usize = 0;
const LAUNCH: usize = 1;
const MESSAGE: usize = 2;
const SUBSET: usize = 3;
const LATITUDE: usize = 4;
const LONGITUDE: usize = 5;
const PRESSURE: usize = 6;
const HEIGHT: usize = 7;
const TEMPERATURE: usize = 8;
const DEWPOINT: usize = 9;
const SPEED: usize = 10;
const DIRECTION: usize = 11;
const FILE: usize = 12;

/// In hPa, gpm and °C.
#[derive(Clone, Copy, Debug, Default)]
pub struct Level {
    pub pressure: f64,
    pub height: Option<f64>,
    pub temperature: Option<f64>,
    pub dewpoint: Option<f64>,
    pub wind: Option<Wind>,
}

pub struct Sounding {
    /// From the ground up.
    pub levels: Vec<Level>,
    pub is_southern: bool,
}

/// What the rows of one ascent share. Its parts may be in many subsets and messages.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    /// Failing that, the place of the subset.
    station: String,
    /// Only with a place.
    file: Option<String>,
    launch: Option<i64>,
}

pub struct Choice {
    query: Query,
    /// The chosen one first.
    keys: Vec<Key>,
}

impl Choice {
    pub fn is_made(&self) -> bool {
        !self.keys.is_empty()
    }
}

fn key(row: Row<'_>) -> Key {
    let place = || {
        let [message, subset] = [MESSAGE, SUBSET].map(|it| row.number(it).unwrap_or_default());
        format!("in message {message}, subset {subset}")
    };
    let station = row.text(STATION).map_or_else(place, String::from);
    let file = row.text(FILE).filter(|_| row.text(STATION).is_none()).map(String::from);
    Key { station, file, launch: row.number(LAUNCH).map(|it| it as i64) }
}

fn level(row: Row<'_>) -> Option<Level> {
    Some(Level {
        pressure: row.number(PRESSURE).filter(|it| (0.01..=1200.0).contains(it))?,
        height: row.number(HEIGHT),
        temperature: row.number(TEMPERATURE),
        dewpoint: row.number(DEWPOINT),
        wind: Wind::new(row.number(SPEED), row.number(DIRECTION)),
    })
}

/// The sounding with the most temperatures, or else with the most winds.
pub fn choose(context: &Context, inputs: &[Input], query: &Query) -> Result<Choice, Error> {
    let query = Query { kind: Some("sounding".into()), ..query.clone() };
    let mut found = HashMap::<Key, (i64, i64, usize)>::new();
    Rows::new(context, inputs, &query, &SELECTORS.map(Some))?.for_each(context, |row| {
        let Some(level) = level(row).filter(|it| it.temperature.is_some() || it.wind.is_some())
        else {
            return;
        };
        let (key, order) = (key(row), found.len());
        if order < MOST_SOUNDINGS || found.contains_key(&key) {
            // Counted down, so that the best sorts first.
            let rank = found.entry(key).or_insert((0, 0, order));
            rank.0 -= i64::from(level.temperature.is_some());
            rank.1 -= i64::from(level.wind.is_some());
        }
    })?;
    let mut ranked = Vec::from_iter(found);
    ranked.sort_by_key(|&(_, rank)| rank);
    Ok(Choice { query, keys: ranked.into_iter().map(|(key, _)| key).collect() })
}

pub fn read(
    context: &Context,
    inputs: &[Input],
    Choice { query, keys }: &Choice,
    caption: &mut Caption,
) -> Result<Sounding, Error> {
    // By whole pascals, as a report may give a level's wind and its temperature apart.
    let mut levels = BTreeMap::<u32, Level>::new();
    let (mut position, mut without_pressure, mut has_rivals) = (None, 0, false);
    let totals =
        Rows::new(context, inputs, query, &SELECTORS.map(Some))?.for_each(context, |row| {
            if keys.first() != Some(&key(row)) {
                return;
            }
            position = position.or(row.number(LATITUDE).zip(row.number(LONGITUDE)));
            let Some(new) = level(row) else { return without_pressure += 1 };
            let level = levels.entry((new.pressure * 100.0).round() as u32).or_insert(new);
            has_rivals |= level.temperature.zip(new.temperature).is_some_and(|(a, b)| a != b);
            level.height = level.height.or(new.height);
            level.temperature = level.temperature.or(new.temperature);
            level.dewpoint = level.dewpoint.or(new.dewpoint);
            level.wind = level.wind.or(new.wind);
        })?;
    let Some(Key { station, launch, .. }) = keys.first() else {
        let lack = "no level has a pressure and a temperature or a wind";
        return Err(nothing_to_draw(query, totals, lack));
    };

    caption.subject = format!("Sounding {station}");
    caption.details.extend(launch.map(|it| period((it as f64, it as f64))));
    caption.details.extend(position.map(|(latitude, longitude)| {
        format!("{} {}", degrees(latitude, ["N", "S"]), degrees(longitude, ["E", "W"]))
    }));
    caption.details.push(counted(levels.len() as u64, "level"));
    if keys.len() > 1 {
        caption.notes.push(format!("The fullest of {} soundings", grouped(keys.len() as u64)));
        caption.advice.push(advice(&keys[1..]));
    }
    if has_rivals {
        caption.notes.push("Of several temperatures at one pressure, the first is drawn".into());
    }
    // Some producers fill the levels under the ground with zeros.
    let is_alone = |it: &&mut Level| it.dewpoint.is_some() && it.temperature.is_none();
    let alone = levels.values_mut().filter(is_alone).filter_map(|it| it.dewpoint.take()).count();
    caption.left_out(alone as u64, "dewpoint", "without a temperature");
    caption.left_out(without_pressure, "level", "without a pressure");
    caption.note_totals(totals);
    let is_southern = position.is_some_and(|(latitude, _)| latitude < 0.0);
    Ok(Sounding { levels: levels.into_values().rev().collect(), is_southern })
}

fn advice(others: &[Key]) -> String {
    let name = |Key { station, launch, .. }: &Key| match launch {
        Some(time) => format!("{station} at {}", crate::DateTime::from_microseconds(*time)),
        None => station.clone(),
    };
    let names = Vec::from_iter(others.iter().take(MOST_LISTED).map(name)).join(", ");
    let more = if others.len() > MOST_LISTED { " and more" } else { "" };
    format!("Choose another with --where, by station_id, launch_time or message: {names}{more}")
}
