//! Columns as the fields of an Arrow schema.

use std::collections::HashMap;
use std::fmt::Write as _;

use arrow_schema::{DataType, Field, Fields, TimeUnit};
use bufr_runtime::layout::{Kind, Repr};

use super::columns::{Column, Form, NO_SCALE, Value};
use crate::tables::CodeTable;

pub(super) fn fields(columns: &[Column]) -> Fields {
    columns.iter().map(|column| field(&column.name, &column.form)).collect()
}

fn field(name: &str, form: &Form) -> Field {
    let (data_type, metadata) = match form {
        Form::Value(value, _) => (data_type(value.repr), value_metadata(value)),
        Form::Time(_) => {
            (DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into())), Vec::new())
        }
        Form::Struct(descriptor, columns) => {
            // The item of a replication has no descriptor of its own.
            let fxy = (descriptor.f() == 3).then(|| ("fxy", descriptor.to_string()));
            (DataType::Struct(fields(columns)), fxy.into_iter().collect())
        }
        Form::List { descriptor, item, .. } => {
            (DataType::List(field("item", item).into()), vec![("fxy", descriptor.to_string())])
        }
    };
    let metadata = metadata.into_iter().map(|(key, value)| (format!("bufr:{key}"), value));
    Field::new(name, data_type, true).with_metadata(metadata.collect::<HashMap<_, _>>())
}

fn data_type(repr: Repr) -> DataType {
    match repr {
        Repr::F64 => DataType::Float64,
        Repr::I32 => DataType::Int32,
        Repr::I64 => DataType::Int64,
        Repr::U32 => DataType::UInt32,
        Repr::U64 => DataType::UInt64,
        Repr::Text => DataType::Utf8,
    }
}

fn value_metadata(value: &Value) -> Vec<(&'static str, String)> {
    let Some(&first) = value.descriptors.first() else {
        return Vec::from_iter((!value.unit.is_empty()).then(|| ("unit", value.unit.clone())));
    };
    let descriptors: Vec<_> = value.descriptors.iter().map(ToString::to_string).collect();
    let mut metadata = vec![("fxy", descriptors.join(" "))];
    if !value.unit.is_empty() {
        metadata.push(("unit", value.unit.clone()));
    }
    if value.kind == Kind::Number && first.f() == 0 && value.scale != NO_SCALE {
        metadata.push(("scale", value.scale.to_string()));
    }
    if let Some((tables, width)) = &value.codes
        && let Some(table) = tables.code_table(first)
    {
        metadata.push(match value.kind {
            Kind::Flags => ("flags", meanings(table, Some(*width))),
            _ => ("codes", meanings(table, None)),
        });
    }
    metadata
}

/// A JSON object from figures (`"7"`, `"10-14"`) to meanings. A flag's key is its bit's value.
fn meanings(table: &CodeTable, flag_width: Option<u16>) -> String {
    let mut json = String::from("{");
    let mut previous = None;
    for entry in &table.entries {
        let (first, last) = (*entry.figures.start(), *entry.figures.end());
        // A table that depends on another element lists a figure once for each case.
        if previous.is_some_and(|previous| first <= previous) {
            continue;
        }
        let key = match flag_width.map(u64::from) {
            Some(width) if first != last || !(1..=width).contains(&first) => continue,
            Some(width) => (1_u64 << (width - first)).to_string(),
            None if first == last => first.to_string(),
            None => format!("{first}-{last}"),
        };
        let comma = if previous.replace(last).is_some() { "," } else { "" };
        let text = entry.meaning.replace('\\', "\\\\").replace('"', "\\\"");
        let _ = write!(json, "{comma}\"{key}\":\"{}\"", text.replace(char::is_control, " "));
    }
    json + "}"
}
