//! Encoding from columns.

use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;

use super::binding::Binding;
use super::columns::{Access, sealed};
use super::record::{FieldValue, Record, Scalar};
use super::shape::{Member, MemberKind};
use crate::encode::{Flat, Input, Sink, has_fraction, needs_whole};
use crate::layout::Leaf;
use crate::{Decimal, Error, ErrorKind, Result};

/// The columns given for one message, which borrow the caller's slices for `'d`.
#[doc(hidden)]
pub struct ColumnSet<'m, 'd> {
    members: &'m [Member],
    /// A block for the record and for each item: an entry for each member.
    entries: RefCell<Vec<Entry<'d>>>,
}

#[derive(Default)]
struct Entry<'d> {
    /// The field's name, known once it has been asked for.
    name: &'static str,
    given: Given<'d>,
}

#[derive(Default)]
enum Given<'d> {
    #[default]
    Nothing,
    Floats(&'d [f64]),
    Values(Box<dyn Values + 'd>),
    /// A replication whose items' blocks start at `first`.
    Items {
        first: usize,
        count: usize,
    },
    /// A replication that cannot have this many items.
    WrongCount(usize),
}

/// A column of any type, behind one call per column.
trait Values {
    fn len(&self) -> Option<usize>;
    fn get(&self, subset: usize) -> Input<'_>;

    fn put_column(&self, subsets: usize, sink: &mut Sink<'_>) -> Result<()> {
        sink.put_column(subsets, None, |subset| self.get(subset))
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

struct Constant<V>(V);

impl<V: FieldValue> Values for Constant<V> {
    fn len(&self) -> Option<usize> {
        None
    }

    fn get(&self, _: usize) -> Input<'_> {
        self.0.as_input()
    }

    fn put_column(&self, _: usize, sink: &mut Sink<'_>) -> Result<()> {
        put_constant(sink, self.get(0))
    }
}

/// A constant column is stored the same for one subset as for many.
fn put_constant(sink: &mut Sink<'_>, value: Input<'_>) -> Result<()> {
    sink.put_column(1, None, |_| value)
}

/// Where a record's members and their entries start.
#[derive(Clone, Copy)]
struct Spot {
    member: usize,
    /// None for an item of a fixed replication that was never asked for.
    entry: Option<usize>,
}

impl Spot {
    #[inline(always)]
    fn given<'e, 'd>(self, entries: &'e [Entry<'d>]) -> (&'static str, &'e Given<'d>) {
        self.entry
            .map_or(("", &Given::Nothing), |entry| (entries[entry].name, &entries[entry].given))
    }

    /// The items of the list at this spot.
    fn items(
        self,
        list: &Member,
        fixed: Option<u8>,
        given: &Given<'_>,
    ) -> impl ExactSizeIterator<Item = Self> + use<> {
        let (first, count) = match *given {
            Given::Items { first, count } => (Some(first), count),
            _ => (None, fixed.map_or(0, usize::from)),
        };
        let block = 1 + list.span as usize;
        (0..count).map(move |item| Self { entry: first.map(|first| first + item * block), ..self })
    }

    fn add(self, members: usize) -> Self {
        Self { member: self.member + members, entry: self.entry.map(|entry| entry + members) }
    }
}

impl<'m, 'd> ColumnSet<'m, 'd> {
    /// `binding` must have the type as the whole subset.
    pub fn new(binding: &'m Binding) -> Self {
        let members = binding.members();
        let entries = members.iter().map(|_| Entry::default()).collect();
        Self { members, entries: RefCell::new(entries) }
    }

    pub fn access(&self) -> Writing<'_, 'd> {
        Writing { set: self, member: 0, entry: 0 }
    }

    /// Gives `sink` every subset.
    pub fn write(self, subsets: usize, sink: &mut Sink<'_>) -> Result<()> {
        let is_copied =
            |member: &Member| matches!(member.kind, MemberKind::List(it) if it.is_copied);
        let by_column = sink.is_compressed() && subsets > 0 && !self.members.iter().any(is_copied);
        let (members, entries) = (self.members, &self.entries.into_inner());
        let root = Spot { member: 0, entry: Some(0) };
        let flatten = |sink: &mut Sink<'_>, flat: &mut Flat, subset| {
            let mut is_sound = true;
            sink.put_flat(flat, |flat| {
                is_sound = Flatten { members, entries, subsets, subset, flat }.record(root)
            })?;
            is_sound.then_some(())
        };
        if !sink.is_compressed()
            && sink.quickly(|sink, flat| {
                (0..subsets).try_for_each(|subset| flatten(sink, flat, subset))
            })
        {
            return Ok(());
        }
        let mut pass = Pass { members, entries, subsets, subset: None, sink };
        if by_column {
            pass.sink.begin_subset();
            pass.record(root)?;
            return pass.sink.end_columns();
        }
        for subset in 0..subsets {
            pass.subset = Some(subset);
            pass.sink.begin_subset();
            pass.record(root)?;
            pass.sink.end_subset()?;
        }
        Ok(())
    }
}

/// Gives one subset to the quick way of encoding.
struct Flatten<'p, 'd> {
    members: &'p [Member],
    entries: &'p [Entry<'d>],
    subsets: usize,
    subset: usize,
    flat: &'p mut Flat,
}

impl Flatten<'_, '_> {
    /// False if a column needs the careful way.
    fn record(&mut self, record: Spot) -> bool {
        let mut next = 1;
        // A nested record's members follow it, so only a list needs a call.
        while next <= self.members[record.member].span as usize {
            let spot = record.add(next);
            let (member, given) = (&self.members[spot.member], spot.given(self.entries).1);
            next += 1;
            match (&member.kind, given) {
                (MemberKind::Record, _) => {}
                (_, Given::WrongCount(_)) => return false,
                (MemberKind::List(shape), _) => {
                    next += member.span as usize;
                    let items = spot.items(member, shape.fixed, given);
                    if shape.fixed.is_none() {
                        self.flat.put(Input::Float(items.len() as f64));
                    }
                    if !items.into_iter().all(|item| self.record(item)) {
                        return false;
                    }
                }
                (MemberKind::Value(leaf), Given::Floats(floats)) => {
                    if floats.len() != self.subsets
                        || needs_whole(leaf) && has_fraction(floats[self.subset])
                    {
                        return false;
                    }
                    self.flat.put(Input::Float(floats[self.subset]));
                }
                (MemberKind::Value(_), Given::Values(values)) => {
                    if values.len().is_some_and(|len| len != self.subsets) {
                        return false;
                    }
                    self.flat.put(values.get(self.subset));
                }
                (MemberKind::Value(leaf), _) => self.flat.put(default_input(leaf)),
            }
        }
        true
    }
}

fn default_input(leaf: &Leaf) -> Input<'static> {
    leaf.default_value().map_or(Input::Missing, Input::Decimal)
}

/// One pass over the members: for all subsets at once, or for one.
struct Pass<'p, 'd, 's> {
    members: &'p [Member],
    entries: &'p [Entry<'d>],
    subsets: usize,
    subset: Option<usize>,
    sink: &'p mut Sink<'s>,
}

impl Pass<'_, '_, '_> {
    fn record(&mut self, record: Spot) -> Result<()> {
        let mut next = 1;
        while next <= self.members[record.member].span as usize {
            let spot = record.add(next);
            let member = &self.members[spot.member];
            let (name, given) = spot.given(self.entries);
            next += 1 + member.span as usize;
            let outcome = match member.kind {
                MemberKind::Record => self.record(spot),
                MemberKind::Value(ref leaf) => self.value(leaf, given),
                MemberKind::List(shape) => self.list(spot, shape.fixed, given),
            };
            outcome.map_err(|error| error.within(name))?;
        }
        Ok(())
    }

    fn list(&mut self, list: Spot, fixed: Option<u8>, given: &Given<'_>) -> Result<()> {
        if let Given::WrongCount(count) = *given {
            return Err(wrong_count(count, fixed));
        }
        let items = list.items(&self.members[list.member], fixed, given);
        if fixed.is_none() {
            self.constant(Decimal::from(items.len() as i64).into())?;
        }
        items.enumerate().try_for_each(|(index, item)| {
            self.record(item).map_err(|error| error.within(&format!("[{index}]")))
        })
    }

    fn constant(&mut self, value: Input<'_>) -> Result<()> {
        match self.subset {
            Some(_) => self.sink.put(value),
            None => put_constant(self.sink, value),
        }
    }

    fn value(&mut self, leaf: &Leaf, given: &Given<'_>) -> Result<()> {
        let len = match given {
            Given::Floats(floats) => Some(floats.len()),
            Given::Values(values) => values.len(),
            Given::Nothing | Given::Items { .. } | Given::WrongCount(_) => None,
        };
        if let Some(len) = len.filter(|&len| len != self.subsets) {
            let cause = format!("the column has {len} values for {} subsets", self.subsets);
            return Err(Error::new(ErrorKind::InvalidInput, cause).at_descriptor(leaf.descriptor));
        }
        match (given, self.subset) {
            (Given::Floats(floats), Some(subset)) => self.sink.put(Input::Float(floats[subset])),
            (Given::Floats(floats), None) => {
                self.sink
                    .put_column(self.subsets, Some(floats), |subset| Input::Float(floats[subset]))
            }
            (Given::Values(values), Some(subset)) => self.sink.put(values.get(subset)),
            (Given::Values(values), None) => values.put_column(self.subsets, self.sink),
            (Given::Nothing | Given::Items { .. } | Given::WrongCount(_), _) => {
                self.constant(default_input(leaf))
            }
        }
    }
}

#[cold]
fn wrong_count(count: usize, fixed: Option<u8>) -> Error {
    let allowed = fixed.map_or(format!("at most {}", u16::MAX), |fixed| format!("exactly {fixed}"));
    let cause = format!("the replication takes {allowed} items, not {count}");
    Error::new(ErrorKind::InvalidInput, cause)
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
    fn give(&self, given: Given<'d>) {
        self.set.entries.borrow_mut()[self.entry].given = given;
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
        self.set.entries.borrow_mut()[self.entry + member].name = name;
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
        self.0.give(Given::Values(Box::new(values)));
    }

    /// Gives all subsets the same value.
    #[inline]
    pub fn fill(self, value: V) {
        self.0.give(Given::Values(Box::new(Constant(value))));
    }
}

impl<'d, V: Scalar> ColumnWriter<'_, 'd, V> {
    /// Gives each subset its value as a double, NaN for missing. Vector kernels do the work.
    #[inline]
    pub fn pack(self, values: &'d [f64]) {
        self.0.give(Given::Floats(values));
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
        let fixed = if let MemberKind::List(shape) = member.kind { shape.fixed } else { None };
        let fits = fixed.map_or(count <= u16::MAX.into(), |fixed| count == fixed.into());
        let first = list.set.entries.borrow().len();
        list.give(if fits { Given::Items { first, count } } else { Given::WrongCount(count) });
        let (count, block) = (if fits { count } else { 0 }, 1 + member.span as usize);
        list.set.entries.borrow_mut().resize_with(first + count * block, Entry::default);
        (0..count).map(move |item| T::columns(Writing { entry: first + item * block, ..list }))
    }
}
