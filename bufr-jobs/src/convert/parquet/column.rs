//! One column of a row group, as compressed pages.

use std::io::Write;
use std::ops::Range;

use bufr_typed::arrow::arrow_array::Array;
use bufr_typed::arrow::arrow_schema::Field;
use bytes::Bytes;
use parquet::basic::{Compression, Encoding, PageType};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ColumnChunkMetaData, OffsetIndexBuilder, PageEncodingStats};
use parquet::file::writer::{SerializedPageWriter, SerializedRowGroupWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;

use super::levels::Levels;
use super::values::Values;

/// A page of nulls ends here, as some readers unpack a page's levels all at once.
const MOST_PAGE_SLOTS: usize = 1 << 20;

/// Memory that all columns use in turn.
pub struct Scratch {
    present: Vec<Range<usize>>,
    levels: Vec<u16>,
    page: Vec<u8>,
    compressed: Vec<u8>,
    snappy: snap::raw::Encoder,
}

impl Default for Scratch {
    fn default() -> Self {
        let (present, levels, page, compressed) = Default::default();
        Self { present, levels, page, compressed, snappy: snap::raw::Encoder::new() }
    }
}

impl Scratch {
    fn compress_page(&mut self) -> Result<Bytes> {
        let room = snap::raw::max_compress_len(self.page.len());
        self.compressed.resize(room.max(self.compressed.len()), 0);
        let length = self.snappy.compress(&self.page, &mut self.compressed);
        let length = length.map_err(|error| ParquetError::External(error.into()))?;
        Ok(Bytes::copy_from_slice(&self.compressed[..length]))
    }
}

/// Pages end between batches, and so between rows.
pub struct ColumnEncoder {
    descriptor: ColumnDescPtr,
    values: Values,
    page_values: usize,
    /// Of the page being made.
    repetitions: Vec<u8>,
    definitions: Vec<u8>,
    slots: usize,
    rows: usize,
    /// Each with its count of rows.
    pages: Vec<(CompressedPage, usize)>,
    page_bytes: usize,
    nulls: usize,
}

/// A finished column of a row group.
pub struct ColumnChunk {
    bytes: Bytes,
    summary: ColumnCloseResult,
}

impl ColumnChunk {
    pub fn append_to(
        self,
        group: &mut SerializedRowGroupWriter<'_, impl Write + Send>,
    ) -> Result<()> {
        group.append_column(&self.bytes, self.summary)
    }
}

impl ColumnEncoder {
    pub fn new(descriptor: ColumnDescPtr, field: &Field, page_values: usize) -> Self {
        Self {
            descriptor,
            values: Values::new(field),
            page_values,
            repetitions: Vec::new(),
            definitions: Vec::new(),
            slots: 0,
            rows: 0,
            pages: Vec::new(),
            page_bytes: 0,
            nulls: 0,
        }
    }

    pub fn append(
        &mut self,
        leaf: &dyn Array,
        levels: &mut Levels,
        scratch: &mut Scratch,
    ) -> Result<()> {
        if self.values.is_full(self.page_values) || self.slots >= MOST_PAGE_SLOTS {
            self.end_page(scratch, false)?;
        }
        self.repetitions.extend_from_slice(&levels.encoded_repetitions);
        levels.define(leaf, &mut self.definitions, &mut scratch.present, &mut scratch.levels);
        if !scratch.present.is_empty() {
            self.values.append(leaf, &scratch.present);
        }
        self.slots += levels.slots;
        self.rows += levels.rows;
        self.nulls += levels.slots - scratch.present.iter().map(Range::len).sum::<usize>();
        Ok(())
    }

    pub fn encoded_bytes(&self) -> usize {
        self.page_bytes
            + self.repetitions.len()
            + self.definitions.len()
            + self.values.encoded_bytes()
    }

    pub fn memory(&self) -> usize {
        self.page_bytes + self.repetitions.len() + self.definitions.len() + self.values.memory()
    }

    fn end_page(&mut self, scratch: &mut Scratch, is_last: bool) -> Result<()> {
        scratch.page.clear();
        // A column outside all lists has no repetition levels.
        for levels in [&mut self.repetitions, &mut self.definitions] {
            if !levels.is_empty() {
                scratch.page.extend_from_slice(&(levels.len() as u32).to_le_bytes());
                scratch.page.append(levels);
            }
        }
        let page = Page::DataPage {
            encoding: self.values.end_page(&mut scratch.page, is_last),
            buf: scratch.compress_page()?,
            num_values: std::mem::take(&mut self.slots) as u32,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        };
        self.page_bytes += page.buffer().len();
        let rows = std::mem::take(&mut self.rows);
        self.pages.push((CompressedPage::new(page, scratch.page.len()), rows));
        Ok(())
    }

    pub fn finish(mut self, scratch: &mut Scratch) -> Result<ColumnChunk> {
        self.end_page(scratch, true)?;
        scratch.page.clear();
        let entries = self.values.push_dictionary(&mut scratch.page);
        if let Some(entries) = entries {
            let page = Page::DictionaryPage {
                buf: scratch.compress_page()?,
                num_values: entries as u32,
                encoding: Encoding::PLAIN,
                is_sorted: false,
            };
            self.page_bytes += page.buffer().len();
            self.pages.insert(0, (CompressedPage::new(page, scratch.page.len()), 0));
        }

        let mut sink =
            TrackedWrite::new(Vec::with_capacity(self.page_bytes + 32 * self.pages.len()));
        let (mut writer, mut index) =
            (SerializedPageWriter::new(&mut sink), OffsetIndexBuilder::new());
        let mut counts: Vec<PageEncodingStats> = Vec::new();
        let (mut slots, mut rows, mut uncompressed, mut data_offset) = (0, 0, 0, None);
        for (page, page_rows) in self.pages {
            let (page_type, encoding) = (page.page_type(), page.encoding());
            match counts.iter_mut().find(|it| (it.page_type, it.encoding) == (page_type, encoding))
            {
                Some(known) => known.count += 1,
                None => counts.push(PageEncodingStats { page_type, encoding, count: 1 }),
            }
            let written = writer.write_page(page)?;
            uncompressed += written.uncompressed_size as i64;
            if page_type == PageType::DATA_PAGE {
                data_offset.get_or_insert(written.offset as i64);
                index.append_offset_and_size(written.offset as i64, written.compressed_size as i32);
                index.append_row_count(page_rows as i64);
                slots += i64::from(written.num_values);
                rows += page_rows as u64;
            }
        }
        let bytes = Bytes::from(sink.into_inner()?);
        let is_signed = self.descriptor.sort_order().is_signed();
        let metadata = ColumnChunkMetaData::builder(self.descriptor)
            .set_compression(Compression::SNAPPY)
            .set_encodings(counts.iter().map(|it| it.encoding).chain([Encoding::RLE]).collect())
            .set_page_encoding_stats(counts)
            .set_total_compressed_size(bytes.len() as i64)
            .set_total_uncompressed_size(uncompressed)
            .set_num_values(slots)
            .set_dictionary_page_offset(entries.map(|_| 0))
            .set_data_page_offset(data_offset.unwrap_or(0))
            .set_statistics(self.values.statistics(self.nulls as u64, is_signed))
            .build()?;
        let summary = ColumnCloseResult {
            bytes_written: bytes.len() as u64,
            rows_written: rows,
            metadata,
            bloom_filter: None,
            column_index: None,
            offset_index: Some(index.build()),
        };
        Ok(ColumnChunk { bytes, summary })
    }
}
