//! Looking up, checking, comparing and exporting tables.

mod check;
pub mod diff;
pub mod export;
mod kinds;
mod outline;
mod search;
mod show;

use bufr_tables::{Build, Catalog, Descriptor, TableId, Tables};

pub use self::check::{Checked, check};
pub use self::kinds::{explain_kind, show_kind};
pub use self::search::search;
pub use self::show::show;
use crate::{Context, grid};

/// The tables to look things up in when there is no message to choose them by. By default those
/// are version 44's, with the later entries that `wanted` or the user's sequences need.
fn chosen_tables(context: &Context, catalog: &Catalog, wanted: &[Descriptor]) -> Tables {
    if context.settings.master_version.is_some() || context.settings.local_tables.is_some() {
        let selection = catalog.select(TableId::default());
        selection.warning.iter().for_each(|warning| context.warn(warning));
        return selection.tables.with_type_names();
    }
    let mut roots = wanted.to_vec();
    roots.extend(catalog.user_layers().iter().flat_map(|user| user.layer.sequences.keys()));
    catalog.tables_over(Tables::bundled()).with_later_entries(roots)
}

/// A build on the master version of the settings.
pub(crate) fn build(context: &Context) -> Build {
    context.settings.master_version.into_iter().fold(Build::new(), Build::master_version)
}
