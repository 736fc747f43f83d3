//! The data category (Table A) that suits a message's descriptors.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::rows_of;
use crate::{Descriptor, Tables};

/// Table A's "other category".
const OTHER: u8 = 255;

/// Rows nested deeper than this are not looked at. It bounds the recursion.
const DEEPEST: usize = 32;

/// How much a descriptor says of the message that it is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    /// A date or a position.
    Nothing,
    /// A part that several kinds of report share.
    Hint,
    /// A part that shows the kind of report.
    Part,
    Report,
}

#[derive(Clone, Copy, Debug)]
struct Evidence {
    weight: Weight,
    category: u8,
}

impl Evidence {
    const NONE: Self = Self { weight: Weight::Nothing, category: OTHER };

    fn or_weightier(self, other: Self) -> Self {
        if other.weight > self.weight { other } else { self }
    }
}

struct Rule {
    descriptors: RangeInclusive<Descriptor>,
    /// Whether it is for the unlisted sequences of a category of Table D: `307YYY`.
    is_fallback: bool,
    evidence: Evidence,
}

const FILE: &str = include_str!(concat!(env!("BUNDLED_DATA"), "/categories.csv"));

static RULES: LazyLock<Vec<Rule>> =
    LazyLock::new(|| rows_of(FILE).filter_map(Rule::read).collect());

impl Rule {
    fn read(cells: Vec<Cow<'_, str>>) -> Option<Self> {
        let [descriptors, category, weight] = cells.first_chunk()?;
        let (first, last) = descriptors.split_once('-').unwrap_or((descriptors, descriptors));
        let end = |text: &str, y| text.replace("YYY", y).parse().ok();
        let weight = match &**weight {
            "" => Weight::Nothing,
            "hint" => Weight::Hint,
            "part" => Weight::Part,
            "report" => Weight::Report,
            _ => return None,
        };
        Some(Self {
            descriptors: end(first, "000")?..=end(last, "255")?,
            is_fallback: descriptors.ends_with("YYY"),
            evidence: Evidence { weight, category: category.parse().ok()? },
        })
    }
}

fn listed(descriptor: Descriptor, is_fallback: bool) -> Option<Evidence> {
    let applies =
        |it: &&Rule| it.is_fallback == is_fallback && it.descriptors.contains(&descriptor);
    RULES.iter().find(applies).map(|rule| rule.evidence)
}

impl Tables {
    /// The data category (Table A) that suits a message with these descriptors, for its header.
    ///
    /// A whole report decides before a part of one. A sequence of your own goes by what it
    /// contains, and then by its number. The category is 255 (other) if nothing tells.
    ///
    /// ```
    /// use bufr_tables::{Descriptor, Tables};
    ///
    /// let satellite_winds = [Descriptor::new(3, 10, 77)];
    /// assert_eq!(Tables::bundled().default_category(&satellite_winds), 5);
    /// ```
    pub fn default_category(&self, descriptors: &[Descriptor]) -> u8 {
        let mut seen = BTreeSet::new();
        let all = descriptors.iter().map(|&it| self.evidence(it, 0, &mut seen));
        all.fold(Evidence::NONE, Evidence::or_weightier).category
    }

    fn evidence(&self, of: Descriptor, depth: usize, seen: &mut BTreeSet<Descriptor>) -> Evidence {
        if depth > DEEPEST || !seen.insert(of) {
            return Evidence::NONE;
        }
        listed(of, false).unwrap_or_else(|| {
            let rows = self.sequence(of).into_iter().flat_map(|entry| &entry.rows);
            let within = rows.map(|row| self.evidence(row.descriptor, depth + 1, seen));
            within.chain(listed(of, true)).fold(Evidence::NONE, Evidence::or_weightier)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bundled::{master, versions};

    #[test]
    fn every_bundled_sequence_is_listed_once_under_a_category_of_table_a() {
        assert_eq!(RULES.len(), FILE.lines().count() - 1);
        let ranges = RULES.iter().filter(|it| !it.is_fallback).map(|it| &it.descriptors);
        assert!(ranges.is_sorted_by(|a, b| a.end() < b.start()));
        for tables in versions().iter().filter_map(|&version| master(version)) {
            for entry in tables.sequences().filter(|it| !it.descriptor.is_local()) {
                let evidence = listed(entry.descriptor, false);
                let category = evidence.unwrap_or_else(|| panic!("{}", entry.descriptor)).category;
                assert_ne!(tables.data_category(category), Some("Reserved"));
            }
        }
    }
}
