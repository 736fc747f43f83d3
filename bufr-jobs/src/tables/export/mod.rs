//! Tables as ecCodes definitions, as a proposal in Markdown, or as WMO's CSV.

mod eccodes;
mod markdown;

use std::collections::BTreeSet;
use std::path::Path;

use bufr_tables::{Catalog, Descriptor, Layer, Tables, check};

use crate::output::folder::write_files;
use crate::{Context, Diagnostic, Error, Input, Location, lookup};

/// Which messages ecCodes is to read with the definitions. The defaults are those of a sample.
#[derive(Clone, Copy, Debug, Default)]
pub struct LocalTables {
    /// The originating centre.
    pub centre: Option<u16>,
    /// The originating sub-centre.
    pub sub_centre: u16,
    /// The local table version.
    pub version: Option<u8>,
}

/// Entries that have been chosen and checked, ready to be written in any form.
#[derive(Debug)]
pub struct Export<'a> {
    context: &'a Context,
    catalog: Catalog,
    tables: Tables,
    layer: Layer,
}

impl<'a> Export<'a> {
    /// These sequences and elements with the user's entries that they use; if none, all the user's.
    ///
    /// # Errors
    ///
    /// If that is nothing, or an entry is unknown or has errors.
    pub fn new(context: &'a Context, descriptors: &[Descriptor]) -> Result<Self, Error> {
        if descriptors.is_empty() && context.settings.tables.is_empty() {
            let cause = "name what to export: --tables DIR, --amend DIR, or descriptors";
            return Err(Error::Usage(cause.into()));
        }
        let catalog = context.catalog()?;
        let tables = super::chosen_tables(context, &catalog, descriptors);
        let layer = chosen(&catalog, &tables, descriptors)?;
        let errors = check::sequences(&tables, layer.sequences.keys().copied());
        if errors.has_errors() {
            return Err(Error::Tables(errors));
        }
        Ok(Self { context, catalog, tables, layer })
    }

    /// The files of the user's tables, which an export must not be written over.
    pub fn table_files(&self) -> Vec<Input> {
        self.catalog.paths_read().iter().map(Input::path).collect()
    }

    /// The tables of a proposal to WMO.
    pub fn markdown(&self) -> String {
        markdown::proposal(&self.tables, &self.layer)
    }

    /// Writes files in WMO's columns, and gives their number.
    ///
    /// # Errors
    ///
    /// If the tables are read from `folder` or, without `force`, a file there would be replaced.
    pub fn write_csv(&self, folder: &Path, force: bool) -> Result<usize, Error> {
        let mut sources = self.context.settings.tables.iter();
        if sources.any(|it| same_file::is_same_file(it.path(), folder).unwrap_or(false)) {
            let cause = "-o is a folder that the tables are read from; name another";
            return Err(Error::Usage(cause.into()));
        }
        let files =
            Vec::from_iter(self.layer.to_csv().into_iter().map(|(name, text)| (name.into(), text)));
        write_files(folder, &files, eccodes::MARK, force).map(|()| files.len())
    }

    /// Writes a tree for `ECCODES_EXTRA_DEFINITION_PATH`, and gives the number of its files.
    ///
    /// # Errors
    ///
    /// If, without `force`, a file would be replaced that no export wrote.
    pub fn write_eccodes(
        &self,
        folder: &Path,
        local: LocalTables,
        force: bool,
    ) -> Result<usize, Error> {
        for element in
            self.layer.elements.values().filter(|it| i32::try_from(it.reference).is_err())
        {
            let cause = "ecCodes keeps a reference in 32 bits, and will read this element wrongly";
            self.context
                .report(Diagnostic::warning(cause).at(Location::described(element.descriptor)));
        }
        let settings = &self.context.settings;
        let (centre, version) = lookup::default_local_tables(&self.catalog, settings);
        let (centre, version) = (local.centre.unwrap_or(centre), local.version.unwrap_or(version));
        // ecCodes keeps the local tables for master version 19 apart.
        let prefix = if settings.master_version == Some(19) { "19-" } else { "" };
        let within = format!("bufr/tables/0/local/{prefix}{version}/{centre}/{}", local.sub_centre);
        let files = eccodes::files(&self.tables, &self.layer, Path::new(&within));
        write_files(folder, &files, eccodes::MARK, force).map(|()| files.len())
    }
}

/// The entries to write, as `tables` have them.
fn chosen(catalog: &Catalog, tables: &Tables, wanted: &[Descriptor]) -> Result<Layer, Error> {
    let mut own = BTreeSet::<Descriptor>::new();
    for user in catalog.user_layers() {
        let Layer { elements, sequences, code_tables, .. } = &*user.layer;
        own.extend(elements.keys().chain(sequences.keys()).chain(code_tables.keys()));
    }
    let is_defined = |it| tables.element(it).is_some() || tables.sequence(it).is_some();
    if let Some(&unknown) = wanted.iter().find(|&&it| !is_defined(it)) {
        return Err(lookup::unknown(tables, unknown));
    }
    let mut left = if wanted.is_empty() { Vec::from_iter(own.clone()) } else { wanted.to_vec() };
    let (mut layer, mut seen) = (Layer::default(), BTreeSet::new());
    while let Some(fxy) = left.pop() {
        if !seen.insert(fxy) {
            continue;
        }
        let sequence = tables.sequence(fxy);
        left.extend(sequence.iter().flat_map(|entry| &entry.rows).map(|row| row.descriptor));
        if own.contains(&fxy) || wanted.contains(&fxy) || fxy.is_local() {
            layer.sequences.extend(sequence.map(|entry| (fxy, entry.clone())));
            layer.elements.extend(tables.element(fxy).map(|entry| (fxy, entry.clone())));
            layer.code_tables.extend(tables.code_table(fxy).map(|table| (fxy, table.clone())));
            layer.names.extend(tables.names(fxy).cloned());
        }
    }
    if layer.elements.is_empty() && layer.sequences.is_empty() {
        return Err(Error::Failed(
            "the tables add nothing to WMO's, so there is nothing to export".into(),
        ));
    }
    Ok(layer)
}
