//! The implementations, which call the getters of a generated view.

use bufr_tables::model::{FieldKind, Length, RecordType, has_code_type, is_bare};
use bufr_tables::units::Conversion;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Ident, Type};

use super::attributes::OnStruct;
use super::find::{FieldStep, Found, Picked};
use super::shape::Shape;
use crate::schema::Schema;

/// `fields` fill the struct `name` from a `view` of `record`, which `way` leads to.
pub fn implementations(
    name: &Ident,
    on_struct: &OnStruct,
    schema: &Schema,
    record: &RecordType,
    way: Option<&Found<'_>>,
    fields: &TokenStream,
) -> TokenStream {
    let (sequence, preamble) = match &on_struct.sequence {
        Some(path) => (quote!(#path), same_tables(schema, path)),
        None => {
            let (root, types) = (format_ident!("{}", schema.root().name), schema.types());
            (quote!(__bufr_types::#root), quote!(mod __bufr_types { #types }))
        }
    };
    let steps = way.iter().flat_map(|way| &way.steps).map(|step| {
        let name = format_ident!("{}", step.field.name);
        match step.field.kind {
            FieldKind::List(..) => quote!(.#name.as_slice()[0]),
            _ => quote!(.#name),
        }
    });
    let way_there = match way {
        Some(_) => quote!(&whole #(#steps)*),
        None => quote!(whole),
    };
    let (fingerprint, watch) = (schema.fingerprint(record), schema.watch());
    let whole = way.is_none().then(|| {
        quote! {
            #[automatically_derived]
            impl ::bufr_typed::FromBufr for #name {
                type Sequence = #sequence;

                #[inline]
                fn from_bufr(view: <#sequence as ::bufr_typed::Record>::View<'_>) -> Self {
                    __read(view.0)
                }
            }
        }
    });
    quote! {
        #[allow(dead_code, unreachable_code, unused_imports, unused_mut, unused_variables)]
        #[allow(clippy::all, clippy::pedantic)]
        const _: () = {
            use ::bufr_typed::__private::pick as __pick;

            #watch
            #preamble

            #[inline(always)]
            fn __read(cursor: ::bufr_typed::__private::Cursor<'_>) -> #name {
                let view = __pick::view_of(|whole: &#sequence| #way_there, cursor);
                #name { #fields }
            }

            #whole

            #[automatically_derived]
            impl<__View> __pick::Holds<__pick::Part<'_, #fingerprint, __View>> for #name {
                #[inline(always)]
                fn hold(part: __pick::Part<'_, #fingerprint, __View>) -> Self {
                    __read(part.0)
                }
            }
        };
    }
}

/// Refuses a type that is not what the macro took it for.
fn same_tables(schema: &Schema, sequence: &syn::Path) -> TokenStream {
    let fingerprint = schema.fingerprint(schema.root());
    let message = "this type has other descriptors than stated, or comes from other tables than \
        this crate's: name its tables with `tables = \"folder\"` or `amend = \"folder\"`, or \
        spell one of WMO's in full, as `bufr_typed::sequences::D307080`";
    quote_spanned! {sequence.span()=>
        const _: () = ::core::assert!(
            <#sequence as ::bufr_typed::Sequence>::FINGERPRINT == #fingerprint,
            #message
        );
    }
}

pub fn default(field_type: &Type) -> TokenStream {
    quote_spanned!(field_type.span()=> <#field_type as ::core::default::Default>::default())
}

/// The field's value. A trait of its own lets the compiler say in our words that a type is wrong.
pub fn field(
    schema: &Schema,
    record: &RecordType,
    picked: &Picked<'_>,
    shape: &Shape,
    field_type: &Type,
) -> TokenStream {
    let message = format!("`{{Self}}` cannot hold `{}`", shape.path());
    let label = shape.advice();
    let value = match &picked.candidates[..] {
        [only] if !picked.has_qualifiers => along(schema, only, &only.steps, &quote!(view)).tokens,
        candidates => super::search::expression(schema, record, candidates),
    };
    quote!({
        #[diagnostic::on_unimplemented(message = #message, label = #label)]
        trait __Fits<V>: __pick::Holds<V> {}

        #[diagnostic::do_not_recommend]
        impl<V, T: __pick::Holds<V>> __Fits<V> for T {}

        // As a method, so that the value's type is settled before the field's is tried.
        trait __Value: ::core::marker::Sized {
            #[inline(always)]
            fn __into<T: __Fits<Self>>(self) -> T {
                T::hold(self)
            }
        }

        impl<V> __Value for V {}

        let value = #value;
        value.__into::<#field_type>()
    })
}

/// An expression, and whether it gives an `Option`.
pub struct Read {
    pub tokens: TokenStream,
    pub is_optional: bool,
}

/// Follows `steps` from the view `record`.
fn along(
    schema: &Schema,
    found: &Found<'_>,
    steps: &[FieldStep<'_>],
    record: &TokenStream,
) -> Read {
    let (step, rest) = (steps[0], &steps[1..]);
    let getter = format_ident!("{}", step.field.name);
    let got = quote!(#record.#getter());
    let inside = |view: &TokenStream| match rest {
        [] => end(schema, found, view),
        _ => along(schema, found, rest, view),
    };
    let FieldKind::List(length, _) = step.field.kind else { return inside(&got) };
    if let (Length::Fixed(_), Some(index)) = (length, step.index) {
        return inside(&quote!(__pick::fixed_item(#got, #index)));
    }
    let Read { tokens: item, is_optional } = inside(&quote!(item));
    let then = if is_optional { quote!(and_then) } else { quote!(map) };
    let (tokens, is_optional) = match (length, step.index) {
        (Length::Optional, _) => (quote!(#got.#then(|item| #item)), true),
        (_, Some(index)) => (quote!(#got.get(#index).#then(|item| #item)), true),
        (Length::Fixed(count), None) => {
            let count = usize::from(count);
            (quote!(__pick::Fixed::<#count, _>(#got.iter().map(|item| #item))), false)
        }
        (_, None) => (quote!(__pick::Delayed(#got.iter().map(|item| #item))), false),
    };
    Read { tokens, is_optional }
}

/// The value or record that `view` gives, in the form that `Holds` takes.
pub fn end(schema: &Schema, found: &Found<'_>, view: &TokenStream) -> Read {
    let (tokens, is_optional) = match &found.end().kind {
        FieldKind::Value(leaf) if let Some(way) = found.reading.conversion.map(conversion) => {
            let convert = quote!(|number| #way.apply_to_f64(number as f64));
            let is_optional = !is_bare(leaf);
            (
                if is_optional { quote!(#view.map(#convert)) } else { quote!((#convert)(#view)) },
                is_optional,
            )
        }
        FieldKind::Value(leaf) if has_code_type(leaf) => {
            let table = u16::from(leaf.descriptor.x()) * 1000 + u16::from(leaf.descriptor.y());
            (quote!(#view.map(|code| __pick::Figure::<#table, _>(code.0))), true)
        }
        FieldKind::Value(leaf) => (view.clone(), !is_bare(leaf)),
        FieldKind::Record(id) => {
            let fingerprint = schema.fingerprint(&schema.model.records[*id]);
            (quote!({ let part = #view; __pick::Part::<#fingerprint, _>(part.0, part) }), false)
        }
        FieldKind::List(..) => unreachable!("an item is a value or a record"),
    };
    Read { tokens, is_optional }
}

pub fn conversion(Conversion { multiplier, addend, divisor }: Conversion) -> TokenStream {
    quote!((__pick::Conversion { multiplier: #multiplier, addend: #addend, divisor: #divisor }))
}
