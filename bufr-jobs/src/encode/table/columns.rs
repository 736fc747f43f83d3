//! Which field each column is for.

use std::borrow::Cow;

use bufr_runtime::layout::Kind;
use bufr_tables::model::Length;
use bufr_tables::selector::{Finder, Match, Part, PartKind, Path};
use bufr_tables::text::Record;
use bufr_tables::units::Conversion;

use super::Faults;
use super::prepared::Table;
use super::qualified::Qualified;
use super::source::means_missing;
use super::title::{Title, open_lists};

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
    /// From the unit in the title to that of the field.
    pub conversion: Option<Conversion>,
}

pub enum Use<'a> {
    Field(Target<'a>),
    Qualified(Qualified<'a>),
    Timestamp,
    Origin,
    Item,
    Ignored,
}

pub struct Columns<'a> {
    pub uses: Vec<Use<'a>>,
    /// Year to second of the row's date.
    pub date: Option<[Option<Target<'a>>; 6]>,
    /// The second to the microsecond, where the date has a whole one too.
    pub precise_second: Option<Target<'a>>,
    /// The way to the row's own item, if rows are items.
    pub exploded: Option<Vec<TreeStep>>,
}

impl<'a> Target<'a> {
    pub fn of_match(top: &'a [Part], finder: &Finder<'a>, found: &Match<'_, 'a>) -> Self {
        let conversion = found.reading.conversion.map(Conversion::inverse);
        Self { conversion, ..Self::new(top, finder, found.path, &found.items) }
    }

    /// `items` are the lists of which the title numbers one item.
    pub fn new(
        top: &'a [Part],
        finder: &Finder<'a>,
        path: &[&'a Part],
        items: &[(usize, u32)],
    ) -> Self {
        let among = |fields: &[Part], part| {
            TreeStep::Field(fields.iter().take_while(|it| !std::ptr::eq(*it, part)).count())
        };
        let later = path.windows(2).enumerate().map(|(at, pair)| {
            match (&pair[0].kind, items.iter().find(|&&(list, _)| list == at)) {
                (PartKind::Record(fields), _) => among(fields, pair[1]),
                (_, Some(&(_, index))) => TreeStep::Item(index as usize),
                (PartKind::List(Length::Optional, _), _) => TreeStep::Optional,
                _ if finder.is_exploded(pair[0]) => TreeStep::Exploded,
                _ => TreeStep::Each,
            }
        });
        let steps = std::iter::once(among(top, path[0])).chain(later).collect();
        Self { steps, part: path[path.len() - 1], conversion: None }
    }
}

impl<'a> Columns<'a> {
    /// `None` once the faults of the titles are reported.
    pub fn new(
        top: &'a [Part],
        mut finder: Finder<'a>,
        table: &Table<'_>,
        faults: Faults<'_>,
    ) -> Option<Self> {
        let (row, faults_before) = (&table.labels, faults.context.fault_count());
        let titles: Vec<Title> = table.headings.iter().map(|it| Title::new(&it.selector)).collect();
        let exploded = exploded_list(top, &finder, &titles, table, faults)?;
        finder.exploded = exploded.last().copied().into_iter().collect();
        let mut uses: Vec<Use<'a>> = Vec::new();
        let choices = Title::choose_all(&titles, top, &finder);
        for ((title, text), choice) in titles.iter().zip(&row.cells).zip(choices) {
            let found = title.own_use().ok_or(()).or_else(|()| {
                let (matches, warning) = choice?;
                warning.inspect(|warning| faults.warn(row.line, warning));
                match matches.iter().all(|it| it.reading.tests.is_empty()) {
                    true => Ok(Use::Field(Target::of_match(top, &finder, &matches[0]))),
                    false => Qualified::new(top, &finder, &matches).map(Use::Qualified),
                }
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
        let target = |path: Option<&Path<'a>>| Some(Target::new(top, &finder, path?, &[]));
        let elements = finder.dates().first().map(|date| date.elements);
        let date = elements.map(|[year, month, day, hour, minute, second, precise]| {
            [year, month, day, hour, minute, second.or(precise)].map(target)
        });
        let precise_second = elements.and_then(|[.., second, precise]| target(second.and(precise)));
        let exploded = (!exploded.is_empty()).then(|| {
            let mut steps = Target::new(top, &finder, &exploded, &[]).steps;
            steps.push(TreeStep::Exploded);
            steps
        });
        let columns = Self { uses, date, precise_second, exploded };
        columns.check(&titles, row, faults);
        (faults.context.fault_count() == faults_before).then_some(columns)
    }

    pub fn targets(&self) -> impl Iterator<Item = (usize, &Target<'a>)> {
        self.uses.iter().enumerate().filter_map(|(column, it)| match it {
            Use::Field(target) => Some((column, target)),
            _ => None,
        })
    }

    fn check(&self, titles: &[Title], row: &Record<'_>, faults: Faults<'_>) {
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
            if !titles[column].has_rank() && steps.iter().enumerate().any(lacks_predecessor) {
                let cause = "no column is for the item before this; items are numbered from 0";
                faults.in_cell(row.line, &row.cells[column], cause);
            }
        }
    }

    /// The cells that hold single numbers, in all rows.
    pub fn numeric_cells<'t>(&self, table: &'t Table<'_>) -> impl Iterator<Item = Cow<'t, str>> {
        let is_numeric = |it: &Target<'_>| matches!(it.part.kind, PartKind::Value(leaf) if leaf.kind == Kind::Number);
        let numeric = (0..self.uses.len()).filter(|&at| match &self.uses[at] {
            Use::Field(target) => is_numeric(target),
            Use::Qualified(qualified) => is_numeric(qualified.first()),
            _ => false,
        });
        let own = numeric.map(|at| &table.headings[at]).filter(|it| it.numbers.is_none());
        let cells = table.columns(own.map(|it| &it.source).collect());
        cells.map(|it| it.1).filter(|it| it.contains(['.', ',']))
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

/// The path to the list whose fields have single values in their cells, rather than arrays. It is
/// empty if there is none.
fn exploded_list<'a>(
    top: &'a [Part],
    finder: &Finder<'a>,
    titles: &[Title],
    table: &Table<'_>,
    faults: Faults<'_>,
) -> Option<Path<'a>> {
    let (row, mut has_single) = (&table.labels, vec![false; titles.len()]);
    for (at, cell) in table.columns(table.headings.iter().map(|it| &it.source).collect()) {
        has_single[at] |= !cell.starts_with('[') && !means_missing(&cell);
    }
    let mut columns = Vec::new();
    for (column, title) in
        titles.iter().enumerate().filter(|&(at, it)| has_single[at] && it.own_use().is_none())
    {
        let found = title.find(top, finder).ok().filter(|it| !it.alternative.has_qualifiers());
        let matches = found.map(|found| found.matches).unwrap_or_default();
        if matches.first().is_some_and(|best| !open_lists(best).is_empty()) {
            columns.push((column, matches));
        }
    }
    let Some((first, matches)) = columns.first() else { return Some(Vec::new()) };
    let has_all = |list: &Part| {
        let is_in = |it| matches!(open_lists(it)[..], [only] if std::ptr::eq(only, list));
        columns.iter().all(|(_, matches)| matches.iter().any(is_in))
    };
    let found = matches.iter().find_map(|found| {
        let list = *open_lists(found).first().filter(|list| has_all(list))?;
        Some(found.path[..=found.path.iter().position(|it| std::ptr::eq(*it, list))?].to_vec())
    });
    if found.is_none() {
        let mut numbered = matches[0].clone();
        let lists = (0..numbered.path.len() - 1).filter(|&at| numbered.path[at].is_list());
        numbered.items = lists.map(|at| (at, 0)).collect();
        let cause = format!(
            "rows can be the items of one replication only, and not of one inside another; \
             number the items, as in {}, or write them as a JSON array",
            numbered.full_name()
        );
        faults.in_cell(row.line, &row.cells[*first], cause);
    }
    found
}
