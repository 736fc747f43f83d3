//! The options that every command takes.

use std::ffi::OsString;
use std::path::PathBuf;

use bufr_jobs::Settings;
use bufr_typed::tables::TableSource;
use bufr_typed::{Descriptor, Limits};

const TABLES: &str = "Tables";
const LIMITS: &str = "Limits";

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Add the tables in DIR: CSV files with WMO's columns, or ecCodes definitions (repeatable)
    #[arg(long, value_name = "DIR", global = true, help_heading = TABLES)]
    tables: Vec<PathBuf>,

    /// As --tables, but the tables may also change WMO's entries (repeatable)
    #[arg(long, value_name = "DIR", global = true, help_heading = TABLES)]
    amend: Vec<PathBuf>,

    /// Use this master table version, whatever a message declares
    #[arg(long, value_name = "N", global = true, help_heading = TABLES)]
    master_version: Option<u8>,

    /// Use these local tables, whatever a message declares: 98:1 is ECMWF's version 1
    #[arg(long, value_name = "CENTRE:VERSION", global = true, help_heading = TABLES)]
    #[arg(value_parser = centre_and_version)]
    local_tables: Option<(u16, u8)>,

    /// The most values in one message [default: 40000000; to or from a table, a quarter of that]
    #[arg(long, value_name = "N", global = true, help_heading = LIMITS, hide_short_help = true)]
    max_values: Option<u64>,

    /// The most descriptors that a message's template may expand to
    #[arg(long, value_name = "N", global = true, help_heading = LIMITS, hide_short_help = true)]
    #[arg(default_value_t = Limits::default().layout_size)]
    max_layout_size: usize,

    /// The deepest nesting of sequences and replications
    #[arg(long, value_name = "N", global = true, help_heading = LIMITS, hide_short_help = true)]
    #[arg(default_value_t = Limits::default().nesting as u8)]
    max_nesting: u8,

    /// The most that one compressed file may expand to, such as 20G
    /// [default: 128M, or 500 times its size if that is more]
    #[arg(long, value_name = "SIZE", global = true, help_heading = LIMITS, hide_short_help = true)]
    #[arg(value_parser = size)]
    max_decompressed: Option<u64>,
}

impl Options {
    pub fn settings(&self, arguments: &[OsString]) -> Settings {
        let has_tables = !(self.tables.is_empty() && self.amend.is_empty());
        Settings {
            tables: if has_tables { sources_in(&arguments[1..]) } else { Vec::new() },
            master_version: self.master_version,
            local_tables: self.local_tables,
            max_values: self.max_values,
            max_layout_size: Some(self.max_layout_size),
            max_nesting: Some(self.max_nesting),
            max_decompressed: self.max_decompressed,
            threads: None,
        }
    }
}

/// `--threads`, for the commands that decode on several.
#[derive(Debug, clap::Args)]
pub struct Threads {
    /// How many threads decode [default: one for each core]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

pub fn descriptor(text: &str) -> Result<Descriptor, String> {
    text.parse().map_err(|error: bufr_typed::Error| error.reason().to_owned())
}

/// The folders of `--tables` and `--amend` in order, from a second reading of the arguments. clap keeps no order between two
/// options, and forgets a global option's values before the command if there are more after it.
fn sources_in(arguments: &[OsString]) -> Vec<TableSource> {
    let arguments = clap_lex::RawArgs::new(arguments);
    let mut cursor = arguments.cursor();
    let mut sources = Vec::new();
    while let Some(argument) = arguments.next(&mut cursor).filter(|it| !it.is_escape()) {
        if let Some((Ok(name @ ("tables" | "amend")), attached)) = argument.to_long()
            && let Some(folder) = attached.or_else(|| arguments.next_os(&mut cursor))
        {
            let source = if name == "amend" { TableSource::amend } else { TableSource::add };
            sources.push(source(folder));
        }
    }
    sources
}

fn centre_and_version(text: &str) -> Result<(u16, u8), &'static str> {
    text.split_once(':')
        .and_then(|(centre, version)| Some((centre.parse().ok()?, version.parse().ok()?)))
        .ok_or("expected a centre (0 to 65535) and a version (0 to 255), such as 98:1")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.trim().to_ascii_uppercase();
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit);
    power
        .and_then(|power| digits.parse::<u64>().ok()?.checked_mul(1 << (10 * power)))
        .ok_or("expected a whole number of bytes, perhaps with K, M, G or T, such as 20G")
}
