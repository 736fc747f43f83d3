//! What the commands for a table's author have in common.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use bufr_runtime::layout::Layout;
use bufr_tables::resolve::resolve;
use bufr_tables::text::counted;
use bufr_tables::{
    Build, Catalog, Descriptor, Diagnostics, Severity, TableId, TableSource, Tables, check,
};
use bufr_typed::Limits;

use crate::failure::{Failure, describe};
use crate::options::Options;
use crate::output::Output;
use crate::report::Report;

/// Common code table C-11 gives this figure to no centre.
const NO_CENTRE: u16 = 255;

/// The centre and local version that samples and exported definitions agree on.
pub fn default_local_tables(catalog: &Catalog, options: &Options) -> (u16, u8) {
    let layers = catalog.user_layers();
    let centre = layers.iter().find_map(|user| user.centre).unwrap_or(NO_CENTRE);
    options.local_tables.unwrap_or((centre, u8::from(!layers.is_empty())))
}

pub fn descriptor(text: &str) -> Result<Descriptor, String> {
    text.parse().map_err(|error: bufr_typed::Error| error.reason().to_owned())
}

/// The tables to look things up in when there is no message to choose them by.
pub fn tables(options: &Options, report: &Report) -> Result<Tables, Failure> {
    Ok(tables_of(&options.catalog(report)?, options, report))
}

pub fn tables_of(catalog: &Catalog, options: &Options, report: &Report) -> Tables {
    if options.master_version.is_none() && options.local_tables.is_none() {
        return catalog.build_tables();
    }
    let selection = catalog.select(TableId::default());
    if let Some(warning) = selection.warning {
        report.note(format_args!("warning: {warning}"));
    }
    selection.tables
}

/// What a build script would be given for these folders.
pub fn build(sources: Vec<TableSource>) -> Build {
    sources.into_iter().fold(Build::new(), Build::source)
}

pub fn unknown(tables: &Tables, descriptor: Descriptor) -> Failure {
    let advice = check::why_unknown(tables, descriptor)
        .unwrap_or_else(|| "name the folder that defines it with --tables".to_owned());
    Failure::Fatal(format!("{descriptor} is not in the tables; {advice}"))
}

/// Resolves descriptors, or prints the faults of their sequences as `tables check` does.
pub fn layout(
    tables: &Tables,
    descriptors: &[Descriptor],
    limits: &Limits,
    report: &Report,
) -> Result<Layout, Failure> {
    let fault = match resolve(tables, descriptors, limits) {
        Ok(resolved) => return Ok(resolved.layout),
        Err(fault) => fault,
    };
    let errors = check::sequences(tables, descriptors.iter().copied());
    Err(match fault.error.descriptor() {
        _ if errors.has_errors() => refuse(&errors, report),
        Some(descriptor) if fault.error.kind() == bufr_typed::ErrorKind::UnknownDescriptor => {
            unknown(tables, descriptor)
        }
        _ => Failure::Fatal(bufr_typed::Error::from(fault).to_string()),
    })
}

/// Prints diagnostics among which are errors.
pub fn refuse(diagnostics: &Diagnostics, report: &Report) -> Failure {
    warn(diagnostics, report);
    let errors = diagnostics.iter().filter(|it| it.severity == Severity::Error).count();
    let (errors, warnings) =
        (counted(errors, "error"), counted(diagnostics.len() - errors, "warning"));
    Failure::Fatal(format!("the tables have {errors} and {warnings}"))
}

pub fn warn(diagnostics: &Diagnostics, report: &Report) {
    for diagnostic in diagnostics {
        report.note(format_args!("{diagnostic}\n"));
    }
}

/// Writes files that all stand in `folder`, or none of them if one would replace the user's work.
///
/// A file is this program's to replace if its first line is that of its new text and has `mark`.
pub fn write_files(
    folder: &Path,
    files: &[(PathBuf, String)],
    mark: &str,
    force: bool,
) -> Result<(), Failure> {
    let mut changed = Vec::new();
    for (name, text) in files {
        let path = folder.join(name);
        let old = fs::read(&path).ok();
        if old.as_deref() == Some(text.as_bytes()) {
            continue;
        }
        let first_line = text.lines().next().filter(|line| line.contains(mark));
        let is_ours =
            old.zip(first_line).is_some_and(|(old, line)| old.starts_with(line.as_bytes()));
        if path.exists() && !is_ours && !force {
            let path = path.display();
            return Err(Failure::Fatal(format!(
                "{path} is there already and may be your own; write elsewhere, or replace it with --force"
            )));
        }
        changed.push((path, text));
    }
    for (path, text) in changed {
        create_folder(path.parent().unwrap_or(folder))?;
        let mut output = Output::create(&path, &[])?;
        output.write_all(text.as_bytes())?;
        output.finish()?;
    }
    Ok(())
}

pub fn create_folder(folder: &Path) -> Result<(), Failure> {
    fs::create_dir_all(folder).map_err(|error| {
        Failure::Fatal(format!("cannot create {}: {}", folder.display(), describe(&error)))
    })
}
