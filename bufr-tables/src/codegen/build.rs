//! What a build script calls.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::Path;

use super::attributes::{Attributes, Method};
use super::cargo::{self, script_error};
use super::module::{Module, Options};
use super::reuse::Reused;
use crate::model::{Model, Modeller};
use crate::{
    Catalog, Descriptor, Diagnostic, Diagnostics, Origin, TableId, TableSource, Tables, check,
};

/// Generates Rust types from tables, in a build script.
///
/// ```no_run
/// // in build.rs, `fn main`:
/// bufr_tables::Build::new().tables("tables").run();
/// ```
///
/// The crate then takes the types in with `bufr_typed::include_sequences!();`. It gets one for
/// every sequence in the folders given, and for all that those contain.
///
/// It needs this crate's feature `codegen`.
#[derive(Clone, Debug, Default)]
#[must_use = "nothing is generated until `run`"]
pub struct Build {
    sources: Vec<TableSource>,
    selected: Vec<String>,
    centre: Option<u16>,
    master_version: Option<u8>,
    attributes: Attributes,
    reused_features: Vec<String>,
}

/// The outcome of a [`Build`] that found no error.
#[derive(Debug)]
pub struct Generated {
    pub catalog: Catalog,
    pub model: Model,
    pub warnings: Diagnostics,
    options: Options,
}

impl Generated {
    /// The types, as the build asked for them.
    pub fn module(&self) -> Module<'_> {
        Module::new(&self.catalog, &self.model).with_options(&self.options)
    }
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

    /// Checks the folders against this bundled master version, and generates the types from it.
    ///
    /// The default is version 44 with the entries that later versions add. Either way the types
    /// read and write messages of any version that gives them the same structure.
    ///
    /// ```no_run
    /// bufr_tables::Build::new().master_version(46).tables("tables").run();
    /// ```
    pub fn master_version(self, version: u8) -> Self {
        Self { master_version: Some(version), ..self }
    }

    /// Derives more traits for the chosen types. Traits that a type has already are left out.
    ///
    /// | `types` | Chooses |
    /// |---|---|
    /// | `"Date301011"`, `"D301011"`, `"301011"` | That sequence's struct |
    /// | `"codes::CloudType020012"`, `"020012"` | That code or flag table's type |
    /// | `"Synop*"` | Each struct whose name fits; `*` stands for any characters |
    /// | `"*"`, `"codes::*"` | Every struct; every code and flag type |
    ///
    /// It is an error if `types` matches no generated type. Views and columns are never chosen.
    /// The types are in a module of their own, so spell a trait's path from its crate.
    ///
    /// ```no_run
    /// bufr_tables::Build::new().select([301011]).derive("D301011", "Eq, Hash").run();
    /// ```
    pub fn derive(mut self, types: impl AsRef<str>, traits: impl AsRef<str>) -> Self {
        self.attributes.push(Method::Derive, types.as_ref(), traits.as_ref());
        self
    }

    /// Puts attributes on types, which are chosen as for [`derive`](Self::derive).
    ///
    /// ```no_run
    /// bufr_tables::Build::new().tables("tables").type_attribute("*", "#[non_exhaustive]").run();
    /// ```
    pub fn type_attribute(mut self, types: impl AsRef<str>, attribute: impl AsRef<str>) -> Self {
        self.attributes.push(Method::TypeAttribute, types.as_ref(), attribute.as_ref());
        self
    }

    /// Puts attributes on fields of structs.
    ///
    /// `fields` is a choice of types as for [`derive`](Self::derive), a dot, and a field's name,
    /// which may have `*` in it too. It is an error if that matches no generated field.
    ///
    /// ```no_run
    /// bufr_tables::Build::new()
    ///     .select([301011])
    ///     .derive("*", "serde::Serialize")
    ///     .field_attribute("D301011.year", r#"#[serde(rename = "yyyy")]"#)
    ///     .run();
    /// ```
    pub fn field_attribute(mut self, fields: impl AsRef<str>, attribute: impl AsRef<str>) -> Self {
        self.attributes.push(Method::FieldAttribute, fields.as_ref(), attribute.as_ref());
        self
    }

    /// Uses the types that `bufr-typed` has with these features, in place of copies of them.
    ///
    /// The features are `"all-sequences"` or categories such as `"category-01"`, and the crate's
    /// dependency on `bufr-typed` must have them on. A type is still generated if your tables
    /// change it or anything in it, or if [`select`](Self::select) names it.
    ///
    /// ```no_run
    /// // A date in these types is then a `bufr_typed::sequences::Date301011`.
    /// bufr_tables::Build::new().tables("tables").reuse_types_from(["category-01"]).run();
    /// ```
    pub fn reuse_types_from(mut self, features: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.reused_features.extend(features.into_iter().map(|it| it.as_ref().to_owned()));
        self
    }

    /// Checks the tables and writes the types to `OUT_DIR`. Cargo runs the script again when a
    /// file in the folders is added or changed.
    ///
    /// Warnings go to Cargo. If there are errors it prints them all, and ends the process.
    pub fn run(self) {
        self.try_run().unwrap_or_else(|errors| cargo::exit_with(&errors));
    }

    /// As [`run`](Self::run), but returns the errors. The types are not written if there are any.
    ///
    /// ```no_run
    /// fn main() -> Result<(), Box<dyn std::error::Error>> {
    ///     bufr_tables::Build::new().tables("tables").try_run()?;
    ///     Ok(())
    /// }
    /// ```
    pub fn try_run(self) -> Result<(), Diagnostics> {
        // With no path named, Cargo watches the whole package. With a missing one, such as
        // `build.rs` where the script has another name, it runs the script in every build.
        let script = Some(Path::new("build.rs")).filter(|script| script.exists());
        for path in script.into_iter().chain(self.sources.iter().map(TableSource::path)) {
            cargo::watch(path);
        }
        super::sources::record(&self.sources, self.centre, self.master_version);
        let generated = self.generate()?;
        cargo::warn(&generated.warnings);
        cargo::write_output("bufr_sequences.rs", &generated.module().to_text())
    }

    /// Loads and checks the tables, and works out the types.
    #[doc(hidden)]
    pub fn generate(&self) -> Result<Generated, Diagnostics> {
        let (mut catalog, mut diagnostics) =
            (Catalog::based_on(self.master_version), Diagnostics::default());
        if let Some(warning) =
            self.master_version.and_then(|it| Catalog::new().select(TableId::new(it)).warning)
        {
            diagnostics.push(Diagnostic::warning(&Origin::default(), warning));
        }
        for source in self.sources.iter().cloned() {
            let source = self.centre.into_iter().fold(source, TableSource::for_centre);
            diagnostics.extend(catalog.load_despite_errors(&source));
        }
        diagnostics.extend(check::user_tables(&catalog));
        let tables = catalog.build_tables();
        let selected = self.selection(&tables, &mut diagnostics);
        let mut sequences = BTreeSet::from_iter(selected.iter().copied());
        for user in catalog.user_layers() {
            sequences.extend(user.layer.sequences.keys().chain(user.restated.sequences.keys()));
        }
        let warnings = diagnostics.into_result()?;
        let model = model_of(&tables, sequences)?.finish();
        let reused = Reused::find(&tables, &model, &self.reused_features, &selected)?;
        self.attributes.check(&tables, &model, &reused).into_result()?;
        let options = Options { attributes: self.attributes.clone(), reused };
        Ok(Generated { catalog, model, warnings, options })
    }

    fn selection(&self, tables: &Tables, diagnostics: &mut Diagnostics) -> Vec<Descriptor> {
        let known = |text: &String| {
            let descriptor = text.parse().ok().filter(|&it| tables.sequence(it).is_some());
            if descriptor.is_none() {
                let message =
                    format!("`select` names {text:?}, which is not a sequence in the tables");
                let error = script_error(message);
                diagnostics.push(error.with_hint("give a sequence's six digits, as in \"310077\""));
            }
            descriptor
        };
        self.selected.iter().filter_map(known).collect()
    }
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
