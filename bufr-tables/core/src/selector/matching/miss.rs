//! Why a selector gives nothing in a template.

use std::collections::BTreeSet;

use super::{Alternative, Finder, Key, Naming, PathStep, Selector, dotted, leaf_of};
use crate::selector::names::{default_name, qualifies};
use crate::text::{alternatives, best_matches, likeness};

/// The greater of two tells more.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Miss {
    pub kind: MissKind,
    /// A sentence, with what may have been meant.
    pub cause: String,
}

/// From the least telling to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MissKind {
    /// No field has the name of this step.
    Unknown(usize),
    /// Each step is a field, and they do not make a path.
    NoPath,
    /// The field is there, and a qualifier or an item that it needs is not.
    Absent,
    /// The selector is wrong whatever the template.
    Invalid,
}

impl Miss {
    pub fn invalid(cause: impl Into<String>) -> Self {
        Self { kind: MissKind::Invalid, cause: cause.into() }
    }
}

impl Finder<'_> {
    /// Why no field matches.
    #[cold]
    pub fn explain(&self, selector: &Selector) -> Miss {
        let alternative = selector.paths().next().unwrap_or(&selector.alternatives[0]);
        let alone = |step: &PathStep| {
            let steps = vec![PathStep { index: None, ..step.clone() }];
            self.matches(&Alternative { steps, ..Alternative::default() }, Naming::Any)
        };
        for (at, step) in alternative.steps.iter().enumerate() {
            let matches = alone(step);
            let in_list = |path: &[&super::Part]| path.iter().rev().take(2).any(|it| it.is_list());
            if matches.is_empty() {
                let key = &step.key;
                let cause = format!("there is no {key}{}", self.advice(key));
                return Miss { kind: MissKind::Unknown(at), cause };
            }
            if step.index.is_some() && !matches.iter().any(|it| in_list(it.path)) {
                let cause = format!("{} is not a replication, so it takes no index", step.key);
                return Miss { kind: MissKind::NoPath, cause };
            }
        }
        let paths = alone(alternative.last());
        let path = paths.first().map(|it| dotted(it.path)).unwrap_or_default();
        let cause =
            format!("each name is a field, but they are not on one path; did you mean {path}?");
        Miss { kind: MissKind::NoPath, cause }
    }

    /// `; did you mean …?` with the fields most like `key`, or nothing.
    pub fn advice(&self, key: &Key) -> String {
        match &self.suggestions(key)[..] {
            [] => String::new(),
            names => format!("; did you mean {}?", alternatives(names)),
        }
    }

    /// The names of the fields most like `key`, each with its descriptor if `key` is one.
    pub fn suggestions(&self, key: &Key) -> Vec<String> {
        let element_name = |it| self.tables.element(it).map(|element| element.name.as_str());
        let wanted = match key {
            Key::Name { words, .. } => words,
            Key::Descriptor(descriptor) => element_name(*descriptor).unwrap_or_default(),
        };
        let parts = self.paths.iter().filter_map(|path| path.last());
        let mut seen = BTreeSet::new();
        let distinct = parts.filter(|part| seen.insert((&part.name, part.descriptor)));
        best_matches(distinct.map(|part| {
            // Someone who reads Table B knows a field by its element's name.
            let by_element = element_name(part.descriptor).map(|it| 0.95 * likeness(wanted, it));
            let score = likeness(wanted, &part.name).max(by_element.unwrap_or(0.0));
            match key {
                Key::Name { .. } => (score, part.name.clone()),
                Key::Descriptor(wanted) => {
                    let by_digits = likeness(&wanted.to_string(), &part.descriptor.to_string());
                    (score.max(by_digits), format!("{} ({})", part.descriptor, part.name))
                }
            }
        }))
    }

    /// The names of the template's qualifiers.
    pub(super) fn qualifier_names(&self) -> Vec<String> {
        let elements = self.paths.iter().filter_map(|path| Some(leaf_of(path)?.descriptor));
        let qualifiers: BTreeSet<_> =
            elements.filter(|it| it.f() == 0 && qualifies(it.x())).collect();
        let names = qualifiers.into_iter().filter_map(|it| default_name(self.tables, it));
        names.chain(["period".to_owned()]).collect()
    }
}
