use super::{DataSection, Index};
use crate::kernels::{self, ColumnHead, Packed};
use crate::layout::{Kind, Leaf, Role, from_sign_and_magnitude};
use crate::{Coding, Decimal, TextRef, bits};

/// A message's data with its index: reads any value at random.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub bytes: &'a [u8],
    pub index: &'a Index,
}

/// A value's place, and how it is stored there. Nothing in it depends on the data any more.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub position: u32,
    pub coding: Coding,
    pub kind: Kind,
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
        let reference = if is_fixed { reference } else { self.reference_from_data(leaf, position) };
        Slot { position, coding: Coding { reference, width, scale, can_miss }, kind: leaf.kind }
    }

    #[cold]
    fn reference_from_data(self, leaf: &Leaf, position: u32) -> i64 {
        if leaf.role == Role::NewReference {
            // A reference that makes raw + reference the signed value spares readers a case.
            let raw = self.raw(position, leaf.coding, 0);
            from_sign_and_magnitude(raw, leaf.coding.width).wrapping_sub(raw as i64)
        } else {
            let known = &self.index.references;
            let before =
                known.partition_point(|&(of, at, _)| (of, at) < (leaf.descriptor, position));
            known[..before].last().map_or(leaf.coding.reference, |&(_, _, reference)| reference)
        }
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
        (!slot.coding.is_missing(raw)).then(|| slot.coding.decimal(raw))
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

    /// Whether all subsets of compressed data share the value at `position`.
    #[inline(always)]
    pub fn is_constant(self, position: u32) -> bool {
        self.index.columns[position as usize].width == 0
    }

    /// Unpacks a numeric column of compressed data; `out` has a place for each subset.
    #[inline(always)]
    pub fn unpack(self, slot: Slot, out: &mut [f64]) {
        kernels::unpack_f64(self.bytes, self.head(slot.position), &slot.coding, out);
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
