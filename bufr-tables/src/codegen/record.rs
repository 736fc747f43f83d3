//! A record's three types and their implementations.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::attributes::{Attributes, Target};
use super::docs::{self, doc};
use super::field::{self, FieldEmitter, Getter};
use super::format::Item;
use super::tokens::{self, ident};
use crate::model::{Model, RecordSource, RecordType};
use crate::{Descriptor, Tables};

pub(super) struct RecordEmitter<'a> {
    tables: &'a Tables,
    model: &'a Model,
    fields: FieldEmitter<'a>,
    /// Whether the types name the static `TABLES`, and so do not rely on the bundled ones.
    pub embeds_tables: bool,
}

/// The names of a record's types.
pub(super) struct TypeNames {
    pub owned: Ident,
    pub view: Ident,
    pub columns: Ident,
    /// `D307080`, for a sequence that has another name.
    pub alias: Option<Ident>,
}

impl TypeNames {
    pub fn of(record: &RecordType) -> Self {
        let [owned, view, columns] =
            ["", "View", "Columns"].map(|suffix| ident(&format!("{}{suffix}", record.name)));
        let alias = match record.source {
            RecordSource::Sequence(descriptor) => Some(ident(&format!("D{descriptor}"))),
            _ => None,
        };
        Self { alias: alias.filter(|alias| *alias != owned), owned, view, columns }
    }
}

impl<'a> RecordEmitter<'a> {
    pub fn new(tables: &'a Tables, model: &'a Model) -> Self {
        Self { tables, model, fields: FieldEmitter::new(model), embeds_tables: false }
    }

    pub fn emit(&self, record: &RecordType, attributes: &Attributes) -> Item {
        let names = TypeNames::of(record);
        let mut definition = self.owned(record, &names.owned, attributes);
        if let Some(alias) = &names.alias {
            let name = &names.owned;
            let doc = doc(&[format!("[`{name}`], by its descriptor.")]);
            definition.extend(quote!(#doc pub type #alias = #name;));
        }
        definition.extend(view_and_columns(&names));
        let implementation = TokenStream::from_iter([
            self.clone_and_default(record, &names.owned),
            self.getters(record, &names),
            record_impl(record, &names),
            self.sequence_impl(record, &names.owned),
            serde_impl(record, &names.owned, attributes),
        ]);
        Item { definition, implementation }
    }

    fn owned(&self, record: &RecordType, name: &Ident, attributes: &Attributes) -> TokenStream {
        let fields = record.fields.iter().map(|field| {
            let doc = doc(&docs::field(self.tables, field));
            let chosen = attributes.on_field(record, field);
            let (name, owned_type) = (ident(&field.name), self.fields.owned_type(field));
            quote!(#doc #chosen pub #name: #owned_type,)
        });
        let doc = doc(&docs::record(self.tables, record));
        let chosen = attributes.on_type(Target::Record(record));
        quote! {
            #doc
            #[derive(PartialEq)]
            #chosen
            pub struct #name { #(#fields)* }
        }
    }

    /// A derive would make a call for each field, and rustc takes time over every call.
    fn clone_and_default(&self, record: &RecordType, name: &Ident) -> TokenStream {
        let cloned =
            record.fields.iter().filter(|it| !field::is_copy(it)).map(|it| ident(&it.name));
        let copied = record.fields.iter().any(field::is_copy).then(|| quote!(..*self));
        let names = record.fields.iter().map(|field| ident(&field.name));
        let values = record.fields.iter().map(|field| self.fields.default(field));
        quote! {
            impl Clone for #name {
                #[inline]
                fn clone(&self) -> Self {
                    Self { #(#cloned: self.#cloned.clone(),)* #copied }
                }
            }

            impl Default for #name {
                #[inline]
                fn default() -> Self {
                    Self { #(#names: #values),* }
                }
            }
        }
    }

    fn getters(&self, record: &RecordType, names: &TypeNames) -> TokenStream {
        let TypeNames { owned, view, columns, .. } = names;
        let (mut view_getters, mut columns_getters) = (TokenStream::new(), TokenStream::new());
        for (index, field) in record.fields.iter().enumerate() {
            let (name, doc) = (ident(&field.name), doc(&docs::getter(self.tables, field)));
            // Inline, so that only the getters that a program calls are compiled to machine code.
            let method = |Getter { result, body }| quote!(#doc #[inline] pub fn #name(&self) -> #result { #body });
            view_getters.extend(method(self.fields.view_getter(owned, index, field)));
            columns_getters.extend(method(self.fields.columns_getter(owned, index, field)));
        }
        quote! {
            impl<'a> #view<'a> { #view_getters }
            impl<A: Access> #columns<A> { #columns_getters }
        }
    }

    fn sequence_impl(&self, record: &RecordType, name: &Ident) -> TokenStream {
        let (descriptors, constant) = match &record.source {
            RecordSource::Sequence(descriptor) => {
                (std::slice::from_ref(descriptor), Some(descriptor_constant(name, *descriptor)))
            }
            RecordSource::Template(descriptors) => (descriptors.as_slice(), None),
            RecordSource::Item { .. } | RecordSource::Altered { .. } => return TokenStream::new(),
        };
        let descriptors = descriptors.iter().copied().map(tokens::descriptor);
        let fingerprint = self.model.fingerprint(self.tables, record);
        let fingerprint = tokens::number(&format!("{fingerprint:#018x}"));
        let tables = self.embeds_tables.then(|| {
            quote!(
                const TABLES: Option<&'static CompiledTables> = Some(&TABLES);
            )
        });
        quote! {
            impl Sequence for #name {
                const DESCRIPTORS: &'static [Descriptor] = &[#(#descriptors),*];
                const FINGERPRINT: u64 = #fingerprint;
                #tables
            }

            #constant
        }
    }
}

fn view_and_columns(names: &TypeNames) -> TokenStream {
    let TypeNames { owned, view, columns, .. } = names;
    let view_doc =
        doc(&[format!("A [`{owned}`] in a message. Each method reads its field when called.")]);
    let columns_doc = doc(&[format!(
        "The fields of [`{owned}`] for all subsets of a message, to read or to write."
    )]);
    quote! {
        #view_doc
        #[derive(Clone, Copy)]
        pub struct #view<'a>(#[doc(hidden)] pub Cursor<'a>);

        #columns_doc
        #[derive(Clone, Debug)]
        pub struct #columns<A>(A);
    }
}

fn record_impl(record: &RecordType, names: &TypeNames) -> TokenStream {
    let TypeNames { owned, view, columns, .. } = names;
    let label = &record.name;
    let layouts = record.fields.iter().map(field::layout);
    let loads = record.fields.iter().enumerate().map(|(index, it)| field::load(index, it));
    let writes = record.fields.iter().map(field::write);
    quote! {
        impl Record for #owned {
            type View<'a> = #view<'a>;
            type Columns<A: Access> = #columns<A>;

            const FIELD_LAYOUTS: &'static [FieldLayout] = &[#(#layouts),*];

            #[inline]
            fn from_view(view: Self::View<'_>) -> Self {
                load(view.0)
            }

            #[inline]
            fn view(cursor: Cursor<'_>) -> Self::View<'_> {
                #view(cursor)
            }

            #[inline]
            fn columns<A: Access>(access: A) -> Self::Columns<A> {
                #columns(access)
            }

            #[inline]
            fn load<const HOW: u8>(&mut self, from: Loader<'_, HOW>) {
                let from = from.fields_of::<Self>();
                #(#loads)*
            }

            #[inline]
            fn write(&self, out: &mut impl FieldVisitor) {
                #(#writes)*
            }
        }

        impl fmt::Debug for #owned {
            #[inline]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                debug_record(self, #label, f)
            }
        }

        impl fmt::Debug for #view<'_> {
            #[inline]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                debug_view::<#owned>(*self, f)
            }
        }
    }
}

fn descriptor_constant(name: &Ident, descriptor: Descriptor) -> TokenStream {
    let doc = doc(&[format!("`{descriptor}`, to compare with or match on.")]);
    let descriptor = tokens::descriptor(descriptor);
    quote! {
        impl #name {
            #doc
            pub const DESCRIPTOR: Descriptor = #descriptor;
        }
    }
}

/// A macro that expands to nothing unless `bufr-typed` has its feature `serde`.
fn serde_impl(record: &RecordType, name: &Ident, attributes: &Attributes) -> TokenStream {
    let only = attributes.serde_traits_left(Target::Record(record));
    let fields = record.fields.iter().map(|field| ident(&field.name));
    quote!(::bufr_typed::__private::serde_record!(#only #name { #(#fields),* });)
}
