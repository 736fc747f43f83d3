//! Each format in two halves: encoding rows, which any thread does, and writing them in order.

use std::io::{self, Write};

use arrow_ipc::writer::{FileWriter, StreamWriter};
use bufr_typed::arrow::RecordBatch;
use bufr_typed::arrow::arrow_schema::SchemaRef;
use parquet::arrow::ArrowWriter;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::SchemaDescriptor;

use super::format::Format;
use super::parquet::{ColumnChunk, RowGroup};
use super::text;
use crate::Error;
use crate::output::Output;
use crate::scan::RowEncoder;

/// A row group ends with the batch that takes it to any of these.
#[derive(Clone, Copy)]
struct RowGroupCaps {
    encoded_bytes: usize,
    /// Values that repeat wait in far more memory than they take in the file.
    memory: usize,
    rows: usize,
}

const ROW_GROUP_CAPS: RowGroupCaps =
    RowGroupCaps { encoded_bytes: 64 << 20, memory: 128 << 20, rows: 1 << 20 };

/// Rows that are ready to be written.
pub enum Encoded {
    RowGroup(Vec<ColumnChunk>),
    Batch(RecordBatch),
    Text(Vec<u8>),
}

/// What threads share to encode rows.
pub enum Encoding {
    Parquet(SchemaDescriptor),
    Arrow,
    Text(Format),
}

pub struct Encoder<'a> {
    encoding: &'a Encoding,
    caps: RowGroupCaps,
    group: Option<RowGroup>,
}

impl<'a> Encoder<'a> {
    pub fn new(encoding: &'a Encoding) -> Self {
        Self { encoding, caps: ROW_GROUP_CAPS, group: None }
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
            Encoding::Parquet(ref schema) => {
                let group = self.group.get_or_insert_with(|| RowGroup::new(schema, &batch));
                group.append(&batch).map_err(failure)?;
                if group.encoded_bytes() >= self.caps.encoded_bytes
                    || group.memory() >= self.caps.memory
                    || group.rows() >= self.caps.rows
                {
                    self.end(pass)?;
                }
            }
        }
        Ok(())
    }

    fn memory(&self) -> usize {
        self.group.as_ref().map_or(0, RowGroup::memory)
    }

    fn end(&mut self, pass: &mut dyn FnMut(Encoded)) -> Result<(), Error> {
        if let Some(group) = self.group.take() {
            pass(Encoded::RowGroup(group.finish().map_err(failure)?));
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
                // Parquet's specification calls a list's item `element`; Arrow calls it `item`.
                let properties = WriterProperties::builder().set_coerce_types(true);
                let writer = ArrowWriter::try_new(output, schema, Some(properties.build()));
                let (writer, _) =
                    writer.and_then(ArrowWriter::into_serialized_writer).map_err(failure)?;
                let encoding = Encoding::Parquet(writer.schema_descr().clone());
                (Self::Parquet(writer), encoding)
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
                chunks.into_iter().try_for_each(|it| it.append_to(&mut group)).map_err(failure)?;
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

#[cfg(test)]
mod tests {
    use std::fs::File;
    use std::sync::Arc;

    use bufr_typed::arrow::arrow_array::{ArrayRef, Float64Array};
    use parquet::file::reader::{FileReader, SerializedFileReader};

    use super::*;

    /// The rows of each group in a file of `count` batches, each of `rows` numbers.
    fn row_groups(
        caps: RowGroupCaps,
        count: usize,
        rows: usize,
        value: fn(usize) -> f64,
    ) -> Vec<i64> {
        let batch = |index: usize| {
            let values = Float64Array::from_iter_values((index * rows..).take(rows).map(value));
            RecordBatch::try_from_iter([("x", Arc::new(values) as ArrayRef)]).unwrap()
        };
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("x.parquet");
        let output = Output::create(&path, &[]).unwrap();
        let (mut writer, encoding) =
            TableWriter::new(output, Format::Parquet, batch(0).schema()).unwrap();
        let mut encoder = Encoder { caps, ..Encoder::new(&encoding) };
        let mut write = |rows| writer.write(rows).unwrap();
        (0..count).for_each(|index| encoder.take(batch(index), &mut write).unwrap());
        encoder.end(&mut write).unwrap();
        writer.finish().unwrap();
        let reader = SerializedFileReader::new(File::open(path).unwrap()).unwrap();
        reader.metadata().row_groups().iter().map(|group| group.num_rows()).collect()
    }

    #[test]
    fn a_row_group_ends_at_a_million_rows() {
        assert_eq!(row_groups(ROW_GROUP_CAPS, 5, 1 << 18, |_| 1.0), [1 << 20, 1 << 18]);
    }

    #[test]
    fn a_row_group_ends_at_its_encoded_size() {
        // A different double in each row takes 8 bytes in the dictionary, and under 2 as an index.
        let caps = RowGroupCaps { encoded_bytes: 24_000, ..ROW_GROUP_CAPS };
        assert_eq!(row_groups(caps, 7, 1000, |row| row as f64), [3000, 3000, 1000]);
        assert_eq!(row_groups(caps, 7, 1000, |_| 1.0), [7000]);
    }

    #[test]
    fn a_row_group_ends_when_values_that_encode_to_nothing_fill_memory() {
        let caps = RowGroupCaps { memory: 20_000, ..ROW_GROUP_CAPS };
        let groups = row_groups(caps, 12, 1000, |_| 1.0);
        assert!(groups.len() >= 3 && groups.iter().sum::<i64>() == 12_000, "{groups:?}");
    }
}
