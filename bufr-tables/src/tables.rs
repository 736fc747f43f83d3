//! A set of tables, built up in layers.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::{CodeTable, Descriptor, Element, Name, SequenceEntry};

/// The entries from one source: a release, a centre's local tables, a user's folder.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    pub elements: BTreeMap<Descriptor, Element>,
    pub sequences: BTreeMap<Descriptor, SequenceEntry>,
    pub code_tables: BTreeMap<Descriptor, CodeTable>,
    pub names: Vec<Name>,
    /// Elements and sequences of the layers below that do not exist here.
    pub removed: BTreeSet<Descriptor>,
}

/// The tables in force for a message or a build. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Tables {
    /// Later layers hide earlier ones.
    layers: Vec<Arc<Layer>>,
}

impl Tables {
    /// These tables with `layer` on top.
    #[doc(hidden)]
    pub fn with(mut self, layer: Arc<Layer>) -> Self {
        self.layers.push(layer);
        self
    }

    /// The Table B entry of an element.
    pub fn element(&self, descriptor: Descriptor) -> Option<&Element> {
        self.find(descriptor, |layer| &layer.elements)
    }

    /// The Table D entry of a sequence.
    pub fn sequence(&self, descriptor: Descriptor) -> Option<&SequenceEntry> {
        self.find(descriptor, |layer| &layer.sequences)
    }

    /// The code or flag table of an element.
    pub fn code_table(&self, descriptor: Descriptor) -> Option<&CodeTable> {
        self.find(descriptor, |layer| &layer.code_tables)
    }

    /// Every element, in descriptor order.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.all(|layer| &layer.elements)
    }

    /// Every sequence, in descriptor order.
    pub fn sequences(&self) -> impl Iterator<Item = &SequenceEntry> {
        self.all(|layer| &layer.sequences)
    }

    /// The overriding names for a sequence or code table; of two for one item the later wins.
    #[doc(hidden)]
    pub fn names(&self, descriptor: Descriptor) -> impl Iterator<Item = &Name> {
        let all = self.layers.iter().flat_map(|layer| &layer.names);
        all.filter(move |name| name.descriptor == descriptor)
    }

    fn find<T>(&self, descriptor: Descriptor, part: Part<T>) -> Option<&T> {
        for layer in self.layers.iter().rev() {
            let entry = part(layer).get(&descriptor);
            if entry.is_some() || layer.removed.contains(&descriptor) {
                return entry;
            }
        }
        None
    }

    fn all<'a, T: 'a>(&'a self, part: Part<T>) -> impl Iterator<Item = &'a T> {
        let keys: BTreeSet<_> = self.layers.iter().flat_map(|layer| part(layer).keys()).collect();
        keys.into_iter().filter_map(move |&descriptor| self.find(descriptor, part))
    }
}

type Part<T> = fn(&Layer) -> &BTreeMap<Descriptor, T>;
