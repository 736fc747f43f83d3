//! The messages of many files, as one stream.

use std::ops::ControlFlow;
use std::path::PathBuf;

use bufr_typed::{Error, ErrorKind, Message, MessageSource, Reader};

use super::{Input, names};
use crate::failure::Failure;
use crate::options::Options;
use crate::report::Report;

/// Gives each message with the index of its file. An unreadable file, or one without BUFR, is one
/// error.
pub struct Files<'a> {
    paths: &'a [PathBuf],
    options: &'a Options,
    index: usize,
    reader: Option<Reader<Input>>,
    is_barren: bool,
}

impl<'a> Files<'a> {
    pub fn new(paths: &'a [PathBuf], options: &'a Options) -> Self {
        Self { paths, options, index: 0, reader: None, is_barren: true }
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
            while let Some(message) = reader.next_message() {
                self.is_barren = false;
                take(index, message)?;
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
    let _ = Files::new(paths, options).feed(|index, message| {
        match message {
            Ok(message) => outcome = each(&names[index], &message),
            Err(error) => report.error(&names[index], &error),
        }
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    outcome
}
