use bufr_runtime::layout::Layout;
use bufr_runtime::typed::loader::load_all;
use bufr_runtime::typed::rows::Rows;
use bufr_tables_core::CompiledTables;

use crate::templates::to_section_3;
use crate::{Decoder, Descriptor, Message, Record, Result};

/// A generated type that can be a message's subset: a sequence, or a list of descriptors.
///
/// The generator implements this trait; other implementations are not supported.
pub trait Sequence: Record {
    /// What stands for the type in Section 3.
    const DESCRIPTORS: &'static [Descriptor];

    /// None for a type of the bundled tables.
    #[doc(hidden)]
    const TABLES: Option<&'static CompiledTables> = None;

    /// Tells `derive(FromBufr)` whether it sees the tables that the type was generated from.
    #[doc(hidden)]
    const FINGERPRINT: u64;

    /// Whether the message's Section 3 has this type's descriptors, alone or among others.
    fn is_in(message: &Message<'_>) -> bool {
        let mut windows =
            message.descriptor_bytes().windows(2 * Self::DESCRIPTORS.len()).step_by(2);

        windows.any(|window| to_section_3(Self::DESCRIPTORS).eq(window.iter().copied()))
    }
}

/// What [`Decoder::decode`](crate::Decoder::decode) can give: a generated type, the struct of a
/// [kind](crate::kinds), or a struct of your own that takes a few fields from either.
pub trait FromBufr: Sized {
    /// The generated type whose view is read.
    type Sequence: Sequence;

    /// Reads one record.
    fn from_bufr(view: <Self::Sequence as Record>::View<'_>) -> Self;

    /// A kind has no sequence, and finds its rows in its own way.
    #[doc(hidden)]
    #[inline]
    fn decode_into(
        decoder: &mut Decoder,
        message: &Message<'_>,
        records: &mut Vec<Self>,
    ) -> Result<()> {
        decoder.decode_sequence(message, records)
    }

    #[doc(hidden)]
    #[inline]
    fn fill(records: &mut Vec<Self>, rows: Rows<'_>, _: &Layout, _scratch: &mut Vec<f64>) {
        let views = (0..rows.count()).map(|row| Self::Sequence::view(rows.at(row)));
        records.clear();
        records.extend(views.map(Self::from_bufr));
    }
}

impl<T: Sequence> FromBufr for T {
    type Sequence = Self;

    #[inline]
    fn from_bufr(view: T::View<'_>) -> Self {
        T::from_view(view)
    }

    #[inline]
    fn fill(records: &mut Vec<Self>, rows: Rows<'_>, layout: &Layout, scratch: &mut Vec<f64>) {
        load_all(records, rows, layout, scratch);
    }
}
