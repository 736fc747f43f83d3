//! What a table does not say itself: its sequence, its header and how rows are packed.

use bufr_typed::{Descriptor, Header};

use super::{DateOrder, DecimalMark, UtcOffset};
use crate::{DateTime, Error, Input, Settings};

/// How rows become messages. `None` stands for the default.
#[derive(Clone, Debug)]
#[non_exhaustive]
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
    /// The title of a column, and the selector to take it for.
    pub rename: Vec<(String, String)>,
    /// The titles of columns to leave out. One that ends in `*` stands for all that start so.
    pub ignore: Vec<String>,
    /// A selector, and its value in every row.
    pub set: Vec<(String, String)>,
    /// What the table has in place of an empty cell, such as `-999`.
    pub missing: Vec<String>,
    /// A table with a row for each station, whose columns are added to the rows with the same key.
    pub stations: Option<Input>,
    /// The title of that key; by default the only column that both tables have.
    pub key: Option<String>,
    /// The order of day and month, where the column of dates leaves it in doubt.
    pub date_order: Option<DateOrder>,
    /// That of the times which give none themselves.
    pub utc_offset: Option<UtcOffset>,
    /// The sheet of a workbook; by default the first with a known title.
    pub sheet: Option<String>,
    /// A JSON template of csv2bufr, which stands in for the sequence and the options for columns.
    pub mapping: Option<Input>,
    /// Files of plausible ranges, whose rows go before the bundled ones.
    pub ranges: Vec<Input>,
    /// Whether any warning fails the job.
    pub deny_warnings: bool,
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
            rename: Vec::new(),
            ignore: Vec::new(),
            set: Vec::new(),
            missing: Vec::new(),
            stations: None,
            key: None,
            date_order: None,
            utc_offset: None,
            sheet: None,
            mapping: None,
            ranges: Vec::new(),
            deny_warnings: false,
        }
    }

    /// The same, with the fields of the header that [`set`](Self::set) gives.
    pub(super) fn with_header_set(&self) -> Result<Self, Error> {
        let mut options = self.clone();
        for (selector, value) in &self.set {
            let Some(name) = selector.strip_prefix("header.") else { continue };
            let outcome = options.set_header(name, value);
            outcome.map_err(|cause| Error::Usage(format!("--set {selector}: {cause}")))?;
        }
        Ok(options)
    }

    pub(super) fn set_header(&mut self, name: &str, value: &str) -> Result<(), String> {
        let within = |least: u16, greatest: u16| {
            let number = value.parse().ok().filter(|it| (least..=greatest).contains(it));
            number.ok_or_else(|| {
                format!("{value:?} is not a whole number from {least} to {greatest}")
            })
        };
        let octet = || within(0, u8::MAX.into()).map(|it| it as u8);
        let flag = || value.parse().or_else(|_| within(0, 1).map(|it| it == 1));
        match name {
            "edition" => self.edition = within(2, 4)? as u8,
            "centre" => self.centre = Some(within(0, u16::MAX)?),
            "sub_centre" => self.sub_centre = within(0, u16::MAX)?,
            "update_sequence" => self.update_sequence = octet()?,
            "category" => self.category = Some(octet()?),
            "international_subcategory" => self.international_subcategory = Some(octet()?),
            "local_subcategory" => self.local_subcategory = Some(octet()?),
            "is_observed" => self.is_observed = flag()?,
            "is_compressed" => self.compress = flag()?,
            "master_version" => return Err("give --master-version".into()),
            "local_version" => return Err("give --local-tables".into()),
            _ => return Err("the header has no such field to set".into()),
        }
        Ok(())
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
