//! Chooses the tables for each message.

mod code_faults;
#[doc(hidden)]
pub mod compiled;
mod explain;
pub mod later;
mod merge;
mod merge_codes;
mod source;
mod tree;

use std::path::PathBuf;
use std::sync::Arc;

pub use self::source::TableSource;
use self::tree::TableTree;
use crate::bundled::{self, BASE_VERSION, Folder, LocalKey};
use crate::sorting;
use crate::tables::Part;
use crate::{Layer, Tables};

/// What Section 1 of a message says about its tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TableId {
    /// The master table: 0 for meteorology, 10 for oceanography.
    pub master_table: u8,
    /// The version of the master table.
    pub master_version: u8,
    /// The originating centre.
    pub centre: u16,
    /// The originating sub-centre.
    pub sub_centre: u16,
    /// The version of the centre's local tables.
    pub local_version: u8,
}

impl TableId {
    /// A version of master table 0, from no particular centre.
    pub const fn new(master_version: u8) -> Self {
        Self { master_table: 0, master_version, centre: u16::MAX, sub_centre: 0, local_version: 0 }
    }

    /// The same master table, with a centre's local tables.
    pub const fn with_local(self, centre: u16, sub_centre: u16, local_version: u8) -> Self {
        Self { centre, sub_centre, local_version, ..self }
    }
}

/// The version of [`Tables::bundled`].
impl Default for TableId {
    fn default() -> Self {
        Self::new(BASE_VERSION)
    }
}

/// The tables that [`Catalog::select`] chose.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selection {
    /// The master table, with the local tables and the user's on top.
    pub tables: Tables,
    /// The master version used.
    pub master_version: u8,
    /// Whether the centre's local tables of that local version were found.
    pub has_local: bool,
    /// In one line, why these may not be the tables that the message was written with.
    pub warning: Option<String>,
}

/// The entries that one [`TableSource`] brought.
#[doc(hidden)]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UserLayer {
    /// The entries that are new, or that replace others.
    pub layer: Arc<Layer>,
    /// The entries that only repeat WMO's. They serve where a master version lacks them.
    pub restated: Arc<Layer>,
    /// The one centre whose messages they apply to.
    pub centre: Option<u16>,
    /// Whether the source may change WMO's entries, and so the wording of restated ones.
    pub amends: bool,
}

impl UserLayer {
    fn onto(&self, tables: Tables) -> Tables {
        tables.with_restated(self.restated.clone(), self.amends).with(self.layer.clone())
    }
}

/// Every table known to a program: WMO's master versions, centres' local tables and the user's own.
///
/// Cloning is cheap, and a bundled table is read only when a message first needs it.
///
/// ```
/// use bufr_tables::{Catalog, Descriptor, TableId};
///
/// let catalog = Catalog::new();
/// let radiation = Descriptor::new(0, 14, 2);
/// let width = |version| catalog.select(TableId::new(version)).tables.element(radiation).unwrap().width;
/// assert_eq!((width(13), width(14)), (12, 17));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    user: Arc<UserTables>,
    master_version: Option<u8>,
    local_tables: Option<(u16, u8)>,
    /// The version that the user's tables are written against, if not the default.
    base_version: Option<u8>,
}

#[derive(Clone, Debug, Default)]
struct UserTables {
    layers: Vec<UserLayer>,
    trees: Vec<Arc<TableTree>>,
    paths: Vec<PathBuf>,
}

impl Catalog {
    /// The bundled tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// The bundled tables, for tables and types that are written against this master version.
    /// One that is not bundled stands for the nearest later one, or else the newest.
    #[doc(hidden)]
    pub fn based_on(version: Option<u8>) -> Self {
        let base_version = version.map(|it| Self::new().select(TableId::new(it)).master_version);
        Self { base_version, ..Self::default() }
    }

    /// Uses this master version whatever a message declares; `None` goes back to believing it.
    pub fn set_master_version(&mut self, version: Option<u8>) {
        self.master_version = version;
    }

    /// Uses the local tables of this centre and local version whatever a message declares;
    /// `None` goes back to believing it.
    pub fn set_local_tables(&mut self, centre_and_version: Option<(u16, u8)>) {
        self.local_tables = centre_and_version;
    }

    /// The versions of master table 0 that are bundled, in order.
    pub fn bundled_versions() -> impl Iterator<Item = u8> {
        bundled::versions().iter().copied()
    }

    /// The tables for a message.
    ///
    /// A master version that the catalog lacks gives the nearest later one, or else the newest,
    /// with a warning. Local tables are those of the message's centre, sub-centre and local
    /// version, or else of sub-centre 0, and never another centre's.
    pub fn select(&self, declared: TableId) -> Selection {
        let id = self.overridden(declared);
        let mut warnings = Vec::new();
        let (mut tables, master_version) = self.master(id, &mut warnings);
        let mut has_local = false;
        for key in local_candidates(id) {
            let folder = bundled::local(key);
            let loaded = self.trees(id).filter_map(|tree| tree.local(key));
            let loaded: Vec<_> = loaded.collect();
            if folder.is_some() || !loaded.is_empty() {
                tables = folder.into_iter().fold(tables, |it, folder| with_local(it, folder, id));
                tables = loaded.into_iter().fold(tables, Tables::with);
                has_local = true;
                break;
            }
        }
        // A centre's own tables go over those for everyone, in whichever order they came.
        for centre in [None, Some(id.centre)] {
            let layers = self.user.layers.iter().filter(|layer| layer.centre == centre);
            tables = layers.fold(tables, |tables, layer| layer.onto(tables));
        }
        let warning = Some(warnings.join("; ")).filter(|warning| !warning.is_empty());
        Selection { tables, master_version, has_local, warning }
    }

    /// The tables that types are generated from: WMO's under all of [`Catalog::user_layers`].
    #[doc(hidden)]
    pub fn build_tables(&self) -> Tables {
        match self.base_version {
            Some(_) => self.tables_over(self.base().with_type_names()),
            None => self.tables_over(Tables::for_types()),
        }
    }

    /// All of [`Catalog::user_layers`] on top of `base`.
    #[doc(hidden)]
    pub fn tables_over(&self, base: Tables) -> Tables {
        self.user_layers().iter().fold(base, |tables, layer| layer.onto(tables))
    }

    /// The master version that the user's tables are written against, if they name one.
    #[doc(hidden)]
    pub fn base_version(&self) -> Option<u8> {
        self.base_version
    }

    /// What the user's entries are compared with.
    pub(crate) fn base(&self) -> Tables {
        self.base_version.and_then(bundled::master).unwrap_or_else(Tables::bundled)
    }

    /// What a message with these descriptors should declare where no master version was asked
    /// for: that of `id`, or else the first later one that has them.
    #[doc(hidden)]
    pub fn version_to_write(&self, id: TableId, descriptors: &[crate::Descriptor]) -> u8 {
        let is_free = self.master_version.is_none() && id.master_table == 0;
        let needed =
            is_free.then(|| self.select(id).tables.needed_version(descriptors, id.master_version));
        needed.flatten().map_or(id.master_version, |it| it.version)
    }

    /// What each source brought, in the order of loading. An ecCodes tree counts only if it holds
    /// just one set of local tables, as there is no message to choose among several by.
    #[doc(hidden)]
    pub fn user_layers(&self) -> Vec<UserLayer> {
        let trees = self.user.trees.iter().filter_map(|tree| tree.sole_local());
        trees.chain(self.user.layers.iter().cloned()).collect()
    }

    /// Puts entries on top, unchecked, for the messages of one centre or of all.
    #[doc(hidden)]
    pub fn push_layer(&mut self, layer: Arc<Layer>, centre: Option<u16>) {
        let layer = UserLayer { layer, restated: Arc::default(), centre, amends: true };
        Arc::make_mut(&mut self.user).layers.push(layer);
    }

    /// Each source's own path and the table files read from it.
    #[doc(hidden)]
    pub fn paths_read(&self) -> &[PathBuf] {
        &self.user.paths
    }

    fn overridden(&self, mut id: TableId) -> TableId {
        id.master_version = self.master_version.unwrap_or(id.master_version);
        if let Some((centre, version)) = self.local_tables {
            id =
                id.with_local(centre, if centre == id.centre { id.sub_centre } else { 0 }, version);
        }
        id
    }

    fn trees(&self, id: TableId) -> impl Iterator<Item = &TableTree> {
        let all = self.user.trees.iter().map(Arc::as_ref);
        all.filter(move |tree| tree.serves(id.centre))
    }

    /// The bundled and loaded versions of the message's master table, in order.
    fn versions(&self, id: TableId) -> Vec<u8> {
        let loaded = self.trees(id).flat_map(|tree| tree.versions(id.master_table));
        let built_in =
            Self::bundled_versions().filter(|_| bundled::has_master_table(id.master_table));
        let mut versions: Vec<_> = loaded.chain(built_in).collect();
        sorting::sort(&mut versions);
        versions.dedup();
        versions
    }

    fn master(&self, id: TableId, warnings: &mut Vec<String>) -> (Tables, u8) {
        let TableId { master_table, master_version: wanted, .. } = id;
        let versions = self.versions(id);
        let Some(&version) = versions.iter().find(|&&known| known >= wanted).or(versions.last())
        else {
            warnings.push(format!("master table {master_table} is not bundled"));
            return (bundled::common_to_all_master_tables(), wanted);
        };
        if version != wanted {
            warnings.push(format!("master version {wanted} is not known, so {version} is used"));
        }
        let mut tables =
            bundled::master(version).filter(|_| bundled::has_master_table(master_table));
        if tables.is_some() && master_table != 0 {
            warnings.push(format!("WMO has no master table {master_table}, so 0 is used"));
        }
        for tree in self.trees(id) {
            tables = tree.master(master_table, version, tables, warnings);
        }
        (tables.unwrap_or_default(), version)
    }
}

/// The local tables that suit a message, best first.
fn local_candidates(id: TableId) -> [LocalKey; 4] {
    let TableId { master_table, centre, local_version: version, .. } = id;
    let master = Some(id.master_version);
    let choices = [(master, id.sub_centre), (master, 0), (None, id.sub_centre), (None, 0)];
    choices.map(|(master_version, sub_centre)| LocalKey {
        master_table,
        centre,
        master_version,
        version,
        sub_centre,
    })
}

/// Puts bundled local tables over a master version.
///
/// OPERA's first tables are filed under centre 255, which also means "missing" and is what drafts
/// and samples declare. So they replace WMO's entries only in master versions of their own time.
fn with_local(tables: Tables, folder: &'static Folder, id: TableId) -> Tables {
    const LAST_OF_THEIR_TIME: u8 = 11;
    if (id.centre, id.local_version) == (255, 1) && id.master_version > LAST_OF_THEIR_TIME {
        tables.with_restated(Arc::new(folder.layer(Part::Descriptors).clone()), false)
    } else {
        tables.with_bundled(folder)
    }
}
