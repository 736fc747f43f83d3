//! `bufr ls`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use bufr_typed::Message;

use crate::digits::{push_descriptor, push_padded, push_time};
use crate::failure::Failure;
use crate::input;
use crate::options::Options;
use crate::output::Output;
use crate::report::Report;

const MORE_HELP: &str = "\
`master` and `local` are the table versions, and `packing` says whether the data is compressed.
With several files, each line starts with its file's name. No tables are needed.

Examples:
  bufr ls synop.bufr
  bufr ls --header archive/*.bufr.gz | less
  bufr ls mixed.bufr | awk '{ print $12 }' | sort | uniq -c    # messages for each template";

const TITLES: &[u8] = b"message     offset  length ed centre category master local \
time                 subsets packing    descriptors heading\n";

/// List messages, a line for each, from their headers alone
#[derive(Debug, clap::Args)]
#[command(after_help = MORE_HELP)]
pub struct Args {
    /// BUFR files, plain or compressed with gzip or bzip2; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Start with a line of column titles, as is done anyway on a terminal
    #[arg(long)]
    header: bool,
}

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    // The tables are not used, but a wrong folder is as wrong here as elsewhere.
    options.catalog(report)?;
    let name_width = match args.files.as_slice() {
        [_] => None,
        files => files.iter().map(|path| input::name(path).chars().count().max(4) + 1).max(),
    };
    let push_name = |line: &mut Vec<u8>, name: &str| {
        if let Some(width) = name_width {
            line.extend_from_slice(name.as_bytes());
            line.resize(line.len() + width - name.chars().count(), b' ');
        }
    };
    let is_terminal = io::stdout().is_terminal();
    let (mut output, mut line) = (Output::stdout(), Vec::new());
    if args.header || is_terminal {
        push_name(&mut line, "file");
        line.extend_from_slice(TITLES);
    }
    input::for_each_message(&args.files, options, report, |name, message| {
        push_name(&mut line, name);
        push_line(&mut line, message);
        output.write_all(&line)?;
        line.clear();
        // A fault then shows at its place among the lines.
        Ok(if is_terminal { output.flush() } else { Ok(()) }?)
    })?;
    output.finish()
}

#[inline]
fn push_line(line: &mut Vec<u8>, message: &Message<'_>) {
    let header = message.header();
    push_column::<7>(line, message.number().unwrap_or(0));
    push_column::<10>(line, message.offset());
    push_column::<7>(line, message.bytes().len() as u64);
    push_column::<2>(line, header.edition());
    push_column::<6>(line, header.centre());
    push_column::<8>(line, header.category());
    push_column::<6>(line, header.master_version());
    push_column::<5>(line, header.local_version());
    push_time(line, header.typical_time());
    line.push(b' ');
    push_column::<7>(line, message.subset_count() as u64);
    line.extend_from_slice(if header.is_compressed() { b"compressed" } else { b"plain     " });
    let mut separator = b' ';
    for descriptor in message.descriptors() {
        line.push(separator);
        push_descriptor(line, descriptor);
        separator = b',';
    }
    if separator == b' ' {
        line.extend_from_slice(b" -");
    }
    if let Some(heading) = message.heading() {
        line.push(b' ');
        line.extend_from_slice(heading.as_str().as_bytes());
    }
    line.push(b'\n');
}

#[inline]
fn push_column<const WIDTH: usize>(line: &mut Vec<u8>, number: impl Into<u64>) {
    push_padded::<WIDTH>(line, number, b' ');
    line.push(b' ');
}
