//! The tables that a macro sees, and the types that a list of descriptors has under them.

use std::env;
use std::path::{Path, PathBuf};

use bufr_runtime::Limits;
use bufr_tables::model::{FieldKind, Length, Model, Modeller, RecordId, RecordType};
use bufr_tables::resolve::{Fault, resolve};
use bufr_tables::{Catalog, Severity, TableSource, Tables, check, codegen};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::LitStr;
use syn::meta::ParseNestedMeta;

use crate::descriptors::Written;
use crate::errors::Errors;

/// The folders that `tables = ".."` and `amend = ".."` name.
#[derive(Default)]
pub struct Folders(Vec<(TableSource, Span)>);

impl Folders {
    /// Takes the setting if it is one of the two.
    pub fn parse(&mut self, meta: &ParseNestedMeta<'_>) -> syn::Result<bool> {
        let source: fn(PathBuf) -> TableSource = match meta.path.get_ident() {
            Some(key) if key == "tables" => TableSource::add,
            Some(key) if key == "amend" => TableSource::amend,
            _ => return Ok(false),
        };
        let folder: LitStr = meta.value()?.parse()?;
        let root = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
        self.0.push((source(Path::new(&root).join(folder.value())), folder.span()));
        Ok(true)
    }

    /// The build script's tables, with these on top.
    pub fn load(&self, errors: &mut Errors) -> Option<Loaded> {
        let recorded = codegen::sources::recorded().into_iter().map(|it| (it, Span::call_site()));
        let mut catalog = Catalog::based_on(codegen::sources::recorded_version());
        let before = errors.count();
        for (source, span) in recorded.chain(self.0.iter().cloned()) {
            for fault in catalog.load_despite_errors(&source) {
                if fault.severity == Severity::Error {
                    errors.push_at(span, fault.without_severity());
                }
            }
        }
        let is_named = |file: &&PathBuf| self.0.iter().any(|(it, _)| file.starts_with(it.path()));
        let files = catalog.paths_read().iter().filter(is_named).filter(|path| path.is_file());
        let files = files.filter_map(|file| Some(file.to_str()?.to_owned())).collect();
        (errors.count() == before).then_some(Loaded { catalog, files })
    }
}

/// Tables without errors.
#[derive(Clone, Default)]
pub struct Loaded {
    pub catalog: Catalog,
    /// The files that no build script watches.
    files: Vec<String>,
}

impl Loaded {
    /// Makes Cargo compile the crate again when a table file changes.
    pub fn watch(&self) -> TokenStream {
        let files = &self.files;
        quote!(#(const _: &[u8] = ::core::include_bytes!(#files);)*)
    }
}

/// The type of a list of descriptors, with all that it contains.
pub struct Schema {
    loaded: Loaded,
    pub tables: Tables,
    pub model: Model,
    root: RecordId,
}

impl Schema {
    /// Without a `name`, a single sequence gets its usual type.
    pub fn new(
        loaded: Loaded,
        name: Option<&str>,
        list: &[Written],
        errors: &mut Errors,
    ) -> Option<Self> {
        let tables = loaded.catalog.build_tables();
        let descriptors: Vec<_> = list.iter().map(|it| it.descriptor).collect();
        let layout = match resolve(&tables, &descriptors, &Limits::default()) {
            Ok(resolved) => resolved.layout,
            Err(fault) => {
                report(&tables, list, fault, errors);
                return None;
            }
        };
        let mut modeller = Modeller::new(&tables);
        let usual = match (name, &descriptors[..]) {
            (None, &[only]) if only.f() == 3 => modeller.sequence(only).ok(),
            _ => None,
        };
        let root = usual.unwrap_or_else(|| {
            modeller.template(name.unwrap_or("Template"), &descriptors, &layout)
        });
        let model = modeller.finish();
        if let Some(fault) = check::untypable(&model).first() {
            let mut fields = model.records[root].fields.iter();
            let culprit = fields.find(|it| matches!(it.kind, FieldKind::List(Length::Derived, _)));
            let at = list.iter().find(|it| culprit.is_some_and(|f| f.descriptor == it.descriptor));
            errors
                .push_at(at.unwrap_or(&list[0]).span, format!("{}: {}", fault.message, fault.hint));
            return None;
        }
        if model.records[root].fields.is_empty() {
            errors.push_at(list[0].span, "these descriptors have no data");
            return None;
        }
        Some(Self { loaded, tables, model, root })
    }

    pub fn root(&self) -> &RecordType {
        &self.model.records[self.root]
    }

    pub fn fingerprint(&self, record: &RecordType) -> u64 {
        self.model.fingerprint(&self.tables, record)
    }

    /// The contents of a module with every type.
    pub fn types(&self) -> TokenStream {
        self.types_with(&TokenStream::new())
    }

    /// As [`types`](Self::types), with `attributes` on the root's struct before its own.
    pub fn types_with(&self, attributes: &TokenStream) -> TokenStream {
        codegen::Module::new(&self.loaded.catalog, &self.model).to_tokens(self.root, attributes)
    }

    pub fn watch(&self) -> TokenStream {
        self.loaded.watch()
    }
}

/// The resolver stops at the first fault, so the unknown descriptors are looked for here.
fn report(tables: &Tables, list: &[Written], fault: Fault, errors: &mut Errors) {
    let descriptors: Vec<_> = list.iter().map(|it| it.descriptor).collect();
    let resolves = |&len: &usize| resolve(tables, &descriptors[..len], &Limits::default()).is_ok();
    let sound = (1..list.len()).rfind(resolves).unwrap_or(0);
    let culprit = fault.path.first().map(|&(sequence, _)| sequence).or(fault.error.descriptor());
    let at = (sound..list.len()).find(|&at| Some(descriptors[at]) == culprit).unwrap_or(sound);

    let is_unknown = |at: usize| {
        let descriptor = descriptors[at];
        let is_announced = at > 0 && (descriptors[at - 1].f(), descriptors[at - 1].x()) == (2, 6);
        match descriptor.f() {
            0 => tables.element(descriptor).is_none() && !is_announced,
            3 => tables.sequence(descriptor).is_none(),
            _ => false,
        }
    };
    if !is_unknown(at) {
        let error = bufr_runtime::Error::from(fault);
        let descriptor = error.descriptor().unwrap_or(descriptors[at]);
        errors.push_at(list[at].span, format!("{descriptor}: {}", error.reason()));
    }
    for Written { descriptor, span } in
        (0..list.len()).filter(|&at| is_unknown(at)).map(|at| list[at])
    {
        let table = if descriptor.f() == 0 { 'B' } else { 'D' };
        let message = format!(
            "{descriptor} is not in Table {table}\n\
             help: load your own tables in the build script, or with `#[bufr(tables = \"folder\")]`"
        );
        errors.push_at(span, message);
    }
}
