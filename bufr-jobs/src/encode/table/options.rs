//! What a table does not say itself: its sequence, its header and how rows are packed.

use bufr_typed::{Descriptor, Header};

use super::DecimalMark;
use crate::{DateTime, Error, Settings};

/// How rows become messages. `None` stands for the default.
#[derive(Clone, Debug)]
pub struct TableOptions {
    /// The descriptors whose fields the columns are.
    pub sequence: Vec<Descriptor>,
    /// Whether to compress. Rows with the same replication counts then share a message.
    pub compress: bool,
    /// The most subsets in one message. Messages also end before 500 kB.
    pub max_subsets: u16,
    /// The decimal mark of a CSV file that leaves a number such as 1,234 in doubt.
    pub decimal: Option<DecimalMark>,
    /// The originating centre; by default that of the local tables, or missing.
    pub centre: Option<u16>,
    /// The originating sub-centre.
    pub sub_centre: u16,
    /// The data category; by default what suits the sequence.
    pub category: Option<u8>,
    /// The international data sub-category.
    pub international_subcategory: Option<u8>,
    /// The centre's own data sub-category.
    pub local_subcategory: Option<u8>,
    /// 0 for an original, more for corrections.
    pub update_sequence: u8,
    /// 2, 3 or 4.
    pub edition: u8,
    /// Whether the data is observed.
    pub is_observed: bool,
    /// The header's time; by default the earliest in each message.
    pub typical_time: Option<DateTime>,
}

impl TableOptions {
    /// Observed data in edition 4, not compressed.
    pub fn new(sequence: impl Into<Vec<Descriptor>>) -> Self {
        Self {
            sequence: sequence.into(),
            compress: false,
            max_subsets: u16::MAX,
            decimal: None,
            centre: None,
            sub_centre: 0,
            category: None,
            international_subcategory: None,
            local_subcategory: None,
            update_sequence: 0,
            edition: 4,
            is_observed: true,
            typical_time: None,
        }
    }

    /// The settings choose the tables, so the header names those. It has no category yet, as
    /// the default depends on the tables.
    pub(super) fn header(&self, settings: &Settings) -> Result<Header<'static>, Error> {
        let (usual, local) = (Header::new(), settings.local_tables);
        let centre = self.centre.or(local.map(|(centre, _)| centre));
        if local.is_some_and(|(owner, _)| Some(owner) != centre) {
            let cause = "--local-tables must be those of --centre, or no reader would find them";
            return Err(Error::Usage(cause.into()));
        }
        let no_centre = if self.edition == 3 { u8::MAX.into() } else { u16::MAX };
        Ok(Header::new()
            .with_edition(self.edition)
            .with_centre(centre.unwrap_or(no_centre))
            .with_sub_centre(self.sub_centre)
            .with_international_subcategory(self.international_subcategory)
            .with_local_subcategory(self.local_subcategory.unwrap_or(usual.local_subcategory()))
            .with_update_sequence(self.update_sequence)
            .with_master_version(settings.master_version.unwrap_or(usual.master_version()))
            .with_local_version(local.map_or(0, |(_, version)| version))
            .with_observed(self.is_observed)
            .with_compression(self.compress))
    }
}
