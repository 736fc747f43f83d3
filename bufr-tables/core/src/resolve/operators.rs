//! The operators that change how elements are stored: 201 to 204 and 206 to 208.

use std::collections::BTreeMap;

use bufr_runtime::Coding;
use bufr_runtime::layout::{Kind, Leaf, Role};
use bufr_runtime::rules::{ASSOCIATED_FIELD_SIGNIFICANCE, BITMAP_BIT};

use super::{Result, invalid, unknown};
use crate::{Descriptor, Element, ElementKind};

/// The operators in force. Each field is the operand YYY, and 0 when cancelled.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Operators {
    width: u8,
    scale: u8,
    /// While elements define new references: the width of those.
    defining: u8,
    /// The elements with a new reference, and its width.
    redefined: BTreeMap<Descriptor, u8>,
    associated: Vec<u8>,
    announced: Option<u8>,
    precision: u8,
    text: u8,
}

/// What an element descriptor puts in the data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stored {
    Nothing,
    Absent(Leaf),
    /// `associated` bits, then the value.
    Value {
        associated: u8,
        leaf: Leaf,
    },
}

impl Operators {
    pub fn apply(&mut self, operator: Descriptor) -> Result<()> {
        let too_wide =
            |what| invalid(format!("{what} can have at most {} bits", Coding::MAX_WIDTH));
        match (operator.x(), operator.y()) {
            (1, y) => self.width = y,
            (2, y) => self.scale = y,
            (3, 0) => (self.defining, self.redefined) = (0, BTreeMap::new()),
            (3, 255) => self.defining = 0,
            (3, y) if u16::from(y) > Coding::MAX_WIDTH => return Err(too_wide("a new reference")),
            (3, y) => self.defining = y,
            (4, 0) => drop(self.associated.pop()),
            (4, y) if u16::from(self.associated_width()) + u16::from(y) > Coding::MAX_WIDTH => {
                return Err(too_wide("associated fields together"));
            }
            (4, y) => self.associated.push(y),
            (6, y) => self.announced = Some(y),
            (7, y) => self.precision = y,
            (_, y) => self.text = y,
        }
        Ok(())
    }

    pub fn open(&self) -> Vec<Descriptor> {
        let references = self.redefined.values().next().copied().unwrap_or(self.defining);
        let single = [
            (1, self.width),
            (2, self.scale),
            (3, references),
            (7, self.precision),
            (8, self.text),
        ];
        let others = self.associated.iter().map(|&y| (4, y)).chain(self.announced.map(|y| (6, y)));
        let open = single.into_iter().chain(others).filter(|&(_, y)| y != 0);
        open.map(|(x, y)| Descriptor::new(2, x, y)).collect()
    }

    fn associated_width(&self) -> u8 {
        self.associated.iter().sum()
    }

    /// `is_covered` says whether operator 221 reaches the element.
    pub fn element(
        &mut self,
        descriptor: Descriptor,
        entry: Option<&Element>,
        is_covered: bool,
    ) -> Result<Stored> {
        let leaf = match self.announced.take() {
            Some(0) => return Ok(Stored::Nothing),
            Some(width) => self.announced_leaf(descriptor, entry, width.into())?,
            None if self.defining != 0 && !descriptor.is_operator_qualifier() => {
                entry.ok_or_else(|| unknown(descriptor))?;
                self.redefined.insert(descriptor, self.defining);
                let coding = Coding::bits(self.defining.into());
                let leaf = Leaf::new(descriptor, Role::NewReference, Kind::Number, coding);
                return Ok(Stored::Value { associated: 0, leaf });
            }
            None => self.effective(entry.ok_or_else(|| unknown(descriptor))?)?,
        };
        Ok(match descriptor.x() {
            _ if descriptor == BITMAP_BIT && leaf.kind == Kind::Text => {
                let width = leaf.coding.width;
                return Err(invalid(format!("a bit of a bitmap cannot be text of {width} bits")));
            }
            _ if descriptor.is_operator_qualifier() => Stored::Value { associated: 0, leaf },
            class if is_covered && !(1..=9).contains(&class) => Stored::Absent(leaf),
            _ => Stored::Value { associated: self.associated_width(), leaf },
        })
    }

    fn announced_leaf(
        &self,
        descriptor: Descriptor,
        entry: Option<&Element>,
        width: u16,
    ) -> Result<Leaf> {
        let known = [self, &Self::default()].map(|operators| operators.effective(entry?).ok());
        if let Some(leaf) = known.into_iter().flatten().find(|leaf| leaf.coding.width == width) {
            return Ok(leaf);
        }
        let kind = match width {
            ..=Coding::MAX_WIDTH => Kind::Number,
            _ if width.is_multiple_of(8) => Kind::Text,
            _ => {
                return Err(invalid(format!(
                    "{width} bits are too many for a number, and not whole octets"
                )));
            }
        };
        Ok(Leaf::new(descriptor, Role::Unknown, kind, Coding::new(width, 0, 0)))
    }

    fn effective(&self, entry: &Element) -> Result<Leaf> {
        let descriptor = entry.descriptor;
        let kind = match entry.kind {
            ElementKind::Number => Kind::Number,
            ElementKind::Code => Kind::Code,
            ElementKind::Flags => Kind::Flags,
            ElementKind::Text => Kind::Text,
        };
        let is_exempt = descriptor.is_operator_qualifier();
        if kind == Kind::Text {
            let width =
                if self.text == 0 || is_exempt { entry.width } else { u16::from(self.text) * 8 };
            if width == 0 || !width.is_multiple_of(8) {
                return Err(invalid(format!("text of {width} bits is not in whole octets")));
            }
            return Ok(Leaf::new(descriptor, Role::Element, kind, Coding::new(width, 0, 0)));
        }
        let (mut width, mut scale) = (i32::from(entry.width), i32::from(entry.scale));
        let mut reference = Some(entry.reference);
        if kind == Kind::Number && !is_exempt {
            let change = |y: u8| if y == 0 { 0 } else { i32::from(y) - 128 };
            let precision = i32::from(self.precision);
            width += change(self.width) + (10 * precision + 2) / 3;
            scale += change(self.scale) + precision;
            let factor = 10_i64.checked_pow(self.precision.into());
            reference = factor.and_then(|factor| entry.reference.checked_mul(factor));
        }
        if !(1..=Coding::MAX_WIDTH.into()).contains(&width) {
            let max = Coding::MAX_WIDTH;
            return Err(invalid(format!(
                "its width comes to {width} bits, and a number has 1 to {max}"
            )));
        }
        let too_large = || invalid("its scale, reference and width give values beyond 64 bits");
        let scale = scale.try_into().map_err(|_| too_large())?;
        let mut coding = Coding::new(width as u16, scale, reference.ok_or_else(too_large)?);
        // 031021 is the one element of class 31 that can be missing.
        coding.can_miss &= !is_exempt || descriptor == ASSOCIATED_FIELD_SIGNIFICANCE;
        let mut leaf = Leaf::new(descriptor, Role::Element, kind, coding);
        leaf.reference_width = self.redefined.get(&descriptor).copied().unwrap_or(0);
        i64::try_from(leaf.digit_range().1).map_err(|_| too_large())?;
        Ok(leaf)
    }
}
