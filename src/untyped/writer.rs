//! Writing a message from values in wire order.

use std::borrow::Cow;
use std::fmt;

use bufr_runtime::encode::{self, Sink};
use bufr_runtime::frame::write_message;
use bufr_runtime::rules::MAX_SUBSETS;

use super::{Content, Data, Field, Subset, Value};
use crate::templates::Template;
use crate::{Decimal, Descriptor, Encoder, Error, ErrorKind, Header, Result, Text};

/// A value to write. Numbers, `&str`, and an `Option` of any of these convert to it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input<'a> {
    /// A missing value.
    Missing,
    /// A number, which is rounded to its field's resolution. NaN is missing.
    Float(f64),
    /// An exact number, which is rounded to its field's resolution.
    Decimal(Decimal),
    /// The octets of a text, which are padded with spaces.
    Text(&'a [u8]),
}

impl Encoder {
    /// One message from any descriptors, and each subset's values in wire order.
    ///
    /// The values are those that [`Subset::values`] gives: counts,
    /// associated fields, new references and each copy of a delayed repetition too.
    ///
    /// # Errors
    ///
    /// If the header's tables lack a descriptor, a value does not fit its field, a subset has too
    /// few or too many values, or subsets of different shapes are to be compressed.
    pub fn encode_values<'v>(
        &mut self,
        header: &Header<'_>,
        descriptors: &[Descriptor],
        subsets: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Input<'v>>>>,
    ) -> Result<Vec<u8>> {
        let put = |writer: &mut Writer<'_>, value| writer.put(value);
        self.writer(header, descriptors)?.write_all(subsets.into_iter(), put)
    }

    /// One message with the descriptors and values of `data`, under this header: that of the
    /// message read, or one with another compression or table version.
    ///
    /// # Errors
    ///
    /// As [`encode_values`](Self::encode_values), and if the header's tables expand the
    /// descriptors to other elements.
    pub fn encode_data(&mut self, header: &Header<'_>, data: &Data<'_>) -> Result<Vec<u8>> {
        let descriptors: Vec<_> = data.descriptors().collect();
        let writer = self.writer_like(header, &descriptors, Some(data.template))?;
        writer.write_all(data.subsets().map(Subset::values), Writer::copy)
    }

    /// Starts a message whose values are given one at a time.
    ///
    /// # Errors
    ///
    /// If the header's tables lack a descriptor, or the descriptors break a rule of BUFR.
    pub fn writer<'a>(
        &'a mut self,
        header: &'a Header<'a>,
        descriptors: &'a [Descriptor],
    ) -> Result<Writer<'a>> {
        self.writer_like(header, descriptors, None)
    }

    pub(super) fn writer_like<'a>(
        &'a mut self,
        header: &'a Header<'a>,
        descriptors: &'a [Descriptor],
        like: Option<&Template>,
    ) -> Result<Writer<'a>> {
        let header = match like {
            Some(like) if like.embedded.is_some() => Cow::Borrowed(header),
            _ => self.label(header, descriptors, like.and_then(|it| it.compiled)),
        };
        let (mut sink, template) = self.sink(&header, descriptors, like)?;
        sink.begin_subset();
        Ok(Writer {
            sink,
            template,
            header,
            descriptors,
            subsets: 0,
            has_values: false,
            has_failed: false,
        })
    }
}

/// A message that is being written, from [`Encoder::writer`].
///
/// Give each subset's values in wire order and end it, then finish. After an error the message
/// cannot be finished.
pub struct Writer<'a> {
    sink: Sink<'a>,
    template: &'a Template,
    header: Cow<'a, Header<'a>>,
    descriptors: &'a [Descriptor],
    subsets: usize,
    /// Whether a subset has been begun and not ended.
    has_values: bool,
    has_failed: bool,
}

impl<'a> Writer<'a> {
    /// The field that the next value is for; `None` once the subset is complete.
    ///
    /// # Errors
    ///
    /// If the values so far leave a marker without an element, or the copies of a delayed
    /// repetition differ.
    pub fn expected(&mut self) -> Result<Option<Field<'a>>> {
        let leaf = self.checked(Sink::expected)?;
        Ok(leaf.map(|leaf| Field { leaf, marked: None, template: self.template }))
    }

    /// Takes the next value.
    ///
    /// # Errors
    ///
    /// If it does not fit its field, or the subset is complete.
    #[inline]
    pub fn put<'v>(&mut self, value: impl Into<Input<'v>>) -> Result<()> {
        let input = match value.into() {
            Input::Missing => encode::Input::Missing,
            Input::Float(number) => encode::Input::Float(number),
            Input::Decimal(number) => encode::Input::Decimal(number),
            Input::Text(octets) => encode::Input::Text(octets),
        };
        self.has_values = true;
        self.checked(|sink| sink.put(input))
    }

    /// Takes the next value, and checks that it is for this descriptor.
    ///
    /// # Errors
    ///
    /// As [`put`](Self::put), and if the next field has another descriptor.
    pub fn put_as<'v>(
        &mut self,
        descriptor: Descriptor,
        value: impl Into<Input<'v>>,
    ) -> Result<()> {
        match self.expected()? {
            Some(field) if field.descriptor() != descriptor => {
                let name = field.name().escape_debug();
                let cause =
                    format!("a value for {descriptor} is given where \"{name}\" comes next");
                Err(self.refuse(cause).at_descriptor(field.descriptor()))
            }
            _ => self.put(value),
        }
    }

    /// Takes a value that was read, with all the octets of a text.
    ///
    /// # Errors
    ///
    /// As [`put_as`](Self::put_as).
    pub fn copy(&mut self, value: Value<'_>) -> Result<()> {
        match value.content() {
            Content::Text(text) => self.put_as(value.descriptor(), &Text::from(text)),
            _ => self.put_as(value.descriptor(), value.decimal()),
        }
    }

    /// Ends the subset. The next value starts another.
    ///
    /// # Errors
    ///
    /// If the subset lacks values, or is one more than a message can hold.
    pub fn end_subset(&mut self) -> Result<()> {
        if self.subsets == MAX_SUBSETS {
            return Err(
                self.refuse(format!("a message holds at most {MAX_SUBSETS} subsets; split them"))
            );
        }
        self.checked(Sink::end_subset)?;
        self.sink.begin_subset();
        (self.subsets, self.has_values) = (self.subsets + 1, false);
        Ok(())
    }

    /// The message. A subset that has values and was not ended is ended first.
    ///
    /// # Errors
    ///
    /// If an earlier call failed, the subsets cannot be compressed, or the message would be
    /// longer than BUFR allows.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        if self.has_values || self.has_failed {
            self.end_subset()?;
        }
        let mut message = Vec::new();
        write_message(
            &self.header,
            self.descriptors,
            self.subsets,
            self.sink.finish()?,
            &mut message,
        )?;
        Ok(message)
    }

    pub(super) fn write_all<V>(
        mut self,
        subsets: impl Iterator<Item = impl IntoIterator<Item = V>>,
        put: impl Fn(&mut Self, V) -> Result<()>,
    ) -> Result<Vec<u8>> {
        let planned = subsets.size_hint().0.min(MAX_SUBSETS);
        self.sink.check_room_for(planned)?;
        for subset in subsets {
            subset.into_iter().try_for_each(|value| put(&mut self, value))?;
            // Compressed subsets all have the size of the first.
            if self.subsets == 0 && self.sink.is_compressed() {
                self.sink.check_room_for(planned)?;
            }
            self.end_subset()?;
        }
        self.finish()
    }

    #[inline]
    fn checked<T>(&mut self, step: impl FnOnce(&mut Sink<'a>) -> Result<T>) -> Result<T> {
        if self.has_failed {
            return Err(self.refuse("an earlier error has ended this message"));
        }
        step(&mut self.sink).inspect_err(|_| self.has_failed = true)
    }

    #[cold]
    pub(super) fn refuse(&mut self, cause: impl Into<String>) -> Error {
        self.has_failed = true;
        Error::new(ErrorKind::InvalidInput, cause).in_subset(self.subsets)
    }
}

impl fmt::Debug for Writer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer")
            .field("descriptors", &self.descriptors)
            .field("subsets", &self.subsets)
            .finish_non_exhaustive()
    }
}

impl From<f64> for Input<'_> {
    fn from(number: f64) -> Self {
        Self::Float(number)
    }
}

impl From<Decimal> for Input<'_> {
    fn from(number: Decimal) -> Self {
        Self::Decimal(number)
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Input<'_> {
            fn from(number: $integer) -> Self {
                Self::Decimal(i64::from(number).into())
            }
        }
    )*};
}

from_integers!(u8, u16, u32, i32, i64);

impl<'a> From<&'a str> for Input<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.as_bytes())
    }
}

impl<'a> From<&'a Text> for Input<'a> {
    fn from(text: &'a Text) -> Self {
        Self::Text(text.raw_bytes())
    }
}

impl<'a, T: Into<Self>> From<Option<T>> for Input<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}

impl<'a> From<&Input<'a>> for Input<'a> {
    fn from(input: &Input<'a>) -> Self {
        *input
    }
}
