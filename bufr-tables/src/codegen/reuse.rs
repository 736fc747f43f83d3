//! Which of a user's types `bufr-typed` has already, so that they can be imported from it.

use proc_macro2::TokenStream;
use quote::quote;

use super::cargo::script_error;
use super::format::Item;
use super::module::{Options, Types};
use super::record::TypeNames;
use super::tokens::ident;
use super::wmo;
use crate::model::{
    CodeType, Field, FieldKind, Model, RecordId, RecordSource, RecordType, has_code_type,
};
use crate::text::did_you_mean;
use crate::{Descriptor, Diagnostics, Tables};

const ALL_SEQUENCES: &str = "all-sequences";

/// The types of a model that are imported, not generated.
#[derive(Debug, Default)]
pub(super) struct Reused {
    /// The features of `bufr-typed` that give them.
    features: Vec<String>,
    records: Vec<RecordId>,
    codes: Vec<Descriptor>,
}

impl Reused {
    /// A type is reused if `features` give one with the same source, and all that it contains is
    /// reused too. So whatever the user's tables change is still generated. So are the `selected`
    /// sequences, because only a generated type brings the user's tables to a decoder.
    pub fn find(
        tables: &Tables,
        model: &Model,
        features: &[String],
        selected: &[Descriptor],
    ) -> Result<Self, Diagnostics> {
        let mut reused = Self { features: features.to_vec(), ..Self::default() };
        if features.is_empty() {
            return Ok(reused);
        }
        let (bundled_tables, plain) = (Tables::for_types(), Options::default());
        let categories = categories(&bundled_tables, features)?;
        let bundled_model = wmo::model(&bundled_tables, categories.as_deref())?;
        let own = Types::new(tables, model, &plain);
        let bundled = Types::new(&bundled_tables, &bundled_model, &plain);
        let source = |item: Item| item.into_tokens().to_string();
        for &code in model.codes.keys() {
            if bundled_model.codes.contains_key(&code)
                && source(own.code_of(code)) == source(bundled.code_of(code))
            {
                reused.codes.push(code);
            }
        }
        for (id, record) in model.records.iter().enumerate() {
            if !matches!(record.source, RecordSource::Sequence(it) if selected.contains(&it))
                && record.fields.iter().all(|field| reused.has_type_of(field))
                && let Some(twin) =
                    bundled_model.records.iter().position(|it| it.name == record.name)
                && source(own.record(id)) == source(bundled.record(twin))
            {
                reused.records.push(id);
            }
        }
        Ok(reused)
    }

    fn has_type_of(&self, field: &Field) -> bool {
        match &field.kind {
            FieldKind::Value(leaf) => !has_code_type(leaf) || self.has_code(leaf.descriptor),
            FieldKind::Record(id) => self.has_record(*id),
            FieldKind::List(_, item) => self.has_type_of(item),
        }
    }

    pub fn has_record(&self, id: RecordId) -> bool {
        self.records.contains(&id)
    }

    pub fn has_code(&self, element: Descriptor) -> bool {
        self.codes.contains(&element)
    }

    /// What stands for the record, if it is reused.
    pub fn record_import(&self, id: RecordId, record: &RecordType) -> Option<Item> {
        self.has_record(id).then(|| {
            let TypeNames { owned, view, columns, alias } = TypeNames::of(record);
            let names = [owned, view, columns].into_iter().chain(alias);
            let definition = quote!(pub use ::bufr_typed::sequences::{#(#names),*};);
            Item { definition, ..Item::default() }
        })
    }

    /// What stands for the code type, if it is reused.
    pub fn code_import(&self, element: Descriptor, code: &CodeType) -> Option<Item> {
        self.has_code(element).then(|| {
            let name = ident(&code.name);
            Item { definition: quote!(pub use ::bufr_typed::codes::#name;), ..Item::default() }
        })
    }

    /// A build script cannot see the features of `bufr-typed`, so the generated source checks them.
    pub fn feature_checks(&self) -> TokenStream {
        let features = &self.features;
        quote!(#(::bufr_typed::__private::require_feature!(#features);)*)
    }
}

/// The categories of Table D that `features` stand for, or `None` for all the bundled types.
fn categories(bundled: &Tables, features: &[String]) -> Result<Option<Vec<u8>>, Diagnostics> {
    let known = (0..64).filter(|&x| bundled.sequences().any(|it| it.descriptor.x() == x));
    let known: Vec<(String, u8)> = known.map(|x| (format!("category-{x:02}"), x)).collect();
    let (mut categories, mut errors) = (Vec::new(), Diagnostics::default());
    for feature in features.iter().filter(|it| *it != ALL_SEQUENCES) {
        if let Some((_, category)) = known.iter().find(|(name, _)| name == feature) {
            categories.push(*category);
            continue;
        }
        let names = known.iter().map(|(name, _)| name.as_str()).chain([ALL_SEQUENCES]);
        let error = script_error(format!(
            "`reuse_types_from` names {feature:?}, which is not a feature of bufr-typed that \
             gives types{}",
            did_you_mean(feature, names)
        ));
        errors
            .push(error.with_hint("give \"all-sequences\", or categories such as \"category-01\""));
    }
    errors.into_result()?;
    Ok(Some(categories).filter(|_| !features.iter().any(|it| it == ALL_SEQUENCES)))
}
