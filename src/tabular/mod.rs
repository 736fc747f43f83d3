//! Templates as the columns of a table: what Arrow output and CSV input have in common.

#![allow(missing_docs)]

mod finder;
mod parts;
mod words;

pub use finder::{Finder, Path, dotted};
pub use parts::{Address, Part, PartKind, Shape};
pub use words::words;

use crate::Descriptor;
pub use crate::suggest::did_you_mean;

/// Year, month, day, hour, minute and second; the second may also be 004007.
fn date_element(descriptor: Descriptor) -> Option<usize> {
    match (descriptor.f(), descriptor.x(), descriptor.y()) {
        (0, 4, y @ 1..=6) => Some(usize::from(y) - 1),
        (0, 4, 7) => Some(5),
        _ => None,
    }
}

/// Where the first date stands among `descriptors`: a year, and the elements that follow it
/// before any comes again. It needs a month and a day.
fn first_date(descriptors: impl Iterator<Item = Descriptor>) -> Option<[Option<usize>; 6]> {
    let mut found = [None; 6];
    for (index, descriptor) in descriptors.enumerate() {
        let Some(element) = date_element(descriptor) else { continue };
        if found[element].is_some() {
            if found[..3].iter().all(Option::is_some) {
                break;
            }
            found = [None; 6];
        }
        if element == 0 || found[0].is_some() {
            found[element] = Some(index);
        }
    }
    found[..3].iter().all(Option::is_some).then_some(found)
}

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
    let days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 1;
    (1..=length).contains(&day).then_some(days - 719_468)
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
}
