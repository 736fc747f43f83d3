use std::fmt;

/// The time that Section 1 gives as most typical of a message's contents, in UTC.
///
/// It is kept as written and may not be a date at all: some producers leave every part zero, which
/// is also the default.
///
/// Editions 2 and 3 have no seconds, and store one octet for the year. An octet below 70 is read as
/// 2000 to 2069, and any other as years since 1900, so that both 0 and 100 are the year 2000.
/// Some producers write edition 4's year in the same way, so a year below 200 is read likewise.
/// A header that was read is written back with the year as it came.
///
/// ```
/// # use bufr_runtime::frame::TypicalTime;
/// let time = TypicalTime::new(2024, 2, 29, 6, 30, 0);
/// assert_eq!(time.to_string(), "2024-02-29T06:30:00Z");
/// assert_eq!(time.with_year_of_century(96).year(), 1996);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypicalTime {
    year: u16,
    month: u8,
    day: u8,
    hour: u8,
    minute: u8,
    second: u8,
    year_of_century: u8,
}

impl TypicalTime {
    /// The time with these parts.
    #[inline]
    pub const fn new(year: u16, month: u8, day: u8, hour: u8, minute: u8, second: u8) -> Self {
        let year_of_century = if year == 2000 { 100 } else { (year % 100) as u8 };
        Self { year, month, day, hour, minute, second, year_of_century }
    }

    /// Sets the octet that editions 2 and 3 store, and the year to what that octet is read as.
    #[inline]
    #[must_use]
    pub const fn with_year_of_century(mut self, octet: u8) -> Self {
        self.year_of_century = octet;
        self.year = match octet {
            0 if self.month == 0 && self.day == 0 => 0,
            0..70 => 2000 + octet as u16,
            _ => 1900 + octet as u16,
        };
        self
    }

    /// The time with this year of edition 4 in full, if it is only a year of century.
    #[inline]
    pub(super) fn with_short_year(self, stated: u16) -> Option<Self> {
        let octet = (stated < 200).then_some(stated as u8)?;
        Some(self.with_year_of_century(octet)).filter(|time| time.year != 0)
    }

    /// The year in full; 0 in a date that is all zeros.
    pub const fn year(self) -> u16 {
        self.year
    }

    /// The octet that editions 2 and 3 store for the year.
    pub const fn year_of_century(self) -> u8 {
        self.year_of_century
    }

    /// The month, from 1.
    pub const fn month(self) -> u8 {
        self.month
    }

    /// The day of the month, from 1.
    pub const fn day(self) -> u8 {
        self.day
    }

    /// The hour.
    pub const fn hour(self) -> u8 {
        self.hour
    }

    /// The minute.
    pub const fn minute(self) -> u8 {
        self.minute
    }

    /// The second; 0 in editions 2 and 3.
    pub const fn second(self) -> u8 {
        self.second
    }
}

/// ISO 8601, as in `2024-02-29T06:30:00Z`.
impl fmt::Display for TypicalTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { year, month, day, hour, minute, second, .. } = self;
        write!(f, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z")
    }
}
