use std::fmt::{self, Write as _};
use std::io;

use crate::{Descriptor, Limit};

/// The result of reading or writing BUFR.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Reading the input failed.
    Io,
    /// A message's edition, lengths or end marker are wrong.
    Framing,
    /// The tables chosen for the message lack one of its descriptors.
    UnknownDescriptor,
    /// The descriptors break a rule of BUFR, such as a replication without its count.
    InvalidDescriptors,
    /// The data ends before the descriptors do.
    Truncated,
    /// The data breaks a rule of BUFR, such as a marker without a bitmap.
    InvalidData,
    /// The message does not hold the requested type, or holds it in another structure.
    WrongType,
    /// A value to encode does not fit its field.
    OutOfRange,
    /// The subsets cannot share a compressed message.
    NotCompressible,
    /// Something given by the caller is wrong: a header field, a selector, a count of values.
    InvalidInput,
    /// One of the adjustable limits was reached.
    Limit,
}

/// A failure, with its cause and as much of its place as is known.
///
/// `Display` gives one line: the place, then the cause.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    cause: String,
    message_number: Option<u64>,
    byte_offset: Option<u64>,
    subset: Option<usize>,
    descriptor: Option<Descriptor>,
    bit_offset: Option<usize>,
    field: String,
    limit: Option<Limit>,
    source: Option<io::Error>,
}

impl Error {
    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, without the place.
    pub fn reason(&self) -> &str {
        &self.0.cause
    }

    /// The number of the message in its file, from 1.
    pub fn message_number(&self) -> Option<u64> {
        self.0.message_number
    }

    /// Where the message starts in its file.
    pub fn byte_offset(&self) -> Option<u64> {
        self.0.byte_offset
    }

    /// The number of the subset, from 1. A fault in a compressed column concerns them all.
    pub fn subset_number(&self) -> Option<usize> {
        self.0.subset
    }

    /// The descriptor at fault.
    pub fn descriptor(&self) -> Option<Descriptor> {
        self.0.descriptor
    }

    /// The place of the fault, in bits from the start of Section 4's data.
    pub fn bit_offset(&self) -> Option<usize> {
        self.0.bit_offset
    }

    /// The path of the field at fault, such as `images[2].pressure`.
    pub fn field(&self) -> Option<&str> {
        Some(self.0.field.as_str()).filter(|path| !path.is_empty())
    }
}

/// Construction, for the crates of this project. The innermost place given is kept.
#[doc(hidden)]
impl Error {
    #[cold]
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            cause: cause.into(),
            message_number: None,
            byte_offset: None,
            subset: None,
            descriptor: None,
            bit_offset: None,
            field: String::new(),
            limit: None,
            source: None,
        }))
    }

    /// An error that raising `limit` would cure.
    #[cold]
    pub fn over(limit: Limit, cause: impl Into<String>) -> Self {
        let mut error = Self::new(ErrorKind::Limit, cause);
        error.0.limit = Some(limit);
        error
    }

    /// The limit to raise, if one of the adjustable ones was reached.
    pub fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    /// Rewords the cause, and keeps the rest.
    #[cold]
    pub fn map_reason(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        self.0.cause = reword(&self.0.cause);
        self
    }

    /// `number` counts from 1; it is unknown to a reader that started mid-file.
    #[cold]
    pub fn in_message(mut self, number: Option<u64>, byte_offset: u64) -> Self {
        if self.0.byte_offset.is_none() {
            self.0.message_number = number;
            self.0.byte_offset = Some(byte_offset);
        }
        self
    }

    /// `index` counts from 0.
    #[cold]
    pub fn in_subset(mut self, index: usize) -> Self {
        self.0.subset.get_or_insert(index + 1);
        self
    }

    /// Maps the subset's index, for a caller that numbers subsets in its own way.
    #[cold]
    pub fn renumber_subset(mut self, index: impl FnOnce(usize) -> usize) -> Self {
        self.0.subset = self.0.subset.map(|number| index(number - 1) + 1);
        self
    }

    #[cold]
    pub fn at_descriptor(mut self, descriptor: Descriptor) -> Self {
        self.0.descriptor.get_or_insert(descriptor);
        self
    }

    #[cold]
    pub fn at_bit(mut self, bit_offset: usize) -> Self {
        self.0.bit_offset.get_or_insert(bit_offset);
        self
    }

    /// Puts a field name, or an index such as `[2]`, in front of the path.
    #[cold]
    pub fn within(mut self, step: &str) -> Self {
        let path = &mut self.0.field;
        if !(step.is_empty() || path.is_empty() || path.starts_with('[')) {
            path.insert(0, '.');
        }
        path.insert_str(0, step);
        self
    }

    /// Adds to the cause, usually what the user can do about it.
    #[cold]
    pub fn with_advice(self, advice: &str) -> Self {
        self.map_reason(|cause| format!("{cause}; {advice}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut place = String::new();
        match (self.message_number(), self.byte_offset()) {
            (Some(number), Some(offset)) => write!(place, ", message {number} (byte {offset})")?,
            (None, Some(offset)) => write!(place, ", message at byte {offset}")?,
            (_, None) => {}
        }
        if let Some(subset) = self.subset_number() {
            write!(place, ", subset {subset}")?;
        }
        if let Some(field) = self.field() {
            write!(place, ", field {field}")?;
        }
        if let Some(descriptor) = self.descriptor() {
            write!(place, ", descriptor {descriptor}")?;
        }
        if let Some(bit) = self.bit_offset() {
            write!(place, ", bit {bit}")?;
        }
        if let Some(place) = place.strip_prefix(", ") {
            write!(f, "{place}: ")?;
        }
        f.write_str(self.reason())
    }
}

/// The same line as `Display`, as this is what `main` prints when it returns an error.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_ref().map(|source| source as _)
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, source.to_string());
        error.0.source = Some(source);
        error
    }
}
