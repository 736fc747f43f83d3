//! Every mistake in the user's tables, as a build script would find them.

use std::path::PathBuf;

use bufr_tables::{Build, Layer, TableSource};

use crate::{Context, Error};

/// How many entries and warnings there are in tables that have no errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checked {
    /// The entries of Table D.
    pub sequences: usize,
    /// The entries of Table B.
    pub elements: usize,
    /// The code and flag tables.
    pub code_tables: usize,
    /// The warnings, which the observer has been given.
    pub warnings: usize,
}

/// Checks the tables of the settings, and then `folders`, which add to WMO's.
///
/// # Errors
///
/// If there are no tables, or they have errors.
pub fn check(context: &Context, folders: &[PathBuf]) -> Result<Checked, Error> {
    let mut sources = context.settings.tables.clone();
    for folder in folders {
        let is_it = |path| path == folder || same_file::is_same_file(path, folder).unwrap_or(false);
        if !sources.iter().map(TableSource::path).any(is_it) {
            sources.push(TableSource::add(folder));
        }
    }
    if sources.is_empty() {
        return Err(Error::Usage("name a folder to check: DIR, or --amend DIR".into()));
    }
    let build = sources.into_iter().fold(super::build(context), Build::source);
    let generated = build.generate().map_err(Error::Tables)?;
    context.observer.table_diagnostics(&generated.warnings);

    let layers = generated.catalog.user_layers();
    let count = |of: fn(&Layer) -> usize| {
        layers.iter().map(|user| of(&user.layer) + of(&user.restated)).sum()
    };
    Ok(Checked {
        sequences: count(|layer| layer.sequences.len()),
        elements: count(|layer| layer.elements.len()),
        code_tables: count(|layer| layer.code_tables.len()),
        warnings: generated.warnings.len(),
    })
}
