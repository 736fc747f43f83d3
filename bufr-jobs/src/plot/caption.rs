//! The words around a picture, which also tell the caller what was drawn.

use std::path::Path;

use bufr_tables::text::printable;

use super::Picture;
use super::geometry::Xy;
use super::svg::{Anchor, FAINT_INK, INK, Svg, wrapped};
use crate::scan::Totals;
use crate::{DateTime, Input};

/// The left edge of the words and of the chart.
pub const LEFT: f64 = 64.0;
/// The top edge of the chart.
pub const TOP: f64 = 84.0;

const NOTE_SIZE: f64 = 12.0;
const NOTE_SPACING: f64 = 16.0;

#[derive(Default)]
pub struct Caption {
    /// What the picture shows. It is the title, unless the user gave one.
    pub subject: String,
    /// The parts of the line under the title.
    pub details: Vec<String>,
    /// Whatever is chosen, thinned or cut off. Each is a sentence without its full stop.
    pub notes: Vec<String>,
    /// How to draw something else. It is not in the picture.
    pub advice: Vec<String>,
    left_out: Vec<String>,
    title: Option<String>,
    source: String,
}

impl Caption {
    pub fn new(inputs: &[Input], title: Option<String>) -> Self {
        let source = match inputs {
            [one] => Path::new(one.name()).file_name().unwrap_or_default().display().to_string(),
            _ => counted(inputs.len() as u64, "file"),
        };
        Self { title, source, ..Self::default() }
    }

    /// Notes that so many of `noun` are left out, if any are.
    pub fn left_out(&mut self, count: u64, noun: &str, why: &str) {
        if count > 0 {
            self.left_out.push(format!("{} {why}", counted(count, noun)));
        }
    }

    pub fn note_totals(&mut self, totals: Totals) {
        self.left_out(totals.skipped, "message", "that could not be read");
        self.left_out(totals.passed_over, "message", "of other kinds");
    }

    fn all_notes(&self) -> impl Iterator<Item = String> {
        let left_out = format!("Left out: {}", self.left_out.join("; "));
        self.notes.iter().cloned().chain((!self.left_out.is_empty()).then_some(left_out))
    }

    /// Adds the words to a chart that ends at `bottom`. The page grows if the notes need it.
    pub fn finish(&self, mut svg: Svg, [width, height]: Xy, bottom: f64) -> String {
        let room = width - LEFT - 16.0;
        let title = self.title.as_ref().unwrap_or(&self.subject);
        svg.group(r#"font-weight="bold""#, |svg| {
            svg.text([LEFT, 32.0], Anchor::Start, 24.0, INK, &wrapped(title, room, 25.0, 1)[0]);
        });
        let subject = self.title.as_ref().map(|_| &self.subject);
        let details = subject.into_iter().chain(&self.details).chain([&self.source]);
        let details = Vec::from_iter(details.map(String::as_str)).join(" · ");
        let details = &wrapped(&details, room, 14.0, 1)[0];
        svg.text([LEFT, 62.0], Anchor::Start, 15.0, FAINT_INK, details);

        let notes: String = self.all_notes().map(|note| note + ". ").collect();
        let mut y = bottom + 40.0;
        for line in wrapped(notes.trim_end(), room, NOTE_SIZE, usize::MAX) {
            svg.text([LEFT, y], Anchor::Start, NOTE_SIZE, FAINT_INK, &line);
            y += NOTE_SPACING;
        }
        svg.document([width, height.max(y.ceil())], title)
    }

    pub fn into_picture(self, svg: String) -> Picture {
        let tidy = |line: &String| printable(line).into_owned();
        Picture {
            svg,
            summary: tidy(&format!("{}: {}", self.subject, self.details.join(", "))),
            notes: self.all_notes().map(|it| tidy(&it)).collect(),
            advice: self.advice.iter().map(tidy).collect(),
        }
    }
}

/// `1,234,567`.
pub fn grouped(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}

pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// With five significant digits at most, and an exponent where that is shorter.
pub fn number(value: f64) -> String {
    let digits = if value.abs() < 1e5 { 4 } else { 6 };
    let rounded = format!("{value:.digits$e}").parse().unwrap_or(value) + 0.0;
    match rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) {
        true => rounded.to_string(),
        false => format!("{rounded:e}"),
    }
}

/// `5 to 7`, or `5` if both ends are alike.
pub fn span((low, high): (f64, f64)) -> String {
    let (low, high) = (number(low), number(high));
    if low == high { low } else { format!("{low} to {high}") }
}

/// `2024-03-31 18:00 to 18:30 UTC`, from microseconds.
pub fn period((first, last): (f64, f64)) -> String {
    let [first, last] = [first, last].map(|time| {
        let [year, month, day, hour, minute, _] = DateTime::from_microseconds(time as i64).elements;
        (format!("{year:04}-{month:02}-{day:02}"), format!("{hour:02}:{minute:02}"))
    });
    let end = match first.0 == last.0 {
        _ if first == last => String::new(),
        true => format!(" to {}", last.1),
        false => format!(" to {} {}", last.0, last.1),
    };
    format!("{} {}{end} UTC", first.0, first.1)
}

/// `52.1°N`, for a value and the letters of its two directions.
pub fn degrees(value: f64, [positive, negative]: [&str; 2]) -> String {
    let size = (value.abs() * 100.0).round() / 100.0;
    let letter = if value > 0.0 { positive } else { negative };
    format!("{size}°{}", if size == 0.0 || size == 180.0 { "" } else { letter })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_short() {
        assert_eq!(grouped(1_002_030), "1,002,030");
        let numbers = [0.1 + 0.2, -0.0, 101_325.0, 1013.25001, 0.000_25, 2.19e14].map(number);
        assert_eq!(numbers, ["0.3", "0", "101325", "1013.3", "2.5e-4", "2.19e14"]);
        assert_eq!(period((0.0, 1.8e9)), "1970-01-01 00:00 to 00:30 UTC");
    }
}
