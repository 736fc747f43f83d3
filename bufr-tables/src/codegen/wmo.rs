//! The build script of `bufr-typed` itself.

use super::build::{model_of, report, write_output};
use super::writer::Writer;
use crate::model::Model;
use crate::{Descriptor, Diagnostics, Tables, check};

/// Writes the types of the bundled sequences in `categories`, or else of all the bundled tables.
pub fn run_for_bufr_typed(categories: Option<&[u8]>) {
    let tables = Tables::bundled();
    let model = match categories {
        Some([]) => Model::default(),
        _ => report(model(&tables, categories)),
    };
    let (mut sequences, mut codes) = (Writer::default(), Writer::default());
    super::emit_records(&tables, &model, false, &mut sequences);
    super::emit_codes(&tables, &model, &mut codes);
    write_output("sequences.rs", &sequences.finish());
    write_output("codes.rs", &codes.finish());
}

fn model(tables: &Tables, categories: Option<&[u8]>) -> Result<(Model, Diagnostics), Diagnostics> {
    let mut diagnostics = Tables::bundled_diagnostics();
    let is_wanted = |sequence: &Descriptor| categories.is_none_or(|it| it.contains(&sequence.x()));
    let wanted = || tables.sequences().map(|it| it.descriptor).filter(is_wanted);
    if diagnostics.has_errors() {
        diagnostics.extend(check::sequences(tables, wanted()));
    }
    let warnings = diagnostics.into_result()?;
    let mut modeller = model_of(tables, wanted())?;
    if categories.is_none() {
        tables.elements().for_each(|element| modeller.code_table(element.descriptor));
    }
    Ok((modeller.finish(), warnings))
}
