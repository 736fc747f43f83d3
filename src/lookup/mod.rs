//! Finding values by what they mean, where their place depends on the data.
//!
//! A [`Lookup`] is made once for a template, from the matches of selectors. For each subset,
//! `trace` goes through the data once and notes where each candidate stands, with the qualifiers in
//! force there; in compressed data that serves all subsets. A [`Reader`] then tests those
//! qualifiers, reads the values that pass, and works out each column.

mod derivations;
mod reader;
mod trace;

use std::collections::BTreeMap;
use std::ops::Range;

use bufr_runtime::layout::{BodyId, Layout, Leaf, LeafId, Role};
use bufr_tables_core::kinds::Function;
use bufr_tables_core::selector::{Attached, Date, Finder, Found, Match, Path, Test, leaf_of};
use bufr_tables_core::sorting;
use bufr_tables_core::units::Conversion;

pub(crate) use self::reader::{Cell, Reader, Scratch};
use crate::Descriptor;

/// The ways to a column's value, in order of preference.
pub(crate) type Column = Vec<Way>;

/// A time's inputs are an offset in seconds, then for each date its elements and its significance.
/// Other functions have an input for each argument.
#[derive(Clone, Debug)]
pub(crate) struct Way {
    pub function: Function,
    pub inputs: Vec<Input>,
    /// For `recode`: each figure, and the one that it becomes.
    pub figures: Vec<(i64, i64)>,
}

/// The first value that is there, of those that its probes find.
#[derive(Clone, Debug, Default)]
pub(crate) struct Input(pub Vec<Probe>);

/// One field that may give an input its value.
#[derive(Clone, Debug)]
pub(crate) struct Probe {
    pub id: LeafId,
    pub leaf: Leaf,
    /// The least goes first, wherever it stands.
    pub preference: u8,
    /// Only the occurrence with this number counts, from 1, among those of equal preference.
    rank: Option<u32>,
    /// The replications of which only one item counts.
    items: Vec<(BodyId, u32)>,
    pub tests: Vec<Test>,
    attached: Option<(Attached, Vec<Test>)>,
    conversion: Conversion,
}

/// The parts of a subset that are rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct RowParts {
    /// The replications whose items are rows.
    pub lists: Vec<BodyId>,
    /// The replications around those.
    pub outer_lists: Vec<BodyId>,
    /// The leaves of rows that are not the items of a replication.
    pub spans: Vec<Range<LeafId>>,
}

#[derive(Debug, Default)]
pub(crate) struct Lookup {
    columns: Vec<Vec<WayPlan>>,
    /// The columns that can differ between the rows of a subset.
    row_columns: Vec<usize>,
    inputs: Vec<InputPlan>,
    probes: Vec<ProbePlan>,
    by_leaf: Vec<LeafPlan>,
    /// In the order of their leaves, and in one piece, as a file takes turns with many templates.
    duties: Vec<(LeafId, Duty)>,
    /// The elements of each qualifier that is followed.
    qualifiers: Vec<Vec<Descriptor>>,
    rows: RowParts,
}

#[derive(Debug)]
struct WayPlan {
    function: Function,
    /// Its places among the lookup's inputs.
    inputs: Range<usize>,
    figures: Vec<(i64, i64)>,
}

#[derive(Clone, Copy, Debug)]
struct InputPlan {
    is_in_template: bool,
    /// Whether all its values are wanted, and not the first.
    is_list: bool,
}

#[derive(Debug)]
struct ProbePlan {
    probe: Probe,
    input: usize,
    /// The first of the probes whose occurrences are counted together, for a rank.
    counter: usize,
}

/// What lets a trace jump over the leaves that have no duties.
#[derive(Clone, Copy, Debug, Default)]
struct LeafPlan {
    /// The first duty of this leaf or of a later one.
    first_duty: u32,
    /// Where it would start if all leaves stood in one run. Only differences count, so it wraps.
    bit: u32,
}

/// Something to do on meeting a leaf.
#[derive(Clone, Copy, Debug)]
enum Duty {
    OpenSpan {
        end: LeafId,
    },
    SetQualifier {
        qualifier: u32,
        /// Whether an associated field stands before it.
        has_associated: bool,
    },
    /// Keeps a qualifier for a test of the next probe.
    KeepQualifier(u32),
    Probe {
        probe: u32,
        tests: u32,
        /// Whether it has a rank or items, so that not every occurrence counts.
        is_limited: bool,
    },
}

impl Probe {
    pub fn of(found: &Match<'_, '_>, rank: Option<u32>) -> Option<Self> {
        let reading = found.reading.clone();
        Some(Self {
            items: found.items.iter().map(|&(at, item)| (found.path[at].id, item)).collect(),
            rank,
            tests: reading.tests,
            attached: found.attached.clone().map(|it| (it, reading.attached_tests)),
            conversion: reading.conversion.unwrap_or(Conversion::NONE),
            ..Self::at(found.path)?
        })
    }

    fn at(path: &Path<'_>) -> Option<Self> {
        Some(Self {
            id: path.last()?.id,
            // A marker has no leaf of its own in the data.
            leaf: leaf_of(path).filter(|leaf| leaf.role != Role::Marker)?,
            preference: 0,
            rank: None,
            items: Vec::new(),
            tests: Vec::new(),
            attached: None,
            conversion: Conversion::NONE,
        })
    }

    /// The leaves that its values come from.
    pub fn value_leaves(&self) -> &[Leaf] {
        self.attached.as_ref().map_or(std::slice::from_ref(&self.leaf), |it| &it.0.leaves)
    }
}

impl Input {
    pub fn of(found: &Found<'_, '_>) -> Self {
        Self(found.matches.iter().filter_map(|it| Probe::of(it, found.alternative.rank)).collect())
    }

    fn at(path: Option<&Path<'_>>) -> Self {
        Self(path.and_then(Probe::at).into_iter().collect())
    }
}

impl Way {
    fn new(function: Function, inputs: Vec<Input>) -> Self {
        Self { function, inputs, figures: Vec::new() }
    }

    pub fn value(input: Input) -> Self {
        Self::new(Function::Value, vec![input])
    }

    /// The time of the observation, if the template tells it: the best of its dates, or else
    /// NCEP's hours from the cycle. `offset` is in seconds.
    pub fn time(finder: &Finder<'_>, offset: Input) -> Option<Self> {
        let dates = finder.dates();
        if !dates.is_empty() {
            return Some(Self::dated(Function::Time, &dates, offset));
        }
        let mut hours = Input::at(Some(finder.hours_from_cycle()?));
        let to_seconds = Conversion { multiplier: 3600, ..Conversion::NONE };
        hours.0.iter_mut().for_each(|probe| probe.conversion = to_seconds);
        Some(Self::new(Function::HeaderTime, vec![hours]))
    }

    /// The first date outside all replications that may be the observation's, else as `time`.
    pub fn launch_time(finder: &Finder<'_>) -> Option<Self> {
        match &finder.first_dates()[..] {
            [] => Self::time(finder, Input::default())
                .filter(|it| it.function == Function::HeaderTime),
            dates => Some(Self::dated(Function::LaunchTime, dates, Input::default())),
        }
    }

    fn dated(function: Function, dates: &[Date<'_, '_>], offset: Input) -> Self {
        let paths = dates.iter().flat_map(|it| it.elements.into_iter().chain([it.significance]));
        Self::new(function, std::iter::once(offset).chain(paths.map(Input::at)).collect())
    }

    /// The template's first WIGOS identifier, if it has one.
    pub fn wigos_id(finder: &Finder<'_>) -> Option<Self> {
        let part = |y| {
            let is_it =
                |path: &&Path<'_>| path[path.len() - 1].descriptor == Descriptor::new(0, 1, y);
            finder.paths.iter().find(is_it).map(|path| Input::at(Some(path)))
        };
        let inputs = (125..=128).map(part).collect::<Option<_>>()?;
        Some(Self::new(Function::WigosId, inputs))
    }
}

impl Lookup {
    pub fn new(layout: &Layout, columns: Vec<Column>, rows: RowParts) -> Self {
        let mut lookup = Self::default();
        let in_rows = leaves_in_rows(layout, &rows);
        for (index, ways) in columns.into_iter().enumerate() {
            let first_probe = lookup.probes.len();
            let ways = ways.into_iter().map(|way| lookup.add_way(way)).collect();
            lookup.columns.push(ways);
            if lookup.probes[first_probe..].iter().any(|it| in_rows[it.probe.id as usize]) {
                lookup.row_columns.push(index);
            }
        }
        // A leaf opens its span, then sets its qualifiers, and only then is found.
        let spans: BTreeMap<_, _> = rows.spans.iter().map(|span| (span.start, span.end)).collect();
        let mut duties: Vec<_> =
            spans.into_iter().map(|(start, end)| (start, Duty::OpenSpan { end })).collect();
        for (id, leaf) in (0..).zip(layout.leaves()).filter(|(_, it)| it.role == Role::Element) {
            let has_associated = id > 0 && layout.leaf(id - 1).role == Role::Associated;
            let own = (0..).zip(&lookup.qualifiers).filter(|it| it.1.contains(&leaf.descriptor));
            duties.extend(
                own.map(|(qualifier, _)| (id, Duty::SetQualifier { qualifier, has_associated })),
            );
        }
        duties.append(&mut lookup.duties);
        sorting::sort_by_key(&mut duties, |&(id, _)| id);
        let mut bit = 0_u32;
        for (id, leaf) in (0..).zip(layout.leaves()) {
            let first_duty = duties.partition_point(|&(own, _)| own < id) as u32;
            lookup.by_leaf.push(LeafPlan { first_duty, bit });
            bit = bit.wrapping_add(leaf.coding.width.into());
        }
        Self { rows, duties, ..lookup }
    }

    fn add_way(&mut self, Way { function, inputs, figures }: Way) -> WayPlan {
        let first = self.inputs.len();
        for (at, Input(probes)) in inputs.into_iter().enumerate() {
            let is_list = function == Function::BandScaled && at >= 2;
            self.inputs.push(InputPlan { is_in_template: !probes.is_empty(), is_list });
            for probe in probes {
                for test in &probe.tests {
                    let qualifier = self.follow(test) as u32;
                    self.duties.push((probe.id, Duty::KeepQualifier(qualifier)));
                }
                let index = self.probes.len();
                let is_like = |it: &&ProbePlan| {
                    it.input == first + at && it.probe.preference == probe.preference
                };
                let counter = self.probes.last().filter(is_like).map_or(index, |it| it.counter);
                let is_limited = probe.rank.is_some() || !probe.items.is_empty();
                let tests = probe.tests.len() as u32;
                self.duties
                    .push((probe.id, Duty::Probe { probe: index as u32, tests, is_limited }));
                self.probes.push(ProbePlan { probe, input: first + at, counter });
            }
        }
        WayPlan { function, inputs: first..self.inputs.len(), figures }
    }

    fn follow(&mut self, test: &Test) -> usize {
        let elements: Vec<_> = test.elements.iter().map(|&(element, _)| element).collect();
        self.qualifiers.iter().position(|known| *known == elements).unwrap_or_else(|| {
            self.qualifiers.push(elements);
            self.qualifiers.len() - 1
        })
    }
}

/// For each leaf, whether it stands in a row or in a replication around rows.
fn leaves_in_rows(layout: &Layout, rows: &RowParts) -> Vec<bool> {
    use bufr_runtime::layout::{Node, NodeKind};
    fn mark(layout: &Layout, nodes: &[Node], marks: &mut [bool]) {
        for node in nodes {
            match node.kind {
                NodeKind::Leaf(id) | NodeKind::SavedCount { leaf: id, .. } => {
                    marks[id as usize] = true
                }
                NodeKind::Sequence(ref inner) => mark(layout, inner, marks),
                NodeKind::Replication(_, body) => mark(layout, &layout.body(body).nodes, marks),
                NodeKind::Operator | NodeKind::Absent(_) => {}
            }
        }
    }
    let mut marks = vec![false; layout.leaves().len()];
    for &body in rows.lists.iter().chain(&rows.outer_lists) {
        mark(layout, &layout.body(body).nodes, &mut marks);
    }
    rows.spans.iter().flat_map(Range::clone).for_each(|id| marks[id as usize] = true);
    marks
}
