//! The document that docs/json-format.md describes, with a line for each value.

use std::ops::ControlFlow;

use bufr_typed::untyped::{Content, Data, Role, Subset, Value};
use bufr_typed::{Message, Text};

use super::chunk::ChunkWriter;
use super::labels::{Label, Labels};
use super::stencil::{Hole, Stencilled, Stencils};
use crate::digits::{push_decimal, push_descriptor, push_hex, push_integer};
use crate::json::{FORMAT, VERSION, header, new_reference_operator, push_string};

pub const SEPARATOR: &str = ",";
pub const CLOSING: &str = "\n  ]\n}\n";

pub fn opening() -> String {
    format!("{{\n  \"format\": \"{FORMAT}\",\n  \"format_version\": {VERSION},\n  \"messages\": [")
}

pub fn print(
    out: &mut ChunkWriter<'_>,
    labels: &mut Labels,
    stencils: &mut Stencils,
    file: Option<&str>,
    message: &Message<'_>,
    data: &Data<'_>,
) -> ControlFlow<()> {
    out.push_str(SEPARATOR);
    out.push_str("\n    {");
    if let Some(file) = file {
        out.push_str("\n      \"file\": ");
        push_string(out, file);
        out.push(b',');
    }
    out.push_str("\n      \"number\": ");
    push_integer(out, message.number().unwrap_or(0));
    out.push_str(",\n      \"offset\": ");
    push_integer(out, message.offset());
    out.push_str(",\n      \"length\": ");
    push_integer(out, message.bytes().len());
    if let Some(heading) = message.heading() {
        out.push_str(",\n      \"heading\": ");
        push_string(out, heading.as_str());
    }
    out.push_str(",\n      \"header\": ");
    header::push(out, message.header(), "      ");

    out.push_str(",\n      \"descriptors\": [");
    for (index, descriptor) in message.descriptors().enumerate() {
        out.push_str(if index == 0 { "\"" } else { ", \"" });
        push_descriptor(out, descriptor);
        out.push(b'"');
    }
    out.push_str("],\n      \"subsets\": [");
    for subset in data.subsets() {
        out.push_str(if subset.index() == 0 { "\n        [" } else { ",\n        [" });
        stencils.print::<Json>(out, labels, message, subset)?;
        out.push_str("\n        ]");
    }
    out.push_str("\n      ]\n    }");
    ControlFlow::Continue(())
}

struct Json;

impl Stencilled for Json {
    fn print(
        out: &mut ChunkWriter<'_>,
        labels: &mut Labels,
        subset: Subset<'_>,
    ) -> ControlFlow<()> {
        for (index, value) in subset.values().enumerate() {
            if index > 0 {
                out.push(b',');
            }
            let label = labels.of_value(value, label);
            label.push_before(out);
            let is_plain = !label.is_text && !label.has_meanings;
            if is_plain && out.leaves_hole(value, Hole::Digits) {
                label.push_after(out);
            } else if !out.leaves_hole(value, Hole::Content) {
                push_content(out, value, label);
            }
            if let Some(element) = value.describes() {
                out.push_str(", \"describes\": ");
                push_integer(out, element.index());
            }
            if label.is_text && !out.leaves_hole(value, Hole::Octets) {
                push_any_octets(out, value);
            }
            out.push(b'}');
            out.send_if_full()?;
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn fill(line: &mut Vec<u8>, labels: &mut Labels, value: Value<'_>, hole: Hole) {
        match hole {
            Hole::Digits => match value.decimal() {
                Some(number) => push_decimal(line, number),
                None => line.extend_from_slice(b"null"),
            },
            Hole::Octets => push_any_octets(line, value),
            _ => push_content(line, value, labels.of_value(value, label)),
        }
    }
}

#[inline(always)]
fn push_content(line: &mut Vec<u8>, value: Value<'_>, label: &mut Label) {
    let content = value.content();
    match content {
        Content::Missing => line.extend_from_slice(b"null"),
        Content::Number(number) => push_decimal(line, number),
        Content::Text(text) => push_string(line, &Text::from(text)),
    }
    label.push_after(line);
    if let (true, Content::Number(number)) = (label.has_meanings, content) {
        label.push_meaning(line, value, number, push_meaning);
    }
}

/// The field as it is stored, if its text does not tell that.
fn push_any_octets(line: &mut Vec<u8>, value: Value<'_>) {
    if let Some(text) = value.text().map(Text::from)
        && text.raw_bytes() != text.as_bytes()
    {
        line.extend_from_slice(b", \"octets\": \"");
        push_hex(line, text.raw_bytes());
        line.push(b'"');
    }
}

fn push_meaning(line: &mut Vec<u8>, value: Value<'_>) {
    if let Some(meaning) = value.meaning() {
        line.extend_from_slice(b", \"meaning\": ");
        push_string(line, meaning);
    }
}

fn label(label: &mut Label, value: Value<'_>) {
    let (line, is_reference) = (&mut label.before, value.role() == Role::NewReference);
    line.extend_from_slice(b"\n          {\"descriptor\": \"");
    if is_reference {
        push_descriptor(line, new_reference_operator(&value.field()));
        line.extend_from_slice(b"\", \"element\": \"");
    }
    push_descriptor(line, value.descriptor());
    line.extend_from_slice(b"\", \"value\": ");

    let line = &mut label.after;
    if !value.unit().is_empty() {
        line.extend_from_slice(b", \"unit\": ");
        push_string(line, value.unit());
    }
    line.extend_from_slice(b", \"name\": ");
    push_string(line, if is_reference { "New reference value" } else { value.name() });
}
