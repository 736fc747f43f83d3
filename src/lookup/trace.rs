//! One pass through a subset, which notes where the candidates and their qualifiers stand. It
//! reads no value, so in compressed data it holds for all subsets.

use std::ops::Range;

use bufr_runtime::index::{Runs, Source};
use bufr_runtime::layout::{BodyId, Layout, Leaf, LeafId};

use super::{Duty, Lookup};

/// No hit, scope or leaf.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Trace {
    pub hits: Vec<Hit>,
    /// For each hit, the qualifier of each of its tests.
    pub in_force: Vec<InForce>,
    /// The subset first, then the rest in wire order.
    pub scopes: Vec<Scope>,
    latest: Vec<InForce>,
    /// For ranks: how often each counter's element has been met.
    met: Vec<u32>,
    open_lists: Vec<OpenList>,
}

/// One value that a probe has found.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    pub probe: u32,
    pub position: u32,
    /// Its index among the subset's values.
    pub index: u32,
    pub first_in_force: u32,
    /// The next hit of its scope.
    pub next: u32,
}

/// The latest value of a qualifier.
#[derive(Clone, Copy, Debug)]
pub(super) struct InForce {
    pub latest: (LeafId, u32),
    /// The value before it, if the two are neighbours.
    pub before: (LeafId, u32),
    index: u32,
}

/// The subset, a row, or an item that has rows inside it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    pub parent: u32,
    pub depth: u32,
    pub is_row: bool,
    /// That of its first value.
    pub position: u32,
    pub first_hit: u32,
    last_hit: u32,
}

#[derive(Clone, Copy, Debug)]
struct OpenList {
    body: BodyId,
    /// How many of its items have begun.
    rounds: u32,
    has_scopes: bool,
    /// The scope that it stands in.
    scope: u32,
}

struct Tracer<'a> {
    lookup: &'a Lookup,
    trace: &'a mut Trace,
    is_compressed: bool,
    values: u32,
    scope: u32,
    /// The first leaf and the end of the span that is open.
    span: Option<(LeafId, LeafId)>,
    /// How many scopes have their position.
    placed: usize,
    /// Whether a span is open or a scope lacks its position: one test for both on each value.
    is_watching: bool,
}

impl Trace {
    pub fn record(&mut self, lookup: &Lookup, source: Source<'_>, layout: &Layout, subset: usize) {
        self.hits.clear();
        self.in_force.clear();
        self.scopes.clear();
        self.scopes.push(Scope::new(NONE, 0, false));
        self.latest.clear();
        let unset = InForce { latest: (NONE, 0), before: (NONE, 0), index: 0 };
        self.latest.resize(lookup.qualifiers.len(), unset);
        self.met.clear();
        let mut tracer = Tracer {
            lookup,
            trace: self,
            is_compressed: source.index.is_compressed(),
            values: 0,
            scope: 0,
            span: None,
            placed: 1,
            is_watching: false,
        };
        source.runs_of(layout, subset, &mut tracer);
    }

    /// Whether this occurrence is in the probe's items and has its rank.
    fn counts(&mut self, lookup: &Lookup, probe: u32) -> bool {
        let plan = &lookup.probes[probe as usize];
        let is_in_item = |&(body, item): &(BodyId, u32)| {
            self.open_lists.iter().any(|list| list.body == body && list.rounds == item + 1)
        };
        plan.probe.items.iter().all(is_in_item)
            && plan.probe.rank.is_none_or(|rank| {
                self.met.resize(lookup.probes.len(), 0);
                self.met[plan.counter] += 1;
                self.met[plan.counter] == rank
            })
    }
}

impl Scope {
    fn new(parent: u32, depth: u32, is_row: bool) -> Self {
        Self { parent, depth, is_row, position: NONE, first_hit: NONE, last_hit: NONE }
    }
}

impl Tracer<'_> {
    fn open(&mut self, parent: u32, is_row: bool) {
        let scopes = &mut self.trace.scopes;
        scopes.push(Scope::new(parent, scopes[parent as usize].depth + 1, is_row));
        (self.scope, self.is_watching) = (scopes.len() as u32 - 1, true);
    }

    fn watch(&mut self, id: LeafId, position: u32) {
        let scopes = &mut self.trace.scopes;
        scopes[self.placed..].iter_mut().for_each(|scope| scope.position = position);
        self.placed = scopes.len();
        if self.span.take_if(|&mut (first, end)| id <= first || id >= end).is_some() {
            self.scope = scopes[self.scope as usize].parent;
        }
        self.is_watching = self.span.is_some();
    }

    #[inline(always)]
    fn attend(&mut self, id: LeafId, duty: Duty, position: u32, index: u32) {
        let trace = &mut *self.trace;
        match duty {
            Duty::OpenSpan { end } => {
                self.open(self.scope, true);
                self.span = Some((id, end));
            }
            Duty::SetQualifier { qualifier, has_associated } => {
                let own = &mut trace.latest[qualifier as usize];
                let is_neighbour = own.index + 1 + u32::from(has_associated) == index;
                let before = if is_neighbour { own.latest } else { (NONE, 0) };
                *own = InForce { latest: (id, position), before, index };
            }
            Duty::KeepQualifier(qualifier) => trace.in_force.push(trace.latest[qualifier as usize]),
            Duty::Probe { probe, tests, is_limited } => {
                let first_in_force = trace.in_force.len() as u32 - tests;
                if is_limited && !trace.counts(self.lookup, probe) {
                    return trace.in_force.truncate(first_in_force as usize);
                }
                let hit = trace.hits.len() as u32;
                trace.hits.push(Hit { probe, position, index, first_in_force, next: NONE });
                let scope = &mut trace.scopes[self.scope as usize];
                match std::mem::replace(&mut scope.last_hit, hit) {
                    NONE => scope.first_hit = hit,
                    last => trace.hits[last as usize].next = hit,
                }
            }
        }
    }
}

impl Runs for Tracer<'_> {
    const TAKES_EACH_ROUND: bool = true;

    #[inline(always)]
    fn run(&mut self, leaves: Range<LeafId>, start: u32, _: u32) {
        let (lookup, is_compressed) = (self.lookup, self.is_compressed);
        let first = lookup.by_leaf[leaves.start as usize];
        let position = |id: LeafId| match is_compressed {
            true => start + (id - leaves.start),
            false => start + lookup.by_leaf[id as usize].bit.wrapping_sub(first.bit),
        };
        let duties = lookup.duties[first.first_duty as usize..].iter();
        let mut unwatched = leaves.start;
        for &(id, duty) in duties.take_while(|it| it.0 < leaves.end) {
            if self.is_watching {
                (unwatched..=id).for_each(|id| self.watch(id, position(id)));
            }
            unwatched = id + 1;
            self.attend(id, duty, position(id), self.values + (id - leaves.start));
        }
        if self.is_watching {
            (unwatched..leaves.end).for_each(|id| self.watch(id, position(id)));
        }
        self.values += leaves.end - leaves.start;
    }

    fn single(&mut self, _: &Leaf, position: u32) {
        if self.is_watching {
            self.watch(NONE, position);
        }
        self.values += 1;
    }

    #[inline]
    fn begin(&mut self, body: BodyId) {
        let rows = &self.lookup.rows;
        let has_scopes = rows.lists.contains(&body) || rows.outer_lists.contains(&body);
        if has_scopes && self.span.take().is_some() {
            self.scope = self.trace.scopes[self.scope as usize].parent;
        }
        self.trace.open_lists.push(OpenList { body, rounds: 0, has_scopes, scope: self.scope });
    }

    #[inline]
    fn round(&mut self) {
        let Some(list) = self.trace.open_lists.last_mut() else { return };
        list.rounds += 1;
        let OpenList { body, scope, has_scopes, .. } = *list;
        if has_scopes {
            self.span = None;
            self.open(scope, self.lookup.rows.lists.contains(&body));
        }
    }

    #[inline]
    fn end(&mut self) {
        if let Some(list) = self.trace.open_lists.pop().filter(|list| list.has_scopes) {
            (self.scope, self.span) = (list.scope, None);
        }
    }
}
