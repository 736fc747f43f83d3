//! Which element a quality value or a marker belongs to (operators 222 to 237).

use crate::layout::{Kind, Leaf, Role};
use crate::rules::{BITMAP_BIT, BitmapOperator};
use crate::{Coding, Descriptor, Error, ErrorKind, Result};

/// Follows one subset in wire order. `T` is the caller's handle for an element's value.
#[derive(Debug)]
pub struct Bitmaps<T> {
    elements: Vec<T>,
    /// How many elements stood before the first bitmap operator.
    anchor: Option<usize>,
    /// The operator whose values follow, by its X.
    operator: Option<u8>,
    is_collecting: bool,
    will_store: bool,
    /// The bits being collected; true marks an element.
    bits: Vec<bool>,
    /// For each marked element, how far before the anchor it stands.
    current: Vec<usize>,
    stored: Option<Vec<usize>>,
    /// The memory of a dropped `stored`, to use again.
    spare: Vec<usize>,
    uses_stored: bool,
    /// How many marked elements have got their value.
    taken: usize,
    /// How many bitmaps have been started, and which of them are in force and stored.
    started: usize,
    number: usize,
    stored_number: usize,
}

/// A point to repeat from; see [`Bitmaps::repeat_since`].
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    elements: usize,
    bits: usize,
}

impl<T> Default for Bitmaps<T> {
    fn default() -> Self {
        Self {
            elements: Vec::new(),
            anchor: None,
            operator: None,
            is_collecting: false,
            will_store: false,
            bits: Vec::new(),
            current: Vec::new(),
            stored: None,
            spare: Vec::new(),
            uses_stored: false,
            taken: 0,
            started: 0,
            number: 0,
            stored_number: 0,
        }
    }
}

impl<T: Copy> Bitmaps<T> {
    /// Starts a subset.
    pub fn reset(&mut self) {
        self.elements.clear();
        self.cancel();
    }

    fn cancel(&mut self) {
        self.start(None);
        self.is_collecting = false;
        self.anchor = None;
        self.drop_stored();
    }

    fn start(&mut self, operator: Option<u8>) {
        self.anchor.get_or_insert(self.elements.len());
        self.operator = operator;
        self.bits.clear();
        self.current.clear();
        (self.is_collecting, self.will_store, self.uses_stored) = (true, false, false);
        self.taken = 0;
        self.started = self.started.wrapping_add(1);
        self.number = self.started;
    }

    fn drop_stored(&mut self) {
        if let Some(stored) = self.stored.take() {
            self.spare = stored;
            // The values that are using it may still follow.
            if std::mem::take(&mut self.uses_stored) {
                std::mem::swap(&mut self.current, &mut self.spare);
            }
        }
    }

    pub fn operator(&mut self, operator: BitmapOperator) {
        let awaits_bits = self.awaits_bits();
        let will_store = awaits_bits && self.will_store;
        if !awaits_bits {
            self.finish_collecting();
        }
        match operator {
            BitmapOperator::Introduce(x) => {
                self.start(Some(x));
                self.will_store = will_store;
            }
            BitmapOperator::Cancel => self.cancel(),
            BitmapOperator::Store => {
                self.start(self.operator.filter(|_| awaits_bits));
                self.will_store = true;
            }
            BitmapOperator::Reuse => {
                (self.is_collecting, self.uses_stored, self.taken) = (false, true, 0);
                self.number = self.stored.as_ref().map_or(self.number, |_| self.stored_number);
            }
            BitmapOperator::DropStored => self.drop_stored(),
        }
    }

    /// Whether the next bitmap bit would be the first of a new bitmap.
    pub fn awaits_bits(&self) -> bool {
        self.is_collecting && self.bits.is_empty()
    }

    /// The elements that a bitmap can mark. Its last bit is for the last of them.
    pub fn markable(&self) -> &[T] {
        &self.elements[..self.anchor.unwrap_or(0)]
    }

    /// Tells the bitmap in force from all others. A bitmap that is reused keeps its number.
    pub fn number(&self) -> usize {
        self.number
    }

    /// How many marked elements have yet to get a value.
    pub fn marks_left(&self) -> usize {
        if self.is_collecting {
            return self.bits.iter().filter(|&&is_marked| is_marked).count();
        }
        self.marked().map_or(0, |marked| marked.len().saturating_sub(self.taken))
    }

    /// Whether a value of this descriptor would belong to the next marked element.
    pub fn takes_mark(&self, descriptor: Descriptor) -> bool {
        descriptor.is_marker() || self.is_quality(descriptor)
    }

    fn is_quality(&self, descriptor: Descriptor) -> bool {
        descriptor.is_quality() && self.operator == Some(BitmapOperator::QUALITY)
    }

    /// Takes a value for which [`Leaf::is_markable`] holds. `is_zero` matters for bitmap bits.
    ///
    /// For a quality value, gives the element that it describes.
    pub fn element(&mut self, handle: T, descriptor: Descriptor, is_zero: bool) -> Option<T> {
        self.elements.push(handle);
        let is_quality = self.is_quality(descriptor);
        if self.is_collecting {
            if descriptor == BITMAP_BIT {
                self.bits.push(is_zero);
            } else if is_quality || !descriptor.is_operator_qualifier() && !self.bits.is_empty() {
                self.finish_collecting();
            }
        }
        if is_quality { self.next_marked().ok() } else { None }
    }

    /// The element that the next value of `marker` belongs to.
    pub fn marker(&mut self, marker: Descriptor) -> Result<T> {
        self.finish_collecting();
        let found = if self.operator == Some(marker.x()) {
            self.next_marked()
        } else {
            Err("its operator and bitmap do not precede this marker")
        };
        found.map_err(|why| Error::new(ErrorKind::InvalidData, why).at_descriptor(marker))
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { elements: self.elements.len(), bits: self.bits.len() }
    }

    /// Takes the values since `from` again, `extra` times, for a delayed repetition.
    pub fn repeat_since(&mut self, from: Checkpoint, extra: u32) {
        let (elements, bits) = (self.elements.len(), self.bits.len());
        for _ in 0..extra {
            self.elements.extend_from_within(from.elements..elements);
            self.bits.extend_from_within(from.bits.min(bits)..bits);
        }
    }

    fn finish_collecting(&mut self) {
        if !std::mem::take(&mut self.is_collecting) {
            return;
        }
        let marked = self.bits.iter().enumerate().filter(|&(_, &is_marked)| is_marked);
        self.current.extend(marked.map(|(index, _)| self.bits.len() - index));
        if self.will_store {
            let stored = self.stored.get_or_insert_with(|| std::mem::take(&mut self.spare));
            stored.clone_from(&self.current);
            self.stored_number = self.number;
        }
    }

    fn marked(&self) -> Option<&Vec<usize>> {
        if self.uses_stored { self.stored.as_ref() } else { Some(&self.current) }
    }

    fn next_marked(&mut self) -> Result<T, &'static str> {
        let marked = self.marked().ok_or("237000 reuses a bitmap, but none is stored")?;
        let &back = marked.get(self.taken).ok_or("there are more markers than marked elements")?;
        self.taken += 1;
        let index = self.anchor.and_then(|anchor| anchor.checked_sub(back));
        let element = index.and_then(|index| self.elements.get(index));
        element.copied().ok_or("the bitmap is longer than the data before it")
    }
}

/// How the value of `marker` is stored, given the element that it marks.
pub fn marker_leaf(marker: Descriptor, marked: &Leaf) -> Result<Leaf> {
    let mut leaf = Leaf::new(marker, Role::Marker, marked.kind, marked.coding);
    leaf.reference_width = marked.reference_width;
    if marker.x() == BitmapOperator::DIFFERENCE_STATISTICS {
        let Coding { width, scale, .. } = marked.coding;
        if marked.kind == Kind::Text || width >= Coding::MAX_WIDTH {
            let cause = format!("{} cannot have a difference statistic", marked.descriptor);
            return Err(Error::new(ErrorKind::InvalidData, cause).at_descriptor(marker));
        }
        (leaf.kind, leaf.reference_width) = (Kind::Number, 0);
        leaf.coding = Coding::new(width + 1, scale, -(1 << width));
    }
    Ok(leaf)
}
