//! The type of a code or flag table.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::attributes::{Attributes, Target};
use super::docs::{doc, escape};
use super::format::Item;
use super::tokens::{ident, integer, number, six_digits};
use crate::model::{CodeType, naming};
use crate::{Element, ElementKind, Tables};

pub(super) fn emit(
    tables: &Tables,
    element: &Element,
    code: &CodeType,
    attributes: &Attributes,
) -> Item {
    let (name, descriptor, width) = (ident(&code.name), element.descriptor, element.width);
    let is_flags = element.kind == ElementKind::Flags;
    let largest = i128::from(element.reference) + (1_i128 << width) - 2;
    let figure_type = if largest <= u32::MAX.into() { quote!(u32) } else { quote!(u64) };
    let (kind, explanation) = match is_flags {
        true => ("flag", format!("It has {width} bits, of which bit 1 is the most significant.")),
        false => ("code", "Any figure can be held, named here or not.".to_owned()),
    };
    let summary = format!("{} ({kind} table `{descriptor}`).", escape(&element.name));
    let doc = doc(&[summary, explanation, escape(naming::own_doc(tables, descriptor))]);
    let default = is_flags.then(|| quote!(Default,));
    let target = Target::Code(element, code);
    let (chosen, constants) = (attributes.on_type(target), constants(tables, element, code));
    let definition = quote! {
        #doc
        #[derive(Clone, Copy, #default PartialEq, Eq, Hash)]
        #chosen
        pub struct #name(pub #figure_type);

        #constants
    };

    let entries = tables.code_table(descriptor).map_or(&[][..], |table| &table.entries);
    let rows = entries.iter().map(|entry| {
        let (first, last) = (integer(*entry.figures.start()), integer(*entry.figures.end()));
        let meaning: &str = &entry.meaning;
        quote!((#first, #last, #meaning))
    });
    let table = six_digits(descriptor);
    let methods = if is_flags {
        let mask = number(&format!("{:#b}", flag_mask(width, code)));
        let width = integer(width);
        quote!(flag_type!(#name(#figure_type), descriptor = #table, width = #width, mask = #mask))
    } else {
        quote!(code_type!(#name(#figure_type), descriptor = #table))
    };
    let only = attributes.serde_traits_left(target);
    let implementation = quote! {
        impl TableRows for #name {
            const MEANINGS: Meanings = &[#(#rows),*];
        }

        ::bufr_typed::__private::#methods;
        ::bufr_typed::__private::serde_figure!(#only #name);
    };
    Item { definition, implementation }
}

fn constants(tables: &Tables, element: &Element, code: &CodeType) -> Option<TokenStream> {
    let is_flags = element.kind == ElementKind::Flags;
    let remark = naming::constant_docs(tables, element.descriptor);
    let constants = code.constants.iter().map(|(constant, figure, meaning)| {
        let shift = u64::from(element.width).checked_sub(*figure).filter(|_| is_flags);
        let (label, value) = match shift.map(integer) {
            Some(shift) => ("Bit", quote!(1 << #shift)),
            None => ("Figure", integer(*figure).into_token_stream()),
        };
        let doc = doc(&[format!("{label} {figure}: {}", escape(meaning)), escape(remark(*figure))]);
        let constant = ident(constant);
        quote!(#doc pub const #constant: Self = Self(#value);)
    });
    let name = ident(&code.name);
    (!code.constants.is_empty()).then(|| quote!(impl #name { #(#constants)* }))
}

/// The bits that can be flags. BUFR keeps the last of several for the missing value, but some
/// tables give it a meaning all the same.
fn flag_mask(width: u16, code: &CodeType) -> u128 {
    let names_last_bit = code.constants.iter().any(|&(_, bit, _)| bit == u64::from(width));
    let all = (1_u128 << width) - 1;
    if width == 1 || names_last_bit { all } else { all & !1 }
}
