//! What a selector means for one template, when all that it matches is wanted.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bufr_runtime::typed::binding::Binding;
use bufr_tables_core::selector::{
    Alternative, Finder, Key, Match, Miss, MissKind, Naming, Part, Selector, Shape, dotted,
    elements_named, leaf_of,
};
use bufr_tables_core::text::did_you_mean;
use bufr_tables_core::units::{self, Unit};

use super::names::Names;
use crate::lookup::{Input, Lookup, RowParts, Way};
use crate::templates::Template;
use crate::{Descriptor, Error, ErrorKind, Result};

/// How many selectors a template remembers.
const MOST_SELECTORS: usize = 256;

/// What a template has worked out for selection, none of it until asked.
#[derive(Debug, Default)]
pub(crate) struct Selectors {
    names: OnceLock<Names>,
    parts: OnceLock<Vec<Part>>,
    known: Mutex<HashMap<Box<str>, Arc<Selected>>>,
}

/// A field's name, and the round of a list where one is meant.
pub(super) type NamedRound<S> = (S, Option<u32>);

/// A value is selected if any part applies to it.
#[derive(Debug, Default)]
pub(super) struct Selected {
    /// Elements, markers and the like, and sequences.
    pub descriptors: BTreeSet<Descriptor>,
    /// Whole paths from the subset.
    pub paths: Vec<Vec<NamedRound<String>>>,
    /// For qualifiers, ranks and attachments.
    pub lookup: Option<Lookup>,
    pub unit: Option<Unit>,
}

impl Template {
    pub(super) fn names(&self) -> &Names {
        self.selectors.names.get_or_init(|| Names::new(self))
    }

    pub(super) fn selected(&self, text: &str) -> Result<Arc<Selected>> {
        let mut known = self.selectors.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(selected) = known.get(text) {
            return Ok(selected.clone());
        }
        let selected = Selector::parse(text).and_then(|selector| self.select(&selector));
        let selected = Arc::new(selected.map_err(|it| Error::new(ErrorKind::InvalidInput, it))?);
        if known.len() == MOST_SELECTORS {
            known.clear();
        }
        known.insert(text.into(), selected.clone());
        Ok(selected)
    }

    fn select(&self, selector: &Selector) -> Result<Selected, String> {
        // A descriptor needs no names, and also finds counts and the sequence of Section 3.
        if let [only] = &selector.alternatives[..]
            && let Some(descriptor) = only.plain_descriptor().filter(|it| it.f() != 1)
        {
            return Ok(Selected { descriptors: [descriptor].into(), ..Selected::default() });
        }
        let parts = self.selectors.parts.get_or_init(|| {
            let descriptors: Vec<_> = self.descriptors().collect();
            let shape = Shape::of_type(&self.tables, &descriptors, &self.layout);
            let mut parts = shape.parts(Binding::natural(&self.layout).members());
            self.names().rename(&mut parts);
            parts
        });
        let (finder, mut miss) = (Finder::new(parts, &self.tables), None);
        for alternative in &selector.alternatives {
            match self.matches(&finder, alternative) {
                Ok(selected) => return Ok(selected),
                Err(own) => miss = miss.max(own),
            }
        }
        // What this message happens to lack is no mistake of the caller's.
        let is_elsewhere = |it: &Alternative| match &it.steps[..] {
            [only] => {
                !it.is_anchored
                    && only.index.is_none()
                    && !elements_named(&self.tables, &only.key).is_empty()
            }
            _ => false,
        };
        match miss.unwrap_or_else(|| finder.explain(selector)) {
            Miss { kind: MissKind::Absent, .. } => Ok(Selected::default()),
            Miss { kind: MissKind::Unknown(_), .. }
                if selector.alternatives.iter().any(is_elsewhere) =>
            {
                Ok(Selected::default())
            }
            Miss { kind: MissKind::Unknown(step), .. } => {
                let step = selector.paths().next().and_then(|it| it.steps.get(step));
                let advice = match selector.paths().next().map(|it| it.steps.len()) {
                    Some(steps @ 2..) => {
                        let ends: Vec<_> =
                            finder.paths.iter().map(|path| last_names(path, steps)).collect();
                        did_you_mean(&selector.to_string(), ends.iter().map(String::as_str))
                    }
                    _ => step.map(|step| finder.advice(&step.key)).unwrap_or_default(),
                };
                Err(format!(
                    "\"{selector}\" names no element, and no field of this message{advice}"
                ))
            }
            Miss { cause, .. } => Err(format!("\"{selector}\": {cause}")),
        }
    }

    fn matches(
        &self,
        finder: &Finder<'_>,
        alternative: &Alternative,
    ) -> Result<Selected, Option<Miss>> {
        let mut selected = Selected::default();
        let found = finder.bind(alternative, Naming::Any);
        let is_dynamic = alternative.has_qualifiers() || alternative.rank.is_some();
        if let [only] = &alternative.steps[..]
            && !(is_dynamic || alternative.is_anchored || only.index.is_some())
        {
            // A name means each element so named, as well as each field.
            let elements = self.layout.leaves().iter().map(|leaf| leaf.descriptor);
            selected.descriptors = elements.filter(|it| it.f() == 0).collect();
            selected.descriptors.retain(|&it| finder.is_other_name(it, &only.key));
        }
        let mut found = match found {
            Err(None) if !selected.descriptors.is_empty() => return Ok(selected),
            Err(None) if alternative.plain_words().is_some_and(|it| it == "wigos_id") => {
                let parts = (125..=128).map(|y| Descriptor::new(0, 1, y));
                return Ok(Selected { descriptors: parts.collect(), ..selected });
            }
            found => found?,
        };
        if let Some(unit) = &alternative.unit {
            let is_own = |it: &Match<'_, '_>| {
                let element =
                    leaf_of(it.path).and_then(|leaf| self.tables.element(leaf.descriptor));
                element.is_some_and(|element| units::are_same(&element.unit, unit))
            };
            selected.unit = Unit::named(unit).filter(|_| !found.matches.iter().all(is_own));
        }
        if found.matches.iter().any(|it| it.is_unbroken) {
            found.matches.retain(|it| it.is_unbroken);
        }
        if is_dynamic || found.matches[0].attached.is_some() {
            let column = vec![Way::value(Input::of(&found))];
            selected.lookup = Some(Lookup::new(&self.layout, vec![column], RowParts::default()));
        } else {
            let is_by_name = |it: &&Match<'_, '_>| {
                let key = &alternative.last().key;
                // An element's name has been seen to; an alias is no field's name.
                it.is_named
                    || alternative.steps.len() > 1
                    || selected.descriptors.is_empty()
                    || matches!(key, Key::Descriptor(_))
            };
            selected.paths = found.matches.iter().filter(is_by_name).map(whole_path).collect();
        }
        Ok(selected)
    }
}

fn last_names(path: &[&Part], count: usize) -> String {
    let path = dotted(path);
    let names: Vec<_> = path.split('.').collect();
    names[names.len().saturating_sub(count)..].join(".")
}

fn whole_path(found: &Match<'_, '_>) -> Vec<NamedRound<String>> {
    let is_item = |at: usize| at > 0 && found.path[at - 1].is_list();
    let round = |at| found.items.iter().find(|&&(list, _)| list == at).map(|&(_, round)| round);
    let fields = (0..found.path.len()).filter(|&at| !is_item(at));
    fields.map(|at| (found.path[at].name.clone(), round(at))).collect()
}
