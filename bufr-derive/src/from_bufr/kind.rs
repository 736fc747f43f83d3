//! Picking from a kind: each field is one of its columns, perhaps in another unit.

use bufr_tables::codegen::{Module, kinds};
use bufr_tables::kinds::ValueType;
use bufr_tables::selector::Selector;
use bufr_tables::units::{Conversion, are_same};
use bufr_tables::{Catalog, Kind, KindColumn};
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DataStruct, Ident, LitStr};

use super::attributes::OnField;
use super::emit;
use super::shape::Shape;
use crate::errors::Errors;

pub fn implement(
    name: &Ident,
    data: &DataStruct,
    on_fields: Vec<Option<OnField>>,
    (catalog, kind): (&Catalog, &LitStr),
    errors: &mut Errors,
) -> Option<TokenStream> {
    let kind = catalog.kind(&kind.value()).map_err(|it| errors.push(kind, it.reason())).ok()?;
    let mut columns = Vec::new();
    let reads: Vec<_> = (data.fields.iter().zip(on_fields))
        .map(|(field, on_field)| {
            let read = on_field.and_then(|it| read(&kind, &field.ty, &it, &mut columns, errors));
            read.unwrap_or_else(|| quote!(::core::unreachable!()))
        })
        .collect();
    let (spec, members) = (format_ident!("COLUMNS"), data.fields.members());
    let has_tables = !catalog.user_layers().is_empty();
    let tables = has_tables.then(|| Module::tables_alone(catalog));
    let definition = kinds::kind_struct(&spec, kind.name(), &columns, has_tables);
    let implementation = kinds::from_bufr(name, &spec, &quote!(#(#members: #reads),*));
    Some(quote! {
        #[allow(unreachable_code, unused_imports, unused_variables)]
        #[allow(clippy::all, clippy::pedantic)]
        const _: () = {
            use ::bufr_typed::__private::pick as __pick;
            use __bufr_kind::#spec;

            // A module of its own, where the user's names hide none of the prelude's.
            mod __bufr_kind {
                use ::bufr_typed::__private::*;
                #tables
                pub(super) #definition
            }

            #implementation
        };
    })
}

fn read<'a>(
    kind: &'a Kind,
    field_type: &syn::Type,
    on_field: &OnField,
    columns: &mut Vec<&'a str>,
    errors: &mut Errors,
) -> Option<TokenStream> {
    let OnField::Pick { path, span, unit } = on_field else {
        return Some(emit::default(field_type));
    };
    let (column, conversion) = find(kind, path).map_err(|it| errors.push_at(*span, it)).ok()?;
    if let Some(unit) = unit.as_ref().filter(|unit| !are_same(&unit.value(), column.unit())) {
        let (name, own, wanted) = (column.name(), column.unit(), unit.value());
        let cause = format!(
            "the unit of `{name}` is {own:?}, not {wanted:?}\n\
             note: `unit` only checks; to convert, write `name = \"{name} ({wanted})\"`"
        );
        errors.push(unit, cause);
    }
    let (holders, content): (&[&str], _) = match column.value_type {
        ValueType::Time => (&["Time", "SystemTime"], "a time"),
        ValueType::Text => (&["String"], "text"),
        ValueType::Integer => (&["i64", "i128"], "a whole number"),
        ValueType::Code(_) => (&["u32", "u64", "u128", "i64", "i128", "f64"], "a code figure"),
        ValueType::Number(_) => (&["f64"], "a number"),
    };
    let shape = Shape::of_column(column.name(), holders, content);
    shape.check(field_type).map_err(|it| errors.push(field_type, it)).ok()?;
    columns.push(column.name());
    let method = kinds::field_type(column).1;
    let value = conversion
        .map(emit::conversion)
        .map_or(quote!(row.#method()), |it| quote!(row.converted(#it)));
    Some(quote_spanned!(field_type.span()=> #value.map(::core::convert::From::from)))
}

fn find<'a>(
    kind: &'a Kind,
    selector: &Selector,
) -> Result<(&'a KindColumn, Option<Conversion>), String> {
    let mut paths = selector.paths();
    let only = paths.next().filter(|_| paths.next().is_none());
    let Some((name, unit)) = only.and_then(|it| Some((it.plain_words()?, it.unit.as_deref())))
    else {
        return Err(format!(
            "`{selector}` is not a column of the kind {}\n\
             help: give a column's name, and perhaps a unit: \"air_temperature (degC)\"",
            kind.name()
        ));
    };
    let column = &kind.columns()[kind.column(&name)?];
    Ok((column, unit.map(|unit| column.conversion(unit)).transpose()?))
}
