//! The document that docs/json-format.md describes, with a line for each value.

use std::ops::ControlFlow;

use bufr_typed::untyped::{Content, Data, Role, Value};
use bufr_typed::{Message, Text};

use super::chunk::ChunkWriter;
use super::labels::Labels;
use crate::digits::{push_descriptor, push_hex, push_integer};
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
            out.push_str(if index == 0 { "\n          " } else { ",\n          " });
            push_value(out, labels, value);
            out.send_if_full()?;
        }
        out.push_str("\n        ]");
    }
    out.push_str("\n      ]\n    }");
    ControlFlow::Continue(())
}

#[inline]
fn push_value(out: &mut ChunkWriter<'_>, labels: &mut Labels, value: Value<'_>) {
    out.push_str("{\"descriptor\": \"");
    if value.role() == Role::NewReference {
        push_descriptor(out, new_reference_operator(&value.field()));
        out.push_str("\", \"element\": \"");
    }
    push_descriptor(out, value.descriptor());
    out.push_str("\", \"value\": ");
    let mut octets = None;
    match value.content() {
        Content::Missing => out.push_str("null"),
        Content::Number(number) => number.push_to(out),
        Content::Text(text) => {
            let text = Text::from(text);
            push_string(out, &text);
            octets = (text.raw_bytes() != text.as_bytes()).then_some(text);
        }
    }
    labels.push(out, value, push_unit_and_name);
    if let Some(meaning) = value.meaning() {
        out.push_str(", \"meaning\": ");
        push_string(out, meaning);
    }
    if let Some(element) = value.describes() {
        out.push_str(", \"describes\": ");
        push_integer(out, element.index());
    }
    if let Some(text) = octets {
        out.push_str(", \"octets\": \"");
        push_hex(out, text.raw_bytes());
        out.push(b'"');
    }
    out.push(b'}');
}

fn push_unit_and_name(line: &mut Vec<u8>, value: Value<'_>) {
    let is_reference = value.role() == Role::NewReference;
    if !value.unit().is_empty() {
        line.extend_from_slice(b", \"unit\": ");
        push_string(line, value.unit());
    }
    line.extend_from_slice(b", \"name\": ");
    push_string(line, if is_reference { "New reference value" } else { value.name() });
}
