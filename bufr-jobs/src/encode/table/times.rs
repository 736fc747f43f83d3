//! The dates and times of one column, in the forms that people and spreadsheets write.

use bufr_typed::tabular::days_from_1970;

use crate::DateTime;

const EXPECTED: &str = "expected a date and time such as 2024-03-31 18:00";

/// Spreadsheets count days from the end of 1899.
const SERIAL_OF_1970: i64 = 25_569;

/// A year of two digits is in the hundred years from this one, as POSIX has it.
const FIRST_SHORT_YEAR: i64 = 1969;

/// In English, French, Spanish, Portuguese and German. A name may be cut to three letters or more.
const MONTHS: [&str; 12] = [
    "january janvier enero janeiro januar",
    "february février fevrier febrero fevereiro februar",
    "march mars marzo março märz mrz",
    "april avril abril",
    "may mai mayo maio",
    "june juin junio junho juni",
    "july juillet julio julho juli",
    "august août aout agosto",
    "september septembre septiembre setembro",
    "october octobre octubre outubro oktober",
    "november novembre noviembre novembro",
    "december décembre decembre diciembre dezembro dezember",
];

const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// The order of the parts of a date such as `03/02/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// Day, month, year.
    DayFirst,
    /// Month, day, year.
    MonthFirst,
    /// Year, month, day.
    YearFirst,
}

const ORDERS: [DateOrder; 3] = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];

/// How far the clocks of a table are ahead of UTC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct UtcOffset {
    minutes: i64,
}

impl UtcOffset {
    /// Reads `+01:00`, `-0530`, `2`, `UTC+1` and `UTC`.
    ///
    /// # Errors
    ///
    /// If the text is none of those, or no place on Earth has the offset.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let text = text.trim().to_uppercase().replace('−', "-");
        let zone = ["UTC", "GMT", "Z"].iter().find_map(|zone| text.strip_prefix(zone));
        let signed = zone.unwrap_or(&text).trim();
        let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed).trim();
        let (hours, minutes) = match digits.split_once(':') {
            None if zone.is_some() && signed.is_empty() => ("0", "0"),
            None if digits.len() == 4 => digits.split_at_checked(2).unwrap_or_default(),
            parts => parts.unwrap_or((digits, "0")),
        };
        match (number(hours), number(minutes)) {
            (Some(hours @ ..=14), Some(minutes @ ..60)) => {
                let sign = if signed.starts_with('-') { -1 } else { 1 };
                Ok(Self { minutes: sign * (hours * 60 + minutes) })
            }
            _ => Err("expected an offset from UTC such as +01:00 or -5"),
        }
    }
}

/// How one column writes its times.
#[derive(Debug, Default)]
pub struct TimeFormat {
    /// The orders in which every date of the column exists.
    orders: Vec<DateOrder>,
    is_order_given: bool,
    pub offset: UtcOffset,
}

pub enum TimeFault {
    /// The same for every date of the column.
    Order(String),
    Other(&'static str),
}

/// A text, divided.
struct Written<'t> {
    fields: [&'t str; 3],
    has_dots: bool,
    clock: &'t str,
}

impl TimeFormat {
    pub fn of_column(
        cells: impl Iterator<Item = impl AsRef<str>>,
        order: Option<DateOrder>,
        offset: UtcOffset,
    ) -> Self {
        let orders = order.map_or(ORDERS.into(), |order| vec![order]);
        let mut format = Self { orders, is_order_given: order.is_some(), offset };
        for cell in cells.take_while(|_| order.is_none()) {
            let written = Written::new(cell.as_ref()).filter(|it| it.own_order(false).is_none());
            // A date that exists in no order is a fault of its own row.
            if let Some(written) =
                written.filter(|it| ORDERS.iter().any(|&own| it.date(own).is_some()))
            {
                format.orders.retain(|&order| written.date(order).is_some());
            }
        }
        format
    }

    /// Whether no option changes what an ISO date, or one with dots, means.
    pub fn is_plain(&self) -> bool {
        !self.is_order_given && self.offset == UtcOffset::default()
    }

    /// The time in UTC, and whether its century was guessed.
    pub fn parse(&self, text: &str) -> Result<(DateTime, bool), TimeFault> {
        let (date, clock, is_short) = match (serial(text), Written::new(text)) {
            (Some((date, clock)), _) => (date, clock, false),
            (_, Some(written)) => {
                let is_short =
                    written.fields.iter().all(|it| it.len() != 4 || number(it).is_none());
                (self.date(&written)?, written.clock.to_owned(), is_short)
            }
            _ => return Err(TimeFault::Other(EXPECTED)),
        };
        let clock = clock.to_uppercase().replace("GMT", "UTC").replace('−', "-");
        let has_zone = clock.contains(['+', '-', 'Z']) || clock.contains("UTC");
        let (clock, hours) = without(&clock, "UTC")
            .and_then(|clock| on_24_hours(&clock))
            .ok_or(TimeFault::Other(EXPECTED))?;
        let [year, month, day] = date;
        let time = DateTime::parse(&format!("{year:04}-{month:02}-{day:02} {clock}"));
        let time = time.map_err(|_| TimeFault::Other("there is no such time of day"))?;
        let minutes = hours * 60 - if has_zone { 0 } else { self.offset.minutes };
        let shifted = DateTime::from_microseconds(time.microseconds() + minutes * 60_000_000);
        let mut elements = shifted.elements;
        if time.elements[5] == 60 {
            // A leap second belongs to the minute before.
            elements = DateTime::from_microseconds(shifted.microseconds() - 1_000_000).elements;
            elements[5] = 60;
        }
        Ok((DateTime { elements, ..time }, is_short))
    }

    fn date(&self, written: &Written<'_>) -> Result<[i64; 3], TimeFault> {
        let no_day = TimeFault::Other("there is no such day");
        if let Some(order) = written.own_order(self.is_order_given) {
            return written.date(order).ok_or(no_day);
        }
        let readings: Vec<_> =
            self.orders.iter().filter_map(|&it| Some((it, written.date(it)?))).collect();
        match &readings[..] {
            [(_, date), others @ ..] if others.iter().all(|it| it.1 == *date) => Ok(*date),
            [] if self.orders.is_empty() => Err(TimeFault::Order(
                "the dates of this column are not all in one order of day, month and year".into(),
            )),
            [] => Err(no_day),
            _ => {
                let choices = readings.iter().map(|(order, [year, month, day])| {
                    let name = ["dmy", "mdy", "ymd"][*order as usize];
                    format!("--date-order {name} for {year:04}-{month:02}-{day:02}")
                });
                let choices = choices.collect::<Vec<_>>().join(", or ");
                Err(TimeFault::Order(format!(
                    "the order of day, month and year is unclear; give {choices}"
                )))
            }
        }
    }
}

impl<'t> Written<'t> {
    fn new(text: &'t str) -> Option<Self> {
        let mut rest = text.trim();
        let mut fields = Vec::new();
        if rest.bytes().take_while(u8::is_ascii_digit).count() >= 8 {
            (fields, rest) = (vec![&rest[..4], &rest[4..6], &rest[6..8]], &rest[8..]);
        }
        while fields.len() < 3 {
            rest = rest.trim_start_matches(|it: char| it.is_whitespace() || "-/.,–".contains(it));
            let is_digit = rest.chars().next().filter(|it| it.is_alphanumeric())?.is_ascii_digit();
            let is_end = |it: char| !it.is_alphanumeric() || it.is_ascii_digit() != is_digit;
            let field;
            (field, rest) = rest.split_at(rest.find(is_end).unwrap_or(rest.len()));
            let lower = field.to_lowercase();
            let is_weekday =
                lower.len() >= 3 && WEEKDAYS.split(' ').any(|it| it.starts_with(&lower));
            if is_digit || month(field).is_some() {
                fields.push(field);
            } else if !is_weekday && !["st", "nd", "rd", "th", "de", "of"].contains(&lower.as_str())
            {
                return None;
            }
        }
        // After `2024-02-03`, `-06` could be an hour or an offset from UTC.
        if rest.starts_with('-') {
            return None;
        }
        let has_dots = text.trim()[..text.trim().len() - rest.len()].contains('.');
        let clock = rest.trim_start_matches(|it: char| it.is_whitespace() || "Tt,_".contains(it));
        Some(Self { fields: fields.try_into().ok()?, has_dots, clock })
    }

    /// The order that its form tells. Dots, and a month's name in the middle, mean by custom that
    /// the day is first.
    fn own_order(&self, is_order_given: bool) -> Option<DateOrder> {
        let [first, second, third] = self.fields;
        match (number(first), number(second)) {
            (None, _) => Some(DateOrder::MonthFirst),
            _ if first.len() == 4 => Some(DateOrder::YearFirst),
            (_, None) if third.len() == 4 || !is_order_given => Some(DateOrder::DayFirst),
            _ if self.has_dots && !is_order_given => Some(DateOrder::DayFirst),
            _ => None,
        }
    }

    fn date(&self, order: DateOrder) -> Option<[i64; 3]> {
        let [year, own_month, day] = match (order, self.fields) {
            (DateOrder::DayFirst, [day, month, year])
            | (DateOrder::MonthFirst, [month, day, year])
            | (DateOrder::YearFirst, [year, month, day]) => [year, month, day],
        };
        let year = match year.len() {
            4 => number(year)?,
            2 => FIRST_SHORT_YEAR + (number(year)? - FIRST_SHORT_YEAR).rem_euclid(100),
            _ => return None,
        };
        let (month, day) = (number(own_month).or_else(|| month(own_month))?, number(day)?);
        days_from_1970(year, month, day).map(|_| [year, month, day])
    }
}

fn number(digits: &str) -> Option<i64> {
    let is_plain = digits.len() <= 6 && digits.bytes().all(|it| it.is_ascii_digit());
    digits.parse().ok().filter(|_| is_plain)
}

fn month(name: &str) -> Option<i64> {
    let name = name.to_lowercase();
    let is_it = |names: &str| name.len() >= 3 && names.split(' ').any(|it| it.starts_with(&name));
    let mut months = (1..).zip(MONTHS).filter(|(_, names)| is_it(names));
    months.next().filter(|_| months.next().is_none()).map(|it| it.0)
}

/// The date and the clock of a spreadsheet's count of days, such as `45351.25` or `45351 06:00`.
fn serial(text: &str) -> Option<([i64; 3], String)> {
    let (days, rest) = text.split_at_checked(5)?;
    let (seconds, clock) = match rest.strip_prefix(['.', ',']) {
        Some(fraction) => (seconds_of(fraction)?, None),
        None if rest.is_empty() || rest.starts_with(' ') => (0, Some(rest.trim().to_owned())),
        None => return None,
    };
    let days = number(days).filter(|days| *days >= 10_000)? - SERIAL_OF_1970;
    let [year, month, day, ..] = DateTime::from_microseconds(days * 86_400_000_000).elements;
    Some(([year, month, day], clock.unwrap_or_else(|| clock_of(seconds))))
}

/// The seconds in the decimals of a day. Under five decimals cannot tell the second.
fn seconds_of(decimals: &str) -> Option<i64> {
    let is_plain = decimals.bytes().all(|it| it.is_ascii_digit());
    let fraction: f64 = format!("0.{decimals}").parse().ok().filter(|_| is_plain)?;
    let step = if decimals.len() < 5 { 60 } else { 1 };
    Some((fraction * (86_400 / step) as f64).round() as i64 * step)
}

fn clock_of(seconds: i64) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// A clock without the first `word`, unless that would join two numbers.
fn without(clock: &str, word: &str) -> Option<String> {
    let (before, after) = clock.split_once(word).unwrap_or((clock, ""));
    let is_numeric = |it: char| it.is_ascii_digit() || it == ':';
    (!before.ends_with(is_numeric) || !after.starts_with(is_numeric))
        .then(|| format!("{before}{after}"))
}

/// A clock without AM and PM, and the hours to add to it: 24:00 is the end of its day.
fn on_24_hours(clock: &str) -> Option<(String, i64)> {
    let clock = clock.replace(".M.", "M").replace(['\u{a0}', '\u{202f}'], " ");
    let is_afternoon = clock.contains("PM");
    let plain = without(&clock, if is_afternoon { "PM" } else { "AM" })?;
    let digits = plain.bytes().take_while(u8::is_ascii_digit).count();
    let (hour, rest) = plain.split_at(digits.min(2));
    let is_whole_hour =
        || rest.split(['+', '-']).take(1).all(|it| !it.contains(|it| ('1'..='9').contains(&it)));
    match number(hour) {
        Some(hour @ 1..=12) if plain != clock => {
            Some((format!("{:02}{rest}", hour % 12 + if is_afternoon { 12 } else { 0 }), 0))
        }
        _ if plain != clock => None,
        Some(24) if is_whole_hour() => Some((format!("00{rest}"), 24)),
        _ => Some((plain, 0)),
    }
}

/// A time of day from a column of its own. Spreadsheets make `600` of `0600`, so `digits` is the
/// most that the column's cells have.
pub fn clock_text(cell: &str, digits: usize) -> String {
    let fraction = cell.strip_prefix("0.").or(cell.strip_prefix("0,")).and_then(seconds_of);
    match (fraction, number(cell)) {
        (Some(seconds), _) => clock_of(seconds),
        (_, Some(_)) => format!("{cell:0>width$}", width = digits.next_multiple_of(2)),
        _ => cell.into(),
    }
}
