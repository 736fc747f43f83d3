//! Laying raw values out as bits, subset by subset or column by column.

use std::collections::BTreeSet;

use super::FastEncoder;
use crate::bits::BitWriter;
use crate::layout::{Kind, Leaf};
use crate::rules::{BITMAP_BIT, MAX_VARYING_TEXT};
use crate::{Descriptor, Error, ErrorKind, Result, kernels};

/// An encoder's memory, reused from message to message.
#[derive(Debug, Default)]
pub struct Scratch {
    /// The values not yet written as bits. A text's is where it starts in `texts`.
    pub(super) raws: Vec<u64>,
    /// How each value of the current subset is stored.
    pub(super) formats: Vec<ValueFormat>,
    /// The same for the first subset of a compressed message.
    pub(super) first_formats: Vec<ValueFormat>,
    pub(super) texts: Vec<u8>,
    pub(super) columns: Vec<u64>,
    pub(super) bits: BitWriter,
    pub(super) fast: FastEncoder,
    pub notes: Notes,
}

/// What a [`Sink`](super::Sink) met in the values that deserves a warning. Notes add up from
/// message to message until the caller clears them.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// The code figures of all ones that were written, each once. They read back as missing.
    pub all_ones_figures: BTreeSet<(Descriptor, u64)>,
    /// Whether the subsets of a compressed message differed in a bitmap.
    pub has_varying_bitmap: bool,
    /// Whether a compressed message had no data at all.
    pub has_no_columns: bool,
}

impl Notes {
    #[inline]
    pub(super) fn note_column(&mut self, descriptor: Descriptor, raws: &[u64]) {
        self.has_varying_bitmap |= descriptor == BITMAP_BIT && raws.iter().any(|&it| it != raws[0]);
    }
}

/// What writing a raw value needs to know of its leaf.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ValueFormat {
    pub descriptor: Descriptor,
    pub width: u16,
    pub is_text: bool,
    pub can_miss: bool,
}

impl ValueFormat {
    #[inline(always)]
    pub fn of(leaf: &Leaf) -> Self {
        Self {
            descriptor: leaf.descriptor,
            width: leaf.coding.width,
            is_text: leaf.kind == Kind::Text,
            can_miss: leaf.coding.can_miss,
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
        self.formats.clear();
        self.texts.clear();
    }

    /// Writes the one subset held, uncompressed.
    pub(super) fn write_subset(&mut self) {
        for (format, &raw) in self.formats.iter().zip(&self.raws) {
            if format.is_text {
                self.bits.put_octets(format.text(&self.texts, raw));
            } else {
                self.bits.put(raw, format.width.into());
            }
        }
        self.clear_values();
    }

    /// Writes the subsets held, which all have the formats of the first, compressed.
    pub(super) fn write_columns(&mut self, subsets: usize) -> Result<()> {
        let row_len = self.first_formats.len();
        self.columns.resize(GATHERED * subsets, 0);
        for (group, formats) in self.first_formats.chunks(GATHERED).enumerate() {
            for (subset, row) in self.raws.chunks_exact(row_len).enumerate() {
                let raws = &row[group * GATHERED..][..formats.len()];
                for (column, &raw) in raws.iter().enumerate() {
                    self.columns[column * subsets + subset] = raw;
                }
            }
            for (format, raws) in formats.iter().zip(self.columns.chunks_exact(subsets)) {
                self.notes.note_column(format.descriptor, raws);
                write_column(*format, raws, &self.texts, &mut self.bits)?;
            }
        }
        Ok(())
    }
}

#[inline]
pub(super) fn write_column(
    format: ValueFormat,
    raws: &[u64],
    texts: &[u8],
    bits: &mut BitWriter,
) -> Result<()> {
    if !format.is_text {
        match format.can_miss {
            true => kernels::pack(raws, format.width.into(), bits),
            false => kernels::pack_never_missing(raws, format.width.into(), bits),
        }
        return Ok(());
    }
    let texts = raws.iter().map(|&raw| format.text(texts, raw));
    let first = texts.clone().next().unwrap_or_default();
    let Some(other) = texts.clone().position(|text| text != first) else {
        bits.put_octets(first);
        bits.put(0, 6);
        return Ok(());
    };
    if first.len() > MAX_VARYING_TEXT.into() {
        let cause = format!(
            "texts of {} octets that differ cannot be compressed, as {MAX_VARYING_TEXT} is the \
             most; encode without compression",
            first.len()
        );
        let error = Error::new(ErrorKind::NotCompressible, cause);
        return Err(error.at_descriptor(format.descriptor).in_subset(other));
    }
    first.iter().for_each(|_| bits.put(0, 8));
    bits.put(first.len() as u64, 6);
    texts.for_each(|text| bits.put_octets(text));
    Ok(())
}
