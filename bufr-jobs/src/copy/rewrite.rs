//! One message with some of its subsets, or under another header.

use bufr_runtime::frame::write_message;
use bufr_runtime::rules::TABLE_CATEGORY;
use bufr_typed::tables::Catalog;
use bufr_typed::untyped::Data;
use bufr_typed::{
    Decoder, EncodeWarning, Encoder, Error, ErrorKind, Header, Limits, Message, Result, table_id,
};

use super::HeaderChange;
use super::outputs::tables_for;

pub struct Rewriter<'a> {
    changes: &'a [HeaderChange],
    encoder: Encoder,
    /// About the last message.
    pub warnings: Vec<String>,
}

impl<'a> Rewriter<'a> {
    pub fn new(changes: &'a [HeaderChange], catalog: Catalog, limits: Limits) -> Self {
        let encoder = Encoder::new().with_catalog(catalog).with_limits(limits);
        Self { changes, encoder, warnings: Vec::new() }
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
        if some.is_none() && new == *old {
            return Ok(message.bytes().to_vec());
        }
        check_embedded_tables(message, &new).map_err(|error| message.locate(error))?;
        let keeps_data = some.is_none() && new.is_compressed() == old.is_compressed();
        let keeps_tables = table_id(&new) == table_id(old);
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

    fn rewrite_data(
        &mut self,
        message: &Message<'_>,
        data: &Data<'_>,
        header: Header<'_>,
        some: Option<&[usize]>,
        keeps_data: bool,
    ) -> Result<Vec<u8>> {
        let old = message.header();
        let explain = |error: Error| match table_id(&header) == table_id(old) {
            true => error,
            false => error.map_reason(|cause| format!("under the new header, {cause}")),
        };
        if table_id(&header) != table_id(old)
            && self.encoder.stores_alike(&header, data).map_err(explain)?
            && keeps_data
        {
            return with_header(message, &header);
        }
        let indexes = some.map_or_else(|| (0..message.subset_count()).collect(), <[_]>::to_vec);
        let bytes = match self.encoder.encode_subsets(&header, data, &indexes) {
            Err(error) if error.kind() == ErrorKind::NotCompressible => {
                self.warnings.push(format!("it is written uncompressed: {}", error.reason()));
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
