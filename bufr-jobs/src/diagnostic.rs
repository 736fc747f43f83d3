//! Faults and warnings as values.

use std::fmt::{self, Display};

use bufr_typed::untyped::{Data, Warning};
use bufr_typed::{ErrorKind, Message};

use crate::advice;

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// Something could not be read or written, and is left out.
    Fault,
    /// Something was read or written, and may not be what the user expects.
    Warning,
}

/// A fault or a warning. It displays as `file: location: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether anything is left out because of it.
    pub severity: Severity,
    /// The [name](crate::Input::name) of the input, unless it concerns the job as a whole.
    pub file: Option<String>,
    /// Where it is in that input.
    pub location: Location,
    /// What is wrong, and any advice.
    pub cause: String,
    /// The kind of a fault in reading BUFR.
    pub kind: Option<ErrorKind>,
}

/// As much of a place in an input as is known. It displays as `message 3 (byte 812)` or the like.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Location {
    /// The number of the message in its file, from 1.
    pub message: Option<u64>,
    /// The offset of the message in bytes, after any decompression.
    pub offset: Option<u64>,
    /// The number of the subset in its message, from 1.
    pub subset: Option<usize>,
    /// The line of a JSON or CSV file, or the row of other cells, from 1.
    pub line: Option<u64>,
    /// The title of a table's column.
    pub column: Option<String>,
    /// The place in words, which may tell more, such as the descriptor.
    pub(crate) text: String,
}

impl Location {
    pub(crate) fn described(text: impl Display) -> Self {
        Self { text: text.to_string(), ..Self::default() }
    }

    pub(crate) fn of_message(message: &Message<'_>) -> Self {
        let (number, offset) = (message.number(), message.offset());
        let text = format!("message {} (byte {offset})", number.unwrap_or(0));
        Self { message: number, offset: Some(offset), text, ..Self::default() }
    }

    pub(crate) fn of_row(line: u32) -> Self {
        Self { line: Some(line.into()), ..Self::described(format_args!("row {line}")) }
    }

    pub(crate) fn of_cell(line: u32, column: &str) -> Self {
        let text = format!("row {line}, column {column}");
        Self { line: Some(line.into()), column: Some(column.into()), text, ..Self::default() }
    }
}

impl Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Diagnostic {
    pub(crate) fn fault(cause: impl Display) -> Self {
        let (location, cause) = (Location::default(), cause.to_string());
        Self { severity: Severity::Fault, file: None, location, cause, kind: None }
    }

    pub(crate) fn warning(cause: impl Display) -> Self {
        Self { severity: Severity::Warning, ..Self::fault(cause) }
    }

    pub(crate) fn in_file(self, file: &str) -> Self {
        Self { file: Some(file.to_owned()), ..self }
    }

    pub(crate) fn at(self, location: Location) -> Self {
        Self { location, ..self }
    }

    /// The cause without its figures.
    pub(crate) fn wording(&self) -> String {
        self.cause.replace(|it: char| it.is_ascii_digit() || "-.".contains(it), "")
    }

    /// Whether it tells of a message that is left out.
    #[cfg(feature = "arrow")]
    pub(crate) fn skips_message(&self) -> bool {
        self.kind.and(self.location.offset).is_some()
    }

    /// A fault in reading `file`, with the options that would get past it.
    pub(crate) fn of_error(file: &str, error: &bufr_typed::Error) -> Self {
        let whole = error.to_string();
        let location = Location {
            message: error.message_number(),
            offset: error.byte_offset(),
            subset: error.subset_number(),
            ..Location::described(
                whole[..whole.len() - error.reason().len()].trim_end_matches(": "),
            )
        };
        let fault = Self::fault(format_args!("{}{}", error.reason(), advice::option_for(error)));
        Self { kind: Some(error.kind()), ..fault.in_file(file).at(location) }
    }

    pub(crate) fn of_warning(file: &str, message: &Message<'_>, warning: &Warning) -> Self {
        Self::warning(warning).in_file(file).at(Location::of_message(message))
    }

    /// What is doubtful about a message that was read.
    pub(crate) fn warnings_of(
        file: &str,
        message: &Message<'_>,
        data: &Data<'_>,
    ) -> impl Iterator<Item = Self> {
        data.warnings().into_iter().map(move |warning| Self::of_warning(file, message, &warning))
    }
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}: ")?;
        }
        if !self.location.text.is_empty() {
            write!(f, "{}: ", self.location)?;
        }
        let label = if self.severity == Severity::Warning { "warning: " } else { "" };
        write!(f, "{label}{}", self.cause)
    }
}
