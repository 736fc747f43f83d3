//! A selector's qualifiers and unit, as they apply to one field.
//!
//! An element of classes 1 to 9 holds for the values after it, until it comes again. A missing
//! value cancels it.

use bufr_runtime::Decimal;
use bufr_runtime::layout::{Kind, Leaf, Role};

use super::finder::is_field;
use super::observation::{NOT_OBSERVED, is_measured};
use super::{Alternative, Finder, Key, Match, Miss, MissKind, Path, PathStep, leaf_of, words};
use crate::Descriptor;
use crate::selector::names::{check_qualifier, qualifies};
use crate::selector::syntax::{Qualifier, Wanted};
use crate::text::did_you_mean;
use crate::units::Conversion;

/// How to read one match.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// What must hold where the element stands.
    pub tests: Vec<Test>,
    /// What must hold where the value attached to it stands.
    pub attached_tests: Vec<Test>,
    /// To the selector's unit, if it has one.
    pub conversion: Option<Conversion>,
}

/// What one qualifier must be.
#[derive(Clone, Debug, PartialEq)]
pub struct Test {
    /// The elements that set it, each with the way to the unit of `ranges`, if there is one.
    pub elements: Vec<(Descriptor, Option<Conversion>)>,
    /// Whether its value is a [`period`].
    pub is_period: bool,
    pub ranges: Vec<(f64, f64)>,
    pub takes_missing: bool,
    pub is_negated: bool,
}

impl Test {
    /// A value of one of its elements, ready to be compared; NaN if it cannot be.
    #[inline(always)]
    pub fn in_its_unit(&self, element: Descriptor, value: Decimal) -> f64 {
        let conversion = self.elements.iter().find(|own| own.0 == element).and_then(|own| own.1);
        conversion.map_or(f64::NAN, |conversion| conversion.apply(value))
    }

    #[inline]
    pub fn passes(&self, value: Option<f64>) -> bool {
        is_listed(value, &self.ranges, self.takes_missing) != self.is_negated
    }
}

#[inline]
pub fn is_listed(value: Option<f64>, ranges: &[(f64, f64)], takes_missing: bool) -> bool {
    let is_in = |value| ranges.iter().any(|&(least, greatest)| least <= value && value <= greatest);
    value.map_or(takes_missing, is_in)
}

/// The length of the period that `latest` gives, with the value just before it if that is a period
/// too. One element twice is a start and an end; two elements add up, as hours and minutes.
/// Producers disagree on the sign, so it does not count.
#[inline]
pub fn period(before: Option<(Option<f64>, bool)>, latest: Option<f64>) -> Option<f64> {
    let length = match before {
        None | Some((None, _)) => latest?,
        Some((Some(start), true)) => start - latest?,
        Some((Some(greater), false)) => greater.abs() + latest.unwrap_or(0.0).abs(),
    };
    Some(length.abs())
}

/// Time periods from years to seconds, and the durations of the next value.
fn is_period(element: Descriptor) -> bool {
    matches!((element.x(), element.y()), (4, 21..=26 | 31 | 32))
}

impl<'a> Finder<'a> {
    /// The tests and the conversion for one match of `alternative`.
    pub(super) fn reading(
        &self,
        alternative: &Alternative,
        found: &Match<'_, 'a>,
    ) -> Result<Reading, Miss> {
        if let Some(cause) = found.lacking_item() {
            return Err(Miss { kind: MissKind::Absent, cause });
        }
        let mut reading = Reading::default();
        if !alternative.has_qualifiers() && alternative.unit.is_none() {
            return Ok(reading);
        }
        let name = super::dotted(found.path);
        let Some(leaf) = leaf_of(found.path) else {
            let cause = format!("{name} is a group of fields, so it takes no qualifier or unit");
            return Err(Miss::invalid(cause));
        };
        for (at, step) in alternative.steps.iter().enumerate() {
            let is_attached = found.attached.is_some() && at + 1 == alternative.steps.len();
            let tests = if is_attached { &mut reading.attached_tests } else { &mut reading.tests };
            for qualifier in &step.qualifiers {
                tests.extend(self.test(qualifier, &name, (!is_attached).then_some(found))?);
            }
        }
        if let Some(unit) = &alternative.unit {
            let value = found.attached.as_ref().map_or(leaf, |attached| attached.leaves[0]);
            // A marker is stored as its element is. 224255 is a statistic, and 225255 a difference.
            let (element, is_difference) = match value.role {
                Role::Marker => (leaf, matches!(value.descriptor.x(), 24 | 25)),
                _ => (value, self.nature(found.order).is_difference),
            };
            let conversion = self.conversion(&element, unit, is_difference);
            reading.conversion =
                Some(conversion.map_err(|it| Miss::invalid(format!("{name} {it}")))?);
        }
        Ok(reading)
    }

    /// The tests that keep out statistics, forecasts and first guesses, but for the qualifiers
    /// that it tests already.
    pub fn observation_tests(&self, found: &Match<'_, 'a>) -> Vec<Test> {
        let is_tested =
            |it| found.reading.tests.iter().any(|test| test.elements.iter().any(|own| own.0 == it));
        let applies = |qualifier: Descriptor| {
            leaf_of(found.path).is_some_and(|leaf| is_measured(leaf.descriptor))
                && !is_tested(qualifier)
                && self.before(Some(found)).any(|path| path[path.len() - 1].descriptor == qualifier)
        };
        let test = |&(qualifier, figures): &(Descriptor, &[std::ops::RangeInclusive<i32>])| Test {
            elements: vec![(qualifier, Some(Conversion::NONE))],
            is_period: false,
            ranges: figures.iter().map(|it| ((*it.start()).into(), (*it.end()).into())).collect(),
            takes_missing: false,
            is_negated: true,
        };
        NOT_OBSERVED.iter().filter(|it| applies(it.0)).map(test).collect()
    }

    fn conversion(
        &self,
        leaf: &Leaf,
        unit: &str,
        is_difference: bool,
    ) -> Result<Conversion, String> {
        let element = self.tables.element(leaf.descriptor).filter(|_| leaf.role == Role::Element);
        Conversion::of(element.ok_or("has no unit")?, unit, is_difference)
    }

    /// The fields that can come before a value: those earlier, and those of the same replication.
    fn before<'f>(&'f self, found: Option<&Match<'_, 'a>>) -> impl Iterator<Item = &'f Path<'a>> {
        let end = found.map_or(self.paths.len(), |it| it.order + 1);
        let list =
            found.and_then(|it| it.path.iter().copied().enumerate().find(|it| it.1.is_list()));
        let is_inside = move |path: &&Path<'_>| {
            list.is_some_and(|(at, list)| path.get(at).is_some_and(|&it| std::ptr::eq(it, list)))
        };
        self.paths[..end].iter().chain(self.paths[end..].iter().take_while(is_inside))
    }

    /// `None` if the test passes whatever the data.
    fn test(
        &self,
        qualifier: &Qualifier,
        field: &str,
        found: Option<&Match<'_, 'a>>,
    ) -> Result<Option<Test>, Miss> {
        let key = &qualifier.key;
        let is_period = qualifier.is_period();
        let leaves = self.qualifying(key, is_period);
        if is_period || leaves.is_empty() {
            check_qualifier(self.tables, qualifier, || self.qualifier_names())
                .map_err(Miss::invalid)?;
        }
        let mut test = Test {
            elements: Vec::new(),
            is_period,
            ranges: Vec::new(),
            takes_missing: qualifier.values.contains(&Wanted::Missing),
            is_negated: qualifier.is_negated,
        };
        let is_before = |leaf: &Leaf| {
            self.before(found).any(|path| path[path.len() - 1].descriptor == leaf.descriptor)
        };
        if !leaves.iter().any(is_before) {
            let cause = format!("no {key} stands before {field}");
            return test.passes(None).then_some(None).ok_or(Miss { kind: MissKind::Absent, cause });
        }
        for leaf in &leaves {
            let conversion = match &qualifier.unit {
                _ if leaf.kind == Kind::Text => {
                    Err("is text, and qualifiers are numbers".to_owned())
                }
                Some(unit) if leaf.kind == Kind::Number => self.conversion(leaf, unit, false),
                Some(unit) => Err(format!("is a code or flags, and has no unit {unit}")),
                None => Ok(Conversion::NONE),
            };
            // A period in months is no fault; it is only never one of hours.
            let conversion = match conversion {
                Err(why) if !is_period => return Err(Miss::invalid(format!("{key} {why}"))),
                other => other.ok(),
            };
            test.elements.push((leaf.descriptor, conversion));
        }
        for value in &qualifier.values {
            match value {
                Wanted::Missing => {}
                &Wanted::Range(least, greatest) if is_period && least < 0.0 => {
                    test.ranges.push(((-greatest).max(0.0), greatest.max(-least)));
                }
                &Wanted::Range(least, greatest) => test.ranges.push((least, greatest)),
                Wanted::Meaning(text) => test.ranges.extend(self.figures(&leaves[0], key, text)?),
            }
        }
        Ok(Some(test))
    }

    /// A leaf for each element of the template that `key` names as a qualifier.
    fn qualifying(&self, key: &Key, as_period: bool) -> Vec<Leaf> {
        let step = PathStep { key: key.clone(), index: None, qualifiers: Vec::new() };
        let named = |is_named: &dyn Fn(&super::Part) -> bool| {
            let paths = self.paths.iter().filter(|path| is_named(path[path.len() - 1]));
            let is_qualifier = |it: &Leaf| it.role == Role::Element && qualifies(it.descriptor.x());
            let mut leaves: Vec<_> =
                paths.filter_map(|it| leaf_of(it).filter(is_qualifier)).collect();
            crate::sorting::sort_by_key(&mut leaves, |leaf| leaf.descriptor);
            leaves.dedup_by_key(|leaf| leaf.descriptor);
            leaves
        };
        if as_period {
            return named(&|part| is_period(part.descriptor));
        }
        named(&|part| {
            is_field(part, key) || qualifies(part.descriptor.x()) && self.is_like(part, &step)
        })
    }

    /// The figures of a code table that have this meaning.
    fn figures(&self, leaf: &Leaf, key: &Key, meaning: &str) -> Result<Vec<(f64, f64)>, Miss> {
        let table = self.tables.code_table(leaf.descriptor).filter(|_| leaf.kind == Kind::Code);
        let (entries, wanted) = (table.map_or(&[][..], |table| &table.entries), words(meaning));
        let meant = entries.iter().filter(|entry| words(&entry.meaning) == wanted);
        let figures: Vec<_> =
            meant.map(|it| (*it.figures.start() as f64, *it.figures.end() as f64)).collect();
        if figures.is_empty() {
            let advice = did_you_mean(meaning, entries.iter().map(|entry| entry.meaning.as_str()));
            let meaning = crate::text::printable(meaning);
            return Err(Miss::invalid(format!("{key} has no value \"{meaning}\"{advice}")));
        }
        Ok(figures)
    }
}
