//! `bufr validate`.

use std::io::Write;
use std::mem;
use std::ops::ControlFlow;
use std::path::PathBuf;

use bufr_typed::untyped::{Data, Summary};
use bufr_typed::{Decoder, Message, Worker};

use crate::failure::Failure;
use crate::input::{self, Files};
use crate::notice::Notice;
use crate::options::{Options, Threads};
use crate::output::Output;
use crate::report::Report;

const MORE_HELP: &str = "\
The counts are over all files, and over the messages that decoded. `values` is the number of rows
that `dump --format csv` would print; `numbers` are those that are neither missing nor text.
Faults and warnings go to standard error. Only faults make the exit status 1.

Examples:
  bufr validate synop.bufr
  bufr validate --threads 1 archive/*.bufr.gz
  bufr validate --tables my-tables sample.bufr";

/// Decode every value, and print counts and faults
#[derive(Debug, clap::Args)]
#[command(after_help = MORE_HELP)]
pub struct Args {
    /// BUFR files, plain or compressed with gzip or bzip2; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    threads: Threads,
}

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    let names = input::names(&args.files);
    let mut total = Counts::default();
    options.parallel(&args.threads, report)?.run(
        Files::new(&args.files, options).with_warnings(report),
        |decoder| Validator { decoder, counts: Counts::default(), notices: Vec::new() },
        |(counts, notices)| {
            total.add(counts);
            notices.iter().for_each(|notice| notice.tell(&names, report));
            Ok::<_, Failure>(())
        },
    )?;
    report.summarise_warnings();

    let Counts { messages, subsets, values, numbers, sum } = total;
    let (faults, warnings) = (report.fault_count(), report.warning_count());
    let mut output = Output::stdout();
    writeln!(output, "messages: {messages}\nsubsets:  {subsets}\nvalues:   {values}")?;
    writeln!(output, "numbers:  {numbers}\nsum:      {sum}")?;
    writeln!(output, "faults:   {faults}\nwarnings: {warnings}")?;
    output.finish()
}

#[derive(Clone, Copy, Default)]
struct Counts {
    messages: u64,
    subsets: u64,
    values: u64,
    numbers: u64,
    sum: f64,
}

impl Counts {
    fn of(data: &Data<'_>) -> Self {
        let Summary { values, numbers, sum, .. } = data.summary();
        Self { messages: 1, subsets: data.subsets().len() as u64, values, numbers, sum }
    }

    fn add(&mut self, more: Self) {
        self.messages += more.messages;
        self.subsets += more.subsets;
        self.values += more.values;
        self.numbers += more.numbers;
        self.sum += more.sum;
    }
}

struct Validator {
    decoder: Decoder,
    counts: Counts,
    notices: Vec<Notice>,
}

impl Worker for Validator {
    type Output = (Counts, Vec<Notice>);

    fn message(
        &mut self,
        input: usize,
        message: bufr_typed::Result<Message<'_>>,
        _: &mut dyn FnMut(Self::Output) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let outcome = message.and_then(|message| {
            let data = self.decoder.read(&message)?;
            self.counts.add(Counts::of(&data));
            self.notices.extend(Notice::warnings(input, &message, &data));
            Ok(())
        });
        if let Err(error) = outcome {
            self.notices.push(Notice::Fault(input, error));
        }
        ControlFlow::Continue(())
    }

    fn end_batch(
        &mut self,
        send: &mut dyn FnMut(Self::Output) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        send((mem::take(&mut self.counts), mem::take(&mut self.notices)))
    }
}
