//! Says why a message's tables lack a descriptor, and what to do.

use std::collections::BTreeSet;

use super::tree::TableTree;
use super::{Catalog, Selection, TableId, local_candidates};
use crate::bundled::{self, LocalKey};
use crate::{Descriptor, Tables};

/// EUMETNET's radar programme, whose tables other services use under their own centre.
const OPERA: u16 = 247;

/// Gives what to write after a remedy, from the option that applies it.
type ShowOption = fn(&str) -> String;

fn defines(tables: &Tables, descriptor: Descriptor) -> bool {
    tables.element(descriptor).is_some() || tables.sequence(descriptor).is_some()
}

impl Catalog {
    /// One line for a message whose tables lack `descriptor`: the descriptor, the centre and
    /// versions, what is lacking, and what to do.
    ///
    /// ```
    /// use bufr_tables::{Catalog, Descriptor, TableId};
    ///
    /// let id = TableId::new(13).with_local(74, 0, 1);
    /// assert_eq!(
    ///     Catalog::new().explain_unknown(id, Descriptor::new(3, 10, 77)),
    ///     "unknown descriptor 310077 (centre 74, sub-centre 0, master version 13, local version 1): \
    ///      it is first defined in master version 31, so the message may be mislabelled; \
    ///      override the master version",
    /// );
    /// ```
    pub fn explain_unknown(&self, declared: TableId, descriptor: Descriptor) -> String {
        self.explain(declared, descriptor, |_| String::new())
    }

    /// As [`Catalog::explain_unknown`], naming the program's option after each remedy.
    #[doc(hidden)]
    pub fn explain_unknown_with_options(
        &self,
        declared: TableId,
        descriptor: Descriptor,
    ) -> String {
        self.explain(declared, descriptor, |option| format!(" ({option})"))
    }

    fn explain(&self, declared: TableId, descriptor: Descriptor, option: ShowOption) -> String {
        let id = self.overridden(declared);
        let selection = self.select(declared);
        let TableId { master_table, centre, sub_centre, local_version, .. } = declared;
        let mut master = format!("master version {}", declared.master_version);
        if selection.master_version != declared.master_version {
            master += &format!(" read as {}", selection.master_version);
        }
        if master_table != 0 {
            master = format!("master table {master_table}, {master}");
        }
        let cause = self.cause(id, descriptor, &selection, option);
        format!(
            "unknown descriptor {descriptor} (centre {centre}, sub-centre {sub_centre}, {master}, \
             local version {local_version}): {cause}"
        )
    }

    fn cause(
        &self,
        id: TableId,
        descriptor: Descriptor,
        selection: &Selection,
        option: ShowOption,
    ) -> String {
        let (used, tables) = (selection.master_version, option("--tables DIR"));
        let TableId { master_table, centre, local_version, .. } = id;
        let versions = self.versions(id);
        let Some(&newest) = versions.last() else {
            return format!(
                "master table {master_table} is not bundled; load an ecCodes definitions folder \
                 that has bufr/tables/{master_table}, or amend the tables with its CSV files"
            );
        };
        let mut layers = self.user.layers.iter();
        if let Some(layer) =
            layers.find(|layer| defines(&layer.onto(Tables::default()), descriptor))
            && let Some(only) = layer.centre.filter(|&only| only != centre)
        {
            return format!(
                "the loaded tables that define it are limited to centre {only}; lift that limit"
            );
        }

        if !descriptor.is_local() {
            let has_it = |&master_version: &u8| {
                defines(
                    &self.master(TableId { master_version, ..id }, &mut Vec::new()).0,
                    descriptor,
                )
            };
            let (earlier, later) = versions.split_at(versions.partition_point(|&v| v <= used));
            let first = later.iter().copied().find(has_it).map(|version| ("first", version));
            let last = || earlier.iter().copied().rfind(has_it).map(|version| ("last", version));
            if let Some((which, version)) = first.or_else(last) {
                return format!(
                    "it is {which} defined in master version {version}, so the message may be \
                     mislabelled; override the master version{}",
                    option(&format!("--master-version {version}")),
                );
            }
            if id.master_version > newest {
                return format!(
                    "master versions up to {newest} lack it; load WMO's newer tables{tables}"
                );
            }
        }

        let others = self.local_tables_with(id, descriptor);
        let own: Vec<_> = others.iter().filter(|key| key.0 == centre).map(|key| key.1).collect();
        let nearest = own.iter().find(|&&version| version > local_version).or(own.last());
        if let Some(nearest) = nearest {
            let all: Vec<_> = own.iter().map(u8::to_string).collect();
            return format!(
                "it is in centre {centre}'s local version {}, which may define it differently; \
                 load the tables of local version {local_version}{tables}, or override the \
                 local version{}",
                all.join(", "),
                option(&format!("--local-tables {centre}:{nearest}")),
            );
        }
        if let Some((other, version)) = others.last() {
            let whose = if *other == OPERA { " (OPERA)" } else { "" };
            return format!(
                "centre {centre}'s local version {local_version} as known here lacks it, but centre \
                 {other}{whose} has it; if the message follows that centre's tables, override the \
                 local tables{}, or else get its own and load them{tables}",
                option(&format!("--local-tables {other}:{version}")),
            );
        }
        if !descriptor.is_local() {
            format!(
                "no master version defines it, so it is a draft or the message is damaged; \
                 ask the producer for its tables and load them{tables}"
            )
        } else if selection.has_local {
            format!(
                "it is local, and not in centre {centre}'s local version {local_version} as known \
                 here; get newer tables from the centre and load them{tables}"
            )
        } else {
            format!(
                "it is local to centre {centre}, whose local version {local_version} is not \
                 bundled; get the tables from the centre and load them{tables}"
            )
        }
    }

    /// The centres and local versions that define `descriptor`, and that a message may have meant:
    /// its centre's others, any that the user loaded and, for a radar sequence, OPERA's.
    fn local_tables_with(&self, id: TableId, descriptor: Descriptor) -> BTreeSet<(u16, u8)> {
        let is_reachable = |key: &LocalKey| {
            let sub_centre = if key.centre == id.centre { id.sub_centre } else { 0 };
            (key.centre, key.version) != (id.centre, id.local_version)
                && local_candidates(id.with_local(key.centre, sub_centre, key.version))
                    .contains(key)
        };
        let is_radar = descriptor.f() == 3 && descriptor.x() == 21;
        let bundled = bundled::locals()
            .iter()
            .filter(|(key, _)| key.centre == id.centre || is_radar && key.centre == OPERA)
            .map(|&(key, folder)| (key, Tables::default().with_bundled(folder)));
        let loaded = self.trees(id).flat_map(TableTree::locals);
        let all = bundled.chain(loaded.map(|(key, layer)| (key, Tables::default().with(layer))));
        all.filter(|(key, tables)| is_reachable(key) && defines(tables, descriptor))
            .map(|(key, _)| (key.centre, key.version))
            .collect()
    }
}
