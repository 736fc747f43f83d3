//! The code that reads each field of a generated type by name, in three ways.

use bufr_runtime::layout::{Kind, Role};
use bufr_tables::model::{Field, FieldKind, Length, Model, RecordType};

/// Implements `bufr_conformance::types::Flatten` for the records of a model, and `Cell` for its
/// code types.
pub fn implementations(model: &Model) -> String {
    let cell = |name: &str| {
        format!("impl Cell for codes::{name} {{ fn value(&self) -> Value {{ self.0.value() }} }}\n")
    };
    let cells = model.codes.values().map(|code| cell(&code.name));
    cells.chain(model.records.iter().map(|record| flatten(model, record))).collect()
}

fn flatten(model: &Model, record: &RecordType) -> String {
    let body = |statement: fn(&Model, &Field, &str) -> String, call: &str| -> String {
        let line = |field: &Field| statement(model, field, &format!("it.{}{call}", field.name));
        record.fields.iter().map(|field| line(field) + ";\n").collect()
    };
    format!(
        "impl Flatten for {} {{\n\
         fn by_fields(it: &Self, out: &mut Rows) {{\n{}}}\n\
         fn by_view(it: Self::View<'_>, out: &mut dyn Collect) {{\n{}}}\n\
         fn by_columns(it: Self::Columns<Reading<'_>>, out: &mut Table) {{\n{}}}\n}}\n",
        record.name,
        body(by_fields, ""),
        body(by_view, "()"),
        body(by_columns, "()"),
    )
}

fn by_fields(model: &Model, field: &Field, it: &str) -> String {
    match &field.kind {
        FieldKind::Value(_) => format!("out.push({}, &{it})", label(field)),
        FieldKind::Record(id) => format!("{}::by_fields(&{it}, out)", model.records[*id].name),
        FieldKind::List(length, item) => format!(
            "let items = {it}.as_slice(); out.count({}, items.len()); \
             for at in 0..items.len() {{ {} }}",
            count_label(*length),
            by_fields(model, item, "items[at]"),
        ),
    }
}

fn by_view(model: &Model, field: &Field, it: &str) -> String {
    match &field.kind {
        FieldKind::Value(_) => format!("out.push({}, &{it})", label(field)),
        FieldKind::Record(id) => format!("{}::by_view({it}, out)", model.records[*id].name),
        FieldKind::List(length, item) => {
            let (count, each) = match length {
                Length::Optional => ("items.is_some().into()", "if let Some(item) = items"),
                _ => ("items.len()", "for item in items"),
            };
            let (label, item) = (count_label(*length), by_view(model, item, "item"));
            format!("let items = {it}; out.count({label}, {count}); {each} {{ {item} }}")
        }
    }
}

fn by_columns(model: &Model, field: &Field, it: &str) -> String {
    match &field.kind {
        FieldKind::Value(leaf) if leaf.kind == Kind::Text => {
            format!("out.texts({}, {it})", label(field))
        }
        FieldKind::Value(_) => format!("out.numbers({}, {it})", label(field)),
        FieldKind::Record(id) => format!("{}::by_columns({it}, out)", model.records[*id].name),
        FieldKind::List(length, item) => {
            let (label, item) = (count_label(*length), by_columns(model, item, "item"));
            format!("out.list({label}, {it}, |item, out| {item})")
        }
    }
}

/// A value's descriptor as a number.
fn label(field: &Field) -> String {
    match field.kind {
        FieldKind::Value(leaf) if leaf.role == Role::NewReference => "NEW_REFERENCE".to_owned(),
        _ => field.descriptor.to_string().trim_start_matches('0').to_owned(),
    }
}

fn count_label(length: Length) -> &'static str {
    match length {
        Length::Fixed(_) | Length::Derived => "None",
        Length::Optional => "Some(31000)",
        Length::Delayed(255) => "Some(31001)",
        Length::Delayed(_) => "Some(31002)",
        Length::Repeated(255) => "Some(31011)",
        Length::Repeated(_) => "Some(31012)",
    }
}
