//! Looking up, checking, comparing and exporting tables.

mod check;
pub mod diff;
pub mod export;
mod grid;
mod kinds;
mod outline;
mod search;
mod show;

use bufr_tables::{Catalog, TableId, Tables};

pub use self::check::{Checked, check};
pub use self::kinds::{explain_kind, show_kind};
pub use self::search::search;
pub use self::show::show;
use crate::Context;

/// The tables to look things up in when there is no message to choose them by.
fn chosen_tables(context: &Context, catalog: &Catalog) -> Tables {
    if context.settings.master_version.is_none() && context.settings.local_tables.is_none() {
        return catalog.build_tables();
    }
    let selection = catalog.select(TableId::default());
    selection.warning.iter().for_each(|warning| context.warn(warning));
    selection.tables
}
