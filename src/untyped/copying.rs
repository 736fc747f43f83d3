//! Writing data that was read under another header, or only some of its subsets.

use bufr_runtime::layout::{Layout, Leaf};
use bufr_tables_core::units::are_same;

use super::{Data, Subset, Value, Writer};
use crate::tables::{Element, ElementKind};
use crate::{Descriptor, Encoder, Error, ErrorKind, Header, Result};

/// For the `bufr` program.
#[doc(hidden)]
impl Encoder {
    /// Whether the tables of `header` store the data in the same bits as those that it was read with.
    ///
    /// # Errors
    ///
    /// If those tables are not at hand, lack a descriptor, or give an element another meaning.
    pub fn stores_alike(&mut self, header: &Header<'_>, data: &Data<'_>) -> Result<bool> {
        let (old, descriptors) = (data.template, Vec::from_iter(data.descriptors()));
        let (_, new) = self.sink(header, &descriptors, Some(old))?;
        if let Some(guess) = new.warning.as_ref().filter(|_| new.warning != old.warning) {
            let cause = format!("its tables would be a guess ({guess})");
            return Err(Error::new(ErrorKind::InvalidInput, cause));
        }
        for descriptor in old.layout.leaves().iter().map(|leaf| leaf.descriptor) {
            let (was, is) = (old.element(descriptor), new.element(descriptor));
            if !have_same_meaning(was, is) {
                let cause = format!("{} would be read as {}", described(was), described(is));
                return Err(Error::new(ErrorKind::InvalidInput, cause).at_descriptor(descriptor));
            }
        }
        let storage = |leaf: &Leaf| (leaf.coding, leaf.role, leaf.reference_width);
        Ok(old.layout.leaves().iter().map(storage).eq(new.layout.leaves().iter().map(storage))
            && expanded(&old.layout) == expanded(&new.layout))
    }

    /// As [`encode_data`](Self::encode_data), for the subsets with these indexes.
    ///
    /// # Errors
    ///
    /// As `encode_data`, and if a number would be rounded.
    pub fn encode_subsets(
        &mut self,
        header: &Header<'_>,
        data: &Data<'_>,
        indexes: &[usize],
    ) -> Result<Vec<u8>> {
        let descriptors = Vec::from_iter(data.descriptors());
        let subsets = Vec::from_iter(indexes.iter().filter_map(|&index| data.subset(index)));
        let writer = self.writer_like(header, &descriptors, Some(data.template))?;
        let outcome = writer.write_all(subsets.into_iter().map(Subset::values), copy_exactly);
        outcome.map_err(|error| error.renumber_subset(|at| indexes.get(at).copied().unwrap_or(at)))
    }
}

fn have_same_meaning(was: Option<&Element>, is: Option<&Element>) -> bool {
    let Some((was, is)) = was.zip(is) else { return was.is_none() && is.is_none() };
    let is_stored_alike = match (was.kind, is.kind) {
        (ElementKind::Number, ElementKind::Number) => {
            was.unit == is.unit || are_same(&was.unit, &is.unit)
        }
        // Flags are numbered from the most significant bit.
        (ElementKind::Flags, ElementKind::Flags) => was.width == is.width,
        _ => true,
    };
    // WMO rewords its elements, but a centre's descriptor may be anything in other tables.
    is_stored_alike && (!was.descriptor.is_local() || was.name.eq_ignore_ascii_case(&is.name))
}

fn described(element: Option<&Element>) -> String {
    element.map_or("an unknown element".into(), |it| {
        format!("\"{}\" ({}, {} bits)", it.name, it.unit, it.width)
    })
}

fn expanded(layout: &Layout) -> Vec<Descriptor> {
    let mut descriptors = Vec::new();
    layout.for_each_node(&layout.root().nodes, &mut |node, _| descriptors.push(node.descriptor));
    descriptors
}

fn copy_exactly(writer: &mut Writer<'_>, value: Value<'_>) -> Result<()> {
    if let Some((number, field)) = value.decimal().zip(writer.expected()?)
        && field.descriptor() == value.descriptor()
        && number.scale() > field.scale()
        && 10_i64
            .checked_pow(number.scale().abs_diff(field.scale()).into())
            .map_or(number.digits(), |step| number.digits() % step)
            != 0
    {
        let step = crate::Decimal::new(1, field.scale());
        let cause = format!("{number} would be rounded, as the field has steps of {step}");
        return Err(writer.refuse(cause).at_descriptor(field.descriptor()));
    }
    writer.copy(value)
}
