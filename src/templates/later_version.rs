//! Reading a message whose master version is too old for its descriptors.

use bufr_runtime::index::DataSection;
use bufr_tables_core::{Catalog, TableId};

use super::{Context, Request, Templates};
use crate::table_mismatch::stored_widths;
use crate::{Descriptor, Error, ErrorKind, Message};

/// What to do if the declared master version lacks one of WMO's descriptors.
#[derive(Clone, Copy)]
pub(crate) enum IfTooOld<'a> {
    Fail,
    /// Use the first later version that has the descriptors, and that this message fits exactly.
    FindFor(&'a Message<'a>),
    /// Use the version that the values to be written were read with.
    Use(LaterVersion),
}

/// A master version that is used in place of the declared one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LaterVersion {
    pub version: u8,
    /// The first descriptor that the declared version lacks.
    pub needed_for: Descriptor,
}

impl Templates {
    /// The first later version with the descriptor that `error` finds unknown. There is none if
    /// the user has overridden the version, as the catalog then gives no other.
    #[cold]
    pub(super) fn first_later_version(&self, id: TableId, error: &Error) -> Option<LaterVersion> {
        let is_unknown = error.kind() == ErrorKind::UnknownDescriptor;
        let needed_for = error.descriptor().filter(|it| is_unknown && !it.is_local())?;
        let has_it = |&version: &u8| {
            let mut id = id;
            id.master_version = version;
            let tables = self.catalog.select(id).tables;
            tables.element(needed_for).is_some() || tables.sequence(needed_for).is_some()
        };
        let version =
            Catalog::bundled_versions().filter(|&it| it > id.master_version).find(has_it)?;
        Some(LaterVersion { version, needed_for })
    }

    /// The index of the template under `first` or a version after it, as the request allows.
    pub(super) fn under_later_version(
        &mut self,
        context: Context,
        request: Request<'_>,
        first: LaterVersion,
    ) -> Option<usize> {
        let under = |later| Context { later_version: Some(later), ..context };
        let data = match request.if_too_old {
            IfTooOld::Fail => return None,
            IfTooOld::Use(later) => return self.look_up(under(later), request).ok(),
            IfTooOld::FindFor(message) => DataSection::of(message),
        };
        let mut tried = None;
        for version in Catalog::bundled_versions().filter(|&it| it >= first.version) {
            let Ok(index) = self.look_up(under(LaterVersion { version, ..first }), request) else {
                continue;
            };
            let layout = &self.known[index].layout;
            if tried.as_ref().is_some_and(|tried| *tried == stored_widths(layout)) {
                continue;
            }
            match self.trial_index.build(layout, data, &self.limits) {
                Ok(()) if self.trial_index.ends_with_padding() || data.subsets == 0 => {
                    return Some(index);
                }
                // Reading it will then report the limit, which the user can raise.
                Err(error) if error.kind() == ErrorKind::Limit => return Some(index),
                _ => tried = Some(stored_widths(layout)),
            }
        }
        None
    }
}
