//! What each thread does.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::mem;
use std::ops::ControlFlow;

use bufr_tables::model::naming::sequence_type;
use bufr_tables::selector::HEADER;
use bufr_tables::{Kind, Tables};
use bufr_typed::arrow::{Batcher, RecordBatch, Survey, is_ncep_table};
use bufr_typed::{Decoder, Limits, Message, Result, Worker};

use super::tally::{Description, Tally};
use crate::scan::Extent;
use crate::{Diagnostic, Input};

/// A thread forgets what it has worked out when it knows more sorts of message than this.
const MOST_KNOWN: usize = 1024;
/// Table D's categories from this one on are whole reports.
const FIRST_REPORT_CATEGORY: u8 = 7;

/// What messages can be read as.
pub struct Readers {
    pub kinds: Vec<Kind>,
    /// The tables that types are generated from.
    pub type_tables: Tables,
}

/// The id of the table messages in force, the header's figures, and Section 3.
type Sort = (u64, [Option<u16>; HEADER.len()], Vec<u8>);

struct Known {
    description: Description,
    /// For times and positions.
    batcher: Batcher,
}

pub struct Counter<'a> {
    decoder: Decoder,
    inputs: &'a [Input],
    readers: &'a Readers,
    limits: Limits,
    known: HashMap<Sort, Known>,
    tally: Tally,
    faults: Vec<Diagnostic>,
}

impl<'a> Counter<'a> {
    pub fn new(
        decoder: Decoder,
        inputs: &'a [Input],
        readers: &'a Readers,
        limits: Limits,
    ) -> Self {
        let (known, tally, faults) = Default::default();
        Self { decoder, inputs, readers, limits, known, tally, faults }
    }

    fn count(&mut self, message: &Message<'_>) -> Result<()> {
        if is_ncep_table(message) {
            self.tally.table_messages += 1;
            return Ok(());
        }
        if self.known.len() > MOST_KNOWN {
            self.finish_batches();
            self.known.clear();
        }
        let sort = (
            message.embedded_tables().map_or(0, |set| set.id()),
            HEADER.map(|(_, field)| field(message.header())),
            message.descriptor_bytes().to_vec(),
        );
        let known = match self.known.entry(sort) {
            Entry::Occupied(entry) => Ok(entry.into_mut()),
            Entry::Vacant(entry) => {
                Known::new(&mut self.decoder, message, self.readers).map(|it| entry.insert(it))
            }
        };
        let outcome = known.and_then(|Known { description, batcher }| {
            let mut take = |batch: Result<RecordBatch>| {
                batch.iter().for_each(|batch| self.tally.extent.add(batch));
                ControlFlow::Continue(())
            };
            batcher.append_in_slices(&mut self.decoder, message, &self.limits, &mut take)?;
            if batcher.is_full() {
                let _ = take(batcher.finish());
            }
            self.tally.warnings += batcher.warnings().len() as u64;
            Ok(&*description)
        });
        let template = self.tally.add(message);
        template.unreadable += u64::from(outcome.is_err());
        outcome.map(|description| template.description.merge(description))
    }

    /// Batches fail only beyond sizes that a full one is far from.
    fn finish_batches(&mut self) {
        for Known { batcher, .. } in self.known.values_mut().filter(|it| !it.batcher.is_empty()) {
            batcher.finish().iter().for_each(|batch| self.tally.extent.add(batch));
        }
    }
}

impl Known {
    fn new(decoder: &mut Decoder, message: &Message<'_>, readers: &Readers) -> Result<Self> {
        let data = decoder.read(message)?;
        // A lesser sequence among other descriptors, such as a date, does not tell what they are.
        let sequence = message
            .main_sequence()
            .filter(|it| it.x() >= FIRST_REPORT_CATEGORY || message.descriptors().len() == 1);
        let title =
            sequence.and_then(|it| data.tables().sequence(it)).map(|it| it.title.to_string());
        let typed = sequence.filter(|&it| data.is_of_type(&readers.type_tables, it));
        let kinds = readers.kinds.iter().filter(|kind| data.is_of_kind(kind, message.header()));
        let description = Description {
            title: title.filter(|title| !title.is_empty()),
            category: None,
            rust_type: typed.map(|it| sequence_type(&readers.type_tables, it)),
            kinds: kinds.map(|kind| kind.name().to_owned()).collect(),
        };
        let mut survey = Survey::new(Extent::options());
        survey.add(decoder, message)?;
        Ok(Self { description, batcher: survey.finish_leniently().batcher() })
    }
}

impl Worker for Counter<'_> {
    type Output = (Tally, Vec<Diagnostic>);

    fn message(
        &mut self,
        input: usize,
        message: Result<Message<'_>>,
        _: &mut dyn FnMut(Self::Output) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if let Err(error) = message.and_then(|message| self.count(&message)) {
            self.tally.faults += 1;
            self.faults.push(Diagnostic::of_error(self.inputs[input].name(), &error));
        }
        ControlFlow::Continue(())
    }

    fn end_batch(
        &mut self,
        send: &mut dyn FnMut(Self::Output) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.finish_batches();
        send((mem::take(&mut self.tally), mem::take(&mut self.faults)))
    }
}
