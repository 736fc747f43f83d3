//! From a model to Rust source.
//!
//! The source is written as text: the model has settled every name and number, so there is
//! nothing to parse, and a user's build is spared compiling and running a Rust parser.

mod code;
mod docs;
mod record;
mod types;
mod writer;

use self::record::RecordEmitter;
use self::types::Spelling;
use self::writer::Writer;
use crate::model::{Model, RecordId};
use crate::{Layer, Tables};

/// What a set of generated types takes with it, so that any decoder can read them.
#[derive(Debug, Default)]
pub struct Carried {
    /// The rows of Tables B and D that the types were generated from.
    pub compiled: Layer,
    /// The user's own entries, each with the centre that they are limited to.
    pub own: Vec<(std::sync::Arc<Layer>, Option<u16>)>,
}

/// The items for `records`, to stand in a module that has `codes` and
/// `bufr_typed::__private::*` in scope, and `TABLES` if they carry their tables.
pub fn records(tables: &Tables, model: &Model, records: &[RecordId], carries_tables: bool) -> String {
    let mut out = Writer::default();
    emit_records(tables, model, records, carries_tables, &mut out);
    out.finish()
}

/// The items for the code and flag tables, to stand in a module with `bufr_typed::__private::*`.
pub fn codes(tables: &Tables, model: &Model) -> String {
    let mut out = Writer::default();
    emit_codes(tables, model, &mut out);
    out.finish()
}

/// Every type of `model` with its tables, as the contents of a module that needs nothing else.
pub fn module(tables: &Tables, model: &Model, carried: &Carried) -> String {
    let mut out = Writer::default();
    out.line("use ::bufr_typed::__private::*;");
    let all: Vec<_> = (0..model.records.len()).collect();
    emit_records(tables, model, &all, true, &mut out);
    out.gap();
    out.doc("The code and flag tables of these sequences.");
    out.block("pub mod codes", |out| {
        out.line("use ::bufr_typed::__private::*;");
        emit_codes(tables, model, out);
    });
    out.gap();
    out.between("static TABLES: CarriedTables = CarriedTables::new(", ");", |out| {
        emit_layer(&carried.compiled, out);
        out.between("&[", "],", |out| {
            for (layer, centre) in &carried.own {
                out.between("(", "),", |out| {
                    emit_layer(layer, out);
                    out.line(&format!("{centre:?},"));
                });
            }
        });
    });
    out.finish()
}

fn emit_records(tables: &Tables, model: &Model, records: &[RecordId], carries_tables: bool, out: &mut Writer) {
    let sizes = Spelling::sizes(model);
    let emitter = RecordEmitter { tables, spelling: Spelling { model, sizes: &sizes }, carries_tables };
    for &id in records {
        emitter.emit(&model.records[id], out);
    }
}

fn emit_codes(tables: &Tables, model: &Model, out: &mut Writer) {
    for (&descriptor, code) in &model.codes {
        if let Some(element) = tables.element(descriptor) {
            code::emit(tables, element, code, out);
        }
    }
}

fn emit_layer(layer: &Layer, out: &mut Writer) {
    out.between("&[", "],", |out| {
        for (name, text) in layer.to_csv() {
            out.between(&format!("({name:?}, concat!("), ")),", |out| {
                text.split_inclusive('\n').for_each(|line| out.line(&format!("{line:?},")));
            });
        }
    });
}
