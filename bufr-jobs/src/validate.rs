//! Decoding everything, for the counts and the faults.

use std::mem;
use std::ops::ControlFlow;

use bufr_tables::units::are_same;
use bufr_typed::tables::TableId;
use bufr_typed::untyped::{Data, Role, Summary};
use bufr_typed::{Decoder, Descriptor, Header, Message, Worker};

use crate::encode::plausibility::{Finding, Inspector, Ranges, plausible_units};
use crate::input::{Files, Input};
use crate::{Context, Diagnostic, Error, Location};

/// What to look for beside faults.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether to warn of values outside their plausible range, and of dates that do not exist.
    pub is_plausibility_checked: bool,
    /// Files of plausible ranges, whose rows go before the bundled ones. Any turns that check on.
    pub ranges: Vec<Input>,
    /// Whether warnings add a fault.
    pub deny_warnings: bool,
}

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
    validate_with(context, inputs, &Options::default())
}

/// The same, with further checks.
///
/// # Errors
///
/// If the user's tables or ranges have errors.
pub fn validate_with(
    context: &Context,
    inputs: &[Input],
    options: &Options,
) -> Result<Totals, Error> {
    let context = &context.for_job();
    let mut ranges = None;
    if options.is_plausibility_checked || !options.ranges.is_empty() {
        let (centre, version) = context.settings.local_tables.unwrap_or((u16::MAX, 0));
        let id = TableId::new(Header::new().master_version()).with_local(centre, 0, version);
        ranges = Some(Ranges::load(
            context,
            &context.quiet_catalog()?.select(id).tables,
            &options.ranges,
        )?);
    }
    let ranges = ranges.as_ref();
    let mut totals = Totals::default();
    context.parallel()?.run(
        Files::new(inputs, context),
        |decoder| Validator {
            decoder,
            inputs,
            ranges,
            counts: Totals::default(),
            diagnostics: Vec::new(),
        },
        |(counts, diagnostics)| {
            totals.add(counts);
            diagnostics.into_iter().for_each(|it| context.report(it));
            Ok::<_, Error>(())
        },
    )?;
    context.check_cancelled()?;
    // The totals tell of it, as of any other fault.
    let _ = crate::encode::deny_warnings(context, options.deny_warnings);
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

/// A warning for the first implausible value of each element, which counts the others.
fn implausible(
    ranges: &Ranges,
    message: &Message<'_>,
    data: &Data<'_>,
) -> impl Iterator<Item = Diagnostic> {
    let mut found: Vec<(Descriptor, Diagnostic, u64)> = Vec::new();
    for subset in data.subsets() {
        let mut inspector = Inspector::new(ranges, message.header().category());
        for value in subset.values().filter(|it| it.role() == Role::Element) {
            let element = value.descriptor();
            let finding = match value.text() {
                Some(text) => inspector.text(element, text.to_str().as_bytes()),
                None => inspector.number(element, value.to_f64()),
            };
            let Some(finding) = finding else { continue };
            if let Some(earlier) = found.iter_mut().find(|it| it.0 == element) {
                earlier.2 += 1;
                continue;
            }
            let mut cause = finding.describe(&format!("{element} ({})", value.name()));
            if let Finding::Outside(figure, range) = finding {
                // A file's own tables may give the descriptor another meaning.
                if !are_same(value.unit(), &range.unit) {
                    continue;
                }
                cause.extend(plausible_units(range, figure).map(|units| format!("; {units}")));
            }
            let (place, number) = (Location::of_message(message), subset.index() + 1);
            let location = Location {
                subset: Some(number),
                text: format!("{place}, subset {number}"),
                ..place
            };
            found.push((element, Diagnostic::warning(cause).at(location), 1));
        }
    }
    found.into_iter().map(|(_, mut diagnostic, count)| {
        if count > 1 {
            diagnostic.location.text += &format!(" and {} more", count - 1);
        }
        diagnostic
    })
}

struct Validator<'a> {
    inputs: &'a [Input],
    ranges: Option<&'a Ranges>,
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
            if let Some(ranges) = self.ranges {
                self.diagnostics
                    .extend(implausible(ranges, &message, &data).map(|it| it.in_file(file)));
            }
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
