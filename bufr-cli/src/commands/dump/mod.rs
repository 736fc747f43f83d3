//! `bufr dump`.

mod csv;
mod json;
mod labels;
mod page;
mod text;

use std::io::Write;
use std::mem;
use std::ops::ControlFlow;
use std::path::PathBuf;

use bufr_typed::{Decoder, Message, Worker};

use self::labels::Labels;
use self::page::{Chunk, Page};
use crate::failure::Failure;
use crate::input::{self, Files};
use crate::notice::Notice;
use crate::options::{Options, Threads};
use crate::output::Output;
use crate::report::Report;

/// A dump is some hundred times the size of its messages, and a batch's dump may have to wait.
const BATCH_BYTES: usize = 16 << 10;

const MORE_HELP: &str = "\
A message that cannot be decoded is reported on standard error, and no part of it is printed.

Examples:
  bufr dump synop.bufr | less
  bufr dump --format csv synop.bufr > values.csv
  bufr dump --format json synop.bufr | jq '.messages[].subsets[][] | select(.descriptor == \"012101\")'
  bufr dump --master-version 13 mislabelled.bufr";

/// Print every value
#[derive(Debug, clap::Args)]
#[command(after_help = MORE_HELP)]
pub struct Args {
    /// BUFR files, plain or compressed with gzip or bzip2; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// How to print them
    #[arg(long, short, value_enum, default_value_t = Format::Text, ignore_case = true)]
    format: Format,

    #[command(flatten)]
    threads: Threads,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// For people: a tree with names, units and the meanings of codes
    Text,
    /// One document, from which `bufr encode` rebuilds the messages
    Json,
    /// A row for each value: message, subset, descriptor, value, unit, name
    Csv,
}

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    let parallel = options.parallel(&args.threads, report)?.with_batch_bytes(BATCH_BYTES);
    let names = input::names(&args.files);
    let shown_names = if names.len() > 1 { names.as_slice() } else { &[] };
    // Each message starts with its separator, as no thread knows which is the first.
    let (opening, mut separator, closing) = match args.format {
        Format::Text => (String::new(), text::SEPARATOR, ""),
        Format::Json => (json::opening(), json::SEPARATOR, json::CLOSING),
        Format::Csv => (csv::titles(!shown_names.is_empty()), "", ""),
    };
    let mut output = Output::stdout();
    output.write_all(opening.as_bytes())?;

    let dumper = |decoder| Dumper {
        decoder,
        format: args.format,
        shown_names,
        labels: Labels::default(),
        chunk: Chunk::default(),
    };
    parallel.run(
        Files::new(&args.files, options).with_warnings(report),
        dumper,
        |Chunk { bytes, notices }| {
            let mut written = if bytes.is_empty() { 0 } else { mem::take(&mut separator).len() };
            for (at, notice) in notices {
                // On a terminal a fault then shows at its place among the messages.
                if let Notice::Fault(..) = notice {
                    output.write_all(&bytes[written..at.max(written)])?;
                    output.flush()?;
                    written = at.max(written);
                }
                notice.tell(&names, report);
            }
            output.write_all(&bytes[written..])
        },
    )?;
    output.write_all(closing.as_bytes())?;
    output.finish()
}

struct Dumper<'a> {
    decoder: Decoder,
    format: Format,
    /// The names of the inputs; none if there is only one.
    shown_names: &'a [String],
    labels: Labels,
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
        // Reading checks the whole message, so nothing can fail once printing has begun.
        let read = message.and_then(|message| Ok((self.decoder.read(&message)?, message)));
        let (data, message) = match read {
            Ok(read) => read,
            Err(error) => {
                self.chunk.note(Notice::Fault(input, error));
                return ControlFlow::Continue(());
            }
        };
        Notice::warnings(input, &message, &data).for_each(|notice| self.chunk.note(notice));
        self.labels.use_tables_of(&message);
        let file = self.shown_names.get(input).map(String::as_str);
        let page = &mut Page::new(&mut self.chunk, send);
        match self.format {
            Format::Text => text::print(page, file, &message, &data),
            Format::Json => json::print(page, &mut self.labels, file, &message, &data),
            Format::Csv => csv::print(page, &mut self.labels, file, &message, &data),
        }?;
        page.turn_if_full()
    }

    fn end_batch(&mut self, send: &mut dyn FnMut(Chunk) -> ControlFlow<()>) -> ControlFlow<()> {
        send(mem::take(&mut self.chunk))
    }
}
