//! `bufr tables export`.

mod eccodes;
mod markdown;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use bufr_tables::text::counted;
use bufr_tables::{Catalog, Descriptor, Layer, Tables, check};

use crate::drafting;
use crate::failure::Failure;
use crate::options::Options;
use crate::output::Output;
use crate::report::Report;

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
    #[arg(value_name = "FXY", value_parser = drafting::descriptor)]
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

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    if args.descriptors.is_empty() && options.table_sources().is_empty() {
        let cause = "name what to export: --tables DIR, --amend DIR, or descriptors";
        return Err(Failure::Usage(cause.into()));
    }
    if args.output.is_none() && args.format != Format::Markdown {
        return Err(Failure::Usage("name the folder to write in, with -o DIR".into()));
    }
    let catalog = options.catalog(report)?;
    let tables = drafting::tables_of(&catalog, options, report);
    let layer = chosen(&catalog, &tables, &args.descriptors)?;
    let errors = check::sequences(&tables, layer.sequences.keys().copied());
    if errors.has_errors() {
        return Err(drafting::refuse(&errors, report));
    }

    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    let files = match args.format {
        Format::Markdown => {
            let mut output = Output::create(path, catalog.paths_read())?;
            output.write_all(markdown::proposal(&tables, &layer).as_bytes())?;
            return output.finish();
        }
        Format::Csv
            if options
                .table_sources()
                .iter()
                .any(|it| same_file::is_same_file(it.path(), path).unwrap_or(false)) =>
        {
            return Err(Failure::Usage(
                "-o is a folder that the tables are read from; name another".into(),
            ));
        }
        Format::Csv => layer.to_csv().into_iter().map(|(name, text)| (name.into(), text)).collect(),
        Format::Eccodes => {
            for element in layer.elements.values().filter(|it| i32::try_from(it.reference).is_err())
            {
                let cause =
                    "ecCodes keeps a reference in 32 bits, and will read this element wrongly";
                report.warning("bufr", element.descriptor, cause);
            }
            let (centre, version) = drafting::default_local_tables(&catalog, options);
            let (centre, version) =
                (args.centre.unwrap_or(centre), args.local_version.unwrap_or(version));
            // ecCodes keeps the local tables for master version 19 apart.
            let prefix = if options.master_version == Some(19) { "19-" } else { "" };
            let folder =
                format!("bufr/tables/0/local/{prefix}{version}/{centre}/{}", args.sub_centre);
            eccodes::files(&tables, &layer, Path::new(&folder))
        }
    };
    drafting::write_files(path, &files, eccodes::MARK, args.force)?;
    report.note(format_args!("wrote {} in {}", counted(files.len(), "file"), path.display()));
    if args.format == Format::Eccodes {
        report.note("ecCodes reads them when ECCODES_EXTRA_DEFINITION_PATH names that folder");
    }
    Ok(())
}

/// The entries to write, as `tables` have them.
fn chosen(catalog: &Catalog, tables: &Tables, wanted: &[Descriptor]) -> Result<Layer, Failure> {
    let mut own = BTreeSet::<Descriptor>::new();
    for user in catalog.user_layers() {
        let Layer { elements, sequences, code_tables, .. } = &*user.layer;
        own.extend(elements.keys().chain(sequences.keys()).chain(code_tables.keys()));
    }
    let is_defined = |it| tables.element(it).is_some() || tables.sequence(it).is_some();
    if let Some(&unknown) = wanted.iter().find(|&&it| !is_defined(it)) {
        return Err(drafting::unknown(tables, unknown));
    }
    let mut left = if wanted.is_empty() { Vec::from_iter(own.clone()) } else { wanted.to_vec() };
    let (mut layer, mut seen) = (Layer::default(), BTreeSet::new());
    while let Some(fxy) = left.pop() {
        if !seen.insert(fxy) {
            continue;
        }
        let sequence = tables.sequence(fxy);
        left.extend(sequence.iter().flat_map(|entry| &entry.rows).map(|row| row.descriptor));
        if own.contains(&fxy) || wanted.contains(&fxy) || fxy.is_local() {
            layer.sequences.extend(sequence.map(|entry| (fxy, entry.clone())));
            layer.elements.extend(tables.element(fxy).map(|entry| (fxy, entry.clone())));
            layer.code_tables.extend(tables.code_table(fxy).map(|table| (fxy, table.clone())));
            layer.names.extend(tables.names(fxy).cloned());
        }
    }
    if layer.elements.is_empty() && layer.sequences.is_empty() {
        return Err(Failure::Fatal(
            "the tables add nothing to WMO's, so there is nothing to export".into(),
        ));
    }
    Ok(layer)
}
