//! Which columns make up the time of a row.

use bufr_tables::selector::{Finder, leaf_of};

use super::Faults;
use super::heading::{Heading, Source};
use super::prepared::Table;
use super::times::{DateOrder, TimeFormat, UtcOffset};
use crate::Error;

const DATES: [&str; 2] = ["date", "date_utc"];
const CLOCKS: [&str; 2] = ["time", "time_utc"];
const TIMESTAMPS: [&str; 5] =
    ["timestamp", "timestamp_utc", "datetime", "date_time", "datetime_utc"];

pub fn is_time_name(name: &str) -> bool {
    DATES.iter().chain(&CLOCKS).chain(&TIMESTAMPS).any(|it| *it == name)
}

impl Table<'_> {
    /// Joins the columns of the date and the time of day as `timestamp`, and finds how it is written.
    pub(super) fn settle_time(
        &mut self,
        finder: &Finder<'_>,
        faults: Faults<'_>,
    ) -> Result<(), Error> {
        let (mut order, mut offset) = (self.options.date_order, self.options.utc_offset);
        let is_time = |heading: &&Heading| {
            let is_value =
                |it| finder.find(&it).is_ok_and(|it| leaf_of(it.matches[0].path).is_some());
            // `date` and `time` may also be groups of fields, which take JSON.
            let is_json = || self.column(&heading.source).any(|it| it.starts_with(['{', '[']));
            heading.name() == "timestamp"
                || is_time_name(&heading.name())
                    && !heading.parsed().is_some_and(is_value)
                    && !is_json()
        };
        let times: Vec<Heading> = self.headings.iter().filter(is_time).cloned().collect();
        for heading in &times {
            let note = heading.unit().or(self.unit_under(heading));
            let note =
                note.or(heading.name().ends_with("_utc").then_some("UTC")).unwrap_or_default();
            match (UtcOffset::parse(note), pattern_order(note)) {
                (Ok(own), _) if offset.is_some_and(|given| given != own) => {
                    let label = &heading.label;
                    return Err(Error::Usage(format!(
                        "the column {label} is in {note}, and another offset from UTC is given too"
                    )));
                }
                (Ok(own), _) => offset = Some(own),
                (_, Some(own)) => order = order.or(own),
                _ if offset.is_some() => {}
                _ => faults.in_cell(
                    self.labels.line,
                    &heading.label,
                    format_args!(
                        "the offset of {note:?} from UTC is not known; give it with --utc-offset"
                    ),
                ),
            }
        }
        let named = |names: &[&str]| times.iter().find(|it| names.contains(&it.name().as_str()));
        let elements = |names: [&str; 3]| {
            let find = |name| self.headings.iter().find(|it| it.name() == name);
            Vec::from_iter(names.into_iter().map_while(find))
        };
        let is_shifted = offset.is_some_and(|it| it != UtcOffset::default());
        let (days, hours) =
            (elements(["year", "month", "day"]), elements(["hour", "minute", "second"]));
        let (date, clock) = match (named(&DATES), named(&CLOCKS)) {
            (Some(date), Some(clock)) => (vec![date], vec![clock]),
            (Some(date), None) => (vec![date], hours),
            (None, Some(clock)) if days.len() == 3 && !self.has_dates(clock) => (days, vec![clock]),
            (None, None)
                if times.is_empty() && is_shifted && days.len() == 3 && !hours.is_empty() =>
            {
                (days, hours)
            }
            _ => (Vec::new(), Vec::new()),
        };
        if let ([date], []) = (&date[..], &clock[..])
            && self.column(&date.source).all(|it| !it.contains(':'))
        {
            faults
                .warn(self.labels.line, "no column gives the time of day, so it is taken as 00:00");
        }
        let joined: Vec<_> = date.iter().chain(&clock).map(|it| it.label.clone()).collect();
        let sources =
            |headings: &[&Heading]| Vec::from_iter(headings.iter().map(|it| it.source.clone()));
        let source = clock.first().map(|first| {
            let numbers =
                self.column(&first.source).filter(|it| it.bytes().all(|it| it.is_ascii_digit()));
            let clock_digits = numbers.map(|it| it.len()).max().unwrap_or(0);
            Source::Time { date: sources(&date), clock: sources(&clock), clock_digits }
        });
        if let Some(source) = source {
            self.headings.retain(|it| !joined.contains(&it.label));
            self.headings.push(Heading::new(joined.join(" + "), "timestamp", source));
        }
        for heading in
            self.headings.iter_mut().filter(|it| times.iter().any(|time| time.label == it.label))
        {
            heading.selector = "timestamp".into();
        }
        match self.headings.iter().find(|it| it.selector == "timestamp") {
            Some(heading) => {
                let cells = self.column(&heading.source);
                self.time_format = TimeFormat::of_column(cells, order, offset.unwrap_or_default());
            }
            None if is_shifted => {
                let cause = "--utc-offset needs the columns timestamp, or date and time, or year, month, day and hour";
                return Err(Error::Usage(cause.into()));
            }
            None => {}
        }
        Ok(())
    }

    fn has_dates(&self, heading: &Heading) -> bool {
        self.column(&heading.source).any(|it| it.matches(['-', '/']).count() >= 2)
    }
}

/// For a note that says nothing of the zone, such as `dd/mm/yyyy` or Campbell's `TS`: the order
/// that it gives, if any.
fn pattern_order(note: &str) -> Option<Option<DateOrder>> {
    let note = note.to_lowercase();
    let is_pattern = note.chars().all(|it| "dmyhs-/.: ".contains(it))
        && ["dd", "yy", "hh"].iter().any(|it| note.contains(it));
    match note.chars().next().filter(|_| note.contains('d')) {
        _ if ["", "-", "ts", "iso", "iso 8601", "iso8601"].contains(&note.as_str()) => Some(None),
        _ if !is_pattern => None,
        Some('d') => Some(Some(DateOrder::DayFirst)),
        Some('m') => Some(Some(DateOrder::MonthFirst)),
        Some('y') => Some(Some(DateOrder::YearFirst)),
        _ => Some(None),
    }
}
