//! The files that are written, each with the table messages that its messages need.

use std::collections::HashMap;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use bufr_runtime::frame::EmbeddedTables;
use bufr_runtime::rules::TABLE_CATEGORY;
use bufr_typed::arrow::has_entries;
use bufr_typed::{Descriptor, Message, messages};

use super::worker::Kept;
use crate::convert::{Destination, labelled};
use crate::output::Output;
use crate::scan::label;
use crate::{Context, Diagnostic, Error, Input};

pub struct Outputs<'a> {
    context: &'a Context,
    inputs: &'a [Input],
    files: Vec<File>,
    split: Option<Split>,
    /// Whether every table message is written where it stands, needed or not.
    keeps_tables: bool,
    /// The message without subsets that ended the latest table messages, if one did.
    end_of_tables: Vec<u8>,
    /// The last input that was warned of following another's tables.
    warned: Option<usize>,
}

struct Split {
    path: PathBuf,
    files: HashMap<Vec<Descriptor>, usize>,
    labels: HashMap<String, usize>,
}

struct File {
    output: Output,
    /// The table messages in force at its end.
    tables: Option<Arc<EmbeddedTables>>,
}

impl<'a> Outputs<'a> {
    pub fn new(
        context: &'a Context,
        inputs: &'a [Input],
        destination: Destination,
        keeps_tables: bool,
    ) -> Self {
        let (files, split) = match destination {
            Destination::Single(output) => (vec![File { output, tables: None }], None),
            Destination::Split(path) => {
                (Vec::new(), Some(Split { path, files: HashMap::new(), labels: HashMap::new() }))
            }
        };
        Self {
            context,
            inputs,
            files,
            split,
            keeps_tables,
            end_of_tables: Vec::new(),
            warned: None,
        }
    }

    pub fn note_table(&mut self, table: &Message<'_>) -> Result<(), Error> {
        if self.keeps_tables {
            return Ok(self.files[0].output.write_all(table.bytes())?);
        }
        self.end_of_tables.clear();
        if table.subset_count() == 0 {
            self.end_of_tables.extend(table.bytes());
        }
        Ok(())
    }

    pub fn write(&mut self, kept: &Kept) -> Result<(), Error> {
        let index = self.index_for(&kept.descriptors)?;
        let file = &mut self.files[index];
        let written = messages(&kept.bytes).next().and_then(Result::ok);
        match (&kept.tables, &file.tables) {
            (Some(needed), last) => {
                if !self.keeps_tables && last.as_ref().is_none_or(|last| !last.repeats(needed)) {
                    needed.messages().try_for_each(|it| file.output.write_all(it.bytes()))?;
                    file.output.write_all(&self.end_of_tables)?;
                }
                file.tables = Some(needed.clone());
            }
            // It starts a new set, which replaces the last.
            _ if written.as_ref().is_some_and(|it| it.header().category() == TABLE_CATEGORY) => {
                file.tables = None;
            }
            (None, Some(last)) if written.is_some_and(|it| may_serve(last, &it)) => {
                if self.warned.replace(kept.input) != Some(kept.input) {
                    let cause = "its messages now follow table messages of another input, which \
                                 may give their descriptors other meanings; name it first";
                    let name = self.inputs[kept.input].name();
                    self.context.report(Diagnostic::warning(cause).in_file(name));
                }
            }
            (None, _) => {}
        }
        Ok(file.output.write_all(&kept.bytes)?)
    }

    /// The place among the files of that for a template. A new one is made when first needed.
    fn index_for(&mut self, descriptors: &[Descriptor]) -> Result<usize, Error> {
        let Some(split) = &mut self.split else { return Ok(0) };
        if let Some(&index) = split.files.get(descriptors) {
            return Ok(index);
        }
        let path = labelled(&split.path, &label(descriptors.first().copied(), &mut split.labels));
        let output = Output::create(&path, self.inputs)?.among_many();
        split.files.insert(descriptors.to_vec(), self.files.len());
        self.files.push(File { output, tables: None });
        Ok(self.files.len() - 1)
    }

    pub fn finish(self) -> Result<(), Error> {
        self.files.into_iter().try_for_each(|file| file.output.finish())
    }
}

/// The table messages before a message, unless they are not for it.
pub fn tables_for<'m>(message: &'m Message<'_>) -> Option<&'m Arc<EmbeddedTables>> {
    message.embedded_tables().filter(|tables| may_serve(tables, message))
}

/// Table messages serve their own centre, and any message that names one of their local
/// sequences. Telling those from other local sequences would take decoding them.
fn may_serve(tables: &EmbeddedTables, message: &Message<'_>) -> bool {
    tables.messages().find(has_entries).is_some_and(|table| {
        table.header().centre() == message.header().centre()
            || message.descriptors().any(|it| it.f() == 3 && it.is_local())
    })
}
