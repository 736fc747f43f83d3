//! Emits, for every generated type, code that reads each of its fields by name in three ways.

use std::fmt::Write as _;
use std::path::PathBuf;
use std::{env, fs};

use bufr_runtime::layout::{Kind, Role};
use bufr_tables::model::{Field, FieldKind, Length, Model, Modeller, RecordType};
use bufr_tables::{Descriptor, Tables};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let categories = categories();
    let is_wanted = |it: &Descriptor| categories.as_ref().is_none_or(|all| all.contains(&it.x()));
    let tables = Tables::bundled();
    let wanted: Vec<_> = tables.sequences().map(|it| it.descriptor).filter(is_wanted).collect();
    let mut modeller = Modeller::new(&tables);
    for &sequence in &wanted {
        modeller.sequence(sequence).expect("the bundled sequences resolve");
    }
    let model = modeller.finish();

    let mut source = format!("pub const IS_COMPLETE: bool = {};\n", categories.is_none());
    let types: String = wanted.iter().map(|it| format!("Type::of::<D{it}>(),\n")).collect();
    let _ = writeln!(source, "pub static TYPES: &[Type] = &[\n{types}];");
    for code in model.codes.values() {
        let _ = writeln!(source, "figure!(codes::{});", code.name);
    }
    model.records.iter().for_each(|record| source.push_str(&flatten(&model, record)));
    let path = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it")).join("flatten.rs");
    fs::write(path, source).expect("OUT_DIR is writable");
}

/// None for all of them.
fn categories() -> Option<Vec<u8>> {
    if env::var_os("CARGO_FEATURE_ALL_SEQUENCES").is_some() {
        return None;
    }
    println!("cargo::rerun-if-env-changed=BUFR_CATEGORIES");
    let list = env::var("BUFR_CATEGORIES").unwrap_or_default();
    Some(list.split_terminator(',').map(|it| it.parse().expect("a list such as 01,07")).collect())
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
