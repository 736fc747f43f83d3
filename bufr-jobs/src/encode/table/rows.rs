//! From rows to subsets: one row each or, where rows are the items of a replication, several.

use std::cell::Cell;

use bufr_runtime::layout::Kind;
use bufr_tables::selector::PartKind;
use bufr_tables::text::{Number, Numbers, Record};
use bufr_typed::Decimal;
use bufr_typed::tabular::days_from_1970;

use super::Faults;
use super::columns::{Columns, Target, TreeStep, Use};
use super::hints;
use super::prepared::Table;
use super::source::means_missing;
use super::times::{TimeFault, UtcOffset};
use super::tree::{CellTree, Json, SourceCell};
use crate::DateTime;
use crate::csv_cell::unguard;

/// Year to second.
pub type Time = [i64; 6];

pub struct Subset<'t> {
    pub tree: CellTree<'t>,
    /// That of its first row.
    pub line: u32,
    /// The earliest in its rows.
    pub time: Option<Time>,
}

pub struct Subsets<'a, 't> {
    columns: &'a Columns<'a>,
    titles: &'t Record<'t>,
    table: &'t Table<'t>,
    rows: Box<dyn Iterator<Item = Record<'t>> + 't>,
    /// Whether the user has been asked for the order of day and month.
    has_asked_for_order: Cell<bool>,
    /// A row that was read and belongs to the next subset.
    ahead: Option<Record<'t>>,
    numbers: Numbers,
    faults: Faults<'t>,
}

fn text<'r>(record: &'r Record<'_>, column: usize) -> &'r str {
    record.cells.get(column).map_or("", |cell| cell)
}

impl<'a, 't> Subsets<'a, 't> {
    pub fn new(
        columns: &'a Columns<'a>,
        table: &'t Table<'t>,
        numbers: Numbers,
        faults: Faults<'t>,
    ) -> Self {
        Self {
            columns,
            titles: &table.labels,
            table,
            rows: Box::new(table.read(faults)),
            has_asked_for_order: Cell::new(false),
            ahead: None,
            numbers,
            faults,
        }
    }

    fn columns_for(&self, is_wanted: fn(&Use<'_>) -> bool) -> impl Iterator<Item = usize> + Clone {
        (0..self.columns.uses.len()).filter(move |&column| is_wanted(&self.columns.uses[column]))
    }

    fn is_of_item(&self, column: usize) -> bool {
        let target = match &self.columns.uses[column] {
            Use::Timestamp => self.columns.date.as_ref().and_then(|date| date[0].as_ref()),
            Use::Field(target) => Some(target),
            Use::Qualified(qualified) => Some(qualified.first()),
            _ => None,
        };
        target.is_some_and(|it| it.steps.contains(&TreeStep::Exploded))
    }

    /// Whether `row` is a further item of the subset that `first` began and `last` has continued.
    fn continues(&self, first: &Record<'_>, last: &Record<'_>, row: &Record<'_>) -> bool {
        let differs = |&column: &usize| {
            !text(row, column).is_empty() && text(row, column) != text(first, column)
        };
        let mut place = self.columns_for(|it| matches!(it, Use::Origin));
        let item = self.columns_for(|it| matches!(it, Use::Item)).next();
        let number = |record, column| text(record, column).parse::<u64>().ok();
        let counts_on = |column| {
            number(last, column).zip(number(row, column)).is_some_and(|(last, own)| last < own)
        };
        if place.any(|column| differs(&column)) || !item.is_none_or(counts_on) {
            return false;
        }
        let shared =
            self.columns_for(|it| matches!(it, Use::Field(_) | Use::Qualified(_) | Use::Timestamp));
        let changed: Vec<_> =
            shared.filter(|&column| !self.is_of_item(column)).filter(differs).collect();
        let has_subset =
            self.table.headings.iter().any(|it| it.selector.eq_ignore_ascii_case("subset"));
        if item.is_none() && !has_subset {
            return changed.is_empty();
        }
        for column in changed {
            let (own, other) = (text(row, column), text(first, column));
            let cause = format!(
                "{own:?} differs from {other:?} in row {}, which is of the same subset",
                first.line
            );
            self.faults.in_cell(row.line, &self.titles.cells[column], cause);
        }
        true
    }

    /// The next row, if it continues the subset.
    fn next_item(&mut self, first: &Record<'_>, last: &Record<'_>) -> Option<Record<'t>> {
        self.columns.exploded.as_ref()?;
        let row = self.rows.next()?;
        if self.continues(first, last, &row) {
            return Some(row);
        }
        self.ahead = Some(row);
        None
    }

    /// Adds a row's cells: those of its item, and the others if it is the subset's first.
    ///
    /// A subset without items has one row, so of several rows each is an item, even if it is empty.
    fn add_row(
        &self,
        subset: &mut Subset<'t>,
        row: &Record<'t>,
        items: &mut usize,
        is_only_row: bool,
    ) {
        let item = *items;
        let is_item =
            |column| self.is_of_item(column) || matches!(self.columns.uses[column], Use::Item);
        if let Some(steps) = &self.columns.exploded
            && (!is_only_row
                || (0..self.columns.uses.len())
                    .any(|column| is_item(column) && !text(row, column).is_empty()))
        {
            subset.tree.at(steps, item);
            *items += 1;
        }
        let is_due = |&column: &usize| row.line == subset.line || self.is_of_item(column);
        // Filled cells come first, since they decide which items there are.
        for is_filled in [true, false] {
            for (column, target) in self.columns.targets().filter(|(column, _)| is_due(column)) {
                if text(row, column).is_empty() != is_filled {
                    let cell =
                        SourceCell { conversion: target.conversion, ..self.cell(row, column) };
                    if let Err(cause) = place(&mut subset.tree, target, item, cell) {
                        self.faults.in_cell(row.line, &self.titles.cells[column], cause);
                    }
                }
            }
        }
        for (column, usage) in self.columns.uses.iter().enumerate() {
            if let Use::Qualified(qualified) = usage
                && is_due(&column)
                && !means_missing(text(row, column))
                && let Err(cause) =
                    qualified.place(&mut subset.tree, item, self.cell(row, column), self.numbers)
            {
                self.faults.no_room(row.line, &self.table.headings[column], &cause);
            }
        }
        let Some(date) = &self.columns.date else { return };
        if let Some(column) = self.columns_for(|it| matches!(it, Use::Timestamp)).find(is_due)
            && let Err(cause) = self.take_timestamp(&mut subset.tree, date, item, row, column)
        {
            self.faults.in_cell(
                row.line,
                &self.titles.cells[column],
                format_args!("{:?}: {cause}", text(row, column)),
            );
        }
        let element = |at: usize| self.whole(&subset.tree, date[at].as_ref()?, item);
        let time = || {
            let [hour, minute, second] = [3, 4, 5].map(|at| element(at).unwrap_or(0));
            let time = [element(0)?, element(1)?, element(2)?, hour, minute, second];
            days_from_1970(time[0], time[1], time[2])
                .filter(|_| hour < 24 && minute < 60 && second <= 60)
                .map(|_| time)
        };
        subset.time = subset.time.into_iter().chain(time()).min();
    }

    fn cell(&self, row: &Record<'t>, column: usize) -> SourceCell<'t> {
        let mut text = row.cells.get(column).cloned().unwrap_or_default();
        if self.table.is_csv() && unguard(&text) != text {
            text = unguard(&text).into_owned().into();
        }
        let heading = &self.table.headings[column];
        SourceCell {
            text,
            line: row.line,
            column: (&heading.label).into(),
            numbers: heading.numbers,
            conversion: None,
        }
    }

    /// The whole part of a date element that was given.
    fn whole(&self, tree: &CellTree<'_>, target: &Target<'_>, item: usize) -> Option<i64> {
        match tree.find(&target.steps, item).cell.as_ref()?.number(self.numbers) {
            Ok(Number::Exact(number)) => {
                Some(number.to_f64()).filter(|it| (0.0..1e4).contains(it)).map(|it| it as i64)
            }
            _ => None,
        }
    }

    /// Fills the date elements that the row leaves open. Those that it gives must agree.
    fn take_timestamp(
        &self,
        tree: &mut CellTree<'t>,
        date: &[Option<Target<'_>>; 6],
        item: usize,
        row: &Record<'_>,
        column: usize,
    ) -> Result<(), String> {
        let own = date.each_ref().map(|target| self.whole(tree, target.as_ref()?, item));
        if own[5] == Some(60) && own[..5].iter().all(Option::is_some) {
            // A timestamp shows this as the next minute, and the columns are complete.
            return Ok(());
        }
        let (written, format) = (text(row, column), &self.table.time_format);
        // A spreadsheet may have rewritten a column that adds nothing.
        let adds_nothing = (0..5).all(|at| date[at].is_none() || own[at].is_some());
        let time = match DateTime::parse(written) {
            Ok(time) if format.is_plain() => time,
            Err(_) if adds_nothing && format.offset == UtcOffset::default() => return Ok(()),
            _ if means_missing(written) => return Ok(()),
            _ => match format.parse(written) {
                Ok((time, is_century_guessed)) => {
                    if is_century_guessed {
                        let [year, month, day, ..] = time.elements;
                        self.faults.warn(row.line, &format!(
                            "the year has two digits, and the date is taken as {year}-{month:02}-{day:02}"
                        ));
                    }
                    time
                }
                Err(TimeFault::Order(_)) if self.has_asked_for_order.replace(true) => return Ok(()),
                Err(TimeFault::Order(cause)) => return Err(cause),
                Err(TimeFault::Other(cause)) => return Err(cause.into()),
            },
        };
        // Some counts of seconds from 1970 also read as an hour of an earlier century.
        if time.elements[0] < 1900
            && written.len() == 10
            && written.bytes().all(|it| it.is_ascii_digit())
        {
            let cause = format!("{written} is taken as {time}, and not as seconds from 1970");
            self.faults.warn(row.line, &cause);
        }
        let cell = |value: i64, microsecond| {
            let value = Decimal::new(value * 1_000_000 + microsecond, 6);
            SourceCell::of_number(value, row.line, (&*self.titles.cells[column]).into())
        };
        let precise = self.columns.precise_second.as_ref();
        // A timestamp shows 004007 where there is one, whatever the whole second beside it.
        let is_precise =
            precise.and_then(|it| self.whole(tree, it, item)) == Some(time.elements[5]);
        if let Some(target) = precise.filter(|_| time.has_second) {
            tree.at(&target.steps, item)
                .cell
                .get_or_insert(cell(time.elements[5], time.microsecond));
        }
        for (at, (target, value)) in date.iter().zip(time.elements).enumerate() {
            let Some(target) = target else {
                if value != 0 {
                    self.faults.warn(
                        row.line,
                        "the timestamp is finer than the sequence's date, and is cut short",
                    );
                }
                continue;
            };
            let has_cell =
                tree.find(&target.steps, item).cell.as_ref().map(|it| means_missing(&it.text));
            match (own[at], has_cell) {
                _ if at == 5 && (!time.has_second || is_precise) && has_cell.is_some() => {}
                (Some(own), _) if own != value => {
                    return Err(format!(
                        "the row's {} is {own}; change both, or remove one column",
                        target.part.name
                    ));
                }
                // A timestamp shows a missing second as 0.
                (_, Some(true)) if at == 5 && value == 0 && own[4].is_some() => {}
                (_, Some(false)) => {}
                _ => {
                    let has_fraction = matches!(target.part.kind, PartKind::Value(leaf) if at == 5 && leaf.coding.scale > 0);
                    let microsecond = i64::from(has_fraction) * time.microsecond;
                    tree.at(&target.steps, item).cell = Some(cell(value, microsecond));
                }
            }
        }
        Ok(())
    }
}

impl<'t> Iterator for Subsets<'_, 't> {
    type Item = Subset<'t>;

    fn next(&mut self) -> Option<Subset<'t>> {
        let first = self.ahead.take().or_else(|| self.rows.next())?;
        let (mut subset, mut items) =
            (Subset { tree: CellTree::default(), line: first.line, time: None }, 0);
        let mut next = self.next_item(&first, &first);
        self.add_row(&mut subset, &first, &mut items, next.is_none());
        while let Some(row) = next {
            self.add_row(&mut subset, &row, &mut items, false);
            next = self.next_item(&first, &row);
        }
        Some(subset)
    }
}

fn place<'t>(
    tree: &mut CellTree<'t>,
    Target { steps, part, .. }: &Target<'_>,
    item: usize,
    cell: SourceCell<'t>,
) -> Result<(), String> {
    let is_text = matches!(part.kind, PartKind::Value(leaf) if leaf.kind == Kind::Text);
    let needs_json = steps.contains(&TreeStep::Each) || !matches!(part.kind, PartKind::Value(_));
    let is_optional_array = steps.last() == Some(&TreeStep::Optional)
        && cell.text.starts_with('[')
        && (!is_text || Json::parse(&cell.text).is_ok());
    if !needs_json && !is_optional_array {
        if !cell.text.is_empty() || tree.has_items(steps, item) {
            tree.at(steps, item).cell = Some(cell);
        }
        return Ok(());
    }
    let json = match cell.text.as_bytes() {
        _ if means_missing(&cell.text) => return Ok(()),
        [b'[' | b'{', ..] => Json::parse(&cell.text)?,
        _ if part.is_list() => return Err(format!("{:?}: {}", cell.text, hints::for_array(part))),
        _ => Json::Text(cell.text.to_string()),
    };
    tree.take_json(
        steps,
        item,
        part,
        &json,
        &SourceCell { text: "".into(), numbers: Some(Numbers::PLAIN), ..cell },
    )
}
