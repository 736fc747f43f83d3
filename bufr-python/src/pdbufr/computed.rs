//! The keys that pdbufr works out from others.

use bufr_typed::tabular::days_from_1970;

use super::frame::Scalar;
use super::keys::{Key, Keys};

/// Gets each input's value, or `None` if the row lacks it.
type Function = fn(&[Option<&Scalar>]) -> Option<Scalar>;

/// The inputs of `typical_datetime`. Only `typicalDate` is sure to have the century.
const TYPICAL: &str =
    "typicalYear typicalMonth typicalDay typicalHour typicalMinute typicalSecond typicalDate";
const WIGOS: &str =
    "wigosIdentifierSeries wigosIssuerOfIdentifier wigosIssueNumber wigosLocalIdentifierCharacter";

/// In the order of their columns.
const ALL: [(&str, &str, Function); 6] = [
    ("data_datetime", "year month day hour minute second", datetime),
    ("typical_datetime", TYPICAL, typical_datetime),
    ("WMO_station_id", "blockNumber stationNumber", wmo_id),
    ("geometry", "longitude latitude heightOfStationGroundAboveMeanSeaLevel", geometry),
    ("WIGOS_station_id", WIGOS, wigos_id),
    ("CRS", "coordinateReferenceSystem", reference_system),
];

const MOST_INPUTS: usize = 7;

#[derive(Clone)]
pub struct Computed {
    pub key: Key,
    inputs: Vec<Key>,
    function: Function,
}

impl Computed {
    pub fn names() -> impl Iterator<Item = &'static str> {
        ALL.iter().map(|it| it.0)
    }

    /// If there is one of this name. Its inputs are then wanted.
    pub fn named(name: &str, keys: &mut Keys) -> Option<Self> {
        let &(_, inputs, function) = ALL.iter().find(|it| it.0 == name)?;
        let inputs = inputs.split(' ').map(|it| keys.want(it)).collect();
        Some(Self { key: keys.named(name), inputs, function })
    }

    /// As the flat reader has it: a missing minute or second counts as 0.
    pub fn for_flat(self, keys: &Keys) -> Self {
        let is_time = keys.name(self.key) == "data_datetime";
        Self { function: if is_time { datetime_to_the_hour } else { self.function }, ..self }
    }

    pub fn value<'v>(&self, find: impl Fn(Key) -> Option<&'v Scalar>) -> Option<Scalar> {
        let mut values = [None; MOST_INPUTS];
        values.iter_mut().zip(&self.inputs).for_each(|(value, &key)| *value = find(key));
        (self.function)(&values)
    }
}

fn datetime(values: &[Option<&Scalar>]) -> Option<Scalar> {
    let date = |index: usize| Some(values[index]?.number()? as i64);
    let clock = |index: usize, end: f64| {
        values[index].map_or(Some(0.0), Scalar::number).filter(|it| (0.0..end).contains(it))
    };
    let year = date(0).filter(|it| (1..=9999).contains(it))?;
    let days = days_from_1970(year, date(1)?, date(2)?)?;
    let minutes = (days * 24 + clock(3, 24.0)? as i64) * 60 + clock(4, 60.0)? as i64;
    Some(Scalar::Time(minutes * 60_000_000 + (clock(5, 60.0)? * 1e6).round() as i64))
}

fn datetime_to_the_hour(values: &[Option<&Scalar>]) -> Option<Scalar> {
    let known = |index: usize| values[index].filter(|it| **it != Scalar::Missing);
    datetime(&[values[0], values[1], values[2], values[3], known(4), known(5)])
}

fn typical_datetime(values: &[Option<&Scalar>]) -> Option<Scalar> {
    let Some(Scalar::Text(date)) = values[6] else { return datetime(values) };
    let year = Scalar::Integer(date.get(..4)?.parse().ok()?);
    datetime(&[&[Some(&year)], &values[1..]].concat())
}

fn wmo_id(values: &[Option<&Scalar>]) -> Option<Scalar> {
    Some(Scalar::Integer(values[0]?.number()? as i64 * 1000 + values[1]?.number()? as i64))
}

fn geometry(values: &[Option<&Scalar>]) -> Option<Scalar> {
    let height = values[2].map_or(Some(0.0), Scalar::number)?;
    Some(Scalar::List(
        [values[0]?.number()?, values[1]?.number()?, height].map(Scalar::Float).into(),
    ))
}

fn reference_system(values: &[Option<&Scalar>]) -> Option<Scalar> {
    let figure = values[0].and_then(Scalar::number).unwrap_or(0.0) as usize;
    let name = ["EPSG:4326", "EPSG:4258", "EPSG:4269", "EPSG:4314"].get(figure)?;
    Some(Scalar::Text((*name).into()))
}

fn wigos_id(values: &[Option<&Scalar>]) -> Option<Scalar> {
    let part = |value: &Option<&Scalar>| match (*value)? {
        Scalar::Text(text) => Some(text.to_string()),
        other => Some(other.number().map_or("*".into(), |it| it.to_string())),
    };
    let parts: Vec<_> = values[..4].iter().map(part).collect::<Option<_>>()?;
    Some(Scalar::Text(parts.join("-").into()))
}
