//! Which element each quality value, marker and associated field describes.

use std::sync::OnceLock;

use bufr_runtime::bitmap::Bitmaps;
use bufr_runtime::index::Visitor;
use bufr_runtime::layout::{LeafId, Role};
use bufr_runtime::rules::{ASSOCIATED_FIELD_SIGNIFICANCE, BITMAP_BIT, BitmapOperator};
use bufr_tables_core::selector::{DIFFERENCE_STATISTICS, FIRST_ORDER_STATISTICS};

use super::{Data, Subset, Value};
use crate::Descriptor;

/// The links of each subset, found when first needed: none if the template has no operator that
/// makes any, and one for all if they are the same in all.
pub(super) struct Attachments(Box<[OnceLock<Links>]>);

/// Values are given by their index in the outline.
/// An associated field needs no link: its element comes next.
#[derive(Default)]
struct Links {
    /// Each attached value with its element, in order.
    elements: Vec<(u32, u32)>,
    /// Indexes of `elements`, in the order of the elements.
    by_element: Vec<u32>,
    /// From which place on which 031021 is in force.
    significances: Vec<(u32, Option<u32>)>,
}

impl Attachments {
    fn new(data: &Data<'_>) -> Self {
        let source = data.source;
        let varies = |entry: &super::data::Entry| {
            data.leaf(*entry).descriptor == BITMAP_BIT && source.column(entry.position).width != 0
        };
        let count = if !data
            .template
            .layout
            .leaves()
            .iter()
            .any(|leaf| leaf.descriptor == BITMAP_BIT || leaf.role == Role::Associated)
        {
            0
        } else if source.index.is_compressed() && !data.outline().entries.iter().any(varies) {
            1
        } else {
            source.index.subsets()
        };
        Self((0..count).map(|_| OnceLock::new()).collect())
    }
}

struct Linker<'a> {
    subset: Subset<'a>,
    next: u32,
    /// An element that operator 221 leaves without data has no place.
    bitmaps: Bitmaps<Option<u32>>,
    /// The 031021 of each associated field that is open.
    open_fields: Vec<Option<u32>>,
    links: Links,
}

impl Linker<'_> {
    fn link(&mut self, element: Option<Option<u32>>) {
        self.links.elements.extend(element.flatten().map(|element| (self.next, element)));
        self.next += 1;
    }

    fn note_significance(&mut self) {
        let changes = &mut self.links.significances;
        changes.pop_if(|&mut (from, _)| from == self.next);
        changes.push((self.next, self.open_fields.last().copied().flatten()));
    }
}

impl Visitor for Linker<'_> {
    fn leaf(&mut self, _: LeafId, _: u32) {
        let value = self.subset.value(self.next);
        if !value.leaf.is_markable() {
            return self.link(None);
        }
        let descriptor = value.descriptor();
        if descriptor == ASSOCIATED_FIELD_SIGNIFICANCE
            && let Some(innermost) = self.open_fields.last_mut()
        {
            *innermost = Some(self.next);
            self.note_significance();
        }
        let is_zero = descriptor == BITMAP_BIT && value.to_i64() == Some(0);
        let element = self.bitmaps.element(Some(self.next), descriptor, is_zero);
        self.link(element);
    }

    fn marker(&mut self, _: u32, _: u32) {
        let element = self.bitmaps.marker(self.subset.value(self.next).descriptor());
        self.link(element.ok());
    }

    fn absent(&mut self, id: LeafId) {
        let descriptor = self.subset.data.template.layout.leaf(id).descriptor;
        self.bitmaps.element(None, descriptor, false);
    }

    fn operator(&mut self, operator: Descriptor) {
        if let Some(operator) = operator.bitmap_operator() {
            return self.bitmaps.operator(operator);
        }
        match (operator.x(), operator.y()) {
            (4, 0) => drop(self.open_fields.pop()),
            (4, _) => self.open_fields.push(None),
            _ => return,
        }
        self.note_significance();
    }
}

impl<'a> Subset<'a> {
    fn links(self) -> Option<&'a Links> {
        let Attachments(all) = self.data.attachments.get_or_init(|| Attachments::new(self.data));
        Some(all.get(self.index()).or(all.first())?.get_or_init(|| self.find_links()))
    }

    fn described_by(self, at: u32) -> Option<u32> {
        let elements = &self.links()?.elements;
        let link = elements.binary_search_by_key(&at, |&(attached, _)| attached).ok()?;
        Some(elements[link].1)
    }

    fn find_links(self) -> Links {
        let mut linker = Linker {
            subset: self,
            next: self.entries().start,
            bitmaps: Bitmaps::default(),
            open_fields: Vec::new(),
            links: Links::default(),
        };
        self.data.source.visit(&self.data.template.layout, self.index(), &mut linker);
        let mut links = linker.links;
        links.by_element.extend(0..links.elements.len() as u32);
        links.by_element.sort_by_key(|&link| links.elements[link as usize].1);
        links
    }
}

impl<'a> Value<'a> {
    /// The values that describe this element, in wire order: its associated field, and the
    /// quality values, statistics and substituted or replaced values that bitmaps give it.
    #[inline]
    pub fn attachments(self) -> impl Iterator<Item = Value<'a>> + Clone {
        let subset = self.subset;
        let before = self.at.checked_sub(1).map(|at| subset.value(at));
        let marked = subset.links().into_iter().flat_map(move |links| {
            let link = |&index: &u32| links.elements[index as usize];
            let first = links.by_element.partition_point(|index| link(index).1 < self.at);
            let own = links.by_element[first..].iter().map(link);
            own.take_while(move |&(_, element)| element == self.at)
                .map(move |it| subset.value(it.0))
        });
        before.filter(|before| before.role() == Role::Associated).into_iter().chain(marked)
    }

    /// The element that this value describes, if it is one of that element's
    /// [`attachments`](Self::attachments).
    #[inline]
    pub fn describes(self) -> Option<Value<'a>> {
        let element = match self.role() {
            Role::Associated => self.at + 1,
            role if role == Role::Marker || self.descriptor().is_quality() => {
                self.subset.described_by(self.at)?
            }
            _ => return None,
        };
        Some(self.subset.value(element))
    }

    /// The value that says what this attachment is: 031021 for an associated field, 008023 for a
    /// first-order statistic and 008024 for a difference statistic.
    ///
    /// Nested associated fields are one value, with the innermost in its lowest bits; this gives
    /// the significance of that one.
    pub fn significance(self) -> Option<Value<'a>> {
        match (self.role(), self.descriptor().x()) {
            (Role::Marker, BitmapOperator::FIRST_ORDER_STATISTICS) => {
                self.qualifier(FIRST_ORDER_STATISTICS)
            }
            (Role::Marker, BitmapOperator::DIFFERENCE_STATISTICS) => {
                self.qualifier(DIFFERENCE_STATISTICS)
            }
            (Role::Associated, _) => {
                let changes = &self.subset.links()?.significances;
                let known = &changes[..changes.partition_point(|&(from, _)| from <= self.at)];
                Some(self.subset.value(known.last()?.1?))
            }
            _ => None,
        }
    }
}
