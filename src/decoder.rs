use bufr_runtime::index::{DataSection, Index, Source};
use bufr_runtime::layout::Kind;
use bufr_runtime::typed::rows::{Row, Rows};
use bufr_tables_core::CompiledTables;

use crate::columns::Reading;
use crate::kinds::StructReaders;
use crate::tables::Catalog;
use crate::templates::{IfTooOld, Request, Schema, Template, Templates};
use crate::{Error, ErrorKind, FromBufr, Limits, Message, Result, Sequence, Views};

/// Reads the data of messages.
///
/// It holds the tables, the layouts met so far and scratch space, so keep one for many messages,
/// and one for each thread.
///
/// A type is read wherever its sequence stands in Section 3, and under any table version in which
/// the sequence has the same structure. Usually each subset is one record; a sequence that
/// Section 3 replicates gives a record each time.
///
/// ```
/// use bufr_typed::{Decoder, Header, encode, messages, sequences::D301021};
///
/// let place = D301021 { latitude: Some(52.5), longitude: Some(13.4) };
/// let bytes = encode(&Header::new(), &[place.clone(), D301021::default()])?;
///
/// let mut decoder = Decoder::new();
/// for message in messages(&bytes) {
///     let message = message?;
///
///     let mut views = decoder.view::<D301021>(&message)?;
///     assert_eq!(views.next().unwrap().latitude(), Some(52.5));
///
///     let owned: Vec<D301021> = decoder.decode(&message)?;
///     assert_eq!(owned[0], place);
///
///     let columns = decoder.columns::<D301021>(&message)?;
///     assert_eq!(columns.longitude().to_vec(), [Some(13.4), None]);
/// }
/// # Ok::<(), bufr_typed::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Decoder {
    templates: Templates,
    index: Index,
    rows: Vec<Row>,
    cells: Vec<f64>,
    pub(crate) kinds: StructReaders,
}

impl Decoder {
    /// A decoder with the bundled tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses these tables: the bundled ones with more loaded, or with a version overridden.
    #[must_use]
    pub fn with_catalog(self, catalog: Catalog) -> Self {
        let templates = Templates::new(catalog, self.templates.limits());
        Self { templates, kinds: StructReaders::default(), ..self }
    }

    /// Uses these limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { templates: Templates::new(self.templates.catalog().clone(), limits), ..self }
    }

    /// A view of each record, which reads a field from the message when it is asked for.
    ///
    /// The whole message is checked first, so reading a field cannot fail. Nothing is allocated
    /// once the decoder has met a message of this template and size.
    ///
    /// # Errors
    ///
    /// If the message does not hold `T`, or its data does not follow its descriptors.
    #[inline]
    pub fn view<'a, T: Sequence>(&'a mut self, message: &Message<'a>) -> Result<Views<'a, T>> {
        let (template, rows) = self.rows::<T>(message)?;
        Ok(Views::new(template, rows))
    }

    /// Each record as an owned struct; for a [kind](crate::kinds), each row, or none if the message
    /// is of another kind.
    ///
    /// # Errors
    ///
    /// As [`view`](Self::view).
    #[inline]
    pub fn decode<T: FromBufr>(&mut self, message: &Message<'_>) -> Result<Vec<T>> {
        let mut records = Vec::new();
        self.decode_into(message, &mut records).map(|()| records)
    }

    /// As [`decode`](Self::decode), but replaces the contents of `records`.
    ///
    /// A generated struct keeps the memory of its replications, so a vector that is used again
    /// for messages of one shape costs no allocation.
    ///
    /// ```
    /// use bufr_typed::{Decoder, Header, encode, messages, sequences::D301021};
    ///
    /// # let bytes = encode(&Header::new(), &[D301021::default()])?.repeat(2);
    /// let (mut decoder, mut places) = (Decoder::new(), Vec::<D301021>::new());
    /// for message in messages(&bytes) {
    ///     decoder.decode_into(&message?, &mut places)?;
    ///     assert_eq!(places.len(), 1);
    /// }
    /// # Ok::<(), bufr_typed::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`view`](Self::view). `records` is then empty.
    #[inline]
    pub fn decode_into<T: FromBufr>(
        &mut self,
        message: &Message<'_>,
        records: &mut Vec<T>,
    ) -> Result<()> {
        T::decode_into(self, message, records)
    }

    #[inline]
    pub(crate) fn decode_sequence<T: FromBufr>(
        &mut self,
        message: &Message<'_>,
        records: &mut Vec<T>,
    ) -> Result<()> {
        let mut cells = std::mem::take(&mut self.cells);
        let outcome = self
            .rows::<T::Sequence>(message)
            .map(|(template, rows)| T::fill(records, rows, &template.layout, &mut cells));
        self.cells = cells;
        outcome.inspect_err(|_| records.clear())
    }

    /// The records a field at a time: the fastest way through compressed data.
    ///
    /// # Errors
    ///
    /// As [`view`](Self::view), and if the data is uncompressed and the counts of `T`'s nested
    /// replications have more than 128 bits together. No WMO sequence is near that.
    #[inline]
    pub fn columns<'a, T: Sequence>(
        &'a mut self,
        message: &Message<'a>,
    ) -> Result<T::Columns<Reading<'a>>> {
        let reading = Reading::new(self.rows::<T>(message)?.1);
        reading.map(T::columns).map_err(|error| message.locate(error))
    }

    #[inline]
    pub(crate) fn rows<'a, T: Sequence>(
        &'a mut self,
        message: &Message<'a>,
    ) -> Result<(&'a Template, Rows<'a>)> {
        let schema = Schema::of::<T>();
        self.find_rows(message, &schema).map_err(|error| {
            // Whatever else is wrong with a message of another type, that is what matters.
            let error = if T::is_in(message) {
                error
            } else {
                schema.absent_from(message.descriptor_bytes())
            };
            message.locate(error)
        })
    }

    fn find_rows<'a>(
        &'a mut self,
        message: &Message<'a>,
        schema: &Schema,
    ) -> Result<(&'a Template, Rows<'a>)> {
        let limits = self.templates.limits();
        let (template, binding) = self.templates.bound(request(message, Some(schema)), schema)?;
        let source = index(&mut self.index, template, message, &limits)?;
        if binding.has_markers() && source.index.markers().iter().any(|it| it.kind == Kind::Text) {
            let cause =
                format!("a marker stands for text, and {} holds numbers there", schema.name());
            return Err(Error::new(ErrorKind::WrongType, cause));
        }
        Ok((template, Rows::find(source, &template.layout, binding, &mut self.rows)))
    }

    /// The message's template, without a look at its data.
    #[cfg(feature = "arrow")]
    pub(crate) fn template(&mut self, message: &Message<'_>) -> Result<&Template> {
        self.templates.get(request(message, None)).map_err(|error| message.locate(error))
    }

    /// The message's template and its checked data, for reading without a type.
    pub(crate) fn indexed<'a>(
        &'a mut self,
        message: &Message<'a>,
    ) -> Result<(&'a Template, Source<'a>)> {
        self.indexed_with(message, None)
    }

    pub(crate) fn catalog(&self) -> &Catalog {
        self.templates.catalog()
    }

    /// As [`indexed`](Self::indexed), with the tables that a generated struct carries.
    #[inline]
    pub(crate) fn indexed_with<'a>(
        &'a mut self,
        message: &Message<'a>,
        compiled: Option<&'static CompiledTables>,
    ) -> Result<(&'a Template, Source<'a>)> {
        let limits = self.templates.limits();
        let request = Request { compiled, ..request(message, None) };
        let template = self.templates.get(request).map_err(|it| message.locate(it))?;
        let source = index(&mut self.index, template, message, &limits);
        Ok((template, source.map_err(|error| message.locate(error))?))
    }
}

#[inline]
fn request<'a>(message: &'a Message<'_>, schema: Option<&Schema>) -> Request<'a> {
    Request {
        header: message.header(),
        descriptors: message.descriptor_bytes(),
        compiled: schema.and_then(|schema| schema.compiled),
        embedded: message.embedded_tables(),
        if_too_old: IfTooOld::FindFor(message),
    }
}

#[inline]
fn index<'a>(
    index: &'a mut Index,
    template: &Template,
    message: &Message<'a>,
    limits: &Limits,
) -> Result<Source<'a>> {
    let data = DataSection::of(message);
    index.build(&template.layout, data, limits).map_err(|error| template.advise(error, data))?;
    let source = Source { bytes: data.bytes, index };
    if template.is_cut_short {
        template.check_ends_empty(source)?;
    }
    Ok(source)
}
