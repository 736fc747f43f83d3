//! From the elements of a date to a time.

use bufr_tables_core::selector::DATE_ELEMENTS;

/// The days from 1970 to a date of the Gregorian calendar, if there is such a date.
pub fn days_from_1970(year: i64, month: i64, day: i64) -> Option<i64> {
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let length = match month {
        2 => 28 + i64::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => return None,
    };
    // Years that start in March end with the leap day.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    let days = year * 365 + leap_days + (153 * month + 2) / 5 + day - 1;
    (1..=length).contains(&day).then_some(days - 719_468)
}

/// The microseconds from 1970 to the values of 004001 to 004007, of which NaN is missing.
#[inline]
pub(crate) fn microseconds(elements: [f64; DATE_ELEMENTS]) -> Option<i64> {
    let [year, month, day, hour, minute, second, precise] = elements;
    // Many reports give no second. Some give only the fraction as 004007.
    let second = match (second, precise) {
        (1.0.., ..1.0) => second + precise,
        _ if !precise.is_nan() => precise,
        _ if !second.is_nan() => second,
        _ => 0.0,
    };
    let elements = [year, month, day, hour, minute];
    let whole = elements.map(|element| element as i64);
    let [year, month, day, hour, minute] = whole;
    // A year of fewer than four digits has lost its century. 60 is a leap second.
    let is_valid = whole.map(|it| it as f64) == elements
        && (1000..=9999).contains(&year)
        && (0..24).contains(&hour)
        && (0..60).contains(&minute)
        && (0.0..61.0).contains(&second);
    let days = is_valid.then(|| days_from_1970(year, month, day))??;
    Some(((days * 24 + hour) * 60 + minute) * 60_000_000 + (second * 1e6 + 0.5) as i64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_are_counted_by_the_gregorian_calendar() {
        assert_eq!(days_from_1970(1970, 1, 1), Some(0));
        assert_eq!(days_from_1970(2000, 2, 29), Some(11_016));
        assert_eq!(days_from_1970(1969, 12, 31), Some(-1));
        assert_eq!(days_from_1970(1900, 2, 29), None);
        assert_eq!(days_from_1970(2024, 4, 31), None);
        assert_eq!(days_from_1970(2024, 13, 1), None);
    }

    #[test]
    fn the_precise_second_goes_before_the_whole_one() {
        let at = |second, precise| microseconds([1970.0, 1.0, 1.0, 0.0, 0.0, second, precise]);
        assert_eq!(at(5.0, 5.678901), Some(5_678_901));
        assert_eq!(at(5.0, 0.678901), Some(5_678_901));
        assert_eq!(at(5.0, f64::NAN), Some(5_000_000));
        assert_eq!(at(f64::NAN, f64::NAN), Some(0));
        assert_eq!(at(0.0, 63.0), None);
    }
}
