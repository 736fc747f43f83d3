//! The formats that rows are written in.

use std::path::Path;

/// A format for rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Parquet, compressed with Snappy.
    Parquet,
    /// The Arrow IPC file format, also called Feather.
    Arrow,
    /// The Arrow IPC stream format.
    Arrows,
    /// CSV, with each list as JSON in one cell.
    Csv,
    /// A JSON object on each line.
    Jsonl,
}

impl Format {
    /// The format that the extension stands for.
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_ascii_lowercase().to_str()? {
            "parquet" | "pq" => Self::Parquet,
            "arrow" | "feather" | "ipc" => Self::Arrow,
            "arrows" => Self::Arrows,
            "csv" => Self::Csv,
            "jsonl" | "ndjson" => Self::Jsonl,
            _ => return None,
        })
    }

    /// Whether it is fit for a terminal.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Csv | Self::Jsonl)
    }

    /// How much input a thread takes at a time. No batch or row group spans two such shares.
    pub(super) fn batch_bytes(self) -> usize {
        match self {
            Self::Parquet => 16 << 20,
            Self::Arrow | Self::Arrows => 2 << 20,
            Self::Csv | Self::Jsonl => 256 << 10,
        }
    }
}
