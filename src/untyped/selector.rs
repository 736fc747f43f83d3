//! What the text of a selector means for one template.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bufr_runtime::layout::Role;
use bufr_tables::text::printable;

use super::names::{Names, Place};
use crate::suggest::did_you_mean;
use crate::tables::{Element, Tables};
use crate::templates::Template;
use crate::{Descriptor, Error, ErrorKind, Result};

/// How many selectors a template remembers.
const MOST_SELECTORS: usize = 256;

/// What a template has worked out for selection, none of it until asked.
#[derive(Debug, Default)]
pub(crate) struct Selectors {
    names: OnceLock<Names>,
    known: Mutex<HashMap<Box<str>, Arc<Selector>>>,
}

/// A value is selected if any part applies to it.
#[derive(Debug, Default)]
pub(super) struct Selector {
    /// Elements, markers and the like, and sequences.
    pub descriptors: BTreeSet<Descriptor>,
    pub path: Option<Path>,
}

#[derive(Debug)]
pub(super) struct Path {
    /// Whether it starts at the subset, rather than at any depth.
    is_anchored: bool,
    steps: Vec<(String, Option<u32>)>,
}

impl Path {
    fn parse(text: &str) -> Option<Self> {
        let step = |text: &str| {
            let (name, round) = match text.split_once('[') {
                Some((name, rest)) => (name, Some(rest.strip_suffix(']')?.parse().ok()?)),
                None => (text, None),
            };
            let is_name = name.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_');
            (is_name && !name.is_empty()).then(|| (name.to_owned(), round))
        };
        let steps = text.strip_prefix('.').unwrap_or(text).split('.').map(step);
        Some(Self { is_anchored: text.starts_with('.'), steps: steps.collect::<Option<_>>()? })
    }

    /// Whether it leads to the end of `trail`, with these rounds.
    pub fn leads_to(&self, trail: &[Place<'_>]) -> bool {
        self.ends(trail, |place, round| place.round == Some(round))
    }

    fn ends(&self, trail: &[Place<'_>], has_round: impl Fn(&Place<'_>, u32) -> bool) -> bool {
        let Some(skipped) = trail.len().checked_sub(self.steps.len()) else { return false };
        (skipped == 0 || !self.is_anchored)
            && trail[skipped..].iter().zip(&self.steps).all(|(place, (name, round))| {
                place.name == name && round.is_none_or(|round| has_round(place, round))
            })
    }
}

impl Template {
    pub(super) fn names(&self) -> &Names {
        self.selectors.names.get_or_init(|| Names::new(self))
    }

    pub(super) fn selector(&self, text: &str) -> Result<Arc<Selector>> {
        let mut known = self.selectors.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(selector) = known.get(text) {
            return Ok(selector.clone());
        }
        let selector = Arc::new(self.read_selector(text.trim())?);
        if known.len() == MOST_SELECTORS {
            known.clear();
        }
        known.insert(text.into(), selector.clone());
        Ok(selector)
    }

    fn read_selector(&self, text: &str) -> Result<Selector> {
        if text.bytes().all(|it| it.is_ascii_digit()) {
            let descriptor =
                text.parse().ok().filter(|it: &Descriptor| it.f() != 1 && text.len() == 6);
            let descriptor = descriptor.ok_or_else(|| {
                refusal(text, "is not the six digits of an element, operator or sequence")
            })?;
            return Ok(Selector { descriptors: [descriptor].into(), path: None });
        }
        let path = Path::parse(text).filter(|path| {
            let mut exists = false;
            self.each_path(|trail| exists |= path.ends(trail, |place, _| place.is_list));
            exists
        });
        // Table B's wording changes between versions, and a name should not.
        let (wanted, current) = (words(text), Tables::bundled());
        let is_named = |element: &Element| self.is_named(element, &wanted);
        let mut descriptors = BTreeSet::new();
        if !text.starts_with('.') {
            descriptors = self.elements();
            descriptors.retain(|&it| {
                self.tables.element(it).into_iter().chain(current.element(it)).any(is_named)
            });
        }
        // An element that this message happens to lack is no mistake of the caller's.
        let is_elsewhere = || self.tables.elements().chain(current.elements()).any(is_named);
        if path.is_none() && descriptors.is_empty() && (text.starts_with('.') || !is_elsewhere()) {
            return Err(self.unknown(text));
        }
        Ok(Selector { descriptors, path })
    }

    fn each_path(&self, mut visit: impl FnMut(&[Place<'_>])) {
        let layout = &self.layout;
        self.names().each_path(layout, &layout.root().nodes, &mut Vec::new(), &mut visit);
    }

    fn elements(&self) -> BTreeSet<Descriptor> {
        let leaves = self.layout.leaves().iter();
        let elements = leaves.filter(|leaf| matches!(leaf.role, Role::Element | Role::Count));
        elements.map(|leaf| leaf.descriptor).collect()
    }

    /// "Temperature/air temperature" has three names, and NCEP's start with their mnemonic.
    fn is_named(&self, element: &Element, wanted: &str) -> bool {
        let name = element.name.as_str();
        let is_embedded = (self.embedded.as_ref())
            .and_then(|embedded| embedded.layer.elements.get(&element.descriptor))
            .is_some_and(|own| own.name == name);
        let mnemonic = name.split_once(' ').filter(|_| is_embedded);
        let title = mnemonic.map_or(name, |(_, title)| title);
        let names = [name, title].into_iter().chain(title.split('/'));
        !wanted.is_empty() && names.chain(mnemonic.map(|it| it.0)).any(|name| words(name) == wanted)
    }

    #[cold]
    fn unknown(&self, text: &str) -> Error {
        let mut candidates: BTreeSet<String> = BTreeSet::new();
        let depth = text.trim_start_matches('.').split('.').count();
        if depth > 1 || text.starts_with('.') {
            self.each_path(|trail| {
                let names: Vec<_> = trail.iter().map(|place| place.name).collect();
                candidates.insert(names[names.len().saturating_sub(depth)..].join("."));
            });
        } else {
            candidates.extend(self.names().all().map(str::to_owned));
            let elements = self.elements().into_iter().filter_map(|it| self.tables.element(it));
            candidates.extend(elements.map(|element| words(&element.name)));
        }
        let advice = did_you_mean(text, candidates.iter().map(String::as_str));
        refusal(text, &format!("names no element, and no field of this message{advice}"))
    }
}

fn refusal(text: &str, why: &str) -> Error {
    Error::new(ErrorKind::InvalidInput, format!("\"{}\" {why}", printable(text)))
}

/// The words of a name in lower case, joined by underscores.
fn words(name: &str) -> String {
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}
