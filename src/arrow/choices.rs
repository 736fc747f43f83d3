//! What a survey learns of each selector: whether it matches, and what its user should be told.

use std::collections::{BTreeMap, BTreeSet};

use bufr_tables_core::selector::{
    Finder, Found, HEADER, Miss, MissKind, Selector, dotted, leaf_of,
};
use bufr_tables_core::text::did_you_mean;

use super::options::{Purpose, Wanted};
use super::select::Outcome;
use crate::Descriptor;

/// How many paths or templates a warning lists.
const MOST_LISTED: usize = 4;

/// One entry of the list of columns, over all templates so far.
#[derive(Debug, Default)]
pub(super) struct Choice {
    /// Whether it is a field's own name in some template. Other names then do not count.
    pub has_field: bool,
    is_matched: bool,
    /// The most telling reason for a template to have nothing.
    miss: Option<Miss>,
    /// Where a choice remained: the path taken, and the others.
    rivals: BTreeMap<String, Vec<String>>,
    /// The elements that it has matched.
    elements: BTreeSet<Descriptor>,
    /// The elements of the templates that it missed, each with a template and its path there.
    elsewhere: BTreeMap<Descriptor, Vec<(String, String)>>,
}

impl Choice {
    /// `template` names the template for people.
    pub fn note(
        &mut self,
        wanted: &Wanted,
        outcome: &Outcome<'_, '_>,
        finder: &Finder<'_>,
        template: &str,
    ) {
        match outcome {
            Outcome::Other => (self.is_matched, self.has_field) = (true, true),
            Outcome::Field(found) => self.note_match(found, finder),
            Outcome::Missed(miss) => {
                let explain = |it| finder.explain(it);
                let unmatched =
                    wanted.parsed().filter(|_| !self.is_matched && !finder.paths.is_empty());
                self.miss = self.miss.take().max(miss.clone().or_else(|| unmatched.map(explain)));
            }
        }
        let is_empty_here = match outcome {
            Outcome::Field(found) => found.matches[0].is_loose,
            Outcome::Missed(miss) => miss.is_none(),
            Outcome::Other => false,
        };
        if is_empty_here && wanted.purpose != Purpose::Position {
            self.note_elements(finder, template);
        }
    }

    fn note_match(&mut self, found: &Found<'_, '_>, finder: &Finder<'_>) {
        let best = &found.matches[0];
        if !best.is_loose && !std::mem::replace(&mut self.has_field, true) {
            self.rivals.clear();
        }
        self.is_matched = true;
        let rivals = finder.rivals(found);
        if !rivals.is_empty() && self.rivals.len() < MOST_LISTED {
            let others = || rivals.iter().map(|it| it.full_name()).collect();
            self.rivals.entry(best.full_name()).or_insert_with(others);
        }
        // A path or an item is one place, and nobody expects it to stand for the element.
        let is_bare = found.alternative.plain_words().is_some_and(|it| !it.contains('.'));
        let leaf = leaf_of(best.path).filter(|_| is_bare && !finder.is_derived(best));
        let is_own_name = |it: &Descriptor| {
            best.is_loose
                || finder.is_only_use(*it)
                || finder.is_other_name(*it, &found.alternative.last().key)
        };
        self.elements.extend(leaf.map(|leaf| leaf.descriptor).filter(is_own_name));
    }

    fn note_elements(&mut self, finder: &Finder<'_>, template: &str) {
        for path in finder.observations() {
            let places = self.elsewhere.entry(path[path.len() - 1].descriptor).or_default();
            if places.len() <= MOST_LISTED && places.iter().all(|(known, _)| known != template) {
                places.push((template.into(), dotted(path)));
            }
        }
    }

    /// Why no template has the column. `fields` are the names of all their fields.
    pub fn fault(&self, wanted: &Wanted, fields: &BTreeSet<String>) -> Option<String> {
        let selector = match wanted.selector.as_ref().filter(|_| !self.is_matched)? {
            Ok(selector) => selector,
            Err(cause) => return Some(cause.clone()),
        };
        let advice = match &self.miss {
            Some(Miss { kind: MissKind::Unknown(step), .. }) => unknown(selector, *step, fields),
            Some(Miss { cause, .. }) => format!("; {cause}"),
            None => unknown(selector, 0, fields),
        };
        Some(format!("there is no column \"{selector}\"{advice}"))
    }

    pub fn warnings(&self, wanted: &Wanted) -> Vec<String> {
        let Some(selector) = wanted.parsed().filter(|_| wanted.purpose != Purpose::Position) else {
            return Vec::new();
        };
        let mut warnings = Vec::new();
        if !self.rivals.is_empty() {
            let each = self
                .rivals
                .iter()
                .map(|(taken, others)| format!("{taken} and not {}", listed(others)));
            let choices = each.collect::<Vec<_>>().join("; in other templates as ");
            warnings.push(format!(
                "several fields match {selector}: it is taken as {choices}; to choose, give the \
                 whole path, with a dot before it"
            ));
        }
        let places = self.elements.iter().filter_map(|it| self.elsewhere.get(it)).flatten();
        let places: Vec<_> =
            places.map(|(template, path)| format!("{path} in {template}")).collect();
        if self.has_field && !places.is_empty() {
            let elements: Vec<_> = self.elements.iter().map(ToString::to_string).collect();
            warnings.push(format!(
                "{selector} is empty for templates that have the element under another name: {}; \
                 ask for {} to get it from all",
                listed(&places),
                elements.join("|")
            ));
        }
        if let Some(Miss { kind: MissKind::Invalid, cause }) = &self.miss {
            warnings.push(format!("{selector} is empty for some templates: {cause}"));
        }
        warnings
    }
}

fn listed(names: &[String]) -> String {
    let more = if names.len() > MOST_LISTED { " and more" } else { "" };
    format!("{}{more}", names[..names.len().min(MOST_LISTED)].join(", "))
}

fn unknown(selector: &Selector, step: usize, fields: &BTreeSet<String>) -> String {
    let Some(alternative) = selector.paths().next() else { return String::new() };
    let own = ["timestamp", "message", "subset", "item", "header.typical_time"];
    let own = own.into_iter().chain(HEADER.map(|(name, _)| name));
    let names = fields.iter().map(String::as_str).chain(own);
    match alternative.plain_words().as_deref() {
        Some("timestamp") => {
            "; no year, month and day stand outside replications: try header.typical_time".into()
        }
        Some(name) if name.starts_with("header.") => did_you_mean(name, names),
        _ => {
            let step = alternative.steps.get(step).unwrap_or(alternative.last());
            did_you_mean(&step.key.to_string(), names)
        }
    }
}

/// The warning for two conditions that may each be met by another item of one replication.
pub(super) fn on_different_items(
    conditions: &[(&Wanted, Found<'_, '_>)],
    finder: &Finder<'_>,
) -> Option<String> {
    let lists = |found: &Found<'_, '_>| -> Vec<String> {
        let (best, alternative) = (&found.matches[0], found.alternative);
        let is_single =
            alternative.has_qualifiers() || alternative.rank.is_some() || best.attached.is_some();
        let open = finder.open_lists(best.path, &best.items).filter(|_| !is_single);
        let place = |list| best.path.iter().position(|it| std::ptr::eq(*it, list));
        open.filter_map(|&list| Some(dotted(&best.path[..=place(list)?]))).collect()
    };
    conditions.iter().enumerate().find_map(|(at, (wanted, found))| {
        let own = lists(found);
        conditions[..at].iter().find_map(|(earlier, other)| {
            let list = lists(other).into_iter().rfind(|list| own.contains(list))?;
            Some(format!(
                "the conditions on {} and {} may be met by different items of {list}; to test each \
                 item on its own, add --explode {list}",
                earlier.parsed()?,
                wanted.parsed()?
            ))
        })
    })
}
