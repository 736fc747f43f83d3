//! Rows of Table B.

use super::columns::Column;
use super::row::Row;
use super::{Fault, Reader, cells};
use crate::bundled::errata;
use crate::{Descriptor, Diagnostic, Element, ElementKind};

/// The widest number, code or flag table: its bits and its missing value fit an `i64`.
const WIDEST_NUMBER: i128 = bufr_runtime::Coding::MAX_WIDTH as i128;
/// Beyond this a scale is a slip of the keyboard: WMO's run from -16 to 19.
const LARGEST_SCALE: i128 = 99;

impl Reader {
    pub(super) fn read_element(&mut self, row: &Row) -> Result<(), Fault> {
        let descriptor = row.descriptor(Column::Fxy)?;
        if descriptor.f() != 0 {
            let error = row.error(format!("{descriptor} cannot be an element"));
            return Err(error.with_hint("an element's descriptor starts with 0").into());
        }
        let name = errata::element_cell(
            descriptor,
            Column::ElementName.name(),
            row.cell(Column::ElementName),
        );
        self.define_element(row, descriptor, &cells::text(name));
        Ok(())
    }

    /// Adds the element with the unit and the numbers in `row`, or reports why it cannot be.
    pub(super) fn define_element(&mut self, row: &Row, descriptor: Descriptor, name: &str) {
        let cell =
            |column: Column| errata::element_cell(descriptor, column.name(), row.cell(column));
        let mut number = |column| {
            let number = row.parse(column, cell(column), "a whole number", cells::integer);
            number.map_err(|fault| self.report(*fault)).ok()
        };
        let (Some(scale), Some(reference), Some(width)) =
            (number(Column::Scale), number(Column::Reference), number(Column::Width))
        else {
            self.layer.faulty.insert(descriptor);
            return;
        };
        let unit = cells::text(cell(Column::Unit));
        let mut kind = kind_of(&unit);
        if matches!(kind, ElementKind::Code | ElementKind::Flags) && (scale, reference) != (0, 0) {
            kind = ElementKind::Number;
            let message =
                format!("{descriptor} has a scale or a reference, so it is read as a number");
            let hint = "write 0 for both, or give the element a unit of measure";
            self.report(Diagnostic::warning(&row.origin(), message).with_hint(hint));
        }

        let mut faults = coding_faults(kind, scale, reference, width);
        if name.is_empty() {
            faults.push(("has no name".into(), "fill in ElementName_en".into()));
        }
        if !faults.is_empty() {
            self.layer.faulty.insert(descriptor);
            for (fault, hint) in faults {
                self.report(row.error(format!("{descriptor} {fault}")).with_hint(hint));
            }
            return;
        }
        if unit.is_empty() {
            let hint = "write a unit, or `Numeric`, `Code table`, `Flag table` or `CCITT IA5`";
            let message = format!("{descriptor} has no unit, and is taken for a number");
            self.report(Diagnostic::warning(&row.origin(), message).with_hint(hint));
        }
        if let Some(first) = self.layer.elements.get(&descriptor) {
            let error = row
                .error(format!("duplicate row: element {descriptor} is defined twice"))
                .with_note(format!("it is first defined at {}", first.origin))
                .with_hint("remove one of the rows, or give it another descriptor");
            self.layer.faulty.insert(descriptor);
            return self.report(error);
        }
        let element = Element {
            descriptor,
            name: name.to_owned(),
            unit,
            kind,
            scale: scale as i16,
            reference: reference as i64,
            width: width as u16,
            deprecated: row.is_deprecated(),
            origin: row.origin(),
        };
        self.layer.elements.insert(descriptor, element);
    }
}

pub(crate) fn kind_of(unit: &str) -> ElementKind {
    if unit.len() < 3 {
        return ElementKind::Number;
    }
    let mut unit = unit.to_ascii_lowercase();
    unit.retain(|c| c.is_ascii_alphanumeric());
    match unit.as_str() {
        "code" => ElementKind::Code,
        "flag" | "flags" => ElementKind::Flags,
        "character" | "characters" | "string" | "text" | "ascii" | "ia5" => ElementKind::Text,
        _ if unit.contains("codetable") => ElementKind::Code,
        _ if unit.contains("flagtable") => ElementKind::Flags,
        _ if unit.starts_with("ccit") => ElementKind::Text,
        _ => ElementKind::Number,
    }
}

/// What makes a coding impossible, each with a hint.
fn coding_faults(
    kind: ElementKind,
    scale: i128,
    reference: i128,
    width: i128,
) -> Vec<(String, String)> {
    let mut faults = Vec::new();
    let mut fault = |fault: String, hint: &str| faults.push((fault, hint.to_owned()));
    if kind == ElementKind::Text {
        if !(1..=i128::from(u16::MAX)).contains(&width) {
            fault(format!("has an impossible width of {width} bits"), "text takes 8 to 65528 bits");
        } else if width % 8 != 0 {
            let hint = format!("a character takes 8 bits: {width} characters are {}", width * 8);
            fault(format!("is text of {width} bits, which is not whole octets"), &hint);
        }
    } else if !(1..=WIDEST_NUMBER).contains(&width) {
        let hint = "a number, code or flag table takes 1 to 63 bits; the unit of text is CCITT IA5";
        fault(format!("has an impossible width of {width} bits"), hint);
    } else if reference < i64::MIN.into() || reference > i128::from(i64::MAX) - ((1 << width) - 1) {
        let hint = "the reference value, and that plus 2^width, must fit a signed 64-bit integer";
        fault(format!("has an impossible reference value of {reference} for {width} bits"), hint);
    }
    if kind == ElementKind::Text && (scale, reference) != (0, 0) {
        let hint = "write 0 for both, or give the element a unit of measure";
        fault("is text, so it cannot have a scale or a reference value".into(), hint);
    } else if scale.abs() > LARGEST_SCALE {
        let hint = "the scale is the number of decimal places, from -99 to 99";
        fault(format!("has an impossible scale of {scale}"), hint);
    }
    faults
}
