//! Which field each column is for.

use std::borrow::Cow;

use bufr_runtime::layout::Kind;
use bufr_tables::model::Length;
use bufr_tables::text::Record;
use bufr_typed::tabular::{Finder, Part, PartKind, Path, did_you_mean, dotted};

use super::Faults;
use super::source::{Rows, means_missing};

/// What `bufr convert` adds to tell where a row came from.
const ORIGIN: [&str; 3] = ["file", "message", "subset"];

/// The highest index in a title: that of the last item that a count can tell of.
const LAST_INDEX: usize = u16::MAX as usize - 1;

/// One step from a subset towards a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TreeStep {
    Field(usize),
    /// An item that the title numbers, as in `levels[0].pressure`.
    Item(usize),
    /// The only item, which is there if any of its cells is filled.
    Optional,
    /// The row's own item.
    Exploded,
    /// Every item, from an array in the cell.
    Each,
}

pub struct Target<'a> {
    pub steps: Vec<TreeStep>,
    pub part: &'a Part,
}

pub enum Use<'a> {
    Field(Target<'a>),
    Timestamp,
    Origin,
    Item,
    Ignored,
    Untitled,
}

pub struct Columns<'a> {
    pub uses: Vec<Use<'a>>,
    /// Year to second of the row's date.
    pub date: Option<[Option<Target<'a>>; 6]>,
    /// The way to the row's own item, if rows are items.
    pub exploded: Option<Vec<TreeStep>>,
}

/// A title as a selector, and the item number of each step that has one.
struct Title {
    selector: String,
    indexes: Vec<(String, usize)>,
}

impl Title {
    fn new(text: &str) -> Self {
        let words: Vec<_> = text
            .split(|it: char| it.is_whitespace() || it == '-')
            .filter(|it| !it.is_empty())
            .collect();
        let (text, mut indexes) = (words.join("_").to_lowercase(), Vec::new());
        let name = |step: &'_ str| {
            let numbered = step.strip_suffix(']').and_then(|it| it.split_once('['));
            match numbered.and_then(|(name, index)| Some((name, index.parse().ok()?))) {
                Some((name, index @ ..=LAST_INDEX)) => {
                    indexes.push((name.to_owned(), index));
                    name.to_owned()
                }
                _ => step.to_owned(),
            }
        };
        Self { selector: text.split('.').map(name).collect::<Vec<_>>().join("."), indexes }
    }

    fn own_use(&self) -> Option<Use<'static>> {
        match self.selector.as_str() {
            "" => Some(Use::Untitled),
            "timestamp" => Some(Use::Timestamp),
            "item" => Some(Use::Item),
            name if ORIGIN.contains(&name) => Some(Use::Origin),
            name => name.starts_with("header.").then_some(Use::Ignored),
        }
    }

    fn index_of(&self, list: &Part) -> Option<usize> {
        self.indexes.iter().find(|(name, _)| *name == list.name).map(|&(_, index)| index)
    }

    /// The fields that it may mean, best first.
    fn find<'f, 'a>(&self, finder: &'f Finder<'a>) -> impl Iterator<Item = &'f Path<'a>> {
        finder.find(&self.selector).filter(|path| {
            let numbered = path[..path.len() - 1]
                .iter()
                .filter(|it| it.is_list() && self.index_of(it).is_some());
            numbered.count() == self.indexes.len()
        })
    }

    /// The lists on the path that may have many items, and of which it names none.
    fn open_lists<'a>(&self, path: &[&'a Part]) -> Path<'a> {
        let is_open = |part: &&Part| {
            matches!(part.kind, PartKind::List(length, _) if length != Length::Optional)
                && self.index_of(part).is_none()
        };
        path[..path.len() - 1].iter().copied().filter(is_open).collect()
    }

    fn target<'a>(&self, top: &'a [Part], finder: &Finder<'a>, path: &[&'a Part]) -> Target<'a> {
        let among = |fields: &[Part], part| {
            TreeStep::Field(fields.iter().take_while(|it| !std::ptr::eq(*it, part)).count())
        };
        let later = path.windows(2).map(|pair| match (&pair[0].kind, self.index_of(pair[0])) {
            (PartKind::Record(fields), _) => among(fields, pair[1]),
            (_, Some(index)) => TreeStep::Item(index),
            (PartKind::List(Length::Optional, _), _) => TreeStep::Optional,
            _ if finder.is_exploded(pair[0]) => TreeStep::Exploded,
            _ => TreeStep::Each,
        });
        Target {
            steps: std::iter::once(among(top, path[0])).chain(later).collect(),
            part: path[path.len() - 1],
        }
    }
}

pub fn is_known(finder: &Finder<'_>, title: &str) -> bool {
    let title = Title::new(title);
    !title.selector.is_empty() && (title.own_use().is_some() || title.find(finder).next().is_some())
}

impl<'a> Columns<'a> {
    /// `None` once the faults of the titles are reported.
    pub fn new(
        top: &'a [Part],
        mut finder: Finder<'a>,
        row: &Record<'_>,
        records: &Rows<'_>,
        faults: Faults<'_>,
    ) -> Option<Self> {
        let faults_before = faults.context.fault_count();
        let titles: Vec<Title> = row.cells.iter().map(|text| Title::new(text)).collect();
        let exploded = exploded_list(&finder, &titles, row, records.clone(), faults)?;
        finder.exploded.extend(exploded.last());
        let plain = Title::new("");
        let mut uses: Vec<Use<'a>> = Vec::new();
        for (title, text) in titles.iter().zip(&row.cells) {
            let found = title.own_use().ok_or(()).or_else(|()| {
                let mut paths = title.find(&finder);
                let path = paths.next().ok_or_else(|| unknown(&finder, title))?;
                let name = dotted(path);
                if name != title.selector && paths.any(|other| dotted(other) != name) {
                    faults.warn(
                        row.line,
                        &format!("several fields match the column {text}; it is taken as {name}"),
                    );
                }
                Ok::<_, String>(Use::Field(title.target(top, &finder, path)))
            });
            let found =
                found.and_then(|it| match uses.iter().position(|earlier| it.overlaps(earlier)) {
                    Some(earlier) => {
                        Err(format!("the column {} is for the same field", row.cells[earlier]))
                    }
                    None => Ok(it),
                });
            if matches!(found, Ok(Use::Ignored)) {
                faults.warn(
                    row.line,
                    &format!("the column {text} is not used; options set the header"),
                );
            }
            uses.push(found.unwrap_or_else(|cause| {
                faults.in_cell(row.line, text, cause);
                Use::Ignored
            }));
        }
        let date =
            finder.date().map(|date| date.map(|path| Some(plain.target(top, &finder, path?))));
        let exploded = (!exploded.is_empty()).then(|| {
            let mut steps = plain.target(top, &finder, &exploded).steps;
            steps.push(TreeStep::Exploded);
            steps
        });
        let columns = Self { uses, date, exploded };
        columns.check(row, faults);
        (faults.context.fault_count() == faults_before).then_some(columns)
    }

    pub fn targets(&self) -> impl Iterator<Item = (usize, &Target<'a>)> {
        self.uses.iter().enumerate().filter_map(|(column, it)| match it {
            Use::Field(target) => Some((column, target)),
            _ => None,
        })
    }

    fn check(&self, row: &Record<'_>, faults: Faults<'_>) {
        if self.date.is_none() && self.uses.iter().any(|it| matches!(it, Use::Timestamp)) {
            faults.in_cell(
                row.line,
                "timestamp",
                "the sequence has no date outside its replications",
            );
        }
        for (column, Target { steps, .. }) in self.targets() {
            let lacks_predecessor = |(at, step): (usize, &TreeStep)| {
                let &TreeStep::Item(index @ 1..) = step else { return false };
                let wanted = [&steps[..at], &[TreeStep::Item(index - 1)]].concat();
                !self.targets().any(|(_, other)| other.steps.starts_with(&wanted))
            };
            if steps.iter().enumerate().any(lacks_predecessor) {
                let cause = "no column is for the item before this; items are numbered from 0";
                faults.in_cell(row.line, &row.cells[column], cause);
            }
        }
    }

    /// The cells that hold single numbers, in all rows.
    pub fn numeric_cells<'t>(&self, mut records: Rows<'t>) -> impl Iterator<Item = Cow<'t, str>> {
        let is_numeric = |it: &Target<'_>| matches!(it.part.kind, PartKind::Value(leaf) if leaf.kind == Kind::Number);
        let numeric: Vec<usize> =
            self.targets().filter(|(_, it)| is_numeric(it)).map(|(at, _)| at).collect();
        let mut record = Record::default();
        let cells = move || {
            let cell = |record: &Record<'t>, at: usize| {
                record.cells.get(at).filter(|it| it.contains(['.', ','])).cloned()
            };
            records
                .read(&mut record)
                .then(|| numeric.iter().filter_map(|&at| cell(&record, at)).collect::<Vec<_>>())
        };
        std::iter::from_fn(cells).flatten()
    }
}

impl Use<'_> {
    fn overlaps(&self, other: &Self) -> bool {
        let may_meet = |(own, other): (&TreeStep, &TreeStep)| match (own, other) {
            (TreeStep::Field(_), _) | (TreeStep::Item(_), TreeStep::Item(_)) => own == other,
            _ => true,
        };
        match (self, other) {
            (Self::Field(own), Self::Field(other)) => {
                own.steps.iter().zip(&other.steps).all(may_meet)
            }
            (Self::Timestamp, Self::Timestamp) | (Self::Item, Self::Item) => true,
            _ => false,
        }
    }
}

fn unknown(finder: &Finder<'_>, title: &Title) -> String {
    let names = || finder.paths.iter().filter_map(|path| Some(path.last()?.name.as_str()));
    let mut steps = title.selector.split('.');
    match steps.find(|step| names().all(|name| name != *step)) {
        Some(step) => format!(
            "the sequence has no such field{}",
            did_you_mean(step, names().chain(["timestamp"]))
        ),
        None if finder.find(&title.selector).next().is_some() => {
            "only the items of a replication have numbers".into()
        }
        None => {
            let last = title.selector.rsplit('.').next().unwrap_or_default();
            let path = finder.find(last).next().map(|path| dotted(path)).unwrap_or_default();
            format!("the sequence has no such field; did you mean {path}?")
        }
    }
}

/// The path to the list whose fields have single values in their cells, rather than arrays. It is
/// empty if there is none.
fn exploded_list<'a>(
    finder: &Finder<'a>,
    titles: &[Title],
    row: &Record<'_>,
    mut records: Rows<'_>,
    faults: Faults<'_>,
) -> Option<Path<'a>> {
    let (mut record, mut has_single) = (Record::default(), vec![false; titles.len()]);
    while records.read(&mut record) {
        for ((has_single, cell), title) in has_single.iter_mut().zip(&record.cells).zip(&row.cells)
        {
            *has_single |= !cell.starts_with('[') && cell != title && !means_missing(cell);
        }
    }
    let mut columns = Vec::new();
    for (column, title) in
        titles.iter().enumerate().filter(|&(at, it)| has_single[at] && it.own_use().is_none())
    {
        let paths: Vec<_> = title.find(finder).collect();
        if paths.first().is_some_and(|path| !title.open_lists(path).is_empty()) {
            columns.push((column, title, paths));
        }
    }
    let Some((first, title, paths)) = columns.first() else { return Some(Vec::new()) };
    let is_in = |title: &Title, path: &[&Part], list: &Part| matches!(title.open_lists(path)[..], [only] if std::ptr::eq(only, list));
    let has_all = |list: &Part| {
        columns.iter().all(|(_, it, paths)| paths.iter().any(|path| is_in(it, path, list)))
    };
    let found = paths.iter().find_map(|path| {
        let list = *title.open_lists(path).first().filter(|list| has_all(list))?;
        Some(path[..=path.iter().position(|it| std::ptr::eq(*it, list))?].to_vec())
    });
    if found.is_none() {
        let cause = "rows can be the items of one replication only, and not of one inside another; \
                     number the items, as in levels[0].pressure, or write them as a JSON array";
        faults.in_cell(row.line, &row.cells[*first], cause);
    }
    found
}
