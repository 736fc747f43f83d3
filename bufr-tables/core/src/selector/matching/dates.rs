//! The dates of a template, and which of them is that of the observation.

use bufr_runtime::layout::Role;

use super::observation::TIME_SIGNIFICANCE;
use super::parts::Remark;
use super::{Finder, Path, leaf_of};
use crate::Descriptor;
use crate::sorting;

/// Year, month, day, hour, minute, second, and the second to the microsecond: 004001 to 004007.
pub const DATE_ELEMENTS: usize = 7;

const DATA_SIGNIFICANCE: Descriptor = Descriptor::new(0, 8, 41);

/// How good a claim a date has to be that of the observation; the best is least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Stated,
    Ordinary,
    /// That of a last position fix, an orbit, a manufacture or a transmission.
    Aside,
}

impl Standing {
    /// That of a date which follows this figure of 008021 or 008041.
    pub fn under(significance: Descriptor, figure: i64) -> Self {
        match (significance, figure) {
            (TIME_SIGNIFICANCE, 19..=21 | 23 | 24 | 26 | 27) => Self::Aside,
            (DATA_SIGNIFICANCE, 2 | 13) => Self::Aside,
            (DATA_SIGNIFICANCE, 6) => Self::Stated,
            _ => Self::Ordinary,
        }
    }
}

/// A year, a month, a day and what follows them.
#[derive(Clone, Debug)]
pub struct Date<'f, 'a> {
    pub elements: [Option<&'f Path<'a>>; DATE_ELEMENTS],
    /// The 008021 or 008041 since the year before, if the tables leave its value to the data.
    pub significance: Option<&'f Path<'a>>,
    /// As far as the tables tell.
    pub standing: Standing,
}

impl<'a> Finder<'a> {
    /// The dates in the exploded item, or else outside all replications, that may be the
    /// observation's. Where there are several the data decides; the first is the likeliest.
    pub fn dates(&self) -> Vec<Date<'_, 'a>> {
        let near = |distance| {
            let is_near = |path: &&Path<'_>| {
                self.depth(path, &[]) == 0 && self.distance(path, &[]) == distance
            };
            Some(likeliest(all_dates(self.paths.iter().filter(is_near))))
                .filter(|dates| !dates.is_empty())
        };
        (0..=self.exploded.len()).find_map(near).unwrap_or_default()
    }

    /// The dates outside all replications that are not set aside, in wire order.
    pub fn first_dates(&self) -> Vec<Date<'_, 'a>> {
        let is_outside = |path: &&Path<'_>| {
            self.depth(path, &[]) == 0 && self.distance(path, &[]) == self.exploded.len()
        };
        let mut dates = all_dates(self.paths.iter().filter(is_outside));
        dates.retain(|date| date.standing != Standing::Aside);
        dates
    }

    /// NCEP's `DHR`: the hours from the message's typical time, an analysis cycle, to the report's.
    pub fn hours_from_cycle(&self) -> Option<&Path<'a>> {
        let is_it = |path: &&Path<'_>| {
            let element = leaf_of(path).and_then(|leaf| self.tables.element(leaf.descriptor));
            element.is_some_and(|it| it.mnemonic() == Some("DHR")) && self.depth(path, &[]) == 0
        };
        self.paths.iter().filter(|it| it[it.len() - 1].descriptor.x() == 4).find(is_it)
    }
}

/// `paths` are in wire order.
fn all_dates<'f, 'a>(paths: impl Iterator<Item = &'f Path<'a>>) -> Vec<Date<'f, 'a>> {
    let (mut dates, mut significance) = (Vec::<Date<'f, 'a>>::new(), None);
    let mut is_open = false;
    for path in paths {
        let Some(leaf) = leaf_of(path).filter(|leaf| leaf.role == Role::Element) else { continue };
        let descriptor = leaf.descriptor;
        match (descriptor.x(), usize::from(descriptor.y())) {
            _ if matches!(descriptor, TIME_SIGNIFICANCE | DATA_SIGNIFICANCE) => {
                significance = Some((path, leaf));
            }
            (4, 1) => {
                dates.push(date_from(path, significance.take()));
                is_open = true;
            }
            (4, y @ 2..=DATE_ELEMENTS) if is_open => {
                let Some(date) = dates.last_mut() else { continue };
                // An element that comes again starts another time.
                is_open = date.elements[y - 1].is_none();
                date.elements[y - 1].get_or_insert(path);
            }
            _ => {}
        }
    }
    dates.retain(|date| date.elements[..3].iter().all(Option::is_some));
    dates
}

fn likeliest<'f, 'a>(mut dates: Vec<Date<'f, 'a>>) -> Vec<Date<'f, 'a>> {
    sorting::sort_by_key(&mut dates, |date| date.standing);
    // Nothing but a stated date can displace one whose standing is settled.
    let mut is_settled = false;
    dates.retain(|date| {
        let may_be_stated =
            |path| leaf_of(path).is_some_and(|it| it.descriptor == DATA_SIGNIFICANCE);
        let is_kept = !is_settled || date.significance.is_some_and(|path| may_be_stated(path));
        is_settled |= date.significance.is_none();
        is_kept
    });
    dates
}

fn date_from<'f, 'a>(
    year: &'f Path<'a>,
    significance: Option<(&'f Path<'a>, bufr_runtime::layout::Leaf)>,
) -> Date<'f, 'a> {
    let mut elements = [None; DATE_ELEMENTS];
    elements[0] = Some(year);
    let (standing, significance) = match significance {
        _ if year.iter().any(|part| part.remark == Remark::OtherTime) => (Standing::Aside, None),
        None => (Standing::Ordinary, None),
        Some((path, leaf)) => match leaf.preset {
            Some(figure) => (Standing::under(leaf.descriptor, figure.into()), None),
            None => (Standing::Ordinary, Some(path)),
        },
    };
    Date { elements, significance, standing }
}
