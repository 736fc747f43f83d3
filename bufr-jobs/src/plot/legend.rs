//! The colours of values, and the key to them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::caption::{counted, number};
use super::geometry::Frame;
use super::svg::{Anchor, INK, Svg, wrapped};

/// From low to high. All are dark enough for a thin line on the pale map.
const RAMP: [[u8; 3]; 9] = [
    [66, 38, 130],
    [47, 92, 196],
    [38, 156, 212],
    [48, 186, 156],
    [150, 196, 56],
    [240, 184, 36],
    [238, 120, 34],
    [208, 48, 40],
    [126, 16, 44],
];
const CATEGORY_COLOURS: [&str; 11] = [
    "#2f6fd0", "#f08a24", "#2e9e4f", "#d6302f", "#8e55c2", "#22b8c9", "#e3c421", "#e86fb4",
    "#8a5a36", "#1b2a6b", "#a5d65a",
];
/// That of marks that all stand for the same.
pub const PLAIN: &str = CATEGORY_COLOURS[0];
pub const ZERO: &str = "#fff";
const OTHERS: &str = "#70777e";
const NO_VALUE: &str = "#a9aeb3";
const MOST_BANDS: f64 = 14.0;
/// Lets a value such as 0.3 fall in the band that starts with it.
const ROUNDING: f64 = 1e-9;

pub enum Legend {
    /// No value, or the same everywhere.
    Plain(Option<f64>),
    Bands(Bands),
    /// The index and the label of each of the commonest texts, and how many points have others.
    Categories(Vec<(usize, String)>, u64),
}

/// Steps of equal width between round numbers.
pub struct Bands {
    /// The lower end of the first, in steps.
    first: f64,
    step: f64,
    count: usize,
    /// Whether there are values below the first, and above the last.
    beyond: [bool; 2],
}

impl Legend {
    /// A few wild values would leave one colour for all the rest, so those lie beyond the bands.
    pub fn of_numbers(mut values: Vec<f64>) -> Self {
        values.sort_by(f64::total_cmp);
        let &[least, .., most] = &values[..] else { return Self::Plain(values.pop()) };
        if most - least <= ROUNDING * most.abs() {
            return Self::Plain(Some(least));
        }
        let tail = values.len() / 100;
        let (low, high) = (values[tail], values[values.len() - 1 - tail]);
        let (low, high) = match high - low {
            0.0 => (least, most),
            usual => (
                if low - least > usual / 4.0 { low } else { least },
                if most - high > usual / 4.0 { high } else { most },
            ),
        };
        let is_whole = values.iter().all(|it| it.fract() == 0.0);
        let rough = ((high - low) / MOST_BANDS).max(if is_whole { 1.0 } else { 0.0 });
        let power = 10_f64.powf(rough.log10().floor());
        let step =
            power * [1.0, 2.0, 5.0].into_iter().find(|it| it * power >= rough).unwrap_or(10.0);
        let band = |value: f64| (value / step + ROUNDING).floor();
        // The last band has its upper end too, unless each band is one whole number.
        let end =
            if is_whole && step == 1.0 { high + 1.0 } else { (high / step - ROUNDING).ceil() };
        let (first, count) = (band(low), (end - band(low)).max(1.0) as usize);
        let beyond = [band(least) < first, most / step - ROUNDING > first + count as f64];
        Self::Bands(Bands { first, step, count, beyond })
    }

    /// `table` has the meanings of a code table in the order of its figures, which the key keeps.
    pub fn of_texts(indices: Vec<f64>, texts: &[String], table: &str) -> Self {
        let mut counts = BTreeMap::<usize, u64>::new();
        indices.iter().for_each(|&it| *counts.entry(it as usize).or_default() += 1);
        let mut counts = Vec::from_iter(counts.into_iter().filter(|&(at, _)| at < texts.len()));
        counts.sort_by_key(|&(_, count)| Reverse(count));
        counts.truncate(CATEGORY_COLOURS.len());
        counts.sort_by_key(|&(at, _)| {
            // A meaning that several figures have comes with its figure in brackets.
            let meanings = [&texts[at][..], texts[at].rsplit_once(" (").map_or("", |it| it.0)];
            let place = meanings.iter().find_map(|it| table.find(&format!(":\"{it}\"")));
            (place.unwrap_or(usize::MAX), &texts[at])
        });
        let others = indices.len() as u64 - counts.iter().map(|it| it.1).sum::<u64>();
        Self::Categories(
            counts.into_iter().map(|(at, _)| (at, texts[at].clone())).collect(),
            others,
        )
    }

    pub fn colour(&self, value: Option<f64>) -> String {
        match (self, value) {
            (_, None) => NO_VALUE.into(),
            (Self::Plain(_), Some(_)) => PLAIN.into(),
            (Self::Bands(bands), Some(value)) => bands.colour(bands.index(value)),
            (Self::Categories(shown, _), Some(index)) => {
                let place = shown.iter().position(|it| it.0 == index as usize);
                place.map_or(OTHERS, |at| CATEGORY_COLOURS[at]).into()
            }
        }
    }

    pub fn is_beyond(&self, value: Option<f64>) -> bool {
        let (Self::Bands(bands), Some(value)) = (self, value) else { return false };
        !(0..bands.count as isize).contains(&bands.index(value))
    }

    pub fn draw(&self, svg: &mut Svg, room: Frame, unit: &str) {
        let mut y = room.top + 8.0;
        let mut entry = |svg: &mut Svg, colour: &str, label: &str| {
            svg.circle([room.left + 7.0, y], 7.0, colour);
            for line in wrapped(label, room.width() - 22.0, 12.0, 3) {
                svg.text([room.left + 22.0, y], Anchor::Start, 13.0, INK, &line);
                y += 14.0;
            }
            y += 8.0;
        };
        match self {
            Self::Plain(None) => {}
            Self::Plain(value @ Some(only)) => {
                entry(svg, &self.colour(*value), format!("{} {unit}", number(*only)).trim_end());
            }
            Self::Bands(bands) => bands.draw(svg, room, unit),
            Self::Categories(shown, others) => {
                shown
                    .iter()
                    .zip(CATEGORY_COLOURS)
                    .for_each(|(it, colour)| entry(svg, colour, &it.1));
                if *others > 0 {
                    entry(svg, OTHERS, &format!("Others, at {}", counted(*others, "place")));
                }
            }
        }
    }
}

impl Bands {
    /// -1 and `count` are beyond the ends.
    fn index(&self, value: f64) -> isize {
        let (steps, count) = (value / self.step - self.first, self.count as f64);
        let is_upper_end = (steps - count).abs() <= ROUNDING;
        (if is_upper_end { count - 1.0 } else { (steps + ROUNDING).floor().clamp(-1.0, count) })
            as isize
    }

    fn colour(&self, index: isize) -> String {
        let [below, above] = self.beyond.map(isize::from);
        let last = (self.count as isize - 1 + below + above).max(1);
        let along = (index + below) as f64 / last as f64 * (RAMP.len() - 1) as f64;
        let at = (along as usize).min(RAMP.len() - 2);
        let [red, green, blue] = [0, 1, 2].map(|part| {
            let (from, to) = (f64::from(RAMP[at][part]), f64::from(RAMP[at + 1][part]));
            (from + (to - from) * (along - at as f64)).round() as u8
        });
        format!("#{red:02x}{green:02x}{blue:02x}")
    }

    fn draw(&self, svg: &mut Svg, room: Frame, unit: &str) {
        const TIP: f64 = 20.0;
        let mut top = room.top + 8.0;
        for line in wrapped(unit, room.width(), 14.0, 3) {
            svg.text([room.left, top], Anchor::Start, 15.0, INK, &line);
            top += 17.0;
        }
        let (left, right, middle) = (room.left, room.left + 22.0, room.left + 11.0);
        let [below, above] = self.beyond.map(|it| if it { TIP } else { 0.0 });
        let (top, bottom) = (top + above + 4.0, room.bottom - below);
        let y = |edge: usize| bottom - (bottom - top) * edge as f64 / self.count as f64;
        let fill = |index| format!(r#"fill="{}""#, self.colour(index));
        for band in 0..self.count {
            svg.rectangle(
                Frame { left, right, top: y(band + 1), bottom: y(band) },
                &fill(band as isize),
            );
        }
        for (tip, base, index) in [(below, bottom, -1), (-above, top, self.count as isize)] {
            if tip != 0.0 {
                svg.rings([[[left, base], [right, base], [middle, base + tip]]], &fill(index));
            }
        }
        for edge in 0..=self.count {
            svg.text([right + 7.0, y(edge)], Anchor::Start, 14.0, INK, &self.label(edge));
        }
    }

    /// It has the digit of the step, however large or small the values are.
    fn label(&self, edge: usize) -> String {
        let value = (self.first + edge as f64) * self.step + 0.0;
        let exponent = |it: f64| (it.abs().log10() + ROUNDING).floor() as i32;
        match exponent(self.step) {
            step @ -5..=5 => format!("{value:.*}", (-step).max(0) as usize),
            _ if value == 0.0 => "0".into(),
            step => format!("{value:.*e}", (exponent(value) - step).max(0) as usize),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bands(values: impl IntoIterator<Item = f64>) -> Bands {
        let Legend::Bands(bands) = Legend::of_numbers(Vec::from_iter(values)) else { panic!() };
        bands
    }

    #[test]
    fn bands_have_round_ends_and_hold_their_lower_one() {
        let bands = bands([-3.2, 0.3, 18.0]);
        assert_eq!((bands.first * bands.step, bands.step, bands.count), (-4.0, 2.0, 11));
        assert_eq!([-3.2, -0.1, 0.0, 18.0].map(|it| bands.index(it)), [0, 1, 2, 10]);
        assert_eq!([0, 10].map(|it| bands.colour(it)), ["#422682", "#7e102c"]);
    }

    #[test]
    fn neighbouring_labels_differ() {
        let labels = |ends: [f64; 2]| [0, 1].map(|edge| bands(ends).label(edge));
        assert_eq!(labels([52.0, 52.0001]), ["52.00000", "52.00001"]);
        assert_eq!(labels([4.62e-7, 4.72e-7]), ["4.62e-7", "4.63e-7"]);
        assert_eq!(labels([0.0, 1e9]), ["0", "1e8"]);
    }

    #[test]
    fn a_wild_value_lies_beyond_the_bands() {
        let bands = bands((0..200).map(|it| f64::from(it) / 20.0).chain([9999.0]));
        assert_eq!((bands.step, bands.count, bands.beyond), (1.0, 10, [false, true]));
        assert_eq!(bands.index(9999.0), 10);
    }
}
