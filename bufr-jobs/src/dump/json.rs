//! The document that docs/json-format.md describes, with a line for each value.

use std::ops::ControlFlow;

use bufr_typed::untyped::{Content, Data, Role, Value};
use bufr_typed::{Message, Text};

use super::chunk::ChunkWriter;
use super::labels::{Label, Labels};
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
        for (index, value) in subset.values().enumerate() {
            if index > 0 {
                out.push(b',');
            }
            push_value(out, labels, value);
            out.send_if_full()?;
        }
        out.push_str("\n        ]");
    }
    out.push_str("\n      ]\n    }");
    ControlFlow::Continue(())
}

#[inline(always)]
fn push_value(out: &mut Vec<u8>, labels: &mut Labels, value: Value<'_>) {
    let label = labels.of_value(value, label);
    label.push_before(out);
    let content = value.content();
    match content {
        Content::Missing => out.extend_from_slice(b"null"),
        Content::Number(number) => push_decimal(out, number),
        Content::Text(text) => push_string(out, &Text::from(text)),
    }
    label.push_after(out);
    if let (true, Content::Number(number)) = (label.has_meanings, content) {
        label.push_meaning(out, value, number, push_meaning);
    }
    if let Some(element) = value.describes() {
        out.extend_from_slice(b", \"describes\": ");
        push_integer(out, element.index());
    }
    if let Content::Text(text) = content {
        push_any_octets(out, &text.into());
    }
    out.push(b'}');
}

/// The field as it is stored, if its text does not tell that.
fn push_any_octets(line: &mut Vec<u8>, text: &Text) {
    if text.raw_bytes() != text.as_bytes() {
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
