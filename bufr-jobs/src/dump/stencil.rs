//! What is printed around the values of a subset, kept for later subsets of the same shape.

use std::collections::HashMap;
use std::ops::ControlFlow;

use bufr_runtime::rules::BITMAP_BIT;
use bufr_typed::Message;
use bufr_typed::untyped::{Role, Subset, Value};

use super::chunk::{Chunk, ChunkWriter};
use super::labels::{Labels, TablesKey};

/// An uncompressed subset with more values, such as a sounding, rarely has another's shape.
const MOST_UNCOMPRESSED_VALUES: usize = 2048;
/// Of one stencil, and of all together.
const MOST_BYTES: usize = 4 << 20;

/// The part of the output that depends on what a value holds.
#[derive(Clone, Copy)]
pub enum Hole {
    /// The value on its own line.
    Content,
    /// Just the digits of a number.
    Digits,
    /// The value on the line of the element that it describes.
    Attachment,
    /// The stored form of a text.
    Octets,
}

/// A format whose output for a subset can be kept.
pub trait Stencilled {
    /// Prints a subset. It must ask [`ChunkWriter::leaves_hole`] before it fills any.
    fn print(out: &mut ChunkWriter<'_>, labels: &mut Labels, subset: Subset<'_>)
    -> ControlFlow<()>;

    fn fill(line: &mut Vec<u8>, labels: &mut Labels, value: Value<'_>, hole: Hole);
}

/// A hole's place in the text, and the index of its value in the subset.
pub type PlacedHole = (usize, usize, Hole);

struct Stencil {
    text: Vec<u8>,
    holes: Vec<PlacedHole>,
}

#[derive(Default)]
pub struct Stencils {
    /// `None` for a shape whose stencil would be too large.
    all: Vec<Option<Stencil>>,
    by_shape: HashMap<(Option<TablesKey>, Vec<u8>), usize>,
    bytes: usize,
    shape: (Option<TablesKey>, Vec<u8>),
    /// The stencil of every subset of the current message, if they must be alike.
    shared: Option<usize>,
}

impl Stencils {
    /// Prints a subset. Those of a message must come in order, from the first.
    pub fn print<F: Stencilled>(
        &mut self,
        out: &mut ChunkWriter<'_>,
        labels: &mut Labels,
        message: &Message<'_>,
        subset: Subset<'_>,
    ) -> ControlFlow<()> {
        if subset.index() == 0 {
            self.shared = None;
        }
        let values = subset.values();
        let is_one_of_many = message.header().is_compressed() && message.subset_count() > 2;
        if !is_one_of_many && values.len() > MOST_UNCOMPRESSED_VALUES {
            return F::print(out, labels, subset);
        }
        let index = self.shared.unwrap_or_else(|| self.find::<F>(labels, message, subset));
        let Some(Stencil { text, holes }) = &self.all[index] else {
            return F::print(out, labels, subset);
        };
        let mut printed = 0;
        for &(at, index, hole) in holes {
            out.extend_from_slice(&text[printed..at]);
            printed = at;
            if let Some(value) = values.clone().nth(index) {
                F::fill(out, labels, value, hole);
            }
            out.send_if_full()?;
        }
        out.extend_from_slice(&text[printed..]);
        out.send_if_full()
    }

    /// The tables, descriptors, counts and bitmaps settle all but the holes.
    fn find<F: Stencilled>(
        &mut self,
        labels: &mut Labels,
        message: &Message<'_>,
        subset: Subset<'_>,
    ) -> usize {
        let (shape, descriptors) = (&mut self.shape.1, message.descriptor_bytes());
        shape.clear();
        shape.extend(descriptors.len().to_le_bytes());
        shape.extend_from_slice(descriptors);
        let mut has_bitmap = false;
        for value in subset.values() {
            let digits = || value.decimal().map_or(-1, |it| it.digits());
            if value.role() == Role::Count {
                shape.extend(digits().to_le_bytes());
            } else if value.descriptor() == BITMAP_BIT {
                shape.push(u8::from(digits() == 0));
                has_bitmap = true;
            }
        }
        self.shape.0 = labels.tables();
        let index = self.by_shape.get(&self.shape).copied();
        let index = index.unwrap_or_else(|| self.add(Stencil::of::<F>(labels, subset)));
        self.shared = (message.header().is_compressed() && !has_bitmap).then_some(index);
        index
    }

    fn add(&mut self, stencil: Option<Stencil>) -> usize {
        if self.bytes > MOST_BYTES {
            self.all.clear();
            self.by_shape.clear();
            self.bytes = 0;
        }
        let size = |it: &Stencil| it.text.capacity() + size_of_val(&it.holes[..]);
        self.bytes += size_of::<Stencil>() + self.shape.1.len() + stencil.as_ref().map_or(0, size);
        self.by_shape.insert(self.shape.clone(), self.all.len());
        self.all.push(stencil);
        self.all.len() - 1
    }
}

impl Stencil {
    fn of<F: Stencilled>(labels: &mut Labels, subset: Subset<'_>) -> Option<Self> {
        let (mut text, mut last, mut holes) = (Vec::new(), Chunk::default(), Vec::new());
        let mut keep = |full: Chunk| {
            text.extend(full.bytes);
            if text.len() > MOST_BYTES { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let out = &mut ChunkWriter::new(&mut last, &mut keep).with_holes(&mut holes);
        F::print(out, labels, subset).continue_value()?;
        text.extend(last.bytes);
        Some(Self { text, holes })
    }
}
