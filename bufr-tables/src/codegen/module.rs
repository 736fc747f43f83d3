//! A whole set of types, with their code tables and the tables that they were generated from.

use proc_macro2::TokenStream;
use quote::quote;

use super::attributes::Attributes;
use super::format::{self, Formatted, HEADER, Item};
use super::record::RecordEmitter;
use super::reuse::Reused;
use super::{code, embed_tables};
use crate::model::{Model, RecordId, RecordSource};
use crate::{Catalog, Descriptor, Tables};

/// Up to this many fields, formatting everything takes a build script about a quarter of a second.
const MOST_FIELDS_FORMATTED: usize = 300;

const CODES_DOC: &str = " The code and flag tables of these sequences.";

/// What a [`Build`](super::Build) was asked to do differently.
#[derive(Debug, Default)]
pub(super) struct Options {
    pub attributes: Attributes,
    pub reused: Reused,
}

/// Every type of a model, as the contents of a module that needs nothing but `bufr-typed`.
pub struct Module<'a> {
    catalog: &'a Catalog,
    model: &'a Model,
    options: Option<&'a Options>,
}

impl<'a> Module<'a> {
    /// The model must be of `catalog.build_tables()`.
    pub fn new(catalog: &'a Catalog, model: &'a Model) -> Self {
        Self { catalog, model, options: None }
    }

    pub(super) fn with_options(self, options: &'a Options) -> Self {
        Self { options: Some(options), ..self }
    }

    /// For a macro. `attributes` go before those of the struct `root`.
    pub fn to_tokens(&self, root: RecordId, attributes: &TokenStream) -> TokenStream {
        self.with_types(|types| {
            let records = (0..self.model.records.len()).map(|id| {
                let item = types.record(id).into_tokens();
                if id == root { quote!(#attributes #item) } else { item }
            });
            let codes = (0..types.codes.len()).map(|index| types.code(index).into_tokens());
            let (imports, tables) = (imports(), self.embedded_tables());
            quote! {
                #imports
                #(#records)*
                #[doc = #CODES_DOC]
                pub mod codes { #imports #(#codes)* }
                #tables
            }
        })
    }

    /// For a build script. Of a large model, only the definitions are formatted.
    pub fn to_text(&self) -> String {
        self.text(affordable_formatting(self.model))
    }

    /// For source that is to be committed.
    pub fn to_formatted_text(&self) -> String {
        self.text(Formatted::Everything)
    }

    fn text(&self, formatted: Formatted) -> String {
        self.with_types(|types| {
            let imports = format::pretty(imports());
            let checks = format::pretty(types.options.reused.feature_checks());
            let mut text = format!("{HEADER}\n{imports}{checks}{}", types.records_text(formatted));
            text += &format!("\n///{CODES_DOC}\npub mod codes {{\n");
            // No literal spans lines, so indenting changes none.
            for line in (imports + &types.codes_text(formatted)).lines() {
                text.extend([if line.is_empty() { "" } else { "    " }, line, "\n"]);
            }
            text + "}\n\n" + &self.kinds_text() + &format::pretty(self.embedded_tables())
        })
    }

    /// A module with the structs of the kinds that the user's rows add or add to.
    fn kinds_text(&self) -> String {
        let own = self.catalog.own_kinds();
        if own.is_empty() {
            return String::new();
        }
        let (imports, structs) = (imports(), own.iter().map(|kind| super::kinds::emit(kind, true)));
        format::pretty(quote! {
            #[doc = " The kinds of these tables."]
            pub mod kinds { #imports use super::TABLES; #(#structs)* }
        }) + "\n"
    }

    /// The `static` with the user's tables, where no sequence needs a type.
    pub fn tables_alone(catalog: &Catalog) -> TokenStream {
        embed_tables::emit(catalog, &[])
    }

    fn with_types<T>(&self, then: impl FnOnce(&Types<'_>) -> T) -> T {
        let (tables, plain) = (self.catalog.build_tables(), Options::default());
        let mut types = Types::new(&tables, self.model, self.options.unwrap_or(&plain));
        types.records.embeds_tables = true;
        then(&types)
    }

    fn embedded_tables(&self) -> TokenStream {
        let roots = self.model.records.iter().flat_map(|record| match &record.source {
            RecordSource::Sequence(descriptor) => std::slice::from_ref(descriptor),
            RecordSource::Template(descriptors) => descriptors,
            RecordSource::Item { .. } | RecordSource::Altered { .. } => &[],
        });
        embed_tables::emit(self.catalog, &roots.copied().collect::<Vec<_>>())
    }
}

fn imports() -> TokenStream {
    quote! { use ::bufr_typed::__private::*; }
}

pub(super) fn affordable_formatting(model: &Model) -> Formatted {
    let fields: usize = model.records.iter().map(|record| record.fields.len()).sum();
    if fields <= MOST_FIELDS_FORMATTED { Formatted::Everything } else { Formatted::Definitions }
}

/// The records and the code types of a model, each emitted when asked for.
pub(super) struct Types<'a> {
    tables: &'a Tables,
    model: &'a Model,
    options: &'a Options,
    records: RecordEmitter<'a>,
    codes: Vec<Descriptor>,
}

impl<'a> Types<'a> {
    pub fn new(tables: &'a Tables, model: &'a Model, options: &'a Options) -> Self {
        let (records, codes) = (RecordEmitter::new(tables, model), model.codes.keys().copied());
        Self { tables, model, options, records, codes: codes.collect() }
    }

    pub fn record(&self, id: RecordId) -> Item {
        let record = &self.model.records[id];
        let import = self.options.reused.record_import(id, record);
        import.unwrap_or_else(|| self.records.emit(record, &self.options.attributes))
    }

    fn code(&self, index: usize) -> Item {
        self.code_of(self.codes[index])
    }

    pub fn code_of(&self, descriptor: Descriptor) -> Item {
        let code = &self.model.codes[&descriptor];
        let emit = |element| code::emit(self.tables, element, code, &self.options.attributes);
        let import = self.options.reused.code_import(descriptor, code);
        import.or_else(|| self.tables.element(descriptor).map(emit)).unwrap_or_default()
    }

    pub fn records_text(&self, formatted: Formatted) -> String {
        format::items(self.model.records.len(), &|id| self.record(id), formatted)
    }

    pub fn codes_text(&self, formatted: Formatted) -> String {
        format::items(self.codes.len(), &|index| self.code(index), formatted)
    }
}
