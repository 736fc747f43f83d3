//! From a model to Rust.
//!
//! The emitters (`record`, `code`, `embed_tables`) give tokens. A macro returns those as they
//! are, and a build script turns them into text with `format`.

mod attributes;
mod build;
mod cargo;
mod code;
mod docs;
mod embed_tables;
mod field;
mod format;
pub mod kinds;
mod module;
mod record;
mod reuse;
pub mod sources;
mod tokens;
mod wmo;

pub use self::build::{Build, Generated};
use self::field::FieldEmitter;
pub use self::module::Module;
pub use self::wmo::run_for_bufr_typed;
use crate::Catalog;
use crate::model::{Field, Model};

/// The source of a [`Module`], all of it formatted.
pub fn module(catalog: &Catalog, model: &Model) -> String {
    Module::new(catalog, model).to_formatted_text()
}

/// Spells the type that a field of `model` has in its struct.
pub fn field_types(model: &Model) -> impl Fn(&Field) -> String {
    let fields = FieldEmitter::new(model);
    move |field| fields.owned_type(field).to_string().replace(' ', "").replace(';', "; ")
}
