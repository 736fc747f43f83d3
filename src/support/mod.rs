//! What generated code needs. None of it is for direct use.

mod codes;
mod pick;

/// Every name that generated code uses, other than the standard prelude's.
pub mod prelude {
    pub use std::fmt;

    pub use bufr_runtime::Coding;
    pub use bufr_runtime::encode::{Input, Output};
    pub use bufr_runtime::typed::Access;
    pub use bufr_runtime::typed::cursor::{Cursor, at};
    pub use bufr_runtime::typed::loader::{Loader, boxed_array, load};
    #[cfg(feature = "serde")]
    pub use bufr_runtime::{__serde_figure as serde_figure, __serde_record as serde_record};
    pub use bufr_tables::{CarriedLayer, CarriedTables};

    pub use super::codes::{Meanings, debug_figure, display_flags, flag_meanings, meaning_of};
    pub use crate::{
        __code_table as code_table, __flag_table as flag_table, Descriptor, List, Record, Scalar,
        Sequence, Text, TextRef,
    };
    #[cfg(not(feature = "serde"))]
    pub use crate::{__nothing as serde_figure, __nothing as serde_record};

    /// What `derive(FromBufr)` uses.
    pub mod pick {
        pub use crate::support::pick::*;
    }

    /// A view prints as its owned form.
    pub fn debug_view<T: Record>(view: T::View<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&T::from_view(view), f)
    }
}

#[doc(hidden)]
#[macro_export]
macro_rules! __nothing {
    ($($anything:tt)*) => {};
}
