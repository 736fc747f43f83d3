//! Matching a selector to the fields of one template.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::OnceLock;

use bufr_runtime::layout::{Leaf, Role};

use super::observation::{Nature, is_measured};
use super::{Alternative, Key, Miss, Part, PartKind, PathStep, Reading, Selector};
use crate::model::Length;
use crate::selector::names::{other_names, squashed};
use crate::{Descriptor, Tables};

/// The parts from the top level down to a field. A list is followed by its item.
pub type Path<'a> = Vec<&'a Part>;

#[derive(Debug)]
pub struct Finder<'a> {
    pub tables: &'a Tables,
    /// Every field, in wire order.
    pub paths: Vec<Path<'a>>,
    /// The lists that have a row for each item, outermost first.
    pub exploded: Path<'a>,
    pub(super) natures: OnceLock<Vec<Nature>>,
    other_names: RefCell<HashMap<Descriptor, Vec<String>>>,
}

/// Which names may match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    /// Those of fields, and descriptors.
    Fields,
    /// Where those match nothing, also names in the tables, NCEP's mnemonics and ecCodes' keys.
    Any,
}

/// The matches of one alternative, best first. There is at least one.
#[derive(Clone, Debug)]
pub struct Found<'f, 'a> {
    pub alternative: &'f Alternative,
    pub matches: Vec<Match<'f, 'a>>,
}

#[derive(Clone, Debug)]
pub struct Match<'f, 'a> {
    pub path: &'f Path<'a>,
    /// Its place among [`Finder::paths`].
    pub order: usize,
    /// Where on the path each step matched.
    pub steps: Vec<usize>,
    /// The lists of which one item is meant: the place on the path, and the item.
    pub items: Vec<(usize, u32)>,
    /// Whether it took a name from the tables, a mnemonic or a key, and not a field's.
    pub is_loose: bool,
    /// Whether the last step is the field's own name.
    pub is_named: bool,
    /// Whether no step is left out between the first and the last.
    pub is_unbroken: bool,
    /// Whether the steps are all of the path.
    pub is_whole: bool,
    /// If set, the path is that of an element, and this is what is meant of it.
    pub attached: Option<Attached>,
    /// Set by [`Finder::bind`].
    pub reading: Reading,
}

/// Quality values, statistics or an associated field.
#[derive(Clone, Debug)]
pub struct Attached {
    pub leaves: Vec<Leaf>,
    /// Which of those that one element has, from 0.
    pub index: Option<u32>,
}

impl<'a> Finder<'a> {
    pub fn new(parts: &'a [Part], tables: &'a Tables) -> Self {
        fn visit<'a>(part: &'a Part, path: &mut Path<'a>, all: &mut Vec<Path<'a>>) {
            path.push(part);
            all.push(path.clone());
            match &part.kind {
                PartKind::Value(_) => {}
                PartKind::Record(fields) => fields.iter().for_each(|it| visit(it, path, all)),
                PartKind::List(_, item) => visit(item, path, all),
            }
            path.pop();
        }
        let mut paths = Vec::new();
        parts.iter().for_each(|part| visit(part, &mut Vec::new(), &mut paths));
        let (natures, other_names) = Default::default();
        Self { tables, paths, exploded: Vec::new(), natures, other_names }
    }

    pub fn is_exploded(&self, part: &Part) -> bool {
        self.exploded.iter().any(|&list| std::ptr::eq(list, part))
    }

    /// The matches of the first alternative that has any, or why there are none.
    pub fn find<'f>(&'f self, selector: &'f Selector) -> Result<Found<'f, 'a>, Miss> {
        let mut miss = None;
        // A field's name goes before an element's, whichever alternative has it.
        for naming in [Naming::Fields, Naming::Any] {
            for alternative in &selector.alternatives {
                match self.bind(alternative, naming) {
                    Ok(found) => return Ok(found),
                    Err(own) => miss = miss.max(own),
                }
            }
        }
        Err(miss.unwrap_or_else(|| self.explain(selector)))
    }

    /// The matches that can be read as `alternative` asks. The error is `None` if no field matches.
    pub fn bind<'f>(
        &'f self,
        alternative: &'f Alternative,
        naming: Naming,
    ) -> Result<Found<'f, 'a>, Option<Miss>> {
        let (mut matches, mut miss) = (self.matches(alternative, naming), None);
        matches.retain_mut(|found| {
            let reading = self.reading(alternative, found);
            reading
                .map(|it| found.reading = it)
                .map_err(|it| miss = miss.take().max(Some(it)))
                .is_ok()
        });
        if matches.is_empty() { Err(miss) } else { Ok(Found { alternative, matches }) }
    }

    /// The fields that match, best first:
    ///
    /// 1. those in the exploded list;
    /// 2. one whose whole path is given;
    /// 3. those in the fewest replications;
    /// 4. values before groups;
    /// 5. in wire order.
    ///
    /// A bare name is no path, so among values it means the first, and the observation itself.
    pub fn matches(&self, alternative: &Alternative, naming: Naming) -> Vec<Match<'_, 'a>> {
        let steps = &alternative.steps[..];
        let mut matches = Vec::new();
        if alternative.has_qualifiers() || alternative.rank.is_some() {
            // These ask for the element wherever it stands, whatever its field is called.
            matches = self.along(steps, true);
            matches.iter_mut().for_each(|it| it.is_loose = false);
        } else if !alternative.is_element_name {
            matches = self.along(steps, false);
        }
        if matches.is_empty() && naming == Naming::Any {
            matches = self.along(steps, true);
            matches.iter_mut().for_each(|it| it.is_loose = true);
        }
        if matches.is_empty() {
            matches = self.attached(steps, naming);
        }
        matches.retain(|it| !alternative.is_anchored || it.is_whole);
        if alternative.rank.is_some() {
            self.keep_eccodes_key(&mut matches, &alternative.last().key);
            return matches;
        }
        if alternative.has_qualifiers() {
            return matches;
        }
        crate::sorting::sort_by_key(&mut matches, |it| {
            let (distance, depth, is_group) = self.rank(it);
            (distance, !(it.is_whole && it.is_named), depth, is_group)
        });
        if steps.len() == 1 && !alternative.is_anchored {
            self.prefer_observation(&mut matches, steps);
        }
        matches
    }

    fn rank(&self, found: &Match<'_, '_>) -> (usize, usize, bool) {
        let depth = self.depth(found.path, &found.items);
        let distance =
            if depth == 0 { self.distance(found.path, &found.items) } else { self.exploded.len() };
        (distance, depth, leaf_of(found.path).is_none())
    }

    fn prefer_observation<'f>(&'f self, matches: &mut Vec<Match<'f, 'a>>, steps: &[PathStep]) {
        let Some(best) = matches.first().filter(|it| leaf_of(it.path).is_some()).cloned() else {
            return;
        };
        // The observation may have another name: `station_pressure` beside a deviation `pressure`.
        let descriptor = best.path[best.path.len() - 1].descriptor;
        if self.is_derived(&best) && self.is_other_name(descriptor, &steps[0].key) {
            let same = [PathStep { key: Key::Descriptor(descriptor), ..steps[0].clone() }];
            let others = self.along(&same, false).into_iter().filter(|it| !self.is_derived(it));
            let is_new = |it: &Match<'_, '_>| matches.iter().all(|known| known.order != it.order);
            let others: Vec<_> = others.filter(is_new).collect();
            matches.extend(others.into_iter().map(|it| Match { is_loose: best.is_loose, ..it }));
        }
        // An identifier, a period or a sensor's height has no observation for a copy to displace.
        let is_observed =
            is_measured(descriptor) && !matches!((descriptor.x(), descriptor.y()), (7, 32 | 33));
        if !is_observed {
            return;
        }
        let rank = |it: &Match<'_, '_>| {
            let (distance, depth, is_group) = self.rank(it);
            let lists = |it: &Match<'_, '_>| it.path.iter().filter(|part| part.is_list()).count();
            (is_group, distance, self.is_derived(it), depth, lists(it) > lists(&best), it.order)
        };
        if let Some(at) = (0..matches.len()).min_by_key(|&at| rank(&matches[at])) {
            matches[..=at].rotate_right(1);
        }
    }

    /// The match that has this rank whatever the data, for callers that cannot count as they read.
    pub fn with_rank<'f>(
        &self,
        matches: &[Match<'f, 'a>],
        rank: u32,
    ) -> Result<Match<'f, 'a>, String> {
        let earlier = &matches[..matches.len().min(rank as usize)];
        if let Some(found) = earlier.iter().find(|it| it.path.iter().any(|part| part.is_list())) {
            let name = dotted(found.path);
            return Err(format!(
                "{name} is replicated, so ranks from there on depend on the data; give a path"
            ));
        }
        let count = crate::text::counted(matches.len(), "time");
        let found = matches.get(rank as usize - 1).cloned();
        found.ok_or_else(|| format!("the element stands {count}, so none has the rank {rank}"))
    }

    /// The other fields that the selector could as well have meant.
    pub fn rivals<'m, 'f>(&self, found: &'m Found<'f, 'a>) -> Vec<&'m Match<'f, 'a>> {
        let [best, others @ ..] = &found.matches[..] else { return Vec::new() };
        let alternative = found.alternative;
        let is_path = best.is_whole && (alternative.steps.len() > 1 || alternative.is_anchored);
        if is_path || alternative.rank.is_some() || alternative.has_qualifiers() {
            return Vec::new();
        }
        let (name, (distance, _, is_group)) = (dotted(best.path), self.rank(best));
        let is_rival = |it: &&Match<'_, '_>| {
            let (own_distance, _, is_own_group) = self.rank(it);
            (own_distance, is_own_group) == (distance, is_group) && dotted(it.path) != name
        };
        others.iter().filter(is_rival).collect()
    }

    fn along(&self, steps: &[PathStep], is_loose: bool) -> Vec<Match<'_, 'a>> {
        (0..self.paths.len()).filter_map(|order| self.match_path(order, steps, is_loose)).collect()
    }

    /// The last step is the path's end, and the others stand on it in their order.
    fn match_path(
        &self,
        order: usize,
        steps: &[PathStep],
        may_be_loose: bool,
    ) -> Option<Match<'_, 'a>> {
        let (path, (last, earlier)) = (&self.paths[order], steps.split_last()?);
        let is_item = |at: usize| at > 0 && path[at - 1].is_list();
        let fits = |at: usize, step: &PathStep| {
            (step.index.is_none() || is_item(at))
                && (is_field(path[at], &step.key) || may_be_loose && self.is_like(path[at], step))
        };
        let end = path.len() - 1;
        if !fits(end, last) {
            return None;
        }
        // A list and its item are one step.
        let levels = || (0..end).filter(|&at| !path[at].is_list());
        let nearest = levels().rev().zip(earlier.iter().rev());
        let is_near = |(at, step)| fits(at, step) || is_item(at) && fits(at - 1, step);
        let is_unbroken = levels().count() >= earlier.len() && nearest.clone().all(is_near);
        let mut at_steps: Vec<usize> = Vec::with_capacity(steps.len());
        if is_unbroken && earlier.iter().any(|step| step.index.is_some()) {
            at_steps.extend(nearest.map(|(at, _)| at));
            at_steps.reverse();
        } else {
            let mut left = levels();
            for step in earlier {
                at_steps.push(left.find(|&at| is_near((at, step)))?);
            }
        }
        at_steps.push(end);
        let placed = || at_steps.iter().copied().zip(steps);
        let is_strict = |(at, step): (usize, &PathStep)| {
            is_field(path[at], &step.key) || is_item(at) && is_field(path[at - 1], &step.key)
        };
        Some(Match {
            path,
            order,
            items: placed()
                .filter_map(|(at, step)| Some((at.checked_sub(1)?, step.index?)))
                .collect(),
            is_loose: !placed().all(is_strict),
            is_named: has_name(&path[end].name, &last.key),
            is_unbroken,
            is_whole: levels().count() == earlier.len(),
            steps: at_steps,
            attached: None,
            reading: Reading::default(),
        })
    }

    /// The elements that all steps but the last name, if that names what can be attached to them.
    fn attached(&self, steps: &[PathStep], naming: Naming) -> Vec<Match<'_, 'a>> {
        let Some((last, earlier @ [_, ..])) = steps.split_last() else { return Vec::new() };
        let has_bitmap = self
            .paths
            .iter()
            .any(|path| path[path.len() - 1].descriptor == bufr_runtime::rules::BITMAP_BIT);
        let is_wanted = |path: &Path<'_>, leaf: &Leaf| {
            let part = path[path.len() - 1];
            let is_named = || is_field(part, &last.key) || self.is_like(part, last);
            match leaf.role {
                Role::Associated => is_named() || is_squashed("associatedfield", &last.key),
                Role::Marker => is_named(),
                Role::Element => has_bitmap && leaf.descriptor.is_quality() && is_named(),
                _ => false,
            }
        };
        let leaves =
            self.paths.iter().filter_map(|it| leaf_of(it).filter(|leaf| is_wanted(it, leaf)));
        let mut leaves: Vec<Leaf> = leaves.collect();
        leaves.dedup();
        if leaves.is_empty() {
            return Vec::new();
        }
        let element = Alternative { steps: earlier.into(), ..Alternative::default() };
        let attached = Some(Attached { leaves, index: last.index });
        let is_element = |it: &Match<'_, '_>| it.attached.is_none() && leaf_of(it.path).is_some();
        let elements = self.matches(&element, naming).into_iter().filter(is_element);
        elements.map(|it| Match { attached: attached.clone(), ..it }).collect()
    }

    /// ecCodes counts the elements that have a key, and no others that answer to the same name.
    fn keep_eccodes_key(&self, matches: &mut Vec<Match<'_, 'a>>, key: &Key) {
        let has_key = |it: &Match<'_, '_>| {
            let own = leaf_of(it.path).and_then(|leaf| self.tables.eccodes_key(leaf.descriptor));
            own.is_some_and(|own| is_squashed(&squashed(own), key))
        };
        if matches.iter().any(has_key) {
            matches.retain(has_key);
        }
        matches.retain(|it| leaf_of(it.path).is_some());
    }

    /// Whether the step has the field's name but for case and underscores, or another of its names.
    pub(super) fn is_like(&self, part: &Part, step: &PathStep) -> bool {
        let Key::Name { .. } = step.key else { return false };
        !is_new_reference(part) && self.is_other_name(part.descriptor, &step.key)
            || is_squashed(&squashed(&part.name), &step.key)
    }

    /// Whether `key` is a name of the element or sequence itself, and not of one use of it.
    pub fn is_other_name(&self, descriptor: Descriptor, key: &Key) -> bool {
        let mut known = self.other_names.borrow_mut();
        let names = known.entry(descriptor).or_insert_with(|| other_names(self.tables, descriptor));
        names.iter().any(|name| is_squashed(name, key))
    }

    /// The lists on the way that give a column a list of values, outermost first.
    pub fn open_lists<'p>(
        &self,
        path: &'p [&'a Part],
        items: &[(usize, u32)],
    ) -> impl Iterator<Item = &'p &'a Part> {
        let exploded = self.exploded.len() - self.distance(path, items);
        let lists = path[..path.len() - 1].iter().enumerate().filter(|(_, part)| part.is_list());
        let is_open = |&(at, part): &(usize, &&Part)| {
            !matches!(part.kind, PartKind::List(Length::Optional, _))
                && items.iter().all(|&(list, _)| list != at)
        };
        lists.skip(exploded).filter(is_open).map(|(_, part)| part)
    }

    pub(super) fn depth(&self, path: &[&'a Part], items: &[(usize, u32)]) -> usize {
        self.open_lists(path, items).count()
    }

    /// How many of the exploded lists the path misses, or takes one item of.
    pub fn distance(&self, path: &[&Part], items: &[(usize, u32)]) -> usize {
        let end = items.first().map_or(path.len(), |&(list, _)| list);
        self.exploded.len() - path[..end].iter().filter(|part| self.is_exploded(part)).count()
    }
}

impl Match<'_, '_> {
    /// The selector that names it in full.
    pub fn full_name(&self) -> String {
        named(self.path, &self.items)
    }

    /// Says so if an index is beyond what its replication can hold.
    pub(super) fn lacking_item(&self) -> Option<String> {
        self.items.iter().find_map(|&(at, index)| {
            let (count, bound) = match self.path[at].kind {
                PartKind::List(Length::Fixed(count), _) => (u32::from(count), ""),
                PartKind::List(Length::Delayed(most) | Length::Repeated(most), _) => {
                    (most, "at most ")
                }
                PartKind::List(Length::Optional, _) => (1, "at most "),
                _ => return None,
            };
            let items = crate::text::counted(count as usize, "item");
            let list = named(&self.path[..=at], &self.items[..0]);
            (index >= count)
                .then(|| format!("`{list}` has {bound}{items}, so there is no index {index}"))
        })
    }
}

/// The value at the end of a path.
pub fn leaf_of(path: &[&Part]) -> Option<Leaf> {
    match path.last()?.kind {
        PartKind::Value(leaf) => Some(leaf),
        _ => None,
    }
}

/// The names on a path, as a column of CSV has them.
pub fn dotted(path: &[&Part]) -> String {
    named(path, &[])
}

fn named(path: &[&Part], items: &[(usize, u32)]) -> String {
    let step = |at: usize| match items.iter().find(|&&(list, _)| list == at) {
        Some((_, index)) => format!("{}[{index}]", path[at].name),
        None => path[at].name.clone(),
    };
    let is_item = |at: usize| at > 0 && path[at - 1].is_list();
    (0..path.len()).filter(|&at| !is_item(at)).map(step).collect::<Vec<_>>().join(".")
}

pub(super) fn is_field(part: &Part, key: &Key) -> bool {
    match key {
        Key::Descriptor(descriptor) => part.descriptor == *descriptor && !is_new_reference(part),
        Key::Name { .. } => {
            has_name(&part.name, key) || part.alias.as_ref().is_some_and(|it| has_name(it, key))
        }
    }
}

/// A name such as `type` has an underscore after it.
fn has_name(name: &str, key: &Key) -> bool {
    matches!(key, Key::Name { text, words } if name == text || name.trim_matches('_') == words)
}

fn is_squashed(name: &str, key: &Key) -> bool {
    matches!(key, Key::Name { words, .. } if name.chars().eq(words.chars().filter(|&it| it != '_')))
}

/// A new reference has its element's descriptor, and is not a value of it.
fn is_new_reference(part: &Part) -> bool {
    matches!(part.kind, PartKind::Value(leaf) if leaf.role == Role::NewReference)
}
