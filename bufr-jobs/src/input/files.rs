//! The messages of many files, as one stream.

use std::ops::ControlFlow;

use bufr_typed::{ErrorKind, Message, MessageSource, Reader};

use super::{Content, Input, Part};
use crate::{Context, Diagnostic, Error, Location};

/// More than a bulletin's heading and ending, or a record's length words, can explain.
const MOST_STRAY_BYTES: u64 = 100;

/// Gives each message with the index of its file. An unreadable file, or one without BUFR, is one
/// error. If the job is cancelled the stream ends early, so a job must check for that at its end.
pub struct Files<'a> {
    inputs: &'a [Input],
    context: &'a Context,
    index: usize,
    reader: Option<Reader<Content>>,
    has_messages: bool,
    /// Where the last message that was taken starts, until what preceded it has been looked at.
    unchecked: Option<u64>,
    /// Whether to warn of stretches that are not BUFR, where a message may have been lost.
    pub warns: bool,
    /// Whether the last file that was opened is compressed.
    pub is_compressed: bool,
}

impl<'a> Files<'a> {
    pub fn new(inputs: &'a [Input], context: &'a Context) -> Self {
        Self {
            inputs,
            context,
            index: 0,
            reader: None,
            has_messages: false,
            unchecked: None,
            warns: true,
            is_compressed: false,
        }
    }
}

impl MessageSource for Files<'_> {
    fn feed(
        &mut self,
        mut take: impl FnMut(usize, bufr_typed::Result<Message<'_>>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        while let Some(input) = self.inputs.get(self.index) {
            let index = self.index;
            let Some(reader) = &mut self.reader else {
                match Content::open(input, &self.context.settings) {
                    Ok(content) => {
                        self.is_compressed = content.is_compressed;
                        let reader = match input.part.as_deref() {
                            Some(Part { range, first_message, tables }) => {
                                Reader::resuming(content, range.clone(), *first_message, tables)
                            }
                            None => Reader::new(content),
                        };
                        (self.reader, self.has_messages) = (Some(reader), false);
                    }
                    Err(error) => {
                        self.index += 1;
                        take(index, Err(error.into()))?;
                    }
                }
                continue;
            };
            let warn = |stray: u64, before: Option<u64>| {
                if self.warns && stray > MOST_STRAY_BYTES {
                    let cause = format!(
                        "{stray} bytes were passed over that are not BUFR, or have lost the start of their message"
                    );
                    let text = before.map_or("at the end".into(), |it| format!("before byte {it}"));
                    let location = Location { offset: before, ..Location::described(text) };
                    self.context
                        .report(Diagnostic::warning(cause).in_file(input.name()).at(location));
                }
            };
            loop {
                if self.context.check_cancelled().is_err() {
                    return ControlFlow::Continue(());
                }
                if let Some(offset) = self.unchecked.take() {
                    warn(reader.stray_bytes().0, Some(offset));
                }
                let Some(message) = reader.next_message() else { break };
                self.has_messages = true;
                self.unchecked = message.as_ref().ok().map(Message::offset);
                take(index, message)?;
            }
            // A file of NIL bulletins is sound, and has nothing to report.
            self.has_messages |=
                reader.nil_bulletins() > 0 && reader.stray_bytes().1 <= MOST_STRAY_BYTES;
            if self.has_messages {
                let next_part = input.part.as_ref().map(|part| part.range.end);
                warn(reader.stray_bytes().1, next_part.filter(|&start| start < u64::MAX));
            }
            self.index += 1;
            if let Some(reader) = self.reader.take().filter(|_| !self.has_messages) {
                let cause = reader.get_ref().why_no_messages();
                take(index, Err(bufr_typed::Error::new(ErrorKind::Framing, cause)))?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// Calls `each` with the name of the file and the message, for every message of every file.
///
/// Damaged messages, unreadable files and files without BUFR are reported and stepped over.
///
/// # Errors
///
/// The first that `each` gives, or if the job is cancelled.
pub fn for_each_message(
    context: &Context,
    inputs: &[Input],
    mut each: impl FnMut(&str, &Message<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut outcome = Ok(());
    let _ = Files::new(inputs, context).feed(|index, message| {
        match message {
            Ok(message) => outcome = each(inputs[index].name(), &message),
            Err(error) => context.report(Diagnostic::of_error(inputs[index].name(), &error)),
        }
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    outcome.and_then(|()| context.check_cancelled())
}
