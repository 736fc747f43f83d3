//! Every value of every message, as text, JSON or CSV.

mod chunk;
mod csv;
mod json;
mod labels;
mod stencil;
mod text;

use std::io::Write;
use std::mem;
use std::ops::ControlFlow;

use bufr_typed::{Decoder, Message, Worker};

use self::chunk::{Chunk, ChunkWriter};
use self::labels::Labels;
use self::stencil::Stencils;
use crate::input::{Files, Input};
use crate::output::Output;
use crate::{Context, Diagnostic, Error, Severity};

/// A dump is some hundred times the size of its messages, and a batch's dump may have to wait.
const BATCH_BYTES: usize = 16 << 10;

/// How values are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// For people: a tree with names, units and the meanings of codes.
    Text,
    /// One document, from which [`from_json`](crate::encode::from_json) rebuilds the messages.
    Json,
    /// A row for each value: message, subset, descriptor, value, unit, name.
    Csv,
}

/// Writes the dump. A message that cannot be decoded is reported, and no part of it is written.
///
/// # Errors
///
/// If writing fails.
pub fn dump(
    context: &Context,
    inputs: &[Input],
    format: Format,
    out: &mut dyn Write,
) -> Result<(), Error> {
    write(&context.for_job(), inputs, format, out).map(drop)
}

/// As [`dump`], and finishes the output.
///
/// # Errors
///
/// If writing fails, or a file would have no message because of faults. It is then not written.
pub fn dump_to(
    context: &Context,
    inputs: &[Input],
    format: Format,
    mut output: Output,
) -> Result<(), Error> {
    let context = &context.for_job();
    let has_messages = write(context, inputs, format, &mut output)?;
    if !has_messages && context.fault_count() > 0 && output.is_atomic() {
        return Err(Error::Failed("no message could be read, so nothing is written".into()));
    }
    output.finish()
}

/// Gives whether any message was written.
fn write(
    context: &Context,
    inputs: &[Input],
    format: Format,
    out: &mut dyn Write,
) -> Result<bool, Error> {
    let parallel = context.parallel()?.with_batch_bytes(BATCH_BYTES);
    // Each message starts with its separator, as no thread knows which is the first.
    let (opening, mut separator, closing) = match format {
        Format::Text => (String::new(), text::SEPARATOR, ""),
        Format::Json => (json::opening(), json::SEPARATOR, json::CLOSING),
        Format::Csv => (csv::titles(inputs.len() > 1), "", ""),
    };
    out.write_all(opening.as_bytes())?;

    let dumper = |decoder| Dumper {
        decoder,
        format,
        inputs,
        labels: Labels::default(),
        stencils: Stencils::default(),
        chunk: Chunk::default(),
    };
    let mut has_messages = false;
    parallel.run(Files::new(inputs, context), dumper, |Chunk { bytes, diagnostics }| {
        has_messages |= !bytes.is_empty();
        let mut written = if bytes.is_empty() { 0 } else { mem::take(&mut separator).len() };
        for (at, diagnostic) in diagnostics {
            // On a terminal a fault then shows at its place among the messages.
            if diagnostic.severity == Severity::Fault {
                out.write_all(&bytes[written..at.max(written)])?;
                out.flush()?;
                written = at.max(written);
            }
            context.report(diagnostic);
        }
        out.write_all(&bytes[written..])
    })?;
    context.check_cancelled()?;
    out.write_all(closing.as_bytes())?;
    Ok(has_messages)
}

struct Dumper<'a> {
    decoder: Decoder,
    format: Format,
    inputs: &'a [Input],
    labels: Labels,
    stencils: Stencils,
    chunk: Chunk,
}

impl Worker for Dumper<'_> {
    type Output = Chunk;

    fn message(
        &mut self,
        input: usize,
        message: bufr_typed::Result<Message<'_>>,
        send: &mut dyn FnMut(Chunk) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let name = self.inputs[input].name();
        // Reading checks the whole message, so nothing can fail once printing has begun.
        let read = message.and_then(|message| Ok((self.decoder.read(&message)?, message)));
        let (data, message) = match read {
            Ok(read) => read,
            Err(error) => {
                self.chunk.report(Diagnostic::of_error(name, &error));
                return ControlFlow::Continue(());
            }
        };
        Diagnostic::warnings_of(name, &message, &data)
            .for_each(|diagnostic| self.chunk.report(diagnostic));
        self.labels.use_tables_of(&message);
        let file = (self.inputs.len() > 1).then_some(name);
        let out = &mut ChunkWriter::new(&mut self.chunk, send);
        let (labels, stencils) = (&mut self.labels, &mut self.stencils);
        match self.format {
            Format::Text => text::print(out, labels, stencils, file, &message, &data),
            Format::Json => json::print(out, labels, stencils, file, &message, &data),
            Format::Csv => csv::print(out, labels, file, &message, &data),
        }?;
        out.send_if_full()
    }

    fn end_batch(&mut self, send: &mut dyn FnMut(Chunk) -> ControlFlow<()>) -> ControlFlow<()> {
        send(self.chunk.take())
    }
}
