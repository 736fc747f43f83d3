//! Hands the values of a message's subsets to a writer.

use bufr_typed::tables::ElementKind;
use bufr_typed::untyped::{Field, Input, Role, Writer};
use bufr_typed::{Descriptor, Text};

use crate::advice::{advised_cause, option_for};
use crate::json::{Fault, Keys, Token, Tokens, new_reference_operator};
use crate::{Context, Diagnostic, Location};

const VALUE_KEYS: &[&str] =
    &["descriptor", "value", "unit", "name", "meaning", "describes", "element", "octets"];

/// Where diagnostics go, and which message they are about.
pub struct Reporter<'a> {
    pub name: &'a str,
    pub context: &'a Context,
    /// Its place in the document, from 1.
    pub message: u64,
    pub most_values: u64,
}

impl Reporter<'_> {
    pub fn fault(&self, fault: Fault) {
        let mut diagnostic = Diagnostic::from(fault).in_file(self.name);
        diagnostic.location.message = Some(self.message).filter(|&number| number > 0);
        self.context.report(diagnostic);
    }

    pub fn warn(&self, line: u64, cause: &str) {
        let text = format!("line {line}, message {}", self.message);
        let location =
            Location { line: Some(line), message: Some(self.message), ..Location::described(text) };
        self.context.report(Diagnostic::warning(cause).in_file(self.name).at(location));
    }
}

/// Reads the list of subsets that starts at the current token, and gives their number.
pub fn write(
    tokens: &mut Tokens<'_>,
    writer: &mut Writer<'_>,
    reporter: &Reporter<'_>,
) -> Result<usize, Fault> {
    tokens.expect(Token::List).map_err(|fault| fault.within("subsets"))?;
    let (mut value, mut subsets, mut values) = (ValueObject::default(), 0, 0);
    while tokens.next_item()? {
        subsets += 1;
        let in_subset = |fault: Fault| fault.within(format_args!("subset {subsets}"));
        tokens.expect(Token::List).map_err(in_subset)?;
        let mut number = 0_u64;
        while tokens.next_item()? {
            (number, values) = (number + 1, values + 1);
            if values > reporter.most_values {
                let most = reporter.most_values;
                return Err(tokens
                    .fault(format_args!("there are more than {most} values (see --max-values)")));
            }
            let outcome = value.read(tokens).and_then(|()| value.write(writer, reporter));
            outcome
                .map_err(|fault| fault.within(format_args!("subset {subsets}, value {number}")))?;
        }
        let outcome = match writer.expected() {
            Ok(Some(field)) => Err(format!("the values end where {} comes next", label(&field))),
            Ok(None) => writer.end_subset().map_err(|error| advised_cause(&error)),
            Err(error) => Err(advised_cause(&error)),
        };
        outcome.map_err(|cause| in_subset(tokens.fault(cause)))?;
    }
    Ok(subsets)
}

/// One value's object. Its strings are reused.
#[derive(Default)]
struct ValueObject {
    line: u64,
    descriptor: Option<Descriptor>,
    element: Option<Descriptor>,
    /// The kind of token that `value` is, and its line.
    value: Option<(Token, u64)>,
    text: String,
    unit: String,
    octets: Option<Text>,
}

impl ValueObject {
    fn read(&mut self, tokens: &mut Tokens<'_>) -> Result<(), Fault> {
        (self.line, self.descriptor, self.element) = (tokens.line(), None, None);
        (self.value, self.octets) = (None, None);
        self.unit.clear();
        let mut keys = Keys::of(tokens, VALUE_KEYS)?;
        while let Some(key) = keys.next(tokens)? {
            match (key, tokens.token()) {
                ("descriptor", _) => self.descriptor = Some(tokens.descriptor()?),
                ("element", _) => self.element = Some(tokens.descriptor()?),
                ("value", token @ (Token::Number | Token::String | Token::Null)) => {
                    self.value = Some((token, tokens.line()));
                    tokens.text().clone_into(&mut self.text);
                }
                ("value", _) => return Err(tokens.unexpected("a number, a string or null")),
                ("unit", Token::String) => self.unit.push_str(tokens.text()),
                ("octets", token) if token != Token::Null => {
                    let octets = tokens.octets().map_err(|fault| fault.within(key))?;
                    self.octets = Some(Text::from_bytes(&octets));
                }
                _ => tokens.skip()?,
            }
        }
        Ok(())
    }

    fn write(&self, writer: &mut Writer<'_>, reporter: &Reporter<'_>) -> Result<(), Fault> {
        let fault = |cause: String| Fault::at(self.line, cause);
        let lacking = |key| fault(format!("the key \"{key}\" is lacking"));
        let descriptor = self.descriptor.ok_or_else(|| lacking("descriptor"))?;
        let (token, line) = self.value.ok_or_else(|| lacking("value"))?;
        let Some(field) = writer.expected().map_err(|error| fault(advised_cause(&error)))? else {
            return Err(fault(format!(
                "{descriptor} is given after the last value that the descriptors call for"
            )));
        };
        if spelling(&field) != (descriptor, self.element) {
            let element = self.element.map(|it| format!(" for {it}")).unwrap_or_default();
            return Err(fault(format!(
                "{descriptor}{element} is given where {} comes next",
                label(&field)
            )));
        }
        if !self.unit.is_empty()
            && field.role() == Role::Element
            && field.kind() == ElementKind::Number
        {
            let (stated, unit) = (&self.unit, field.unit());
            if stated != unit {
                let cause =
                    format!("{descriptor} is written in {unit}, and not converted from {stated}");
                reporter.warn(self.line, &cause);
            }
        }
        let outcome = writer.put(self.input(token));
        outcome.map_err(|error| {
            Fault::at(line, format_args!("{}{}", error.reason(), option_for(&error)))
                .within(label(&field))
        })
    }

    fn input(&self, token: Token) -> Input<'_> {
        match token {
            // The octets count only while they still read as the value.
            Token::String => match &self.octets {
                Some(octets) if *octets == *self.text => octets.into(),
                _ => self.text.as_str().into(),
            },
            Token::Number => match self.text.parse() {
                Ok(exact) => Input::Decimal(exact),
                // More digits than any field holds, as some programs print a double.
                Err(_) => Input::Float(self.text.parse().unwrap_or(f64::INFINITY)),
            },
            _ => Input::Missing,
        }
    }
}

/// The `descriptor` and `element` that a value for this field has.
fn spelling(field: &Field<'_>) -> (Descriptor, Option<Descriptor>) {
    match field.role() {
        Role::NewReference => (new_reference_operator(field), Some(field.descriptor())),
        _ => (field.descriptor(), None),
    }
}

fn label(field: &Field<'_>) -> String {
    match spelling(field) {
        (operator, Some(element)) => format!("{operator} (the new reference of {element})"),
        (descriptor, None) => format!("{descriptor} ({})", field.name()),
    }
}
