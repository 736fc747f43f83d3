//! The columns of one message, as the caller of `encode_columns` sets them.

use std::cell::{Cell, RefCell};

use crate::Result;
use crate::bits::ones;
use crate::encode::{Input, Sink};
use crate::layout::Leaf;
use crate::typed::FieldValue;
use crate::typed::binding::Binding;
use crate::typed::shape::{ListShape, Member};

/// The columns given for one message, which borrow the caller's slices for `'d`.
#[doc(hidden)]
pub struct ColumnSet<'m, 'd> {
    pub(super) members: &'m [Member],
    /// Each member's name, known once it has been asked for.
    pub(super) names: Box<[Cell<&'static str>]>,
    /// A block for the record and for each item: an entry for each member.
    pub(super) entries: RefCell<Vec<ColumnInput<'d>>>,
    pub(super) values: RefCell<Vec<Box<dyn Values + 'd>>>,
    /// The limit on values, which bounds `entries` too.
    pub(super) limit: u64,
}

impl<'m> ColumnSet<'m, '_> {
    /// `binding` must have the type as the whole subset.
    pub fn new(binding: &'m Binding, limit: u64) -> Self {
        let members = binding.members();
        // Room for a few items, as most replications are short.
        let mut entries = Vec::with_capacity(3 * members.len());
        entries.resize(members.len(), ColumnInput::Unset);
        let names = vec![Cell::new(""); members.len()].into();
        Self { members, names, entries: entries.into(), values: RefCell::default(), limit }
    }
}

/// The most items that a delayed replication is given room for. The sink checks a count of fewer
/// than 16 bits, and names its range.
pub(super) fn max_items(shape: &ListShape) -> u64 {
    ones(shape.index_width.max(16).into())
}

/// What the caller set for one member. It is `Copy` and cheap to drop, because a message of one
/// subset has an entry for every value.
#[derive(Clone, Copy)]
pub(super) enum ColumnInput<'d> {
    Unset,
    Floats(&'d [f64]),
    /// An index into the set's `values`.
    Values(usize),
    /// A replication whose items' blocks start at `first`.
    Items {
        first: usize,
        count: usize,
    },
    /// A replication that cannot have this many items.
    WrongCount(usize),
    /// A replication with more items than the limit on values allows.
    OverLimit,
}

/// A column of any type, behind one call per column.
pub(super) trait Values {
    /// `None` for a constant.
    fn len(&self) -> Option<usize>;

    fn get(&self, subset: usize) -> Input<'_>;

    /// See [`Sink::write_column`].
    fn write(&self, leaf: &Leaf, sink: &mut Sink<'_>) -> Result<u64> {
        // A constant column is stored the same for one subset as for many.
        sink.write_column(leaf, self.len().unwrap_or(1), |subset| self.get(subset))
    }
}

impl<V: FieldValue> Values for &[Option<V>] {
    fn len(&self) -> Option<usize> {
        Some(<[_]>::len(self))
    }

    #[inline(always)]
    fn get(&self, subset: usize) -> Input<'_> {
        self[subset].as_ref().map_or(Input::Missing, V::as_input)
    }
}

pub(super) struct Constant<V>(pub V);

impl<V: FieldValue> Values for Constant<V> {
    fn len(&self) -> Option<usize> {
        None
    }

    fn get(&self, _: usize) -> Input<'_> {
        self.0.as_input()
    }
}
