//! A table of what does not change at each station, joined to the rows by a key.

use std::collections::HashMap;

use bufr_tables::text::{Numbers, Record, did_you_mean};

use super::heading::{Heading, Source, cell};
use super::{Faults, TableOptions};
use crate::csv_cell::unguard;
use crate::encode::text_file::TextFile;
use crate::{Context, Error, Input};

pub struct Stations {
    name: String,
    rows: Vec<(u32, Vec<String>)>,
    by_key: HashMap<String, usize>,
    /// The key's title and source in the table of observations, once they are joined.
    pub key: Option<Heading>,
}

/// Spreadsheets drop the leading zero of 06260.
fn normal(key: &str) -> &str {
    let is_number = key.bytes().all(|it| it.is_ascii_digit());
    Some(key.trim_start_matches('0')).filter(|it| is_number && !it.is_empty()).unwrap_or(key)
}

impl Stations {
    /// The table, and a heading for each of its columns.
    pub fn read(
        context: &Context,
        input: &Input,
        options: &TableOptions,
        is_title: &dyn Fn(&str) -> bool,
    ) -> Result<(Self, Vec<Heading>), Error> {
        let faults = Faults { name: input.name(), context };
        let file = TextFile::read(context, input, None, is_title)?;
        let (titles, mut records) =
            file.find_titles(is_title).ok_or_else(|| faults.fatal("the file is empty"))?;
        let (mut rows, mut row) = (Vec::new(), Record::default());
        while records.read(&mut row) {
            let is_stray =
                |at: &usize| cell(&titles.cells, *at).is_empty() && !row.cells[*at].is_empty();
            if row.has_open_quote {
                faults.in_row(row.line, "a quote is opened and not closed");
            } else if let Some(at) = (0..row.cells.len()).find(is_stray) {
                faults.in_row(row.line, format_args!("{:?} is under no title", row.cells[at]));
            } else if let Some(warning) = &row.warning {
                faults.warn(row.line, &format!("{warning}; {}", warning.hint()));
            }
            if row.cells != titles.cells {
                rows.push((
                    row.line,
                    Vec::from_iter(row.cells.iter().map(|it| unguard(it).into_owned())),
                ));
            }
        }
        let cells = rows.iter().flat_map(|row| &row.1).filter(|_| !file.is_workbook);
        let numbers = Some(Numbers::new(options.decimal, records.separator(), cells));
        let titled = titles.cells.iter().enumerate().filter(|(_, title)| !title.is_empty());
        let headings = titled.map(|(at, title)| Heading {
            numbers,
            ..Heading::new(&**title, &**title, Source::Station(at))
        });
        let stations = Self { name: input.name().into(), rows, by_key: HashMap::new(), key: None };
        Ok((stations, headings.collect()))
    }

    /// Finds the key among the headings of both tables, and drops the second of it.
    pub fn join(
        &mut self,
        headings: &mut Vec<Heading>,
        wanted: Option<&str>,
        faults: Faults<'_>,
    ) -> Result<(), Error> {
        let (theirs, own): (Vec<_>, Vec<_>) =
            headings.iter().cloned().partition(|it| matches!(it.source, Source::Station(_)));
        let is_same = |a: &Heading, b: &Heading| a.is_called(&b.label) || a.name() == b.name();
        let shared =
            own.iter().filter_map(|it| Some((it, theirs.iter().find(|other| is_same(it, other))?)));
        let shared: Vec<_> = shared.collect();
        let is_wanted = |it: &Heading| {
            wanted.is_none_or(|name| it.is_called(name) || it.selector.eq_ignore_ascii_case(name))
        };
        let keys: Vec<_> =
            shared.iter().filter(|(own, theirs)| is_wanted(own) || is_wanted(theirs)).collect();
        let [(key, Heading { source: Source::Station(column), .. })] = keys[..] else {
            let labels: Vec<_> = shared.iter().map(|it| it.0.label.as_str()).collect();
            return Err(Error::Usage(match labels.join(", ").as_str() {
                "" => format!(
                    "--stations: {} and {} have no column in common; --rename can give them one",
                    faults.name, self.name
                ),
                all => format!("--key must name one of the columns that both tables have: {all}"),
            }));
        };
        for (at, (line, cells)) in self.rows.iter().enumerate() {
            let text = cells.get(*column).map_or("", String::as_str);
            if let Some(earlier) =
                self.by_key.insert(normal(text).into(), at).filter(|_| !text.is_empty())
            {
                let cause = format!("{text:?} is also the key of row {}", self.rows[earlier].0);
                Faults { name: &self.name, ..faults }.in_row(*line, cause);
            }
        }
        for (other, _) in shared.iter().filter(|it| it.0.label != key.label) {
            let (label, name) = (&other.label, faults.name);
            faults
                .context
                .warn(format_args!("both tables have the column {label}; that of {name} is used"));
        }
        headings.retain(|it| {
            !matches!(it.source, Source::Station(_)) || !own.iter().any(|own| is_same(own, it))
        });
        self.key = Some((*key).clone());
        Ok(())
    }

    /// The cells of the station that has this key.
    pub fn find(&self, key: &str) -> Result<&[String], String> {
        let at = self.by_key.get(normal(key)).filter(|_| !key.is_empty());
        at.map(|&at| &self.rows[at].1[..]).ok_or_else(|| {
            // A number that is one digit off is another station, so none is suggested.
            let names = self.by_key.keys().filter(|it| it.eq_ignore_ascii_case(key));
            format!(
                "{} has no station {key:?}{}",
                self.name,
                did_you_mean(key, names.map(String::as_str))
            )
        })
    }
}
