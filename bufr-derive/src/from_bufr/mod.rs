//! `#[derive(FromBufr)]`: read the attributes, find each field, check its type, emit the reads.

mod attributes;
mod emit;
mod find;
mod kind;
mod search;
mod shape;

use bufr_tables::selector::Selector;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, LitStr};

use self::attributes::{OnField, OnStruct};
use self::find::{Found, Source};
use self::shape::Shape;
use crate::errors::Errors;
use crate::schema::{Loaded, Schema};

pub fn expand(input: &DeriveInput) -> TokenStream {
    let mut errors = Errors::default();
    let implementations = implement(input, &mut errors);
    quote!(#errors #implementations)
}

fn implement(input: &DeriveInput, errors: &mut Errors) -> Option<TokenStream> {
    let Data::Struct(data) = &input.data else {
        errors.push(&input.ident, "`FromBufr` can only be derived for a struct");
        return None;
    };
    if !input.generics.params.is_empty() {
        errors.push(&input.generics, "`FromBufr` needs an owned struct without generic parameters");
        return None;
    }
    let on_struct = errors.keep(OnStruct::parse(input));
    let on_fields: Vec<_> = data.fields.iter().map(|it| errors.keep(OnField::parse(it))).collect();
    let on_struct = on_struct?;

    let loaded = match on_struct.is_bundled() {
        true => Loaded::default(),
        false => on_struct.folders.load(errors)?,
    };
    if let Some(kind) = &on_struct.kind {
        let (watch, source) = (loaded.watch(), (&loaded.catalog, kind));
        let implementation = kind::implement(&input.ident, data, on_fields, source, errors)?;
        return Some(quote!(#watch #implementation));
    }
    let schema = Schema::new(loaded, None, &on_struct.descriptors, errors)?;
    let descriptors: Vec<_> = on_struct.descriptors.iter().map(|it| it.descriptor).collect();
    let whole = Source::whole(&schema, &descriptors);
    let within = match &on_struct.within {
        Some(path) => Some(errors.keep(part(&schema, &whole, path))?),
        None => None,
    };
    let source = within.as_ref().map_or(&whole, |(source, _)| source);

    // A faulty field still gets a value, so that its error is the only one that it causes.
    let reads = data.fields.iter().zip(on_fields).map(|(field, on_field)| {
        let read = on_field.and_then(|it| read(&schema, source, &field.ty, &it, errors));
        read.unwrap_or_else(|| quote!(::core::unreachable!()))
    });
    let members = data.fields.members();
    let fields = quote!(#(#members: #reads),*);
    let way = within.as_ref().map(|(_, way)| way);
    Some(emit::implementations(&input.ident, &on_struct, &schema, source.record, way, &fields))
}

/// The record that `within` names, and the way to it.
fn part<'a>(
    schema: &'a Schema,
    whole: &Source<'a>,
    text: &LitStr,
) -> syn::Result<(Source<'a>, Found<'a>)> {
    let refuse = |cause| syn::Error::new(text.span(), cause);
    let selector = Selector::parse(&text.value()).map_err(refuse)?;
    let found = whole.find(schema, &selector).map_err(refuse)?.candidates.swap_remove(0);
    match whole.within(schema, &found) {
        Some(source) => Ok((source, found)),
        None => Err(refuse(format!("`{found}` is a value, and has no fields to pick from"))),
    }
}

fn read<'a>(
    schema: &'a Schema,
    source: &Source<'a>,
    field_type: &syn::Type,
    on_field: &OnField,
    errors: &mut Errors,
) -> Option<TokenStream> {
    let OnField::Pick { path, span, unit } = on_field else {
        return Some(emit::default(field_type));
    };
    let picked = source.find(schema, path).map_err(|it| errors.push_at(*span, it)).ok()?;
    if let Some(unit) = unit
        && let Err(cause) = check_unit(schema, &picked.candidates[0], &unit.value())
    {
        errors.push(unit, cause);
    }
    let shape = Shape::of(schema, &picked);
    shape.check(field_type).map_err(|it| errors.push(field_type, it)).ok()?;
    Some(emit::field(schema, source.record, &picked, &shape, field_type))
}

fn check_unit(schema: &Schema, found: &Found<'_>, unit: &str) -> Result<(), String> {
    let Some(element) = schema.tables.element(found.end().descriptor) else {
        return Err(format!("`{found}` is not an element, so it has no unit"));
    };
    if unit.split_whitespace().eq(element.unit.split_whitespace()) {
        return Ok(());
    }
    Err(format!(
        "the unit of `{found}` ({}) is {:?}, not {unit:?}\n\
         note: `unit` only checks; to convert, write `path = \"{found} ({unit})\"`",
        element.descriptor, element.unit
    ))
}
