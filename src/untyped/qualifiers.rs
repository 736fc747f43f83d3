//! The elements of classes 1 to 9, which qualify the values after them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use bufr_runtime::layout::Role;

use super::{Data, Value};
use crate::Descriptor;

const QUALIFYING_CLASSES: RangeInclusive<u8> = 1..=9;
/// Time, the two horizontal coordinates and the vertical one.
const BOUNDING_CLASSES: RangeInclusive<u8> = 4..=7;
/// The most elements that are taken for one bound of a range.
const LONGEST_BOUND: u32 = 16;

/// Where each qualifying element stands in the outline, in order.
pub(super) struct Qualifiers(BTreeMap<Descriptor, Vec<u32>>);

impl Data<'_> {
    fn qualifier_places(&self) -> &BTreeMap<Descriptor, Vec<u32>> {
        let find = || {
            let mut places: BTreeMap<_, Vec<_>> = BTreeMap::new();
            for (at, &entry) in self.outline().entries.iter().enumerate() {
                let leaf = self.leaf(entry);
                if leaf.role == Role::Element && QUALIFYING_CLASSES.contains(&leaf.descriptor.x()) {
                    places.entry(leaf.descriptor).or_default().push(at as u32);
                }
            }
            Qualifiers(places)
        };
        &self.qualifiers.get_or_init(find).0
    }
}

impl<'a> Value<'a> {
    /// The value of this element of classes 1 to 9 that is in force here.
    ///
    /// That is the latest before this value in its subset, unless it is missing, which cancels
    /// the qualifier. Of the two [`bounds`](Self::bounds) of a range it is the second.
    pub fn qualifier(self, descriptor: Descriptor) -> Option<Value<'a>> {
        self.in_force(self.subset.data.qualifier_places().get(&descriptor)?).1
    }

    /// The two values of a qualifier that gives a range: a period, a layer or an area.
    ///
    /// An element of classes 4 to 7 does that by standing twice in a row, alone or in a set such
    /// as hour and minute.
    pub fn bounds(self, descriptor: Descriptor) -> Option<(Value<'a>, Value<'a>)> {
        let (first, second) = self.in_force(self.subset.data.qualifier_places().get(&descriptor)?);
        first.zip(second)
    }

    /// Every qualifier in force here, in the order of their descriptors, with both bounds of a
    /// range.
    pub fn qualifiers(self) -> impl Iterator<Item = Value<'a>> + Clone {
        self.subset.data.qualifier_places().values().flat_map(move |places| {
            let (first, second) = self.in_force(places);
            first.into_iter().chain(second)
        })
    }

    /// The first bound, if there is a range, and the latest value.
    fn in_force(self, places: &[u32]) -> (Option<Self>, Option<Self>) {
        let start = self.subset.entries().start;
        // A qualifier replaces the earlier values of its own element.
        let known = &places[..places.partition_point(|&at| at <= self.at)];
        let mut earlier = known.iter().rev().copied().take_while(|&at| at >= start);
        let present = |at| Some(self.subset.value(at)).filter(|value| !value.is_missing());
        let Some(latest) = earlier.next().filter(|&at| at != self.at).and_then(present) else {
            return (None, None);
        };
        let first = earlier.next().filter(|&at| self.are_bounds(at, latest.at));
        (first.and_then(present), Some(latest))
    }

    /// Whether two values of one element stand in two equal sets of coordinates, back to back.
    fn are_bounds(self, first: u32, second: u32) -> bool {
        let (subset, len) = (self.subset.entries(), second - first);
        let descriptor = |at: u32| {
            let value = subset.contains(&at).then(|| self.subset.value(at))?;
            let fits = match value.role() {
                Role::Element => BOUNDING_CLASSES.contains(&value.descriptor().x()),
                role => role == Role::Associated,
            };
            fits.then(|| value.descriptor())
        };
        let recurs = |&at: &u32| descriptor(at).is_some_and(|it| descriptor(at + len) == Some(it));
        len <= LONGEST_BOUND && recurs(&first) && {
            let after = (first..second).take_while(recurs).count();
            let before = (first.saturating_sub(len)..first).rev().take_while(recurs).count();
            before + after >= len as usize
        }
    }
}
