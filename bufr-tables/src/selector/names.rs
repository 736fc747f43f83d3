//! The names that an element or a sequence answers to, besides that of its field.

use bufr_runtime::Limits;

use crate::model::naming::{self, Scope};
use crate::resolve::resolve;
use crate::{Descriptor, Element, Tables};

/// A name without case and punctuation, so that `airTemperature` is `Air temperature`.
pub(super) fn squashed(name: &str) -> String {
    name.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The field name of an element that stands alone.
pub(super) fn default_name(tables: &Tables, descriptor: Descriptor) -> Option<String> {
    let layout = resolve(tables, &[descriptor], &Limits::default()).ok()?.layout;
    let scope = Scope { tables, layout: &layout, sequence: None, nodes: &layout.root().nodes };
    naming::fields(scope).into_iter().next().map(|name| name.field)
}

/// Its names in the tables, NCEP's mnemonic and ecCodes' key, all squashed.
pub(super) fn other_names(tables: &Tables, descriptor: Descriptor) -> Vec<String> {
    // The name of its field where the tables lack it.
    let mut names = vec![format!("element{descriptor}")];
    if let Some(element) = tables.element(descriptor) {
        names.extend(table_names(element));
        names.extend(default_name(tables, descriptor).as_deref().map(squashed));
        // A file's own tables may give one of WMO's descriptors another meaning.
        if element.mnemonic().is_none() {
            names.extend(tables.eccodes_key(descriptor).map(squashed));
            // Table B's wording changes between versions, and a name should not.
            names.extend(Tables::bundled().element(descriptor).into_iter().flat_map(table_names));
        }
    } else if let Some(sequence) = tables.sequence(descriptor) {
        names.extend(sequence.mnemonic().map(squashed));
    }
    names
}

/// "Temperature/air temperature" has three names, and NCEP's start with their mnemonic.
pub(super) fn table_names(element: &Element) -> Vec<String> {
    let (name, mnemonic) = (element.name.as_str(), element.mnemonic());
    let title = mnemonic.and_then(|mnemonic| name.strip_prefix(mnemonic)).unwrap_or(name);
    [name, title].into_iter().chain(title.split('/')).chain(mnemonic).map(squashed).collect()
}
