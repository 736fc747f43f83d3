//! Which kinds and types can read a message, without reading its rows.

use bufr_runtime::typed::binding::Binding;
use bufr_tables_core::resolve::resolve;
use bufr_tables_core::{Kind, Tables, corrections};

use super::matcher::{HeaderKey, Matcher, may_take};
use crate::untyped::Data;
use crate::{Descriptor, Header, Limits};

/// For the `bufr` program.
#[doc(hidden)]
impl Data<'_> {
    /// Whether a message with this data and header gives rows of the kind.
    pub fn is_of_kind(&self, kind: &Kind, header: &Header<'_>) -> bool {
        let header = HeaderKey::new(kind, header);
        may_take(kind, &header)
            && Matcher::with(kind, std::iter::empty(), self.template, header, |_| ()).is_some()
    }

    /// Whether the type that is generated for `sequence` from `tables` can read this data.
    pub fn is_of_type(&self, tables: &Tables, sequence: Descriptor) -> bool {
        resolve(tables, &[sequence], &Limits::default()).is_ok_and(|own| {
            matches!(Binding::new(&own.layout, &self.template.layout, &corrections()), Ok(Some(_)))
        })
    }
}
