//! What a build script calls.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::{env, fs, io, process};

use crate::model::{Model, Modeller};
use crate::{Catalog, Descriptor, Diagnostic, Diagnostics, Origin, TableSource, Tables, check};

/// Generates Rust types from tables, in a build script.
///
/// ```no_run
/// // in build.rs, `fn main`:
/// bufr_tables::Build::new().tables("tables").run();
/// ```
///
/// The crate then takes the types in with `bufr_typed::include_sequences!();`. It gets one for
/// every sequence in the folders given, and for all that those contain.
#[derive(Clone, Debug, Default)]
#[must_use = "nothing is generated until `run`"]
pub struct Build {
    sources: Vec<TableSource>,
    selected: Vec<String>,
    centre: Option<u16>,
}

/// The outcome of a [`Build`] that found no error.
#[derive(Debug)]
pub struct Generated {
    pub catalog: Catalog,
    pub model: Model,
    pub warnings: Diagnostics,
}

impl Build {
    /// A build on WMO's tables, with nothing to generate yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the tables in a folder, which may not change WMO's entries.
    pub fn tables(self, folder: impl AsRef<Path>) -> Self {
        self.source(TableSource::add(folder.as_ref()))
    }

    /// Adds the tables in a folder, which may replace WMO's entries.
    pub fn amend(self, folder: impl AsRef<Path>) -> Self {
        self.source(TableSource::amend(folder.as_ref()))
    }

    #[doc(hidden)]
    pub fn source(mut self, source: TableSource) -> Self {
        self.sources.push(source);
        self
    }

    /// Generates these WMO sequences too: `["310077", "307080"]`, or the same as numbers.
    pub fn select(mut self, sequences: impl IntoIterator<Item = impl Display>) -> Self {
        self.selected.extend(sequences.into_iter().map(|sequence| sequence.to_string()));
        self
    }

    /// Applies the folders' tables only to the messages of this originating centre.
    pub fn for_centre(self, centre: u16) -> Self {
        Self { centre: Some(centre), ..self }
    }

    /// Checks the tables and writes the types to `OUT_DIR`. Cargo runs the script again when a
    /// file in the folders is added or changed.
    ///
    /// Warnings go to Cargo. If there are errors it prints them all, and ends the process.
    pub fn run(self) {
        // With no path named, Cargo watches the whole package. With a missing one, such as
        // `build.rs` where the script has another name, it runs the script in every build.
        let script = Some(Path::new("build.rs")).filter(|script| script.exists());
        for path in script.into_iter().chain(self.sources.iter().map(TableSource::path)) {
            println!("cargo::rerun-if-changed={}", watched(path));
        }
        super::sources::record(&self.sources, self.centre);
        let generated = report(self.generate().map(|generated| {
            let warnings = generated.warnings.clone();
            (generated, warnings)
        }));
        write_output("bufr_sequences.rs", &super::module(&generated.catalog, &generated.model));
    }

    /// Loads and checks the tables, and works out the types.
    #[doc(hidden)]
    pub fn generate(&self) -> Result<Generated, Diagnostics> {
        let (mut catalog, mut diagnostics) = (Catalog::new(), Diagnostics::default());
        for source in self.sources.iter().cloned() {
            let source = self.centre.into_iter().fold(source, TableSource::for_centre);
            diagnostics.extend(catalog.load_despite_errors(&source));
        }
        diagnostics.extend(check::user_tables(&catalog));
        let tables = catalog.build_tables();
        let mut sequences = self.selection(&tables, &mut diagnostics);
        for user in catalog.user_layers() {
            sequences.extend(user.layer.sequences.keys().chain(user.restated.sequences.keys()));
        }
        let warnings = diagnostics.into_result()?;
        let model = model_of(&tables, sequences)?.finish();
        Ok(Generated { catalog, model, warnings })
    }

    fn selection(&self, tables: &Tables, diagnostics: &mut Diagnostics) -> BTreeSet<Descriptor> {
        let known = |text: &String| {
            let descriptor = text.parse().ok().filter(|&it| tables.sequence(it).is_some());
            if descriptor.is_none() {
                let message =
                    format!("`select` names {text:?}, which is not a sequence in the tables");
                let error = Diagnostic::error(&Origin::of_path("build.rs"), message);
                diagnostics.push(error.with_hint("give a sequence's six digits, as in \"310077\""));
            }
            descriptor
        };
        self.selected.iter().filter_map(known).collect()
    }
}

/// `path`, or the nearest folder above it that Cargo can be told of: it reads trimmed lines of UTF-8.
fn watched(path: &Path) -> &str {
    let is_intact = |text: &&str| !text.contains('\n') && text.trim() == *text;
    let nearest = path.ancestors().filter_map(Path::to_str).find(is_intact);
    nearest.filter(|text| !text.is_empty()).unwrap_or(".")
}

pub(super) fn model_of(
    tables: &Tables,
    sequences: impl IntoIterator<Item = Descriptor>,
) -> Result<Modeller<'_>, Diagnostics> {
    let mut modeller = Modeller::new(tables);
    let unresolved: Vec<_> =
        sequences.into_iter().filter(|&sequence| modeller.sequence(sequence).is_err()).collect();
    let mut diagnostics = check::sequences(tables, unresolved);
    diagnostics.extend(check::untypable(modeller.model()));
    diagnostics.into_result().map(|_| modeller)
}

/// Passes warnings to Cargo, or prints the errors and ends the build script.
pub(super) fn report<T>(outcome: Result<(T, Diagnostics), Diagnostics>) -> T {
    let (value, warnings) = outcome.unwrap_or_else(|errors| fail(errors));
    for line in warnings.to_string().lines() {
        println!("cargo::warning={}", line.strip_prefix("warning: ").unwrap_or(line));
    }
    value
}

/// Leaves an unchanged file alone, so that what includes it is not compiled again.
pub(super) fn write_output(name: &str, source: &str) {
    let Some(folder) = env::var_os("OUT_DIR") else {
        fail("error: OUT_DIR is not set; `Build::run` belongs in a build script");
    };
    let path = PathBuf::from(folder).join(name);
    let write = || -> io::Result<()> {
        if fs::read(&path).is_ok_and(|old| old == source.as_bytes()) {
            return Ok(());
        }
        let partial = path.with_extension("partial");
        fs::write(&partial, source)?;
        fs::rename(partial, &path)
    };
    write()
        .unwrap_or_else(|error| fail(format!("error: cannot write {}: {error}", path.display())));
}

fn fail(message: impl Display) -> ! {
    eprintln!("{message}");
    process::exit(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_that_cargo_would_misread_is_watched_from_above() {
        for (path, expected) in
            [("my tables/a", "my tables/a"), ("a/b\nc/d", "a"), ("a/b ", "a"), ("a\nb", ".")]
        {
            assert_eq!(watched(Path::new(path)), expected);
        }
    }
}
