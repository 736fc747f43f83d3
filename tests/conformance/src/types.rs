//! The generated types behind function pointers, so that a test is compiled once for them all.

use std::fmt::Debug;
use std::ops::Range;

use bufr_typed::columns::Reading;
use bufr_typed::{Decoder, Descriptor, Encoder, Header, Message, Result, Sequence, messages};

use crate::generated::{IS_COMPLETE, TYPES};
use crate::rows::{Collect, Rows, Table, assert_same};

/// Reads every field of a record by its name. The build script implements it.
pub trait Flatten: bufr_typed::Record {
    fn by_fields(record: &Self, out: &mut Rows);
    fn by_view(view: Self::View<'_>, out: &mut dyn Collect);
    fn by_columns(columns: Self::Columns<Reading<'_>>, out: &mut Table);
}

#[derive(Default)]
pub struct Codec {
    pub decoder: Decoder,
    pub encoder: Encoder,
}

type Reencode = fn(&mut Codec, &Message<'_>, Range<usize>, &Header<'_>) -> Result<Vec<u8>>;

pub struct Type {
    pub descriptor: Descriptor,
    read: fn(&mut Decoder, &Message<'_>, &mut Readings) -> Result<()>,
    /// Gives every field of every view to the collector.
    pub visit: fn(&mut Decoder, &Message<'_>, &mut dyn Collect) -> Result<()>,
    /// Decodes a message, and encodes some of its records under another header.
    pub reencode: Reencode,
    /// Encodes two default records, and gives the rows of one.
    pub encode_defaults: fn(&mut Encoder, &Header<'_>, &mut Rows) -> Result<Vec<u8>>,
    /// Encodes two subsets from columns, setting none.
    pub encode_no_columns: fn(&mut Encoder, &Header<'_>) -> Result<Vec<u8>>,
}

#[derive(Default)]
struct Readings {
    views: Vec<Rows>,
    structs: Vec<Rows>,
    reused: Vec<Rows>,
    columns: Vec<Table>,
    is_compiled: bool,
}

/// What all the ways of reading a message agree on.
pub struct Agreed {
    pub records: Vec<Rows>,
    pub is_compiled: bool,
}

impl Type {
    pub const fn of<T: Flatten + Sequence>() -> Self {
        Self {
            descriptor: T::DESCRIPTORS[0],
            read: read::<T>,
            visit: visit::<T>,
            reencode: reencode::<T>,
            encode_defaults: encode_defaults::<T>,
            encode_no_columns: encode_no_columns::<T>,
        }
    }

    pub fn find(descriptor: Descriptor) -> Option<&'static Self> {
        TYPES.iter().find(|it| it.descriptor == descriptor)
    }

    /// The type of a sequence that only a build of a few categories may lack.
    pub fn of_wmo(descriptor: Descriptor) -> Option<&'static Self> {
        let found = Self::find(descriptor);
        assert!(found.is_some() || !IS_COMPLETE, "{descriptor} has no type");
        found
    }

    /// Reads a message by view, struct, `Column::iter` and `Column::unpack`, which must agree.
    pub fn read(
        &self,
        decoder: &mut Decoder,
        message: &Message<'_>,
        context: &dyn Debug,
    ) -> Result<Agreed> {
        let mut found = Readings::default();
        (self.read)(decoder, message, &mut found)?;
        let Readings { views, structs, reused, columns, is_compiled } = found;
        assert_same(&structs, &views, &(context, "structs against views"));
        assert_same(&reused, &views, &(context, "reused structs against views"));
        assert_same(&columns[0].records, &views, &(context, "iterated columns against views"));
        assert_same(&columns[1].records, &views, &(context, "unpacked columns against views"));
        Ok(Agreed { records: views, is_compiled })
    }

    /// The records of the one message in `bytes`.
    pub fn read_back(&self, decoder: &mut Decoder, bytes: &[u8], context: &dyn Debug) -> Vec<Rows> {
        let message = messages(bytes).next().unwrap().unwrap();
        let agreed = self.read(decoder, &message, context);
        agreed.unwrap_or_else(|error| panic!("{context:?}: {error}")).records
    }
}

fn read<T: Flatten + Sequence>(
    decoder: &mut Decoder,
    message: &Message<'_>,
    found: &mut Readings,
) -> Result<()> {
    let views = decoder.view::<T>(message)?;
    found.is_compiled = views.is_compiled();
    for view in views {
        T::by_view(view, found.views.push_mut(Rows::default()));
    }
    let mut records = decoder.decode::<T>(message)?;
    for record in &records {
        T::by_fields(record, found.structs.push_mut(Rows::default()));
    }
    // Each is read again over another.
    records.reverse();
    decoder.decode_into(message, &mut records)?;
    for record in &records {
        T::by_fields(record, found.reused.push_mut(Rows::default()));
    }
    for unpacks in [false, true] {
        let table = found.columns.push_mut(Table::new(found.views.len(), unpacks));
        T::by_columns(decoder.columns::<T>(message)?, table);
    }
    Ok(())
}

fn visit<T: Flatten + Sequence>(
    decoder: &mut Decoder,
    message: &Message<'_>,
    out: &mut dyn Collect,
) -> Result<()> {
    for view in decoder.view::<T>(message)? {
        T::by_view(view, out);
    }
    Ok(())
}

fn reencode<T: Sequence>(
    codec: &mut Codec,
    message: &Message<'_>,
    records: Range<usize>,
    header: &Header<'_>,
) -> Result<Vec<u8>> {
    codec.encoder.encode(header, &codec.decoder.decode::<T>(message)?[records])
}

fn encode_defaults<T: Flatten + Sequence>(
    encoder: &mut Encoder,
    header: &Header<'_>,
    rows: &mut Rows,
) -> Result<Vec<u8>> {
    let records = [T::default(), T::default()];
    T::by_fields(&records[0], rows);
    encoder.encode(header, &records)
}

fn encode_no_columns<T: Sequence>(encoder: &mut Encoder, header: &Header<'_>) -> Result<Vec<u8>> {
    encoder.encode_columns::<T>(header, 2, |_| {})
}
