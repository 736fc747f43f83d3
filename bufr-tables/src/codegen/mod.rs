//! From a model to Rust source.
//!
//! The source is written as text: the model has settled every name and number, so there is
//! nothing to parse, and a user's build is spared compiling and running a Rust parser.

mod build;
mod carry;
mod code;
mod docs;
mod record;
pub mod sources;
mod types;
mod wmo;
mod writer;

pub use self::build::{Build, Generated};
use self::record::RecordEmitter;
use self::types::Spelling;
pub use self::wmo::run_for_bufr_typed;
use self::writer::Writer;
use crate::model::{Field, Model, RecordSource};
use crate::{Catalog, Tables};

/// Every type of `model` with its tables, as the contents of a module that needs nothing else.
/// The model must be of `catalog.build_tables()`.
pub fn module(catalog: &Catalog, model: &Model) -> String {
    let tables = &catalog.build_tables();
    let mut out = Writer::default();
    out.line("use ::bufr_typed::__private::*;");
    emit_records(tables, model, true, &mut out);
    out.gap();
    out.doc("The code and flag tables of these sequences.");
    out.block("pub mod codes", |out| {
        out.line("use ::bufr_typed::__private::*;");
        emit_codes(tables, model, out);
    });
    let roots = model.records.iter().flat_map(|record| match &record.source {
        RecordSource::Sequence(descriptor) => std::slice::from_ref(descriptor),
        RecordSource::Template(descriptors) => descriptors,
        RecordSource::Item { .. } | RecordSource::Altered { .. } => &[],
    });
    carry::emit(catalog, &roots.copied().collect::<Vec<_>>(), &mut out);
    out.finish()
}

/// Spells the type that a field of `model` has in its struct.
pub fn field_types(model: &Model) -> impl Fn(&Field) -> String {
    let sizes = Spelling::sizes(model);
    move |field| Spelling { model, sizes: &sizes }.owned_type(field)
}

fn emit_records(tables: &Tables, model: &Model, carries_tables: bool, out: &mut Writer) {
    let sizes = Spelling::sizes(model);
    let emitter =
        RecordEmitter { tables, spelling: Spelling { model, sizes: &sizes }, carries_tables };
    for record in &model.records {
        emitter.emit(record, out);
    }
}

fn emit_codes(tables: &Tables, model: &Model, out: &mut Writer) {
    for (&descriptor, code) in &model.codes {
        if let Some(element) = tables.element(descriptor) {
            code::emit(tables, element, code, out);
        }
    }
}
