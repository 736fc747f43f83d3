//! A set of tables, built up in layers.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use crate::bundled::Folder;
use crate::{CodeTable, Descriptor, Element, Name, SequenceEntry};

/// The entries from one source: a release, a centre's local tables, a user's folder.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    /// Table B.
    pub elements: BTreeMap<Descriptor, Element>,
    /// Table D.
    pub sequences: BTreeMap<Descriptor, SequenceEntry>,
    /// Code and flag tables, each hiding the whole of its element's table below.
    pub code_tables: BTreeMap<Descriptor, CodeTable>,
    /// The rows of names files.
    pub names: Vec<Name>,
    /// Elements and sequences of the layers below that do not exist here.
    pub removed: BTreeSet<Descriptor>,
}

/// The tables in force for a message or a build. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Tables {
    /// Later layers hide earlier ones.
    layers: Vec<Source>,
}

/// The parts of a layer that are loaded separately.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    /// Elements and sequences.
    Descriptors,
    Codes,
    Names,
}

#[derive(Clone)]
enum Source {
    Loaded(Arc<Layer>),
    Bundled(&'static Folder),
}

impl Source {
    fn layer(&self, part: Part) -> &Layer {
        match self {
            Self::Loaded(layer) => layer,
            Self::Bundled(folder) => folder.layer(part),
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Loaded(layer) => {
                write!(
                    f,
                    "{} elements and {} sequences",
                    layer.elements.len(),
                    layer.sequences.len()
                )
            }
            Self::Bundled(folder) => write!(f, "bundled {}", folder.name()),
        }
    }
}

impl Tables {
    /// These tables with `layer` on top.
    #[doc(hidden)]
    pub fn with(mut self, layer: Arc<Layer>) -> Self {
        self.layers.push(Source::Loaded(layer));
        self
    }

    pub(crate) fn with_bundled(mut self, folder: &'static Folder) -> Self {
        self.layers.push(Source::Bundled(folder));
        self
    }

    /// The Table B entry of an element.
    pub fn element(&self, descriptor: Descriptor) -> Option<&Element> {
        self.find(descriptor, Part::Descriptors, |layer| &layer.elements)
    }

    /// The Table D entry of a sequence.
    pub fn sequence(&self, descriptor: Descriptor) -> Option<&SequenceEntry> {
        self.find(descriptor, Part::Descriptors, |layer| &layer.sequences)
    }

    /// The code or flag table of an element.
    pub fn code_table(&self, descriptor: Descriptor) -> Option<&CodeTable> {
        self.find(descriptor, Part::Codes, |layer| &layer.code_tables)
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
        let all = self.layers.iter().flat_map(|source| &source.layer(Part::Names).names);
        all.filter(move |name| name.descriptor == descriptor)
    }

    fn find<T>(&self, descriptor: Descriptor, part: Part, entries: Entries<T>) -> Option<&T> {
        for source in self.layers.iter().rev() {
            let entry = entries(source.layer(part)).get(&descriptor);
            if entry.is_some() || source.layer(Part::Descriptors).removed.contains(&descriptor) {
                return entry;
            }
        }
        None
    }

    fn all<'a, T: 'a>(&'a self, entries: Entries<T>) -> impl Iterator<Item = &'a T> {
        let layers = self.layers.iter().map(|source| source.layer(Part::Descriptors));
        let keys: BTreeSet<_> = layers.flat_map(|layer| entries(layer).keys()).collect();
        keys.into_iter().filter_map(move |&key| self.find(key, Part::Descriptors, entries))
    }
}

type Entries<T> = fn(&Layer) -> &BTreeMap<Descriptor, T>;
