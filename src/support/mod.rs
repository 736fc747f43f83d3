//! What generated code needs. None of it is for direct use.

mod codes;

/// Every name that generated code uses, other than the standard prelude's.
pub mod prelude {
    pub use std::fmt;

    pub use bufr_runtime::Coding;
    pub use bufr_runtime::encode::{Input, Sink};
    pub use bufr_runtime::typed::cursor::{Cursor, at};
    pub use bufr_runtime::typed::{Access, boxed_array};
    pub use bufr_tables::{CarriedLayer, CarriedTables};

    pub use super::codes::{Meanings, debug_figure, display_flags, flag_meanings, meaning_of};
    pub use crate::{
        __code_table as code_table, __figure as figure, __flag_table as flag_table,
        __serde_record as serde_record, Descriptor, List, Record, Scalar, Sequence, Text, TextRef,
    };

    /// A view prints as its owned form.
    pub fn debug_view<T: Record>(view: T::View<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&T::from_view(view), f)
    }
}

#[doc(hidden)]
#[macro_export]
macro_rules! __serde_record {
    ($($anything:tt)*) => {};
}
