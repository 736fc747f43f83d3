//! A row for each value.

use std::ops::ControlFlow;

use bufr_typed::Message;
use bufr_typed::untyped::{Content, Data, Role, Value};

use super::chunk::ChunkWriter;
use super::labels::Labels;
use crate::csv_cell;
use crate::digits::{push_descriptor, push_integer};

pub fn titles(has_file: bool) -> String {
    format!("message,subset,descriptor,value,unit,name{}\n", if has_file { ",file" } else { "" })
}

pub fn print(
    out: &mut ChunkWriter<'_>,
    labels: &mut Labels,
    file: Option<&str>,
    message: &Message<'_>,
    data: &Data<'_>,
) -> ControlFlow<()> {
    let (mut start, mut end) = (Vec::new(), Vec::new());
    if let Some(file) = file {
        end.push(b',');
        csv_cell::push_text(&mut end, file);
    }
    end.push(b'\n');
    for subset in data.subsets() {
        start.clear();
        push_integer(&mut start, message.number().unwrap_or(0));
        start.push(b',');
        push_integer(&mut start, subset.index() + 1);
        start.push(b',');
        for value in subset.values().filter(|value| value.role() != Role::NewReference) {
            out.extend_from_slice(&start);
            push_descriptor(out, value.descriptor());
            out.push(b',');
            match value.content() {
                Content::Missing => {}
                Content::Number(number) => number.push_to(out),
                Content::Text(text) => csv_cell::push_text(out, &text.to_str()),
            }
            labels.push(out, value, push_unit_and_name);
            out.extend_from_slice(&end);
            out.send_if_full()?;
        }
    }
    ControlFlow::Continue(())
}

fn push_unit_and_name(line: &mut Vec<u8>, value: Value<'_>) {
    for text in [value.unit(), value.name()] {
        line.push(b',');
        csv_cell::push_text(line, text);
    }
}
