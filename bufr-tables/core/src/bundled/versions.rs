//! Which bundled folder holds which master version or local tables.

use std::sync::{Arc, LazyLock};

use super::{BASE_VERSION, Folder};
use crate::sorting;
use crate::{Layer, Tables};

/// Names one set of local tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LocalKey {
    pub master_table: u8,
    pub centre: u16,
    /// The one master version that these go with: ECMWF and EUMETSAT gave local version 1
    /// other contents under master version 19.
    pub master_version: Option<u8>,
    pub version: u8,
    pub sub_centre: u16,
}

impl LocalKey {
    /// From the names of folders; `version` is `1` or `19-1`.
    pub fn parse(master_table: u8, centre: &str, version: &str, sub_centre: &str) -> Option<Self> {
        let (master_version, version) = match version.split_once('-') {
            Some((master, local)) => (Some(master.parse().ok()?), local),
            None => (None, version),
        };
        let (centre, sub_centre) = (centre.parse().ok()?, sub_centre.parse().ok()?);
        Some(Self {
            master_table,
            centre,
            master_version,
            version: version.parse().ok()?,
            sub_centre,
        })
    }
}

/// WMO never assigned master table 3; messages that declare it are read as 0, as in ecCodes.
pub(crate) fn has_master_table(master_table: u8) -> bool {
    matches!(master_table, 0 | 3)
}

pub(crate) fn versions() -> &'static [u8] {
    static VERSIONS: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let stored =
            Folder::names().filter_map(|name| name.strip_prefix("versions/")?.parse().ok());
        let mut versions: Vec<u8> = stored.chain([BASE_VERSION]).collect();
        sorting::sort(&mut versions);
        versions
    });
    &VERSIONS
}

/// A version of master table 0.
pub(crate) fn master(version: u8) -> Option<Tables> {
    match version {
        BASE_VERSION => Some(Tables::bundled()),
        _ => Some(Tables::bundled().with_bundled(Folder::named(&format!("versions/{version}"))?)),
    }
}

/// Classes 00 and 31, which describe BUFR itself and are the same in every master table.
pub(crate) fn common_to_all_master_tables() -> Tables {
    let (base, mut layer) = (Tables::bundled(), Layer::default());
    for element in base.elements().filter(|element| matches!(element.descriptor.x(), 0 | 31)) {
        layer.elements.insert(element.descriptor, element.clone());
    }
    Tables::default().with(Arc::new(layer))
}

pub(crate) fn locals() -> &'static [(LocalKey, &'static Folder)] {
    static LOCALS: LazyLock<Vec<(LocalKey, &Folder)>> = LazyLock::new(|| {
        let locals = Folder::names().filter_map(|name| {
            let parts: Vec<_> = name.strip_prefix("local/")?.split('/').collect();
            let &[centre, version, sub_centre] = parts.as_slice() else { return None };
            Some((LocalKey::parse(0, centre, version, sub_centre)?, Folder::named(name)?))
        });
        locals.collect()
    });
    &LOCALS
}

pub(crate) fn local(key: LocalKey) -> Option<&'static Folder> {
    let wanted =
        has_master_table(key.master_table).then_some(LocalKey { master_table: 0, ..key })?;
    locals().iter().find(|(key, _)| *key == wanted).map(|&(_, folder)| folder)
}
