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
        end.push(b'\n');
    }
    for subset in data.subsets() {
        start.clear();
        push_integer(&mut start, message.number().unwrap_or(0));
        start.push(b',');
        push_integer(&mut start, subset.index() + 1);
        start.push(b',');
        // A copy of a fixed length takes no call. The descriptor and its comma follow the numbers.
        let (mut padded, numbers) = ([0; 40], start.len().min(32));
        padded[..numbers].copy_from_slice(&start);
        for value in subset.values().filter(|value| value.role() != Role::NewReference) {
            let (label, line) = (labels.of_value(value, label), &mut **out);
            let at = line.len() + numbers;
            line.extend_from_slice(&padded);
            line[at..][..8].copy_from_slice(&label.before[..8]);
            line.truncate(at + 7);
            match value.content() {
                Content::Missing => {}
                Content::Number(number) => push_decimal(line, number),
                Content::Text(text) => csv_cell::push_text(line, &text.to_str()),
            }
            label.push_after(line);
            if file.is_some() {
                line.pop();
                line.extend_from_slice(&end);
            }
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
    label.after.push(b'\n');
}
