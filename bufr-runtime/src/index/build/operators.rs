//! Indexing the values whose coding the data decides: new references and markers.

use super::{Builder, NewReference, invalid};
use crate::Result;
use crate::bitmap::marker_leaf;
use crate::bits;
use crate::kernels::ColumnHead;
use crate::layout::LeafId;

impl<const COMPRESSED: bool> Builder<'_, COMPRESSED> {
    #[inline(never)]
    pub(super) fn new_reference(&mut self, id: LeafId) -> Result<()> {
        let (leaf, position, bit) = (self.layout.leaf(id), self.position(), self.bit);
        self.spend_on_bookkeeping()?;
        let width = leaf.coding.width;
        let varies = if COMPRESSED && !self.pads_references {
            self.take(leaf, width.into())?;
            let base = bits::read(self.bytes, bit, width.into());
            self.index.columns.push(ColumnHead { base, bit: 0, width: 0 });
            false
        } else {
            self.skip(leaf, leaf.coding.ones())?;
            self.shared_raw(leaf, position).is_none()
        };
        let descriptor = leaf.descriptor;
        let reference = NewReference { descriptor, from: position, position, width, varies };
        self.index.references.push(reference);
        if self.follows_bitmaps {
            self.references.get_or_insert_default().entry(descriptor).or_default().push(reference);
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn marker(&mut self, id: LeafId, entry: u32) -> Result<()> {
        let (marker, position, bit) = (self.layout.leaf(id), self.position(), self.bit);
        if self.bitmap_varies {
            return Err(invalid(
                "the subsets of a compressed message differ in its bitmap",
                marker,
                bit,
            ));
        }
        self.spend_on_bookkeeping()?;
        let found = self.index.bitmaps.marker(marker.descriptor);
        let (marked_id, marked_position) = found.map_err(|error| error.at_bit(bit))?;
        let marked = self.layout.leaf(marked_id);
        let leaf = marker_leaf(marker.descriptor, marked).map_err(|error| error.at_bit(bit))?;
        if leaf.reference_width != 0
            && let Some(known) =
                self.references.as_ref().and_then(|all| all.get(&marked.descriptor))
            && let Some(&reference) =
                known[..known.partition_point(|it| it.from < marked_position)].last()
        {
            let descriptor = marker.descriptor;
            self.index.references.push(NewReference { descriptor, from: position, ..reference });
        }
        self.spend(leaf.extra_cost(), 1)?;
        self.skip(&leaf, if COMPRESSED { leaf.raw_limit() } else { 0 })?;
        self.record(entry, self.index.markers.len() as u32, position);
        self.index.markers.push(leaf);
        Ok(())
    }
}
