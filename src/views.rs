use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::Range;

use bufr_runtime::typed::rows::Rows;

use crate::Sequence;
use crate::templates::Template;
use crate::untyped::Data;

/// The iterator that [`Decoder::view`](crate::Decoder::view) gives: a view of each record.
/// Skipping ahead with `nth` takes constant time.
#[derive(Clone)]
pub struct Views<'a, T> {
    template: &'a Template,
    rows: Rows<'a>,
    left: Range<usize>,
    record: PhantomData<fn() -> T>,
}

impl<'a, T: Sequence> Views<'a, T> {
    #[inline]
    pub(crate) fn new(template: &'a Template, rows: Rows<'a>) -> Self {
        Self { template, rows, left: 0..rows.count(), record: PhantomData }
    }

    /// The same message without a type: its [warnings](Data::warnings), the
    /// [values around the records](crate::untyped::Subset::values_outside), and the quality values
    /// and associated fields that `T` has no place for.
    pub fn data(&self) -> Data<'a> {
        Data::new(self.template, self.rows.source())
    }

    /// Whether the message stores the type as it was compiled, so that fields are read at
    /// constant offsets. Otherwise the values are as exact, and a little slower to read.
    pub fn is_compiled(&self) -> bool {
        self.rows.binding().is_compiled()
    }
}

impl<'a, T: Sequence> Iterator for Views<'a, T> {
    type Item = T::View<'a>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let row = self.left.next()?;
        if row == self.rows.stored() {
            // Only compressed data has more rows than it stores. This is its second subset.
            self.rows.source().cache_if_much_is_read(&self.template.layout);
        }
        Some(T::view(self.rows.at(row)))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        self.left.nth(n).map(|row| T::view(self.rows.at(row)))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

impl<T: Sequence> DoubleEndedIterator for Views<'_, T> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.left.next_back().map(|row| T::view(self.rows.at(row)))
    }
}

impl<T: Sequence> ExactSizeIterator for Views<'_, T> {}

impl<T: Sequence> FusedIterator for Views<'_, T> {}

impl<T: Sequence> fmt::Debug for Views<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
