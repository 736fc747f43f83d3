//! Each format in two halves: encoding rows, which any thread does, and writing them in order.

use std::io::{self, Write};

use arrow_ipc::writer::{FileWriter, StreamWriter};
use bufr_typed::arrow::RecordBatch;
use bufr_typed::arrow::arrow_schema::SchemaRef;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{
    ArrowColumnChunk, ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves,
};
use parquet::basic::Compression;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;

use super::format::Format;
use super::text;
use crate::Error;
use crate::output::Output;
use crate::scan::RowEncoder;

/// A row group ends at this encoded size, once its values take this much memory, or at this many
/// rows. Values that repeat wait in far more memory than they take in the file.
const ROW_GROUP_BYTES: usize = 64 << 20;
const ROW_GROUP_MEMORY: usize = 256 << 20;
const ROW_GROUP_ROWS: usize = 1 << 20;

/// Rows that are ready to be written.
pub enum Encoded {
    RowGroup(Vec<ArrowColumnChunk>),
    Batch(RecordBatch),
    Text(Vec<u8>),
}

/// What threads share to encode rows.
pub enum Encoding {
    Parquet(ArrowRowGroupWriterFactory),
    Arrow,
    Text(Format),
}

pub struct Encoder<'a> {
    encoding: &'a Encoding,
    /// The row group being made.
    columns: Vec<ArrowColumnWriter>,
    /// What its writers took before any value, which in a wide table is much.
    idle_memory: usize,
    rows: usize,
}

impl<'a> Encoder<'a> {
    pub fn new(encoding: &'a Encoding) -> Self {
        Self { encoding, columns: Vec::new(), idle_memory: 0, rows: 0 }
    }

    fn memory(&self) -> usize {
        self.columns.iter().map(ArrowColumnWriter::memory_size).sum()
    }
}

impl RowEncoder for Encoder<'_> {
    type Rows = Encoded;

    fn take(&mut self, batch: RecordBatch, pass: &mut dyn FnMut(Encoded)) -> Result<(), Error> {
        match *self.encoding {
            Encoding::Arrow => pass(Encoded::Batch(batch)),
            Encoding::Text(format) => {
                text::lines(&batch, format, &mut |text| pass(Encoded::Text(text)));
            }
            Encoding::Parquet(ref factory) => {
                if self.columns.is_empty() {
                    // The row group's number only matters to encryption.
                    self.columns = factory.create_column_writers(0).map_err(failure)?;
                    self.idle_memory = self.memory();
                }
                let mut writers = self.columns.iter_mut();
                for (field, array) in batch.schema_ref().fields().iter().zip(batch.columns()) {
                    for (leaf, writer) in
                        compute_leaves(field, array).map_err(failure)?.iter().zip(&mut writers)
                    {
                        writer.write(leaf).map_err(failure)?;
                    }
                }
                self.rows += batch.num_rows();
                let bytes: usize =
                    self.columns.iter().map(|it| it.get_estimated_total_bytes()).sum();
                if bytes >= ROW_GROUP_BYTES
                    || self.memory() >= self.idle_memory + ROW_GROUP_MEMORY
                    || self.rows >= ROW_GROUP_ROWS
                {
                    self.end(pass)?;
                }
            }
        }
        Ok(())
    }

    fn end(&mut self, pass: &mut dyn FnMut(Encoded)) -> Result<(), Error> {
        if self.rows > 0 {
            let chunks = self
                .columns
                .drain(..)
                .map(ArrowColumnWriter::close)
                .collect::<Result<_, _>>()
                .map_err(failure)?;
            self.rows = 0;
            pass(Encoded::RowGroup(chunks));
        }
        Ok(())
    }
}

pub enum TableWriter {
    Parquet(SerializedFileWriter<Output>),
    File(FileWriter<Output>),
    Stream(StreamWriter<Output>),
    /// With the header, until that is written.
    Text(Output, Vec<u8>),
}

impl TableWriter {
    pub fn new(
        output: Output,
        format: Format,
        schema: SchemaRef,
    ) -> Result<(Self, Encoding), Error> {
        let (writer, encoding) = match format {
            Format::Parquet => {
                let properties = WriterProperties::builder()
                    .set_compression(Compression::SNAPPY)
                    // Parquet's specification calls a list's item `element`; Arrow calls it `item`.
                    .set_coerce_types(true)
                    .set_statistics_enabled(EnabledStatistics::Chunk);
                let writer = ArrowWriter::try_new(output, schema, Some(properties.build()));
                let (writer, factory) =
                    writer.and_then(ArrowWriter::into_serialized_writer).map_err(failure)?;
                (Self::Parquet(writer), Encoding::Parquet(factory))
            }
            Format::Arrow => (
                Self::File(FileWriter::try_new(output, &schema).map_err(failure)?),
                Encoding::Arrow,
            ),
            Format::Arrows => (
                Self::Stream(StreamWriter::try_new(output, &schema).map_err(failure)?),
                Encoding::Arrow,
            ),
            Format::Csv => (Self::Text(output, text::csv_header(&schema)), Encoding::Text(format)),
            Format::Jsonl => (Self::Text(output, Vec::new()), Encoding::Text(format)),
        };
        Ok((writer, encoding))
    }

    pub fn write(&mut self, rows: Encoded) -> Result<(), Error> {
        match (self, rows) {
            (Self::Parquet(writer), Encoded::RowGroup(chunks)) => {
                let mut group = writer.next_row_group().map_err(failure)?;
                chunks
                    .into_iter()
                    .try_for_each(|it| it.append_to_row_group(&mut group))
                    .map_err(failure)?;
                group.close().map(drop).map_err(failure)
            }
            (Self::File(writer), Encoded::Batch(batch)) => writer.write(&batch).map_err(failure),
            (Self::Stream(writer), Encoded::Batch(batch)) => writer.write(&batch).map_err(failure),
            (Self::Text(output, header), Encoded::Text(text)) => {
                output.write_all(&std::mem::take(header))?;
                Ok(output.write_all(&text)?)
            }
            _ => unreachable!("the encoding was made with the writer"),
        }
    }

    pub fn finish(self) -> Result<(), Error> {
        match self {
            // Such a file cannot count its rows, and not every reader opens it.
            Self::Parquet(writer) if writer.schema_descr().num_columns() == 0 => {
                let cause = "no message has a column to write, and a Parquet file needs one";
                return Err(Error::Failed(cause.into()));
            }
            Self::Parquet(mut writer) => {
                // Only `finish` keeps the kind of an error, and it does not give the output back.
                writer.finish().map_err(failure)?;
                std::mem::replace(writer.inner_mut(), Output::stream("", io::sink()))
            }
            Self::File(writer) => writer.into_inner().map_err(failure)?,
            Self::Stream(writer) => writer.into_inner().map_err(failure)?,
            Self::Text(mut output, header) => output.write_all(&header).map(|()| output)?,
        }
        .finish()
    }
}

/// Finds the output's own error inside a library's, so that a closed pipe still ends quietly.
fn failure(error: impl std::error::Error + 'static) -> Error {
    let mut causes =
        std::iter::successors(Some(&error as &dyn std::error::Error), |&cause| cause.source());
    match causes.find_map(|cause| cause.downcast_ref::<io::Error>()) {
        Some(cause) => io::Error::new(cause.kind(), cause.to_string()).into(),
        None => Error::Failed(error.to_string()),
    }
}
