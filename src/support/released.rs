//! What only the source that version 0.1.0 generated uses. Users have committed such source.

pub use bufr_runtime::typed::cursor::at;
pub use bufr_runtime::typed::visitor::FieldVisitor as Output;
pub use bufr_tables_core::{CompiledLayer as CarriedLayer, CompiledTables as CarriedTables};

pub use crate::{__code_table as code_table, __flag_table as flag_table};

/// `$bits` is the element's descriptor as Section 3 stores it.
#[doc(hidden)]
#[macro_export]
macro_rules! __code_table {
    ($name:ident, $bits:literal, $integer:ty, $meanings:expr) => {
        $crate::__code_type!($name($integer), descriptor = { $bits / 256 * 1000 + $bits % 256 });
        $crate::__private::serde_figure!($name);

        impl TableRows for $name {
            const MEANINGS: Meanings = &$meanings;
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __flag_table {
    ($name:ident, $bits:literal, $integer:ty, $width:literal, $meanings:expr) => {
        $crate::__flag_type!(
            $name($integer),
            descriptor = { $bits / 256 * 1000 + $bits % 256 },
            width = $width,
            mask = <$integer>::MAX >> (<$integer>::BITS - $width) & !(($width > 1) as $integer)
        );
        $crate::__private::serde_figure!($name);

        impl TableRows for $name {
            const MEANINGS: Meanings = &$meanings;
        }
    };
}
