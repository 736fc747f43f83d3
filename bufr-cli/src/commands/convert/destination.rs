//! Each format in two halves: encoding rows, which any thread does, and writing them in order.

use std::error::Error;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use arrow_ipc::writer::{FileWriter, StreamWriter};
use bufr_typed::arrow::RecordBatch;
use bufr_typed::arrow::arrow_schema::SchemaRef;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{
    ArrowColumnChunk, ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves,
};
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;

use super::format::Format;
use super::text;
use crate::failure::Failure;
use crate::output::Output;

/// A row group ends at this encoded size, once its values take this much memory, or at this many
/// rows. Values that repeat wait in far more memory than they take in the file.
const ROW_GROUP_BYTES: usize = 64 << 20;
const ROW_GROUP_MEMORY: usize = 256 << 20;
const ROW_GROUP_ROWS: usize = 1 << 20;

/// How many rows are encoded, and the result.
pub struct Rows(usize, Encoded);

enum Encoded {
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

pub struct RowEncoder<'a> {
    encoding: &'a Encoding,
    /// The row group being made.
    columns: Vec<ArrowColumnWriter>,
    /// What its writers took before any value, which in a wide table is much.
    idle_memory: usize,
    rows: usize,
}

impl<'a> RowEncoder<'a> {
    pub fn new(encoding: &'a Encoding) -> Self {
        Self { encoding, columns: Vec::new(), idle_memory: 0, rows: 0 }
    }

    fn memory(&self) -> usize {
        self.columns.iter().map(ArrowColumnWriter::memory_size).sum()
    }

    pub fn take(
        &mut self,
        batch: RecordBatch,
        pass: &mut dyn FnMut(Rows),
    ) -> Result<(), ParquetError> {
        match *self.encoding {
            _ if batch.num_rows() == 0 => {}
            Encoding::Arrow => pass(Rows(batch.num_rows(), Encoded::Batch(batch))),
            Encoding::Text(format) => {
                text::lines(&batch, format, &mut |rows, text| {
                    pass(Rows(rows, Encoded::Text(text)))
                });
            }
            Encoding::Parquet(ref factory) => {
                if self.columns.is_empty() {
                    // The row group's number only matters to encryption.
                    self.columns = factory.create_column_writers(0)?;
                    self.idle_memory = self.memory();
                }
                let mut writers = self.columns.iter_mut();
                for (field, array) in batch.schema_ref().fields().iter().zip(batch.columns()) {
                    for (leaf, writer) in compute_leaves(field, array)?.iter().zip(&mut writers) {
                        writer.write(leaf)?;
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

    pub fn end(&mut self, pass: &mut dyn FnMut(Rows)) -> Result<(), ParquetError> {
        if self.rows > 0 {
            let chunks =
                self.columns.drain(..).map(ArrowColumnWriter::close).collect::<Result<_, _>>()?;
            pass(Rows(std::mem::take(&mut self.rows), Encoded::RowGroup(chunks)));
        }
        Ok(())
    }
}

pub struct Destination {
    writer: Writer,
    rows: usize,
}

enum Writer {
    Parquet(SerializedFileWriter<Output>),
    File(FileWriter<Output>),
    Stream(StreamWriter<Output>),
    /// With the header, until that is written.
    Text(Output, Vec<u8>),
}

impl Destination {
    pub fn new(
        output: Output,
        format: Format,
        schema: SchemaRef,
    ) -> Result<(Self, Encoding), Failure> {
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
                (Writer::Parquet(writer), Encoding::Parquet(factory))
            }
            Format::Arrow => (
                Writer::File(FileWriter::try_new(output, &schema).map_err(failure)?),
                Encoding::Arrow,
            ),
            Format::Arrows => (
                Writer::Stream(StreamWriter::try_new(output, &schema).map_err(failure)?),
                Encoding::Arrow,
            ),
            Format::Csv => {
                (Writer::Text(output, text::csv_header(&schema)), Encoding::Text(format))
            }
            Format::Jsonl => (Writer::Text(output, Vec::new()), Encoding::Text(format)),
        };
        Ok((Self { writer, rows: 0 }, encoding))
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn write(&mut self, Rows(count, rows): Rows) -> Result<(), Failure> {
        self.rows += count;
        match (&mut self.writer, rows) {
            (Writer::Parquet(writer), Encoded::RowGroup(chunks)) => {
                let mut group = writer.next_row_group().map_err(failure)?;
                chunks
                    .into_iter()
                    .try_for_each(|it| it.append_to_row_group(&mut group))
                    .map_err(failure)?;
                group.close().map(drop).map_err(failure)
            }
            (Writer::File(writer), Encoded::Batch(batch)) => writer.write(&batch).map_err(failure),
            (Writer::Stream(writer), Encoded::Batch(batch)) => {
                writer.write(&batch).map_err(failure)
            }
            (Writer::Text(output, header), Encoded::Text(text)) => {
                output.write_all(&std::mem::take(header))?;
                Ok(output.write_all(&text)?)
            }
            _ => unreachable!("the encoding was made with the writer"),
        }
    }

    pub fn finish(self) -> Result<(), Failure> {
        match self.writer {
            // Such a file cannot count its rows, and not every reader opens it.
            Writer::Parquet(writer) if writer.schema_descr().num_columns() == 0 => {
                let cause = "no message has a column to write, and a Parquet file needs one";
                return Err(Failure::Fatal(cause.into()));
            }
            Writer::Parquet(mut writer) => {
                // Only `finish` keeps the kind of an error, and it does not give the output back.
                writer.finish().map_err(failure)?;
                std::mem::replace(writer.inner_mut(), Output::stdout())
            }
            Writer::File(writer) => writer.into_inner().map_err(failure)?,
            Writer::Stream(writer) => writer.into_inner().map_err(failure)?,
            Writer::Text(mut output, header) => output.write_all(&header).map(|()| output)?,
        }
        .finish()
    }
}

/// Finds the output's own error inside a library's, so that a closed pipe still ends quietly.
fn failure(error: impl Error + 'static) -> Failure {
    let mut causes = std::iter::successors(Some(&error as &dyn Error), |&cause| cause.source());
    match causes.find_map(|cause| cause.downcast_ref::<io::Error>()) {
        Some(cause) => io::Error::new(cause.kind(), cause.to_string()).into(),
        None => Failure::Fatal(error.to_string()),
    }
}

/// `out.parquet` as `out-307080.parquet`.
pub fn labelled(path: &Path, label: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{label}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}
