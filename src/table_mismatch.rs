//! What to try when a message's data does not fit its descriptors.

use std::sync::OnceLock;

use bufr_runtime::index::{DataSection, Index};
use bufr_runtime::layout::{Layout, Role, Size};
use bufr_tables_core::resolve::resolve;
use bufr_tables_core::sorting;
use bufr_tables_core::{Catalog, Selection, TableId};

use crate::{Descriptor, Error, ErrorKind, Limits};

/// Bounds each trial, as there may be several for each bad message.
const TRIAL_LAYOUT_SIZE: usize = 10_000;
const TRIAL_VALUES: u64 = 4_000_000;

/// The other tables that a template may have been written with.
#[derive(Debug)]
pub(crate) struct AlternativeTables {
    catalog: Catalog,
    id: TableId,
    version: u8,
    has_local: bool,
    /// Those that give the template another layout, the likeliest first.
    distinct: OnceLock<Vec<Alternative>>,
}

#[derive(Clone, Copy, Debug)]
enum Alternative {
    Version(u8),
    NoLocalTables,
    NoLoadedTables,
}

impl AlternativeTables {
    pub fn new(catalog: Catalog, id: TableId, selection: &Selection) -> Self {
        let (version, has_local) = (selection.master_version, selection.has_local);
        Self { catalog, id, version, has_local, distinct: OnceLock::new() }
    }

    /// Adds what to try to an error in indexing `data`.
    #[cold]
    pub fn advise(
        &self,
        error: Error,
        descriptors: &[Descriptor],
        own: &Layout,
        data: DataSection<'_>,
    ) -> Error {
        if !matches!(error.kind(), ErrorKind::Truncated | ErrorKind::InvalidData) {
            return error;
        }
        let TableId { centre, local_version, .. } = self.id;
        let advice = self.that_fits(descriptors, own, data).unwrap_or_else(|| {
            if self.has_local || matches!(local_version, 0 | 255) {
                "the message is damaged or was written with other tables; ask its producer".into()
            } else {
                format!(
                    "centre {centre}'s local version {local_version} is not bundled and may change \
                     WMO's entries; get the tables from the centre and load them (--tables DIR)"
                )
            }
        });
        error.with_advice(&advice)
    }

    /// Says which other tables `data` fits exactly, if any.
    pub fn that_fits(
        &self,
        descriptors: &[Descriptor],
        own: &Layout,
        data: DataSection<'_>,
    ) -> Option<String> {
        let mut index = Index::default();
        let fits = |alternative: &&Alternative| {
            self.layout(**alternative, descriptors).is_some_and(|layout| {
                index.build(&layout, data, &trial_limits()).is_ok() && index.ends_with_padding()
            })
        };
        let distinct = self.distinct.get_or_init(|| self.find_distinct(descriptors, own));
        Some(match distinct.iter().find(fits)? {
            Alternative::Version(version) => format!(
                "the data fits master version {version}, so the message may be mislabelled; \
                 override the master version (--master-version {version})"
            ),
            Alternative::NoLocalTables => format!(
                "the data fits WMO's tables without the centre's; override the local tables with \
                 version 0 (--local-tables {}:0)",
                self.id.centre
            ),
            Alternative::NoLoadedTables => {
                "the data fits the bundled tables; read it without the loaded ones (--tables, --amend)".to_owned()
            }
        })
    }

    fn find_distinct(&self, descriptors: &[Descriptor], own: &Layout) -> Vec<Alternative> {
        if own.weight() > TRIAL_LAYOUT_SIZE {
            return Vec::new();
        }
        let mut versions: Vec<u8> = Catalog::bundled_versions().collect();
        sorting::sort_by_key(&mut versions, |version| version.abs_diff(self.version));
        let others = [Alternative::NoLoadedTables, Alternative::NoLocalTables];
        let mut found: Vec<(Alternative, Layout)> = Vec::new();
        for alternative in others.into_iter().chain(versions.into_iter().map(Alternative::Version))
        {
            if let Some(layout) = self.layout(alternative, descriptors)
                && !take_the_same_bits(own, &layout)
                && !found.iter().any(|(_, known)| take_the_same_bits(known, &layout))
            {
                found.push((alternative, layout));
            }
        }
        found.into_iter().map(|(alternative, _)| alternative).collect()
    }

    fn layout(&self, alternative: Alternative, descriptors: &[Descriptor]) -> Option<Layout> {
        let mut catalog = self.catalog.clone();
        match alternative {
            Alternative::Version(version) => catalog.set_master_version(Some(version)),
            Alternative::NoLocalTables => catalog.set_local_tables(Some((self.id.centre, 0))),
            Alternative::NoLoadedTables => {
                catalog = Catalog::new();
                catalog.set_master_version(Some(self.version));
            }
        }
        let tables = catalog.select(self.id).tables;
        Some(resolve(&tables, descriptors, &trial_limits()).ok()?.layout)
    }
}

fn trial_limits() -> Limits {
    let mut limits = Limits::default();
    (limits.layout_size, limits.values) = (TRIAL_LAYOUT_SIZE, TRIAL_VALUES);
    limits
}

fn take_the_same_bits(left: &Layout, right: &Layout) -> bool {
    stored_widths(left) == stored_widths(right)
}

/// All that decides whether data fits a layout of given descriptors.
pub(crate) fn stored_widths(layout: &Layout) -> (Size, Vec<(u16, Role)>) {
    let leaves = layout.leaves().iter().map(|leaf| (leaf.coding.width, leaf.role));
    (layout.root().size, leaves.collect())
}
