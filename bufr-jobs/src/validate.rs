//! Decoding everything, for the counts and the faults.

use std::mem;
use std::ops::ControlFlow;

use bufr_typed::untyped::{Data, Summary};
use bufr_typed::{Decoder, Message, Worker};

use crate::input::{Files, Input};
use crate::{Context, Diagnostic, Error};

/// The counts over all inputs. All but the last two are of the messages that decoded.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Totals {
    /// The messages.
    pub messages: u64,
    /// Their subsets.
    pub subsets: u64,
    /// As many as a CSV dump has rows.
    pub values: u64,
    /// The values that are neither missing nor text.
    pub numbers: u64,
    /// The sum of those numbers.
    pub sum: f64,
    /// The faults that were reported.
    pub faults: u64,
    /// The warnings that were reported.
    pub warnings: u64,
}

/// Decodes every value, and reports each fault and warning.
///
/// # Errors
///
/// If the user's tables have errors.
pub fn validate(context: &Context, inputs: &[Input]) -> Result<Totals, Error> {
    let context = &context.for_job();
    let mut totals = Totals::default();
    context.parallel()?.run(
        Files::new(inputs, context),
        |decoder| Validator { decoder, inputs, counts: Totals::default(), diagnostics: Vec::new() },
        |(counts, diagnostics)| {
            totals.add(counts);
            diagnostics.into_iter().for_each(|it| context.report(it));
            Ok::<_, Error>(())
        },
    )?;
    context.check_cancelled()?;
    Ok(Totals { faults: context.fault_count(), warnings: context.warning_count(), ..totals })
}

impl Totals {
    fn of(data: &Data<'_>) -> Self {
        let Summary { values, numbers, sum, .. } = data.summary();
        Self {
            messages: 1,
            subsets: data.subsets().len() as u64,
            values,
            numbers,
            sum,
            ..Self::default()
        }
    }

    fn add(&mut self, more: Self) {
        self.messages += more.messages;
        self.subsets += more.subsets;
        self.values += more.values;
        self.numbers += more.numbers;
        self.sum += more.sum;
    }
}

struct Validator<'a> {
    inputs: &'a [Input],
    decoder: Decoder,
    counts: Totals,
    diagnostics: Vec<Diagnostic>,
}

impl Worker for Validator<'_> {
    type Output = (Totals, Vec<Diagnostic>);

    fn message(
        &mut self,
        input: usize,
        message: bufr_typed::Result<Message<'_>>,
        _: &mut dyn FnMut(Self::Output) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let file = self.inputs[input].name();
        let outcome = message.and_then(|message| {
            let data = self.decoder.read(&message)?;
            self.counts.add(Totals::of(&data));
            self.diagnostics.extend(Diagnostic::warnings_of(file, &message, &data));
            Ok(())
        });
        if let Err(error) = outcome {
            self.diagnostics.push(Diagnostic::of_error(file, &error));
        }
        ControlFlow::Continue(())
    }

    fn end_batch(
        &mut self,
        send: &mut dyn FnMut(Self::Output) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        send((mem::take(&mut self.counts), mem::take(&mut self.diagnostics)))
    }
}
