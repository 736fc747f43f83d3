use std::io::{self, IsTerminal};
use std::path::Path;

use crate::failure::Failure;
use crate::input::{is_standard, name};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Parquet,
    /// The Arrow IPC file format, also called Feather
    Arrow,
    /// The Arrow IPC stream format, for pipes
    Arrows,
    Csv,
    /// A JSON object on each line
    Jsonl,
}

impl Format {
    pub fn choose(given: Option<Self>, output: &Path, is_split: bool) -> Result<Self, Failure> {
        let extension = output.extension().unwrap_or_default().to_ascii_lowercase();
        let format = match (given, extension.to_str().unwrap_or_default()) {
            (Some(format), _) => format,
            (None, "parquet" | "pq") => Self::Parquet,
            (None, "arrow" | "feather" | "ipc") => Self::Arrow,
            (None, "arrows") => Self::Arrows,
            (None, "csv") => Self::Csv,
            (None, "jsonl" | "ndjson") => Self::Jsonl,
            (None, _) if is_standard(output) => Self::Csv,
            (None, _) => {
                return Err(Failure::Usage(format!(
                    "{} does not end in .parquet, .arrow, .csv or .jsonl; rename it or give --format",
                    name(output)
                )));
            }
        };
        let cause = match is_standard(output) {
            true if is_split => "--split needs a file name to build on; give -o FILE",
            true if !format.is_text() && io::stdout().is_terminal() => {
                "this format is binary, and the output is a terminal; give -o FILE"
            }
            _ => return Ok(format),
        };
        Err(Failure::Usage(cause.into()))
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Csv | Self::Jsonl)
    }

    /// How much input a thread takes at a time. No batch or row group spans two such shares.
    pub fn batch_bytes(self) -> usize {
        match self {
            Self::Parquet => 16 << 20,
            Self::Arrow | Self::Arrows => 2 << 20,
            Self::Csv | Self::Jsonl => 256 << 10,
        }
    }
}
