//! Encoding from columns.

mod column_set;
mod pass;
mod targets;

use std::fmt;
use std::marker::PhantomData;

pub use self::column_set::ColumnSet;
use self::column_set::{ColumnInput, Constant, Values, max_items};
use super::columns::{Access, sealed};
use super::record::{FieldValue, Record, Scalar};
use super::shape::MemberKind;

impl<'d> ColumnSet<'_, 'd> {
    pub fn access(&self) -> Writing<'_, 'd> {
        Writing { set: self, member: 0, entry: 0 }
    }
}

/// The [`Access`] that takes the columns of a message to encode. They borrow for `'d`.
#[derive(Clone, Copy)]
pub struct Writing<'w, 'd> {
    set: &'w ColumnSet<'w, 'd>,
    member: usize,
    entry: usize,
}

impl<'d> Writing<'_, 'd> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set_input(&self, input: ColumnInput<'d>) {
        self.set.entries.borrow_mut()[self.entry] = input;
    }

    fn set_values(&self, values: Box<dyn Values + 'd>) {
        let mut all = self.set.values.borrow_mut();
        self.set_input(ColumnInput::Values(all.len()));
        all.push(values);
    }
}

impl fmt::Debug for Writing<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writing").finish_non_exhaustive()
    }
}

impl sealed::Sealed for Writing<'_, '_> {}

impl<'w, 'd> Access for Writing<'w, 'd> {
    type Column<V: FieldValue> = ColumnWriter<'w, 'd, V>;
    type List<T: Record> = ListWriter<'w, 'd, T>;

    #[inline]
    fn column<V: FieldValue>(&self, member: u32, name: &'static str) -> Self::Column<V> {
        ColumnWriter(self.record(member, name), PhantomData)
    }

    #[inline]
    fn list<T: Record>(&self, member: u32, name: &'static str) -> Self::List<T> {
        ListWriter(self.record(member, name), PhantomData)
    }

    #[inline]
    fn record(&self, member: u32, name: &'static str) -> Self {
        let member = member as usize;
        self.set.names[self.member + member].set(name);
        Self { set: self.set, member: self.member + member, entry: self.entry + member }
    }
}

/// Takes one field of every subset. A field that is given nothing has its `Default`.
#[derive(Debug)]
#[must_use = "give the field its values"]
pub struct ColumnWriter<'w, 'd, V>(Writing<'w, 'd>, PhantomData<fn(V)>);

impl<'d, V: FieldValue> ColumnWriter<'_, 'd, V> {
    /// Gives each subset its value.
    #[inline]
    pub fn set(self, values: &'d [Option<V>]) {
        self.0.set_values(Box::new(values));
    }

    /// Gives all subsets the same value.
    #[inline]
    pub fn fill(self, value: V) {
        self.0.set_values(Box::new(Constant(value)));
    }
}

impl<'d, V: Scalar> ColumnWriter<'_, 'd, V> {
    /// Gives each subset its value as a double, NaN for missing. Vector kernels do the work.
    #[inline]
    pub fn pack(self, values: &'d [f64]) {
        self.0.set_input(ColumnInput::Floats(values));
    }
}

/// Takes a replication of `T`, which has the same number of items in every subset.
#[derive(Debug)]
#[must_use = "give the items their values"]
pub struct ListWriter<'w, 'd, T>(Writing<'w, 'd>, PhantomData<fn(T)>);

impl<'w, 'd, T: Record> ListWriter<'w, 'd, T> {
    /// Gives the replication `count` new items, and gives the columns of each.
    ///
    /// Encoding fails if the replication is fixed at another count.
    pub fn items(self, count: usize) -> impl ExactSizeIterator<Item = T::Columns<Writing<'w, 'd>>> {
        let list = self.0;
        let member = &list.set.members[list.member];
        let MemberKind::List(shape) = &member.kind else {
            unreachable!("the type was generated from the layout that is bound");
        };
        let fits = shape.fixed.map_or(count as u64 <= max_items(shape), |it| count == it.into());
        let (first, block) = (list.set.entries.borrow().len(), 1 + member.span as usize);
        let (input, count) = if !fits {
            (ColumnInput::WrongCount(count), 0)
        } else if count as u64 * u64::from(member.span.max(1)) > list.set.limit {
            (ColumnInput::OverLimit, 0)
        } else {
            (ColumnInput::Items { first, count }, count)
        };
        list.set_input(input);
        list.set.entries.borrow_mut().resize(first + count * block, ColumnInput::Unset);
        (0..count).map(move |item| T::columns(Writing { entry: first + item * block, ..list }))
    }
}
