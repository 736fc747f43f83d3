use std::fmt;

use bufr_runtime::encode::Notes;
use bufr_runtime::layout::Layout;
use bufr_tables_core::Tables;

use super::eccodes;
use crate::{Descriptor, Header};

/// Something to know about a message that was written, from [`Encoder::warnings`]. The message is
/// valid BUFR all the same. `Display` gives one line.
///
/// [`Encoder::warnings`]: crate::Encoder::warnings
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EncodeWarning {
    /// A code table lists this figure, but its bits are all ones, which is a missing value.
    #[non_exhaustive]
    ReadsBackAsMissing {
        /// The element.
        descriptor: Descriptor,
        /// The figure that was given.
        figure: u64,
    },
    /// The message uses something that ecCodes 2.50 refuses, or reads as other values.
    #[non_exhaustive]
    UnreadableByEccodes {
        /// What that is, and the way round it if there is one.
        reason: String,
    },
    /// The header names a master version that lacks one of WMO's descriptors in the message.
    #[non_exhaustive]
    VersionTooOld {
        /// The descriptor.
        descriptor: Descriptor,
        /// The version that the header names.
        declared: u8,
        /// The first version that has all the message's descriptors.
        needed: u8,
    },
}

impl EncodeWarning {
    /// The warnings for messages of this layout and header that a `Sink` wrote.
    #[doc(hidden)]
    pub fn all(layout: &Layout, header: &Header<'_>, notes: &Notes) -> Vec<Self> {
        Self::collect(layout, header.master_version(), header.is_compressed(), notes)
    }

    /// The warning for descriptors that `tables` have, and the master version `declared` has not.
    #[doc(hidden)]
    pub fn of_version(tables: &Tables, descriptors: &[Descriptor], declared: u8) -> Option<Self> {
        let needed = tables.needed_version(descriptors, declared)?;
        Some(Self::VersionTooOld {
            descriptor: needed.descriptor,
            declared,
            needed: needed.version,
        })
    }

    pub(super) fn collect(
        layout: &Layout,
        version: u8,
        is_compressed: bool,
        notes: &Notes,
    ) -> Vec<Self> {
        let figures = notes.all_ones_figures.iter();
        let figures =
            figures.map(|&(descriptor, figure)| Self::ReadsBackAsMissing { descriptor, figure });
        let reasons = eccodes::limitations(layout, version, is_compressed, notes).into_iter();
        figures.chain(reasons.map(|reason| Self::UnreadableByEccodes { reason })).collect()
    }
}

impl fmt::Display for EncodeWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ReadsBackAsMissing { descriptor, figure } => write!(
                f,
                "figure {figure} of code table {descriptor} has the bits of a missing value, \
                 and will read back as missing"
            ),
            Self::VersionTooOld { descriptor, declared, needed } => write!(
                f,
                "master version {declared} lacks {descriptor}, so other readers will refuse the \
                 message; name version {needed} or a later one"
            ),
            Self::UnreadableByEccodes { reason } => {
                write!(f, "ecCodes refuses or misreads {reason}")
            }
        }
    }
}
