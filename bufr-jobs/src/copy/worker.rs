//! What each thread does.

use std::mem;
use std::ops::ControlFlow;
use std::sync::Arc;

use bufr_runtime::frame::EmbeddedTables;
use bufr_typed::arrow::is_ncep_table;
use bufr_typed::{Decoder, Descriptor, Message, OwnedMessage, Worker};

use super::outputs::tables_for;
use super::rewrite::Rewriter;
use crate::scan::{Chooser, Selection};
use crate::{Diagnostic, Location};

/// Uncompressing can make a batch far larger than its input, so it is sent on at this size.
const MOST_HELD_BYTES: usize = 4 << 20;

/// What a thread sends to the caller's.
pub enum Piece {
    Kept(Kept),
    /// One of NCEP's table messages.
    Table(OwnedMessage),
    /// How many more messages were seen, how many of those passed the filters on headers and had
    /// no fault, and how many of those were of another kind.
    Counts {
        seen: u64,
        good: u64,
        passed_over: u64,
    },
    Diagnostic(Diagnostic),
}

/// A message to write.
pub struct Kept {
    pub bytes: Vec<u8>,
    pub subsets: usize,
    pub descriptors: Vec<Descriptor>,
    /// The table messages that it is read with.
    pub tables: Option<Arc<EmbeddedTables>>,
    pub input: usize,
}

pub struct Copier<'a> {
    decoder: Decoder,
    selection: &'a Selection,
    chooser: Option<Chooser<'a>>,
    rewriter: Rewriter<'a>,
    pieces: Vec<Piece>,
    held_bytes: usize,
    seen: u64,
    good: u64,
    passed_over: u64,
}

impl<'a> Copier<'a> {
    pub fn new(decoder: Decoder, selection: &'a Selection, rewriter: Rewriter<'a>) -> Self {
        Self {
            decoder,
            selection,
            chooser: selection.chooser(),
            rewriter,
            pieces: Vec::new(),
            held_bytes: 0,
            seen: 0,
            good: 0,
            passed_over: 0,
        }
    }

    fn copy(&mut self, input: usize, message: &Message<'_>) -> bufr_typed::Result<()> {
        let file = self.selection.inputs[input].name();
        let mut some = None;
        if let Some(chooser) = &mut self.chooser {
            let Some(indexes) = chooser.choose(&mut self.decoder, file, message)? else {
                self.passed_over += 1;
                return Ok(());
            };
            let warnings = chooser.warnings().iter();
            self.pieces.extend(
                warnings.map(|it| Piece::Diagnostic(Diagnostic::of_warning(file, message, it))),
            );
            if indexes.is_empty() {
                return Ok(());
            }
            some = Some(indexes).filter(|it| it.len() < message.subset_count());
        }
        let outcome = self.rewriter.rewrite(&mut self.decoder, message, some.as_deref());
        let (warnings, bytes) = (mem::take(&mut self.rewriter.warnings), outcome?);
        self.pieces.extend(warnings.into_iter().map(|cause| {
            let warning = Diagnostic::warning(cause).in_file(file);
            Piece::Diagnostic(warning.at(Location::of_message(message)))
        }));
        self.held_bytes += bytes.len();
        self.pieces.push(Piece::Kept(Kept {
            bytes,
            subsets: some.map_or(message.subset_count(), |it| it.len()),
            descriptors: message.descriptors().collect(),
            tables: tables_for(message).cloned(),
            input,
        }));
        Ok(())
    }
}

impl Worker for Copier<'_> {
    type Output = Vec<Piece>;

    fn message(
        &mut self,
        input: usize,
        message: bufr_typed::Result<Message<'_>>,
        send: &mut dyn FnMut(Self::Output) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.seen += 1;
        let outcome = message.and_then(|message| {
            if is_ncep_table(&message) {
                self.pieces.push(Piece::Table(message.into_owned()));
            } else if self.selection.admits(message.header()) {
                self.copy(input, &message)?;
                self.good += 1;
            }
            Ok(())
        });
        if let Err(error) = outcome {
            let fault = Diagnostic::of_error(self.selection.inputs[input].name(), &error);
            self.pieces.push(Piece::Diagnostic(fault));
        }
        if self.held_bytes > MOST_HELD_BYTES {
            self.end_batch(send)
        } else {
            ControlFlow::Continue(())
        }
    }

    fn end_batch(
        &mut self,
        send: &mut dyn FnMut(Self::Output) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let [seen, good, passed_over] =
            [&mut self.seen, &mut self.good, &mut self.passed_over].map(mem::take);
        self.pieces.push(Piece::Counts { seen, good, passed_over });
        self.held_bytes = 0;
        send(mem::take(&mut self.pieces))
    }
}
