//! Looking descriptors up when there is no message to choose the tables by.
//!
//! The checker of tables comes with the feature `codegen`. Without it, errors tell less.

use bufr_runtime::layout::Layout;
use bufr_tables::resolve::resolve;
use bufr_tables::{Catalog, Descriptor, Selection, TableId, Tables};
use bufr_typed::{EncodeWarning, Limits};

use crate::{Context, Error, Settings, advice};

/// Common code table C-11 gives this figure to no centre.
const NO_CENTRE: u16 = 255;

/// The tables to write `descriptors` with. Unless the settings name a master version, it is the
/// first from that of `id` on that has them.
pub fn tables_to_write(
    context: &Context,
    catalog: &Catalog,
    mut id: TableId,
    descriptors: &[Descriptor],
) -> Selection {
    id.master_version = catalog.version_to_write(id, descriptors);
    let selection = catalog.select(id);
    selection.warning.iter().for_each(|warning| context.warn(warning));
    let (tables, version) = (&selection.tables, selection.master_version);
    // A descriptor that the tables lack too is an error, which the caller will meet.
    if resolve(tables, descriptors, &context.settings.limits()).is_ok() {
        EncodeWarning::of_version(tables, descriptors, version)
            .iter()
            .for_each(|it| context.warn(it));
    }
    selection
}

/// The centre and local version that samples and exported definitions agree on.
pub fn default_local_tables(catalog: &Catalog, settings: &Settings) -> (u16, u8) {
    let layers = catalog.user_layers();
    let centre = layers.iter().find_map(|user| user.centre).unwrap_or(NO_CENTRE);
    settings.local_tables.unwrap_or((centre, u8::from(!layers.is_empty())))
}

/// Where a descriptor that `tables` lack may be found, and the options that lead there.
#[cfg_attr(not(feature = "codegen"), expect(unused_variables))]
pub fn where_to_find(tables: &Tables, descriptor: Descriptor) -> String {
    let catalog = Catalog::new();
    let has_it = |version| {
        let tables = catalog.select(TableId::new(version)).tables;
        tables.element(descriptor).is_some() || tables.sequence(descriptor).is_some()
    };
    let options = if descriptor.is_local() {
        "name the folder that defines it with --tables, or a centre's tables with --local-tables"
    } else if Catalog::bundled_versions().any(has_it) {
        "choose the version with --master-version"
    } else {
        "name the folder that defines it with --tables"
    };
    #[cfg(feature = "codegen")]
    if let Some(hint) = bufr_tables::check::why_unknown(tables, descriptor) {
        return format!("{hint} ({options})");
    }
    options.to_owned()
}

pub fn unknown(tables: &Tables, descriptor: Descriptor) -> Error {
    Error::Failed(format!(
        "{descriptor} is not in the tables; {}",
        where_to_find(tables, descriptor)
    ))
}

/// Resolves descriptors, or gives the faults of their sequences as a check of the tables does.
///
/// Without `limits` the defaults hold, as they do for generated types, and no option raises them.
pub fn layout(
    tables: &Tables,
    descriptors: &[Descriptor],
    limits: Option<Limits>,
) -> Result<Layout, Error> {
    let fault = match resolve(tables, descriptors, &limits.unwrap_or_default()) {
        Ok(resolved) => return Ok(resolved.layout),
        Err(fault) => fault,
    };
    if limits.is_some() && fault.error.limit().is_some() {
        return Err(Error::Failed(advice::advised(&fault.into())));
    }
    #[cfg(feature = "codegen")]
    if let errors = bufr_tables::check::sequences(tables, descriptors.iter().copied())
        && errors.has_errors()
    {
        return Err(Error::Tables(errors));
    }
    Err(match fault.error.descriptor() {
        Some(descriptor) if fault.error.kind() == bufr_typed::ErrorKind::UnknownDescriptor => {
            unknown(tables, descriptor)
        }
        _ => Error::Failed(bufr_typed::Error::from(fault).to_string()),
    })
}
