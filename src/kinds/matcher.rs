//! Matching the rows of a kind to one template. What is left for each subset is a [`Lookup`].
//!
//! [`Lookup`]: crate::lookup::Lookup

use std::collections::HashMap;
use std::ops::Range;

use bufr_runtime::layout::{BodyId, LeafId};
use bufr_runtime::typed::binding::Binding;
use bufr_tables_core::kinds::{Condition, Function, KindRow, ValueType};
use bufr_tables_core::model::Length;
use bufr_tables_core::selector::{
    Alternative, Finder, HEADER, Key, Match, Naming, Part, PartKind, Path, Selector, Shape, leaf_of,
};
use bufr_tables_core::sorting;
use bufr_tables_core::{Kind, KindColumn};

use crate::Header;
use crate::lookup::{Column, Input, Probe, RowParts, Way};
use crate::templates::Template;

/// The fields of a header that a kind's conditions look at. With a template, it settles a match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct HeaderKey([Option<u16>; HEADER.len()]);

impl HeaderKey {
    #[inline]
    pub fn new(kind: &Kind, header: &Header<'_>) -> Self {
        let mut key = Self::default();
        kind.header_fields().iter().for_each(|&field| key.0[field] = HEADER[field].1(header));
        key
    }

    fn meets(&self, condition: &Condition) -> bool {
        let Condition::Header { field, ranges, is_negated } = condition else { return true };
        self.0[*field].is_some_and(|own| ranges.iter().any(|it| it.contains(&own))) != *is_negated
    }
}

/// False if the header alone tells that the message is of another kind.
#[inline]
pub(crate) fn may_take(kind: &Kind, header: &HeaderKey) -> bool {
    kind.message_rows().iter().any(|row| row.conditions.iter().all(|it| header.meets(it)))
}

/// What has been made for each template and header. Files have long runs of one.
#[derive(Debug)]
pub(crate) struct PlanCache<T> {
    plans: Vec<((u64, HeaderKey), T)>,
    by_key: HashMap<(u64, HeaderKey), usize>,
    last: usize,
}

impl<T> Default for PlanCache<T> {
    fn default() -> Self {
        Self { plans: Vec::new(), by_key: HashMap::new(), last: 0 }
    }
}

impl<T> PlanCache<T> {
    /// It starts again when it holds more than this.
    const MOST: usize = 1024;

    #[inline]
    pub fn get_or_make<E>(
        &mut self,
        template: &Template,
        header: HeaderKey,
        make: impl FnOnce() -> Result<T, E>,
    ) -> Result<&T, E> {
        let key = (template.serial, header);
        if self.plans.get(self.last).is_none_or(|(last, _)| *last != key) {
            self.last = match self.by_key.get(&key) {
                Some(&index) => index,
                None => {
                    let plan = make()?;
                    if self.plans.len() > Self::MOST {
                        *self = Self::default();
                    }
                    self.by_key.insert(key, self.plans.len());
                    self.plans.push((key, plan));
                    self.plans.len() - 1
                }
            };
        }
        Ok(&self.plans[self.last].1)
    }
}

pub(crate) struct Matcher<'a> {
    header: HeaderKey,
    /// For descriptors and mnemonics.
    unnamed: Finder<'a>,
    /// For the names of fields, which take long to work out; empty if no selector has one.
    named: Finder<'a>,
    has_mnemonics: bool,
    leaf_count: LeafId,
    pub rows: RowParts,
}

impl Matcher<'_> {
    /// Calls `then` if the template and header are of the kind. `others` are further selectors
    /// that it will be asked for.
    pub fn with<'s, T>(
        kind: &'s Kind,
        others: impl Iterator<Item = &'s Selector>,
        template: &Template,
        header: HeaderKey,
        then: impl FnOnce(&Matcher<'_>) -> T,
    ) -> Option<T> {
        let (tables, layout) = (&template.tables, &template.layout);
        let mut selectors = kind.all_rows().flat_map(KindRow::selectors).chain(others);
        let named = selectors.any(|it| it.paths().any(needs_names)).then(|| {
            let shape =
                Shape::of_message(tables, &template.descriptors().collect::<Vec<_>>(), layout);
            shape.parts(Binding::natural(layout).members())
        });
        let unnamed = Part::unnamed(tables, layout);
        let mut matcher = Matcher {
            header,
            unnamed: Finder::new(&unnamed, tables),
            named: Finder::new(named.as_deref().unwrap_or_default(), tables),
            leaf_count: layout.leaves().len() as LeafId,
            has_mnemonics: template.embedded.is_some(),
            rows: RowParts::default(),
        };
        kind.message_rows().iter().find(|row| matcher.applies(row))?;
        let sources = kind.row_rows().iter().filter(|row| matcher.applies(row));
        let mut parts =
            sources.flat_map(|row| &row.source).map(|it| matcher.row_parts(&it.arguments[0]));
        matcher.rows =
            parts.find(|it| !it.lists.is_empty() || !it.spans.is_empty()).unwrap_or_default();
        // The dates of a row are those of its item, if it has any.
        let first = matcher.rows.lists.first().copied();
        let is_first =
            |path: &&Path<'_>| path.last().is_some_and(|it| it.is_list() && Some(it.id) == first);
        let lists = matcher.unnamed.paths.iter().find(is_first).into_iter().flatten();
        matcher.unnamed.exploded = lists.copied().filter(|it| it.is_list()).collect();
        Some(then(&matcher))
    }
}

impl<'a> Matcher<'a> {
    fn applies(&self, row: &KindRow) -> bool {
        let holds = |condition: &Condition| match condition {
            Condition::Has { selector, is_negated } => {
                selector.alternatives.iter().any(|it| !self.matches(it).1.is_empty()) != *is_negated
            }
            Condition::Header { .. } => true,
        };
        row.conditions.iter().all(|it| self.header.meets(it)) && row.conditions.iter().all(holds)
    }

    fn matches<'f>(&'f self, alternative: &'f Alternative) -> (&'f Finder<'a>, Vec<Match<'f, 'a>>) {
        let finder = if needs_names(alternative) { &self.named } else { &self.unnamed };
        let has_mnemonic = alternative.steps.iter().any(|step| step.key.is_mnemonic());
        if has_mnemonic && !self.has_mnemonics {
            return (finder, Vec::new());
        }
        let mut matches =
            finder.bind(alternative, Naming::Any).map(|it| it.matches).unwrap_or_default();
        sorting::sort_by_key(&mut matches, |it| it.order);
        (finder, matches)
    }

    /// A match in a replication makes a row of each item. Outside any, a group is a row, and a
    /// qualifier such as a channel's number starts one that lasts until the next.
    fn row_parts(&self, selector: &Selector) -> RowParts {
        let mut rows = RowParts::default();
        let mut starts: Vec<Range<LeafId>> = Vec::new();
        let ranked = |alternative| {
            let matches = self.matches(alternative).1.into_iter().zip(1..);
            matches.filter(|it| alternative.rank.is_none_or(|rank| rank == it.1)).map(|it| it.0)
        };
        for Match { path, .. } in selector.alternatives.iter().flat_map(ranked) {
            let is_many = |it: &&Part| matches!(it.kind, PartKind::List(length, _) if length != Length::Optional);
            let (end, is_value) = (path[path.len() - 1], leaf_of(path).is_some());
            match path.iter().rposition(is_many) {
                Some(list) if is_value || list + 2 >= path.len() => {
                    rows.lists.push(path[list].id);
                    rows.outer_lists
                        .extend(path[..list].iter().filter(|it| it.is_list()).map(|it| it.id));
                }
                _ if !is_value => rows.spans.push(leaves_of(end)),
                _ if (1..=9).contains(&end.descriptor.x()) => {
                    let around = path.iter().rev().nth(1).map(|&record| leaves_of(record).end);
                    starts.push(end.id..around.unwrap_or(self.leaf_count));
                }
                _ => {}
            }
        }
        sorting::sort(&mut rows.lists);
        rows.lists.dedup();
        rows.lists.retain(|list| !rows.outer_lists.contains(list));
        sorting::sort_by_key(&mut starts, |span| span.start);
        starts.dedup();
        let nexts = starts.iter().skip(1).map(|next| next.start).chain([LeafId::MAX]);
        rows.spans
            .extend(starts.iter().zip(nexts).map(|(span, next)| span.start..span.end.min(next)));
        rows.spans.retain(|span| !span.is_empty());
        rows
    }

    /// Which of the lists and spans that are rows a value stands in.
    fn row_part_of(&self, path: &[&Part]) -> Option<usize> {
        let RowParts { lists, spans, .. } = &self.rows;
        let is_around = |&list: &BodyId| path.iter().any(|it| it.is_list() && it.id == list);
        let first = lists.iter().position(is_around);
        first.or_else(|| {
            Some(lists.len() + spans.iter().position(|it| it.contains(&path[path.len() - 1].id))?)
        })
    }

    /// The observations that a selector finds, in `unit`. Where rows have their own, only those count.
    pub fn input(&self, selector: &Selector, unit: Option<&str>, is_within_row: bool) -> Input {
        let mut probes = Vec::new();
        for (preference, alternative) in (0..u8::MAX).zip(&selector.alternatives) {
            let unit = unit.map(str::to_owned).or(alternative.unit.clone());
            let alternative = Alternative { unit, ..alternative.clone() };
            let (finder, matches) = self.matches(&alternative);
            for found in &matches {
                let Some(mut probe) = Probe::of(found, alternative.rank) else { continue };
                probe.tests.extend(finder.observation_tests(found));
                probe.preference = preference;
                probes.push((self.row_part_of(found.path), probe));
            }
        }
        let RowParts { lists, spans, .. } = &self.rows;
        let has_own = |part: usize| probes.iter().any(|it| it.0 == Some(part));
        let is_in_all = (0..lists.len() + spans.len()).all(has_own);
        if !(lists.is_empty() && spans.is_empty()) && (is_within_row || is_in_all) {
            probes.retain(|it| it.0.is_some());
        }
        Input(probes.into_iter().map(|it| it.1).collect())
    }

    /// The ways to a column that the template has, and the place of each among the column's rows.
    pub fn column(&self, column: &KindColumn) -> (Column, Vec<usize>) {
        let rows = column.ways.iter().enumerate().filter(|(_, row)| self.applies(row));
        rows.filter_map(|(at, row)| Some((self.way(row, column)?, at))).unzip()
    }

    fn way(&self, row: &KindRow, column: &KindColumn) -> Option<Way> {
        let source = row.source.as_ref()?;
        let (function, unit) = (source.function, column.unit());
        let input = |(at, selector)| {
            self.input(selector, function.unit_of_argument(at, unit), row.is_within_row)
        };
        let mut inputs: Vec<Input> = source.arguments.iter().enumerate().map(input).collect();
        let needed = match function {
            Function::Time => return Way::time(&self.unnamed, inputs.pop().unwrap_or_default()),
            Function::LaunchTime => return Way::launch_time(&self.unnamed),
            Function::WigosId => return Way::wigos_id(&self.unnamed),
            Function::Sum | Function::Longitude => 1,
            _ => inputs.len(),
        };
        let is_complete = inputs[..needed].iter().all(|input| !input.0.is_empty());
        inputs.resize_with(inputs.len().max(1), Input::default);
        // A name, a local descriptor or an operator may give what the column's type cannot hold.
        let mut leaves = inputs[0].0.iter().flat_map(Probe::value_leaves);
        let function = match column.value_type {
            _ if function != Function::Value => function,
            ValueType::Integer if leaves.any(|it| it.coding.scale != 0) => Function::Integer,
            ValueType::Code(table) if leaves.any(|it| it.descriptor != table) => Function::Figure,
            _ => function,
        };
        is_complete.then(|| Way { function, inputs, figures: source.figures.clone() })
    }
}

fn needs_names(alternative: &Alternative) -> bool {
    alternative.steps.iter().map(|step| &step.key).any(Key::may_be_field_name)
}

fn leaves_of(part: &Part) -> Range<LeafId> {
    match &part.kind {
        PartKind::Value(_) => part.id..part.id + 1,
        PartKind::List(_, item) => leaves_of(item),
        PartKind::Record(fields) => {
            let own = fields.iter().map(leaves_of).filter(|it| !it.is_empty());
            own.reduce(|all, it| all.start.min(it.start)..all.end.max(it.end)).unwrap_or(0..0)
        }
    }
}
