//! Going through the given columns in wire order.

use super::column_set::{ColumnInput, ColumnSet, Values, max_items};
use super::targets::{Columns, DirectColumns, DirectSubset, Subset, Target};
use crate::encode::{Input, Sink, over_limit};
use crate::layout::{Leaf, LeafId};
use crate::typed::shape::{ListShape, Member, MemberKind};
use crate::{Error, ErrorKind, Result};

impl ColumnSet<'_, '_> {
    /// Gives `sink` every subset.
    pub fn write(self, subsets: usize, sink: &mut Sink<'_>) -> Result<()> {
        let is_copied =
            |member: &Member| matches!(member.kind, MemberKind::List(it) if it.is_copied);
        let by_column = sink.is_compressed() && subsets > 0 && !self.members.iter().any(is_copied);
        let (entries, values) = (&self.entries.borrow(), &self.values.borrow());
        let walker = ColumnWalker { set: &self, entries, values, subsets };
        match (by_column, sink.layout().allows_fast_encoding()) {
            (true, true) => {
                sink.spend(sink.layout().root(), subsets)?;
                walker.subset(&mut DirectColumns { sink, subsets })
            }
            (true, false) => match walker.by_column(sink) {
                // References that differ between subsets need each subset followed on its own.
                Err(error)
                    if error.kind() == ErrorKind::NotCompressible
                        && sink.layout().has_references() =>
                {
                    sink.rewind();
                    walker.by_subset(sink)
                }
                outcome => outcome,
            },
            (false, true) if !sink.is_compressed() => (0..subsets).try_for_each(|subset| {
                sink.spend(sink.layout().root(), 1)?;
                walker.subset(&mut DirectSubset { sink, subset })
            }),
            (false, _) => walker.by_subset(sink),
        }
    }
}

struct ColumnWalker<'p, 'd> {
    set: &'p ColumnSet<'p, 'd>,
    entries: &'p [ColumnInput<'d>],
    values: &'p [Box<dyn Values + 'd>],
    subsets: usize,
}

impl ColumnWalker<'_, '_> {
    fn by_column(&self, sink: &mut Sink<'_>) -> Result<()> {
        sink.begin_subset();
        sink.check_room_for(self.subsets)?;
        self.subset(&mut Columns(sink))?;
        sink.end_columns(self.subsets)
    }

    fn by_subset(&self, sink: &mut Sink<'_>) -> Result<()> {
        (0..self.subsets).try_for_each(|subset| {
            sink.begin_subset();
            self.subset(&mut Subset { sink, subset })?;
            sink.end_subset()
        })
    }

    fn subset(&self, to: &mut impl Target) -> Result<()> {
        self.record(0, self.entries, to)
    }

    /// The record or item at member `first`. An item that was never asked for has no `entries`.
    fn record(
        &self,
        first: usize,
        entries: &[ColumnInput<'_>],
        to: &mut impl Target,
    ) -> Result<()> {
        let members = &self.set.members[first..][..=self.set.members[first].span as usize];
        let mut next = 1;
        // A nested record's members follow it, so only a list needs a call.
        while next < members.len() {
            next += to.write_leading_floats(
                &members[next..],
                entries.get(next..).unwrap_or_default(),
                self.subsets,
            );
            let Some(member) = members.get(next) else { break };
            let (at, input) = (first + next, entries.get(next).unwrap_or(&ColumnInput::Unset));
            next += 1;
            let outcome = match (&member.kind, input) {
                (MemberKind::Record, _) => continue,
                (MemberKind::Value(_), ColumnInput::Floats(floats))
                    if floats.len() == self.subsets =>
                {
                    to.floats(member.leaf, floats)
                }
                (MemberKind::Value(leaf), _) => self.value(member.leaf, leaf, input, to),
                (MemberKind::List(shape), _) => {
                    next += member.span as usize;
                    self.list(at, shape, input, to)
                }
            };
            outcome.map_err(|error| self.name(error, first, at))?;
        }
        Ok(())
    }

    #[inline(never)]
    fn list(
        &self,
        at: usize,
        shape: &ListShape,
        input: &ColumnInput<'_>,
        to: &mut impl Target,
    ) -> Result<()> {
        let (blocks, count) = match *input {
            ColumnInput::WrongCount(count) => return Err(wrong_count(count, shape)),
            ColumnInput::OverLimit => return Err(over_limit(self.set.limit)),
            ColumnInput::Items { first, count } => (&self.entries[first..], count),
            _ => (&[][..], shape.fixed.map_or(0, usize::from)),
        };
        if shape.fixed.is_none() {
            to.count(shape, count)?;
        }
        let block = 1 + self.set.members[at].span as usize;
        (0..count).try_for_each(|item| {
            let entries = blocks.get(item * block..).unwrap_or_default();
            self.record(at, entries, to).map_err(|error| error.within(&format!("[{item}]")))
        })
    }

    #[inline(never)]
    fn value(
        &self,
        id: LeafId,
        leaf: &Leaf,
        input: &ColumnInput<'_>,
        to: &mut impl Target,
    ) -> Result<()> {
        let len = match *input {
            ColumnInput::Floats(floats) => floats.len(),
            ColumnInput::Values(index) => match self.values[index].len() {
                Some(len) if len != self.subsets => len,
                _ => return to.values(id, &*self.values[index]),
            },
            _ => return to.constant(id, leaf.default_value().map_or(Input::Missing, Input::from)),
        };
        let cause = format!("the column has {len} values for {} subsets", self.subsets);
        Err(Error::new(ErrorKind::InvalidInput, cause).at_descriptor(leaf.descriptor))
    }

    /// Names the member `at`, and the nested records between it and `first`.
    #[cold]
    fn name(&self, error: Error, first: usize, at: usize) -> Error {
        let around = (first + 1..=at).filter(|&it| it + self.set.members[it].span as usize >= at);
        around.rev().fold(error, |error, it| error.within(self.set.names[it].get()))
    }
}

#[cold]
fn wrong_count(count: usize, shape: &ListShape) -> Error {
    let allowed = shape
        .fixed
        .map_or(format!("at most {}", max_items(shape)), |fixed| format!("exactly {fixed}"));
    let cause = format!("the replication takes {allowed} items, not {count}");
    Error::new(ErrorKind::InvalidInput, cause)
}
