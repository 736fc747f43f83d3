//! Dates and times as people write them.

use std::fmt;

use super::days_from_1970;

const EXPECTED: &str = "expected a date and time such as 2024-03-31 or 2024-03-31T18:00:00Z";

/// A time in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DateTime {
    /// Year, month, day, hour, minute and second.
    pub elements: [i64; 6],
    pub microsecond: i64,
    /// Whether the second was written.
    pub has_second: bool,
}

impl DateTime {
    /// Reads ISO 8601, with or without its separators, and `31.03.2024 18:00`. With no zone it is UTC.
    ///
    /// # Errors
    ///
    /// If the text is no date, or leaves the order of day and month in doubt.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let text = text.trim().to_ascii_uppercase();
        let text = text.trim_end_matches("UTC").trim_end_matches('Z').trim_end();
        let (date, time) = match text.split_once(['T', ' ']) {
            Some((date, time)) => (date, time.trim()),
            None if text.bytes().all(|it| it.is_ascii_digit()) => text.split_at(text.len().min(8)),
            None => (text, ""),
        };
        let (time, zone) = time.split_at(time.find(['+', '-']).unwrap_or(time.len()));
        let (time, fraction) =
            time.trim_end().split_once(['.', ',']).unwrap_or((time.trim_end(), ""));
        let [year, month, day] = parse_date(date)?;
        let (clock, written) = parse_clock(time).ok_or(EXPECTED)?;
        let ([zone_hours, zone_minutes, _], _) =
            parse_clock(zone.get(1..).unwrap_or("")).ok_or(EXPECTED)?;
        let microsecond =
            number(&format!("{fraction:0<6.6}")).filter(|_| fraction.is_empty() || written == 3);
        let days = days_from_1970(year, month, day).ok_or("there is no such day")?;
        let ahead = (zone_hours * 60 + zone_minutes) * if zone.starts_with('-') { -1 } else { 1 };
        let minutes = (days * 24 + clock[0]) * 60 + clock[1] - ahead;
        let [year, month, day] = date_of(minutes.div_euclid(1440));
        Ok(Self {
            elements: [
                year,
                month,
                day,
                minutes.rem_euclid(1440) / 60,
                minutes.rem_euclid(60),
                clock[2],
            ],
            microsecond: microsecond.ok_or(EXPECTED)?,
            has_second: written == 3,
        })
    }

    pub fn from_microseconds(microseconds: i64) -> Self {
        let seconds = microseconds.div_euclid(1_000_000);
        let [year, month, day] = date_of(seconds.div_euclid(86_400));
        let clock = seconds.rem_euclid(86_400);
        let elements = [year, month, day, clock / 3600, clock / 60 % 60, clock % 60];
        Self { elements, microsecond: microseconds.rem_euclid(1_000_000), has_second: true }
    }

    /// The microseconds from 1970.
    pub fn microseconds(self) -> i64 {
        let [year, month, day, hour, minute, second] = self.elements;
        let days = days_from_1970(year, month, day).unwrap_or_default();
        (((days * 24 + hour) * 60 + minute) * 60 + second) * 1_000_000 + self.microsecond
    }
}

/// ISO 8601, with three or six decimal places where the second needs them.
impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [year, month, day, hour, minute, second] = self.elements;
        write!(f, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")?;
        match self.microsecond {
            0 => f.write_str("Z"),
            fraction if fraction % 1000 == 0 => write!(f, ".{:03}Z", fraction / 1000),
            fraction => write!(f, ".{fraction:06}Z"),
        }
    }
}

fn number(digits: &str) -> Option<i64> {
    digits
        .parse()
        .ok()
        .filter(|_| digits.len() <= 6 && digits.bytes().all(|it| it.is_ascii_digit()))
}

fn parse_date(date: &str) -> Result<[i64; 3], &'static str> {
    let parts = match date.split(['-', '/', '.']).collect::<Vec<_>>()[..] {
        [all] if all.len() == 8 && all.is_ascii() => [&all[..4], &all[4..6], &all[6..]],
        [year, month, day] if year.len() == 4 => [year, month, day],
        [day, month, year] if year.len() == 4 && date.contains('.') => [year, month, day],
        [_, _, _] => {
            return Err("the order of day, month and year is unclear; write it as 2024-03-31");
        }
        _ => return Err(EXPECTED),
    };
    let [year, month, day] = parts.map(|part| number(part).ok_or(EXPECTED));
    Ok([year?, month?, day?])
}

/// Hour, minute and second, and how many of them were written.
fn parse_clock(time: &str) -> Option<([i64; 3], usize)> {
    let parts: Vec<&str> = if time.contains(':') {
        time.split(':').collect()
    } else {
        (0..time.len()).step_by(2).map(|at| time.get(at..at + 2)).collect::<Option<_>>()?
    };
    let mut clock = [0; 3];
    for (index, part) in parts.iter().enumerate() {
        *clock.get_mut(index)? = number(part)?;
    }
    (clock[0] < 24 && clock[1] < 60 && clock[2] <= 60).then_some((clock, parts.len()))
}

/// The date of a day from 1970.
fn date_of(days: i64) -> [i64; 3] {
    // The calendar repeats every 400 years. Years that start in March end with the leap day.
    let (cycle, day) = ((days + 719_468).div_euclid(146_097), (days + 719_468).rem_euclid(146_097));
    let year = (day - day / 1460 + day / 36_524 - day / 146_096) / 365;
    let day = day - (365 * year + year / 4 - year / 100);
    let month = (5 * day + 2) / 153;
    [
        400 * cycle + year + i64::from(month >= 10),
        (month + 2) % 12 + 1,
        day - (153 * month + 2) / 5 + 1,
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_time_in_many_spellings() {
        for text in [
            "2024-03-01T00:30:00Z",
            "2024-03-01 00:30",
            "2024/3/1 0:30:00 UTC",
            "01.03.2024 00:30",
            "202403010030",
            "20240301T003000z",
            "2024-02-29T19:00:00.000-05:30",
            "2024-03-01 01:30 +01",
        ] {
            assert_eq!(
                DateTime::parse(text).map(DateTime::microseconds),
                Ok(1_709_253_000_000_000),
                "{text}"
            );
        }
    }

    #[test]
    fn every_day_has_the_date_that_it_is_counted_from() {
        for days in (-900_000..3_000_000).step_by(97) {
            let [year, month, day] = date_of(days);
            assert_eq!(days_from_1970(year, month, day), Some(days));
        }
        assert_eq!(DateTime::from_microseconds(-1000).to_string(), "1969-12-31T23:59:59.999Z");
    }

    #[test]
    fn unclear_and_impossible_times_are_refused() {
        for text in [
            "03/01/2024",
            "2023-02-29",
            "2024-03-01T24:00",
            "2024-03",
            "",
            "2024-03-01T1é",
            "2024-03-01 6.30",
        ] {
            assert!(DateTime::parse(text).is_err(), "{text}");
        }
    }
}
