//! The traits that generated types implement.

use std::fmt::Debug;

use super::columns::Access;
use super::cursor::{Cursor, Mode};
use super::fields::FieldLayout;
use super::loader::Loader;
use super::visitor::FieldVisitor;
use crate::encode::Input;
use crate::index::{Slot, Source};
use crate::{Coding, Decimal, Text, TextRef};

/// A generated struct, or a plain value that a replication repeats.
///
/// The generator implements this trait; other implementations are not supported.
pub trait Record: Clone + Debug + Default + PartialEq + Send + Sync + 'static {
    /// The same data, read in place.
    type View<'a>: Copy + Debug;

    /// The same data for all subsets, a field at a time.
    type Columns<A: Access>;

    #[doc(hidden)]
    const FIELD_LAYOUTS: &'static [FieldLayout] = &[];

    /// Reads every field of a view.
    fn from_view(view: Self::View<'_>) -> Self;

    #[doc(hidden)]
    fn view(cursor: Cursor<'_>) -> Self::View<'_>;

    #[doc(hidden)]
    fn load<const HOW: u8>(&mut self, from: Loader<'_, HOW>);

    #[doc(hidden)]
    fn columns<A: Access>(access: A) -> Self::Columns<A>;

    #[doc(hidden)]
    fn write(&self, out: &mut impl FieldVisitor);
}

/// The type of a numeric field: a number, or a code or flag table.
///
/// The generator implements this trait; other implementations are not supported.
pub trait Scalar: Copy + Debug + PartialEq + Send + Sync + 'static {
    #[doc(hidden)]
    fn from_raw(raw: u64, coding: Coding) -> Self;

    #[doc(hidden)]
    fn to_input(self) -> Input<'static>;

    /// The value that a double stands for, unless it may have been rounded. NaN gives any value.
    #[doc(hidden)]
    fn from_cell(cell: f64) -> Option<Self>;

    #[doc(hidden)]
    #[inline(always)]
    fn present(raw: u64, coding: Coding) -> Option<Self> {
        (!coding.is_missing(raw)).then(|| Self::from_raw(raw, coding))
    }
}

/// The type of a field that holds one value: a [`Scalar`], or [`Text`].
pub trait FieldValue: Clone + Debug + PartialEq + Send + Sync + 'static {
    /// What a view or a column gives: the number itself, or a [`TextRef`].
    type Ref<'a>: Copy + Debug;

    #[doc(hidden)]
    fn read(source: Source<'_>, slot: Slot, subset: u32) -> Option<Self::Ref<'_>>;

    /// The value in an item of a replication that repeats just one element.
    #[doc(hidden)]
    #[inline(always)]
    fn read_item(item: Cursor<'_>) -> Option<Self::Ref<'_>> {
        Self::read(item.source, item.slot(ONLY_MEMBER), item.subset)
    }

    #[doc(hidden)]
    fn own(value: Self::Ref<'_>) -> Self;

    #[doc(hidden)]
    fn load<const HOW: u8>(field: &mut Option<Self>, from: Loader<'_, HOW>, member: u32);

    #[doc(hidden)]
    fn as_input(&self) -> Input<'_>;
}

impl Scalar for f64 {
    #[inline(always)]
    fn from_raw(raw: u64, coding: Coding) -> Self {
        coding.decimal(raw).to_f64()
    }

    #[inline(always)]
    fn to_input(self) -> Input<'static> {
        Input::Float(self)
    }

    #[inline(always)]
    fn from_cell(cell: f64) -> Option<Self> {
        Some(cell)
    }
}

macro_rules! integer_scalars {
    ($($integer:ty),*) => {$(
        impl Scalar for $integer {
            /// The binding and the index have checked that the value fits.
            #[inline(always)]
            fn from_raw(raw: u64, coding: Coding) -> Self {
                let unit = 10_i64.wrapping_pow(coding.scale.unsigned_abs().into());
                coding.decimal(raw).digits().wrapping_mul(unit) as Self
            }

            #[inline(always)]
            fn to_input(self) -> Input<'static> {
                match i64::try_from(i128::from(self)) {
                    Ok(whole) => Input::Decimal(Decimal::from(whole)),
                    Err(_) => Input::Float(self as f64),
                }
            }

            /// Adding 1.5 × 2^52 to a whole number leaves it in the double's low bits, which is
            /// quicker than a conversion that saturates.
            #[inline(always)]
            fn from_cell(cell: f64) -> Option<Self> {
                const LARGE: f64 = (3_u64 << 51) as f64;
                let bits = (cell + LARGE).to_bits();
                if Self::BITS <= 32 {
                    return Some(bits as Self);
                }
                let is_large = cell.abs() >= LARGE / 3.0;
                (!is_large).then_some(bits.wrapping_sub(LARGE.to_bits()) as Self)
            }
        }
    )*};
}

integer_scalars!(i32, i64, u32, u64);

impl<T: Scalar> FieldValue for T {
    type Ref<'a> = Self;

    #[inline(always)]
    fn read(source: Source<'_>, slot: Slot, subset: u32) -> Option<Self> {
        let coding = source.coding(slot, subset);
        Self::present(source.raw(slot.position, coding, subset), coding)
    }

    #[inline(always)]
    fn read_item(item: Cursor<'_>) -> Option<Self> {
        let cached = if item.mode == Mode::Compressed { item.cached(item.position) } else { None };
        cached.unwrap_or_else(|| item.bound_value(ONLY_MEMBER))
    }

    #[inline(always)]
    fn own(value: Self) -> Self {
        value
    }

    #[inline(always)]
    fn load<const HOW: u8>(field: &mut Option<Self>, from: Loader<'_, HOW>, member: u32) {
        *field = from.only_value(member);
    }

    #[inline(always)]
    fn as_input(&self) -> Input<'_> {
        self.to_input()
    }
}

impl FieldValue for Text {
    type Ref<'a> = TextRef<'a>;

    #[inline]
    fn read(source: Source<'_>, slot: Slot, subset: u32) -> Option<TextRef<'_>> {
        source.text(slot.position, slot.coding.width, subset)
    }

    #[inline]
    fn own(value: TextRef<'_>) -> Self {
        value.into()
    }

    #[inline]
    fn load<const HOW: u8>(field: &mut Option<Self>, from: Loader<'_, HOW>, member: u32) {
        from.text(field, member);
    }

    #[inline]
    fn as_input(&self) -> Input<'_> {
        Input::Text(self.raw_bytes())
    }
}

/// In a replication of one element, that element's member comes just after the replication's.
const ONLY_MEMBER: u32 = 1;

impl<V: FieldValue> Record for Option<V> {
    type View<'a> = Option<V::Ref<'a>>;
    type Columns<A: Access> = A::Column<V>;

    #[inline(always)]
    fn from_view(view: Self::View<'_>) -> Self {
        view.map(V::own)
    }

    #[inline(always)]
    fn view(cursor: Cursor<'_>) -> Self::View<'_> {
        V::read_item(cursor)
    }

    #[inline(always)]
    fn load<const HOW: u8>(&mut self, from: Loader<'_, HOW>) {
        V::load(self, from, ONLY_MEMBER);
    }

    #[inline(always)]
    fn columns<A: Access>(access: A) -> A::Column<V> {
        access.column(ONLY_MEMBER, "")
    }

    #[inline(always)]
    fn write(&self, out: &mut impl FieldVisitor) {
        out.value("", self);
    }
}

/// The bits of a bitmap, which are never missing.
impl Record for u32 {
    type View<'a> = Self;
    type Columns<A: Access> = A::Column<Self>;

    #[inline]
    fn from_view(view: Self) -> Self {
        view
    }

    #[inline]
    fn view(cursor: Cursor<'_>) -> Self {
        cursor.bound_value(ONLY_MEMBER).unwrap_or_default()
    }

    #[inline]
    fn load<const HOW: u8>(&mut self, from: Loader<'_, HOW>) {
        *self = from.only_value(ONLY_MEMBER).unwrap_or_default();
    }

    #[inline]
    fn columns<A: Access>(access: A) -> A::Column<Self> {
        access.column(ONLY_MEMBER, "")
    }

    #[inline]
    fn write(&self, out: &mut impl FieldVisitor) {
        out.bits("", *self);
    }
}
