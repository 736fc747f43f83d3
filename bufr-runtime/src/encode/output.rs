//! Laying raw values out as bits, subset by subset or column by column.

use super::Flat;
use crate::bits::BitWriter;
use crate::layout::{Kind, Leaf, Role};
use crate::{Descriptor, Error, ErrorKind, Result, kernels};

/// An encoder's memory, reused from message to message.
#[derive(Debug, Default)]
pub struct Scratch {
    /// The values not yet written as bits. A text's is where it starts in `texts`.
    pub(super) raws: Vec<u64>,
    /// How each value of the current subset is stored.
    pub(super) cells: Vec<Cell>,
    /// The same for the first subset of a compressed message.
    pub(super) first_cells: Vec<Cell>,
    pub(super) texts: Vec<u8>,
    pub(super) columns: Vec<u64>,
    pub(super) bits: BitWriter,
    pub(super) flat: Flat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell {
    pub descriptor: Descriptor,
    pub width: u16,
    pub is_text: bool,
    /// Whether the subsets of a compressed message must agree on it.
    pub is_shared: bool,
}

impl Cell {
    #[inline(always)]
    pub fn of(leaf: &Leaf) -> Self {
        Self {
            descriptor: leaf.descriptor,
            width: leaf.coding.width,
            is_text: leaf.kind == Kind::Text,
            is_shared: matches!(leaf.role, Role::Count | Role::NewReference),
        }
    }

    pub fn text(self, texts: &[u8], raw: u64) -> &[u8] {
        &texts[raw as usize..][..usize::from(self.width / 8)]
    }
}

/// How many columns are gathered at once: a cache line of each subset.
const GATHERED: usize = 8;

impl Scratch {
    pub(super) fn clear_values(&mut self) {
        self.raws.clear();
        self.cells.clear();
        self.texts.clear();
    }

    /// Writes the one subset held, uncompressed.
    pub(super) fn write_subset(&mut self) {
        for (cell, &raw) in self.cells.iter().zip(&self.raws) {
            if cell.is_text {
                self.bits.put_octets(cell.text(&self.texts, raw));
            } else {
                self.bits.put(raw, cell.width.into());
            }
        }
        self.clear_values();
    }

    /// Writes the subsets held, which all have the cells of the first, compressed.
    pub(super) fn write_columns(&mut self, subsets: usize) -> Result<()> {
        let row_len = self.first_cells.len();
        self.columns.resize(GATHERED * subsets, 0);
        for (group, cells) in self.first_cells.chunks(GATHERED).enumerate() {
            for (subset, row) in self.raws.chunks_exact(row_len).enumerate() {
                let raws = &row[group * GATHERED..][..cells.len()];
                for (column, &raw) in raws.iter().enumerate() {
                    self.columns[column * subsets + subset] = raw;
                }
            }
            for (cell, raws) in cells.iter().zip(self.columns.chunks_exact(subsets)) {
                write_column(*cell, raws, &self.texts, &mut self.bits)?;
            }
        }
        Ok(())
    }
}

#[inline]
pub(super) fn write_column(
    cell: Cell,
    raws: &[u64],
    texts: &[u8],
    bits: &mut BitWriter,
) -> Result<()> {
    if !cell.is_text {
        kernels::pack(raws, cell.width.into(), bits);
        return Ok(());
    }
    let texts = raws.iter().map(|&raw| cell.text(texts, raw));
    let first = texts.clone().next().unwrap_or_default();
    let Some(other) = texts.clone().position(|text| text != first) else {
        bits.put_octets(first);
        bits.put(0, 6);
        return Ok(());
    };
    if first.len() > 63 {
        let cause = format!(
            "texts of {} octets that differ cannot be compressed, as 63 is the most; \
             encode without compression",
            first.len()
        );
        let error = Error::new(ErrorKind::NotCompressible, cause);
        return Err(error.at_descriptor(cell.descriptor).in_subset(other));
    }
    first.iter().for_each(|_| bits.put(0, 8));
    bits.put(first.len() as u64, 6);
    texts.for_each(|text| bits.put_octets(text));
    Ok(())
}
