//! From what a view gives to the field of a user's struct.
//!
//! The field's type chooses the conversion, so an alias does as well as the type it stands for.

#![allow(missing_docs)]

use bufr_runtime::typed::cursor::Cursor;
use bufr_runtime::typed::loader::boxed_array;

pub use bufr_tables_core::selector::is_listed;
use bufr_tables_core::selector::period;
pub use bufr_tables_core::units::Conversion;

use crate::{List, Record, Text, TextRef};

/// A type that holds every value of `V`.
pub trait Holds<V> {
    fn hold(value: V) -> Self;
}

/// A figure of the code or flag table whose descriptor is `TABLE`, in decimal.
pub struct Figure<const TABLE: u16, I>(pub I);

/// The items of a delayed replication.
pub struct Delayed<I>(pub I);

/// The `N` items of a fixed replication.
pub struct Fixed<const N: usize, I>(pub I);

/// A nested sequence or an item. Its fingerprint stands for its type, of which each macro call may
/// have generated a copy.
pub struct Part<'a, const FINGERPRINT: u64, V>(pub Cursor<'a>, pub V);

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl<T: From<$number>> Holds<$number> for T {
            #[inline(always)]
            fn hold(number: $number) -> Self {
                number.into()
            }
        }
    )*};
}

numbers!(f64, i32, i64, u32, u64);

macro_rules! figures {
    ($figure:ty: $($number:ty),*) => {$(
        impl<const TABLE: u16> Holds<Figure<TABLE, $figure>> for $number {
            #[inline(always)]
            fn hold(figure: Figure<TABLE, $figure>) -> Self {
                figure.0.into()
            }
        }
    )*};
}

figures!(u32: u32, u64, u128, i64, i128, f64);
figures!(u64: u64, u128, i128);

impl<T: From<Text>> Holds<TextRef<'_>> for T {
    #[inline]
    fn hold(text: TextRef<'_>) -> Self {
        Text::from(text).into()
    }
}

impl<V, T: Holds<V>> Holds<Option<V>> for Option<T> {
    #[inline(always)]
    fn hold(value: Option<V>) -> Self {
        value.map(T::hold)
    }
}

impl<I: Iterator, T: Holds<I::Item>> Holds<Delayed<I>> for Vec<T> {
    #[inline]
    fn hold(items: Delayed<I>) -> Self {
        items.0.map(T::hold).collect()
    }
}

impl<const N: usize, I: Iterator, T: Holds<I::Item>> Holds<Fixed<N, I>> for Vec<T> {
    #[inline]
    fn hold(items: Fixed<N, I>) -> Self {
        items.0.map(T::hold).collect()
    }
}

impl<const N: usize, I: Iterator, T: Holds<I::Item>> Holds<Fixed<N, I>> for [T; N] {
    #[inline]
    fn hold(mut items: Fixed<N, I>) -> Self {
        std::array::from_fn(|_| T::hold(items.0.next().expect(FIXED)))
    }
}

impl<const N: usize, I: Iterator, T: Holds<I::Item>> Holds<Fixed<N, I>> for Box<[T; N]> {
    #[inline]
    fn hold(mut items: Fixed<N, I>) -> Self {
        boxed_array(|_| T::hold(items.0.next().expect(FIXED)))
    }
}

impl<'a, const FINGERPRINT: u64, V, T> Holds<Part<'a, FINGERPRINT, V>> for T
where
    T: Record<View<'a> = V>,
{
    #[inline]
    fn hold(part: Part<'a, FINGERPRINT, V>) -> Self {
        T::from_view(part.1)
    }
}

const FIXED: &str = "a fixed replication has the count that its type was generated with";

/// An item of a fixed replication, whose index the macro has checked.
#[inline]
pub fn fixed_item<'a, T: Record>(list: List<'a, T>, index: usize) -> T::View<'a> {
    list.get(index).expect(FIXED)
}

/// The view of a part of `S`. The macro cannot name the part's type, so it passes a closure that
/// selects the part, from which the compiler infers it.
#[inline(always)]
pub fn view_of<S, T: Record>(_select: fn(&S) -> &T, cursor: Cursor<'_>) -> T::View<'_> {
    T::view(cursor)
}

/// The latest value of a qualifier, as a record is gone through.
#[derive(Clone, Copy)]
pub struct InForce {
    latest: Option<f64>,
    /// The Y of its element, as long as no other value has followed.
    open: Option<u8>,
    /// The value just before it, and whether that is of the same element.
    before: Option<(Option<f64>, bool)>,
}

impl InForce {
    pub const UNSET: Self = Self { latest: None, open: None, before: None };

    #[inline]
    pub fn set(&mut self, element: u8, value: Option<f64>) {
        self.before = self.open.replace(element).map(|before| (self.latest, before == element));
        self.latest = value;
    }

    #[inline]
    pub fn close(&mut self) {
        self.open = None;
    }

    #[inline]
    pub fn latest(&self) -> Option<f64> {
        self.latest
    }

    #[inline]
    pub fn period(&self) -> Option<f64> {
        period(self.before, self.latest)
    }
}
