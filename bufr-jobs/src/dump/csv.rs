//! A row for each value.

use std::ops::ControlFlow;

use bufr_typed::Message;
use bufr_typed::untyped::{Content, Data, Role, Value};

use super::chunk::ChunkWriter;
use super::labels::{Label, Labels};
use crate::csv_cell;
use crate::digits::{push_decimal, push_descriptor, push_integer};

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
    for subset in data.subsets() {
        start.clear();
        push_integer(&mut start, message.number().unwrap_or(0));
        start.push(b',');
        push_integer(&mut start, subset.index() + 1);
        start.push(b',');
        // A copy of a fixed length takes no call.
        let mut padded = [0; 32];
        padded[..start.len()].copy_from_slice(&start);
        for value in subset.values().filter(|value| value.role() != Role::NewReference) {
            let (label, length) = (labels.of_value(value, label), out.len());
            out.extend_from_slice(&padded);
            out.truncate(length + start.len());
            out.extend_from_slice(&label.before[..7]);
            match value.content() {
                Content::Missing => {}
                Content::Number(number) => push_decimal(out, number),
                Content::Text(text) => csv_cell::push_text(out, &text.to_str()),
            }
            label.push_after(out);
            if file.is_some() {
                out.extend_from_slice(&end);
            }
            out.push(b'\n');
            out.send_if_full()?;
        }
    }
    ControlFlow::Continue(())
}

fn label(label: &mut Label, value: Value<'_>) {
    push_descriptor(&mut label.before, value.descriptor());
    label.before.push(b',');
    for text in [value.unit(), value.name()] {
        label.after.push(b',');
        csv_cell::push_text(&mut label.after, text);
    }
}
