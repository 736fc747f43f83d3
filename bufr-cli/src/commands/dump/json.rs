//! The document that docs/json-format.md describes, with a line for each value.

use std::ops::ControlFlow;

use bufr_typed::untyped::{Content, Data, Role, Value};
use bufr_typed::{Message, Text};

use super::labels::Labels;
use super::page::Page;
use crate::digits::{push_decimal, push_descriptor, push_hex, push_integer};
use crate::json::{FORMAT, VERSION, header, new_reference_operator, push_string};

pub const SEPARATOR: &str = ",";
pub const CLOSING: &str = "\n  ]\n}\n";

pub fn opening() -> String {
    format!("{{\n  \"format\": \"{FORMAT}\",\n  \"format_version\": {VERSION},\n  \"messages\": [")
}

pub fn print(
    page: &mut Page<'_>,
    labels: &mut Labels,
    file: Option<&str>,
    message: &Message<'_>,
    data: &Data<'_>,
) -> ControlFlow<()> {
    page.push_str(SEPARATOR);
    page.push_str("\n    {");
    if let Some(file) = file {
        page.push_str("\n      \"file\": ");
        push_string(page, file);
        page.push(b',');
    }
    page.push_str("\n      \"number\": ");
    push_integer(page, message.number().unwrap_or(0));
    page.push_str(",\n      \"offset\": ");
    push_integer(page, message.offset());
    page.push_str(",\n      \"length\": ");
    push_integer(page, message.bytes().len());
    if let Some(heading) = message.heading() {
        page.push_str(",\n      \"heading\": ");
        push_string(page, heading.as_str());
    }
    page.push_str(",\n      \"header\": ");
    header::push(page, message.header(), "      ");

    page.push_str(",\n      \"descriptors\": [");
    for (index, descriptor) in message.descriptors().enumerate() {
        page.push_str(if index == 0 { "\"" } else { ", \"" });
        push_descriptor(page, descriptor);
        page.push(b'"');
    }
    page.push_str("],\n      \"subsets\": [");
    for subset in data.subsets() {
        page.push_str(if subset.index() == 0 { "\n        [" } else { ",\n        [" });
        for (index, value) in subset.values().enumerate() {
            page.push_str(if index == 0 { "\n          " } else { ",\n          " });
            push_value(page, labels, value);
            page.turn_if_full()?;
        }
        page.push_str("\n        ]");
    }
    page.push_str("\n      ]\n    }");
    ControlFlow::Continue(())
}

#[inline]
fn push_value(page: &mut Page<'_>, labels: &mut Labels, value: Value<'_>) {
    page.push_str("{\"descriptor\": \"");
    if value.role() == Role::NewReference {
        push_descriptor(page, new_reference_operator(&value.field()));
        page.push_str("\", \"element\": \"");
    }
    push_descriptor(page, value.descriptor());
    page.push_str("\", \"value\": ");
    let mut octets = None;
    match value.content() {
        Content::Missing => page.push_str("null"),
        Content::Number(number) => push_decimal(page, number),
        Content::Text(text) => {
            let text = Text::from(text);
            push_string(page, &text);
            octets = (text.raw_bytes() != text.as_bytes()).then_some(text);
        }
    }
    labels.push(page, value, push_unit_and_name);
    if let Some(meaning) = value.meaning() {
        page.push_str(", \"meaning\": ");
        push_string(page, meaning);
    }
    if let Some(element) = value.describes() {
        page.push_str(", \"describes\": ");
        push_integer(page, element.index());
    }
    if let Some(text) = octets {
        page.push_str(", \"octets\": \"");
        push_hex(page, text.raw_bytes());
        page.push(b'"');
    }
    page.push(b'}');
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
