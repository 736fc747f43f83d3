//! Loading a user's tables.

use std::path::PathBuf;
use std::sync::Arc;

use super::tree::TableTree;
use super::{Catalog, merge};
use crate::Diagnostics;
use crate::kinds::{self, KindRow};
use crate::read::read_folder;

/// A folder of tables, and how they are to be used. [`Catalog::load`] reads it.
///
/// The folder holds CSV files with WMO's columns, under any names, or ecCodes' `element.table`,
/// `sequence.def` and `codetables`. It may also be the root of an ecCodes definitions tree, whose
/// master versions and local tables then serve the messages that declare them, or a single file.
/// Tables as a proposal prints them are read too and, with the feature `xlsx`, workbooks.
/// OPERA's `localtabb_CENTRE_VERSION.csv` and `localtabd_…` likewise serve the messages that declare
/// that centre and local version.
///
/// ```
/// use bufr_tables::{Catalog, Descriptor, TableId, TableSource};
///
/// let folder = tempfile::tempdir()?;
/// std::fs::write(
///     folder.path().join("elements.csv"),
///     "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n\
///      012201,Road temperature,K,1,0,12\n",
/// )?;
///
/// let mut catalog = Catalog::new();
/// let warnings = catalog.load(&TableSource::add(folder.path()).for_centre(74))?;
/// assert!(warnings.is_empty());
///
/// let tables = catalog.select(TableId::new(44).with_local(74, 0, 1)).tables;
/// assert_eq!(tables.element(Descriptor::new(0, 12, 201)).unwrap().name, "Road temperature");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TableSource {
    pub(super) path: PathBuf,
    #[doc(hidden)]
    pub amends: bool,
    #[doc(hidden)]
    pub centre: Option<u16>,
}

impl TableSource {
    /// Tables that add entries, and may not change WMO's.
    ///
    /// A row that repeats WMO's on the wire is no change. A code table may gain figures that WMO's
    /// leaves reserved or does not list.
    pub fn add(folder: impl Into<PathBuf>) -> Self {
        Self { path: folder.into(), amends: false, centre: None }
    }

    /// Tables that may also replace WMO's entries, in every master version.
    pub fn amend(folder: impl Into<PathBuf>) -> Self {
        Self { amends: true, ..Self::add(folder) }
    }

    /// Limits the tables to the messages of one originating centre.
    #[must_use]
    pub fn for_centre(self, centre: u16) -> Self {
        Self { centre: Some(centre), ..self }
    }

    /// The folder.
    pub fn path(&self) -> &std::path::Path {
        &self.path
    }
}

impl Catalog {
    /// Reads a user's tables, which from now on go over those already here, and gives any warnings.
    ///
    /// # Errors
    ///
    /// Every fault found, if any is an error. The catalog is then as it was.
    pub fn load(&mut self, source: &TableSource) -> Result<Diagnostics, Diagnostics> {
        let mut loaded = self.clone();
        let warnings = loaded.load_despite_errors(source).into_result()?;
        *self = loaded;
        Ok(warnings)
    }

    /// As [`Catalog::load`], but keeps whatever could be read, so that further checks can report
    /// in the same run. [`crate::Tables::is_faulty`] tells them which entries are already reported.
    #[doc(hidden)]
    pub fn load_despite_errors(&mut self, source: &TableSource) -> Diagnostics {
        let mut diagnostics = Diagnostics::default();
        let mut paths = vec![source.path.clone()];
        let mut tree = TableTree::read(source, &mut diagnostics);
        let mut contents = read_folder(&source.path);

        // CSV files may stand beside a tree; otherwise its root holds nothing of interest.
        if tree.is_empty() || !contents.files.is_empty() {
            diagnostics.extend(contents.diagnostics);
            paths.extend(contents.files);
            let scope = [None, source.centre];
            let earlier = self.user.layers.iter().filter(|layer| scope.contains(&layer.centre));
            let below = earlier.fold(self.base(), |tables, layer| layer.onto(tables));
            for element in contents.inline_elements {
                element.apply(&mut contents.layer, &below, source.amends, &mut diagnostics);
            }
            let layer =
                merge::merge(contents.layer, source, &below, self.base_version, &mut diagnostics);
            let (new, tables) = (layer.layer.clone(), layer.onto(below));
            Arc::make_mut(&mut self.user).layers.push(layer);
            let is_new = |row: &KindRow| new.kinds.iter().any(|it| it.origin == row.origin);
            for kind in self.own_kinds() {
                diagnostics.extend(kinds::check(&kind, &tables, &is_new));
            }
        }
        for (name, layer) in contents.local_sets {
            tree.add_opera_set(name, layer);
        }
        let user = Arc::make_mut(&mut self.user);
        user.trees.extend((!tree.is_empty()).then(|| Arc::new(tree)));
        user.paths.extend(paths);
        diagnostics.sort();
        diagnostics
    }
}
