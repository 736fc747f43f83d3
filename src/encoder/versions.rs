//! The master version to write where a header names none.

use std::borrow::Cow;

use bufr_tables_core::{Catalog, CompiledTables, TableId};

use crate::templates::{table_id, with_compiled};
use crate::{Descriptor, Header};

/// A program writes few templates. One that writes more starts again.
const MOST_KNOWN: usize = 64;

/// The versions chosen so far, under one catalog.
#[derive(Debug, Default)]
pub(super) struct Versions(Vec<Choice>);

#[derive(Debug)]
struct Choice {
    id: TableId,
    /// The address of the tables that the type carries.
    compiled: Option<usize>,
    descriptors: Box<[Descriptor]>,
    version: u8,
}

impl Versions {
    /// The header, with a later version if it names none and the default lacks a descriptor.
    pub fn label<'h>(
        &mut self,
        catalog: &Catalog,
        header: &'h Header<'h>,
        descriptors: &[Descriptor],
        compiled: Option<&'static CompiledTables>,
    ) -> Cow<'h, Header<'h>> {
        if header.is_version_named() {
            return Cow::Borrowed(header);
        }
        let (id, address) = (table_id(header), compiled.map(|it| std::ptr::from_ref(it).addr()));
        let is_it =
            |it: &&Choice| it.id == id && it.compiled == address && *it.descriptors == *descriptors;
        let version = self.0.iter().find(is_it).map(|it| it.version).unwrap_or_else(|| {
            // Tables that do not read are reported when the template is resolved.
            let version = with_compiled(catalog, compiled)
                .map_or(id.master_version, |it| it.version_to_write(id, descriptors));
            if self.0.len() == MOST_KNOWN {
                self.0.clear();
            }
            self.0.push(Choice { id, compiled: address, descriptors: descriptors.into(), version });
            version
        });
        match version == id.master_version {
            true => Cow::Borrowed(header),
            false => Cow::Owned(header.clone().with_master_version(version)),
        }
    }
}
