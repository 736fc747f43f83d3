//! A table as the user has it, made into one whose titles are all selectors.

use std::borrow::Cow;

use bufr_tables::selector::Finder;
use bufr_tables::text::{Numbers, Record, did_you_mean, parse_number};

use super::heading::{Heading, Source, cell, is_called};
use super::kind_columns::{KindColumns, Unplaced};
use super::row_reader::RowReader;
use super::source::{Rows, means_missing};
use super::stations::Stations;
use super::time_columns::is_time_name;
use super::times::{TimeFormat, clock_text};
use super::title::Title;
use super::{Faults, TableOptions, Template};
use crate::Error;

pub struct Table<'t> {
    pub headings: Vec<Heading>,
    /// The label of each heading, on the line of the titles.
    pub labels: Record<'static>,
    pub time_format: TimeFormat,
    pub(super) options: &'t TableOptions,
    pub(super) rows: Rows<'t>,
    pub(super) units: Option<Record<'t>>,
    titles: Record<'t>,
    stations: Option<Stations>,
    missing: MissingValues<'t>,
}

/// What the user says that the table has in place of an empty cell.
pub struct MissingValues<'t> {
    texts: &'t [String],
    numbers: Vec<f64>,
}

impl<'t> MissingValues<'t> {
    pub fn new(texts: &'t [String]) -> Self {
        let numbers = texts.iter().filter_map(|it| parse_number(it.trim()));
        Self { texts, numbers: numbers.map(|it| it.to_f64()).collect() }
    }

    pub fn contains(&self, text: &str) -> bool {
        // -999.000 and -999,000 are -999 too.
        let whole = || text.trim_end_matches('0').strip_suffix(['.', ',']).unwrap_or(text);
        let is_number =
            |text| parse_number(text).is_some_and(|it| self.numbers.contains(&it.to_f64()));
        self.texts.iter().any(|it| it.trim().eq_ignore_ascii_case(text))
            || !self.numbers.is_empty() && is_number(whole())
    }
}

impl<'t> Table<'t> {
    /// `units` is a row that the file's format says is one of units.
    pub fn new(
        template: &'t Template<'t>,
        finder: &Finder<'t>,
        titles: Record<'t>,
        units: Option<Record<'t>>,
        rows: Rows<'t>,
        faults: Faults<'_>,
    ) -> Result<Self, Error> {
        let (options, line) = (template.options, titles.line);
        let titled = titles.cells.iter().enumerate().filter(|(_, title)| !title.trim().is_empty());
        let mut headings = Vec::from_iter(
            titled.map(|(at, it)| Heading::new(&**it, it.trim(), Source::Column(at))),
        );
        let mut stations = None;
        if let Some(input) = &options.stations {
            let is_title = |text: &str| {
                template.is_title(finder, text)
                    || titles.cells.iter().any(|it| !it.is_empty() && it == text)
            };
            let (table, more) = Stations::read(faults.context, input, options, &is_title)?;
            headings.extend(more);
            stations = Some(table);
        }
        let mut headings = renamed(headings, options)?;
        if units.is_some() {
            // A Campbell logger numbers its records.
            headings.retain(|it| it.selector != "RECORD");
        }
        let numbers = Some(Numbers::new(None, b',', std::iter::empty::<&str>()));
        let constants = options.set.iter().filter(|it| !it.0.starts_with("header.")).map(
            |(selector, value)| {
                let source = Source::Constant(value.trim().into());
                Heading { numbers, ..Heading::new(selector, selector.trim(), source) }
            },
        );
        headings.extend(constants);
        let is_ignored = |heading: &Heading, titles: &str| {
            heading.is_called(titles) || titles.split(',').any(|it| heading.is_called(it))
        };
        for title in
            options.ignore.iter().filter(|it| !headings.iter().any(|own| is_ignored(own, it)))
        {
            let advice = did_you_mean(title, headings.iter().map(|it| it.label.as_str()));
            faults.context.warn(format_args!("--ignore: there is no column {title}{advice}"));
        }
        if let Some(stations) = &mut stations {
            stations.join(&mut headings, options.key.as_deref(), faults)?;
            // A key need be no more than that.
            let key = stations.key.as_ref().filter(|it| !template.is_field(finder, &it.selector));
            headings.retain(|it| key.is_none_or(|key| key.label != it.label));
        }
        headings.retain(|own| !options.ignore.iter().any(|it| is_ignored(own, it)));
        for heading in &mut headings {
            match (&heading.source, &options.stations) {
                (Source::Station(_), Some(file)) => {
                    heading.label += &format!(" of {}", file.name())
                }
                (Source::Constant(_), _) => heading.label += " of --set",
                _ => {}
            }
        }
        let (headings, unplaced) = KindColumns { template, finder }.rewrite(headings, line, faults);
        let mut table = Self {
            headings,
            labels: Record { line, ..Record::default() },
            time_format: TimeFormat::default(),
            options,
            rows,
            units,
            titles,
            stations,
            missing: MissingValues::new(&options.missing),
        };
        table.find_unit_row(finder);
        table.settle_time(finder, faults)?;
        table.apply_units(finder, faults);
        for Unplaced(heading, cause) in unplaced {
            if table.column(&heading.source).any(|it| !means_missing(&it)) {
                faults.no_room(line, &heading, &cause);
            }
        }
        table.labels.cells = table.headings.iter().map(|it| it.label.clone().into()).collect();
        Ok(table)
    }

    pub fn is_csv(&self) -> bool {
        matches!(self.rows, Rows::Csv(_))
    }

    /// The rows, with a cell for each heading. Faults are reported, and their rows left out.
    pub fn read<'r>(&'r self, faults: Faults<'r>) -> impl Iterator<Item = Record<'r>> {
        let above = self.units.as_ref().unwrap_or(&self.titles).line;
        RowReader::new(&self.titles, above, self.rows.clone(), faults).filter_map(move |row| {
            let station = self.station(&row).inspect_err(|cause| {
                let key = self.stations.iter().flat_map(|it| &it.key).next();
                faults.in_cell(row.line, key.map_or("", |it| &it.label), cause);
            });
            let (station, mut told) = (station.ok()?, None);
            let cells = self.headings.iter().map(|heading| {
                self.text(&heading.source, &row, station).unwrap_or_else(|cause| {
                    // The parts of an identifier have one label, and one fault.
                    if told.replace(&heading.label) != Some(&heading.label) {
                        faults.no_room(row.line, heading, &cause);
                    }
                    "".into()
                })
            });
            Some(Record { cells: cells.collect(), line: row.line, ..Record::default() })
        })
    }

    /// The cells of one source that have anything in them, for a look ahead.
    pub fn column<'r>(&'r self, source: &'r Source) -> impl Iterator<Item = Cow<'r, str>> {
        self.columns(vec![source]).map(|it| it.1)
    }

    /// The same for several, row by row, each with its place in `sources`.
    pub fn columns<'r>(
        &'r self,
        sources: Vec<&'r Source>,
    ) -> impl Iterator<Item = (usize, Cow<'r, str>)> {
        let (mut rows, mut row): (Rows<'r>, _) = (self.rows.clone(), Record::default());
        let next_row = move || {
            rows.read(&mut row).then(|| {
                let station = self.station(&row).unwrap_or_default();
                let sources = sources.iter().enumerate().filter(|_| row.cells != self.titles.cells);
                let cells =
                    sources.filter_map(|(at, it)| Some((at, self.text(it, &row, station).ok()?)));
                Vec::from_iter(cells.filter(|it| !it.1.is_empty()))
            })
        };
        std::iter::from_fn(next_row).flatten()
    }

    fn station(&self, row: &Record<'_>) -> Result<&[String], String> {
        let Some(stations @ Stations { key: Some(key), .. }) = &self.stations else {
            return Ok(&[]);
        };
        stations.find(match &key.source {
            Source::Constant(text) => text,
            &Source::Column(column) => cell(&row.cells, column),
            _ => "",
        })
    }

    fn text<'r>(
        &self,
        source: &'r Source,
        row: &Record<'r>,
        station: &'r [String],
    ) -> Result<Cow<'r, str>, String> {
        let unless_missing = |text: Option<Cow<'r, str>>| {
            text.filter(|it| !self.missing.contains(it)).unwrap_or_default()
        };
        let given = |source| {
            let text = self.text(source, row, station)?;
            Ok::<_, String>(if means_missing(&text) { "".into() } else { text })
        };
        Ok(match source {
            &Source::Column(column) => unless_missing(row.cells.get(column).cloned()),
            &Source::Station(column) => unless_missing(station.get(column).map(Into::into)),
            Source::Constant(text) => text.into(),
            Source::Identifier { whole, forms, part } => {
                forms.part(&given(whole)?, *part)?.to_owned().into()
            }
            Source::Time { date, clock, clock_digits } => {
                let texts = |sources: &'r [Source]| {
                    sources.iter().map(given).collect::<Result<Vec<_>, _>>()
                };
                join_time(&texts(date)?, &texts(clock)?, *clock_digits)?.into()
            }
        })
    }
}

fn join_time(
    date: &[Cow<'_, str>],
    clock: &[Cow<'_, str>],
    digits: usize,
) -> Result<String, String> {
    if date.iter().chain(clock).all(|it| it.is_empty()) {
        return Ok(String::new());
    }
    if date.iter().chain(clock.iter().take(2)).any(|it| it.is_empty()) {
        return Err("a part of the date or the time of day is missing".into());
    }
    // Data frames write whole numbers as 6.0 in a column that has a gap.
    let whole = |text: &str| format!("{:0>2}", text.strip_suffix(".0").unwrap_or(text));
    let date = match date {
        [year, month, day] => format!("{:0>4}-{}-{}", whole(year), whole(month), whole(day)),
        _ => {
            let midnights = ["T00:00:00Z", "T00:00:00", " 00:00:00", " 00:00", " 0:00"];
            midnights.iter().find_map(|it| date[0].strip_suffix(it)).unwrap_or(&date[0]).into()
        }
    };
    let clock = match clock {
        [only] => clock_text(only, digits.min(6)),
        parts => {
            Vec::from_iter(parts.iter().filter(|it| !it.is_empty()).map(|it| whole(it))).join(":")
        }
    };
    Ok(format!("{date} {clock}"))
}

/// A column that is renamed twice fills two fields.
fn renamed(headings: Vec<Heading>, options: &TableOptions) -> Result<Vec<Heading>, Error> {
    let is_unknown = |it: &&(String, String)| !headings.iter().any(|own| own.is_called(&it.0));
    if let Some((title, _)) = options.rename.iter().find(is_unknown) {
        let advice = did_you_mean(title, headings.iter().map(|it| it.label.as_str()));
        return Err(Error::Usage(format!("--rename: there is no column {title}{advice}")));
    }
    let rename = |heading: Heading| {
        let own = options.rename.iter().filter(|it| heading.is_called(&it.0));
        let renamed = Vec::from_iter(own.map(|it| heading.for_selector(it.1.trim())));
        if renamed.is_empty() { vec![heading] } else { renamed }
    };
    Ok(headings.into_iter().flat_map(rename).collect())
}

impl Template<'_> {
    /// Whether a row with this cell may be the titles.
    pub(super) fn is_title(&self, finder: &Finder<'_>, text: &str) -> bool {
        let TableOptions { rename, ignore, key, .. } = self.options;
        let mut named = rename.iter().map(|it| &it.0).chain(ignore).chain(key);
        self.is_field(finder, text) || named.any(|it| !it.ends_with('*') && is_called(text, it))
    }

    fn is_field(&self, finder: &Finder<'_>, text: &str) -> bool {
        let name = Heading::new("", text, Source::Column(0)).name();
        let mut columns = self.kinds.iter().flat_map(|kind| kind.columns());
        Title::is_known(finder, text)
            || is_time_name(&name)
            || name == "wmo_id"
            || columns.any(|it| it.name() == name)
    }
}
