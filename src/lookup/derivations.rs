//! The few values that take more than one element.

use std::fmt::Write as _;
use std::ops::Range;

use bufr_tables_core::kinds::Function;
use bufr_tables_core::selector::{DATE_ELEMENTS, Standing};

use super::{Cell, Reader, WayPlan};
use crate::tabular::microseconds;
use crate::{Decimal, Header};

impl Reader<'_> {
    /// `first` is the place of the current scope's first input.
    #[inline(always)]
    pub(super) fn derive(&mut self, way: &WayPlan, first: usize) -> Cell {
        if way.function == Function::Value {
            return self.scratch.got[first + way.inputs.start].cell;
        }
        self.derived(way, first).unwrap_or(Cell::Missing)
    }

    #[inline(never)]
    fn derived(&mut self, way: &WayPlan, first: usize) -> Option<Cell> {
        let (function, inputs) = (way.function, &way.inputs);
        let got = &self.scratch.got[first + inputs.start..first + inputs.end];
        let cell = |at: usize| got.get(at).map_or(Cell::Missing, |it| it.cell);
        let number = |at: usize| cell(at).to_f64();
        let whole =
            |at: usize| if let Cell::Exact(number) = cell(at) { number.to_i64() } else { None };
        Some(match function {
            Function::Value => cell(0),
            Function::Integer => Cell::Exact(whole(0)?.into()),
            Function::Figure => Cell::Exact(i64::from(u32::try_from(whole(0)?).ok()?).into()),
            Function::Recode => {
                let own = whole(0)?;
                Cell::Exact(way.figures.iter().find(|figures| figures.0 == own)?.1.into())
            }
            Function::Sum => sum(cell(0), cell(1)),
            Function::Longitude => match sum(cell(0), cell(1)) {
                east if east.to_f64()? > 180.0 => sum(east, Cell::Exact((-360).into())),
                west if west.to_f64()? < -180.0 => sum(west, Cell::Exact(360.into())),
                longitude => longitude,
            },
            Function::Speed => Cell::Float(rounded(number(0)?.hypot(number(1)?))),
            Function::Direction => Cell::Float(direction(number(0)?, number(1)?)),
            Function::Time | Function::LaunchTime => {
                let time = self.time(function, first, inputs.start + 1..inputs.end)?;
                Cell::Time(time.checked_add(whole_microseconds(number(0).unwrap_or(0.0)))?)
            }
            Function::HeaderTime => {
                let is_due = self.lookup.inputs[inputs.start].is_in_template;
                // Decimal hours only come near a second.
                let offset = if is_due { number(0)?.round() } else { 0.0 };
                Cell::Time(typical_time(self.header)?.checked_add(whole_microseconds(offset))?)
            }
            Function::WmoId => {
                let (block, station) = (whole(0)?, whole(1)?);
                // Block 0 does not exist; producers write it for a station without a number.
                let is_real = (1..100).contains(&block) && (0..1000).contains(&station);
                let digits = is_real.then_some(block * 1000 + station)?;
                let digit = |unit: i64| char::from(b'0' + (digits / unit % 10) as u8);
                self.add_text(|out| out.extend([10_000, 1000, 100, 10, 1].map(digit)))
            }
            Function::WigosId => {
                let [series, issuer, issue] = [whole(0)?, whole(1)?, whole(2)?];
                let Cell::Text(start, end) = cell(3) else { return None };
                self.add_text(|out| {
                    let _ = write!(out, "{series}-{issuer}-{issue}-");
                    out.extend_from_within(Self::range(start, end));
                })
            }
            Function::BandScaled => {
                let (Cell::Exact(scaled), channel) = (cell(0), number(1)?) else { return None };
                let [firsts, lasts, factors] = [2, 3, 4].map(|at| {
                    let own =
                        self.scratch.listed.iter().filter(move |it| it.0 == inputs.start + at);
                    own.map(|it| it.1.to_f64().unwrap_or(f64::NAN))
                });
                let mut bands = firsts.zip(lasts).zip(factors);
                let (_, factor) =
                    bands.find(|&((first, last), _)| (first..=last).contains(&channel))?;
                let factor = Some(factor).filter(|it| !it.is_nan())?;
                Cell::Exact(Decimal::new(
                    scaled.digits(),
                    scaled.scale().checked_add(factor as i16)?,
                ))
            }
            Function::Section2Id => {
                let identifier = section2_identifier(self.header)?;
                self.add_text(|out| out.push_str(identifier))
            }
        })
    }

    /// The time of the date that has the best claim to it.
    fn time(&self, function: Function, first: usize, inputs: Range<usize>) -> Option<i64> {
        let got = &self.scratch.got[first..];
        let standing = |&date: &usize| {
            let significance = got[date + DATE_ELEMENTS];
            let plan = self.lookup.probes.get(significance.probe as usize);
            match plan.zip(significance.cell.to_f64()) {
                Some((plan, figure)) => Standing::under(plan.probe.leaf.descriptor, figure as i64),
                None => Standing::Ordinary,
            }
        };
        let mut dates = inputs.step_by(DATE_ELEMENTS + 1);
        let date = match function {
            Function::LaunchTime => dates.find(|date| standing(date) == Standing::Ordinary),
            _ => dates.min_by_key(standing),
        }?;
        microseconds(std::array::from_fn(|at| match self.lookup.inputs[date + at].is_in_template {
            false if at + 1 < DATE_ELEMENTS => 0.0,
            _ => got[date + at].cell.to_f64().unwrap_or(f64::NAN),
        }))
    }
}

/// Exact where both are. A displacement that is missing counts as none.
fn sum(base: Cell, displacement: Cell) -> Cell {
    let exact = |base: Decimal, other: Decimal| {
        let scale = base.scale().max(other.scale());
        let digits = |it: Decimal| {
            it.digits().checked_mul(10_i64.checked_pow(scale.abs_diff(it.scale()).into())?)
        };
        Some(Cell::Exact(Decimal::new(digits(base)?.checked_add(digits(other)?)?, scale)))
    };
    let rough =
        || base.to_f64().zip(displacement.to_f64()).map_or(base, |(a, b)| Cell::Float(a + b));
    match (base, displacement) {
        (Cell::Exact(base), Cell::Exact(other)) => exact(base, other).unwrap_or_else(rough),
        _ => rough(),
    }
}

/// Whence the wind blows: 360 for north, and 0 for a calm, as in BUFR.
fn direction(eastward: f64, northward: f64) -> f64 {
    match rounded((-eastward).atan2(-northward).to_degrees()) {
        _ if eastward == 0.0 && northward == 0.0 => 0.0,
        degrees if degrees <= 0.0 => rounded(degrees + 360.0),
        degrees => degrees,
    }
}

/// To hundredths: finer than any wind is measured, and short enough to read.
fn rounded(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}

fn whole_microseconds(seconds: f64) -> i64 {
    (seconds * 1e6).round() as i64
}

fn typical_time(header: &Header<'_>) -> Option<i64> {
    let time = header.typical_time();
    let [month, day, hour, minute, second] =
        [time.month(), time.day(), time.hour(), time.minute(), time.second()].map(f64::from);
    microseconds([time.year().into(), month, day, hour, minute, second, f64::NAN])
}

/// ECMWF's keys of a conventional report have its identifier in nine octets.
fn section2_identifier<'a>(header: &'a Header<'_>) -> Option<&'a str> {
    const SATELLITE_TYPES: [u8; 5] = [2, 3, 8, 12, 30];
    let keys = header.section2().filter(|keys| keys.len() >= 48)?;
    let octets = Some(&keys[15..24]).filter(|_| !SATELLITE_TYPES.contains(&keys[0]))?;
    let identifier = str::from_utf8(octets).ok()?.trim_matches([' ', '\0']);
    identifier.bytes().all(|it| it.is_ascii_graphic() || it == b' ').then_some(identifier)
}
