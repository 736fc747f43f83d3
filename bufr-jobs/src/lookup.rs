//! Looking descriptors up when there is no message to choose the tables by.

use bufr_runtime::layout::Layout;
use bufr_tables::resolve::resolve;
use bufr_tables::{Catalog, Descriptor, Tables, check};
use bufr_typed::Limits;

use crate::{Error, Settings};

/// Common code table C-11 gives this figure to no centre.
const NO_CENTRE: u16 = 255;

/// The centre and local version that samples and exported definitions agree on.
pub fn default_local_tables(catalog: &Catalog, settings: &Settings) -> (u16, u8) {
    let layers = catalog.user_layers();
    let centre = layers.iter().find_map(|user| user.centre).unwrap_or(NO_CENTRE);
    settings.local_tables.unwrap_or((centre, u8::from(!layers.is_empty())))
}

pub fn unknown(tables: &Tables, descriptor: Descriptor) -> Error {
    let advice = check::why_unknown(tables, descriptor)
        .unwrap_or_else(|| "name the folder that defines it with --tables".to_owned());
    Error::Failed(format!("{descriptor} is not in the tables; {advice}"))
}

/// Resolves descriptors, or gives the faults of their sequences as a check of the tables does.
pub fn layout(
    tables: &Tables,
    descriptors: &[Descriptor],
    limits: &Limits,
) -> Result<Layout, Error> {
    let fault = match resolve(tables, descriptors, limits) {
        Ok(resolved) => return Ok(resolved.layout),
        Err(fault) => fault,
    };
    let errors = check::sequences(tables, descriptors.iter().copied());
    Err(match fault.error.descriptor() {
        _ if errors.has_errors() => Error::Tables(errors),
        Some(descriptor) if fault.error.kind() == bufr_typed::ErrorKind::UnknownDescriptor => {
            unknown(tables, descriptor)
        }
        _ => Error::Failed(bufr_typed::Error::from(fault).to_string()),
    })
}
