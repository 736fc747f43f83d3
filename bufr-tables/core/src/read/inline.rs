//! Elements that a sequence's row defines, in columns for a unit, a scale, a reference and a width.

use super::columns::Column;
use super::row::Row;
use super::{Reader, cells};
use crate::units::{self, Unit};
use crate::{Descriptor, Diagnostic, Diagnostics, Element, Layer, Origin, SequenceRow, Tables};

const NUMBERS: [(Column, &str); 3] =
    [(Column::Scale, "scale"), (Column::Reference, "reference"), (Column::Width, "width")];

/// What one row says of its element.
pub(crate) struct InlineElement {
    descriptor: Descriptor,
    origin: Origin,
    unit: String,
    /// The scale, reference and width, as far as the row gives them.
    numbers: [Option<i128>; 3],
    /// The element, or why the row does not define one.
    definition: Result<Element, Vec<Diagnostic>>,
    /// Under an operator, a row may give the numbers as the operator leaves them.
    is_under_operator: bool,
    /// In WMO's columns, only Table B changes an element.
    may_amend: bool,
}

impl Reader {
    /// Notes the element that `row` describes, if it does. `earlier` are the rows above it.
    pub(super) fn read_inline_element(
        &mut self,
        row: &Row,
        descriptor: Descriptor,
        earlier: &[SequenceRow],
        may_amend: bool,
    ) {
        let numbers = NUMBERS.map(|(column, _)| cells::integer(row.cell(column)).ok());
        if descriptor.f() != 0 || numbers == [None; 3] {
            return;
        }
        let mut scratch = Reader::default();
        scratch.define_element(row, descriptor, &row.name_and_note().0);
        let definition = scratch.layer.elements.remove(&descriptor);
        let is_open = |x: u8| {
            let latest =
                earlier.iter().map(|it| it.descriptor).rfind(|it| (it.f(), it.x()) == (2, x));
            latest.is_some_and(|it| it.y() != 0)
        };
        self.inline.push(InlineElement {
            descriptor,
            origin: row.origin(),
            unit: row.text(Column::Unit),
            numbers,
            definition: definition.ok_or_else(|| scratch.diagnostics.to_vec()),
            is_under_operator: [1, 2, 3, 7, 8].into_iter().any(is_open),
            may_amend,
        });
    }
}

impl InlineElement {
    /// Adds the element to `layer` if it is new, and else compares it with Table B's.
    pub fn apply(
        self,
        layer: &mut Layer,
        below: &Tables,
        amends: bool,
        diagnostics: &mut Diagnostics,
    ) {
        let descriptor = self.descriptor;
        let own = layer.elements.get(&descriptor);
        if own.is_none() && layer.faulty.contains(&descriptor) {
            return;
        }
        let Some(known) = own.or(below.element(descriptor)) else {
            match self.definition {
                Ok(element) => drop(layer.elements.insert(descriptor, element)),
                Err(faults) => {
                    layer.faulty.insert(descriptor);
                    diagnostics.extend(faults);
                }
            }
            return;
        };
        let (said, defined) = self.differences(known);
        if said.is_empty() || self.is_under_operator {
            return;
        }
        let (said, defined) = (said.join(", "), defined.join(", "));
        let message = format!("the row gives {descriptor} {said}, but Table B has {defined}");
        let warning = Diagnostic::warning(&self.origin, message)
            .with_note(format!("it is `{}` at {}", known.name, known.origin));
        diagnostics.push(match self.definition {
            Ok(element) if amends && self.may_amend && own.is_none() => {
                layer.elements.insert(descriptor, element);
                warning.with_hint("the row's is used, because of `amend`; to keep Table B's, empty these cells")
            }
            _ if own.is_some() => warning.with_hint("the first definition is used; make the two agree"),
            _ => warning.with_hint(
                "Table B's is used; correct the row, or replace the element in a Table B of your own, with `amend`",
            ),
        });
    }

    /// What the row says and what `known` has, where they differ.
    fn differences(&self, known: &Element) -> (Vec<String>, Vec<String>) {
        let defined = [known.scale.into(), known.reference.into(), known.width.into()];
        let numbers = NUMBERS.iter().zip(self.numbers).zip(defined);
        let mut differences: Vec<_> = numbers
            .filter_map(|(((_, name), said), defined): (_, i128)| {
                let said = said.filter(|&said| said != defined)?;
                Some((format!("{name} {said}"), format!("{name} {defined}")))
            })
            .collect();
        // Units are spelt in too many ways to doubt any but those that are known.
        let are_units = Unit::named(&self.unit).is_some() && Unit::named(&known.unit).is_some();
        if are_units && !units::are_same(&self.unit, &known.unit)
            || !self.unit.is_empty() && super::elements::kind_of(&self.unit) != known.kind
        {
            differences.push((format!("unit `{}`", self.unit), format!("unit `{}`", known.unit)));
        }
        differences.into_iter().unzip()
    }
}
