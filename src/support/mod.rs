//! What generated code needs. None of it is for direct use.

mod codes;
mod features;
mod pick;
mod released;

/// Every name that generated code uses, other than the standard prelude's.
pub mod prelude {
    pub use std::fmt;

    pub use bufr_runtime::Coding;
    pub use bufr_runtime::encode::Input;
    pub use bufr_runtime::typed::Access;
    pub use bufr_runtime::typed::cursor::Cursor;
    pub use bufr_runtime::typed::fields::FieldLayout::*;
    pub use bufr_runtime::typed::fields::*;
    pub use bufr_runtime::typed::loader::{Loader, boxed_array, load};
    pub use bufr_runtime::typed::visitor::{FieldVisitor, debug_record, debug_view};
    #[cfg(feature = "serde")]
    pub use bufr_runtime::{__serde_figure as serde_figure, __serde_record as serde_record};
    pub use bufr_tables_core::{CompiledLayer, CompiledTables};

    pub use super::codes::{
        Meanings, TableRows, debug_figure, display_flags, flag_meanings, meaning_of,
    };
    pub use super::features::require_feature;
    pub use super::released::*;
    pub use crate::kinds::__private::*;
    pub use crate::{
        __code_type as code_type, __flag_type as flag_type, Descriptor, List, Record, Scalar,
        Sequence, Text, TextRef,
    };
    #[cfg(not(feature = "serde"))]
    pub use crate::{__nothing as serde_figure, __nothing as serde_record};

    /// What `derive(FromBufr)` uses.
    pub mod pick {
        pub use crate::support::pick::*;
    }
}

#[doc(hidden)]
#[macro_export]
macro_rules! __nothing {
    ($($anything:tt)*) => {};
}
