//! The messages of many files, as one stream.

use std::fmt::Display;
use std::ops::ControlFlow;
use std::path::PathBuf;

use bufr_typed::{Error, ErrorKind, Message, MessageSource, Reader};

use super::{Input, name, names};
use crate::failure::Failure;
use crate::options::Options;
use crate::report::Report;

/// More than a bulletin's heading and ending, or a record's length words, can explain.
const MOST_STRAY_BYTES: u64 = 100;

/// Gives each message with the index of its file. An unreadable file, or one without BUFR, is one
/// error.
pub struct Files<'a> {
    paths: &'a [PathBuf],
    options: &'a Options,
    index: usize,
    reader: Option<Reader<Input>>,
    is_barren: bool,
    /// Where the last message that was taken starts, until what preceded it has been looked at.
    unchecked: Option<u64>,
    report: Option<&'a Report>,
}

impl<'a> Files<'a> {
    pub fn new(paths: &'a [PathBuf], options: &'a Options) -> Self {
        Self {
            paths,
            options,
            index: 0,
            reader: None,
            is_barren: true,
            unchecked: None,
            report: None,
        }
    }

    /// Warns of stretches that are not BUFR, where a message may have been lost.
    pub fn with_warnings(self, report: &'a Report) -> Self {
        Self { report: Some(report), ..self }
    }
}

impl MessageSource for Files<'_> {
    fn feed(
        &mut self,
        mut take: impl FnMut(usize, bufr_typed::Result<Message<'_>>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        while let Some(path) = self.paths.get(self.index) {
            let index = self.index;
            let Some(reader) = &mut self.reader else {
                match Input::open(path, self.options) {
                    Ok(input) => (self.reader, self.is_barren) = (Some(Reader::new(input)), true),
                    Err(error) => {
                        self.index += 1;
                        take(index, Err(error.into()))?;
                    }
                }
                continue;
            };
            let warn = |stray: u64, place: &dyn Display| {
                if let Some(report) = self.report.filter(|_| stray > MOST_STRAY_BYTES) {
                    let cause = format!(
                        "{stray} bytes were passed over that are not BUFR, or have lost the start of their message"
                    );
                    report.warning(&name(path), place, &cause);
                }
            };
            loop {
                if let Some(offset) = self.unchecked.take() {
                    warn(reader.stray_bytes().0, &format_args!("before byte {offset}"));
                }
                let Some(message) = reader.next_message() else { break };
                self.is_barren = false;
                self.unchecked = message.as_ref().ok().map(Message::offset);
                take(index, message)?;
            }
            if !self.is_barren {
                warn(reader.stray_bytes().1, &"at the end");
            }
            self.index += 1;
            if let Some(reader) = self.reader.take().filter(|_| self.is_barren) {
                let cause = reader.get_ref().why_no_messages();
                take(index, Err(Error::new(ErrorKind::Framing, cause)))?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// Calls `each` with the name of the file and the message, for every message of every file.
///
/// Damaged messages, unreadable files and files without BUFR are reported and stepped over.
pub fn for_each_message(
    paths: &[PathBuf],
    options: &Options,
    report: &Report,
    mut each: impl FnMut(&str, &Message<'_>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let names = names(paths);
    let mut outcome = Ok(());
    let _ = Files::new(paths, options).with_warnings(report).feed(|index, message| {
        match message {
            Ok(message) => outcome = each(&names[index], &message),
            Err(error) => report.error(&names[index], &error),
        }
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    outcome
}
