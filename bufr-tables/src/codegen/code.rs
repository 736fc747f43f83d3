//! The type of a code or flag table.

use super::writer::{Writer, escape, integer};
use crate::model::CodeType;
use crate::{Element, ElementKind, Tables};

pub(super) fn emit(tables: &Tables, element: &Element, code: &CodeType, out: &mut Writer) {
    let (name, descriptor, width) = (&code.name, element.descriptor, element.width);
    let is_flags = element.kind == ElementKind::Flags;
    let largest = i128::from(element.reference) + (1_i128 << width) - 2;
    let integer_type = if largest <= u32::MAX.into() { "u32" } else { "u64" };
    let (kind, explanation) = match is_flags {
        true => ("flag", format!("It has {width} bits, of which bit 1 is the most significant.")),
        false => ("code", "Any figure can be held, named here or not.".to_owned()),
    };
    out.gap();
    out.docs(&[format!("{} ({kind} table `{descriptor}`).", escape(&element.name)), explanation]);
    let default = if is_flags { "Default, " } else { "" };
    out.line(&format!("#[derive(Clone, Copy, {default}PartialEq, Eq, Hash)]"));
    out.line(&format!("pub struct {name}(pub {integer_type});"));
    if !code.constants.is_empty() {
        out.gap();
        out.block(&format!("impl {name}"), |out| {
            for (constant, figure, meaning) in &code.constants {
                let (label, value) =
                    match u64::from(width).checked_sub(*figure).filter(|_| is_flags) {
                        Some(shift) => (format!("Bit {figure}"), format!("1 << {shift}")),
                        None => (format!("Figure {figure}"), integer(*figure)),
                    };
                out.doc(&format!("{label}: {}", escape(meaning)));
                let head = format!("pub const {constant}: Self =");
                out.declaration(&head, &format!("Self({value});"));
            }
        });
    }
    let entries = tables.code_table(descriptor).map_or(&[][..], |table| &table.entries);
    let table = format!("{:#06x}", descriptor.to_bits());
    let head = match is_flags {
        true => format!(
            "::bufr_typed::__private::flag_table! {{ {name}, {table}, {integer_type}, {width}, ["
        ),
        false => {
            format!("::bufr_typed::__private::code_table! {{ {name}, {table}, {integer_type}, [")
        }
    };
    out.gap();
    out.between(&head, "]}", |out| {
        for entry in entries {
            let (first, last) = (integer(*entry.figures.start()), integer(*entry.figures.end()));
            out.line(&format!("({first}, {last}, {:?}),", entry.meaning));
        }
    });
}
