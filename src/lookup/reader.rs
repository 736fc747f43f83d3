//! Reading the values that a trace has found, row by row.

use std::fmt::Write as _;
use std::ops::Range;

use bufr_runtime::layout::{Kind, LeafId};
use bufr_tables_core::selector::{Test, period};
use bufr_tables_core::units::Conversion;

use super::trace::{Hit, InForce, NONE, Trace};
use super::{Lookup, Probe};
use crate::untyped::{Data, Value};
use crate::{Decimal, Descriptor, Header};

/// The value of a column in one row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell {
    Missing,
    Exact(Decimal),
    Float(f64),
    /// See [`Reader::text`].
    Text(u32, u32),
    /// Microseconds from 1970, in UTC.
    Time(i64),
}

impl Cell {
    #[inline]
    pub fn converted(self, conversion: Conversion) -> Option<f64> {
        match self {
            Self::Exact(number) => Some(conversion.apply(number)),
            other => other.to_f64().map(|number| conversion.apply_to_f64(number)),
        }
    }

    #[inline]
    pub fn to_f64(self) -> Option<f64> {
        match self {
            Self::Exact(number) => Some(number.to_f64()),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }
}

impl Probe {
    #[inline(always)]
    fn cell(&self, number: Decimal) -> Cell {
        match self.conversion {
            Conversion::NONE => Cell::Exact(number),
            conversion => Cell::Float(conversion.apply(number)),
        }
    }
}

/// What an input has got so far.
#[derive(Clone, Copy, Debug)]
pub(super) struct Got {
    pub cell: Cell,
    pub probe: u32,
    preference: u8,
}

const NOTHING: Got = Got { cell: Cell::Missing, probe: NONE, preference: u8::MAX };

/// The memory of a [`Reader`], to be used again.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    trace: Trace,
    /// The inputs of the subset, then of each scope on the way to the current row.
    pub(super) got: Vec<Got>,
    /// Those scopes, each with the length of `text` after it.
    loaded: Vec<(u32, usize)>,
    /// The values of the inputs that are lists, each with its input.
    pub(super) listed: Vec<(usize, Cell)>,
    cells: Vec<Cell>,
    /// For each cell, the way that gave it.
    ways: Vec<usize>,
    pub(super) text: String,
}

pub(crate) struct Reader<'a> {
    pub(super) lookup: &'a Lookup,
    data: &'a Data<'a>,
    pub(super) header: &'a Header<'a>,
    pub(super) scratch: &'a mut Scratch,
    subset: Option<u32>,
    /// The scope last asked for by its position.
    last_found: usize,
}

impl Lookup {
    /// `data` must have the template that this was made for.
    pub fn reader<'a>(
        &'a self,
        data: &'a Data<'a>,
        header: &'a Header<'a>,
        scratch: &'a mut Scratch,
    ) -> Reader<'a> {
        Reader { lookup: self, data, header, scratch, subset: None, last_found: 0 }
    }
}

impl<'a> Reader<'a> {
    fn trace(&mut self, subset: u32) {
        let source = self.data.source;
        if self.subset.replace(subset).is_none() || !source.index.is_compressed() {
            let layout = &self.data.template.layout;
            self.scratch.trace.record(self.lookup, source, layout, subset as usize);
        }
    }

    /// Turns to a subset, whose own values [`cells`](Self::cells) then gives.
    pub fn begin(&mut self, subset: u32) {
        if self.subset == Some(subset) {
            return;
        }
        self.trace(subset);
        let (columns, scratch) = (self.lookup.columns.len(), &mut *self.scratch);
        scratch.text.clear();
        scratch.listed.clear();
        scratch.loaded.clear();
        scratch.got.clear();
        scratch.got.resize(self.lookup.inputs.len(), NOTHING);
        scratch.cells.resize(columns, Cell::Missing);
        scratch.ways.resize(columns, 0);
        self.take_hits(0, 0);
        (0..columns).for_each(|column| self.work_out(column, 0));
        self.scratch.loaded.push((0, self.scratch.text.len()));
        self.last_found = 0;
    }

    /// Calls `row` with each row of the subset and its number. A subset without any has one row.
    pub fn each_row(&mut self, subset: u32, mut row: impl FnMut(&Self, Option<u32>)) {
        self.begin(subset);
        let mut count = 0;
        for scope in 1..self.scratch.trace.scopes.len() {
            if self.scratch.trace.scopes[scope].is_row {
                self.enter(scope as u32);
                count += 1;
                row(self, Some(count));
            }
        }
        if count == 0 {
            row(self, None);
        }
    }

    /// Turns to the next item that starts at `position` inside `depth` replications of rows.
    #[cfg(feature = "arrow")]
    pub fn enter_item(&mut self, depth: u32, position: u32) {
        let scopes = &self.scratch.trace.scopes;
        let is_it = |&at: &usize| scopes[at].depth == depth && scopes[at].position == position;
        let found = (self.last_found..scopes.len()).find(is_it).filter(|_| depth > 0);
        self.last_found = found.unwrap_or(self.last_found);
        self.enter(found.unwrap_or(0) as u32);
    }

    fn enter(&mut self, scope: u32) {
        let first = self.load(scope);
        self.lookup.row_columns.iter().for_each(|&column| self.work_out(column, first));
    }

    /// Reads the inputs of a scope over those around it, and gives the place of the first.
    fn load(&mut self, scope: u32) -> usize {
        let own = self.scratch.trace.scopes[scope as usize];
        let (depth, inputs) = (own.depth as usize, self.lookup.inputs.len());
        match self.scratch.loaded.get(depth) {
            Some(&(loaded, text)) if loaded == scope => {
                self.scratch.loaded.truncate(depth + 1);
                self.scratch.got.truncate((depth + 1) * inputs);
                self.scratch.text.truncate(text);
            }
            _ => {
                let outer = self.load(own.parent);
                self.scratch.got.extend_from_within(outer..);
                // An item's own value goes before any from around it.
                self.scratch.got[depth * inputs..]
                    .iter_mut()
                    .for_each(|it| it.preference = u8::MAX);
                self.take_hits(scope, depth * inputs);
                self.scratch.loaded.push((scope, self.scratch.text.len()));
            }
        }
        depth * inputs
    }

    fn take_hits(&mut self, scope: u32, first: usize) {
        let mut next = self.scratch.trace.scopes[scope as usize].first_hit;
        while let Some(&hit) = self.scratch.trace.hits.get(next as usize) {
            next = hit.next;
            let plan = &self.lookup.probes[hit.probe as usize];
            let (input, preference) = (plan.input, plan.probe.preference);
            if preference >= self.scratch.got[first + input].preference {
                continue;
            }
            let (probe, is_list) = (&plan.probe, self.lookup.inputs[input].is_list);
            if !is_list && probe.attached.is_none() && probe.leaf.kind != Kind::Text {
                // Most numbers are missing, which takes less time to see than their qualifiers.
                let number = self.number(probe, hit);
                if let Some(number) = number.filter(|_| probe.tests.is_empty() || self.passes(hit))
                {
                    let cell = probe.cell(number);
                    self.scratch.got[first + input] = Got { cell, probe: hit.probe, preference };
                }
            } else if self.passes(hit) {
                match self.read(probe, hit) {
                    cell if is_list => self.scratch.listed.push((input, cell)),
                    Cell::Missing => {}
                    cell => {
                        self.scratch.got[first + input] = Got { cell, probe: hit.probe, preference }
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn work_out(&mut self, column: usize, first: usize) {
        for (way, plan) in self.lookup.columns[column].iter().enumerate() {
            let cell = self.derive(plan, first);
            if !matches!(cell, Cell::Missing) {
                (self.scratch.cells[column], self.scratch.ways[column]) = (cell, way);
                return;
            }
        }
        self.scratch.cells[column] = Cell::Missing;
    }

    /// The current row.
    #[inline]
    pub fn cells(&self) -> &[Cell] {
        &self.scratch.cells
    }

    #[inline]
    pub fn text(&self, start: u32, end: u32) -> &str {
        &self.scratch.text[start as usize..end as usize]
    }

    /// The way that filled a cell of the current row, and the elements that it took.
    pub fn source_of(&self, column: usize) -> Option<(usize, impl Iterator<Item = Descriptor>)> {
        let way =
            Some(self.scratch.ways[column]).filter(|_| self.cells()[column] != Cell::Missing)?;
        let got = &self.scratch.got[self.scratch.got.len() - self.lookup.inputs.len()..];
        let probes = got[self.lookup.columns[column][way].inputs.clone()].iter();
        let plans = probes.filter_map(|it| self.lookup.probes.get(it.probe as usize));
        Some((way, plans.map(|plan| plan.probe.leaf.descriptor)))
    }

    /// An element of the column that has a value in this subset, under qualifiers that do not pass.
    pub fn disqualified(&mut self, column: usize) -> Option<Descriptor> {
        let ways = &self.lookup.columns[column];
        let inputs = ways.first()?.inputs.start..ways.last()?.inputs.end;
        (0..self.scratch.trace.hits.len()).find_map(|at| {
            let hit = self.scratch.trace.hits[at];
            let plan = &self.lookup.probes[hit.probe as usize];
            let is_own = inputs.contains(&plan.input);
            if let (true, Some((attached, _))) = (is_own, &plan.probe.attached) {
                let any =
                    Probe { attached: Some((attached.clone(), Vec::new())), ..plan.probe.clone() };
                return self
                    .attachments(&any, hit)
                    .find(|it| !it.is_missing())
                    .map(Value::descriptor);
            }
            let is_refused = is_own && !self.passes(hit);
            (is_refused && self.read(&plan.probe, hit) != Cell::Missing)
                .then_some(plan.probe.leaf.descriptor)
        })
    }

    /// The index among the subset's values of each that a probe finds, missing or not, in order.
    pub fn indexes(&mut self, subset: u32) -> Vec<u32> {
        self.trace(subset);
        let mut indexes = Vec::new();
        for &hit in self.scratch.trace.hits.iter().filter(|&&hit| self.passes(hit)) {
            match &self.lookup.probes[hit.probe as usize].probe {
                Probe { attached: None, .. } => indexes.push(hit.index),
                probe => indexes.extend(self.attachments(probe, hit).map(|it| it.index() as u32)),
            }
        }
        indexes.sort_unstable();
        indexes.dedup();
        indexes
    }

    #[inline]
    fn passes(&self, hit: Hit) -> bool {
        let tests = &self.lookup.probes[hit.probe as usize].probe.tests;
        let in_force = &self.scratch.trace.in_force[hit.first_in_force as usize..];
        tests.iter().zip(in_force).all(|(test, &InForce { latest, before, .. })| {
            let value = self.qualifier(test, latest);
            if !test.is_period {
                return test.passes(value);
            }
            let element = |id| self.data.template.layout.leaf(id).descriptor;
            let before = (before.0 != NONE)
                .then(|| (self.qualifier(test, before), element(before.0) == element(latest.0)));
            test.passes(period(before, value))
        })
    }

    #[inline(always)]
    fn qualifier(&self, test: &Test, (id, position): (LeafId, u32)) -> Option<f64> {
        let (leaf, source) =
            (self.data.template.layout.leaves().get(id as usize)?, self.data.source);
        let number = source.decimal(source.slot(leaf, position), self.subset?)?;
        Some(test.in_its_unit(leaf.descriptor, number))
    }

    #[inline(always)]
    fn number(&self, probe: &Probe, hit: Hit) -> Option<Decimal> {
        let source = self.data.source;
        source.decimal(source.slot(&probe.leaf, hit.position), self.subset.unwrap_or(0))
    }

    fn read(&mut self, probe: &Probe, hit: Hit) -> Cell {
        let (source, subset) = (self.data.source, self.subset.unwrap_or(0));
        let (number, text) = match probe {
            Probe { attached: Some(_), .. } => {
                let value = self.attachments(probe, hit).find(|value| !value.is_missing());
                (value.and_then(Value::decimal), value.and_then(Value::text))
            }
            Probe { leaf, .. } if leaf.kind == Kind::Text => {
                (None, source.text(hit.position, leaf.coding.width, subset))
            }
            _ => (self.number(probe, hit), None),
        };
        match (number, text) {
            (Some(number), _) => probe.cell(number),
            (_, Some(text)) => self.add_text(|out| _ = write!(out, "{text}")),
            _ => Cell::Missing,
        }
    }

    /// A text that is blank is missing.
    pub(super) fn add_text(&mut self, write: impl FnOnce(&mut String)) -> Cell {
        let start = self.scratch.text.len();
        write(&mut self.scratch.text);
        match self.scratch.text.len() {
            end if end == start => Cell::Missing,
            end => Cell::Text(start as u32, end as u32),
        }
    }

    pub(super) fn range(start: u32, end: u32) -> Range<usize> {
        start as usize..end as usize
    }

    /// What is attached to the element of a hit, as far as the probe asks for it.
    fn attachments<'p>(
        &self,
        probe: &'p Probe,
        hit: Hit,
    ) -> impl Iterator<Item = Value<'a>> + use<'a, 'p> {
        let subset = self.subset.and_then(|subset| self.data.subset(subset as usize));
        let element = subset.and_then(|subset| subset.values().nth(hit.index as usize));
        element.into_iter().zip(&probe.attached).flat_map(|(element, (attached, tests))| {
            let is_wanted = move |value: &Value<'_>| {
                attached.leaves.iter().any(|leaf| leaf.descriptor == value.descriptor())
                    && tests.iter().all(|test| test.passes(qualifier_of(*value, test)))
            };
            let (skipped, taken) = attached.index.map_or((0, usize::MAX), |it| (it as usize, 1));
            element.attachments().filter(is_wanted).skip(skipped).take(taken)
        })
    }
}

fn qualifier_of(value: Value<'_>, test: &Test) -> Option<f64> {
    let in_force = test.elements.iter().filter_map(|&(element, _)| value.qualifier(element));
    let latest = in_force.max_by_key(|qualifier| qualifier.index())?;
    let number = test.in_its_unit(latest.descriptor(), latest.decimal()?);
    Some(if test.is_period { number.abs() } else { number })
}
