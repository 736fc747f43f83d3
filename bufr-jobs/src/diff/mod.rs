//! How two files differ: message by message, in their headers and in their values by field name.

mod headers;
mod leeway;
mod report;
mod values;

use std::io::Write;
use std::ops::ControlFlow;

use bufr_typed::{Decoder, Message, MessageSource, OwnedMessage, table_id};

use self::leeway::Leeway;
pub use self::leeway::Tolerance;
use self::report::Report;
use crate::input::Files;
use crate::{Context, Diagnostic, Error, Input};

/// What counts as a difference, and how many are listed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How far numbers may differ. Of several for the same value, the last holds.
    pub tolerances: Vec<Tolerance>,
    /// What is not compared: selectors, fields such as `header.centre`, or all of `header`.
    pub ignored: Vec<String>,
    /// Whether every difference is listed, and not just the first few.
    pub is_complete: bool,
}

/// Writes the differences, and gives their number. Nothing is written if there are none.
///
/// Messages are paired by their order, and so are subsets. A message that cannot be compared is
/// reported. Data of the same bits and tables is equal, and is not decoded.
///
/// # Errors
///
/// If a selector is malformed, or writing fails.
pub fn diff(
    context: &Context,
    inputs: &[Input; 2],
    options: &Options,
    out: &mut dyn Write,
) -> Result<u64, Error> {
    let context = &context.for_job();
    let leeway = Leeway::new(options)?;
    let parallel = context.parallel()?;
    let mut comparison = Comparison {
        context,
        inputs,
        decoders: [parallel.decoder(), parallel.decoder()],
        leeway,
        report: Report::new(out, options.is_complete),
    };
    let mut sources = inputs.each_ref().map(|it| Files::new(std::slice::from_ref(it), context));
    let (mut counts, mut is_cut_short) = ([0; 2], false);
    while !is_cut_short {
        let next = sources.each_mut().map(next_message);
        if next.iter().all(Option::is_none) {
            break;
        }
        for (side, message) in next.iter().enumerate() {
            counts[side] += u64::from(message.is_some());
            if let Some(Err(error)) = message {
                context.report_error(inputs[side].name(), error);
                // The file as a whole has failed, so its length tells nothing.
                is_cut_short |= error.message_number().is_none();
            }
        }
        if let [Some(Ok(a)), Some(Ok(b))] = &next {
            comparison.report.begin_message(counts[0]);
            comparison.compare([&a.as_message(), &b.as_message()])?;
        }
    }
    context.check_cancelled()?;
    comparison.leeway.unmatched().for_each(|warning| context.warn(warning));
    Ok(comparison.report.finish(Some(counts).filter(|_| !is_cut_short))?)
}

fn next_message(source: &mut Files<'_>) -> Option<bufr_typed::Result<OwnedMessage>> {
    let mut next = None;
    let _ = source.feed(|_, message| {
        next = Some(message.map(Message::into_owned));
        ControlFlow::Break(())
    });
    next
}

struct Comparison<'a> {
    context: &'a Context,
    inputs: &'a [Input; 2],
    decoders: [Decoder; 2],
    leeway: Leeway<'a>,
    report: Report<'a>,
}

impl Comparison<'_> {
    fn compare(&mut self, messages @ [a, b]: [&Message<'_>; 2]) -> Result<(), Error> {
        for (field, [was, is]) in headers::differences(a, b) {
            if !self.leeway.ignores_header(field) {
                self.report.add(None, field, format_args!("{was} → {is}"), None)?;
            }
        }
        if a.subset_count() != b.subset_count() {
            let change = format_args!("{} → {}", a.subset_count(), b.subset_count());
            self.report.add(None, "subsets", change, None)?;
        }
        let is_same_template = a.descriptor_bytes() == b.descriptor_bytes()
            && table_id(a.header()) == table_id(b.header())
            && have_same_embedded_tables(a, b);
        let is_packed_alike = a.header().is_compressed() == b.header().is_compressed()
            && a.subset_count() == b.subset_count();
        if is_same_template && is_packed_alike && a.data() == b.data() {
            return Ok(());
        }

        let [first, second] = &mut self.decoders;
        let both = [first.read(a), second.read(b)];
        for (side, data) in both.iter().enumerate() {
            let name = self.inputs[side].name();
            match data {
                Ok(data) => self.context.report_warnings(name, messages[side], data),
                Err(error) => self.context.report(Diagnostic::of_error(name, error)),
            }
        }
        if let [Ok(a), Ok(b)] = &both {
            for (a, b) in a.subsets().zip(b.subsets()) {
                if !(is_same_template && values::are_identical(a, b)) {
                    values::compare([a, b], &mut self.leeway, &mut self.report)?;
                }
            }
        }
        Ok(())
    }
}

fn have_same_embedded_tables(a: &Message<'_>, b: &Message<'_>) -> bool {
    match (a.embedded_tables(), b.embedded_tables()) {
        (Some(a), Some(b)) => a.repeats(b),
        (a, b) => a.is_none() && b.is_none(),
    }
}
