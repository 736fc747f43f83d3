//! Which element a quality value or a marker belongs to (operators 222 to 237).

use crate::layout::{Kind, Leaf, Role};
use crate::{Coding, Descriptor, Error, ErrorKind, Result};

/// The element whose values make up a bitmap.
pub const BITMAP_BIT: Descriptor = Descriptor::new(0, 31, 31);

const QUALITY: u8 = 22;
const DIFFERENCE: u8 = 25;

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
    spare: Vec<usize>,
    uses_stored: bool,
    taken: usize,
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

    /// Takes an operator that carries no bits.
    pub fn operator(&mut self, operator: Descriptor) {
        let awaits_bits = self.is_collecting && self.bits.is_empty();
        let will_store = awaits_bits && self.will_store;
        if !awaits_bits {
            self.finish_collecting();
        }
        match (operator.x(), operator.y()) {
            (22..=25 | 32, 0) => {
                self.start(Some(operator.x()));
                self.will_store = will_store;
            }
            (35, 0) => self.cancel(),
            (36, 0) => {
                self.start(self.operator.filter(|_| awaits_bits));
                self.will_store = true;
            }
            (37, 0) => (self.is_collecting, self.uses_stored, self.taken) = (false, true, 0),
            (37, 255) => self.drop_stored(),
            _ => {}
        }
    }

    /// Takes a value for which [`Leaf::is_markable`] holds. `is_zero` matters for bitmap bits.
    ///
    /// For a quality value, gives the element that it describes.
    pub fn element(&mut self, handle: T, descriptor: Descriptor, is_zero: bool) -> Option<T> {
        self.elements.push(handle);
        let is_quality = descriptor.x() == 33 && self.operator == Some(QUALITY);
        if self.is_collecting {
            if descriptor == BITMAP_BIT {
                self.bits.push(is_zero);
            } else if is_quality || descriptor.x() != 31 && !self.bits.is_empty() {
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
        }
    }

    fn next_marked(&mut self) -> Result<T, &'static str> {
        let marked = match (self.uses_stored, &self.stored) {
            (false, _) => &self.current,
            (true, Some(stored)) => stored,
            (true, None) => return Err("237000 reuses a bitmap, but none is stored"),
        };
        let back = marked.get(self.taken).ok_or("there are more markers than marked elements")?;
        self.taken += 1;
        let index = self.anchor.and_then(|anchor| anchor.checked_sub(*back));
        let element = index.and_then(|index| self.elements.get(index));
        element.copied().ok_or("the bitmap is longer than the data before it")
    }
}

/// How the value of `marker` is stored, given the element it marks with its reference in place.
pub fn marker_leaf(marker: Descriptor, marked: &Leaf) -> Result<Leaf> {
    let mut leaf = Leaf::new(marker, Role::Marker, marked.kind, marked.coding);
    if marker.x() == DIFFERENCE {
        let Coding { width, scale, .. } = marked.coding;
        if marked.kind == Kind::Text || width >= Coding::MAX_WIDTH {
            let cause = format!("{} cannot have a difference statistic", marked.descriptor);
            return Err(Error::new(ErrorKind::InvalidData, cause).at_descriptor(marker));
        }
        leaf.kind = Kind::Number;
        leaf.coding = Coding::new(width + 1, scale, -(1 << width));
    }
    Ok(leaf)
}
