//! Picking values out of a subset.

use std::fmt::Write as _;
use std::ops::Range;
use std::sync::Arc;

use bufr_runtime::layout::Role;

use super::names::Names;
use super::selector::{NamedRound, Selected};
use super::{Data, Item, Items, Subset, Value};
use crate::lookup::Scratch;
use crate::{Header, Result, Sequence};

impl Data<'_> {
    /// The values that `selector` names, subset by subset, in wire order.
    ///
    /// | Selector | Gives |
    /// |---|---|
    /// | `012101` | the values of a descriptor, or all those in a sequence |
    /// | `Air temperature`, `air_temperature` | those of each element and each field so named |
    /// | `airTemperature`, `#2#airTemperature`, `TOB` | by ecCodes' key and rank, or NCEP's mnemonic |
    /// | `images[1].pressure` | those at this path, from any depth; rounds count from 0 |
    /// | `images.pressure` | the same in every round |
    /// | `.pressure` | those at this path from the subset itself |
    /// | `total_precipitation{period=6h}` | those under these qualifiers |
    /// | `wind_speed.percent_confidence` | what a bitmap attaches to them |
    /// | `air_temperature (degC)` | the same values, in that unit |
    ///
    /// An element's name matches in any case and with any punctuation, and so does either part of
    /// a name like "Temperature/air temperature". Fields have the names that generated types give
    /// them; [`Value::path`] tells a value's.
    ///
    /// # Errors
    ///
    /// If the name is neither an element's nor that of a field of this message; the error suggests
    /// names. An element that the message lacks is no error, and gives no values.
    pub fn select(&self, selector: &str) -> Result<impl Iterator<Item = Value<'_>> + use<'_>> {
        let selector = self.template.selected(selector)?;
        // Qualifiers and bitmaps may differ between the subsets of compressed data.
        let is_compressed = self.source.index.is_compressed() && selector.lookup.is_none();
        let mut shared: Option<Arc<[Range<u32>]>> = None;
        Ok(self.subsets().flat_map(move |subset| {
            let known = shared.take().filter(|_| is_compressed);
            let spans = shared.insert(known.unwrap_or_else(|| subset.find(&selector).into()));
            let unit = selector.unit;
            subset.values_of(spans.clone()).map(move |value| Value { unit, ..value })
        }))
    }
}

impl<'a> Subset<'a> {
    /// The values that `selector` names, in wire order; see [`Data::select`].
    ///
    /// # Errors
    ///
    /// As [`Data::select`].
    pub fn select(self, selector: &str) -> Result<impl Iterator<Item = Value<'a>> + use<'a>> {
        let selector = self.data.template.selected(selector)?;
        let unit = selector.unit;
        Ok(self.values_of(self.find(&selector)).map(move |value| Value { unit, ..value }))
    }

    /// The values that stand around the records of `T`, in wire order: what a typed read leaves
    /// out, such as extra elements or quality values.
    pub fn values_outside<T: Sequence>(self) -> impl Iterator<Item = Value<'a>> {
        let section_3: Vec<_> = self.data.descriptors().collect();
        let mut is_inside = Vec::new();
        while is_inside.len() < section_3.len() {
            let starts = section_3[is_inside.len()..].starts_with(T::DESCRIPTORS);
            let len = if starts { T::DESCRIPTORS.len().max(1) } else { 1 };
            is_inside.resize(is_inside.len() + len, starts);
        }
        let mut spans = Spans::default();
        outside(self.items(), &is_inside, &mut spans);
        self.values_of(spans.0)
    }

    fn values_of(self, spans: impl AsRef<[Range<u32>]>) -> impl Iterator<Item = Value<'a>> {
        (0..spans.as_ref().len()).flat_map(move |span| self.values_in(spans.as_ref()[span].clone()))
    }

    fn find(self, selector: &Selected) -> Vec<Range<u32>> {
        let mut spans = Spans::default();
        if let Some(lookup) = &selector.lookup {
            let (header, mut scratch) = (Header::new(), Scratch::default());
            let first = self.entries().start;
            let indexes = lookup.reader(self.data, &header, &mut scratch).indexes(self.index);
            indexes.into_iter().for_each(|index| spans.add(first + index..first + index + 1));
        } else if !selector.paths.is_empty() || selector.descriptors.iter().any(|it| it.f() == 3) {
            let names = selector.paths.first().map(|_| self.data.template.names());
            Search { selector, names, trail: Vec::new(), spans: &mut spans }.items(self.items());
        } else {
            let values = self.values().filter(|&value| selector.has_descriptor_of(value));
            values.for_each(|value| spans.add(value.at..value.at + 1));
        }
        spans.0
    }
}

impl Selected {
    /// A new reference has its element's descriptor, and is not a value of it.
    fn has_descriptor_of(&self, value: Value<'_>) -> bool {
        value.role() != Role::NewReference && self.descriptors.contains(&value.descriptor())
    }
}

/// Places in the outline, in order.
#[derive(Default)]
struct Spans(Vec<Range<u32>>);

impl Spans {
    fn add(&mut self, span: Range<u32>) {
        match self.0.last_mut() {
            Some(last) if last.end == span.start => last.end = span.end,
            _ if span.is_empty() => {}
            _ => self.0.push(span),
        }
    }
}

/// `items` stand in Section 3 itself, and `is_inside` has a flag for each of its descriptors.
fn outside(mut items: Items<'_>, is_inside: &[bool], spans: &mut Spans) {
    while let Some((item, node, span)) = items.next_with_span() {
        match item {
            _ if is_inside[node.row as usize] => {}
            Item::Replication(replication) => {
                replication.count().inspect(|count| spans.add(count.at..count.at + 1));
                replication.rounds().for_each(|round| outside(round, is_inside, spans));
            }
            _ => spans.add(span),
        }
    }
}

struct Search<'s> {
    selector: &'s Selected,
    names: Option<&'s Names>,
    /// The fields on the way here.
    trail: Vec<NamedRound<&'s str>>,
    spans: &'s mut Spans,
}

impl Search<'_> {
    fn items(&mut self, mut items: Items<'_>) {
        while let Some((item, node, span)) = items.next_with_span() {
            let depth = self.trail.len();
            let name = self.names.and_then(|names| names.of(node));
            self.trail.extend(name.map(|name| (name, None)));
            let is_named = name.is_some() && self.is_on_path();
            match item {
                Item::Value(value) => {
                    if is_named || self.selector.has_descriptor_of(value) {
                        self.spans.add(span);
                    }
                }
                Item::Sequence(group) => {
                    if is_named || self.selector.descriptors.contains(&group.descriptor()) {
                        self.spans.add(span);
                    } else {
                        self.items(group.items());
                    }
                }
                Item::Replication(replication) => {
                    let count = replication.count();
                    if count.is_some_and(|count| self.selector.has_descriptor_of(count)) {
                        self.spans.add(span.start..span.start + 1);
                    }
                    for (round, items) in (0..).zip(replication.rounds()) {
                        self.trail[depth..].iter_mut().for_each(|list| list.1 = Some(round));
                        if name.is_some() && self.is_on_path() {
                            self.spans.add(items.span());
                        } else {
                            self.items(items);
                        }
                    }
                }
            }
            self.trail.truncate(depth);
        }
    }

    fn is_on_path(&self) -> bool {
        let is_here = |((name, round), own): (&NamedRound<String>, &NamedRound<&str>)| {
            name == own.0 && round.is_none_or(|round| own.1 == Some(round))
        };
        let paths = self.selector.paths.iter().filter(|path| path.len() == self.trail.len());
        paths.into_iter().any(|path| path.iter().zip(&self.trail).all(is_here))
    }
}

impl Value<'_> {
    /// The fields that lead to the value from its subset, such as `.images[1].pressure`. As a
    /// selector it gives this value. A count has the path of its list.
    ///
    /// This searches the subset; to name every value, walk [`Subset::items`].
    pub fn path(self) -> String {
        let names = self.subset.data.template.names();
        let (mut path, mut items) = (String::new(), self.subset.items());
        while let Some((item, node, span)) = items.next_with_span() {
            if !span.contains(&self.at) {
                continue;
            }
            if let Some(name) = names.of(node) {
                let _ = write!(path, ".{name}");
            }
            items = match item {
                Item::Value(_) => break,
                Item::Sequence(group) => group.items(),
                Item::Replication(replication) => {
                    let mut rounds = replication.rounds().enumerate();
                    let own = rounds.find(|(_, items)| items.span().contains(&self.at));
                    let Some((round, items)) = own else { break };
                    let _ = write!(path, "[{round}]");
                    items
                }
            };
        }
        path
    }
}
