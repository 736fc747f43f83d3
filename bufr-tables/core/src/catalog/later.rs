//! The entries that came after the version in `data/wmo`, and which version a message needs.

use std::collections::BTreeSet;

use crate::bundled::{BASE_VERSION, Folder, SHOWN_ROOT, master, versions};
use crate::tables::Entry;
use crate::{Descriptor, Layer, Origin, SequenceEntry, Tables};

/// Holds the Rust names of the later sequences.
const NAMES_FOLDER: &str = "later";

/// A descriptor of WMO's that a master version lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NeededVersion {
    /// The first version that has it.
    pub version: u8,
    /// The descriptor.
    pub descriptor: Descriptor,
}

impl Tables {
    /// What the bundled types are generated from: version 44, and what later versions add to it.
    #[doc(hidden)]
    pub fn for_types() -> Self {
        let newest = versions().last().and_then(|it| Folder::named(&format!("versions/{it}")));
        let folders = newest.into_iter().chain(Folder::base());
        folders.fold(Self::default(), Self::with_bundled).with_type_names()
    }

    /// These tables with the Rust names of the later sequences.
    ///
    /// A message's tables lack them, as its columns were released under the names that the rules
    /// give to a sequence with no title.
    #[doc(hidden)]
    pub fn with_type_names(self) -> Self {
        Folder::named(NAMES_FOLDER).into_iter().fold(self, Self::with_bundled)
    }

    /// These tables with the later entries that they lack, and that `roots` lead to.
    #[doc(hidden)]
    pub fn with_later_entries(self, mut roots: Vec<Descriptor>) -> Self {
        let (wmo, mut later, mut seen) = (Self::for_types(), Layer::default(), BTreeSet::new());
        while let Some(descriptor) = roots.pop() {
            if !seen.insert(descriptor) || self.element(descriptor).is_some() {
                continue;
            }
            let own = self.sequence(descriptor);
            let rows = own.or_else(|| wmo.sequence(descriptor)).into_iter().flat_map(|it| &it.rows);
            roots.extend(rows.map(|row| row.descriptor));
            if own.is_none() && Self::bundled().element(descriptor).is_none() {
                later.sequences.extend(
                    wmo.sequence(descriptor)
                        .filter(|it| is_later(it))
                        .map(|it| (descriptor, it.clone())),
                );
                later.elements.extend(wmo.element(descriptor).map(|it| (descriptor, it.clone())));
                later
                    .code_tables
                    .extend(wmo.code_table(descriptor).map(|it| (descriptor, it.clone())));
            }
        }
        self.with(later.into()).with_type_names()
    }

    /// The first version after `declared` that has all of WMO's descriptors that these lead to, if
    /// `declared` does not. A draft that only shares its number with WMO's entry does not count.
    #[doc(hidden)]
    pub fn needed_version(
        &self,
        descriptors: &[Descriptor],
        declared: u8,
    ) -> Option<NeededVersion> {
        let (labelled, wmo) = (master(declared)?, Self::for_types());
        let mut needed: Option<NeededVersion> = None;
        let (mut seen, mut lists) = (BTreeSet::new(), vec![descriptors.to_vec()]);
        while let Some(list) = lists.pop() {
            for (index, &descriptor) in list.iter().enumerate() {
                // Operator 206 lets a reader step over an element that it does not know.
                let is_announced =
                    index > 0 && (list[index - 1].f(), list[index - 1].x()) == (2, 6);
                if is_announced || matches!(descriptor.f(), 1 | 2) || !seen.insert(descriptor) {
                    continue;
                }
                let version = if descriptor.f() == 0 {
                    let element = self.element(descriptor).or_else(|| wmo.element(descriptor));
                    element.and_then(|it| first_with(it, descriptor, &labelled, declared))
                } else {
                    let sequence = self.sequence(descriptor).or_else(|| wmo.sequence(descriptor));
                    lists.extend(
                        sequence.map(|it| it.rows.iter().map(|row| row.descriptor).collect()),
                    );
                    sequence.and_then(|it| first_with(it, descriptor, &labelled, declared))
                };
                if let Some(version) =
                    version.filter(|&it| needed.is_none_or(|known| it > known.version))
                {
                    needed = Some(NeededVersion { version, descriptor });
                }
            }
        }
        needed
    }
}

/// The first version after `declared` that defines the entry just so, if `labelled` lacks it.
fn first_with<T: Entry>(
    entry: &T,
    descriptor: Descriptor,
    labelled: &Tables,
    declared: u8,
) -> Option<u8> {
    if descriptor.is_local() || entry.counterpart(labelled).is_some() {
        return None;
    }
    let has_it = |wmo: Tables| entry.counterpart(&wmo).is_some_and(|it| it.is_same_on_wire(entry));
    versions().iter().copied().find(|&it| it > declared && master(it).is_some_and(has_it))
}

/// Whether only a later version has the sequence, and this is the bundled one.
pub fn is_later(entry: &SequenceEntry) -> bool {
    let version = |origin: &Origin| {
        let path = origin.file.strip_prefix(SHOWN_ROOT)?.strip_prefix("/versions/")?;
        path.split('/').next()?.parse::<u8>().ok()
    };
    entry.origin().and_then(version).is_some_and(|it| it > BASE_VERSION)
        && Tables::bundled().sequence(entry.descriptor).is_none()
}

/// Whether a name is from the file for the later sequences.
pub(crate) fn is_later_name(origin: &Origin) -> bool {
    let folder = origin.file.strip_prefix(SHOWN_ROOT).and_then(|it| it.split('/').nth(1));
    folder == Some(NAMES_FOLDER)
}
