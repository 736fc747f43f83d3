use std::fmt;

use bufr_runtime::encode::Notes;
use bufr_runtime::layout::Layout;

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
}

impl EncodeWarning {
    /// The warnings for messages of this layout and header that a `Sink` wrote.
    #[doc(hidden)]
    pub fn all(layout: &Layout, header: &Header<'_>, notes: &Notes) -> Vec<Self> {
        Self::collect(layout, header.master_version(), header.is_compressed(), notes)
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
            Self::UnreadableByEccodes { reason } => {
                write!(f, "ecCodes refuses or misreads {reason}")
            }
        }
    }
}
