//! What tells an observation from a statistic, a forecast or a first guess of the same element.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::parts::Remark;
use super::{Finder, Found, Match, Path, leaf_of};
use crate::Descriptor;

pub(super) const TIME_SIGNIFICANCE: Descriptor = Descriptor::new(0, 8, 21);
pub const FIRST_ORDER_STATISTICS: Descriptor = Descriptor::new(0, 8, 23);
pub const DIFFERENCE_STATISTICS: Descriptor = Descriptor::new(0, 8, 24);

/// Each qualifier, and the figures under which a value is not the observation. Those of 008021
/// are the forecasts, ensemble means, analysis and first guess.
pub(super) const NOT_OBSERVED: [(Descriptor, &[RangeInclusive<i32>]); 3] = [
    (TIME_SIGNIFICANCE, &[4..=16, 27..=27]),
    (FIRST_ORDER_STATISTICS, &[0..=62]),
    (DIFFERENCE_STATISTICS, &[0..=62]),
];

/// Whether a figure of 008023 is for a spread, such as a standard deviation.
pub fn is_spread(figure: i64) -> bool {
    (7..=10).contains(&figure)
}

/// What the tables alone tell of a field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Nature {
    /// It stands under a statistic, a forecast or a first guess.
    pub is_derived: bool,
    /// It is a spread or a difference, so a change of unit does not shift it.
    pub is_difference: bool,
}

impl<'a> Finder<'a> {
    pub(super) fn nature(&self, order: usize) -> Nature {
        self.natures.get_or_init(|| natures(&self.paths))[order]
    }

    /// Whether the tables put it under a statistic, a forecast or a first guess.
    pub fn is_derived(&self, found: &Match<'_, '_>) -> bool {
        self.nature(found.order).is_derived
    }

    /// The values that stand under none of those.
    pub fn observations(&self) -> impl Iterator<Item = &Path<'a>> {
        let orders = (0..self.paths.len()).filter(|&order| !self.nature(order).is_derived);
        orders.map(|order| &self.paths[order]).filter(|path| leaf_of(path).is_some())
    }

    /// Whether no other field is an observation of the same element.
    pub fn is_only_use(&self, element: Descriptor) -> bool {
        self.observations().filter(|path| path[path.len() - 1].descriptor == element).count() == 1
    }

    /// For a selector that takes its element wherever it stands: keeps the matches in the exploded
    /// item, and the observations, if there are any such and it does not ask for a statistic.
    pub fn keep_nearest_observations(&self, found: &mut Found<'_, 'a>) {
        let distance = |it: &Match<'_, '_>| self.distance(it.path, &it.items);
        let nearest = found.matches.iter().map(distance).min();
        found.matches.retain(|it| Some(distance(it)) == nearest);
        let is_meant = |it: &Match<'_, '_>| {
            let mut tested = it.reading.tests.iter().flat_map(|test| &test.elements);
            !self.is_derived(it) || tested.any(|own| NOT_OBSERVED.iter().any(|it| it.0 == own.0))
        };
        if found.matches.iter().any(is_meant) {
            found.matches.retain(is_meant);
        }
    }
}

/// The nature of each of `paths`, which are in wire order.
fn natures(paths: &[Path<'_>]) -> Vec<Nature> {
    let mut in_force = [Nature::default(); NOT_OBSERVED.len()];
    let ends = paths.iter().map(|path| path[path.len() - 1]);
    let mut left = NOT_OBSERVED
        .map(|(own, _)| ends.clone().filter(|it| it.descriptor == own).collect::<VecDeque<_>>());
    let is_pair = left.each_ref().map(|all| all.len() == 2);
    let nature = |path: &Path<'_>| {
        let (Some(leaf), Some(part)) = (leaf_of(path), path.last()) else {
            return Nature::default();
        };
        let Some(at) = NOT_OBSERVED.iter().position(|&(own, _)| own == leaf.descriptor) else {
            return Nature {
                is_derived: is_measured(leaf.descriptor) && in_force.iter().any(|it| it.is_derived),
                is_difference: in_force.iter().any(|it| it.is_difference),
            };
        };
        left[at].pop_front();
        let is_derived = match leaf.preset {
            Some(figure) => NOT_OBSERVED[at].1.iter().any(|range| range.contains(&figure)),
            None if part.remark == Remark::Cancels || leaf.descriptor == TIME_SIGNIFICANCE => false,
            // Many templates never cancel a statistic, and leave it to the data to say what is one.
            None => {
                left[at].front().is_some_and(|next| is_pair[at] || next.remark == Remark::Cancels)
            }
        };
        let is_spread = leaf.preset.is_some_and(|figure| is_spread(figure.into()));
        let is_difference = is_derived
            && (leaf.descriptor == DIFFERENCE_STATISTICS
                || leaf.descriptor == FIRST_ORDER_STATISTICS && is_spread);
        in_force[at] = Nature { is_derived, is_difference };
        Nature::default()
    };
    paths.iter().map(nature).collect()
}

/// Whether a statistic or a forecast of the element makes sense: not so for an identifier, an
/// instrument, a time, a significance or a quality mark.
pub(super) fn is_measured(element: Descriptor) -> bool {
    !matches!(element.x(), 0..=4 | 8 | 31 | 33)
}
