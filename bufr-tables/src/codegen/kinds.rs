//! The struct of a kind.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::docs::{doc, escape};
use super::tokens::ident;
use crate::kinds::ValueType;
use crate::model::naming::{field_of_words, type_of_words};
use crate::{Kind, KindColumn};

/// With `has_tables`, a `static TABLES` in scope has the user's rows.
pub(super) fn emit(kind: &Kind, has_tables: bool) -> TokenStream {
    let name = ident(&type_of_words(kind.name()));
    let fields: Vec<_> =
        kind.columns().iter().map(|it| ident(&field_of_words(it.name()))).collect();
    let docs = kind.columns().iter().map(|column| doc(&column_docs(column)));
    let (types, reads): (Vec<_>, Vec<_>) = kind.columns().iter().map(field_type).unzip();
    let own_docs = doc(&[
        escape(kind.description()),
        format!(
            "A row of the kind `{}`. `Decoder::decode` gives these from any message of that kind, \
             and none from another.",
            kind.name()
        ),
    ]);
    let spec = ident(&kind.name().to_uppercase());
    let names: Vec<_> = kind.columns().iter().map(KindColumn::name).collect();
    let implementation = from_bufr(&name, &spec, &quote!(#(#fields: row.#reads()),*));
    let definition = kind_struct(&spec, kind.name(), &names, has_tables);
    quote! {
        #own_docs
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct #name {
            #(#docs pub #fields: ::core::option::Option<#types>,)*
        }

        #definition

        impl #name {
            /// The kind's columns and their units, as Arrow's `Options::with_kind` takes them.
            pub fn kind() -> ::bufr_typed::kinds::Kind {
                #spec.kind()
            }
        }

        #implementation

        serde_record!(#name { #(#fields),* });
    }
}

/// The `static` that says which columns a struct reads.
pub fn kind_struct(spec: &Ident, kind: &str, columns: &[&str], has_tables: bool) -> TokenStream {
    let tables = match has_tables {
        true => quote!(::core::option::Option::Some(&TABLES)),
        false => quote!(::core::option::Option::None),
    };
    quote! {
        static #spec: KindStruct = KindStruct { kind: #kind, columns: &[#(#columns),*], tables: #tables };
    }
}

/// `fields` fill the struct from a `row` with the columns of `spec`.
pub fn from_bufr(name: &Ident, spec: &Ident, fields: &TokenStream) -> TokenStream {
    quote! {
        #[automatically_derived]
        impl ::bufr_typed::FromBufr for #name {
            type Sequence = ::bufr_typed::__private::NoSequence;

            fn from_bufr(view: ::core::convert::Infallible) -> Self {
                match view {}
            }

            #[inline]
            fn decode_into(
                decoder: &mut ::bufr_typed::Decoder,
                message: &::bufr_typed::Message<'_>,
                records: &mut ::std::vec::Vec<Self>,
            ) -> ::bufr_typed::Result<()> {
                #spec.decode_into(decoder, message, records, |row| Self { #fields })
            }
        }
    }
}

/// The type inside a column's `Option`, and the method of a row that reads it.
pub fn field_type(column: &KindColumn) -> (TokenStream, Ident) {
    let (spelt, read) = match column.value_type {
        ValueType::Time => (quote!(::bufr_typed::kinds::Time), "time"),
        ValueType::Text => (quote!(::std::string::String), "text"),
        ValueType::Integer => (quote!(i64), "integer"),
        ValueType::Code(_) => (quote!(u32), "code"),
        ValueType::Number(_) => (quote!(f64), "number"),
    };
    (spelt, ident(read))
}

fn column_docs(column: &KindColumn) -> Vec<String> {
    let unit = match &column.value_type {
        ValueType::Number(unit) if !unit.is_empty() => format!(" In {}.", escape(unit)),
        ValueType::Code(element) => format!(" A figure of code table {element}."),
        _ => String::new(),
    };
    let sources: Vec<_> = column
        .ways
        .iter()
        .map(|row| format!("`{}`", row.source_text().replace('`', "'")))
        .collect();
    let summary = format!("{}{unit}", escape(column.description()));
    let paragraphs = [summary.trim().to_owned(), format!("From {}.", sources.join(", or else "))];
    paragraphs.into_iter().filter(|it| !it.is_empty()).collect()
}
