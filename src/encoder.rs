mod eccodes;
mod versions;
mod warning;

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use bufr_runtime::encode::{Notes, Scratch, Sink};
use bufr_runtime::frame::{EmbeddedTables, write_message};
use bufr_runtime::rules::{MAX_SUBSETS, subset_count};
use bufr_runtime::typed::ColumnSet;
use bufr_runtime::typed::binding::Binding;
use bufr_tables_core::CompiledTables;

use self::versions::Versions;
pub use self::warning::EncodeWarning;
use crate::columns::Writing;
use crate::tables::Catalog;
use crate::templates::{IfTooOld, Request, Schema, Template, Templates, to_section_3};
use crate::{Descriptor, Error, ErrorKind, Header, Limits, Result, Sequence};

/// Encodes one message with a subset for each record, using the bundled tables.
///
/// The header says whether to compress, and which table version's widths to write. Numbers are
/// rounded to their field's resolution, and NaN is missing. Section 3 gets the type's descriptors
/// alone, whatever stood around them in a message that the records were read from.
///
/// # Errors
///
/// If a value does not fit its field, the header's tables give the sequence another structure,
/// or subsets of different shapes are to be compressed. [`Encoder`] offers ways round these.
///
/// # Examples
///
/// ```
/// use bufr_typed::{Header, encode, sequences::D301001};
///
/// let mut station = D301001 { wmo_block_number: Some(10), wmo_station_number: Some(384) };
/// let bytes = encode(&Header::new().with_centre(78), &[station.clone()])?;
/// assert!(bytes.starts_with(b"BUFR"));
///
/// station.wmo_block_number = Some(200);
/// assert_eq!(
///     encode(&Header::new(), &[station]).unwrap_err().to_string(),
///     "subset 1, field wmo_block_number, descriptor 001001: 200 is outside the range 0 to 126"
/// );
/// # Ok::<(), bufr_typed::Error>(())
/// ```
pub fn encode<T: Sequence>(header: &Header<'_>, records: &[T]) -> Result<Vec<u8>> {
    with_shared_encoder(&mut |encoder| encoder.encode(header, records))
}

/// Spares [`encode`] resolving the layout for every message. It has no other effect.
fn with_shared_encoder(run: &mut dyn FnMut(&mut Encoder) -> Result<Vec<u8>>) -> Result<Vec<u8>> {
    thread_local!(static ENCODER: RefCell<Encoder> = RefCell::default());
    let outcome = ENCODER.try_with(|shared| Some(run(&mut *shared.try_borrow_mut().ok()?)));
    outcome.ok().flatten().unwrap_or_else(|| run(&mut Encoder::new()))
}

/// Writes messages. Like a [`Decoder`](crate::Decoder), it keeps layouts and scratch space.
///
/// ```
/// use bufr_typed::{Decoder, Encoder, Header, messages, sequences::D301021};
///
/// let (latitudes, longitudes) = ([52.5, 95_000.0], [13.4, 11.6]);
/// let mut encoder = Encoder::new().with_missing_if_out_of_range(true);
/// let header = Header::new().with_compression(true);
/// let bytes = encoder.encode_columns::<D301021>(&header, 2, |columns| {
///     columns.latitude().pack(&latitudes);
///     columns.longitude().pack(&longitudes);
/// })?;
///
/// let message = messages(&bytes).next().unwrap()?;
/// let places: Vec<D301021> = Decoder::new().decode(&message)?;
/// assert_eq!(places[1], D301021 { latitude: None, longitude: Some(11.6) });
/// # Ok::<(), bufr_typed::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Encoder {
    templates: Templates,
    versions: Versions,
    scratch: Scratch,
    section_3: Vec<u8>,
    embedded: Option<Arc<EmbeddedTables>>,
    missing_if_out_of_range: bool,
    /// The master version of the last message begun, and whether it is compressed.
    last_written: Option<(u8, bool)>,
}

impl Encoder {
    /// An encoder with the bundled tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses these tables.
    #[must_use]
    pub fn with_catalog(self, catalog: Catalog) -> Self {
        let templates = Templates::new(catalog, self.templates.limits());
        Self { templates, versions: Versions::default(), ..self }
    }

    /// Uses these limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { templates: Templates::new(self.templates.catalog().clone(), limits), ..self }
    }

    /// Writes a missing value for a number out of range or a text too long, rather than failing.
    #[must_use]
    pub fn with_missing_if_out_of_range(self, on: bool) -> Self {
        Self { missing_if_out_of_range: on, ..self }
    }

    /// Writes further messages with the tables that `file` carries in table messages, as NCEP's
    /// files do: with its last set, or with none if it has none.
    ///
    /// `file` is what the messages will follow, or just its table messages.
    pub fn set_embedded_tables(&mut self, file: &[u8]) {
        self.embedded = EmbeddedTables::at_end_of(file);
    }

    /// What there is to know about the messages of the last call, or of the last
    /// [`Writer`](crate::untyped::Writer). Usually nothing.
    ///
    /// ```
    /// use bufr_typed::{Descriptor, Encoder, Header};
    ///
    /// let (mut encoder, cloud_amount) = (Encoder::new(), Descriptor::new(0, 20, 11));
    /// encoder.encode_values(&Header::new(), &[cloud_amount], [[15]])?;
    /// assert!(encoder.warnings()[0].to_string().ends_with("will read back as missing"));
    /// # Ok::<(), bufr_typed::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<EncodeWarning> {
        let (Some(template), Some((version, is_compressed))) =
            (self.templates.last(), self.last_written)
        else {
            return Vec::new();
        };
        let others =
            EncodeWarning::collect(&template.layout, version, is_compressed, &self.scratch.notes);
        let too_old = template.too_old.get_or_init(|| {
            let descriptors: Vec<_> = template.descriptors().collect();
            EncodeWarning::of_version(&template.tables, &descriptors, version)
                .filter(|_| template.embedded.is_none())
        });
        too_old.iter().cloned().chain(others).collect()
    }

    /// The header to write these descriptors under.
    pub(crate) fn label<'h>(
        &mut self,
        header: &'h Header<'h>,
        descriptors: &[Descriptor],
        compiled: Option<&'static CompiledTables>,
    ) -> Cow<'h, Header<'h>> {
        match self.embedded {
            // A file's own tables define its descriptors, whatever the version.
            Some(_) => Cow::Borrowed(header),
            None => self.versions.label(self.templates.catalog(), header, descriptors, compiled),
        }
    }

    fn forget_warnings(&mut self) {
        (self.last_written, self.scratch.notes) = (None, Notes::default());
    }

    /// One message with a subset for each record; see [`encode`].
    ///
    /// # Errors
    ///
    /// As [`encode`].
    pub fn encode<T: Sequence>(&mut self, header: &Header<'_>, records: &[T]) -> Result<Vec<u8>> {
        self.forget_warnings();
        let header = &*self.label(header, T::DESCRIPTORS, T::TABLES);
        let mut message = Vec::new();
        self.append(header, records.iter(), &mut message)?;
        Ok(message)
    }

    /// As many messages as it takes, one after another.
    ///
    /// If the header says to compress, records of the same shape (the same replication counts)
    /// share a message. Groups come in the order of their first records, and each keeps its order.
    /// No message gets more than 65,535 subsets or 16 MB.
    ///
    /// # Errors
    ///
    /// As [`encode`]. An error's subset is the record's number in `records`.
    pub fn encode_grouped<T: Sequence>(
        &mut self,
        header: &Header<'_>,
        records: &[T],
    ) -> Result<Vec<u8>> {
        self.forget_warnings();
        let header = &*self.label(header, T::DESCRIPTORS, T::TABLES);
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut by_shape: HashMap<Vec<u64>, usize> = HashMap::new();
        for (number, record) in records.iter().enumerate() {
            let (mut sink, _) = self.typed_sink(header, &Schema::of::<T>())?;
            sink.put_record(record).map_err(|error| error.renumber_subset(|_| number))?;
            let group = *by_shape.entry(sink.shape().to_vec()).or_insert(groups.len());
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(number);
        }
        let mut messages = Vec::new();
        for numbers in groups.iter().flat_map(|group| group.chunks(MAX_SUBSETS)) {
            self.append_split(header, records, numbers, &mut messages)?;
        }
        Ok(messages)
    }

    /// Records that each fit a message can together be too long for one, or have texts that
    /// cannot be compressed. They are then halved until they do fit.
    fn append_split<T: Sequence>(
        &mut self,
        header: &Header<'_>,
        records: &[T],
        numbers: &[usize],
        out: &mut Vec<u8>,
    ) -> Result<()> {
        match self.append(header, numbers.iter().map(|&number| &records[number]), out) {
            Err(_) if numbers.len() > 1 => {
                let (first, second) = numbers.split_at(numbers.len() / 2);
                self.append_split(header, records, first, out)?;
                self.append_split(header, records, second, out)
            }
            outcome => outcome.map_err(|error| error.renumber_subset(|subset| numbers[subset])),
        }
    }

    /// One message of `subsets` subsets, from a column for each field that `fill` sets.
    /// The other fields have their `Default`.
    ///
    /// # Errors
    ///
    /// As [`encode`], and if a column's length is not `subsets`.
    pub fn encode_columns<'d, T: Sequence>(
        &mut self,
        header: &Header<'_>,
        subsets: usize,
        fill: impl FnOnce(T::Columns<Writing<'_, 'd>>),
    ) -> Result<Vec<u8>> {
        self.forget_warnings();
        subset_count(subsets)?;
        let header = &*self.label(header, T::DESCRIPTORS, T::TABLES);
        let limit = self.templates.limits().values;
        let (mut sink, binding) = self.typed_sink(header, &Schema::of::<T>())?;
        let columns = ColumnSet::new(binding, limit);
        fill(T::columns(columns.access()));
        columns.write(subsets, &mut sink)?;
        let mut message = Vec::new();
        write_message(header, T::DESCRIPTORS, subsets, sink.finish()?, &mut message)?;
        Ok(message)
    }

    fn append<'r, T: Sequence>(
        &mut self,
        header: &Header<'_>,
        records: impl ExactSizeIterator<Item = &'r T> + Clone,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let subsets = records.len();
        subset_count(subsets)?;
        let (mut sink, _) = self.typed_sink(header, &Schema::of::<T>())?;
        sink.put_records(records)?;
        write_message(header, T::DESCRIPTORS, subsets, sink.finish()?, out)
    }

    fn typed_sink(&mut self, header: &Header<'_>, schema: &Schema) -> Result<(Sink<'_>, &Binding)> {
        let descriptors = section_3(&mut self.section_3, schema.descriptors);
        let embedded = self.embedded.as_ref();
        let request = Request {
            header,
            descriptors,
            compiled: schema.compiled,
            embedded,
            if_too_old: IfTooOld::Fail,
        };
        let limit = self.templates.limits().values;
        let (template, binding) = self.templates.bound(request, schema)?;
        if binding.skips_values() {
            let (name, version) = (schema.name(), header.master_version());
            let cause = format!("master version {version} has associated fields that {name} lacks");
            return Err(Error::new(ErrorKind::WrongType, cause));
        }
        let mut sink = Sink::new(&template.layout, header.is_compressed(), &mut self.scratch);
        sink.set_missing_if_out_of_range(self.missing_if_out_of_range);
        sink.set_limit(limit);
        sink.set_code_tables(&template.tables);
        self.last_written = Some((header.master_version(), header.is_compressed()));
        Ok((sink, binding))
    }

    /// A sink for any descriptors, for writing without a type. Values that were read with the
    /// template `like` are written with the tables of their type or of their file.
    pub(crate) fn sink(
        &mut self,
        header: &Header<'_>,
        descriptors: &[Descriptor],
        like: Option<&Template>,
    ) -> Result<(Sink<'_>, &Template)> {
        self.forget_warnings();
        let descriptors = section_3(&mut self.section_3, descriptors);
        let if_too_old =
            like.and_then(Template::later_version).map_or(IfTooOld::Fail, IfTooOld::Use);
        let (compiled, embedded) = match like {
            Some(like) => (like.compiled, like.embedded.as_ref().map(|embedded| &embedded.set)),
            None => (None, self.embedded.as_ref()),
        };
        let limit = self.templates.limits().values;
        let template =
            self.templates.get(Request { header, descriptors, compiled, embedded, if_too_old })?;
        if template.is_cut_short && like.is_none() {
            return Err(template.cut_short());
        }
        let mut sink = Sink::new(&template.layout, header.is_compressed(), &mut self.scratch);
        sink.set_missing_if_out_of_range(self.missing_if_out_of_range);
        sink.set_limit(limit);
        sink.set_code_tables(&template.tables);
        self.last_written = Some((header.master_version(), header.is_compressed()));
        Ok((sink, template))
    }
}

fn section_3<'a>(buffer: &'a mut Vec<u8>, descriptors: &[Descriptor]) -> &'a [u8] {
    buffer.clear();
    buffer.extend(to_section_3(descriptors));
    buffer
}
