//! A set of tables, built up in layers.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use crate::bundled::Folder;
use crate::read::{self, Kind};
use crate::{CodeTable, Descriptor, Element, ElementKind, Name, Origin, SequenceEntry};

/// The entries from one source: a release, a centre's local tables, a user's folder.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    /// Table B.
    pub elements: BTreeMap<Descriptor, Element>,
    /// Table D.
    pub sequences: BTreeMap<Descriptor, SequenceEntry>,
    /// Code and flag tables, each hiding the whole of its element's table below.
    pub code_tables: BTreeMap<Descriptor, CodeTable>,
    /// The rows of names files, ordered by descriptor.
    pub names: Vec<Name>,
    /// The rows of kinds, in order.
    pub kinds: Vec<crate::kinds::KindRow>,
    /// Elements and sequences of the layers below that do not exist here.
    pub removed: BTreeSet<Descriptor>,
    /// Elements left out, and sequences with a row left out, for a fault that has been reported.
    pub faulty: BTreeSet<Descriptor>,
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

impl Part {
    pub fn kinds(self) -> &'static [Kind] {
        match self {
            Self::Descriptors => &[Kind::Elements, Kind::Sequences, Kind::Removals],
            Self::Codes => &[Kind::Codes],
            Self::Names => &[Kind::Names],
        }
    }
}

#[derive(Clone)]
enum Source {
    Loaded(Arc<Layer>),
    Bundled(&'static Folder),
    /// Entries that change nothing on the wire: they serve where the layers below have none and,
    /// if `rewords`, where those agree.
    Restated {
        layer: Arc<Layer>,
        rewords: bool,
    },
}

impl Source {
    /// A layer that holds at least what `part` has for one descriptor.
    fn layer_for(&self, part: Part, descriptor: Descriptor) -> &Layer {
        match self {
            Self::Bundled(folder) => folder.layer_for(part, descriptor),
            _ => self.layer(part),
        }
    }

    fn layer(&self, part: Part) -> &Layer {
        match self {
            Self::Loaded(layer) | Self::Restated { layer, .. } => layer,
            Self::Bundled(folder) => folder.layer(part),
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Bundled(folder) = self {
            return write!(f, "bundled {}", folder.name());
        }
        let Layer { elements, sequences, .. } = self.layer(Part::Descriptors);
        write!(f, "{} elements and {} sequences", elements.len(), sequences.len())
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

    pub(crate) fn with_restated(mut self, layer: Arc<Layer>, rewords: bool) -> Self {
        self.layers.push(Source::Restated { layer, rewords });
        self
    }

    /// The Table B entry of an element.
    pub fn element(&self, descriptor: Descriptor) -> Option<&Element> {
        find(&self.layers, descriptor)
    }

    /// The Table D entry of a sequence.
    pub fn sequence(&self, descriptor: Descriptor) -> Option<&SequenceEntry> {
        find(&self.layers, descriptor)
    }

    /// The code or flag table of an element.
    pub fn code_table(&self, descriptor: Descriptor) -> Option<&CodeTable> {
        let kind = self.element(descriptor)?.kind;
        if !matches!(kind, ElementKind::Code | ElementKind::Flags) {
            return None;
        }
        let mut fallback = None;
        for source in self.layers.iter().rev() {
            let entries = source.layer_for(Part::Descriptors, descriptor);
            // A table at or below an element of another kind belongs to that element.
            if entries.elements.get(&descriptor).is_some_and(|element| element.kind != kind) {
                break;
            }
            let table = source.layer_for(Part::Codes, descriptor).code_tables.get(&descriptor);
            if let Source::Restated { .. } = source {
                fallback = fallback.or(table);
            } else if table.is_some() {
                return table
                    .filter(|table| table.entries.iter().any(|row| !row.meaning.is_empty()));
            } else if entries.removed.contains(&descriptor) {
                break;
            }
        }
        fallback
    }

    /// Every element, in descriptor order.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.all()
    }

    /// Every sequence, in descriptor order.
    pub fn sequences(&self) -> impl Iterator<Item = &SequenceEntry> {
        self.all()
    }

    /// The overriding names for a sequence or code table; of two for one item the later wins.
    #[doc(hidden)]
    pub fn names(&self, descriptor: Descriptor) -> impl Iterator<Item = &Name> {
        self.layers.iter().flat_map(move |source| {
            let names = &source.layer_for(Part::Names, descriptor).names;
            let first = names.partition_point(|name| name.descriptor < descriptor);
            names[first..].iter().take_while(move |name| name.descriptor == descriptor)
        })
    }

    /// Whether the entry is absent or incomplete for a fault that has been reported already.
    #[doc(hidden)]
    pub fn is_faulty(&self, descriptor: Descriptor) -> bool {
        self.layers.iter().any(|source| {
            source.layer_for(Part::Descriptors, descriptor).faulty.contains(&descriptor)
        })
    }

    /// ecCodes' key for an element, such as `airTemperature`. It can differ between versions.
    #[doc(hidden)]
    pub fn eccodes_key(&self, descriptor: Descriptor) -> Option<&str> {
        self.element(descriptor)?;
        for source in self.layers.iter().rev() {
            let own = source.layer_for(Part::Descriptors, descriptor).elements.get(&descriptor);
            let key = match source {
                Source::Bundled(folder) => folder.eccodes_key(descriptor),
                _ => own.and_then(read::eccodes_key),
            };
            // A local element has nothing to do with one of the same number below it.
            if key.is_some() || own.is_some() && descriptor.is_local() {
                return key;
            }
        }
        None
    }

    /// The elements that have this key in ecCodes, in descriptor order. Case does not count.
    #[doc(hidden)]
    pub fn with_eccodes_key(&self, key: &str) -> Vec<Descriptor> {
        let mut found = BTreeSet::new();
        for source in &self.layers {
            match source {
                Source::Bundled(folder) => found.extend(folder.with_eccodes_key(key)),
                _ => found.extend(source.layer(Part::Descriptors).elements.keys()),
            }
        }
        found.retain(|&it| self.eccodes_key(it).is_some_and(|own| own.eq_ignore_ascii_case(key)));
        found.into_iter().collect()
    }

    fn all<'a, T: Entry + 'a>(&'a self) -> impl Iterator<Item = &'a T> {
        let layers = self.layers.iter().map(|source| source.layer(Part::Descriptors));
        let keys: BTreeSet<_> = layers.flat_map(|layer| T::table(layer).keys()).copied().collect();
        keys.into_iter().filter_map(|descriptor| find(&self.layers, descriptor))
    }
}

fn find<T: Entry>(layers: &[Source], descriptor: Descriptor) -> Option<&T> {
    for (index, source) in layers.iter().enumerate().rev() {
        let layer = source.layer_for(Part::Descriptors, descriptor);
        match (T::table(layer).get(&descriptor), source) {
            (Some(entry), &Source::Restated { rewords, .. }) => {
                let below = find::<T>(&layers[..index], descriptor);
                return below
                    .filter(|below| !(rewords && below.is_same_on_wire(entry)))
                    .or(Some(entry));
            }
            (Some(entry), _) => return Some(entry),
            (None, _) if layer.removed.contains(&descriptor) => return None,
            (None, _) => {}
        }
    }
    None
}

/// An element or a sequence.
pub trait Entry: Sized {
    fn table(layer: &Layer) -> &BTreeMap<Descriptor, Self>;

    /// What `tables` have for the same descriptor.
    fn counterpart<'a>(&self, tables: &'a Tables) -> Option<&'a Self>;

    /// Whether the two give the same bits for the same values.
    fn is_same_on_wire(&self, other: &Self) -> bool;

    /// Where the first row is.
    fn origin(&self) -> Option<&Origin>;
}

impl Entry for Element {
    fn table(layer: &Layer) -> &BTreeMap<Descriptor, Self> {
        &layer.elements
    }

    fn counterpart<'a>(&self, tables: &'a Tables) -> Option<&'a Self> {
        tables.element(self.descriptor)
    }

    fn is_same_on_wire(&self, other: &Self) -> bool {
        let coding = |e: &Self| (e.kind, e.scale, e.reference, e.width);
        coding(self) == coding(other)
    }

    fn origin(&self) -> Option<&Origin> {
        Some(&self.origin)
    }
}

impl Entry for SequenceEntry {
    fn table(layer: &Layer) -> &BTreeMap<Descriptor, Self> {
        &layer.sequences
    }

    fn counterpart<'a>(&self, tables: &'a Tables) -> Option<&'a Self> {
        tables.sequence(self.descriptor)
    }

    fn is_same_on_wire(&self, other: &Self) -> bool {
        self.rows.iter().map(|row| row.descriptor).eq(other.rows.iter().map(|row| row.descriptor))
    }

    fn origin(&self) -> Option<&Origin> {
        Some(&self.rows.first()?.origin)
    }
}
