//! The tables that a file carries in messages of its own, as NCEP's do.

use std::sync::Arc;

use bufr_runtime::frame::EmbeddedTables;
use bufr_tables_core::embedded::EmbeddedEntries;
use bufr_tables_core::{Catalog, Layer, TableId};

use crate::untyped::Content;
use crate::{Decoder, Descriptor, Error, ErrorKind, Message, Result};

/// The byte count that starts each of NCEP's uncompressed subsets.
pub(crate) const NCEP_BYTE_COUNT: Descriptor = Descriptor::new(0, 63, 0);

/// One set of table messages, read.
#[derive(Debug)]
pub(crate) struct Embedded {
    pub set: Arc<EmbeddedTables>,
    pub layer: Arc<Layer>,
    entries: EmbeddedEntries,
    /// Whose tables they are; none if no message of the set has entries.
    centre: Option<u16>,
    /// Why the set as a whole cannot be trusted.
    fault: Option<String>,
}

impl Embedded {
    pub fn read(set: &Arc<EmbeddedTables>) -> Self {
        // Class 00 is the same in all versions, so a wrong label on a table message does no harm.
        let mut catalog = Catalog::new();
        catalog.set_master_version(Some(TableId::default().master_version));
        let mut decoder = Decoder::new().with_catalog(catalog);
        let (mut entries, mut centre) = (EmbeddedEntries::default(), None);
        let mut fault = set.is_truncated().then(|| "they are larger than 4 MiB".to_owned());
        for message in set.messages().filter(has_entries) {
            centre.get_or_insert(message.header().centre());
            if let Err(error) = add(&mut decoder, &message, &mut entries) {
                fault.get_or_insert(error.to_string());
            }
        }
        let layer = Arc::new(entries.take_layer());
        Self { set: set.clone(), layer, entries, centre, fault }
    }

    /// Whether a message is written with these tables. Files get joined end to end, so another
    /// centre's is not, unless it names one of their local sequences.
    pub fn serves(&self, centre: u16, descriptors: &[Descriptor]) -> Result<bool> {
        let is_own = |it: &Descriptor| it.is_local() && self.layer.sequences.contains_key(it);
        let serves = self.centre == Some(centre) || descriptors.iter().any(is_own);
        match &self.fault {
            Some(fault) if serves => {
                let cause = format!(
                    "the tables embedded in the file do not read ({fault}); get a sound copy of it"
                );
                Err(Error::new(ErrorKind::InvalidDescriptors, cause))
            }
            _ => Ok(serves),
        }
    }

    /// Why these tables lack a descriptor, if it is theirs to define.
    pub fn explain_unknown(&self, descriptor: Descriptor) -> Option<String> {
        let cause = match self.entries.faults.get(&descriptor) {
            Some(fault) => {
                format!("its entry in the tables embedded in the file is damaged: {fault}")
            }
            None if descriptor.is_local() => {
                "the tables embedded in the file lack it, so a table message may be lost".to_owned()
            }
            None => return None,
        };
        Some(format!("unknown descriptor {descriptor}: {cause}; get a sound copy of the file"))
    }

    /// A measure of the memory held, like that of a layout.
    pub fn weight(&self) -> usize {
        let rows: usize = self.layer.sequences.values().map(|entry| entry.rows.len()).sum();
        let octets: usize = self.set.messages().map(|message| message.bytes().len()).sum();
        4 * (self.layer.elements.len() + rows) + octets / 32
    }
}

/// Category 11 may hold anything; entries of Tables B and D start with 000010, alone or in
/// 300003, 300004 or 300010.
pub fn has_entries(message: &Message<'_>) -> bool {
    message
        .descriptors()
        .any(|it| matches!((it.f(), it.x(), it.y()), (0, 0, 10) | (3, 0, 3 | 4 | 10)))
}

fn add(decoder: &mut Decoder, message: &Message<'_>, entries: &mut EmbeddedEntries) -> Result<()> {
    let data = decoder.read(message)?;
    // Repetition and compression could make a few octets stand for gigabytes of entries.
    let mut budget = 2 * message.bytes().len();
    let mut text = String::new();
    for value in data.values() {
        text.clear();
        if let Content::Text(content) = value.content() {
            text.extend(content.raw_bytes().map(|it| if it == 0 { ' ' } else { it.into() }));
        }
        budget = budget.saturating_sub(text.len().max(1));
        let outcome = match budget {
            0 => Err("it repeats its entries".to_owned()),
            _ => entries.put(value.descriptor(), &text),
        };
        outcome.map_err(|cause| message.locate(Error::new(ErrorKind::InvalidData, cause)))?;
    }
    Ok(())
}

/// Whether the message has the tables for those after it, and no observations.
#[inline]
pub fn is_ncep_table(message: &Message<'_>) -> bool {
    message.header().category() == 11
        && message.descriptors().any(|descriptor| descriptor == Descriptor::new(2, 5, 64))
}
