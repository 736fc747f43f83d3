//! Conditions on a row, and how they are written.

use std::cmp::Ordering;

use bufr_tables::selector::find_outside;
use bufr_tables::text::{Number, parse_number};

use crate::DateTime;

/// A row's time, or its message's if its template has no date.
pub(super) const TIME: &str = "timestamp|header.typical_time";

/// A column, and the values that it is compared with.
#[derive(Clone, Debug)]
pub struct Condition {
    pub(super) selector: String,
    pub(super) comparison: Comparison,
    /// One of them must compare so; with `!=`, all.
    pub(super) values: Vec<Operand>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// A value in each of the ways that it can be read.
#[derive(Clone, Debug)]
pub struct Operand {
    pub text: String,
    pub number: Option<f64>,
    pub time: Result<i64, &'static str>,
}

impl Operand {
    fn new(text: &str) -> Self {
        let text = text.trim().trim_matches(['"', '\'']).to_lowercase();
        let number = match text.as_str() {
            "true" => Some(1.0),
            "false" => Some(0.0),
            _ => parse_number(&text).map(Number::to_f64),
        };
        Self { number, time: DateTime::parse(&text).map(DateTime::microseconds), text }
    }

    pub fn is_missing(&self) -> bool {
        self.text == "missing"
    }
}

impl Condition {
    /// Reads `air_temperature>300`, `header.centre=74,98` or `wind_speed!=missing`.
    ///
    /// # Errors
    ///
    /// If the text is not one comparison.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        const EXPECTED: &str = "expected a column, one of = != < <= > >=, and a value; \
                                quote it, or the shell takes < and > for itself";
        // The arrow of ecCodes' attributes is no comparison.
        let sign = find_outside(&text.replace("->", ".."), |it| "=!<>".contains(it));
        let (selector, rest) = text.split_at(sign.ok_or(EXPECTED)?);
        let signs = [
            ("==", Equal),
            ("!=", Unequal),
            ("<=", AtMost),
            (">=", AtLeast),
            ("=", Equal),
            ("<", Less),
            (">", Greater),
        ];
        let found =
            signs.iter().find_map(|&(sign, it)| Some((it, rest.strip_prefix(sign)?.trim())));
        let (comparison, value) = found.ok_or(EXPECTED)?;
        if !value.starts_with(['"', '\''])
            && value.contains(['=', '<', '>'])
            && !value.starts_with(['=', '<', '>'])
        {
            return Err(
                "give each comparison its own --where, or put quotes around a text that has = < or >",
            );
        }
        let is_equality = matches!(comparison, Equal | Unequal);
        let values: Vec<_> = match is_equality && !value.starts_with(['"', '\'']) {
            true => value.split(',').map(Operand::new).collect(),
            false => vec![Operand::new(value)],
        };
        if matches!(selector.trim(), "" | "*")
            || value.is_empty()
            || value.starts_with(['=', '<', '>'])
        {
            return Err(EXPECTED);
        }
        if !is_equality && values[0].is_missing() {
            return Err("only = and != compare with missing");
        }
        Ok(Self { selector: selector.trim().into(), comparison, values })
    }

    pub(super) fn on_time(comparison: Comparison, time: DateTime) -> Self {
        let value = Operand { text: String::new(), number: None, time: Ok(time.microseconds()) };
        Self { selector: TIME.into(), comparison, values: vec![value] }
    }

    /// Whether a value passes, given how it compares with an operand.
    #[inline]
    pub(super) fn passes(&self, compare: impl Fn(&Operand) -> Option<Ordering>) -> bool {
        let any = |test: fn(Ordering) -> bool| self.values.iter().filter_map(&compare).any(test);
        match self.comparison {
            Comparison::Equal => any(Ordering::is_eq),
            Comparison::Unequal => !any(Ordering::is_eq),
            Comparison::Less => any(Ordering::is_lt),
            Comparison::AtMost => any(Ordering::is_le),
            Comparison::Greater => any(Ordering::is_gt),
            Comparison::AtLeast => any(Ordering::is_ge),
        }
    }

    pub(super) fn passes_number(&self, number: f64) -> bool {
        self.passes(|operand| number.partial_cmp(&operand.number?))
    }

    pub(super) fn passes_missing(&self) -> bool {
        self.comparison == Comparison::Equal && self.values.iter().any(Operand::is_missing)
    }

    /// The first value that is neither a number nor `missing`.
    pub(super) fn first_word(&self) -> Option<&Operand> {
        self.values.iter().find(|it| it.number.is_none() && !it.is_missing())
    }
}

/// A box on the globe, edges included.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    west: f64,
    /// How far it reaches east, in degrees.
    width: f64,
    south: f64,
    north: f64,
}

impl Area {
    /// Reads `WEST,SOUTH,EAST,NORTH`.
    ///
    /// # Errors
    ///
    /// If that is not four numbers that [`new`](Self::new) takes.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let edge = |text: &str| parse_number(text.trim()).map(Number::to_f64);
        let edges: Option<Vec<f64>> = text.split(',').map(edge).collect();
        let Some(&[west, south, east, north]) = edges.as_deref() else {
            return Err("expected four numbers, such as -10,35,30,60");
        };
        Self::new(west, south, east, north)
    }

    /// From edges in degrees. With `west` above `east` the box crosses the antimeridian.
    ///
    /// # Errors
    ///
    /// If an edge is not on the globe, or `south` is above `north`.
    pub fn new(west: f64, south: f64, east: f64, north: f64) -> Result<Self, &'static str> {
        if ![west, east].iter().all(|edge| (-180.0..=360.0).contains(edge)) {
            return Err("WEST and EAST must be from -180 to 360");
        }
        if !(-90.0 <= south && south <= north && north <= 90.0) {
            return Err("SOUTH and NORTH must be from -90 to 90, with SOUTH the lesser");
        }
        let width = if east >= west { east - west } else { (east - west).rem_euclid(360.0) };
        Ok(Self { west, width, south, north })
    }

    pub(super) fn has_latitude(&self, latitude: f64) -> bool {
        (self.south..=self.north).contains(&latitude)
    }

    pub(super) fn has_longitude(&self, longitude: f64) -> bool {
        // Far finer than any position in BUFR, and enough for the rounding of the sums.
        const SLACK: f64 = 1e-10;
        (longitude - self.west + SLACK).rem_euclid(360.0) <= self.width + 2.0 * SLACK
    }
}
