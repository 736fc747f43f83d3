//! One pass through a subset, which notes where the candidates and their qualifiers stand. It
//! reads no value, so in compressed data it holds for all subsets.

use bufr_runtime::index::{Source, Visitor};
use bufr_runtime::layout::{BodyId, Layout, LeafId, Node, NodeKind};

use super::Lookup;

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
    /// How many sequences and replications are around it.
    nesting: u32,
    /// The scope that it stands in.
    scope: u32,
}

struct Tracer<'a> {
    lookup: &'a Lookup,
    trace: &'a mut Trace,
    values: u32,
    nesting: u32,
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
            values: 0,
            nesting: 0,
            scope: 0,
            span: None,
            placed: 1,
            is_watching: false,
        };
        source.visit(layout, subset, &mut tracer);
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

    fn attend(&mut self, id: LeafId, position: u32) {
        let lookup = self.lookup;
        let duties = &lookup.duties[lookup.by_leaf[id as usize] as usize];
        if let Some(end) = duties.span_end {
            self.open(self.scope, true);
            self.span = Some((id, end));
        }
        let (trace, index) = (&mut *self.trace, self.values);
        for &qualifier in &duties.qualifiers {
            let own = &mut trace.latest[qualifier];
            let is_neighbour = own.index + 1 + u32::from(duties.has_associated) == index;
            let before = if is_neighbour { own.latest } else { (NONE, 0) };
            *own = InForce { latest: (id, position), before, index };
        }
        for &number in &duties.probes {
            let plan = &lookup.probes[number];
            let is_in_item = |&(body, item): &(BodyId, u32)| {
                trace.open_lists.iter().any(|list| list.body == body && list.rounds == item + 1)
            };
            if !plan.probe.items.iter().all(is_in_item) {
                continue;
            }
            if let Some(rank) = plan.probe.rank {
                trace.met.resize(lookup.probes.len(), 0);
                trace.met[plan.counter] += 1;
                if trace.met[plan.counter] != rank {
                    continue;
                }
            }
            let (first_in_force, hit) = (trace.in_force.len() as u32, trace.hits.len() as u32);
            trace.in_force.extend(plan.qualifiers.iter().map(|&it| trace.latest[it]));
            trace.hits.push(Hit {
                probe: number as u32,
                position,
                index,
                first_in_force,
                next: NONE,
            });
            let scope = &mut trace.scopes[self.scope as usize];
            match std::mem::replace(&mut scope.last_hit, hit) {
                NONE => scope.first_hit = hit,
                last => trace.hits[last as usize].next = hit,
            }
        }
    }

    fn has_scopes(&self, body: BodyId) -> bool {
        let rows = &self.lookup.rows;
        rows.lists.contains(&body) || rows.outer_lists.contains(&body)
    }
}

impl Visitor for Tracer<'_> {
    #[inline]
    fn leaf(&mut self, id: LeafId, position: u32) {
        if self.is_watching {
            self.watch(id, position);
        }
        if self.lookup.by_leaf[id as usize] != 0 {
            self.attend(id, position);
        }
        self.values += 1;
    }

    fn marker(&mut self, _: u32, position: u32) {
        if self.is_watching {
            self.watch(NONE, position);
        }
        self.values += 1;
    }

    #[inline]
    fn begin(&mut self, node: &Node) {
        if let NodeKind::Replication(_, body) = node.kind {
            if self.has_scopes(body) && self.span.take().is_some() {
                self.scope = self.trace.scopes[self.scope as usize].parent;
            }
            let list = OpenList { body, rounds: 0, nesting: self.nesting, scope: self.scope };
            self.trace.open_lists.push(list);
        }
        self.nesting += 1;
    }

    #[inline]
    fn round(&mut self) {
        let Some(list) = self.trace.open_lists.last_mut() else { return };
        list.rounds += 1;
        let OpenList { body, scope, .. } = *list;
        if self.has_scopes(body) {
            self.span = None;
            self.open(scope, self.lookup.rows.lists.contains(&body));
        }
    }

    #[inline]
    fn end(&mut self) {
        self.nesting -= 1;
        let ended = self.trace.open_lists.pop_if(|list| list.nesting == self.nesting);
        if let Some(list) = ended.filter(|list| self.has_scopes(list.body)) {
            (self.scope, self.span) = (list.scope, None);
        }
    }
}
