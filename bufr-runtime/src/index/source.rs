use super::{DataSection, Index};
use crate::kernels::{self, ColumnHead, Packed};
use crate::layout::{Kind, Leaf, Role};
use crate::{Coding, Decimal, Descriptor, TextRef, bits};

/// A message's data with its index: reads any value at random.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub bytes: &'a [u8],
    pub index: &'a Index,
}

/// A value's position, and how it is stored there. In compressed data it serves every subset.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub position: u32,
    /// With the first subset's reference. [`Source::coding`] gives that of any subset.
    pub coding: Coding,
    pub kind: Kind,
    descriptor: Descriptor,
    reference_varies: bool,
}

impl<'a> Source<'a> {
    /// What the index was built from.
    pub fn data_section(self) -> DataSection<'a> {
        let Index { octets, is_compressed, .. } = *self.index;
        DataSection { bytes: self.bytes, octets, subsets: self.index.subsets(), is_compressed }
    }

    /// The slot of `leaf` at `position`. For a marker, pass the leaf from [`Index::markers`].
    #[inline(always)]
    pub fn slot(self, leaf: &Leaf, position: u32) -> Slot {
        let is_fixed = leaf.reference_width == 0 && leaf.role != Role::NewReference;
        // Field by field, as a copy of the whole goes through memory and stalls the next load.
        let Coding { reference, width, scale, can_miss } = leaf.coding;
        let (descriptor, kind) = (leaf.descriptor, leaf.kind);
        let new = if is_fixed { None } else { self.new_reference(descriptor, position, 0) };
        let (reference, reference_varies) = new.unwrap_or((reference, false));
        let coding = Coding { reference, width, scale, can_miss };
        Slot { position, coding, kind, descriptor, reference_varies }
    }

    /// How the slot's number is stored in this subset.
    #[inline(always)]
    pub fn coding(self, slot: Slot, subset: u32) -> Coding {
        let mut coding = slot.coding;
        if slot.reference_varies
            && let Some((reference, _)) = self.new_reference(slot.descriptor, slot.position, subset)
        {
            coding.reference = reference;
        }
        coding
    }

    /// The bits of a number. `subset` matters only in compressed data.
    #[inline(always)]
    pub fn raw(self, position: u32, coding: Coding, subset: u32) -> u64 {
        if self.index.is_compressed {
            self.column(position).raw(subset as usize, coding)
        } else {
            bits::read(self.bytes, position as usize, coding.width.into())
        }
    }

    /// A number, unless it is missing.
    #[inline(always)]
    pub fn decimal(self, slot: Slot, subset: u32) -> Option<Decimal> {
        let raw = self.raw(slot.position, slot.coding, subset);
        (!slot.coding.is_missing(raw)).then(|| self.coding(slot, subset).decimal(raw))
    }

    /// A numeric column of compressed data.
    #[inline(always)]
    pub fn column(self, position: u32) -> Packed<'a> {
        self.head(position).in_data(self.bytes)
    }

    #[inline(always)]
    pub fn head(self, position: u32) -> &'a ColumnHead {
        &self.index.columns[position as usize]
    }

    /// Whether all subsets of compressed data share the slot's value.
    #[inline(always)]
    pub fn is_constant(self, slot: Slot) -> bool {
        self.head(slot.position).width == 0 && !slot.reference_varies
    }

    /// Unpacks a numeric column of compressed data; `out` has a place for each subset.
    #[inline(always)]
    pub fn unpack(self, slot: Slot, out: &mut [f64]) {
        if slot.reference_varies {
            return self.unpack_one_by_one(slot, 0, out);
        }
        kernels::unpack_f64(self.bytes, self.head(slot.position), &slot.coding, out);
    }

    #[cold]
    pub(super) fn unpack_one_by_one(self, slot: Slot, first: u32, out: &mut [f64]) {
        for (value, subset) in out.iter_mut().zip(first..) {
            *value = self.decimal(slot, subset).map_or(f64::NAN, Decimal::to_f64);
        }
    }

    /// A text of `width` bits, unless it is missing.
    #[inline]
    pub fn text(self, position: u32, width: u16, subset: u32) -> Option<TextRef<'a>> {
        let (mut bit, mut octets) = (position as usize, usize::from(width / 8));
        if self.index.is_compressed {
            let head = self.index.columns[position as usize];
            if head.width == 0 {
                bit = head.base as usize;
            } else {
                octets = head.width as usize;
                bit = head.bit as usize + subset as usize * octets * 8;
            }
        }
        TextRef::new(self.bytes, bit, octets)
    }
}
