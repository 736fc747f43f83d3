//! A message's values as one list, which the other views of it index.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;
use std::sync::OnceLock;

use bufr_runtime::index::{Runs, Source};
use bufr_runtime::layout::{Leaf, LeafId};

use super::all_values::AllValues;
use super::attachments::Attachments;
use super::qualifiers::Qualifiers;
use super::{Items, Value};
use crate::tables::Tables;
use crate::templates::Template;
use crate::{Decoder, Descriptor, Message, Result};

impl Decoder {
    /// The data of any message, whatever its descriptors.
    ///
    /// The whole message is checked first, so reading a value cannot fail.
    ///
    /// # Errors
    ///
    /// If the tables lack a descriptor, or the data does not follow the descriptors.
    pub fn read<'a>(&'a mut self, message: &Message<'a>) -> Result<Data<'a>> {
        let (template, source) = self.indexed(message)?;
        Ok(Data::new(template, source))
    }
}

/// The checked data of one message, from [`Decoder::read`].
///
/// Values stay in the message until they are asked for. The first use notes where each stands,
/// in eight bytes a value; the subsets of a compressed message share those notes.
pub struct Data<'a> {
    pub(crate) template: &'a Template,
    pub(crate) source: Source<'a>,
    outline: OnceLock<Outline>,
    pub(super) attachments: OnceLock<Attachments>,
    pub(super) qualifiers: OnceLock<Qualifiers>,
}

/// Every value in wire order; in compressed data, every column.
pub(super) struct Outline {
    pub entries: Vec<Entry>,
    /// Where each subset starts among the entries, and where the last ends.
    starts: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// The markers of the message are numbered after the leaves of the layout.
    pub leaf: LeafId,
    pub position: u32,
}

struct Outliner<'a> {
    entries: Vec<Entry>,
    leaves: &'a [Leaf],
    source: Source<'a>,
}

impl Runs for Outliner<'_> {
    #[inline]
    fn run(&mut self, ids: Range<LeafId>, mut next: u32, rounds: u32) {
        let leaves = &self.leaves[ids.start as usize..ids.end as usize];
        let is_compressed = self.source.index.is_compressed();
        for _ in 0..rounds {
            self.entries.extend(ids.clone().zip(leaves).map(|(id, leaf)| {
                let position = next;
                next += if is_compressed { 1 } else { leaf.coding.width.into() };
                Entry { leaf: id, position }
            }));
        }
    }

    fn single(&mut self, marker: &Leaf, position: u32) {
        let index = self.source.index.markers().element_offset(marker);
        let leaf = self.leaves.len() + index.expect("only markers come singly");
        self.entries.push(Entry { leaf: leaf as LeafId, position });
    }
}

impl<'a> Data<'a> {
    pub(crate) fn new(template: &'a Template, source: Source<'a>) -> Self {
        Self {
            template,
            source,
            outline: OnceLock::new(),
            attachments: OnceLock::new(),
            qualifiers: OnceLock::new(),
        }
    }

    /// The descriptors of Section 3.
    pub fn descriptors(&self) -> impl ExactSizeIterator<Item = Descriptor> + use<'a> {
        self.template.descriptors()
    }

    /// The tables that the message is read with.
    pub fn tables(&self) -> &'a Tables {
        &self.template.tables
    }

    /// The subsets, in order.
    pub fn subsets(
        &self,
    ) -> impl ExactSizeIterator<Item = Subset<'_>> + DoubleEndedIterator + Clone {
        (0..self.source.index.subsets() as u32).map(|index| Subset { data: self, index })
    }

    /// The subset with this index, from 0.
    pub fn subset(&self, index: usize) -> Option<Subset<'_>> {
        (index < self.source.index.subsets()).then_some(Subset { data: self, index: index as u32 })
    }

    /// Every value, subset by subset, in wire order.
    ///
    /// For the doubles of compressed data, this is quicker than [`Subset::values`].
    #[inline]
    pub fn values(&self) -> impl Iterator<Item = Value<'_>> + Clone {
        AllValues::new(self)
    }

    #[inline]
    pub(super) fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| {
            let layout = &self.template.layout;
            let stored = self.stored_subsets();
            let mut outliner = Outliner {
                entries: Vec::with_capacity(stored * layout.root().size.columns as usize),
                leaves: layout.leaves(),
                source: self.source,
            };
            let mut starts = Vec::with_capacity(stored + 1);
            starts.push(0);
            for subset in 0..stored {
                self.source.runs_of(layout, subset, &mut outliner);
                starts.push(outliner.entries.len() as u32);
            }
            Outline { entries: outliner.entries, starts }
        })
    }

    /// How many subsets have entries of their own.
    pub(super) fn stored_subsets(&self) -> usize {
        let index = self.source.index;
        if index.is_compressed() { index.subsets().min(1) } else { index.subsets() }
    }

    #[inline]
    pub(super) fn leaf(&self, entry: Entry) -> &'a Leaf {
        let (leaves, id) = (self.template.layout.leaves(), entry.leaf as usize);
        leaves.get(id).unwrap_or_else(|| &self.source.index.markers()[id - leaves.len()])
    }
}

impl fmt::Debug for Data<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.subsets()).finish()
    }
}

/// One subset of a message: usually one observation.
#[derive(Clone, Copy)]
pub struct Subset<'a> {
    pub(super) data: &'a Data<'a>,
    pub(super) index: u32,
}

impl<'a> Subset<'a> {
    /// Its place in the message, from 0.
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// Every value in wire order: counts, associated fields, new references and each copy of a
    /// delayed repetition too. [`Value::role`] tells them apart.
    #[inline]
    pub fn values(self) -> Values<'a> {
        self.values_in(self.entries())
    }

    /// The values as a tree: an item for each descriptor of Section 3 that has data.
    pub fn items(self) -> Items<'a> {
        Items::of_subset(self)
    }

    #[inline]
    pub(super) fn entries(self) -> Range<u32> {
        let stored = if self.data.source.index.is_compressed() { 0 } else { self.index() };
        let starts = &self.data.outline().starts;
        starts[stored]..starts[stored + 1]
    }

    #[inline]
    pub(super) fn values_in(self, left: Range<u32>) -> Values<'a> {
        Values { subset: self, entries: &self.data.outline().entries, left }
    }

    #[inline]
    pub(super) fn value(self, at: u32) -> Value<'a> {
        Value::new(self, at, self.data.outline().entries[at as usize])
    }
}

impl fmt::Debug for Subset<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.values().fmt(f)
    }
}

/// Values in wire order. Skipping ahead with `nth` takes constant time.
#[derive(Clone)]
pub struct Values<'a> {
    subset: Subset<'a>,
    entries: &'a [Entry],
    left: Range<u32>,
}

impl<'a> Values<'a> {
    #[inline]
    fn value(&self, at: u32) -> Value<'a> {
        Value::new(self.subset, at, self.entries[at as usize])
    }
}

impl<'a> Iterator for Values<'a> {
    type Item = Value<'a>;

    #[inline]
    fn next(&mut self) -> Option<Value<'a>> {
        self.left.next().map(|at| self.value(at))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Value<'a>> {
        self.left.nth(n).map(|at| self.value(at))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

impl DoubleEndedIterator for Values<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.left.next_back().map(|at| self.value(at))
    }
}

impl ExactSizeIterator for Values<'_> {}

impl FusedIterator for Values<'_> {}

impl fmt::Debug for Values<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
