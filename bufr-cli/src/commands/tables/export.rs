//! `bufr tables export`.

use std::io::Write;
use std::path::{Path, PathBuf};

use bufr_jobs::Error;
use bufr_jobs::tables::export::{Export, LocalTables};
use bufr_tables::text::counted;
use bufr_typed::Descriptor;

use crate::app::App;
use crate::streams;

const EXAMPLES: &str = "\
Examples:
  bufr tables export --tables draft --format eccodes -o definitions
  bufr tables export --tables draft --format markdown > proposal.md
  bufr tables export 310077 --format csv -o draft";

/// Write tables as ecCodes definitions, as a proposal in Markdown, or as WMO's CSV
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Sequences and elements to write, with those of yours that they use [default: all of yours]
    #[arg(value_name = "FXY", value_parser = crate::options::descriptor)]
    descriptors: Vec<Descriptor>,

    /// What to write
    #[arg(long, default_value = "eccodes")]
    format: Format,

    /// The folder to write in; for Markdown, the file [default: standard output]
    #[arg(long, short, visible_alias = "out", value_name = "PATH")]
    output: Option<PathBuf>,

    /// For ecCodes: the originating centre of the messages [default: 255, as `bufr sample`]
    #[arg(long, value_name = "N")]
    centre: Option<u16>,

    /// For ecCodes: their sub-centre
    #[arg(long, value_name = "N", default_value_t = 0)]
    sub_centre: u16,

    /// For ecCodes: their local table version [default: 1, as `bufr sample`]
    #[arg(long, value_name = "N")]
    local_version: Option<u8>,

    /// Replace files that this command did not write
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Format {
    /// A definitions tree, for ECCODES_EXTRA_DEFINITION_PATH
    Eccodes,
    /// The tables of a proposal
    #[value(alias = "md")]
    Markdown,
    /// Files in WMO's columns
    Csv,
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    let context = app.context();
    let export = Export::new(&context, &args.descriptors)?;
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    let files = match args.format {
        Format::Markdown => {
            let mut output = streams::create(path, &export.table_files())?;
            output.write_all(export.markdown().as_bytes())?;
            return output.finish();
        }
        _ if args.output.is_none() => {
            return Err(Error::Usage("name the folder to write in, with -o DIR".into()));
        }
        Format::Csv => export.write_csv(path, args.force)?,
        Format::Eccodes => {
            let local = LocalTables {
                centre: args.centre,
                sub_centre: args.sub_centre,
                version: args.local_version,
            };
            export.write_eccodes(path, local, args.force)?
        }
    };
    app.terminal.note(format_args!("wrote {} in {}", counted(files, "file"), path.display()));
    if args.format == Format::Eccodes {
        app.terminal
            .note("ecCodes reads them when ECCODES_EXTRA_DEFINITION_PATH names that folder");
    }
    Ok(())
}
