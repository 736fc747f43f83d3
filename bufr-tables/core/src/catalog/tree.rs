//! Many tables from one source, which are chosen per message: a tree of ecCodes definitions, or a
//! folder of OPERA's local tables.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::{TableSource, UserLayer};
use crate::bundled::LocalKey;
use crate::read::{SetName, list, name_of, read_folder};
use crate::tables::Entry;
use crate::{Diagnostic, Diagnostics, Layer, Origin, Severity, Tables};

#[derive(Debug)]
pub(super) struct TableTree {
    amends: bool,
    centre: Option<u16>,
    /// By master table and version.
    masters: BTreeMap<(u8, u8), Master>,
    locals: BTreeMap<LocalKey, Arc<Layer>>,
}

/// Read when first needed: a whole tree has some 20,000 files of these.
#[derive(Debug)]
struct Master {
    folder: PathBuf,
    contents: OnceLock<(Arc<Layer>, Option<Diagnostic>)>,
}

/// The folders in `folder`, by name.
fn folders(folder: &Path) -> impl Iterator<Item = (String, PathBuf)> + use<> {
    let entries = list(folder).unwrap_or_default().into_iter();
    entries.filter(|path| path.is_dir()).map(|path| (name_of(&path), path))
}

fn numbered(folder: &Path) -> impl Iterator<Item = (u8, PathBuf)> + use<> {
    folders(folder).filter_map(|(name, path)| Some((name.parse().ok()?, path)))
}

fn has_tables(folder: &Path) -> bool {
    ["element.table", "sequence.def", "codetables"].iter().any(|name| folder.join(name).exists())
}

impl TableTree {
    /// Reads the ecCodes tree, if the source is one: `definitions`, or `bufr` or `tables` in that.
    pub fn read(source: &TableSource, diagnostics: &mut Diagnostics) -> Self {
        let (amends, centre) = (source.amends, source.centre);
        let mut tree = Self { amends, centre, masters: BTreeMap::new(), locals: BTreeMap::new() };
        let roots = ["definitions/bufr/tables", "bufr/tables", "tables", ""];
        for (master_table, path) in roots.iter().flat_map(|root| numbered(&source.path.join(root)))
        {
            for (version, folder) in
                numbered(&path.join("wmo")).filter(|(_, path)| has_tables(path))
            {
                let master = Master { folder, contents: OnceLock::new() };
                tree.masters.insert((master_table, version), master);
            }
            for (version, path) in folders(&path.join("local")) {
                for (centre, path) in folders(&path) {
                    for (sub_centre, path) in folders(&path).filter(|(_, path)| has_tables(path)) {
                        let Some(key) =
                            LocalKey::parse(master_table, &centre, &version, &sub_centre)
                        else {
                            let origin = Origin::of_path(&path.to_string_lossy());
                            let warning = Diagnostic::warning(&origin, "the folder is not read");
                            diagnostics
                                .push(warning.with_hint("name it local/VERSION/CENTRE/SUBCENTRE"));
                            continue;
                        };
                        tree.locals.insert(key, Arc::new(read_local(&path, diagnostics)));
                    }
                }
            }
        }
        tree
    }

    pub fn add_opera_set(&mut self, SetName { centre, version }: SetName, layer: Layer) {
        let layer = Arc::new(layer);
        // The number is Section 1's two octets, which editions 3 and 4 divide differently.
        for (centre, sub_centre) in [(centre, 0), (centre % 256, centre / 256)] {
            let key =
                LocalKey { master_table: 0, centre, master_version: None, version, sub_centre };
            self.locals.insert(key, layer.clone());
        }
    }

    pub fn is_empty(&self) -> bool {
        self.masters.is_empty() && self.locals.is_empty()
    }

    pub fn serves(&self, centre: u16) -> bool {
        self.centre.is_none_or(|only| only == centre)
    }

    pub fn versions(&self, master_table: u8) -> impl Iterator<Item = u8> {
        self.masters.range((master_table, 0)..=(master_table, u8::MAX)).map(|(key, _)| key.1)
    }

    pub fn local(&self, key: LocalKey) -> Option<Arc<Layer>> {
        self.locals.get(&key).cloned()
    }

    pub fn locals(&self) -> impl Iterator<Item = (LocalKey, Arc<Layer>)> {
        self.locals.iter().map(|(&key, layer)| (key, layer.clone()))
    }

    pub fn sole_local(&self) -> Option<UserLayer> {
        let (key, layer) = self.locals.last_key_value()?;
        self.locals.values().all(|other| Arc::ptr_eq(other, layer)).then_some(())?;
        let (layer, centre) = (layer.clone(), Some(key.centre));
        Some(UserLayer { layer, restated: Arc::default(), centre, amends: self.amends })
    }

    /// Puts this tree's copy of a master version over `below`, the bundled or an earlier copy.
    pub fn master(
        &self,
        master_table: u8,
        version: u8,
        below: Option<Tables>,
        warnings: &mut Vec<String>,
    ) -> Option<Tables> {
        let Some(Master { folder, contents }) = self.masters.get(&(master_table, version)) else {
            return below;
        };
        let (layer, fault) = contents.get_or_init(|| {
            let contents = read_folder(folder);
            let fault = contents.diagnostics.into_iter().find(affects_decoding);
            (Arc::new(contents.layer), fault)
        });
        if let Some(Diagnostic { origin, message, .. }) = fault {
            let message = crate::text::printable(message);
            warnings.push(format!("a row is left out at {origin}: {message}"));
        }
        let Some(below) = below.clone().filter(|_| !self.amends) else {
            return Some(below.unwrap_or_default().with(layer.clone()));
        };
        if let Some(origin) = changed(&layer.elements, &below).or(changed(&layer.sequences, &below))
        {
            warnings
                .push(format!("{origin} differs from WMO's entry, and is used only with `amend`"));
        }
        Some(below.with_restated(layer.clone(), false))
    }
}

/// ecCodes' own code tables have repeated figures and stray lines, which cost only a meaning.
fn affects_decoding(diagnostic: &Diagnostic) -> bool {
    let folder = Path::new(&*diagnostic.origin.file).parent();
    diagnostic.severity == Severity::Error
        && !folder.is_some_and(|path| path.ends_with("codetables"))
}

fn read_local(folder: &Path, diagnostics: &mut Diagnostics) -> Layer {
    let contents = read_folder(folder);
    for mut diagnostic in contents.diagnostics {
        if !affects_decoding(&diagnostic) {
            diagnostic.severity = Severity::Warning;
        }
        diagnostics.push(diagnostic);
    }
    contents.layer
}

/// Where the first entry is that `below` defines otherwise.
fn changed<'a, K, T: Entry>(entries: &'a BTreeMap<K, T>, below: &Tables) -> Option<&'a Origin> {
    let is_changed =
        |entry: &&T| entry.counterpart(below).is_some_and(|old| !old.is_same_on_wire(entry));
    entries.values().find(is_changed)?.origin()
}
