//! The build script of `bufr-typed` itself.

use super::build::model_of;
use super::cargo::{exit_with, warn, write_output};
use super::format::{HEADER, pretty};
use super::kinds;
use super::module::{Options, Types, affordable_formatting};
use crate::model::Model;
use crate::{Catalog, Descriptor, Diagnostics, Tables, bundled, check};

/// Writes the structs of the bundled kinds, and the types of the sequences in `categories`, or else of all the bundled tables.
pub fn run_for_bufr_typed(categories: Option<&[u8]>) {
    write_kinds()
        .and_then(|()| write_types(categories))
        .unwrap_or_else(|errors| exit_with(&errors));
}

fn write_kinds() -> Result<(), Diagnostics> {
    let (all, mut diagnostics) = (Catalog::new().kinds(), bundled::kind_rows().1);
    all.iter()
        .for_each(|it| diagnostics.extend(crate::kinds::check(it, &Tables::bundled(), &|_| true)));
    warn(&diagnostics.into_result()?);
    let structs = all.iter().map(|kind| kinds::emit(kind, false)).collect();
    write_output("kinds.rs", &format!("{HEADER}{}", pretty(structs)))
}

fn write_types(categories: Option<&[u8]>) -> Result<(), Diagnostics> {
    let (tables, options) = (Tables::for_types(), Options::default());
    let mut diagnostics = Tables::bundled_diagnostics();
    if diagnostics.has_errors() {
        diagnostics.extend(check::sequences(&tables, sequences_in(&tables, categories)));
    }
    warn(&diagnostics.into_result()?);
    let model = model(&tables, categories)?;
    let (types, formatted) = (Types::new(&tables, &model, &options), affordable_formatting(&model));
    write_output("sequences.rs", &format!("{HEADER}{}", types.records_text(formatted)))?;
    write_output("codes.rs", &format!("{HEADER}{}", types.codes_text(formatted)))
}

/// The types that `bufr-typed` has with these categories, or else with `all-sequences`.
pub(super) fn model(tables: &Tables, categories: Option<&[u8]>) -> Result<Model, Diagnostics> {
    let mut modeller = model_of(tables, sequences_in(tables, categories))?;
    if categories.is_none() {
        tables.elements().for_each(|element| modeller.code_table(element.descriptor));
    }
    Ok(modeller.finish())
}

fn sequences_in(tables: &Tables, categories: Option<&[u8]>) -> Vec<Descriptor> {
    let is_wanted = |sequence: &Descriptor| categories.is_none_or(|it| it.contains(&sequence.x()));
    tables.sequences().map(|it| it.descriptor).filter(is_wanted).collect()
}
