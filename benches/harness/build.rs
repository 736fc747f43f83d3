//! Generates the workloads' types, and for each the code that names every one of its fields.

use std::fmt::Write as _;

use bufr_runtime::layout::Repr;
use bufr_tables::Build;
use bufr_tables::model::{Field, FieldKind, Length, Model, is_bare};

const SEQUENCES: [u32; 7] = [310077, 340017, 340008, 340001, 312061, 309057, 307080];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let build = Build::new().select(SEQUENCES);
    let model = build.generate()?.model;
    let mut source = String::new();
    for record in &model.records {
        let each = |line: &dyn Fn(&Field) -> String| -> String {
            record.fields.iter().map(|field| line(field) + "\n").collect()
        };
        write!(
            source,
            "impl Fields for {} {{
            #[inline(always)] fn read_view(it: Self::View<'_>, to: &mut impl Consumer) {{\n{}}}
            #[inline] fn read_columns(it: Self::Columns<Reading<'_>>, to: &mut impl Consumer) {{\n{}}}
            #[inline] fn write_columns<'d>(it: Self::Columns<Writing<'_, 'd>>, from: &mut Supply<'d>) {{\n{}}}
            }}\n",
            record.name,
            each(&|field| view(&model, field, &format!("it.{}()", field.name))),
            each(&|field| columns(&model, field, &format!("it.{}()", field.name))),
            each(&|field| write(&model, field, &format!("it.{}()", field.name))),
        )?;
    }
    std::fs::write(std::env::var("OUT_DIR")? + "/fields.rs", source)?;
    build.run();
    Ok(())
}

fn view(model: &Model, field: &Field, it: &str) -> String {
    match &field.kind {
        FieldKind::Value(leaf) if leaf.repr() == Repr::Text => format!("to.text({it});"),
        FieldKind::Value(leaf) if is_bare(leaf) => format!("to.number(Some({it}));"),
        FieldKind::Value(_) => format!("to.number({it});"),
        FieldKind::Record(id) => format!("{}::read_view({it}, to);", model.records[*id].name),
        FieldKind::List(length, item) => {
            let count = match length {
                Length::Fixed(_) => "",
                _ => "to.number(Some(list.iter().len() as u32));",
            };
            format!("let list = {it}; {count} for item in list {{ {} }}", view(model, item, "item"))
        }
    }
}

fn columns(model: &Model, field: &Field, it: &str) -> String {
    match &field.kind {
        FieldKind::Value(leaf) if leaf.repr() == Repr::Text => format!("to.text_column({it});"),
        FieldKind::Value(_) => format!("to.column({it});"),
        FieldKind::Record(id) => format!("{}::read_columns({it}, to);", model.records[*id].name),
        FieldKind::List(length, item) => format!(
            "let list = {it}; to.list(&list, {}); for item in list.iter() {{ {} }}",
            !matches!(length, Length::Fixed(_)),
            columns(model, item, "item"),
        ),
    }
}

fn write(model: &Model, field: &Field, it: &str) -> String {
    match &field.kind {
        FieldKind::Value(leaf) if leaf.repr() == Repr::Text => format!("{it}.set(from.texts());"),
        FieldKind::Value(_) => format!("{it}.pack(from.numbers());"),
        FieldKind::Record(id) => format!("{}::write_columns({it}, from);", model.records[*id].name),
        FieldKind::List(_, item) => {
            format!("for item in {it}.items(from.count()) {{ {} }}", write(model, item, "item"))
        }
    }
}
