//! A line for each message, from its header alone.

use std::io::Write;

use bufr_typed::Message;

use crate::digits::{push_descriptor, push_padded, push_time};
use crate::input::{self, Input};
use crate::{Context, Error};

const TITLES: &[u8] = b"message     offset  length ed centre category master local \
time                 subsets packing    descriptors heading\n";

/// How a list is laid out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Start with a line of column titles.
    pub titles: bool,
    /// Flush after each line, so that a fault shows at its place among them.
    pub flush_lines: bool,
}

/// Writes the lines. With several inputs, each starts with the name of its own.
///
/// # Errors
///
/// If writing fails.
pub fn list(
    context: &Context,
    inputs: &[Input],
    options: Options,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let context = &context.for_job();
    // The tables are not used, but a wrong folder is as wrong here as elsewhere.
    context.catalog()?;
    let name_width = match inputs {
        [_] => None,
        _ => inputs.iter().map(|input| input.name().chars().count().max(4) + 1).max(),
    };
    let push_name = |line: &mut Vec<u8>, name: &str| {
        if let Some(width) = name_width {
            line.extend_from_slice(name.as_bytes());
            line.resize(line.len() + width - name.chars().count(), b' ');
        }
    };
    let mut line = Vec::new();
    if options.titles {
        push_name(&mut line, "file");
        line.extend_from_slice(TITLES);
    }
    input::for_each_message(context, inputs, |name, message| {
        push_name(&mut line, name);
        push_line(&mut line, message);
        out.write_all(&line)?;
        line.clear();
        Ok(if options.flush_lines { out.flush() } else { Ok(()) }?)
    })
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
