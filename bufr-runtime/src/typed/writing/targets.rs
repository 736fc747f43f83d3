//! The four ways to write columns: compressed or not, and directly or through the step cursor.

use std::ops::Range;

use super::column_set::{ColumnInput, Values};
use crate::bits::BitWriter;
use crate::encode::{Input, Sink};
use crate::fast_coding::FastCoding;
use crate::layout::{LeafId, Times};
use crate::typed::shape::{ListShape, Member, MemberKind};
use crate::{Decimal, Result};

/// Receives the columns in wire order.
pub(super) trait Target {
    fn floats(&mut self, leaf: LeafId, floats: &[f64]) -> Result<()>;
    fn values(&mut self, leaf: LeafId, values: &dyn Values) -> Result<()>;
    fn constant(&mut self, leaf: LeafId, value: Input<'_>) -> Result<()>;

    /// May write a run of plain doubles from the start of `members` at once. Returns how many.
    #[inline(always)]
    fn write_leading_floats(
        &mut self,
        _: &[Member],
        _: &[ColumnInput<'_>],
        _subsets: usize,
    ) -> usize {
        0
    }

    /// The count of a delayed replication.
    fn count(&mut self, _: &ListShape, count: usize) -> Result<()> {
        self.constant(0, Decimal::from(count as i64).into())
    }
}

/// One subset, through the step cursor, which knows each value's leaf.
pub(super) struct Subset<'t, 's> {
    pub sink: &'t mut Sink<'s>,
    pub subset: usize,
}

impl Target for Subset<'_, '_> {
    fn floats(&mut self, _: LeafId, floats: &[f64]) -> Result<()> {
        self.sink.put(Input::Float(floats[self.subset]))
    }

    fn values(&mut self, _: LeafId, values: &dyn Values) -> Result<()> {
        self.sink.put(values.get(self.subset))
    }

    fn constant(&mut self, _: LeafId, value: Input<'_>) -> Result<()> {
        self.sink.put(value)
    }
}

/// Compressed columns, through the step cursor.
pub(super) struct Columns<'t, 's>(pub &'t mut Sink<'s>);

impl Target for Columns<'_, '_> {
    fn floats(&mut self, _: LeafId, floats: &[f64]) -> Result<()> {
        self.0.put_column(|sink, leaf| sink.write_floats(leaf, floats))
    }

    fn values(&mut self, _: LeafId, values: &dyn Values) -> Result<()> {
        self.0.put_column(|sink, leaf| values.write(leaf, sink))
    }

    fn constant(&mut self, _: LeafId, value: Input<'_>) -> Result<()> {
        self.0.put_column(|sink, leaf| sink.write_column(leaf, 1, |_| value))
    }
}

/// One uncompressed subset, straight to bits. The layout must allow fast encoding.
pub(super) struct DirectSubset<'t, 's> {
    pub sink: &'t mut Sink<'s>,
    pub subset: usize,
}

impl Target for DirectSubset<'_, '_> {
    #[inline(always)]
    fn write_leading_floats(
        &mut self,
        members: &[Member],
        entries: &[ColumnInput<'_>],
        subsets: usize,
    ) -> usize {
        let (fast_codings, subset) = (self.sink.layout().fast_codings(), self.subset);
        write_floats(members, entries, fast_codings, subset..subsets, self.sink.bits())
    }

    fn floats(&mut self, leaf: LeafId, floats: &[f64]) -> Result<()> {
        self.sink.write_float(leaf, floats[self.subset], self.subset)
    }

    fn values(&mut self, leaf: LeafId, values: &dyn Values) -> Result<()> {
        self.constant(leaf, values.get(self.subset))
    }

    fn constant(&mut self, leaf: LeafId, value: Input<'_>) -> Result<()> {
        match value {
            Input::Float(value) => self.sink.write_float(leaf, value, self.subset),
            _ => self.sink.write_value(leaf, value, self.subset),
        }
    }

    #[inline]
    fn count(&mut self, shape: &ListShape, count: usize) -> Result<()> {
        self.sink.spend(self.sink.layout().body(shape.body), count)?;
        self.sink.write_float(count_leaf(shape), count as f64, self.subset)
    }
}

/// Writes the first of `subsets`, up to the first member that is more than an ordinary double.
#[inline(never)]
fn write_floats(
    members: &[Member],
    entries: &[ColumnInput<'_>],
    fast_codings: &[Option<FastCoding>],
    subsets: Range<usize>,
    bits: &mut BitWriter,
) -> usize {
    let mut pairs = members.iter().zip(entries);
    let stop = pairs.position(|(member, input)| {
        if let ColumnInput::Floats(floats) = input
            && floats.len() == subsets.end
            && let Some(Some(coding)) = fast_codings.get(member.leaf as usize)
            && let Some(raw) = coding.raw(floats[subsets.start])
        {
            bits.put(raw, coding.width.get().into());
            return false;
        }
        !matches!(member.kind, MemberKind::Record)
    });
    stop.unwrap_or(members.len().min(entries.len()))
}

/// Compressed columns, straight to bits. The layout must allow fast encoding.
pub(super) struct DirectColumns<'t, 's> {
    pub sink: &'t mut Sink<'s>,
    pub subsets: usize,
}

impl Target for DirectColumns<'_, '_> {
    #[inline(always)]
    fn floats(&mut self, leaf: LeafId, floats: &[f64]) -> Result<()> {
        self.sink.write_floats(self.sink.layout().leaf(leaf), floats).map(drop)
    }

    fn values(&mut self, leaf: LeafId, values: &dyn Values) -> Result<()> {
        values.write(self.sink.layout().leaf(leaf), self.sink).map(drop)
    }

    fn constant(&mut self, leaf: LeafId, value: Input<'_>) -> Result<()> {
        self.sink.write_column(self.sink.layout().leaf(leaf), 1, |_| value).map(drop)
    }

    fn count(&mut self, shape: &ListShape, count: usize) -> Result<()> {
        self.sink.spend(self.sink.layout().body(shape.body), count * self.subsets)?;
        self.constant(count_leaf(shape), Decimal::from(count as i64).into())
    }
}

fn count_leaf(shape: &ListShape) -> LeafId {
    match shape.times {
        Times::Counted(leaf) => leaf,
        _ => unreachable!("a layout that allows fast encoding has no other delayed replications"),
    }
}
