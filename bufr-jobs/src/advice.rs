//! The options that would get past an error.
//!
//! Errors about a message's tables name their options themselves, as only the catalog knows which.

use bufr_runtime::Limit;
use bufr_typed::{Error, ErrorKind};

/// What to put after the error, or nothing if no option would help.
pub fn option_for(error: &Error) -> &'static str {
    match error.limit() {
        Some(Limit::Values) => " (see --max-values)",
        Some(Limit::LayoutSize) => " (see --max-layout-size)",
        Some(Limit::Nesting) => " (see --max-nesting)",
        // The encoding of a table sorts its rows by shape, so only JSON comes to this.
        None if error.kind() == ErrorKind::NotCompressible => {
            " (\"compressed\": false in the header)"
        }
        None => "",
    }
}

/// The error with its place, and with that advice.
pub fn advised(error: &Error) -> String {
    format!("{error}{}", option_for(error))
}

/// The cause alone with that advice, for a caller that words the place itself.
pub fn advised_cause(error: &Error) -> String {
    let descriptor = error.descriptor().map(|it| format!("{it}: ")).unwrap_or_default();
    format!("{descriptor}{}{}", error.reason(), option_for(error))
}
