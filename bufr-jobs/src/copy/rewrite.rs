//! One message with some of its subsets, or under another header.

use bufr_runtime::frame::write_message;
use bufr_runtime::rules::TABLE_CATEGORY;
use bufr_typed::tables::Catalog;
use bufr_typed::untyped::Data;
use bufr_typed::{
    Decoder, EncodeWarning, Encoder, Error, ErrorKind, Header, Message, Result, table_id,
};

use super::changes::{HeaderChange, lift_overrides};
use super::outputs::tables_for;
use crate::Settings;

pub struct Rewriter<'a> {
    changes: &'a [HeaderChange],
    encoder: Encoder,
    /// Whether messages are read with other tables than they declare, and written with those.
    lifts_override: bool,
    /// About the last message.
    pub warnings: Vec<String>,
}

impl<'a> Rewriter<'a> {
    pub fn new(changes: &'a [HeaderChange], mut catalog: Catalog, settings: &Settings) -> Self {
        let lifts_override = lift_overrides(changes, settings, &mut catalog);
        let encoder = Encoder::new().with_catalog(catalog).with_limits(settings.limits());
        Self { changes, encoder, lifts_override, warnings: Vec::new() }
    }

    /// The message with the changes made, and with only these subsets if any are named.
    pub fn rewrite(
        &mut self,
        decoder: &mut Decoder,
        message: &Message<'_>,
        some: Option<&[usize]>,
    ) -> Result<Vec<u8>> {
        let old = message.header();
        let new = self.changes.iter().fold(old.clone(), |header, change| change.apply(header));
        let keeps_tables = self.keeps_tables(old, &new);
        if some.is_none() && new == *old && keeps_tables {
            return Ok(message.bytes().to_vec());
        }
        check_embedded_tables(message, &new).map_err(|error| message.locate(error))?;
        let keeps_data = some.is_none() && new.is_compressed() == old.is_compressed();
        let outcome = if keeps_data && keeps_tables {
            with_header(message, &new)
        } else {
            match decoder.read(message) {
                Ok(data) => self.rewrite_data(message, &data, new, some, keeps_data),
                // This is how a wrong label is mended, so it is no fault.
                Err(error) if keeps_data => {
                    self.warnings.push(format!(
                        "only the header is changed, as the data does not decode under the old \
                         one ({})",
                        error.reason()
                    ));
                    with_header(message, &new)
                }
                Err(error) => return Err(error),
            }
        };
        outcome.map_err(|error| message.locate(error))
    }

    fn keeps_tables(&self, old: &Header<'_>, new: &Header<'_>) -> bool {
        table_id(new) == table_id(old) && !self.lifts_override
    }

    fn rewrite_data(
        &mut self,
        message: &Message<'_>,
        data: &Data<'_>,
        header: Header<'_>,
        some: Option<&[usize]>,
        keeps_data: bool,
    ) -> Result<Vec<u8>> {
        let keeps_tables = self.keeps_tables(message.header(), &header);
        let explain = |error: Error| match error.kind() {
            _ if keeps_tables => error,
            // The usual advice is for reading a message.
            ErrorKind::UnknownDescriptor => error.map_reason(|_| {
                let (master, local) = (header.master_version(), header.local_version());
                format!(
                    "the tables of the new header lack it (centre {}, master version {master}, \
                     local version {local}), so the message could no longer be read",
                    header.centre()
                )
            }),
            _ => error.map_reason(|cause| format!("under the new header, {cause}")),
        };
        if !keeps_tables && self.encoder.stores_alike(&header, data).map_err(explain)? && keeps_data
        {
            return with_header(message, &header);
        }
        let indexes = some.map_or_else(|| (0..message.subset_count()).collect(), <[_]>::to_vec);
        let bytes = match self.encoder.encode_subsets(&header, data, &indexes) {
            Err(error) if error.kind() == ErrorKind::NotCompressible => {
                self.warnings.push(
                    "it is left uncompressed, as its subsets differ in shape or in a long text"
                        .into(),
                );
                let header = header.clone().with_compression(false);
                self.encoder.encode_subsets(&header, data, &indexes)
            }
            outcome => outcome,
        };
        let bytes = bytes.map_err(explain)?;
        // A version that is too old was so in the input, where reading tells of it.
        let is_new = |it: &EncodeWarning| !matches!(it, EncodeWarning::VersionTooOld { .. });
        let warnings = self.encoder.warnings().into_iter().filter(is_new);
        self.warnings.extend(warnings.map(|it| it.to_string()));
        Ok(bytes)
    }
}

fn with_header(message: &Message<'_>, header: &Header<'_>) -> Result<Vec<u8>> {
    let (descriptors, mut bytes) = (Vec::from_iter(message.descriptors()), Vec::new());
    write_message(header, &descriptors, message.subset_count(), message.data(), &mut bytes)?;
    Ok(bytes)
}

/// Refuses the changes that would part a message from the tables of its file.
fn check_embedded_tables(message: &Message<'_>, new: &Header<'_>) -> Result<()> {
    let cause = match tables_for(message) {
        Some(_) if new.category() == TABLE_CATEGORY => {
            "in category 11 it would be taken for one of the table messages that it needs"
        }
        Some(_) if new.is_compressed() != message.header().is_compressed() => {
            "its compression cannot be changed, as NCEP frames compressed subsets differently"
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::InvalidInput, cause))
}
